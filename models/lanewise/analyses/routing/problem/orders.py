"""From the rows of the stops to visits: loads from one stop to another, and orders in parts."""

import math
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from lanewise.analyses.routing.problem.days import Calendar
from lanewise.analyses.routing.problem.fleet import LOADS, Fleet, words_of
from lanewise.analyses.routing.settings import RoutingSettings
from lanewise.core.findings import Finding, InvalidInput, setting_finding
from lanewise.core.inputs import SOURCE_ROW, Inputs
from lanewise.core.wording import exact, listing
from lanewise.methods.routing.declarations import MOST_STOPS
from lanewise.methods.routing.evaluation import LOAD_TOLERANCE
from lanewise.methods.routing.places import column_of
from lanewise.methods.routing.problem import Floats

_DELIVERIES, _PICKUPS = ([names[side] for names in LOADS.values()] for side in (0, 1))
_AMOUNTS = [*_DELIVERIES, *_PICKUPS]


@dataclass(frozen=True)
class _Job:
    """A visit to the row `place`, and for a pair then one to `receiver`."""

    place: int
    amounts: Floats = field(compare=False)  # as in `_AMOUNTS`
    receiver: int | None = None


def visits_of(
    inputs: Inputs[RoutingSettings], places: pd.DataFrame, fleet: Fleet, calendar: Calendar
) -> pd.DataFrame:
    """The places with a row for each visit, and the columns that say what it is a part of.

    `origin` is the row of `places`, `receiver` the row of the visit that gets its pick-up or -1,
    and `part` counts the `parts` visits of one origin.
    """
    if not inputs.settings.split_orders and places["pickup_for"].isna().all():
        return places.assign(origin=places.index, receiver=-1, part=1, parts=1)
    jobs = _jobs(inputs, places)
    if inputs.settings.split_orders:
        jobs = _split(jobs, places, fleet, calendar)
    rows: list[tuple[int, int, Floats]] = []  # the origin, the receiver and the amounts
    for job in jobs:
        rows.append((job.place, -1 if job.receiver is None else len(rows) + 1, job.amounts))
        if job.receiver is not None:
            rows.append((job.receiver, -1, np.roll(job.amounts, len(_PICKUPS))))
    order = np.argsort([origin for origin, _, _ in rows], kind="stable")
    origins, receivers, amounts = (np.array(column)[order] for column in zip(*rows, strict=True))
    visits = places.iloc[origins].reset_index(drop=True)
    is_given = visits[_AMOUNTS].notna() | (amounts > 0)
    visits[_AMOUNTS] = pd.DataFrame(amounts, columns=_AMOUNTS).where(is_given)
    parts = np.bincount(origins)[origins]
    return visits.assign(
        origin=origins,
        receiver=np.where(receivers < 0, -1, np.argsort(order)[receivers]),
        part=visits.groupby(origins).cumcount() + 1,
        parts=parts,
        skip_cost=visits["skip_cost"] / parts,
        # The parts of an order together count as one order, but none may count less than 1.
        priority=column_of(visits, "priority", 1) * np.maximum(1, min(parts.max(), 10) / parts),
    )


def about_parts(visits: pd.DataFrame) -> list[str]:
    rows = zip(visits["id"], visits["part"], visits["parts"], strict=True)
    named = listing(f"{name} ({parts})" for name, part, parts in rows if part == 2)
    told = "These get a visit for each part or load, each with the whole time at the stop"
    return [f"{told}: {named}."] if named else []


