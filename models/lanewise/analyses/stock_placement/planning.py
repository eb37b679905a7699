"""Find a plan by the search, or by the plain model alone."""

from collections.abc import Callable

from lanewise.analyses.stock_placement.declaration import PlacementSettings
from lanewise.analyses.stock_placement.evaluation import (
    Priced,
    price,
    stock_everywhere,
    without_slack,
)
from lanewise.analyses.stock_placement.model import build_model, read_service_times
from lanewise.analyses.stock_placement.problem import Network, Whole
from lanewise.analyses.stock_placement.search.strategy import Found, search
from lanewise.core.control import Control
from lanewise.core.wording import proven_gap
from lanewise.solver.highs import PROVEN_GAP
from lanewise.solver.models import solve


def plan(
    network: Network,
    settings: PlacementSettings,
    control: Control,
    start: Whole | None = None,
    on_progress: Callable[[Found], None] | None = None,
) -> Found:
    """There always is one: no dearer than `start`, today's, or stock at every stage."""
    known = [stock_everywhere(network).service_time, start, network.current]
    plans = [price(network, without_slack(network, one)) for one in known if one is not None]
    best = min((one for one in plans if not one.late), key=lambda one: one.total_cost)
    if not settings.uses_plain_model:
        return search(network, best.service_time, control, on_progress)
    model = build_model(network)
    outcome = solve(model, control, relative_gap=0.9 * PROVEN_GAP, solver=settings.solver)
    if outcome.found:
        solved = price(network, read_service_times(model))
        best = solved if solved.total_cost <= best.total_cost else best
    return Found(best.service_time, outcome.bound if outcome.bound > 0 else 0.0)


def gap_of(priced: Priced, found: Found) -> float:
    return proven_gap(priced.total_cost, found.bound)
