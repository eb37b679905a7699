"""The days of a plan, the vehicles that work on each, and each stop's windows on each.

A day is that of a route's departure, so a night shift's small hours belong to the day before.
"""

import dataclasses
import datetime
import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from lanewise.analyses.routing.problem.day_lists import DayList, read_days
from lanewise.analyses.routing.problem.fleet import Kind
from lanewise.analyses.routing.settings import RoutingSettings
from lanewise.core.findings import Caveat, Finding, InvalidInput, setting_finding
from lanewise.core.inputs import SOURCE_ROW, Inputs
from lanewise.core.wording import clock, listing
from lanewise.intake.values.days import MOST_DAYS, ONE_SHIFT
from lanewise.intake.values.windows import LONGEST_NIGHT_MINUTES
from lanewise.methods.routing.places import column_of
from lanewise.methods.routing.problem import DAY_MINUTES, DailyWindows, Window

_NOON = DAY_MINUTES // 2
_ONE_SHIFT_MINUTES = ONE_SHIFT / pd.Timedelta(minutes=1)
_SHORT_NAMES = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
_DAYS_REMEDY = "Enter weekdays, dates or day numbers, such as Mon+Thu, 2026-03-16 or 1-3."
_MOST_FINDINGS = 20


@dataclass(frozen=True, eq=False)
class Calendar:
    """The days, counted from 0.

    Attributes:
        first: the date of day 0, if the input has dates. `first_weekday` needs only weekdays.
        kinds: each kind of vehicle on each of its days.
        windows: by place.
        working: the spans of a day in which some vehicle works.
    """

    count: int
    first: datetime.date | None
    first_weekday: int | None
    kinds: list[Kind]
    windows: list[DailyWindows]
    working: list[Window]
    warnings: list[str]

    def date(self, day: int) -> datetime.date | None:
        return self.first and self.first + datetime.timedelta(day)

    def name(self, day: int) -> str | None:
        """None for a single day that nothing names."""
        if (date := self.date(day)) is not None:
            return f"{_SHORT_NAMES[date.weekday()]} {date:%Y-%m-%d}"
        if self.first_weekday is not None:
            week = f" of week {day // 7 + 1}" if self.count > 7 else ""
            return _SHORT_NAMES[(self.first_weekday + day) % 7] + week
        return f"Day {day + 1}" if self.count > 1 else None


def calendar_of(
    inputs: Inputs[RoutingSettings], places: pd.DataFrame, kinds: list[Kind]
) -> Calendar:
    stated, findings = _stated_windows(inputs, places)
    allowed, works = _day_lists(inputs, places, kinds, findings)
    findings += _date_findings(inputs, places)
    if findings:
        raise InvalidInput(*list(dict.fromkeys(findings))[:_MOST_FINDINGS])
    warnings: list[str] = []
    kinds, working = _working_hours(places, kinds, stated, warnings)
    first, dated = _first_date(places, stated, working, allowed, works)
    first_weekday = first.weekday() if first else _first_weekday(allowed)
    spans = _date_spans(places, first)
    names_days = any(allowed) or set(spans) - set(dated) or inputs.settings.day_count
    if not names_days and _is_one_shift(places, kinds, dated):
        working = [(min(opens for opens, _ in working), math.inf)]
    options = [
        _on_dates(dated[place], working) if place in dated else _on_each_day(own, working)
        for place, own in enumerate(stated)
    ]
    listed = [days.days(first, first_weekday) if days else None for days in allowed]
    count = _day_count(inputs, options, dated, spans, allowed, listed)
    if all(days.dates for days in works if days) and not (dated or spans or any(allowed)):
        count = max([count, *(max(w.days(first, None), default=0) + 1 for w in works if w)])
    windows = []
    for place, own in enumerate(options):
        days = set(range(count) if place in dated else spans.get(place, range(count)))
        days &= days if (chosen := listed[place]) is None else chosen
        windows.append(tuple(own[day] if day in days else () for day in range(count)))
    daily = _daily_kinds(inputs, places, kinds, works, count, first, first_weekday)
    if overruled := [
        p for p in dated if p in spans and not any(options[p][spans[p].start :][: len(spans[p])])
    ]:
        told = "These have a dated window on another day than their date, and the window counts"
        warnings.append(Caveat(f"{told}: {listing(places['id'].iloc[overruled])}."))
    if spans and (pd.to_datetime(places["delivery_date"]) > _dates(places, "delivery_date")).any():
        warnings.append(Caveat("The times of day in the delivery dates are not read as windows."))
    if count > 1:
        warnings.append(
            f"The plan has {count} days. On each, a vehicle drives at most one route, from its "
            "depot and within the same hours."
        )
    return Calendar(count, first, first_weekday, daily, windows, working, warnings)


