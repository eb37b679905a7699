"""The limits that a plan can meet or break, under the names by which the planner entered them."""

from dataclasses import dataclass
from enum import IntEnum

from lanewise.analyses.supply_chain.problem.chain import Chain
from lanewise.core.wording import Units, count, number, percent


class Kind(IntEnum):
    """Each is about a site, a lane, a limit, or a site × activity or product, flattened."""

    SITE_CAPACITY = 0
    STORAGE_CAPACITY = 1
    SUPPLY_CAPACITY = 2
    MAX_STOCK = 3
    LANE_CAPACITY = 4
    LIMIT_MAX = 5
    CARBON_CAP = 6
    MIN_THROUGHPUT = 7
    MIN_QUANTITY = 8
    MIN_STOCK = 9
    MIN_FLOW = 10
    LIMIT_MIN = 11


_NAMES = {
    Kind.SITE_CAPACITY: "the capacity of {site}",
    Kind.STORAGE_CAPACITY: "the storage capacity of {site}",
    Kind.SUPPLY_CAPACITY: "the supply capacity{of} at {site}",
    Kind.MAX_STOCK: "the maximum stock{of} at {site}",
    Kind.LANE_CAPACITY: "the capacity from {lane}",
    Kind.LIMIT_MAX: 'the maximum of the limit "{limit}"',
    Kind.CARBON_CAP: "the cap on CO2",
    Kind.MIN_THROUGHPUT: "the minimum throughput of {site}",
    Kind.MIN_QUANTITY: "the minimum supply{of} at {site}",
    Kind.MIN_STOCK: "the minimum stock{of} at {site}",
    Kind.MIN_FLOW: "the minimum flow from {lane}",
    Kind.LIMIT_MIN: 'the minimum of the limit "{limit}"',
}
_OF_SUPPLY = (Kind.SUPPLY_CAPACITY, Kind.MIN_QUANTITY)
_OF_STOCK = (Kind.MAX_STOCK, Kind.MIN_STOCK)
_OF_LIMITS = (Kind.LIMIT_MAX, Kind.LIMIT_MIN)


@dataclass(frozen=True, order=True)
class Rule:
    """One limit, in all periods."""

    kind: Kind
    subject: int

    @property
    def is_minimum(self) -> bool:
        return self.kind >= Kind.MIN_THROUGHPUT

    def name(self, chain: Chain) -> str:
        template, site, of = _NAMES[self.kind], self.subject, ""
        if self.kind is Kind.CARBON_CAP:
            return template
        if self.kind in _OF_LIMITS:
            return template.format(limit=chain.limits[self.subject].name)
        if self.kind in (Kind.LANE_CAPACITY, Kind.MIN_FLOW):
            return template.format(lane=chain.lane_name(self.subject))
        if self.kind in (*_OF_SUPPLY, *_OF_STOCK):
            items = chain.activities if self.kind in _OF_SUPPLY else chain.products
            site, item = divmod(self.subject, len(items))
            of = chain.of(item) if item < len(chain.products) else f" of {items[item]}"
        return template.format(site=chain.places["id"].iat[site], of=of)

    def measure(self, chain: Chain) -> str:
        return chain.limits[self.subject].measure if self.kind in _OF_LIMITS else ""

    def amount(self, chain: Chain, units: Units, value: float) -> str:
        """A value of this limit with its unit, and with the digits needed to enter it."""
        measure, unit = self.measure(chain), units.quantity_unit
        if measure.endswith("_share"):
            return percent(value)
        if measure == "open_sites":
            return count(round(value), "site")
        if self.kind is Kind.CARBON_CAP:
            unit = "tonnes"
        elif self.kind in _OF_SUPPLY:
            item = self.subject % len(chain.activities) - len(chain.products)
            unit = unit if item < 0 else "runs" if item < len(chain.supply.recipes) else ""
        elif self.kind not in _OF_STOCK and chain.capacity_unit != "units":
            unit = chain.capacity_unit
        return f"{number(value)} {unit.removesuffix('s') if value == 1 else unit}".rstrip()


@dataclass(frozen=True)
class Breach:
    rule: Rule
    period: int  # -1 for all together
    value: float
    bound: float

    def told(self, chain: Chain, units: Units) -> str:
        value, bound = (self.rule.amount(chain, units, v) for v in (self.value, self.bound))
        when = chain.during(self.period) if self.period >= 0 else ""
        return f"{self.rule.name(chain)}{when} ({value} against {bound})"
