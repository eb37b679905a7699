"""Forecast many series at once: a regression on trend and season, and a level that follows.

The season is a sum of harmonics of the year. The level is simple exponential smoothing of the
regression's residuals. Each series gets the model with the least Bayesian information criterion
(Schwarz, "Estimating the Dimension of a Model", 1978) on its one-step errors.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from lanewise.methods.inventory.normal import Vector

FEWEST_PERIODS = 12
_FEWEST_YEARS = 1.95  # 104 weeks are a little under two years
_HARMONICS = (1, 2, 3, 6, 12)
_SMOOTHING = np.array([0, 0.1, 0.2, 0.4, 0.7, 1])
_STRONG_EVIDENCE = 6  # by how much the criterion must beat that of the plain average
_CELLS_AT_ONCE = 100_000


@dataclass(frozen=True, eq=False)
class Forecast:
    """A row per series. Period 0 is the history's first.

    Attributes:
        coefficients: of the constant, the trend, and a sine and a cosine per harmonic.
        levels: what is added to the regression, as known before each period and after the last.
        variance: of the one-step error; NaN where the model is the plain average.
        trend_ends: the period from which the trend is no longer continued.
    """

    coefficients: Vector
    levels: Vector
    variance: Vector
    has_trend: NDArray[np.bool_]
    harmonics: NDArray[np.int64]
    smoothing: Vector
    periods_per_year: float
    trend_ends: float

    @property
    def names(self) -> list[str]:
        parts = {
            "trend": self.has_trend,
            "season": self.harmonics > 0,
            "moving level": self.smoothing > 0,
        }
        return [
            ", ".join(name for name, has in zip(parts, own, strict=True) if has) or "average"
            for own in zip(*parts.values(), strict=True)
        ]

    def level(self, now: int) -> Vector:
        """Demand a period without its season, as known before period `now`."""
        return np.asarray(self.coefficients[:, :2] @ [1, now] + self.levels[:, now])

    def curve(self, periods: int) -> Vector:
        """The regression, from the first period on."""
        terms = _terms(np.arange(periods), self.periods_per_year)
        terms[:, 1] = terms[:, 1].clip(max=self.trend_ends)
        return np.asarray(self.coefficients @ terms.T)

    def ahead(self, periods: int) -> Vector:
        """The periods after the history's last."""
        past = self.levels.shape[1] - 1
        return np.maximum(self.curve(past + periods)[:, past:] + self.levels[:, -1:], 0)


