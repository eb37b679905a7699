"""The yearly cost of buying an item on given terms. It prices today, offers and what-ifs alike.

Blackburn's cost: TC = cD + SD/Q + hQ/2 + hμfL + hkσ√L + (D/Q)·s·G(k)·σ√L. With an uncertain
lead time, σ√L becomes √(Lσ² + μ²σ_L²). For demand that is not normal, k counts the standard
deviations of lead-time demand and undershoot together, and that sum's own loss function replaces G.
"""

import dataclasses
import functools
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from lanewise.methods.inventory.distributions import (
    NEGATIVE_BINOMIAL,
    NORMAL,
    Distribution,
    falling_root,
)
from lanewise.methods.inventory.normal import Vector, below, density, inverse_loss, loss, quantile
from lanewise.methods.inventory.patterns import PLAIN, error_variance

_RULES = ("weeks_per_year", "carbon_price", "service_measure", "same_service")
_OPTIONAL = (*PLAIN, "credit_share", "switching_per_year")  # stored results may lack them
_STEP_WEEKS = 0.01


@dataclass(frozen=True, eq=False)
class Terms:
    """Any number of ways to buy, one per position. `entered_factor` is NaN where none is set."""

    weekly_demand: Vector
    weekly_demand_sd: Vector
    unit_cost: Vector
    lead_time_weeks: Vector
    lead_time_sd_weeks: Vector
    order_quantity: Vector
    order_cost: Vector
    shortage_cost: Vector
    holding_rate: Vector
    pipeline_value_share: Vector
    service_target: Vector
    entered_factor: Vector
    co2e_kg_per_unit: Vector
    family: Vector
    error_square: Vector
    error_cube: Vector
    undershoot_mean: Vector
    undershoot_variance: Vector
    credit_share: Vector
    switching_per_year: Vector
    weeks_per_year: float
    carbon_price: float
    service_measure: str
    same_service: str

    @classmethod
    def of(cls, options: pd.DataFrame, settings: Mapping[str, Any]) -> "Terms":
        values: dict[str, Any] = {name: settings[name] for name in _RULES}
        values |= {name: np.zeros(len(options)) for name in _OPTIONAL if name not in options}
        names = [field.name for field in dataclasses.fields(cls) if field.name not in values]
        columns = np.ascontiguousarray(options[names].to_numpy(float).T)
        return cls(**values, **dict(zip(names, columns, strict=True)))

    def changed(self, **changes: Any) -> "Terms":
        return dataclasses.replace(self, **changes)

    @property
    def annual_demand(self) -> Vector:
        return self.weekly_demand * self.weeks_per_year

    @property
    def holding_cost(self) -> Vector:
        return self.holding_rate * self.unit_cost

    @property
    def orders_per_year(self) -> Vector:
        return self.annual_demand / self.order_quantity

    @functools.cached_property
    def spread(self) -> Vector:
        """The standard deviation of demand during the lead time, with any undershoot."""
        growth = (self.error_square, self.error_cube)
        from_demand = error_variance(self.weekly_demand_sd, *growth, self.lead_time_weeks)
        from_lead_time = (self.weekly_demand * self.lead_time_sd_weeks) ** 2
        return np.sqrt(from_demand + from_lead_time + self.undershoot_variance)

    @property
    def to_cover(self) -> Vector:
        """The mean of what the reorder point must cover."""
        return self.weekly_demand * self.lead_time_weeks + self.undershoot_mean

    def where_skewed(
        self, values: Vector, formula: Callable[..., Vector], *arguments: Vector
    ) -> Vector:
        """`values`, but `formula(distribution, *arguments)` for demand that is not normal."""
        if (self.family == NORMAL).all():
            return values
        values, *given = np.broadcast_arrays(
            values, self.family, self.to_cover, self.spread**2, *arguments
        )
        values, own = values.copy(), (given[0] != NORMAL) & (given[2] > 0)
        family, mean, variance, *rest = (array[own] for array in given)
        values[own] = formula(Distribution(family, mean, variance), *rest)
        return values

    @property
    def co2e_tonnes(self) -> Vector:
        return self.annual_demand * self.co2e_kg_per_unit / 1000