def _stated_windows(
    inputs: Inputs[RoutingSettings], places: pd.DataFrame
) -> tuple[list[list[Window]], list[Finding]]:
    """Each place's windows with the margin. A blank end is infinite, and a depot has none."""
    margin, stated, findings = inputs.settings.window_margin_minutes, [], []
    columns = [
        column_of(places, f"{window}_{end}", blank).tolist()
        for window in ("window", "window_2")
        for end, blank in (("start", -math.inf), ("end", math.inf))
    ]
    for row, is_depot, *ends in zip(places[SOURCE_ROW], places["is_depot"], *columns, strict=True):
        own = [w for w in ((ends[0], ends[1]), (ends[2], ends[3])) if w != (-math.inf, math.inf)]
        if len(own) == 2 and math.isinf(ends[2]) and ends[3] > ends[0]:
            problem = f"The second window ends at {clock(ends[3])}, but has no start."
            findings.append(inputs.finding("stops", row, "window_2_start", problem, "Enter one."))
        widened = [(opens - margin, closes + margin) for opens, closes in own]
        stated.append([] if is_depot else widened)
    return stated, findings


def _day_lists(
    inputs: Inputs[RoutingSettings], places: pd.DataFrame, kinds: list[Kind], found: list[Finding]
) -> tuple[list[DayList | None], list[DayList | None]]:
    """The stops' allowed days and the vehicles' working days; None where any day will do."""

    def read(cell: object, table: str, row: int | None, column: str) -> DayList | None:
        try:
            return read_days(cell) if isinstance(cell, str) and cell.strip() else None
        except ValueError as error:
            problem = f'"{error}" is not a day.'
            if row is None or cell == getattr(inputs.settings, column, None):
                found.append(setting_finding(column, problem, _DAYS_REMEDY))
            else:
                found.append(inputs.finding(table, row, column, problem, _DAYS_REMEDY))
            return None

    cells = zip(places["allowed_days"].where(~places["is_depot"]), places[SOURCE_ROW], strict=True)
    return (
        [read(cell, "stops", row, "allowed_days") for cell, row in cells],
        [read(kind.working_days, "vehicles", kind.row, "working_days") for kind in kinds],
    )


def _is_dated(places: pd.DataFrame) -> bool:
    return any(
        places[name].count() for name in ("window_date", "delivery_date", "latest_delivery_date")
    )


def _dates(places: pd.DataFrame, column: str) -> pd.Series:
    days = places[column].to_numpy("datetime64[D]", na_value=np.datetime64("NaT"))
    return pd.Series(np.where(places["is_depot"], np.datetime64("NaT"), days), places.index)


def _date_findings(inputs: Inputs[RoutingSettings], places: pd.DataFrame) -> list[Finding]:
    if not _is_dated(places):
        return []
    first, last = _dates(places, "delivery_date"), _dates(places, "latest_delivery_date")
    findings = [
        inputs.finding(
            "stops", row, "latest_delivery_date", "It is before the first.", "Swap them."
        )
        for row in places[SOURCE_ROW][last < first]
    ]
    dates = _dates(places, "window_date").fillna(first).fillna(last)
    problem = f"The date is over {MOST_DAYS} days after the earliest, which is more than one plan."
    findings += [
        inputs.finding("stops", row, "delivery_date", problem, "Plan fewer days at a time.")
        for row in places[SOURCE_ROW][dates - dates.min() >= pd.Timedelta(days=MOST_DAYS)][:1]
    ]
    return findings


def _hours(places: pd.DataFrame, kind: Kind) -> Window:
    vehicle = kind.vehicle
    opens, closes = places["window_start"].iat[vehicle.depot], places["window_end"].iat[vehicle.end]
    return (
        float(np.fmax(opens, vehicle.earliest_departure)),
        float(np.fmin(closes if vehicle.returns else math.inf, vehicle.latest_return)),
    )