def forecast(
    demand: Vector,
    weights: Vector,
    periods_per_year: float,
    may_vary: NDArray[np.bool_],
    fitted_on: int,
) -> Forecast:
    """Fit on the first `fitted_on` periods. The level goes on to follow the later ones.

    Args:
        weights: the known share of each period; 0 where `demand` says nothing.
        periods_per_year: NaN if the periods have no known length.
        may_vary: the series that may get more than their average.
    """
    count, periods = demand.shape
    demand, terms = np.where(weights > 0, demand, 0), _terms(np.arange(periods), periods_per_year)
    seen, known = demand[:, :fitted_on], weights[:, :fitted_on]
    coefficients = np.zeros((count, terms.shape[1]))
    coefficients[:, 0] = (seen * known).sum(axis=1) / np.maximum(known.sum(axis=1), 1e-9)
    chosen = np.tile([np.nan, 0, 0, 0], (count, 1))
    rows = np.flatnonzero(may_vary & ((known > 0).sum(axis=1) >= FEWEST_PERIODS))
    step = max(_CELLS_AT_ONCE // fitted_on, 1)
    for part in (rows[start : start + step] for start in range(0, len(rows), step)):
        coefficients[part], chosen[part] = _best_model(
            seen[part], known[part], terms[:fitted_on], periods_per_year
        )
    variance, has_trend, harmonics, smoothing = chosen.T
    levels = np.zeros((count, periods + 1))
    if smoothing.any():
        residuals = demand - coefficients @ terms.T
        for now in range(periods):
            error = residuals[:, now] - levels[:, now]
            levels[:, now + 1] = levels[:, now] + smoothing * weights[:, now] * error
    return Forecast(
        coefficients,
        levels,
        variance,
        has_trend > 0,
        harmonics.astype(np.int64),
        smoothing,
        periods_per_year,
        1.5 * fitted_on,
    )


def _terms(periods: NDArray[np.int64], periods_per_year: float) -> Vector:
    angles = np.outer(periods, np.arange(1, _HARMONICS[-1] + 1)) * 2 * np.pi / periods_per_year
    waves = np.stack([np.sin(angles), np.cos(angles)], axis=2).reshape(len(periods), -1)
    return np.column_stack([np.ones(len(periods)), periods, np.nan_to_num(waves)])


def _best_model(
    demand: Vector, weights: Vector, terms: Vector, periods_per_year: float
) -> tuple[Vector, Vector]:
    """Per series, the coefficients; and the error variance, trend, harmonics and smoothing."""
    known = (weights > 0).sum(axis=1)
    years = (demand.shape[1] - (weights > 0).argmax(axis=1)) / periods_per_year
    is_long = (years >= _FEWEST_YEARS) & (known >= 1.5 * periods_per_year)
    seasons = [h for h in _HARMONICS if is_long.any() and 2 * h <= periods_per_year + 0.1]
    designs = np.array([(trend, h) for h in (0, *seasons) for trend in (0, 1)])
    fitted = np.zeros((len(designs), len(demand), terms.shape[1]))
    for own, (trend, harmonics) in zip(fitted, designs, strict=True):
        used = [0, *[1] * trend, *range(2, 2 + 2 * harmonics)]
        own[:, used] = _least_squares(demand, weights, terms[:, used])
    squares = _squared_errors(demand - fitted @ terms.T, weights)
    size = (1 + designs @ [1, 2])[None, :, None] + 2 * (_SMOOTHING > 0)[:, None, None]
    floor = 1e-12 * (weights * demand**2).sum(axis=1) + 1e-300  # a perfect fit has no logarithm
    spare = known - size - 1
    criterion = known * np.log(squares + floor) + size * np.log(known) * known / spare.clip(min=1)
    criterion[(spare < 3) | ((designs[:, 1] > 0)[:, None] & ~is_long)] = np.inf
    criterion[0, 0] -= _STRONG_EVIDENCE
    best = criterion.reshape(-1, len(demand)).argmin(axis=0)
    smoothing, design = np.divmod(best, len(designs))
    rows = np.arange(len(demand))
    variance = squares[smoothing, design, rows] / (known - size[smoothing, design, 0])
    variance = np.where(best > 0, variance, np.nan)
    return fitted[design, rows], np.column_stack([variance, designs[design], _SMOOTHING[smoothing]])


def _least_squares(demand: Vector, weights: Vector, terms: Vector) -> Vector:
    size = terms.shape[1]
    products = weights @ (terms[:, :, None] * terms[:, None, :]).reshape(len(terms), -1)
    # The ridge settles harmonics that the periods cannot tell apart.
    ridge = np.diag(np.where(np.abs(terms).max(axis=0) > 1, 0, 1e-3) * (np.arange(size) > 0))
    moments = ((weights * demand) @ terms)[:, :, None]
    return np.asarray(np.linalg.solve(products.reshape(-1, size, size) + ridge, moments)[:, :, 0])


def _squared_errors(residuals: Vector, weights: Vector) -> Vector:
    """By smoothing constant, regression and series. The level starts at that of the first three."""
    first = weights * ((weights > 0).cumsum(axis=1) <= 3)
    start = (residuals * first).sum(axis=2) / first.sum(axis=1)
    smoothing = _SMOOTHING[:, None, None]
    level = (smoothing > 0) * start
    squares = np.zeros_like(level)
    for residual, weight in zip(np.moveaxis(residuals, 2, 0).copy(), weights.T, strict=True):
        error = residual - level
        weighted = weight * error
        squares += weighted * error
        level += smoothing * weighted
    return np.asarray(squares)
