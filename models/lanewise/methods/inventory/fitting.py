"""Put a history on one calendar, and fit each of its series."""

import functools
import math
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from lanewise.core.findings import Caveat, InvalidInput
from lanewise.core.inputs import Inputs
from lanewise.core.wording import listing
from lanewise.intake.meaning.identifiers import match_identifiers
from lanewise.methods.inventory import remarks
from lanewise.methods.inventory.availability import before_launch, share_in_stock
from lanewise.methods.inventory.history import Gaps, HistorySettings
from lanewise.methods.inventory.normal import Vector
from lanewise.methods.inventory.patterns import WIDEST_DEVIATION, DemandFit, Series, fit_demand
from lanewise.methods.inventory.periods import (
    DAYS,
    Calendar,
    PeriodLength,
    calendar_of,
    in_strides,
    longer_periods,
    usual_pause,
)
from lanewise.methods.inventory.replay import FEWEST_PERIODS, interpolated, running_totals

SINGLE_ITEM = "Item"  # the name of the item in a history that names none
_MOST_CELLS = 20_000_000
_YEAR_DAYS = 365.25


@dataclass(frozen=True, eq=False)
class FittedHistory:
    """A history on one calendar for all its items.

    Attributes:
        fits: a row per series, with its keys, `<column>_mean` and `<column>_sd` per period
            of `length`, the columns of `FIT_MEASURES` and its profile. Its index counts the
            rows of `values` and `series`.
        values: by column, the figures that were fitted: a column per period, and NaN where
            nothing is known.
        sales: what was sold in each period, whether or not that was all the demand.
        length: None if the periods are numbers and no length was asked for.
        period_days: of a planning period; NaN without a length.
    """

    fits: pd.DataFrame
    values: dict[str, pd.DataFrame]
    sales: Vector
    series: Series
    demand: DemandFit
    settings: HistorySettings
    length: str | None
    period_days: float
    warnings: list[str]

    @property
    def periods(self) -> pd.Index:
        return self.values["demand"].columns

    @property
    def replay_start(self) -> int:
        return math.ceil(2 * len(self.periods) / 3)

    @functools.cached_property
    def earlier(self) -> DemandFit:
        """The fit that knows nothing of the periods of the replay."""
        return fit_demand(self.series, self.settings, self.replay_start)

    @functools.cached_property
    def replayable(self) -> Any:
        """The series that sold in the earlier part, and have enough of both parts."""
        known, start = self.series.weights > 0, self.replay_start
        return np.flatnonzero(
            (known[:, :start].sum(axis=1) >= FEWEST_PERIODS)
            & (known[:, start:].sum(axis=1) >= FEWEST_PERIODS / 2)
            & (self.series.demand[:, :start] > 0).any(axis=1)
        )

    def replayed_demand(self, rows: Any) -> Vector:
        """The earlier fit's forecast stands in where demand is not known."""
        series, forecast = self.series, self.earlier.forecast
        expected = (forecast.curve(len(self.periods)) + forecast.levels[:, :-1])[rows].clip(min=0)
        known = series.weights[rows]
        return np.asarray(np.nan_to_num(series.demand[rows]) * known + expected * (1 - known))

    def replayed_forecast(self, rows: Any, span: Vector) -> Vector:
        """Before each period, the earlier fit's forecast for the next `span` planning periods."""
        forecast, count = self.earlier.forecast, len(self.periods)
        span = span[:, None] * self.series.scale
        totals = running_totals(forecast.curve(count + math.ceil(span.max()) + 1)[rows])
        ahead = interpolated(totals, np.arange(count) + span) - totals[:, :count]
        return np.asarray((ahead + span * forecast.levels[rows, :-1]).clip(min=0))

    def expected(self, rows: Any, ends: Vector) -> Vector:
        """Demand from the history's end until each of `ends`, counted in planning periods."""
        ends = ends * self.series.scale
        ahead = self.demand.forecast.ahead(math.ceil(ends.max()) + 1)
        return interpolated(running_totals(ahead[rows]), ends)

    def observations(self, rows: Any, names: Any) -> pd.DataFrame:
        """The periods of some `rows` of `fits`, as a long table with their `names`."""
        forecast, count = self.demand.forecast, len(self.periods)
        expected = (forecast.curve(count) + forecast.levels[:, :-1]).clip(min=0)
        parts = [
            pd.DataFrame({column: wide.loc[row] for column, wide in self.values.items()})
            .assign(expected=expected[int(row)])
            .dropna(how="all", subset=list(self.values))
            .reset_index(names="period")
            .assign(name=name, family=self.fits.loc[row, "family"])
            for row, name in zip(rows, names, strict=True)
        ]
        return pd.concat(parts) if parts else pd.DataFrame(columns=["period", "name"])