def _working_hours(
    places: pd.DataFrame, kinds: list[Kind], stated: list[list[Window]], warnings: list[str]
) -> tuple[list[Kind], list[Window]]:
    """Where only the windows tell of work by night, the day runs from noon to noon."""
    hours = {_hours(places, kind) for kind in kinds}
    short = [w for own in stated for w in own if w[1] - w[0] <= LONGEST_NIGHT_MINUTES]
    is_night = any(opens < DAY_MINUTES < closes for opens, closes in short) and not any(
        opens <= _NOON <= closes or closes > DAY_MINUTES + _NOON for opens, closes in short
    )
    if is_night and hours == {(0, math.inf)}:
        warnings.append(
            "Windows run past midnight and no hours are given, so a day runs from noon to noon."
        )
        vehicles = (dataclasses.replace(kind.vehicle, earliest_departure=_NOON) for kind in kinds)
        kinds = [dataclasses.replace(k, vehicle=v) for k, v in zip(kinds, vehicles, strict=True)]
        return kinds, [(_NOON, DAY_MINUTES + _NOON)]
    return kinds, [
        (opens, closes if closes < math.inf else max(DAY_MINUTES, opens + LONGEST_NIGHT_MINUTES))
        for opens, closes in sorted(hours)
    ]


def _first_date(
    places: pd.DataFrame,
    stated: list[list[Window]],
    working: list[Window],
    allowed: list[DayList | None],
    works: list[DayList | None],
) -> tuple[datetime.date | None, dict[int, list[Window]]]:
    """The date of day 0, and the dated windows in minutes from its midnight."""
    dates = {p: stamp.date() for p, stamp in _dates(places, "window_date").dropna().items()}
    known = {date for days in allowed if days for date in days.dates}
    for column in ("delivery_date", "latest_delivery_date") * _is_dated(places):
        undated = _dates(places, column).drop(index=list(dates)).dropna()
        known |= {stamp.date() for stamp in undated.unique()}
    for place, date in dates.items():
        # A window that only the night before can reach belongs to that night's routes.
        ends = [end for window in stated[place] for end in window if math.isfinite(end)]
        own = [(min(ends), max(ends))] if ends else []
        is_early = not _reached(own, working) and _reached(_moved(own, 1), working)
        known.add(date - datetime.timedelta(bool(is_early)))
    known = known or {date for days in works if days for date in days.dates}
    if not known:
        return None, {}
    first = min(known)
    return first, {
        place: _moved(stated[place] or [(0, DAY_MINUTES - 1)], (date - first).days)
        for place, date in dates.items()
    }


def _first_weekday(allowed: list[DayList | None]) -> int | None:
    return min((day for days in allowed if days for day in days.weekdays), default=None)


def _is_one_shift(places: pd.DataFrame, kinds: list[Kind], dated: dict[int, list[Window]]) -> bool:
    """Whether dated windows lie so close together, with no end of the day between, as one shift."""
    ends = [[end for end in w if math.isfinite(end)] for own in dated.values() for w in own]
    if not ends or any(math.isfinite(_hours(places, kind)[1]) for kind in kinds):
        return False
    starts = [window[0] for window in ends]
    spread = max(max(starts) - min(starts), *(window[-1] - window[0] for window in ends))
    return bool(spread <= _ONE_SHIFT_MINUTES)


def _moved(windows: Iterable[Window], days: int) -> list[Window]:
    return [(opens + days * DAY_MINUTES, closes + days * DAY_MINUTES) for opens, closes in windows]


def _reached(windows: Iterable[Window], working: list[Window]) -> list[Window]:
    return [w for w in windows if any(w[0] < ends and w[1] > leaves for leaves, ends in working)]


def _joined(windows: Iterable[Window]) -> tuple[Window, ...]:
    """In order, from midnight on, and those that overlap as one."""
    joined: list[Window] = []
    for opens, closes in sorted(windows):
        if joined and opens <= joined[-1][1]:
            joined[-1] = joined[-1][0], max(closes, joined[-1][1])
        else:
            joined.append((max(0.0, opens), closes))
    return tuple(joined)


