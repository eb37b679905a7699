"""The checked question, with what had to be assumed to answer it."""

from dataclasses import dataclass
from typing import Any

from lanewise.analyses.network.problem.build import NetworkInputs
from lanewise.analyses.network.problem.candidates import about_todays_towns
from lanewise.analyses.network.problem.checks import faults, site_ids
from lanewise.analyses.network.problem.freight import Freight, read_freight
from lanewise.analyses.network.problem.lanes import ENDS, about_lanes
from lanewise.core.caveats import NO_LIMIT, about_blanks
from lanewise.core.findings import Caveat, InvalidInput, setting_finding
from lanewise.core.wording import count
from lanewise.geo.measuring import check_source

MOST_MODEL_LANES = 60_000
_ASSUMED_SITES = 3
_LORRY_KG_PER_TONNE_KM = 0.1
_BLANKS = {
    "sites": {"fixed_cost": "0", "handling_cost": "0", "capacity": NO_LIMIT},
    "sizes": {"capacity": NO_LIMIT},
    "plants": {"cost_per_unit": "0", "output_limit": NO_LIMIT},
    "lanes": {"fixed_charge": "0"},
}


@dataclass(frozen=True, eq=False)
class Problem:
    """`inputs` include the `assumed` settings.

    The matrices of sites and customers can take 800 MB and refuse nothing, so `build_case` makes
    them only for a solve.
    """

    inputs: NetworkInputs
    assumed: dict[str, Any]
    warnings: tuple[str, ...]
    freight: Freight | None


def read_problem(inputs: NetworkInputs) -> Problem:
    if findings := faults(inputs) + check_source(inputs.settings):
        raise InvalidInput(*findings)
    if inputs.settings.uses_plain_model:
        require_plain_model(inputs)
    assumed, warnings = _assumptions(inputs)
    if freight := read_freight(inputs):
        warnings += freight.tariff.warnings
    return Problem(inputs.with_settings(**assumed), assumed, tuple(warnings), freight)


def require_plain_model(inputs: NetworkInputs) -> None:
    """Refuse what one linear model cannot state in full."""
    lanes = len(site_ids(inputs)) * len(inputs.tables["customers"])
    lanes = len(inputs.tables["lanes"]) if inputs.given("lanes") else lanes
    automatic = "use the automatic method with HiGHS"
    if lanes > MOST_MODEL_LANES:
        problem = f"The plain model takes {MOST_MODEL_LANES:,} lanes, and this case has {lanes:,}."
        remedy = f"Give fewer sites or customers, or {automatic}."
        raise InvalidInput(setting_finding("method", problem, remedy))
    if inputs.settings.safety_stock_cost:
        problem = "Safety stock grows with a square root, which the plain model cannot state."
        remedy = f"Clear its cost, or {automatic}."
        raise InvalidInput(setting_finding("safety_stock_cost", problem, remedy))


def _assumptions(inputs: NetworkInputs) -> tuple[dict[str, Any], list[str]]:
    """Values for settings without which the question has no useful answer."""
    settings, customers, warnings = inputs.settings, inputs.tables["customers"], list[str]()
    assumed: dict[str, Any] = {}
    if inputs.given("product_demand"):
        if inputs.given("customers", "demand"):
            warnings.append("The demand by product is used in place of the customers' demand.")
    elif not inputs.given("customers", "demand"):
        warnings.append(Caveat("The customers have no demand column, so each counts as 1."))
    reasons_for_few = (
        *(inputs.given(table) for table in ("sites", "lanes", "plants")),
        *(settings.site_count, settings.min_sites, settings.max_sites, settings.fixed_cost),
        *(settings.capacity, settings.min_throughput, settings.safety_stock_cost),
        *(settings.max_distance_km, settings.service_share),
    )
    if not any(reasons_for_few):
        free = len(customers) - len(settings.force_closed)
        kept = len({*settings.force_open, *customers["locked_site"].dropna()})
        assumed["site_count"] = max(min(_ASSUMED_SITES, free), kept, 1)
        warnings.append(
            Caveat(
                f"Assumed {count(assumed['site_count'], 'site')}, since sites cost nothing so far. "
                "Set the number of sites, or a fixed cost to let the best number be found."
            )
        )
    if settings.carbon_curve or settings.carbon_price:
        if settings.co2_kg_per_unit_km is None:
            assumed["co2_kg_per_unit_km"] = _LORRY_KG_PER_TONNE_KM
            warnings.append(
                Caveat(
                    f"Assumed {_LORRY_KG_PER_TONNE_KM} kg of CO2 per unit and km, which suits a "
                    "tonne on a lorry. Set your own under Carbon."
                )
            )
    warnings += about_todays_towns(inputs)
    if settings.customer_places and inputs.given("sites") and not inputs.given("lanes"):
        if settings.fixed_cost is None and inputs.tables["sites"]["fixed_cost"].gt(0).any():
            told = "A site at a customer's place costs nothing so far, unlike the listed ones."
            warnings.append(Caveat(f"{told} Set the fixed cost of a site."))
    for table in filter(inputs.given, ENDS):
        warnings += about_lanes(inputs, table)
    for table, values in _BLANKS.items():
        warnings += about_blanks(inputs, table, values)
    return assumed, warnings
