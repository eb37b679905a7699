"""Which stages should hold safety stock, and how much, for a promised service time."""

from dataclasses import dataclass

from lanewise.core.analysis import Analysis, Measure, Output, Sample
from lanewise.core.fields import MONEY, QUANTITY, Field, Kind, Table, id_field
from lanewise.core.settings import ModelSettings, Slider, setting

YEARLY = f"{MONEY} a year"
LONGEST_CHAIN = 5_000  # periods
_HIGHEST_TARGET = 0.999999


def _time(name: str, meaning: str, *spellings: str) -> Field:
    return Field(name, Kind.WHOLE, meaning, "periods", maximum=1e6, spellings=spellings)


# fmt: off
STAGES = Table("stages", "Each step that could hold stock: a part, a process or a product at a "
               "site. All times are in the periods of the demand figures.", (
    id_field("The stage's name or number.", "stage", "stage name", "node"),
    Field("lead_time", Kind.NUMBER, "From having all its supplies to being ready to ship.",
          "periods", required=True, maximum=1e6, spellings=("stage time", "processing time")),
    Field("added_cost", Kind.NUMBER, "What it adds to the value of a unit.", MONEY,
          spellings=("stage cost", "cost added", "value added")),
    Field("holding_cost", Kind.NUMBER, "Of one unit. Blank is the holding rate times its value.",
          YEARLY),
    Field("demand_mean", Kind.NUMBER, "What customers take from this stage in a period.", QUANTITY,
          spellings=("mean demand", "average demand", "demand")),
    Field("demand_sd", Kind.NUMBER, "The standard deviation of that.", QUANTITY,
          spellings=("standard deviation", "std dev")),
    _time("max_service_time", "The longest it may take to deliver. Blank is 0 at a stage with "
          "demand, and no limit elsewhere.", "promised time"),
    _time("inbound_service_time", "How long it waits for suppliers that are no stage."),
    Field("service_target", Kind.SHARE, "The chance that its stock covers the demand.",
          minimum=0.5, maximum=_HIGHEST_TARGET, spellings=("service level",)),
    Field("safety_factor", Kind.NUMBER, "Standard deviations of demand to cover. It wins over the "
          "service target.", maximum=10),
    _time("current_service_time", "How long it takes to deliver today. Blank is 0."),
), required=True, spellings=("nodes",), most_rows=10_000, rows_inherit=True)

LINKS = Table("links", "Which stage supplies which. A stage needs all of its suppliers.", (
    Field("from", Kind.IDENTIFIER, "The supplying stage.", required=True, refers_to=("stages",),
          spellings=("source", "supplier", "component")),
    Field("to", Kind.IDENTIFIER, "The stage that it supplies.", required=True,
          refers_to=("stages",), spellings=("destination", "assembly")),
    Field("quantity", Kind.NUMBER, "Units of the first in one unit of the second.", default=1,
          above_minimum=True, maximum=1e9),
), spellings=("arcs", "bill of materials", "bom"), unique=("from", "to"))


@dataclass(frozen=True)
class PlacementSettings(ModelSettings):
    promised_time: int | None = setting(
        None, "Time promised to customers", "Replaces the max service time of every stage with "
        "demand.", unit="periods", maximum=1e6, slider=Slider(0, 30, 1), unset="as in the stages")
    service_target: float = setting(
        0.95, "Service target", "The chance that a stage's stock covers its demand, for stages "
        "without their own.", kind=Kind.SHARE, minimum=0.5, maximum=_HIGHEST_TARGET,
        slider=Slider(0.8, 0.995, 0.005))
    holding_rate: float = setting(
        0.2, "Holding rate", "What stock costs a year, as a share of its value.", kind=Kind.SHARE,
        minimum=0.0001, maximum=5, slider=Slider(0.05, 0.5, 0.01))
    safety_factor: float | None = setting(
        None, "Safety factor", "Standard deviations of demand to cover, in place of the service "
        "target set here.", maximum=10, group="Service", unset="from the service target")
    promise_curve: bool = setting(
        True, "Cost against the promised time", "Solves again for shorter and longer promises.",
        group="Further questions")


METHOD = """
Each stage promises the next a **service time**. Its **net lead time** is the wait for its slowest
supplier, plus its own lead time, less that promise. It holds the safety stock that covers demand
over this time: the safety factor, times the standard deviation of its demand, times the root
of the net lead time.

The plan is the set of promises with the least holding cost that keeps the promise to customers.
Because of the square root, a few stages hold stock for long stretches, and the others hold none. A
search finds the plan together with a **proven lower bound** on the cost of any plan.

- Every stage always keeps its promise. Demand above what the safety factor covers is met by other
  means, such as overtime or express freight, whose cost is not counted.
- Demand is steady, and independent between periods and between stages. Lead times are certain.
- A stage needs all its suppliers, has no capacity limit, and promises all its customers the same.
- Stock in transit or in process is not counted, since no promise changes it.
"""

ANALYSIS = Analysis(
    name="stock-placement",
    settings_type=PlacementSettings,
    tables=(STAGES, LINKS),
    key_figures=(
        Measure("total_cost", "Cost of safety stock", YEARLY, None, True, "lower", "baseline_cost"),
        Measure("stocking_stages", "Stages with safety stock", headline=True),
        Measure("placement_saving", "Saving over stock at every stage", YEARLY, None, True,
                "higher"),
        Measure("lower_bound", "No plan costs less than", YEARLY, headline=True),
        Measure("gap", "At most above the best possible", "%", better="lower"),
        Measure("stock_everywhere_cost", "Cost with stock at every stage", YEARLY),
        Measure("baseline_cost", "Today's cost", YEARLY),
        Measure("saving", "Saving against today", YEARLY, better="higher"),
        Measure("stocking_stage_names", "Where stock is held"),
    ),
    outputs=(
        Output("stages", "Stages", (
            Measure("id", "Stage"),
            Measure("inbound_service_time", "Waits for supplies", "periods", 0),
            Measure("lead_time", "Lead time", "periods", 0),
            Measure("service_time", "Promises", "periods", 0),
            Measure("net_lead_time", "Net lead time", "periods", 0),
            Measure("safety_stock", "Safety stock", QUANTITY),
            Measure("base_stock", "Base stock", QUANTITY), Measure("cost", "Cost", YEARLY),
            Measure("baseline_cost", "Today's cost", YEARLY),
        )),
        Output("promise_curve", "Cost against the promise", (
            Measure("promised_time", "Longest promise", "periods", 0),
            Measure("total_cost", "Cost", YEARLY),
            Measure("gap", "At most above the best", "%", 2),
            Measure("stocking_stages", "Stages with safety stock"),
            Measure("stock_everywhere_cost", "With stock at every stage", YEARLY),
        )),
    ),
    samples=(
        Sample("demo", "Velora Drinks is an invented company. Its figures are invented, and a "
               "period is a day."),
        Sample("book", "The figures of example 6.5 in L. V. Snyder and Z.-J. M. Shen, Fundamentals "
               "of Supply Chain Theory, second edition. The stages' names are invented."),
    ),
    method=METHOD,
    source="S. C. Graves and S. P. Willems, Optimizing Strategic Safety Stock Placement in Supply "
    "Chains, 2000.",
    decision="stocking_stage_names",
)
# fmt: on