def _on_each_day(stated: list[Window], working: list[Window]) -> list[tuple[Window, ...]]:
    """Times of day come round again, so 01:00 is also 25:00 for a vehicle that works then."""
    clocked = [span for span in working if span[0] > 0 and span[1] - span[0] <= DAY_MINUTES]
    again = _moved((w for w in stated if w[1] < DAY_MINUTES), 1)
    again = [(max(opens, DAY_MINUTES), closes) for opens, closes in again]
    again += _moved((w for w in stated if 0 < w[0] < DAY_MINUTES < w[1] < w[0] + DAY_MINUTES), -1)
    again = _reached(again, clocked)
    own = [*_reached(stated, working), *again] if again else stated
    return [_joined(own or [(0.0, math.inf)])] * MOST_DAYS


def _on_dates(dated: list[Window], working: list[Window]) -> list[tuple[Window, ...]]:
    """A window that no vehicle reaches stays on its own day, where the reason is told."""
    is_endless = math.isinf(working[0][1])
    days = [
        _joined(_reached(_moved(dated, -day), working)) if not (day and is_endless) else ()
        for day in range(MOST_DAYS)
    ]
    if not any(days):
        time = next(end for end in dated[0] if math.isfinite(end))
        day = 0 if is_endless else int(np.clip(time // DAY_MINUTES, 0, MOST_DAYS - 1))
        days[day] = _joined(_moved(dated, -day))
    return days


def _date_spans(places: pd.DataFrame, first: datetime.date | None) -> dict[int, range]:
    """The days from each dated stop's first date to its last."""
    if first is None:
        return {}
    since, until = (
        (_dates(places, name) - pd.Timestamp(first)).dt.days
        for name in ("delivery_date", "latest_delivery_date")
    )
    spans = pd.concat([since.fillna(0), until.fillna(since)], axis=1).dropna().astype(int)
    return {
        p: range(max(0, a), int(np.clip(b + 1, max(0, a) + 1, max(a + 1, MOST_DAYS))))
        for p, a, b in spans.itertuples()
    }


def _day_count(
    inputs: Inputs[RoutingSettings],
    options: list[list[tuple[Window, ...]]],
    dated: dict[int, list[Window]],
    spans: dict[int, range],
    allowed: list[DayList | None],
    listed: list[set[int] | None],
) -> int:
    """Up to the last day that a stop names. A weekday names only its first occurrence."""
    last = [(inputs.settings.day_count or 1) - 1]
    for place, (own, days, chosen) in enumerate(zip(options, allowed, listed, strict=True)):
        if place in dated:
            open_days = [day for day, windows in enumerate(own) if windows]
            last.append(open_days[-1 if all(w[1] < math.inf for w in dated[place]) else 0])
        elif place in spans:
            last.append(spans[place][-1])
        elif days and chosen:
            last += [day for day in chosen if day < 7 or not days.weekdays]
    return max(last) + 1


def _daily_kinds(
    inputs: Inputs[RoutingSettings],
    places: pd.DataFrame,
    kinds: list[Kind],
    works: list[DayList | None],
    count: int,
    first: datetime.date | None,
    first_weekday: int | None,
) -> list[Kind]:
    """With several days, a route ends before its vehicle's next may begin."""

    def refusal(kind: Kind, problem: str, remedy: str) -> InvalidInput:
        if kind.row is None or kind.working_days == inputs.settings.working_days:
            return InvalidInput(setting_finding("working_days", problem, remedy))
        return InvalidInput(inputs.finding("vehicles", kind.row, "working_days", problem, remedy))

    daily = []
    for kind, days in zip(kinds, works, strict=True):
        if days and days.weekdays and first_weekday is None:
            problem = "A vehicle works on some weekdays, but the orders have no date or weekday."
            raise refusal(kind, problem, "Date the orders, or clear the working days.")
        leaves, ends = _hours(places, kind)
        if count > 1 and leaves + DAY_MINUTES < ends < math.inf:
            problem = f"Vehicles work from {clock(leaves)} to {clock(ends)}, which is over a day."
            remedy = "In a plan of several days, give depots and shifts the hours of one day."
            raise InvalidInput(Finding(problem, remedy, "depots"))
        ends = min(kind.vehicle.latest_return, leaves + DAY_MINUTES if count > 1 else math.inf)
        daily += [
            dataclasses.replace(
                kind, vehicle=dataclasses.replace(kind.vehicle, day=day, latest_return=ends)
            )
            for day in range(count)
            if days is None or day in days.days(first, first_weekday)
        ]
    if not any(kind.vehicle.count for kind in daily):
        raise refusal(kinds[0], "No vehicle works on a day of the orders.", "Add such a day.")
    return sorted(daily, key=lambda kind: kind.vehicle.day)
