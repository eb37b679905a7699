"""The calendar behind a column of dates or period numbers."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from lanewise.core.findings import Finding, InvalidInput

PeriodLength = Literal["day", "week", "month"]

DAYS: dict[PeriodLength, float] = {"day": 1, "week": 7, "month": 365.25 / 12}
MOST_PERIODS = 20_000
_NAMES = {
    ("week", 2): "fortnight",
    ("week", 4): "4-week period",
    ("week", 13): "quarter",
    ("week", 52): "year",
    ("month", 0.5): "half-month",
    ("month", 3): "quarter",
    ("month", 6): "half-year",
    ("month", 12): "year",
}


@dataclass(frozen=True, eq=False)
class Calendar:
    """Every period from the first to the last of a column, those without a row included.

    Attributes:
        unit: None for period numbers, which do not say how long they are.
        positions: of each row's period in `periods`.
        stride: how many of the unit make one period: 2 weeks, 3 months.
        wanders: the dates are about a month apart, but on no day that could label a month.
    """

    unit: PeriodLength | None
    periods: pd.Index
    positions: NDArray[np.intp]
    stride: float = 1
    wanders: bool = False

    @property
    def length(self) -> str | None:
        """What one period is called."""
        if self.unit is None or self.stride == 1:
            return self.unit
        return _NAMES.get((self.unit, self.stride), f"{self.stride:g}-{self.unit} period")


def calendar_of(column: pd.Series, table: str, header: str) -> Calendar:
    """Tell the length of a period by the distance between the dates."""
    unit: PeriodLength | None = None
    stride = 1.0
    if column.dtype.kind != "M":
        steps = column.to_numpy(float)
        if (steps % 1 != 0).any():
            remedy = "Use whole numbers or dates."
            raise InvalidInput(Finding("Some periods are fractions.", remedy, table, None, header))
    else:
        days, rows = np.unique(column.to_numpy("datetime64[D]"), return_inverse=True)
        unit, stride, steps = _steps(days)
        steps = steps[rows]
    span = int(steps.max() - steps.min()) + 1
    if span > MOST_PERIODS:
        problem = f"The periods span {span:,} steps; at most {MOST_PERIODS:,} can be used."
        remedy = "Check the earliest and the latest for a typing error."
        raise InvalidInput(Finding(problem, remedy, table, None, header))
    positions = (steps - steps.min()).astype(np.intp)
    if unit is None:
        return Calendar(None, pd.RangeIndex(int(steps.min()), int(steps.max()) + 1), positions)
    first = column.min().normalize()
    if stride == 0.5:
        periods = pd.date_range(first, column.max(), periods=span).round("D")
    else:
        first = first.replace(day=1) if unit == "month" else first
        frequency = f"{stride:g}MS" if unit == "month" else f"{stride * DAYS[unit]:g}D"
        periods = pd.date_range(first, periods=span, freq=frequency)
    wanders = unit == "month" and stride >= 1 and not _label_months(pd.DatetimeIndex(days))
    return _without_closed_days(Calendar(unit, periods, positions, stride, wanders))


def _label_months(dates: pd.DatetimeIndex) -> bool:
    """Reports fall on one day of the month or of the week, or on a first or last working day."""
    at_an_end = (dates.day <= 4).all() or (dates.days_in_month - dates.day <= 3).all()
    return bool(at_an_end or dates.day.nunique() == 1 or dates.day_of_week.nunique() == 1)


def _steps(days: NDArray[np.datetime64]) -> tuple[PeriodLength, float, NDArray[np.int64]]:
    """The unit and stride of distinct dates in order, and the number of each one's period."""
    numbers, months = days.astype(int), days.astype("datetime64[M]").astype(int)
    distances, dates = np.diff(numbers), pd.DatetimeIndex(days)
    if not len(distances) or distances.min() < 4:
        return "day", 1, numbers
    of_month = np.where(dates.is_month_end, 31, dates.day)
    kinds, weeks = len(set(of_month)), np.round((numbers - numbers[0]) / 7).astype(int)
    if kinds == 2 and len(distances) > 3 and distances.min() >= 13 and np.median(distances) <= 17:
        return "month", 0.5, 2 * months + (of_month == of_month.max())
    if set(distances) == {28, 35} and 4.2 < np.diff(weeks).mean() < 4.5:
        return "month", 1, np.arange(len(days))  # a retail calendar of 4, 4 and 5 weeks
    is_weekly = np.median(distances) % 7 == 0
    is_monthly = distances.min() >= 26 and np.diff(months).all()
    if is_monthly and not (is_weekly and kinds > 1 and _stride("week", weeks) > 1):
        stride = _stride("month", months)
        return "month", stride, months // stride
    if is_weekly:
        stride = _stride("week", weeks)
        return "week", stride, weeks // stride
    return "day", 1, numbers


