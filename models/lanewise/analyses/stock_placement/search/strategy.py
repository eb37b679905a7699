"""Solve each connected part of the network on its own, working on whichever has the widest gap."""

import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass, fields, replace
from typing import Any

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from lanewise.analyses.stock_placement.problem import Network, Whole
from lanewise.analyses.stock_placement.search.branching import Part
from lanewise.core.control import Control
from lanewise.solver.highs import PROVEN_GAP

_EXACT_UP_TO = 40  # stages
_QUIET_SECONDS = 0.5


@dataclass(frozen=True, eq=False)
class Found:
    service_time: Whole
    bound: float


def search(
    network: Network,
    start: Whole,
    control: Control,
    on_progress: Callable[[Found], None] | None = None,
) -> Found:
    """`start` keeps every promise and has no slack. The plan found is no dearer."""
    random = np.random.default_rng(control.seed)
    members = list(_connected(network))
    parts = [Part(_only(network, own), start[own], random) for own in members]
    gap = 1e-9 if len(start) <= _EXACT_UP_TO else 0.9 * PROVEN_GAP

    def found() -> Found:
        service_time = start.copy()
        for own, part in zip(members, parts, strict=True):
            service_time[own] = part.service_time
        return Found(service_time, sum(min(part.bound, part.cost) for part in parts))

    quiet_until = time.monotonic() + _QUIET_SECONDS
    while not control.should_stop():
        gaps = [max(part.cost - part.bound, 0) for part in parts]
        if sum(gaps) <= gap * sum(part.cost for part in parts):
            break
        parts[gaps.index(max(gaps))].step(control)
        if on_progress and time.monotonic() > quiet_until:
            on_progress(found())
            quiet_until = time.monotonic() + 2 * _QUIET_SECONDS
    return found()


def _connected(network: Network) -> Iterator[Whole]:
    size, links = len(network.ids), network.links
    matrix = coo_array((np.ones(len(links)), tuple(links.T)), shape=(size, size))
    parts, labels = connected_components(matrix, directed=False)
    return (np.flatnonzero(labels == part) for part in range(parts))


def _only(network: Network, members: Whole) -> Network:
    values = {field.name: getattr(network, field.name) for field in fields(network)}
    own: dict[str, Any] = {n: v[members] for n, v in values.items() if isinstance(v, np.ndarray)}
    return replace(
        network,
        ids=[network.ids[stage] for stage in members],
        suppliers=[np.searchsorted(members, network.suppliers[stage]) for stage in members],
        **own,
    )


def warm_up() -> None:
    """Compile the hot loops, or load them from numba's cache, before a solve's clock starts."""
    whole, ones = np.ones(3, np.int64), np.ones(3)
    suppliers = [np.arange(stage) for stage in range(3)]
    triangle = Network(
        list("abc"), whole, suppliers, whole, whole, whole, ones > 0, ones, ones, ones, ones, None
    )
    Part(triangle, whole, np.random.default_rng(0)).step(Control(cores=1))
