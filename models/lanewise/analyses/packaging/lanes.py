"""An option on the segments' own lanes: on each of them, or on their mean."""

from typing import Any

import numpy as np
import pandas as pd

from lanewise.analyses.packaging.evaluation import Option, new_share

_OF_LANE = ("volume", "distance_km", "cost_per_km", "via_dc", "cycle_days", "peak_factor")


def allowed(option: Option, segments: pd.DataFrame) -> np.ndarray:
    """Which segments may use the option."""
    names = {option["pack"], option["kind"], option["carrier"]}
    return np.array([names.isdisjoint(barred) for barred in segments["not_allowed"]], bool)


def on_lanes(option: Option, segments: pd.DataFrame) -> Option:
    """The option with an array for each figure of a lane, an entry per segment."""
    own = {name: segments[name].to_numpy(float) for name in _OF_LANE}
    returned = segments["return_rate"].astype(float).fillna(option["return_rate"]).to_numpy()
    own |= {"return_rate": returned * option["refillable"], "loss_peak_factor": own["peak_factor"]}
    return {**option, **own}


def mean_lane(option: Option, segments: pd.DataFrame) -> Option:
    """One lane whose cost, carbon and pool are exactly those of all the segments together.

    Where the formulas multiply two figures of a lane, one is averaged with the other as its
    weight. The three `_weight`s do that for the return rate: they are below 1 if the packs come
    back worse from far away, from dear lanes, or through a distribution centre.
    """
    lanes = on_lanes(option, segments)
    volume, distance, returned = lanes["volume"], lanes["distance_km"], lanes["return_rate"]

    def mean(values: np.ndarray, by: Any = 1.0) -> float:
        if np.ptp(values) == 0:
            return float(values[0])
        return float(np.average(values, weights=volume * by if np.any(by) else volume))

    rate = mean(returned)
    weights = {
        "distance_weight": distance,
        "freight_weight": distance * lanes["cost_per_km"],
        "dc_weight": lanes["via_dc"],
    }
    return {
        **option,
        "volume": float(volume.sum()),
        "distance_km": mean(distance),
        "cost_per_km": mean(lanes["cost_per_km"], distance),
        "via_dc": mean(lanes["via_dc"]),
        "cycle_days": mean(lanes["cycle_days"]),
        "peak_factor": mean(lanes["peak_factor"], lanes["cycle_days"]),
        "loss_peak_factor": mean(lanes["peak_factor"], new_share(lanes)),
        "return_rate": rate,
        **{name: mean(returned, by) / rate if rate else 1.0 for name, by in weights.items()},
    }
