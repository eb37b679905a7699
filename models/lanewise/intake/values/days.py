"""The dates that times of day carry."""

import dataclasses
from collections.abc import Mapping

import numpy as np
import pandas as pd

from lanewise.intake.column import Column, Log
from lanewise.intake.values.clock import DATE_BEFORE_TIME, clock_minutes
from lanewise.intake.values.dates import DATE_ORDER, read_dates

ONE_SHIFT = pd.Timedelta(hours=16)  # windows that start within this belong to one plan
MOST_DAYS = 31  # of one plan
DAY = "day"  # the topic of an answer that is a date, "all" for all as one day, or `EACH`
EACH = "each"
WINDOW_DATE = "window_date"  # a table with this field can be planned over several days


def time_stamps(column: Column) -> pd.Series | None:
    """The dates and times of a column of times of day, if its cells carry dates."""
    dates = column.text.str.extract(f"^({DATE_BEFORE_TIME})", expand=False).str.strip("T ,")
    if dates.isna().all():
        return None
    days = closest_dates(dataclasses.replace(column, text=dates.fillna("")))
    minutes = column.text.map({cell: clock_minutes(cell) for cell in column.text.unique()})
    stamps: pd.Series = days + pd.to_timedelta(minutes.astype(float).fillna(0), unit="min")
    return stamps if stamps.notna().any() else None


def days_later(columns: Mapping[str, Column]) -> tuple[pd.Series | None, dict[str, np.ndarray]]:
    """The date that each row's times count from, and by column how many days later a cell is."""
    found = {name: time_stamps(column) for name, column in columns.items()}
    stamps = {name: dated for name, dated in found.items() if dated is not None}
    if not stamps:
        return None, {}
    starts = pd.DataFrame(stamps).min(axis=1)
    own = first = starts.dt.normalize()
    if starts.max() - starts.min() <= ONE_SHIFT:
        first = own.mask(own.notna(), own.min())
    # A time without a date is on the day of the others in its row.
    days = {n: stamps[n].dt.normalize().fillna(own) if n in stamps else own for n in columns}
    return first, {n: np.asarray((d - first).dt.days.fillna(0), float) for n, d in days.items()}


def closest_dates(column: Column) -> pd.Series:
    """Day or month first is not asked: the order that puts the dates closest together is taken."""
    orders = [column.log.answers[DATE_ORDER]] if DATE_ORDER in column.log.answers else ["day"]
    if DATE_ORDER not in column.log.answers and column.text.iloc[:99].str.match(r"\d\d?[/-]").any():
        orders.append("month")
    logs = (Log(column.log.table, {DATE_ORDER: order}) for order in orders)
    tried = [read_dates(dataclasses.replace(column, log=log))[0] for log in logs]
    return min(tried, key=lambda dates: dates.max() - dates.min())