def _jobs(inputs: Inputs[RoutingSettings], places: pd.DataFrame) -> list[_Job]:
    """A row that has a part in several loads, or also one from the depot, gives a job for each."""
    amounts = np.column_stack([column_of(places, name, 0) for name in _AMOUNTS])
    delivered, collected = np.hsplit(amounts, 2)
    stops = {name: row for row, name in places["id"][~places["is_depot"]].items()}
    pairs, findings = {}, list[Finding]()

    def refuse(place: int, column: str, problem: str, remedy: str) -> None:
        findings.append(inputs.finding("stops", places[SOURCE_ROW][place], column, problem, remedy))

    for sender, name in places["pickup_for"].dropna().items():
        if places["is_depot"][sender]:
            refuse(sender, "pickup_for", "This row is the depot.", "Enter the load as a delivery.")
        elif name not in stops:
            refuse(sender, "pickup_for", f'"{name}" is the depot.', "Leave the cell blank.")
        elif stops[name] == sender:
            refuse(sender, "pickup_for", "The stop names itself.", "Name the stop that receives.")
        else:
            pairs[sender] = stops[name]
    senders: dict[int, list[int]] = {}
    for sender, receiver in pairs.items():
        senders.setdefault(receiver, []).append(sender)
    for receiver, own in senders.items():
        sent, stated = collected[own].sum(axis=0), delivered[receiver]
        for kind in np.flatnonzero((stated > 0) & ~np.isclose(stated, sent, rtol=1e-6))[:1]:
            problem = (
                f"It receives {exact(stated[kind])}, but {exact(sent[kind])} is picked up for it "
                f"at {listing(places['id'][own])}."
            )
            remedy = "Repeat that amount or leave it blank. Give a load from the depot its own row."
            refuse(receiver, _DELIVERIES[kind], problem, remedy)
    if findings:
        raise InvalidInput(*findings[:20])
    jobs = []
    for place in range(len(places)):
        is_sender, is_receiver = place in pairs, place in senders
        plain = np.append(delivered[place] * (not is_receiver), collected[place] * (not is_sender))
        if plain.any() or not (is_sender or is_receiver):
            jobs.append(_Job(place, plain))
        if is_sender:
            jobs.append(
                _Job(place, np.append(0 * delivered[place], collected[place]), pairs[place])
            )
    return jobs


def _split(jobs: list[_Job], places: pd.DataFrame, fleet: Fleet, calendar: Calendar) -> list[_Job]:
    """Full loads of the largest vehicles that still have a trip to spare, and a rest."""
    columns = [[_AMOUNTS.index(name) for name in names] for names in fleet.loads]
    capacity = np.array([kind.vehicle.capacity for kind in calendar.kinds])
    trips = np.array([kind.vehicle.count * (1 + kind.vehicle.reloads) for kind in calendar.kinds])
    exists, parts = trips > 0, []
    for job in jobs:
        load, ends = job.amounts[columns].max(axis=1), {job.place, job.receiver or job.place}
        fits = np.divide(capacity, load, out=capacity * math.inf, where=load > 0).min(axis=1)
        if places["is_depot"].iat[job.place] or fits.min() >= 1:
            parts.append(job)
            continue
        needs = frozenset().union(*(words_of(places["needs"].iat[end]) for end in ends))
        able = exists & [
            needs <= kind.offers and all(calendar.windows[end][kind.vehicle.day] for end in ends)
            for kind in calendar.kinds
        ]
        left = 1.0
        is_too_large = able.any() and fits[able].max() * (1 + LOAD_TOLERANCE) < 1
        while is_too_large and len(parts) <= MOST_STOPS + len(places):
            free = able & (trips >= 1) if (able & (trips >= 1)).any() else able
            kind = int(np.argmax(np.where(free, fits, -1)))
            if fits[kind] * (1 + LOAD_TOLERANCE) >= left:
                break
            parts.append(_Job(job.place, _share(job.amounts, fits[kind]), job.receiver))
            left, trips[kind] = left - fits[kind], trips[kind] - 1
        rest = _share(job.amounts, left) if is_too_large else job.amounts
        parts.append(_Job(job.place, rest, job.receiver))
    if len(parts) - places["is_depot"].sum() > MOST_STOPS:
        problem = f"Splitting the orders gives over {MOST_STOPS:,} visits."
        remedy = "Check that the loads and the capacity are in the same unit."
        raise InvalidInput(setting_finding("split_orders", problem, remedy))
    return parts


def _share(amounts: Floats, share: float) -> Floats:
    """Without the noise of dividing and multiplying, so that a full load of 10 is 10."""
    return np.array([float(f"{amount * share:.11g}") for amount in amounts.tolist()])
