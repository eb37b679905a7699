"""What goods are worth at each site, and the other multipliers that a linear program sets."""

import dataclasses
from dataclasses import dataclass

import numpy as np

from lanewise.analyses.supply_chain.problem.chain import Flags, Floats
from lanewise.analyses.supply_chain.rules import Kind
from lanewise.analyses.supply_chain.search.flows import FlowProgram, with_fixed
from lanewise.analyses.supply_chain.search.matrix import Formulation, entries
from lanewise.analyses.supply_chain.search.site_plans import SitePlans
from lanewise.core.control import Control
from lanewise.solver.highs import Verdict


@dataclass(frozen=True, eq=False)
class Prices:
    multipliers: Floats  # by row
    weights: Floats  # by site plan: how far the program uses the upstream sites


def tuned_rows(form: Formulation) -> Flags:
    """The rows in which nothing stands but customers' columns and sites."""
    upstream = np.ones(form.width)
    upstream[np.flatnonzero(form.columns.row >= 0)] = 0
    upstream[form.at["size"]] = upstream[form.at["served"]] = 0
    tuned = np.zeros(len(form.program.row_lower), bool)
    tuned[form.rules["row"]] = tuned[form.customer_rows] = True
    tuned[form.capacity_rows] = False
    return np.asarray(tuned & (abs(form.program.matrix) @ upstream == 0))


def goods_prices(
    plans: SitePlans, allowed: Flags, control: Control, duals: Floats | None = None
) -> Prices | Verdict:
    """From the flows with every searched site open. "infeasible" rules out `allowed`.

    Args:
        duals: of a good plan. Its prices for scarce supply, storage and CO2 are then kept.
    """
    form, program, periods = plans.form, plans.within(allowed), plans.form.periods
    searched = form.at["size"][plans.is_searched[form.size_owner // periods]]
    upper = program.upper[form.at["size"]]
    values = np.zeros(form.width)
    largest = np.lexsort((-form.capacity * upper, -upper, form.size_owner))
    largest = largest[np.unique(form.size_owner[largest], return_index=True)[1]]
    values[form.at["size"][largest]] = upper[largest]
    about_sites = abs(program.matrix[:, searched]).sum(axis=1) > 0
    tuned, kept = tuned_rows(form), np.zeros(len(program.row_lower))
    dropped = about_sites & (tuned | (program.row_lower > -np.inf))
    dropped[form.site_rows] = about_sites[form.site_rows]  # the largest size may vary by period
    if duals is not None:
        is_cap = form.rules["kind"] == Kind.CARBON_CAP
        scarce = form.rules["row"].to_numpy()
        scarce = scarce[~tuned[scarce] & (~about_sites[scarce] | is_cap)]
        kept[scarce], dropped[scarce] = duals[scarce], True
    relaxed = dataclasses.replace(
        with_fixed(form, program, searched, values),
        costs=program.costs - program.matrix.T @ kept,
        row_lower=np.where(dropped, -np.inf, program.row_lower),
        row_upper=np.where(dropped, np.inf, program.row_upper),
    )
    flows = FlowProgram(form, relaxed, program.costs)
    first = flows.solve(control, 1e-3)
    if first.row_duals is None or first.values is None:
        # Sites that are open for nothing could be what breaks a cap on CO2.
        is_sure = form.chain.carbon_cap_tonnes == np.inf or not form.chain.sites.co2_tonnes.any()
        return "infeasible" if first.status == "infeasible" and is_sure else "no_plan"
    # Where nothing flows any price would do, so a trickle is asked for to find the true one.
    balances = program.matrix[form.balance_rows][:, np.flatnonzero(form.columns.row >= 0)].tocoo()
    signs = np.sign(np.bincount(balances.row, balances.data, len(form.balance_rows)))
    rows, wanted = form.balance_rows[signs != 0], form.chain.demand.quantity
    reward = 2 * abs(first.row_duals[form.balance_rows]).max() + 2 * form.unit_cost_ceiling
    trickle = entries(rows, np.arange(len(rows)), signs[signs != 0], len(kept), len(rows))
    amount = max(1e-4 * wanted[wanted > 0].mean(), 1e-5)
    flows.add_helpers(np.full(len(rows), -reward), trickle, np.full(len(rows), amount))
    second = flows.solve(control, 1e-3)
    prices = kept + (first.row_duals if second.row_duals is None else second.row_duals)
    prices[form.site_rows] = 0
    prices[form.capacity_rows[about_sites[form.capacity_rows]]] = 0
    return Prices(prices, plans.mix_of(first.values))
