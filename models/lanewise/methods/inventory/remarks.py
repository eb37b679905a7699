"""What a planner should know about how a history was fitted."""

from typing import Any

import pandas as pd

from lanewise.core.caveats import filled_in
from lanewise.core.findings import Caveat
from lanewise.core.wording import count, listing
from lanewise.methods.inventory.availability import looks_out_of_stock
from lanewise.methods.inventory.distributions import NORMAL
from lanewise.methods.inventory.forecasting import FEWEST_PERIODS
from lanewise.methods.inventory.history import Gaps
from lanewise.methods.inventory.patterns import Series
from lanewise.methods.inventory.periods import Calendar

_FEW_ORDERS = 5


def on_gaps(history: pd.DataFrame, fits: pd.DataFrame, calendar: Calendar, gaps: Gaps) -> list[str]:
    notes = []
    if missing := int(fits["gaps"].sum()):
        treated = "counted as zero" if gaps == "zero" else "left out as unknown"
        notes.append(
            f"History: {count(missing, 'gap')} ({calendar.length or 'period'}s without a row) "
            f"{treated}, for {listing(fits['item'][fits['gaps'] > 0].unique())}. "
            'The setting "Gaps in the history" changes this.'
        )
    if blank := int(history["demand"].isna().sum()):
        notes.append(f"History: {count(blank, 'row')} without a demand figure left out.")
    return notes


def on_series(fits: pd.DataFrame, usable: pd.Series, series: Series, listed: Any) -> list[str]:
    """`listed` says which periods have a row, if those without one count as zero."""
    is_new, orders = fits["periods_before_launch"] > 0, fits["periods"] - fits["zero_periods"]
    is_average, is_normal = fits["forecast"] == "average", fits["family"] == NORMAL
    doubts = {
        Caveat(
            "History: each row of {} is taken as one order that comes all at once. If the rows "
            'are totals of their period, set "Rows weeks apart are" to totals.'
        ): series.are_orders,
        Caveat(
            "History: the periods before the first sale of {} are left out, as before a launch. "
            'If they were simply without demand, set "Before an item\'s first sale" to zero.'
        ): is_new,
        Caveat(
            "History: the rows of {} lie within less than half of the history, and the rest "
            "counts as zero. For a new item that is too low: shorten the history, or set "
            '"Gaps in the history" to unknown.'
        ): ~is_new & (listed is not None and _are_short_lived(listed)),
        Caveat(
            "History: steady sales of {} stop for a while, which counts as no demand. If stock "
            'had run out, mark those rows in a column "out of stock".'
        ): looks_out_of_stock(series.demand),
        "History: time out of stock is left out of the fit of {}.": (
            fits["periods_out_of_stock"] > 0
        ),
        "History: periods without demand count as zero for {}.": fits["zero_periods"] > 0,
        f"History: fewer than {FEWEST_PERIODS} periods make a rough fit for {{}}.": (
            fits["periods"] < FEWEST_PERIODS
        ),
        f"History: fewer than {_FEW_ORDERS} orders make a rough fit of their size for {{}}.": (
            fits["in_lumps"] & orders.between(1, _FEW_ORDERS - 1)
        ),
        "History: stock for {} is sized on a gamma or negative binomial distribution, which the "
        "table of the fit names.": ~is_normal & (orders > 0),
        "History: the forecast of {} follows a trend, a season or a moving level, so the advice "
        "holds for now. Run it again as demand moves.": ~is_average,
        "History: a steady normal curve fits {} poorly, so real shortages may be more frequent "
        "than calculated. The table of the fit gives the reasons.": (
            is_average & is_normal & (fits["normal_fit"] != "yes")
        ),
    }
    return [
        filled_in(text, listing(fits["item"][usable & concerned].unique()))
        for text, concerned in doubts.items()
        if (usable & concerned).any()
    ]


def _are_short_lived(listed: Any) -> Any:
    """Series that sold steadily, but in less than half of the history."""
    span = listed.shape[1] - listed[:, ::-1].argmax(axis=1) - listed.argmax(axis=1)
    rows = listed.sum(axis=1)
    return (rows >= 3) & (2 * rows >= span) & (2 * span < listed.shape[1])
