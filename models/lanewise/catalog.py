"""The list of analyses. Each is imported only when it is asked for."""

import importlib
from dataclasses import dataclass
from typing import TYPE_CHECKING

from lanewise.findings import Finding, InvalidInput

if TYPE_CHECKING:
    from lanewise.analysis import Analysis


@dataclass(frozen=True)
class Entry:
    """What the navigation and the start page know of an analysis."""

    name: str  # on the command line, and the page's address
    title: str
    subject: str
    question: str
    keywords: str  # other words that a planner might look it up by


MAIN = "Main questions"

# fmt: off
ENTRIES = (
    Entry("network", "Network planning", MAIN, "Where should our depots be?",
          "warehouse site location greenfield distribution centre open close footprint"),
    Entry("routing", "Routing map", MAIN, "Which routes should the vans drive?",
          "vehicle truck tour delivery pick-up time window driver dispatch"),
    Entry("mrrp", "MRRP cost curves", MAIN, "How should we plan with product returns?",
          "remanufacture repair scrap dispose recovery material requirements MRP"),
    Entry("packaging", "Packaging CAMP comparison", MAIN, "Which packaging should we use?",
          "bottle carton crate refill reusable returnable one-way deposit carbon"),
    Entry("response-time", "Response-time valuation", MAIN, "What is a week of lead time worth?",
          "supplier source offshore nearshore slower cheaper landed cost"),
)
# fmt: on


def entry(name: str) -> Entry:
    for candidate in ENTRIES:
        if candidate.name == name:
            return candidate
    names = ", ".join(candidate.name for candidate in ENTRIES)
    raise InvalidInput(Finding(f'There is no analysis called "{name}".', f"Choose from {names}."))


def load(name: str) -> "Analysis":
    """The declaration of the analysis `name`."""
    package = entry(name).name.replace("-", "_")
    analysis: Analysis = importlib.import_module(
        f"lanewise.analyses.{package}.declaration"
    ).ANALYSIS
    return analysis