@dataclass(frozen=True, eq=False)
class _Periods:
    """By series and period: the rate for a whole one, and its shares known and in the span."""

    rates: pd.DataFrame
    shares: pd.DataFrame
    covered: pd.DataFrame

    def without(self, unknown: Any) -> "_Periods":
        return _Periods(self.rates.mask(unknown), self.shares * ~unknown, self.covered * ~unknown)

    def mean(self) -> pd.Series:
        mean = (self.rates * self.shares).sum(axis=1) / self.shares.sum(axis=1)
        return mean.where(self.covered.sum(axis=1) >= 2 - 1e-9)


def fit_history(
    inputs: Inputs[Any],
    length: PeriodLength | None,
    *,
    keys: tuple[str, ...] = ("item",),
    columns: tuple[str, ...] = ("demand",),
) -> FittedHistory:
    """Fit `columns` for each series of the table `history`, over the whole history's span.

    Args:
        length: the period to fit; None takes the history's own.
    """
    settings: HistorySettings = inputs.settings
    history = inputs.tables["history"].fillna(dict.fromkeys(keys, "") | {"item": SINGLE_ITEM})
    calendar = calendar_of(history["period"], "history", inputs.headers["history"]["period"])
    calendar, gaps = in_strides(calendar), settings.history_gaps
    rows = history.groupby(list(keys), sort=False).ngroup().to_numpy()
    fits = history[list(keys)].drop_duplicates().reset_index(drop=True)
    if len(fits) * len(calendar.periods) > _MOST_CELLS:
        problem = f"{len(fits):,} items over {len(calendar.periods):,} periods are too many to fit."
        raise InvalidInput(
            inputs.finding("history", None, "period", problem, "Add the days up to weeks first.")
        )
    scale, notes = _scale(length, calendar)
    unit = calendar.unit or length
    row_days = DAYS[unit] * calendar.stride if unit else None
    in_stock = np.ones((len(fits), len(calendar.periods)))
    np.minimum.at(in_stock, (rows, calendar.positions), share_in_stock(history, row_days))

    def by_period(wide: pd.DataFrame, known: Any) -> _Periods:
        wide = wide / np.where(known > 0, known, np.nan)
        if length and length != "day" and calendar.unit == "day":
            return _added_up(wide, calendar, length, gaps)
        return _Periods(wide, wide.notna() * known, wide.notna().astype(float))

    wide, listed = _by_period(history["demand"], rows, calendar, gaps)
    sold, demand = by_period(wide, np.ones_like(in_stock)), by_period(wide, in_stock)
    unlaunched = before_launch(demand.rates.to_numpy()) & (settings.before_first_sale != "zero")
    parts = {"demand": demand.without(unlaunched)}
    for column in columns[1:]:
        other, _ = _by_period(history[column], rows, calendar, gaps)
        parts[column] = by_period(other, np.ones_like(in_stock)).without(unlaunched)
    whole = {}
    for column, part in parts.items():
        # A part of a period swings less than a whole one, by the root of its share.
        mean = part.mean()
        misses = part.rates.sub(mean, axis=0) * np.sqrt(part.shares)
        variance = (misses**2).sum(axis=1) / (part.rates.count(axis=1) - 1)
        fits[f"{column}_mean"], fits[f"{column}_sd"] = mean * scale, np.sqrt(variance * scale)
        whole[column] = misses.add(mean, axis=0)
    values = {column: part.rates * part.covered for column, part in parts.items()}
    if ((sold.covered > 0) & (sold.covered < 1)).any(axis=None):
        notes.append(f"History: an incomplete first or last {length} counts by its working days.")
    fits["gaps"] = (~listed).sum(axis=1)
    fits["periods"] = values["demand"].count(axis=1)
    fits["zero_periods"] = (values["demand"] == 0).sum(axis=1)
    fits["periods_out_of_stock"] = (demand.shares < sold.shares).sum(axis=1)
    fits["periods_before_launch"] = unlaunched.sum(axis=1)
    fits["normal_fit"] = _verdicts(whole)
    fitted_length = length or calendar.length
    usable, period = fits.notna().all(axis=1), fitted_length or "period"
    if not usable.any():
        problem = f"No item has figures for two whole {period}s, so nothing is fitted."
        remedy = "Add more periods, or remove the history and enter mean and deviation."
        raise InvalidInput(inputs.finding("history", None, "period", problem, remedy))
    notes = remarks.on_gaps(history, fits, calendar, gaps) + notes
    if not usable.all():
        short = listing(fits["item"][~usable].unique())
        notes.append(Caveat(f"History: not fitted, for lack of two whole {period}s: {short}."))

    period_days = DAYS[length] if length else row_days or math.nan
    series = Series(
        parts["demand"].rates.to_numpy(),
        parts["demand"].shares.to_numpy(float),
        scale,
        _periods_per_year(values["demand"].columns, period_days / scale),
        (wide.fillna(0).round(9) % 1 == 0).all(axis=1).to_numpy(),
        _are_orders(wide, calendar, settings) & (scale < 1),
    )
    fitted = fit_demand(series, settings, series.demand.shape[1])
    fits = fits.join(fitted.profiles)
    notes += remarks.on_series(fits, usable, series, listed if gaps == "zero" else None)
    sales = (sold.rates * sold.covered).to_numpy()
    return FittedHistory(
        fits[usable], values, sales, series, fitted, settings, fitted_length, period_days, notes
    )


