"""The table of past demand and the settings of its fit, as every stock analysis declares them."""

from typing import Any, Literal, Protocol

from lanewise.core.analysis import Measure
from lanewise.core.fields import QUANTITY, Field, Kind, Spread, Table
from lanewise.core.settings import setting

Gaps = Literal["zero", "unknown"]
Rows = Literal["automatic", "totals", "orders"]
Launch = Literal["automatic", "zero"]
Family = Literal["automatic", "normal", "gamma", "negative_binomial"]

# fmt: off
_SETTINGS = {
    "history_gaps": (
        "zero", "Gaps in the history", "What a period without a row means: zero, as in an export "
        "of order lines, or unknown, which leaves it out of the fit."),
    "history_rows": (
        "automatic", "Rows weeks apart are", "Totals are spread over their period; orders come "
        "all at once. Automatic takes them for orders if their dates wander or all are alike."),
    "before_first_sale": (
        "automatic", "Before an item's first sale", "Automatic leaves those periods out where "
        "they are too many to be a pause. Zero always counts them."),
    "demand_distribution": (
        "automatic", "Demand distribution", "Automatic suits it to each item's history, and is "
        "normal without one."),
    "trend_and_season": (
        True, "Fit trend and season", "Follows a trend, a season or a moving level where the "
        "history clearly shows one. Otherwise the forecast is the average."),
}
# fmt: on


class HistorySettings(Protocol):
    @property
    def history_gaps(self) -> Gaps: ...
    @property
    def history_rows(self) -> Rows: ...
    @property
    def before_first_sale(self) -> Launch: ...
    @property
    def demand_distribution(self) -> Family: ...
    @property
    def trend_and_season(self) -> bool: ...


def history_setting(name: str) -> Any:
    """Declare one of the `HistorySettings`."""
    return setting(*_SETTINGS[name], group="History")


FIT_MEASURES = (
    Measure("pattern", "Pattern"),
    Measure("distribution", "Distribution"),
    Measure("forecast", "Forecast by"),
    Measure("forecast_mean", "Level now", QUANTITY),
    Measure("forecast_error", "Forecast error", QUANTITY),
    Measure("periods", "Periods fitted"),
    Measure("gaps", "Gaps"),
    Measure("zero_periods", "Periods without demand"),
    Measure("periods_out_of_stock", "Periods out of stock"),
    Measure("periods_before_launch", "Periods before launch"),
    Measure("normal_fit", "Normal curve fits"),
)


def history_table(*further: Field) -> Table:
    """The table `history`, with any `further` fields of the analysis's own."""
    return Table(
        "history",
        "Past demand as order lines or by period, from days to quarters: a row per period and "
        "item, or a column per item. It replaces the means and deviations that can be fitted "
        "from it.",
        (
            Field("period", Kind.PERIOD, "A date, or the period's number.", required=True),
            Field(
                "demand",
                Kind.NUMBER,
                "Rows of the same period and item are added up. An empty cell is unknown.",
                QUANTITY,
                required=True,
                patchy=True,
                adds_up=True,
            ),
            Field("item", Kind.IDENTIFIER, "Leave out for a single item.", complete=True),
            *further,
            Field(
                "days_out_of_stock",
                Kind.NUMBER,
                "Days of the period without stock. Demand is fitted on the others.",
                patchy=True,
                maximum=366,
                spellings=("stockout days", "oos days", "days oos", "days without stock"),
            ),
            Field(
                "out_of_stock",
                Kind.FLAG,
                "Yes leaves the period out of the fit.",
                spellings=("stockout", "oos", "sold out", "no stock", "ausverkauft", "rupture"),
            ),
        ),
        spellings=("demand history", "sales history", "sales", "historie", "historique"),
        spread=Spread("period", "item", ("demand",)),
        most_rows=1_000_000,
    )
