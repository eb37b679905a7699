"""The network as arrays, with every stage after its suppliers."""

import graphlib
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from lanewise.analyses.stock_placement.declaration import LONGEST_CHAIN, PlacementSettings
from lanewise.core.caveats import about_blanks
from lanewise.core.findings import Caveat, InvalidInput, name_rows
from lanewise.core.inputs import SOURCE_ROW, Inputs
from lanewise.core.wording import count, listing, percent
from lanewise.intake.meaning.header import stated_period
from lanewise.methods.inventory import normal

Floats = NDArray[np.float64]
Whole = NDArray[np.int64]
PlacementInputs = Inputs[PlacementSettings]

NO_LIMIT = 10**9
_MOST_CELLS = 30_000_000  # stages and links, times periods; each takes 16 bytes
_MOST_MODEL_CHOICES = 500_000
_DEAREST = 1e18


@dataclass(frozen=True, eq=False)
class Network:
    """Times are whole periods. `mean` and `deviation` include the demand of all later stages.

    Attributes:
        position: of each stage in the planner's table.
        suppliers: of each stage, the stages that it needs.
        outside_wait: the inbound service time of suppliers that are no stage.
        current: today's service times, if any are given.
    """

    ids: list[str]
    position: Whole
    suppliers: list[Whole]
    lead_time: Whole
    outside_wait: Whole
    max_service_time: Whole
    has_demand: NDArray[np.bool_]
    mean: Floats
    deviation: Floats
    safety_factor: Floats
    holding_cost: Floats
    current: Whole | None
    warnings: tuple[str, ...] = ()

    @property
    def links(self) -> Whole:
        """A row of supplier and supplied stage for each."""
        ends = np.repeat(np.arange(len(self.ids)), [len(own) for own in self.suppliers])
        return np.column_stack([np.concatenate(self.suppliers), ends])

    @property
    def cost_rate(self) -> Floats:
        """What a stage's stock costs for a net lead time of one period."""
        return self.holding_cost * self.safety_factor * self.deviation

    def longest_times(self) -> tuple[Whole, Whole]:
        """The longest inbound and outbound service time that each stage can have a use for."""
        inbound, outbound = self.outside_wait.copy(), self.max_service_time.copy()
        for stage, own in enumerate(self.suppliers):
            inbound[stage] = outbound[own].max(initial=inbound[stage])
            outbound[stage] = min(outbound[stage], inbound[stage] + self.lead_time[stage])
        return inbound, outbound

    def with_promises_moved(self, periods: int) -> "Network":
        moved = np.maximum(self.max_service_time + periods * self.has_demand, 0)
        return replace(self, max_service_time=moved)


def read_problem(inputs: PlacementInputs) -> Network:
    _check_periods(inputs)
    settings, listed = inputs.settings, inputs.tables["stages"].reset_index(drop=True)
    links = inputs.tables.get("links", pd.DataFrame(columns=["from", "to", "quantity"]))
    stages = listed.iloc[pd.Index(listed["id"]).get_indexer(_in_order(inputs, links))]
    ids = pd.Index(stages["id"])
    starts, ends = ids.get_indexer(links["from"]), ids.get_indexer(links["to"])
    into = pd.Series(ends).groupby(ends).indices
    rows = [into.get(stage, np.zeros(0, int)) for stage in range(len(ids))]
    suppliers = [starts[own].astype(np.int64) for own in rows]
    quantities = [links["quantity"].to_numpy(float)[own] for own in rows]

    def column(name: str, blank: float = 0) -> Floats:
        return np.array(stages[name].fillna(blank), float)

    has_demand = (column("demand_mean") > 0) | (column("demand_sd") > 0)
    promise = np.where(has_demand, column("max_service_time"), column("max_service_time", NO_LIMIT))
    if settings.promised_time is not None:
        promise[has_demand] = settings.promised_time
    with np.errstate(over="ignore", invalid="ignore"):  # refused below
        value = column("added_cost")
        for stage, own in enumerate(suppliers):
            value[stage] += quantities[stage] @ value[own]
        mean, deviation = _demand(suppliers, quantities, column("demand_mean"), column("demand_sd"))
    own_cost, is_current = stages["holding_cost"], stages["current_service_time"].notna().any()
    network = Network(
        ids=ids.tolist(),
        position=stages.index.to_numpy(np.int64),
        suppliers=suppliers,
        lead_time=np.ceil(column("lead_time") - 1e-9).astype(np.int64),
        outside_wait=column("inbound_service_time").round().astype(np.int64),
        max_service_time=promise.round().astype(np.int64),
        has_demand=has_demand,
        mean=mean,
        deviation=deviation,
        safety_factor=_safety_factors(stages, settings),
        holding_cost=np.where(own_cost.isna(), settings.holding_rate * value, own_cost),
        current=column("current_service_time").round().astype(np.int64) if is_current else None,
    )
    _check_size(inputs, network, stages)
    return replace(network, warnings=tuple(_warnings(inputs, network, stages)))


def _check_periods(inputs: PlacementInputs) -> None:
    headers = inputs.headers["stages"]
    timed = (name for name in headers if name.endswith("_time") or name.startswith("demand_"))
    stated = {period: name for name in timed if (period := stated_period(headers[name]))}
    if len(stated) > 1:
        told = listing(f'"{headers[name]}" counts in {period}s' for period, name in stated.items())
        remedy = "Give all times and the demand in the same period."
        raise InvalidInput(inputs.finding("stages", None, "lead_time", f"{told}.", remedy))


