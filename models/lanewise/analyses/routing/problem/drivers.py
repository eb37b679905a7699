"""The settings that slow a route down: the fixed break, driving breaks and rush hours."""

import math
import re

import pandas as pd

from lanewise.analyses.routing.settings import USUAL_RUSH_HOUR_FACTOR, RoutingSettings
from lanewise.core.findings import InvalidInput, setting_finding
from lanewise.core.wording import clock
from lanewise.intake.values.clock import clock_minutes, split_windows
from lanewise.intake.values.windows import LONGEST_NIGHT_MINUTES
from lanewise.methods.routing.problem import DAY_MINUTES, Break, DrivingBreak, RushHours, Window

# Regulation (EC) No 561/2006, articles 7 and 6.
EU_BREAK = DrivingBreak(minutes=45, after_minutes=270)
EU_DAILY_DRIVING_MINUTES = 540


def fixed_break(settings: RoutingSettings, working: list[Window]) -> Break | None:
    """In a night shift, a break in the small hours is after midnight."""
    earliest, latest = settings.break_earliest, settings.break_latest
    if latest < earliest and latest + DAY_MINUTES - earliest <= LONGEST_NIGHT_MINUTES:
        latest += DAY_MINUTES
    if latest < earliest:
        problem = f"The break would have to start by {clock(latest)}."
        remedy = f"Enter {clock(earliest)}, its earliest start, or later."
        raise InvalidInput(setting_finding("break_latest", problem, remedy))
    if working and all(latest < leaves and earliest + DAY_MINUTES < end for leaves, end in working):
        earliest, latest = earliest + DAY_MINUTES, latest + DAY_MINUTES
    return Break(settings.break_minutes, earliest, latest) if settings.break_minutes else None


def driving_break(settings: RoutingSettings) -> DrivingBreak | None:
    minutes, after = settings.driving_break_minutes, settings.max_driving_minutes
    if settings.driving_rule == "eu":
        return DrivingBreak(minutes or EU_BREAK.minutes, after or EU_BREAK.after_minutes)
    if minutes and after:
        return DrivingBreak(minutes, after)
    if minutes or after:
        lacking = "max_driving_minutes" if minutes else "driving_break_minutes"
        problem = "A driving break needs its length and the driving time after which it is due."
        raise InvalidInput(setting_finding(lacking, problem, "Enter both, or choose the rule eu."))
    return None


def rush_hours(settings: RoutingSettings) -> RushHours | None:
    cells = [cell.strip() for cell in re.split(r"[,;+]|\band\b", settings.rush_hours)]
    if not (cells := [cell for cell in cells if cell]):
        if (settings.rush_hour_factor or 1) > 1:
            problem = "A rush-hour factor is set, but no rush hours."
            remedy = "Enter them, such as 07:00-09:00, or clear the factor."
            raise InvalidInput(setting_finding("rush_hours", problem, remedy))
        return None
    periods: list[Window] = []
    for cell, *ends in zip(cells, *split_windows(pd.Series(cells, dtype="str")), strict=True):
        start, end = (int(e) * 60 if e.isdecimal() else clock_minutes(e) for e in ends)
        if math.isnan(start + end) or start == end or max(start, end) > DAY_MINUTES:
            problem, remedy = f'"{cell}" is not a span of the day.', "Write it as 07:00-09:00."
            raise InvalidInput(setting_finding("rush_hours", problem, remedy))
        periods += [(start, end)] if start < end else [(start, DAY_MINUTES), (0, end)]
    joined: list[Window] = []
    for start, end in sorted(periods):
        if joined and start <= joined[-1][1]:
            start, end = joined[-1][0], max(end, joined.pop()[1])
        joined.append((start, end))
    factor = settings.rush_hour_factor or USUAL_RUSH_HOUR_FACTOR
    return RushHours(tuple(joined), factor) if factor > 1 else None
