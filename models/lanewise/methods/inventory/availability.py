"""The periods in which an item could not be sold, and which so say nothing about its demand."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy.special import gammaln

from lanewise.methods.inventory.normal import Vector

_BY_CHANCE = 0.01
_WORKING_WEEK = 5 / 7
_STEADY_IDLE_SHARE = 0.1


def share_in_stock(history: pd.DataFrame, period_days: float | None) -> Vector:
    """For each row, the share of its period with stock. Without a length, that is all or none."""
    days = history["days_out_of_stock"].fillna(0).to_numpy(float)
    out = np.minimum(days / period_days, 1) if period_days else (days > 0).astype(float)
    is_idle = (out >= _WORKING_WEEK) & (history["demand"].fillna(0) == 0).to_numpy()
    is_marked = history["out_of_stock"].fillna(False).to_numpy(bool) & (days == 0)
    return np.where(is_idle | is_marked, 0, 1 - out)


def before_launch(demand: Vector) -> NDArray[np.bool_]:
    """The periods before a series' first sale, if they are too many to be one of its pauses.

    They must outlast each later pause between sales. And if sales fell on periods at random, all
    would come that late less than once in a hundred times. A single sale shows no launch.
    """
    sold, known = demand > 0, ~np.isnan(demand)
    leading = sold.cumsum(axis=1) == 0
    idle, sales, periods = (leading & known).sum(axis=1), sold.sum(axis=1), known.sum(axis=1)
    is_late = _log_choices(periods - idle, sales) - _log_choices(periods, sales) < np.log(
        _BY_CHANCE
    )
    return np.asarray(leading & (is_late & (sales > 1) & (idle > longest_pause(demand)))[:, None])


def longest_pause(demand: Vector) -> NDArray[np.int64]:
    """The most periods of zero demand between two sales."""
    sold, zeros = demand > 0, (demand == 0).cumsum(axis=1)
    between = (sold.cumsum(axis=1) > 0) & (sold[:, ::-1].cumsum(axis=1)[:, ::-1] > 0)
    since_sale = zeros - np.maximum.accumulate(zeros * sold, axis=1)
    return np.asarray((since_sale * between).max(axis=1))


def looks_out_of_stock(demand: Vector) -> NDArray[np.bool_]:
    """Steady series with one pause that their other periods make very unlikely."""
    pause, periods = longest_pause(demand), (~np.isnan(demand)).sum(axis=1)
    idle_share = ((demand == 0).sum(axis=1) - pause + 1) / (periods - pause + 2)
    is_steady = (pause >= 2) & (idle_share < _STEADY_IDLE_SHARE)
    return np.asarray(is_steady & (periods * idle_share**pause < _BY_CHANCE))


def _log_choices(places: NDArray[np.int64], taken: NDArray[np.int64]) -> Vector:
    """The logarithm of the ordered ways to take some of the places."""
    return np.asarray(gammaln(places + 1) - gammaln(places - taken + 1))
