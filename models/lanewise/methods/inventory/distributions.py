"""Demand over a lead time: normal, gamma or negative binomial, from its mean and variance.

The negative binomial is compound Poisson demand in whole units, and the Poisson distribution
itself where the variance is no more than the mean. Arguments broadcast.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import betainc, gammainccinv, nbdtrik

from lanewise.methods.inventory import gamma, normal
from lanewise.methods.inventory.normal import Vector

NORMAL, GAMMA, NEGATIVE_BINOMIAL = range(3)
FAMILIES = ("normal", "gamma", "negative_binomial")

_Formula = Callable[[Vector, Vector, Vector], Vector]
_LEAST_DISPERSION = 1 + 1e-5
_TINY = 1e-300


@dataclass(frozen=True, eq=False)
class Distribution:
    """One distribution per position. `family` counts along `FAMILIES`."""

    family: ArrayLike
    mean: ArrayLike
    variance: ArrayLike

    def above(self, level: ArrayLike) -> Vector:
        """P(X > level). Between whole numbers, the negative binomial's is interpolated."""
        return self._by_family(level, _normal_above, gamma.above, _counts_above)

    def excess(self, level: ArrayLike) -> Vector:
        """E[max(X − level, 0)], the loss function."""
        return self._by_family(level, _normal_excess, gamma.excess, _counts_excess)

    def quantile(self, chance: ArrayLike) -> Vector:
        """The inverse of 1 − `above`. Rounded up, it is the quantile in whole units."""
        return self._by_family(chance, _normal_quantile, _gamma_quantile, _counts_quantile)

    def shortage(self, reorder_point: ArrayLike, quantity: ArrayLike) -> Vector:
        """The units that are late for each `quantity` ordered."""
        return self.excess(reorder_point) - self.excess(np.add(reorder_point, quantity))

    def reorder_point(self, fill_rate: ArrayLike, quantity: ArrayLike) -> Vector:
        """The lowest reorder point from zero up that meets this share of demand from stock."""

        def surplus(level: Vector, short: Vector, lot: Vector, *own: Vector) -> Vector:
            reached = Distribution(*own).shortage(level, lot)
            return np.asarray(np.log(np.maximum(reached, _TINY) / (short * lot)))

        short = 1 - np.asarray(fill_rate, float)
        # The share that is late lies between P(X > r + Q) and P(X > r).
        enough = self.quantile(1 - short) + 1
        least = np.maximum(enough - 2 - np.asarray(quantity), 0)
        own = (self.family, self.mean, self.variance)
        found = falling_root(surplus, least, enough, short, quantity, *own)
        return np.where(np.isnan(found), least, found)

    def _by_family(self, argument: ArrayLike, *formulas: _Formula) -> Vector:
        family, mean, variance, at = np.broadcast_arrays(
            *(np.asarray(v, float) for v in (self.family, self.mean, self.variance, argument))
        )
        values = np.full(family.shape, np.nan)
        family = np.where((variance > 1e-10 * mean**2) & (mean > 0), family, NORMAL)
        for code, formula in enumerate(formulas):
            if (own := family == code).any():
                values[own] = formula(mean[own], variance[own], at[own])
        return values


def falling_root(
    function: Callable[..., Vector], low: ArrayLike, high: ArrayLike, *arguments: ArrayLike
) -> Vector:
    """Where `function(x, *arguments)` crosses zero between the two; NaN where it does not."""
    from scipy.optimize.elementwise import find_root  # slow to load, and normal demand needs none

    ends = (np.asarray(low, float), np.asarray(high, float))
    given = tuple(np.asarray(argument, float) for argument in arguments)
    found = find_root(function, ends, args=given, tolerances={"xrtol": 1e-9, "fatol": 1e-9})
    return np.where(found.success, found.x, np.nan)


def sample(
    family: int, mean: float, variance: float, size: int, random: np.random.Generator
) -> Vector:
    if family == NORMAL or not (mean > 0 and variance > 0):
        return random.normal(mean, np.sqrt(variance), size)
    if family == GAMMA:
        return random.gamma(mean**2 / variance, variance / mean, size)
    successes, chance = _counts(np.array(mean), np.array(variance))
    return np.asarray(random.negative_binomial(successes, chance, size), float)


def _normal_above(mean: Vector, variance: Vector, level: Vector) -> Vector:
    scores = (mean - level) / np.sqrt(np.where(variance > 0, variance, 1))
    return np.where(variance > 0, normal.below(scores), mean > level)


def _normal_excess(mean: Vector, variance: Vector, level: Vector) -> Vector:
    return normal.expected_excess(mean - level, np.sqrt(variance))


def _normal_quantile(mean: Vector, variance: Vector, chance: Vector) -> Vector:
    return np.asarray(mean + np.sqrt(variance) * normal.quantile(chance))


def _gamma_quantile(mean: Vector, variance: Vector, chance: Vector) -> Vector:
    return np.asarray(gammainccinv(mean**2 / variance, 1 - chance) * variance / mean)


def _counts(mean: Vector, variance: Vector) -> tuple[Vector, Vector]:
    """The negative binomial's number of successes, and their chance."""
    dispersion = np.maximum(variance / mean, _LEAST_DISPERSION)
    return mean / (dispersion - 1), 1 / dispersion


def _counts_above(mean: Vector, variance: Vector, level: Vector) -> Vector:
    successes, chance = _counts(mean, variance)
    return np.asarray(betainc(np.maximum(level + 1, _TINY), successes, 1 - chance))


def _counts_excess(mean: Vector, variance: Vector, level: Vector) -> Vector:
    successes, chance = _counts(mean, variance)
    whole = np.floor(level)
    beyond = mean * betainc(np.maximum(whole, _TINY), successes + 1, 1 - chance)
    return np.asarray(np.maximum(beyond - level * _counts_above(mean, variance, whole), 0))


def _counts_quantile(mean: Vector, variance: Vector, chance: Vector) -> Vector:
    level = nbdtrik(chance, *_counts(mean, variance))
    return np.where(_counts_above(mean, variance, 0 * mean) <= 1 - chance, 0, level)
