"""Why a chain has no plan: the fewest limits that clash, and the values that would work."""

import dataclasses
import math
from collections.abc import Callable, Iterator

import numpy as np

from lanewise.analyses.supply_chain.evaluation import Priced, above, evaluate
from lanewise.analyses.supply_chain.problem.bounds import Bounds
from lanewise.analyses.supply_chain.problem.chain import SPLIT, Chain, Indices
from lanewise.analyses.supply_chain.rules import Breach, Kind, Rule
from lanewise.analyses.supply_chain.search.elastic import with_slacks
from lanewise.analyses.supply_chain.search.matrix import Formulation
from lanewise.core.control import Control
from lanewise.core.wording import Units, listing, number
from lanewise.solver.highs import Program, solve_program

_MOST_TOLD = 4


class _OutOfTime(Exception):
    pass


def evident_reason(chain: Chain, bounds: Bounds, units: Units) -> str | None:
    """What can be told without solving."""
    first, names, flows, lanes = chain.site_count, chain.names, bounds.flows, chain.lanes
    if (stuck := chain.stock.initial.any(axis=1) & ~chain.sites.may_open[:, 0]).any():
        return (
            f"There is no plan: {listing(names[:first][stuck])} must be shut, but holds initial "
            "stock. Let it stay open, or move that stock to another site."
        )
    least = chain.demand.quantity * chain.demand.min_share
    for needed, ends in ((least, lanes.destination), (chain.returns.of(least), lanes.origin)):
        reached = np.zeros((len(names), *least.shape[1:]), bool)
        reached[ends[flows.lane], flows.product, flows.period] = True
        if not len(cut_off := np.argwhere((needed > 0) & ~reached[first:])):
            continue
        (c, p, t), others = cut_off[0].tolist(), np.unique(cut_off[:, 0])[1:]
        goods = f"{units.quantity(needed[c, p, t])}{chain.of(p)}{chain.during(t)}"
        also = f" The same holds for {listing(names[first + others])}." if len(others) else ""
        if needed is not least:
            return (
                f"There is no plan: {names[first + c]} returns {goods}, and no lane takes that to "
                f"a site that may be open. Add one with a rate.{also}"
            )
        own = np.flatnonzero((lanes.destination == first + c) & lanes.allowed[:, p, t])
        km = lanes.distance_km[own[chain.sites.may_open[lanes.origin[own], t]], p, t]
        remedy = "Add a lane with a rate from a site that can get it, or a shortage cost."
        if (km := km[km > chain.demand.max_distance_km[c]]).size:
            nearest = math.ceil(km.min() * units.factor("km")) / units.factor("km")
            remedy = f"Allow a delivery distance of {units.distance(nearest, 0)}."
        return f"There is no plan: nothing can bring {names[first + c]} its {goods}. {remedy}{also}"
    return None


def why_impossible(form: Formulation, units: Units, control: Control) -> str:
    """As much of the explanation as there is time for."""
    told: list[str] = []
    try:
        told.extend(_Diagnosis(form, units, control).sentences())
    except _OutOfTime:
        told.append("Allow more time to see which limits clash, and what would work.")
    return " ".join(["No plan keeps all the rules.", *told])


