"""The rows of the limits table, each of which adds up all that it names."""

import numpy as np
import pandas as pd

from lanewise.analyses.supply_chain.problem.chain import Lanes, Limit
from lanewise.analyses.supply_chain.problem.lanes import modes_of, refuse_without_distance
from lanewise.analyses.supply_chain.problem.names import ChainInputs, Names, rows_of
from lanewise.analyses.supply_chain.problem.rows import Rows, read_key
from lanewise.core.findings import Caveat
from lanewise.core.inputs import SOURCE_ROW


def read_limits(
    inputs: ChainInputs, names: Names, lanes: Lanes, warnings: list[str]
) -> tuple[Limit, ...]:
    if not inputs.given("limits"):
        return ()
    frame, modes, sites = rows_of(inputs, "limits"), modes_of(inputs), len(names.site_rows)
    axes = {"from": names.places, "to": names.places, "mode": modes}
    axes |= {"product": names.products, "period": names.periods}
    start, end, mode, product, period = (
        read_key(inputs, "limits", frame, *axis) for axis in axes.items()
    )
    table = Rows(inputs, "limits", frame, ())
    _refuse_contradictions(table)
    limits = []
    for place, row in enumerate(frame.to_dict("records")):
        origins, destinations = start.mask(place), end.mask(place)
        if row["measure"] == "demand_share":
            destinations[:sites] = False
        own = origins[lanes.origin] & destinations[lanes.destination]
        if pd.notna(row["mode"]):
            own &= lanes.mode == modes.ids[mode.first[place]]
        usable = lanes.allowed[own][:, product.mask(place)]
        if pd.notna(row["within_km"]):
            unknown = usable & np.isnan(lanes.distance_km[own][:, product.mask(place)])
            if len(lacking := np.flatnonzero(own)[unknown.any(axis=(1, 2))]):
                refuse_without_distance(names, lanes.origin[lacking], lanes.destination[lacking])
        if not (origins[:sites].any() if row["measure"] == "open_sites" else usable.any()):
            what = "site" if row["measure"] == "open_sites" else "lane"
            problem = f"The limit matches no {what}, so it counts 0."
            warnings.append(Caveat(inputs.finding("limits", row[SOURCE_ROW], None, problem, "")))
        limits.append(
            Limit(
                name=row["id"] if pd.notna(row["id"]) else str(place + 1),
                measure=row["measure"],
                origins=origins,
                destinations=destinations,
                lanes=own,
                products=product.mask(place),
                periods=np.flatnonzero(period.mask(place)),
                within_km=row["within_km"],
                low=row["min"],
                high=row["max"],
            )
        )
    return tuple(limits)


def _refuse_contradictions(table: Rows) -> None:
    frame = table.frame
    remedy = "Swap them, or change one."
    table.refuse(frame["min"] > frame["max"], "min", "The least is above the most.", remedy)
    for column in ("min", "max"):
        table.refuse(
            frame["measure"].str.endswith("_share") & (frame[column] > 1),
            column,
            "A share cannot be above 100%.",
            "Write 30% or 0.3.",
        )
    for column in ("to", "mode", "product", "within_km"):
        table.refuse(
            (frame["measure"] == "open_sites") & frame[column].notna(),
            column,
            "A limit on open sites counts those under From, and nothing else.",
            "Empty this cell.",
        )
