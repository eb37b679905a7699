"""Great-circle distances."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

EARTH_RADIUS_KM = 6371.0088  # the mean radius of the WGS 84 ellipsoid


def great_circle_km(
    from_latitude: ArrayLike,
    from_longitude: ArrayLike,
    to_latitude: ArrayLike,
    to_longitude: ArrayLike,
) -> NDArray[np.float64]:
    """The haversine distance between points in degrees. The arguments broadcast."""
    start, end = (np.radians(np.asarray(value, float)) for value in (from_latitude, to_latitude))
    turn = np.radians(np.asarray(to_longitude, float) - np.asarray(from_longitude, float))
    chord = np.sin((end - start) / 2) ** 2 + np.cos(start) * np.cos(end) * np.sin(turn / 2) ** 2
    return np.asarray(2 * EARTH_RADIUS_KM * np.arcsin(np.sqrt(np.minimum(chord, 1))))


def distance_matrix_km(origins: pd.DataFrame, destinations: pd.DataFrame) -> NDArray[np.float64]:
    """A row per origin and a column per destination, from `latitude` and `longitude` columns."""
    return great_circle_km(
        origins["latitude"].to_numpy(float)[:, None],
        origins["longitude"].to_numpy(float)[:, None],
        destinations["latitude"].to_numpy(float),
        destinations["longitude"].to_numpy(float),
    )


def circle(
    latitude: float, longitude: float, radius_km: float, points: int = 121
) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """The latitudes and longitudes of a closed ring. Longitudes run on across the date line."""
    north, arc = np.radians(latitude), radius_km / EARTH_RADIUS_KM
    bearing = np.linspace(0, 2 * np.pi, points)
    sine = np.sin(north) * np.cos(arc) + np.cos(north) * np.sin(arc) * np.cos(bearing)
    turn = np.arctan2(
        np.sin(bearing) * np.sin(arc) * np.cos(north), np.cos(arc) - np.sin(north) * sine
    )
    return np.degrees(np.arcsin(np.clip(sine, -1, 1))), longitude + np.degrees(np.unwrap(turn))


def unit_vectors(latitude: ArrayLike, longitude: ArrayLike) -> NDArray[np.float64]:
    """Points on the unit sphere, where nearest in a straight line is nearest on the ground."""
    north, east = np.radians(np.asarray(latitude, float)), np.radians(np.asarray(longitude, float))
    return np.stack([np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), np.sin(north)], -1)


def arc_km(starts: NDArray[np.float64], ends: NDArray[np.float64]) -> NDArray[np.float64]:
    """The great-circle distance between unit vectors. The arguments broadcast."""
    chord = np.linalg.norm(starts - ends, axis=-1)
    return np.asarray(2 * EARTH_RADIUS_KM * np.arcsin(np.minimum(chord / 2, 1)))


def degrees_of(vectors: NDArray[np.float64]) -> NDArray[np.float64]:
    """A row of latitude and longitude for each vector, of whatever length."""
    x, y, z = vectors.T
    radians = np.column_stack([np.arctan2(z, np.hypot(x, y)), np.arctan2(y, x)])
    return np.asarray(np.degrees(radians))