class _Diagnosis:
    def __init__(self, form: Formulation, units: Units, control: Control) -> None:
        self.form, self.chain, self.units, self.control = form, form.chain, units, control
        self.program = form.strengthened(form.program)
        self.rows: dict[Rule, Indices] = {
            Rule(Kind(int(kind)), int(subject)): own["row"].to_numpy()
            for (kind, subject), own in form.rules.groupby(["kind", "subject"])
        }

    def sentences(self) -> Iterator[str]:
        together = self._eased(list(self.rows))
        if together is None:
            yield from self._beyond_limits()
            return
        eased = {breach.rule for breach in together.breaches}
        try:
            clash = self._clash(sorted(self.rows, key=lambda rule: rule not in eased))
        except _OutOfTime:
            yield self._would_work([together])
            return
        names = listing((rule.name(self.chain) for rule in clash), 8)
        yield f"These clash: {names}." if len(clash) > 1 else f"What cannot be met is {names}."
        alone = (self._eased([rule]) for rule in clash[:_MOST_TOLD])
        yield self._would_work([plan for plan in alone if plan is not None] or [together])
        yield from self._other_ways("It would also work")
        yield from self._shortfall(self.chain)

    def _solved(self, form: Formulation, program: Program) -> Priced | None:
        found = solve_program(program, self.control.part(0.5))
        if found.status == "no_plan":
            raise _OutOfTime
        return None if found.values is None else evaluate(self.chain, form.plan(found.values))

    def _works(self, form: Formulation, program: Program) -> bool:
        if self.control.should_stop():
            raise _OutOfTime
        any_plan = dataclasses.replace(program, costs=np.zeros(form.width), offset=0.0)
        return self._solved(form, any_plan) is not None

    def _eased(self, rules: list[Rule]) -> Priced | None:
        """The plan that breaks only these, and by the least: each as a share of its own size."""
        if not rules:
            return None
        rows = np.concatenate([self.rows[rule] for rule in rules])
        slack = np.repeat(np.arange(len(rules)), [len(self.rows[rule]) for rule in rules])
        signs = np.array([1.0 if rule.is_minimum else -1.0 for rule in rules])[slack]
        sides = np.where(signs > 0, self.program.row_lower[rows], self.program.row_upper[rows])
        size = np.zeros(len(rules))
        largest = abs(self.program.matrix.tocsr()[rows]).max(axis=1).toarray().ravel()
        np.maximum.at(size, slack, np.maximum(abs(sides), largest))
        size = np.where(size > 0, size, 1)
        return self._solved(
            self.form, with_slacks(self.program, rows, signs, size.max() / size, slack)
        )

    def _clash(self, rules: list[Rule]) -> list[Rule]:
        """A set that has no plan, but has one without any member: Junker's QuickXplain (2004)."""

        def works(kept: list[Rule]) -> bool:
            return self._works(self.form, _without(self.program, self.rows, set(rules) - set(kept)))

        return sorted(_quick_explain([], rules, works, is_checked=True))

    def _would_work(self, plans: list[Priced]) -> str:
        ways = []
        for plan in plans:
            alike: dict[tuple[Rule, float], list[Breach]] = {}
            for breach in plan.breaches:
                alike.setdefault((breach.rule, breach.bound), []).append(breach)
            ways.append(listing((self._change(alike[key]) for key in sorted(alike)), 8))
        return f"It would work with {'; or with '.join(ways)}."

    def _change(self, breaches: list[Breach]) -> str:
        """One value that serves all the periods in which a limit has the same figure."""
        breach = max(breaches, key=lambda one: abs(one.value - one.bound))
        rule, value = breach.rule, breach.value
        if value > 0:  # to the digits that are shown, and on the side that works
            step = 10.0 ** min(0, math.floor(math.log10(value)) - 2)
            step = 1e-3 if rule.measure(self.chain).endswith("_share") else step
            value = step * (
                math.floor(value / step + 1e-6)
                if rule.is_minimum
                else math.ceil(value / step - 1e-6)
            )
        now, then = (rule.amount(self.chain, self.units, v) for v in (breach.bound, value))
        when = self.chain.during(breach.period) if breach.period >= 0 and len(breaches) == 1 else ""
        return f"{rule.name(self.chain)}{when} at {then} instead of {now}"

    def _switches(self) -> dict[str, Chain]:
        """The chain without each rule that has no figure to ease, where it has that rule."""
        chain, demand, sites, others = self.chain, self.chain.demand, self.chain.sites, {}
        if (demand.sourcing != SPLIT).any():
            split = {"sourcing": np.full(len(demand.sourcing), SPLIT)}
            others["without single sourcing"] = chain.changed(demand=split)
        if np.isfinite(demand.max_distance_km).any():
            far = {"max_distance_km": np.full(len(demand.sourcing), np.inf)}
            others["without a longest delivery"] = chain.changed(demand=far)
        if (shut := ~sites.may_open.all(axis=1)).any():
            free = chain.changed(sites={"may_open": np.ones_like(sites.may_open)})
            others[f"if {listing(chain.names[: chain.site_count][shut], 4)} could open"] = free
        return others

    def _other_ways(self, opening: str) -> Iterator[str]:
        for words, chain in self._switches().items():
            form = Formulation(chain)
            if self._works(form, form.strengthened(form.program)):
                yield f"{opening} {words}."

    def _beyond_limits(self) -> Iterator[str]:
        """No easing of a limit helps, so something has no way in or no way out."""
        if ways := list(self._other_ways("It would work")):
            yield from ways
            return
        rows = self.form.balance_rows
        program = _without(self.program, self.rows, set(self.rows))
        stuck = self._solved(
            self.form, with_slacks(program, rows, -np.ones(len(rows)), np.ones(len(rows)))
        )
        if stuck is not None and stuck.faults:
            yield (
                f"Goods have nowhere to go: {stuck.faults[0]}. Add a lane onward, a stock row, or "
                "a recipe that disposes of them."
            )
            return
        yield from self._shortfall(self.chain)
        yield "Check that each recipe's inputs are supplied, and that lanes lead on from there."

    def _shortfall(self, chain: Chain) -> Iterator[str]:
        """The least that must stay undelivered while every limit holds."""
        demand = chain.demand
        least = demand.quantity * demand.min_share
        if not least.any():
            return
        nothing = np.zeros(least.shape)
        form = Formulation(chain.changed(demand={"quantity": least, "min_share": nothing}))
        costs, wanted = np.zeros(form.width), form.columns.demand_row >= 0
        costs[form.at["served"]] = -np.bincount(form.columns.demand_row[wanted], least[wanted])
        program = dataclasses.replace(form.strengthened(form.program), costs=costs, offset=0.0)
        if (most := self._solved(form, program)) is None:
            return
        short = np.where(above(least, most.delivered), least - most.delivered, 0).sum(axis=0)
        cells = [
            f"{number(short[p, t])} of {self.units.quantity(least[:, p, t].sum())}"
            f"{chain.of(p)}{chain.during(t)}"
            for p, t in np.argwhere(short > 0).tolist()
        ]
        if cells:
            yield f"As it stands, the best plan falls short by {listing(cells, _MOST_TOLD)}."


def _without(program: Program, rows: dict[Rule, Indices], rules: set[Rule]) -> Program:
    lower, upper = program.row_lower.copy(), program.row_upper.copy()
    for rule in rules:
        lower[rows[rule]], upper[rows[rule]] = -np.inf, np.inf
    return dataclasses.replace(program, row_lower=lower, row_upper=upper)


def _quick_explain(
    kept: list[Rule], rules: list[Rule], works: Callable[[list[Rule]], bool], *, is_checked: bool
) -> list[Rule]:
    if not is_checked and not works(kept):
        return []
    if len(rules) == 1:
        return rules
    first, second = rules[: len(rules) // 2], rules[len(rules) // 2 :]
    of_second = _quick_explain(kept + first, second, works, is_checked=False)
    return _quick_explain(kept + of_second, first, works, is_checked=not of_second) + of_second
