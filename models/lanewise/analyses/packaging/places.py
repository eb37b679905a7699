"""What the map needs: places, and the break-even distance as the crow flies."""

import numpy as np
import pandas as pd

from lanewise.geo.distances import great_circle_km

_POSITION = ("latitude", "longitude")
_USUAL_DETOUR = 1.3
_NEAREST_KM = 20  # a town's centre says little about shorter lanes


def what_to_add(segments: pd.DataFrame, plants: pd.DataFrame) -> str:
    """Nothing, if the map is whole."""
    if segments["latitude"].isna().all() and plants["latitude"].isna().all():
        return (
            "There is no map, since nothing has a place. Add a town and country, or a latitude and "
            "longitude, to the segments and to a table of plants."
        )
    if plants["latitude"].isna().all():
        return "To see the break-even distance on the map, add a table of plants with their towns."
    if unplaced := int(segments["latitude"].isna().sum()):
        return (
            f"Not on the map: {unplaced:,} of the segments. Add a town and country, or a latitude "
            "and longitude."
        )
    return ""


def detour_factor(segments: pd.DataFrame, plants: pd.DataFrame, distance_change: float) -> float:
    """The segments' distances against the straight lines from their plants: the median."""
    ends = (table[n] for table in (segments, plants.loc[segments["plant"]]) for n in _POSITION)
    straight = great_circle_km(*ends)
    road = segments["distance_km"].to_numpy(float) / max(1 + distance_change, 1e-9)
    usable = (straight > _NEAREST_KM) & (road >= straight) & (road <= 2 * straight)
    return float(np.median(road[usable] / straight[usable])) if usable.any() else _USUAL_DETOUR
