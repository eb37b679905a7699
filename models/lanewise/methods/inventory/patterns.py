"""Classify each series of demand, and describe it as the stock formulas need it.

The classes are those of Syntetos, Boylan and Croston, "On the Categorization of Demand Patterns"
(2005). Unless demand is smooth, a period's demand counts as one order, which takes stock below
the reorder point before anyone can react. That undershoot is added to the lead time's demand, as
in Tijms and Groenevelt, "Simple Approximations for the Reorder Point in Periodic and Continuous
Review (s, S) Inventory Systems with Service Level Constraints" (1984).
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from lanewise.methods.inventory.distributions import FAMILIES, GAMMA, NEGATIVE_BINOMIAL, NORMAL
from lanewise.methods.inventory.forecasting import Forecast, forecast
from lanewise.methods.inventory.history import HistorySettings
from lanewise.methods.inventory.normal import Vector

WIDEST_DEVIATION = 0.4  # of the mean; beyond it a normal curve gives weight to negative values
# What a profile adds to a mean and a deviation, with its values for steady normal demand.
PLAIN = dict.fromkeys(
    ("family", "error_square", "error_cube", "undershoot_mean", "undershoot_variance"), 0.0
)

_LONGEST_INTERVAL, _WIDEST_SIZES = 1.32, 0.49
_PATTERNS = np.array(["smooth", "erratic", "intermittent", "lumpy"])
_FEW_UNITS = 20  # in an order; with more, whole numbers make no difference to the distribution
_LOWEST_LEVEL = 0.01  # of the average


@dataclass(frozen=True, eq=False)
class Series:
    """Demand by the history's own periods, with a row per series.

    Attributes:
        demand: the rate for a whole period; NaN where nothing is known.
        weights: the share of each period that is known.
        scale: the length of a planning period, in these periods.
        are_orders: a row of the history is one order, although its period is long.
    """

    demand: Vector
    weights: Vector
    scale: float
    periods_per_year: float
    is_whole: NDArray[np.bool_]
    are_orders: NDArray[np.bool_]


@dataclass(frozen=True, eq=False)
class DemandFit:
    """`profiles` has a row per series, in planning periods.

    Its columns are `pattern`, `distribution`, `forecast`, `forecast_mean`, `forecast_error`,
    `in_lumps`, `whole_units` and those of `PLAIN`.
    """

    profiles: pd.DataFrame
    forecast: Forecast


def error_variance(sd: ArrayLike, square: ArrayLike, cube: ArrayLike, periods: ArrayLike) -> Vector:
    """The variance of the forecast's error over some periods. `sd` is that of one period."""
    span = np.asarray(periods, float)
    growth = np.multiply(square, span - 1) + np.multiply(cube, span * span - 1)
    return np.asarray(np.square(sd) * span * (1 + growth))


