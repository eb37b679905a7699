"""Plans that the planner brings: today's flows, and other designs to stress."""

import numpy as np
import pandas as pd

from lanewise.analyses.supply_chain.problem.chain import Chain, Design, Flows
from lanewise.analyses.supply_chain.problem.names import Axis, ChainInputs, Names, named_in, rows_of
from lanewise.analyses.supply_chain.problem.rows import Rows, read_key
from lanewise.core.findings import Caveat, name_rows
from lanewise.core.inputs import SOURCE_ROW
from lanewise.core.wording import listing

NO_BASELINE = "Today's flows are not priced, so no saving is shown."


def read_current_flows(
    inputs: ChainInputs, names: Names, chain: Chain, warnings: list[str]
) -> Flows | None:
    if not inputs.given("current_flows"):
        return None
    frame, lanes = rows_of(inputs, "current_flows"), chain.lanes
    modes = Axis("modes", named_in(inputs, ("lanes", "mode"), ("current_flows", "mode")))
    axes = {"from": names.places, "to": names.places, "mode": modes, "product": names.products}
    start, end, mode, product, period = (
        read_key(inputs, "current_flows", frame, column, axis.without_groups())
        for column, axis in {**axes, "period": names.periods}.items()
    )
    Rows(inputs, "current_flows", frame, ()).refuse(
        product.count > 1, "product", "There are several products.", "Name the one that flows."
    )
    known = pd.MultiIndex.from_arrays(
        [
            lanes.origin,
            lanes.destination,
            pd.Index([*modes.ids, None], object).get_indexer(lanes.mode),
        ]
    )
    lane = known.get_indexer(pd.MultiIndex.from_arrays([start.first, end.first, mode.code]))
    row, when = period.expand(np.flatnonzero(frame["quantity"] > 0))
    row = np.flatnonzero(frame["quantity"] > 0)[row]
    cells = lane[row], product.first[row], when
    if (unpriced := (lane[row] < 0) | np.isnan(lanes.freight[cells])).any():
        rows = frame.iloc[np.unique(row[unpriced])]
        ways = rows["from"] + " to " + rows["to"] + (" by " + rows["mode"].astype("str")).fillna("")
        where = f"{listing(ways.unique(), 4)} ({name_rows(rows[SOURCE_ROW])} of the current flows)"
        warnings.append(Caveat(f"{NO_BASELINE} No lane of that mode has a rate for {where}."))
        return None
    flat, place = np.unique(np.ravel_multi_index(cells, lanes.freight.shape), return_inverse=True)
    quantity = np.bincount(place, frame["quantity"].to_numpy(float)[row])
    lane, item, when = np.unravel_index(flat, lanes.freight.shape)
    return Flows(lane, item, when, quantity.astype(float))


def read_designs(inputs: ChainInputs, names: Names, chain: Chain) -> tuple[Design, ...]:
    if not inputs.given("designs"):
        return ()
    frame = rows_of(inputs, "designs")
    table = Rows(inputs, "designs", frame, ())
    site = read_key(inputs, "designs", frame, "site", names.sites.without_groups()).first
    period = read_key(inputs, "designs", frame, "period", names.periods)
    known = Axis("sizes", named_in(inputs, ("sizes", "size")))
    named = read_key(inputs, "designs", frame, "size", known).code
    place = {pair: n for n, pair in enumerate(zip(chain.sizes.site, chain.sizes.name, strict=True))}
    size = np.array(
        [place.get((s, [*known.ids, ""][n]), -1) for s, n in zip(site, named, strict=True)]
    )
    problem, remedy = "The site has no such size.", "Name one of its sizes, or none."
    table.refuse(frame["size"].notna() & (size < 0), "size", problem, remedy)
    several = frame.groupby(["design", "site"])["size"].transform("nunique") > 1
    table.refuse(several, "size", "A site keeps one size.", "Name the same on each of its rows.")
    designs = []
    for name, rows in frame.groupby("design", sort=False).indices.items():
        is_open, chosen = np.zeros_like(chain.sites.may_open), np.full(chain.site_count, -1)
        row, when = period.expand(np.asarray(rows))
        is_open[site[rows][row], when] = True
        np.maximum.at(chosen, site[rows], size[rows])
        designs.append(Design(str(name), is_open, chosen))
    return tuple(designs)