def _as_factor(demand: Distribution, reorder_point: Vector) -> Vector:
    return np.asarray((reorder_point - np.asarray(demand.mean)) / np.sqrt(demand.variance))


def safety_factor(terms: Terms) -> Vector:
    """The entered factor, or the one that meets the target; zero where nothing is uncertain."""
    spread, target, is_open = terms.spread, terms.service_target, np.isnan(terms.entered_factor)
    if not is_open.any():
        return terms.entered_factor + np.zeros_like(spread)
    if terms.service_measure == "cycle":
        needed = terms.where_skewed(
            quantile(target),
            lambda demand, chance: _as_factor(demand, demand.quantile(chance)),
            target,
        )
    else:
        short = (1 - target) * terms.order_quantity
        needed = terms.where_skewed(
            np.where(spread > 0, inverse_loss(short / np.where(spread > 0, spread, short)), 0),
            lambda demand, *wanted: _as_factor(demand, demand.reorder_point(*wanted)),
            target,
            terms.order_quantity,
        )
    return np.where(is_open, needed, terms.entered_factor)


def cheapest_safety_factor(terms: Terms) -> Vector:
    """k* = Φ⁻¹(1 − hQ/(sD)); NaN where shortages are too cheap for there to be one."""
    shortage = terms.shortage_cost * terms.orders_per_year
    exists = (terms.holding_cost < shortage) & (terms.spread > 0)
    chance = terms.holding_cost / np.where(exists, shortage, np.nan)
    if not exists.any():
        return chance
    return terms.where_skewed(-quantile(chance), _cheapest_skewed, chance, terms.order_quantity)


def _cheapest_skewed(demand: Distribution, chance: Vector, quantity: Vector) -> Vector:
    """Where P(r < X ≤ r + Q) has fallen to hQ/(sD), beyond its peak."""

    def gain(level: Vector, wanted: Vector, lot: Vector, *own: Vector) -> Vector:
        return Distribution(*own).above(level) - Distribution(*own).above(level + lot) - wanted

    mean, own = np.asarray(demand.mean), (demand.family, demand.mean, demand.variance)
    peak = (mean - np.asarray(demand.variance) / mean - quantity / 2).clip(min=0)
    most = np.maximum(demand.quantile(1 - chance), peak) + 1
    level = falling_root(gain, peak, most, chance, quantity, *own)
    is_counted = np.equal(demand.family, NEGATIVE_BINOMIAL)
    return _as_factor(demand, np.where(is_counted, np.ceil(level), level))


def safety_stock(terms: Terms, factor: Vector) -> Vector:
    """The reorder point less the mean demand of the lead time."""
    return terms.undershoot_mean + factor * terms.spread


def late_per_order(terms: Terms, factor: Vector) -> Vector:
    level = terms.to_cover + factor * terms.spread
    normal = loss(factor) * terms.spread
    return terms.where_skewed(normal, Distribution.shortage, level, terms.order_quantity)


def components(terms: Terms, factor: Vector) -> dict[str, Vector]:
    """The parts of the yearly cost, by the name that planners see."""
    holding, purchase = terms.holding_cost, terms.unit_cost * terms.annual_demand
    on_the_way = terms.weekly_demand * terms.pipeline_value_share * terms.lead_time_weeks
    late = late_per_order(terms, factor) if terms.shortage_cost.any() else 0
    further = {"Credit": -terms.credit_share * purchase, "Switching": terms.switching_per_year}
    return {
        "Purchase": purchase,
        "Ordering": terms.order_cost * terms.orders_per_year,
        "Cycle stock": holding * terms.order_quantity / 2,
        "Pipeline": holding * on_the_way,
        "Safety stock": holding * safety_stock(terms, factor),
        "Shortages": terms.orders_per_year * terms.shortage_cost * late,
        "Carbon": terms.carbon_price * terms.co2e_tonnes,
    } | {name: amounts for name, amounts in further.items() if amounts.any()}


