"""Returns as a share of the sales some periods earlier: fitted to the history, or given."""

import numpy as np
import pandas as pd

from lanewise.methods.inventory.fitting import FittedHistory
from lanewise.methods.inventory.normal import Vector
from lanewise.methods.inventory.replay import interpolated, running_totals

_LONGEST_LAG = 104  # periods of the history
_FEWEST_PAIRS = 8
_STRONG_EVIDENCE = 6  # on the scale of twice the log likelihood ratio
_AVERAGED_PERIODS = 12


def with_return_links(rows: pd.DataFrame, history: FittedHistory | None) -> pd.DataFrame:
    """The rows with `return_share` and `return_lag`, and the mean of the returns they foretell.

    Both stay empty where none is given and earlier sales explain the returns no better than
    their average does.
    """
    rows, is_given = rows.copy(), rows["return_share"].notna()
    has_returns = pd.Series(False, rows.index)
    if history is not None and "returns" in history.values:
        has_returns = rows["fit"].notna()
        fitted = _fitted_links(rows[has_returns], history)
        rows = rows.fillna({name: fitted[name] for name in fitted})
    rows["return_lag"] = rows["return_lag"].fillna(0).where(rows["return_share"].notna())
    rows["returns_mean"] = (rows["return_share"] * rows["demand_mean"]).fillna(rows["returns_mean"])
    # Where demand moves, what comes back now was sold at another level.
    if history is not None:
        moves = rows["fit"].map(history.fits["forecast"] != "average").fillna(False).astype(bool)
        if len(linked := rows[moves].dropna(subset="return_share")):
            level = np.repeat(linked[["demand_mean"]].to_numpy(), _AVERAGED_PERIODS, axis=1)
            coming = expected_returns(linked, history, level)
            rows.loc[linked.index, "returns_mean"] = coming.mean(axis=1)
    # Each unit sold comes back or not by itself: binomial thinning.
    share = rows["return_share"]
    variance = (
        share * (1 - share).clip(lower=0) * rows["demand_mean"] + (share * rows["demand_sd"]) ** 2
    )
    is_unknown = is_given & ~has_returns & (rows["returns_sd"] == 0)
    rows["returns_sd"] = rows["returns_sd"].mask(is_unknown, np.sqrt(variance))
    return rows


def expected_returns(linked: pd.DataFrame, history: FittedHistory | None, demand: Vector) -> Vector:
    """By coming period, for rows with a share and a lag. `demand` is theirs in those periods."""
    sold_in = np.arange(demand.shape[1]) - linked[["return_lag"]].to_numpy(int)
    earlier = np.broadcast_to(linked[["demand_mean"]].to_numpy(), demand.shape).copy()
    if history is not None and (fitted := linked["fit"].notna().to_numpy()).any():
        sales, scale = history.sales[linked["fit"][fitted].to_numpy(int)], history.series.scale
        usual = np.nanmean(sales, axis=1, keepdims=True)
        totals = running_totals(np.where(np.isnan(sales), usual, sales))
        starts = sales.shape[1] + sold_in[fitted] * scale
        known = interpolated(totals, starts + scale) - interpolated(totals, starts)
        earlier[fitted] = np.where(starts >= -1e-9, known, usual * scale)
    later = np.take_along_axis(demand, sold_in.clip(min=0), axis=1)
    return np.asarray(linked[["return_share"]].to_numpy() * np.where(sold_in < 0, earlier, later))


def _fitted_links(rows: pd.DataFrame, history: FittedHistory) -> pd.DataFrame:
    """The lag at which a share of sales fits the returns best. A given lag is kept."""
    fits, scale = rows["fit"].to_numpy(int), history.series.scale
    sales, returns = history.sales[fits], history.values["returns"].to_numpy()[fits]
    periods, given = sales.shape[1], (rows["return_lag"] * scale).round().to_numpy()
    searched = range(min(periods // 2, _LONGEST_LAG) + 1)
    lags = np.array(sorted({*searched, *given[given < periods].astype(int)}))
    shares, evidence = np.zeros((2, len(lags), len(rows)))
    for place, lag in enumerate(lags):
        is_known = ~np.isnan(returns[:, lag:] + sales[:, : periods - lag])
        back, sold = np.where(is_known, (returns[:, lag:], sales[:, : periods - lag]), 0)
        pairs, total = is_known.sum(axis=1), back.sum(axis=1)
        shares[place] = total / np.where(sold.any(axis=1), sold.sum(axis=1), np.nan)
        linked = ((back - shares[place, :, None] * sold) ** 2).sum(axis=1)
        plain = (back**2).sum(axis=1) - total**2 / pairs.clip(min=1)
        floor = 1e-9 * (1 + (back**2).sum(axis=1))
        gain = np.nan_to_num(pairs * np.log((plain + floor) / (linked + floor)))
        evidence[place] = np.where(np.isnan(given), gain * (pairs >= _FEWEST_PAIRS), 0)
        evidence[place, given == lag] = np.inf
    best, each = evidence.argmax(axis=0), np.arange(len(rows))
    # The best of many lags looks good by chance, and so needs more evidence.
    is_clear = evidence[best, each] > _STRONG_EVIDENCE + 2 * np.log(len(searched))
    links = {"return_share": shares[best, each], "return_lag": np.round(lags[best] / scale)}
    return pd.DataFrame(links, rows.index)[is_clear]