def _in_order(inputs: PlacementInputs, links: pd.DataFrame) -> list[str]:
    """By name where the links leave a choice, so that the order of rows decides no tie."""
    needs: dict[str, list[str]] = {name: [] for name in sorted(inputs.tables["stages"]["id"])}
    for start, end in sorted(zip(links["from"], links["to"], strict=True)):
        needs[end].append(start)
    try:
        return list(graphlib.TopologicalSorter(needs).static_order())
    except graphlib.CycleError as error:
        cycle = error.args[1]
        pairs = pd.MultiIndex.from_frame(links[["from", "to"]])
        rows = links[SOURCE_ROW][pairs.isin(list(pairwise(cycle)))]
        problem = f"The links form a cycle: {' → '.join(cycle[:12])}{' …' * (len(cycle) > 12)}."
        remedy = f"Remove or reverse a link on {name_rows(rows)}."
        raise InvalidInput(inputs.finding("links", rows.iloc[0], "to", problem, remedy)) from None


def _demand(
    suppliers: list[Whole], quantities: list[Floats], mean: Floats, deviation: Floats
) -> tuple[Floats, Floats]:
    """Paths to the same customer add up before they are squared: they carry the same demand."""
    mean, variance = mean.copy(), np.zeros(len(mean))
    for stage in reversed(range(len(mean))):
        mean[suppliers[stage]] += quantities[stage] * mean[stage]
    varying = np.flatnonzero(deviation)
    for sources in np.array_split(varying, 1 + len(varying) // 1_000):
        passed_on = np.zeros((len(mean), len(sources)))
        passed_on[sources, np.arange(len(sources))] = deviation[sources]
        for stage in reversed(range(len(mean))):
            passed_on[suppliers[stage]] += quantities[stage][:, None] * passed_on[stage]
        variance += np.square(passed_on).sum(axis=1)
    return mean, np.sqrt(variance)


def _safety_factors(stages: pd.DataFrame, settings: PlacementSettings) -> Floats:
    usual = settings.safety_factor
    usual = float(normal.quantile(settings.service_target)) if usual is None else usual
    by_target = pd.Series(normal.quantile(stages["service_target"].to_numpy()), stages.index)
    return np.array(stages["safety_factor"].fillna(by_target).fillna(usual), float)


def _check_size(inputs: PlacementInputs, network: Network, stages: pd.DataFrame) -> None:
    def refuse(stage: int, column: str, problem: str, remedy: str) -> InvalidInput:
        row = stages[SOURCE_ROW].iloc[stage]
        return InvalidInput(inputs.finding("stages", row, column, problem, remedy))

    chain = network.with_promises_moved(NO_LIMIT).longest_times()[0] + network.lead_time
    cells = chain @ (1 + np.array([len(own) for own in network.suppliers]))
    if chain.max() > LONGEST_CHAIN or cells > _MOST_CELLS:
        problem = f"The lead times up to this stage add up to {chain.max():,} periods: too many."
        remedy = "Count times and demand in longer periods, such as days or weeks."
        raise refuse(int(chain.argmax()), "lead_time", problem, remedy)
    if inputs.settings.uses_plain_model and chain.sum() > _MOST_MODEL_CHOICES:
        problem = f"The plain model would need {chain.sum():,} yes-or-no variables."
        raise refuse(int(chain.argmax()), "lead_time", problem, "Use the automatic method.")
    with np.errstate(over="ignore", invalid="ignore"):
        is_vast = ~(network.cost_rate < _DEAREST) | ~np.isfinite(network.mean)
    if is_vast.any():
        problem = "The value or the demand that the links bring to this stage is too large."
        raise refuse(int(is_vast.argmax()), "id", problem, "Check the quantities of the links.")


def _warnings(inputs: PlacementInputs, network: Network, stages: pd.DataFrame) -> list[str]:
    def named(chosen: object) -> str:
        return listing(stages["id"][np.asarray(chosen, bool)].sort_index())

    settings, warnings = inputs.settings, about_blanks(inputs, "stages", {"added_cost": "0"})
    by_rate = stages["holding_cost"].isna()
    if not by_rate.any():
        warnings = []
    elif "holding_rate" not in inputs.chosen and network.holding_cost[by_rate].any():
        told = f"Assumed a holding rate of {percent(settings.holding_rate)} a year."
        warnings.append(Caveat(f"{told} It scales the cost; set your own."))
    if (rounded := network.lead_time > stages["lead_time"] + 1e-9).any():
        warnings.append(f"Lead times were rounded up to whole periods at {named(rounded)}.")
    if not inputs.given("links") and len(stages) > 1:
        warnings.append(Caveat("There are no links, so each stage stands alone."))
    if (steady := network.has_demand & stages["demand_sd"].isna()).any():
        told = f"Without a standard deviation, demand counts as certain at {named(steady)}."
        warnings.append(Caveat(told))
    if (idle := (network.mean == 0) & (network.deviation == 0)).any():
        told = f"No demand reaches {count(int(idle.sum()), 'stage')}: {named(idle)}."
        warnings.append(Caveat(f"{told} Check the demand, and the direction of the links."))
    if (free := by_rate & (network.holding_cost == 0) & (network.deviation > 0)).any():
        warnings.append(
            Caveat(f"Stock is free at {named(free)}. Enter an added cost or a holding cost.")
        )
    return warnings