def fit_demand(series: Series, settings: HistorySettings, fitted_on: int) -> DemandFit:
    """Describe each series by its first `fitted_on` periods."""
    weights, scale = series.weights[:, :fitted_on], series.scale
    demand = np.where(weights > 0, series.demand[:, :fitted_on], 0)
    mean, variance, known = _moments(demand, weights)
    size, size_variance, orders = _moments(demand, weights * (demand > 0))
    is_rare = (known >= _LONGEST_INTERVAL * orders) | series.are_orders
    may_vary = ~is_rare & settings.trend_and_season
    fitted = forecast(series.demand, series.weights, series.periods_per_year, may_vary, fitted_on)

    varies = ~np.isnan(fitted.variance)
    level = np.maximum(fitted.level(fitted_on), _LOWEST_LEVEL * mean)
    variance = np.where(varies, fitted.variance, variance)
    size = np.where(varies, np.maximum(size, level), size)
    size_variance = np.where(varies, np.minimum(size_variance, variance), size_variance)
    is_erratic = size_variance > _WIDEST_SIZES * size**2
    in_lumps = is_rare | is_erratic

    is_narrow = ~in_lumps & (variance <= (WIDEST_DEVIATION * level) ** 2)
    skewed = np.where(series.is_whole & (size < _FEW_UNITS), NEGATIVE_BINOMIAL, GAMMA)
    family = np.where(is_narrow, NORMAL, skewed)
    if settings.demand_distribution != "automatic":
        family = np.full(len(mean), FAMILIES.index(settings.demand_distribution))

    # Few orders tend to miss the rare large one, so their spread is that to expect, not that seen.
    overshoots = in_lumps & (family != NORMAL)
    unseen = overshoots * _unseen_variance(size, size_variance, orders)
    size_variance, variance = size_variance + unseen, variance + unseen * orders / known.clip(min=1)
    terms = _error_terms(fitted, known, varies | (family != NORMAL))
    terms *= variance * scale ** np.arange(1, 4)[:, None]
    # One order in a long period falls into one planning period, and leaves the others empty.
    terms[0] += series.are_orders * mean**2 * scale * (1 - scale)
    total = terms.sum(axis=0)
    shares = terms / np.where(total > 0, total, 1)
    under, under_variance = _undershoot(size, size_variance, orders, family == NEGATIVE_BINOMIAL)
    profiles = {
        "pattern": _PATTERNS[2 * is_rare + is_erratic],
        "distribution": [FAMILIES[code].replace("_", " ") for code in family],
        "forecast": fitted.names,
        "forecast_mean": level * scale,
        "forecast_error": np.sqrt(total),
        "in_lumps": in_lumps,
        "whole_units": series.is_whole,
        "family": family.astype(float),
        "error_square": shares[1],
        "error_cube": shares[2],
        "undershoot_mean": under * overshoots,
        "undershoot_variance": under_variance * overshoots,
    }
    return DemandFit(pd.DataFrame(profiles), fitted)


def _moments(demand: Vector, weights: Vector) -> tuple[Vector, Vector, Vector]:
    """Mean, variance and number of the periods with any weight."""
    count = (weights > 0).sum(axis=1)
    mean = (demand * weights).sum(axis=1) / np.maximum(weights.sum(axis=1), 1e-9)
    squares = (weights * (demand - mean[:, None]) ** 2).sum(axis=1)
    return mean, squares / np.maximum(count - 1, 1), count.astype(float)


def _error_terms(fitted: Forecast, known: Vector, is_estimated: NDArray[np.bool_]) -> Vector:
    """The error variance over h periods, in one-step variances: its factors of h, h² and h³.

    Smoothing with α gives the sum of (1 + jα)² for j below h. The error of the regression's own
    coefficients is the same in each period, and so grows with h².
    """
    alpha = fitted.smoothing
    leverage = (alpha == 0) * (1 + 3 * fitted.has_trend) + 2 * fitted.harmonics
    estimation = is_estimated * leverage / np.maximum(known, 1)
    return np.array([1 - alpha + alpha**2 / 6, alpha - alpha**2 / 2 + estimation, alpha**2 / 3])


def _unseen_variance(size: Vector, size_variance: Vector, orders: Vector) -> Vector:
    """By how much the variance of gamma order sizes is expected to exceed that of a sample.

    To first order, the posterior mean of a scale exceeds its estimate by the estimate's relative
    variance, which here is (2 + 6c²)/n for n orders with a coefficient of variation c.
    """
    scv = size_variance / np.where(size > 0, size, 1) ** 2
    return np.asarray(size_variance * np.minimum((2 + 6 * scv) / np.maximum(orders, 1), 1))


def _undershoot(
    size: Vector, size_variance: Vector, orders: Vector, is_counted: NDArray[np.bool_]
) -> tuple[Vector, Vector]:
    """Mean and variance of the undershoot, E[X²]/2E[X] and so on, for gamma order sizes X.

    The variance includes the error of that mean from so few orders, by the delta method.
    """
    scv = size_variance / np.where(size > 0, size, 1) ** 2
    second, third, fourth = np.cumprod([1 + scv, 1 + 2 * scv, 1 + 3 * scv], axis=0)
    estimation = (fourth - 2 * second * third + second**3) / (4 * np.maximum(orders, 1))
    mean, variance = size * second / 2, size**2 * (third / 3 - second**2 / 4 + estimation)
    return np.maximum(mean - is_counted / 2, 0), np.maximum(variance - is_counted / 12, 0)
