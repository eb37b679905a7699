"""What easing each binding limit is worth, and what less CO2 costs."""

import dataclasses

import numpy as np
import pandas as pd

from lanewise.analyses.supply_chain.evaluation import Priced
from lanewise.analyses.supply_chain.problem.chain import Chain
from lanewise.analyses.supply_chain.rules import Kind, Rule
from lanewise.analyses.supply_chain.search.flows import flows_for
from lanewise.analyses.supply_chain.search.incumbent import Incumbent
from lanewise.analyses.supply_chain.solving import best_plan, without_idle_sites
from lanewise.core.control import Control
from lanewise.core.wording import Units, listing
from lanewise.solver.highs import PROVEN_GAP

_MOST_VALUED = 60
_CURVE_STEPS = (0.75, 0.5, 0.25, 0)  # of the way from the least CO2 to the plan's


def limit_values(incumbent: Incumbent, units: Units, control: Control) -> pd.DataFrame:
    """Each limit with a dual price is eased by one unit, and the flows are solved again.

    The price alone would often overstate the gain, since another limit binds at the same point.
    """
    form, chain, rows = incumbent.form, incumbent.form.chain, []
    assert incumbent.values is not None
    flows = flows_for(form, incumbent.values)
    before = flows.solve(control)
    if before.row_duals is not None and not control.should_stop():
        rules = form.rules.assign(price=abs(before.row_duals[form.rules["row"]]))
        rules = rules[rules["price"] > 1e-7].nlargest(_MOST_VALUED, "price")
        for row, kind, subject, period in rules[["row", "kind", "subject", "period"]].to_numpy():
            rule, sides = (
                Rule(Kind(kind), subject),
                (form.program.row_lower[row], form.program.row_upper[row]),
            )
            measure, step = rule.measure(chain), 1.0
            if measure == "open_sites":
                continue
            flows.simplex.set_row_bounds(row, sides[0] - step, sides[1] + step)
            after = flows.solve(control)
            flows.simplex.set_row_bounds(row, *sides)
            if control.should_stop():
                break
            by = Rule(Kind.SITE_CAPACITY, 0) if measure.endswith("_share") else rule
            if (saving := before.objective - after.objective) > 1e-9 * abs(before.objective):
                name, when = rule.name(chain), chain.periods[period] if period >= 0 else None
                rows.append(
                    (name[4].upper() + name[5:], when, by.amount(chain, units, step), saving)
                )
    table = pd.DataFrame(rows, columns=["limit", "period", "step", "saving"])
    return table.sort_values("saving", ascending=False, kind="stable")


def carbon_curve(
    chain: Chain, plan: Priced, is_proven: bool, gap: float, control: Control
) -> pd.DataFrame:
    """The cheapest plan under tighter and tighter caps, down to the least CO2 that is possible.

    Demand that may be declined is held at what the plan delivers, or doing nothing would win.
    """
    demand = chain.demand
    share = np.divide(
        plan.delivered, demand.quantity, np.zeros(demand.quantity.shape), where=demand.quantity > 0
    )
    share = np.where(share > 1 - 1e-9, 1, np.maximum(share * (1 - 1e-9), demand.min_share))
    chain, points = chain.changed(demand={"min_share": share}), [(plan, is_proven)]
    cleanest = best_plan(_only_carbon(chain), control.part(0.2), gap).best
    for done, step in enumerate(_CURVE_STEPS if cleanest else ()):
        assert cleanest is not None
        cap = cleanest.co2_tonnes + step * (plan.co2_tonnes - cleanest.co2_tonnes)
        if cap * (1 + 1e-4) < points[-1][0].co2_tonnes and not control.should_stop():
            capped = chain.changed(carbon_cap_tonnes=cap * (1 + 1e-6))
            found = best_plan(capped, control.part(1 / (len(_CURVE_STEPS) - done)), gap)
            if found.best is not None:
                points.append((without_idle_sites(capped, found.best), found.gap <= PROVEN_GAP))
    names = chain.names[: chain.site_count]
    return pd.DataFrame(
        [
            (p.co2_tonnes, p.net, listing(names[p.plan.open[:, -1]], 30), proven)
            for p, proven in points
        ],
        columns=["co2_tonnes", "net_cost", "sites", "proven"],
    )


def _only_carbon(chain: Chain) -> Chain:
    """Nothing costs anything but CO2, and all periods count alike."""
    money = {
        "sites": ("closing_cost", "handling_cost"),
        "sizes": ("fixed_cost", "opening_cost"),
        "demand": ("price", "shortage_cost"),
        "lanes": ("freight", "duty", "fixed_charge"),
        "supply": ("cost",),
        "stock": ("holding_cost",),
    }
    free = {
        part: {name: 0 * getattr(getattr(chain, part), name) for name in names}
        for part, names in money.items()
    }
    return dataclasses.replace(chain.changed(**free), carbon_price=1.0, discount=chain.discount**0)