def _are_orders(wide: pd.DataFrame, calendar: Calendar, settings: HistorySettings) -> Any:
    """By series, whether its rows are single orders. Real totals are never all the same."""
    if settings.history_rows != "automatic":
        return np.full(len(wide), settings.history_rows == "orders")
    sizes = wide.where(wide > 0)
    are_alike = (sizes.min(axis=1) == sizes.max(axis=1)) & (sizes.count(axis=1) > 3)
    return (are_alike | calendar.wanders).to_numpy()


def _periods_per_year(periods: pd.Index, days: float) -> float:
    """Dates count for themselves, since closed days are no periods."""
    if isinstance(periods, pd.DatetimeIndex) and days < 2 and len(periods) > 1:
        return float(_YEAR_DAYS * (len(periods) - 1) / (periods[-1] - periods[0]).days)
    return _YEAR_DAYS / days


def _by_period(
    amounts: pd.Series, series: Any, calendar: Calendar, gaps: Gaps
) -> tuple[pd.DataFrame, Any]:
    """A row per series and a column per period; and which of those cells have any row."""
    shape = (series.max() + 1, len(calendar.periods))
    cells = np.ravel_multi_index((series, calendar.positions), shape)

    def total(weights: Any) -> Any:
        return np.bincount(cells, weights, shape[0] * shape[1]).reshape(shape)

    listed, known = total(None) > 0, total(amounts.notna()) > 0
    # A series without a single figure stays unknown, whatever its gaps mean.
    zero = ~listed & known.any(axis=1, keepdims=True) & (gaps == "zero")
    wide = np.where(known | zero, total(amounts.fillna(0)), np.nan)
    return pd.DataFrame(wide, columns=calendar.periods), listed


