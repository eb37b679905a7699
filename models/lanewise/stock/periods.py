"""The calendar behind a column of dates or period numbers."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from lanewise.findings import Finding, InvalidInput

PeriodLength = Literal["day", "week", "month"]

DAYS: dict[PeriodLength, float] = {"day": 1, "week": 7, "month": 365.25 / 12}
MOST_PERIODS = 20_000


@dataclass(frozen=True, eq=False)
class Calendar:
    """Every period from the first to the last of a column, those without a row included.

    Attributes:
        length: None for period numbers, which do not say how long they are.
        positions: of each row's period in `periods`.
    """

    length: PeriodLength | None
    periods: pd.Index
    positions: NDArray[np.intp]


def calendar_of(column: pd.Series, table: str, header: str) -> Calendar:
    """Tell days, weeks and months apart by the distance between the dates."""
    length: PeriodLength | None = None
    if column.dtype.kind != "M":
        steps = column.to_numpy(float)
        if (steps % 1 != 0).any():
            remedy = "Use whole numbers or dates."
            raise InvalidInput(Finding("Some periods are fractions.", remedy, table, None, header))
    else:
        days = column.to_numpy("datetime64[D]").astype(int)
        months = column.to_numpy("datetime64[M]").astype(int)
        distances = np.diff(np.unique(days))
        if len(distances) and distances.min() >= 26 and len(np.unique(months)) > len(distances):
            length, steps = "month", months
        elif len(distances) and distances.min() >= 4 and np.median(distances) % 7 == 0:
            length, steps = "week", np.round((days - days.min()) / 7)
        else:
            length, steps = "day", days
    strides = np.diff(np.unique(steps)).astype(int)
    if length in ("week", "month") and len(strides) > 2 and (stride := np.gcd.reduce(strides)) > 1:
        problem = f"The dates are {stride} {length}s apart."
        remedy = "Give figures by day, week or month."
        raise InvalidInput(Finding(problem, remedy, table, None, header))
    span = int(steps.max() - steps.min()) + 1
    if span > MOST_PERIODS:
        problem = f"The periods span {span:,} steps; at most {MOST_PERIODS:,} can be used."
        remedy = "Check the earliest and the latest for a typing error."
        raise InvalidInput(Finding(problem, remedy, table, None, header))
    positions = (steps - steps.min()).astype(np.intp)
    if length is None:
        return Calendar(None, pd.RangeIndex(int(steps.min()), int(steps.max()) + 1), positions)
    first = column.min().normalize()
    first = first.replace(day=1) if length == "month" else first
    frequency = {"day": "D", "week": "7D", "month": "MS"}[length]
    periods = pd.date_range(first, periods=span, freq=frequency)
    return _without_closed_days(Calendar(length, periods, positions))


def _without_closed_days(calendar: Calendar) -> Calendar:
    """A Saturday or Sunday that never has a row is no working day, and so no gap."""
    if calendar.length != "day":
        return calendar
    weekdays = calendar.periods.day_of_week.to_numpy()
    is_open = (weekdays < 5) | np.isin(weekdays, weekdays[calendar.positions])
    positions = (np.cumsum(is_open) - 1)[calendar.positions]
    return Calendar("day", calendar.periods[is_open], positions)


def longer_periods(days: pd.DatetimeIndex, length: PeriodLength) -> tuple[pd.Index, pd.Series]:
    """The start of each day's week or month, and how many working days each of those has."""
    frequency = "W" if length == "week" else "M"
    spans = days.to_period(frequency)
    whole = pd.date_range(spans[0].start_time, spans[-1].end_time)
    working = whole[(whole.day_of_week < 5) | whole.day_of_week.isin(days.day_of_week)]
    return spans.start_time, working.to_period(frequency).start_time.value_counts()