def annual_cost(terms: Terms, factor: Vector | None = None) -> Vector:
    parts = components(terms, safety_factor(terms) if factor is None else factor)
    return np.asarray(sum(parts.values()))


def stock_value(terms: Terms, factor: Vector) -> Vector:
    """The money in cycle, pipeline and safety stock. A negative safety stock frees none."""
    parts = components(terms, factor)
    held = parts["Cycle stock"] + parts["Pipeline"] + np.maximum(parts["Safety stock"], 0)
    return held / terms.holding_rate


def with_factor_kept(terms: Terms) -> Terms:
    """Terms whose safety factor stays as it is when lead time changes, if that is asked for."""
    if terms.same_service != "safety_factor":
        return terms
    kept = np.where(terms.spread > 0, safety_factor(terms), terms.entered_factor)
    return terms.changed(entered_factor=kept, same_service="service_target")


def at_lead_time(terms: Terms, weeks: ArrayLike) -> Terms:
    """The same terms and the same service at another lead time."""
    return with_factor_kept(terms).changed(lead_time_weeks=np.asarray(weeks, float))


def value_per_week(terms: Terms) -> Vector:
    """The slope of the yearly cost in lead time, hμf + σB/(2√L).

    At a lead time of zero the slope is infinite, so the cost of the first week stands in. Where
    demand is not steady and normal, the slope is taken numerically.
    """
    factor, holding, spread = safety_factor(terms), terms.holding_cost, terms.spread
    per_spread = holding * factor + terms.orders_per_year * terms.shortage_cost * loss(factor)
    if terms.same_service == "service_target" and terms.service_measure == "fill_rate":
        reset = holding * density(factor) / below(-factor)
        per_spread = np.where(np.isnan(terms.entered_factor), reset, per_spread)
    widening = terms.weekly_demand_sd**2 / (2 * np.where(spread > 0, spread, np.inf))
    slope = holding * terms.weekly_demand * terms.pipeline_value_share + per_spread * widening
    if (is_numeric := (terms.family != NORMAL) | (terms.error_square > 0)).any():
        kept, step = with_factor_kept(terms), np.minimum(_STEP_WEEKS, terms.lead_time_weeks / 2)
        low, high = (
            annual_cost(at_lead_time(kept, kept.lead_time_weeks + s)) for s in (-step, step)
        )
        slope = np.where(is_numeric, (high - low) / (2 * np.maximum(step, 1e-12)), slope)
    if (terms.lead_time_weeks > 0).all():
        return np.asarray(slope)
    first_week = annual_cost(at_lead_time(terms, 1)) - annual_cost(terms, factor)
    return np.where(terms.lead_time_weeks > 0, slope, first_week)


def priced(options: pd.DataFrame, settings: Mapping[str, Any]) -> pd.DataFrame:
    """The options with their yearly cost, saving on today, volume, stock and carbon."""
    terms = Terms.of(options, settings)
    factor = safety_factor(terms)
    annual, safety = annual_cost(terms, factor), safety_stock(terms, factor)
    point = terms.weekly_demand * terms.lead_time_weeks + options["forecast_shift"] + safety
    return options.assign(
        safety_factor=factor,
        safety_stock=safety,
        reorder_point=np.where(options["whole_units"], np.ceil(point - 1e-6) + 0.0, point),
        cover_months=12 * terms.order_quantity / terms.annual_demand,
        annual_cost=annual,
        saving=annual[options["today"]] - annual,
        volume=terms.annual_demand,
        stock_value=stock_value(terms, factor),
        co2e_tonnes=terms.co2e_tonnes,
    )