def _scale(length: PeriodLength | None, calendar: Calendar) -> tuple[float, list[str]]:
    """What turns a mean or a variance by the history's period into one by `length`."""
    if calendar.unit is None:
        notes = [f"History: the periods are numbers, and each is taken as one {length}."]
        notes = notes if length else []
        if calendar.stride > 1:
            steps = f"{calendar.stride:g}"
            told = f"the periods go in steps of {steps}, so each row is taken to cover {steps}"
            notes.append(Caveat(f"History: {told}."))
        return 1 / calendar.stride, notes
    if length is None or length == calendar.length:
        return 1, []
    if calendar.unit == "day":
        return 1, [f"History: days were added up to {length}s."]
    note = (
        f"History: figures by {calendar.length} were scaled to one {length}, "
        "as if each day's demand were independent of the others."
    )
    return DAYS[length] / (DAYS[calendar.unit] * calendar.stride), [note]


def _added_up(wide: pd.DataFrame, calendar: Calendar, length: PeriodLength, gaps: Gaps) -> _Periods:
    """Days as weeks or months."""
    starts, working_days = longer_periods(calendar, length)
    inside = starts.value_counts().sort_index()
    days = working_days[inside.index]
    # Where orders are rare, a few days before the first or after the last are days without any.
    idle = (days - inside).where(days - inside <= usual_pause(calendar) * (gaps == "zero"), 0)
    grouped = wide.T.groupby(starts)
    known = grouped.count().T
    known = (known + idle).where(known > 0, 0)
    covered = (known > 0) * ((inside + idle) / days)
    return _Periods(grouped.sum().T / known * days, known / days, covered)


def _verdicts(values: dict[str, pd.DataFrame]) -> pd.Series:
    """Per series, "yes" or the first reason why independent normal values describe it poorly."""
    tests, reasons = [], []
    for column, wide in values.items():
        periods, mean, deviation = wide.count(axis=1), wide.mean(axis=1), wide.std(axis=1)
        scores = wide.sub(mean, axis=0).div(deviation.where(deviation > 1e-9 * mean), axis=0)
        persistence = (scores * scores.shift(axis=1)).mean(axis=1)
        chance = 2 / np.sqrt(periods.clip(lower=1))  # two standard errors of a correlation
        tests += [
            deviation > WIDEST_DEVIATION * mean,
            (scores**3).mean(axis=1).abs() > np.maximum(1, math.sqrt(6) * chance),
            persistence > np.maximum(0.3, chance),
        ]
        reasons += [
            f"poorly: {reason} in {column}"
            for reason in ("wide swings", "outliers", "trend or season")
        ]
    return pd.Series(np.select(tests, reasons, "yes"))


def with_fitted(
    items: pd.DataFrame | None, fits: pd.DataFrame, inputs: Inputs[Any]
) -> pd.DataFrame:
    """The item list and the fitted series side by side; `fit` is the row of `fits`, if any.

    Fitted columns replace the list's own. The caller fills what is still blank from settings.
    """
    fitted = fits.reset_index(names="fit")
    if items is None:
        return fitted
    if inputs.given("history", "item"):
        spelling = match_identifiers(fitted["item"].unique().tolist(), items["item"])
        fitted["item"] = fitted["item"].map(lambda name: spelling.get(name, name))
    elif len(items) == 1:
        fitted["item"] = items["item"].iloc[0]
    else:
        problem = f"The history names no item, but the item list has {len(items):,}."
        raise InvalidInput(inputs.finding("history", None, "item", problem, "Add an item column."))
    replaced = [column for column in fitted if column != "item" and column in items]
    joined = fitted.merge(items.drop(columns=replaced), on="item", how="left")
    return pd.concat([joined, items[~items["item"].isin(fitted["item"])]], ignore_index=True)
