"""What a shorter or a longer promise to customers costs."""

import numpy as np
import pandas as pd

from lanewise.analyses.stock_placement.declaration import PlacementSettings
from lanewise.analyses.stock_placement.evaluation import price, stock_everywhere, without_slack
from lanewise.analyses.stock_placement.planning import gap_of, plan
from lanewise.analyses.stock_placement.problem import NO_LIMIT, Network
from lanewise.analyses.stock_placement.search.strategy import Found
from lanewise.core.control import Control

_POINTS = 12


def promise_curve(
    network: Network, proposal: Found, settings: PlacementSettings, control: Control
) -> pd.DataFrame:
    """Every promise moves by the same time, from all at once to where no stock is needed.

    Each plan starts from that of the next shorter promise. Points without time are left out.
    """
    promises = network.max_service_time[network.has_demand]
    needed = network.with_promises_moved(NO_LIMIT).longest_times()[1][network.has_demand]
    longest = int(promises.max())
    shortest, furthest = -longest, int((needed - promises).max())
    # Closer together at short promises, where planners choose.
    steps = shortest + (furthest - shortest) * np.linspace(0, 1, _POINTS) ** 1.5
    if furthest - shortest < 2 * _POINTS:
        steps = np.arange(shortest, furthest + 1.0)
    moves, rows = sorted({0, *steps.round().astype(int).tolist()}), []
    start = None
    for done, move in enumerate(moves):
        moved = network.with_promises_moved(move)
        if move and control.should_stop():
            continue
        turn = control.part(1 / (len(moves) - done))
        found = plan(moved, settings, turn, start) if move else proposal
        start = without_slack(moved, found.service_time)
        priced = price(moved, start)
        rows.append(
            {
                "promised_time": longest + move,
                "total_cost": priced.total_cost,
                "gap": gap_of(priced, found),
                "stocking_stages": priced.stocking_stages,
                "stock_everywhere_cost": stock_everywhere(moved).total_cost,
            }
        )
    return pd.DataFrame(rows)
