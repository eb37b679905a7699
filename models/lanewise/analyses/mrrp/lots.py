"""Round quantities to lots and whole units, within the returns on hand and the capacities."""

from dataclasses import dataclass

import numpy as np

from lanewise.analyses.mrrp.evaluation import Decisions
from lanewise.analyses.mrrp.problem import CAPACITIES, MULTIPLES, SETUP_COSTS, Outlook
from lanewise.methods.inventory.normal import Vector

_NOISE = 1e-6


@dataclass(frozen=True, eq=False)
class Lots:
    """By position: a quantity is 0, or a `multiple` of at least the `minimum`. 0 leaves it free."""

    multiple: Vector
    minimum: Vector

    def up(self, amounts: Vector) -> Vector:
        step = np.where(self.multiple > 0, self.multiple, 1)
        raised = np.maximum(amounts, self.minimum)
        raised = np.where(self.multiple > 0, np.ceil(raised / step - _NOISE) * step, raised)
        return np.where(amounts > _NOISE, raised, 0)

    def down(self, amounts: Vector) -> Vector:
        step = np.where(self.multiple > 0, self.multiple, 1)
        cut = np.where(self.multiple > 0, np.floor(amounts / step + _NOISE) * step, amounts)
        return np.where((cut > _NOISE) & (cut >= self.minimum - _NOISE), cut, 0)


def lots_of(outlook: Outlook, process: str = "") -> Lots:
    """The lots of a process; without one, just whole units where the item comes in those."""
    positions = outlook.positions
    unit = (positions["is_counted"] & positions["whole_units"]).astype(float)
    multiple = positions[MULTIPLES[process]].fillna(unit) if process in MULTIPLES else unit
    minimum = positions["minimum_order"].fillna(0) * (process == "produce")
    return Lots(multiple.to_numpy(), minimum.to_numpy())


def load_of(outlook: Outlook, process: str) -> Vector:
    """What one unit takes of its site's capacity."""
    hours = outlook.positions["remanufacturing_hours"].fillna(1).to_numpy()
    return np.asarray(hours if process == "remanufacture" else np.ones_like(hours))


def within_capacity(
    outlook: Outlook, process: str, lots: Lots, wanted: Vector, assured: Vector, urgency: Vector
) -> Vector:
    """Cut `wanted` where a site is overloaded: the least urgent first, and none below `assured`."""
    load, site = load_of(outlook, process), outlook.positions["site_row"].to_numpy()
    capacity = outlook.sites[CAPACITIES[process]].to_numpy()
    excess = np.bincount(site, load * wanted, len(capacity)) - capacity
    amounts, candidates = (
        wanted.copy(),
        np.flatnonzero((excess[site] > _NOISE) & (wanted > assured)),
    )
    for row in candidates[np.argsort(urgency[candidates], kind="stable")].tolist():
        if excess[site[row]] > _NOISE:
            fitting = np.array(wanted[row] - excess[site[row]] / load[row])
            own = Lots(lots.multiple[row], lots.minimum[row])
            amounts[row] = max(float(own.down(fitting)), assured[row])
            excess[site[row]] -= load[row] * (wanted[row] - amounts[row])
    return amounts


def rounded(outlook: Outlook, plan: Decisions) -> Decisions:
    """A plan in lots, whose running totals follow those of `plan`.

    Production also makes up for the returns that wait for a full batch.
    """
    lots, units = {process: lots_of(outlook, process) for process in CAPACITIES}, lots_of(outlook)
    if not any(own.multiple.any() or own.minimum.any() for own in lots.values()):
        return plan
    done = Decisions(*(np.zeros_like(amounts) for amounts in vars(plan).values()))
    on_hand, good = outlook.of("opening_returns")[:, 0].copy(), outlook.of("remanufacturing_yield")
    arriving = np.pad(outlook.returns, ((0, 0), (0, outlook.transfer_lead_time)))
    origins, destinations = (outlook.lanes[end].to_numpy() for end in ("origin", "destination"))

    def behind(name: str, now: int) -> Vector:
        missing = getattr(plan, name)[:, : now + 1] - getattr(done, name)[:, : now + 1]
        return np.asarray(missing.sum(axis=1))

    def started(process: str, now: int, wanted: Vector, most: Vector) -> Vector:
        own, planned = lots[process], getattr(plan, process)[:, now]
        may_start = (planned > 0) | (outlook.of(SETUP_COSTS[process])[:, 0] == 0)
        amounts = np.minimum(own.up(wanted * may_start), most)
        urgency = wanted / amounts.clip(min=_NOISE)
        return within_capacity(outlook, process, own, amounts, own.down(planned), urgency)

    for now in range(len(outlook.periods)):
        on_hand += arriving[:, now]
        for lane in np.flatnonzero(plan.transfer[:, now]).tolist():
            start, end = origins[lane], destinations[lane]
            missing = plan.transfer[lane, : now + 1].sum() - done.transfer[lane].sum()
            own = Lots(units.multiple[start], units.minimum[start])
            sent = done.transfer[lane, now] = own.down(np.minimum(missing, on_hand[start]))
            on_hand[start] -= sent
            if outlook.transfer_lead_time:
                arriving[end, now + outlook.transfer_lead_time] += sent
            else:
                on_hand[end] += sent
        usable = lots["remanufacture"].down(on_hand)
        done.remanufacture[:, now] = started(
            "remanufacture", now, behind("remanufacture", now), usable
        )
        on_hand -= done.remanufacture[:, now]
        done.dispose[:, now] = units.down(np.minimum(behind("dispose", now), on_hand))
        on_hand -= done.dispose[:, now]
        waiting = units.down(good[:, 0] * behind("remanufacture", now))
        unlimited = np.full_like(on_hand, np.inf)
        done.produce[:, now] = started("produce", now, behind("produce", now) + waiting, unlimited)
    return done