def _stride(unit: str, steps: NDArray[np.int64]) -> int:
    """What all distances are a multiple of. With few dates, only a usual period counts."""
    distances = np.diff(np.unique(steps))
    stride = int(np.gcd.reduce(distances))
    is_usual = (unit, stride) in _NAMES and (distances == stride).all()
    return stride if len(distances) > 2 or is_usual else 1


def in_strides(calendar: Calendar) -> Calendar:
    """Period numbers such as 2, 4, 6, 8 have a row for every two periods, and no gaps."""
    stride = _stride("", calendar.positions.astype(np.int64)) if calendar.unit is None else 1
    if stride == 1:
        return calendar
    return Calendar(None, calendar.periods[::stride], calendar.positions // stride, stride)


def _without_closed_days(calendar: Calendar) -> Calendar:
    """A Saturday or Sunday that never has a row is no working day, and so no gap."""
    if calendar.length != "day":
        return calendar
    weekdays = calendar.periods.day_of_week.to_numpy()
    is_open = (weekdays < 5) | np.isin(weekdays, weekdays[calendar.positions])
    positions = (np.cumsum(is_open) - 1)[calendar.positions]
    return Calendar("day", calendar.periods[is_open], positions)


def longer_periods(calendar: Calendar, length: PeriodLength) -> tuple[pd.Index, pd.Series]:
    """The start of each day's week or month, and how many working days each of those has."""
    days, frequency = calendar.periods, "W" if length == "week" else "M"
    spans = days.to_period(frequency)
    whole = pd.date_range(spans[0].start_time, spans[-1].end_time)
    working = whole[(whole.day_of_week < 5) | whole.day_of_week.isin(days.day_of_week)]
    return spans.start_time, working.to_period(frequency).start_time.value_counts()


def usual_pause(calendar: Calendar) -> float:
    """How many periods in a row may well pass without any row: nine pauses in ten are no longer."""
    pauses = np.diff(np.unique(calendar.positions)) - 1
    return float(np.sort(pauses)[int(0.9 * (len(pauses) - 1))]) if len(pauses) else 0


def periods_after(past: pd.Index, length: str | None, count: int) -> pd.Index:
    """The dates of `count` periods of `length` that follow a history; or else numbers from 1."""
    if not isinstance(past, pd.DatetimeIndex) or len(past) < 2:
        return pd.RangeIndex(1, count + 1)
    days = (past[-1] - past[0]).days / (len(past) - 1)
    months = round(days / DAYS["month"])
    is_monthly = past.is_month_start.all() and months > 0
    step = pd.DateOffset(months=months) if is_monthly else pd.Timedelta(days=round(days))
    if length == "day":
        weekdays = set(past.day_of_week) if days < 2 else range(7)
        following = pd.date_range(past[-1] + step, periods=7 * count)
        return following[following.day_of_week.isin(weekdays)][:count]
    own = {"week": pd.Timedelta(days=7), "month": pd.DateOffset(months=1)}.get(length or "", step)
    return pd.date_range(past[-1] + step, periods=count, freq=own)
