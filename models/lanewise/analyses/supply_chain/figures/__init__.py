"""Charts and maps of a supply chain."""

from functools import partial
from typing import Any

from lanewise.analyses.supply_chain.figures import flows, money, sites, stress
from lanewise.core.result import Result
from lanewise.display.exhibit import Exhibit
from lanewise.display.freight import fit_exhibits

_STRESS = "Stress"
_EMERGENCY = (
    "It is out in all periods. The other sites stay as planned and deliver what they can, whatever "
    "the minimums, service rules and limits on flows."
)


def exhibits(result: Result) -> list[Exhibit]:
    tables, found = result.tables, list[Exhibit]()
    periods = tuple(tables["sites"]["period"].unique())
    has_map = tables["places"]["latitude"].count() > 1
    has_flows = len(tables["flows"]) > 0

    def add(is_wanted: object, title: str, draw: Any, section: str = "", **more: Any) -> None:
        if is_wanted:
            found.append(Exhibit(title, partial(draw, result), section, **more))

    # fmt: off
    add(has_map, "The chain", flows.period_map, chooser="Period", options=periods, ordered=True,
        caption="Wider lines carry more. Dashed lines are returns, and a ring is a closed site.")
    if result.kpis["baseline_cost"] is None:
        add(True, "Where the money goes", money.split)
    else:
        add(True, "From today's cost to the proposal's", money.against_today)
    add(has_flows, "How the goods flow", flows.diagram, "Flows" if has_map else "",
        chooser="Product", options=flows.product_options(result), caption="Over all periods.")
    add(has_map and has_flows, "One part of the chain", flows.part_map, "Flows", chooser="Show",
        options=tuple(flows.parts(result)), caption="Over all periods.")
    add(True, "Sites over time", sites.timeline, "Sites", caption="What leaves each open site.")
    add(len(sites.capacities(result)), "Capacity used", sites.capacity_used, "Sites")
    add(len(tables.get("limit_values", ())), "What easing a limit is worth", sites.limit_values,
        "Sites", wide=True, caption="The saving from one more unit of a maximum, or one less of a "
        "minimum, with the sites and single sources as they are.")
    add(has_flows, "Cost to serve, by customer", money.by_customer, "Customers", chooser="Product",
        options=flows.product_options(result, delivered=True),
        caption="For each unit delivered. With many customers, the dearest and the cheapest.")
    add(has_flows and result.kpis["revenue"], "Margin, by customer", money.margins, "Customers",
        caption="Revenue less the cost to serve. With many customers, the best and the worst.")
    add(has_flows and tables["cost_to_serve"]["product"].nunique() > 1,
        "Cost to serve, by product", money.by_product, "Customers")
    add("carbon_curve" in tables, "Cost against CO2", stress.carbon_curve, "CO2",
        caption="Each point is the cheapest plan found under a cap, and delivers as much.")
    for name, what in (("site_loss", "site"), ("lane_loss", "lane")):
        if (lost := tables.get(name)) is not None:
            add((lost["undelivered"] > 0).any(), f"What a lost {what} leaves undelivered",
                partial(stress.undelivered, name=name), _STRESS, caption=_EMERGENCY)
            add(lost["extra_cost"].count(), f"What a lost {what} costs",
                partial(stress.extra_cost, name=name), _STRESS,
                caption="Unless it leaves demand undelivered that has no price or shortage cost.")
    add(len(tables.get("regret", ())), "Regret of each design", stress.regrets, _STRESS, wide=True,
        caption="What it costs above the best design for that scenario.")
    # fmt: on
    return found + fit_exhibits(result, "Freight rates")
