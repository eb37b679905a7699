"""The list of analyses. Each is imported only when it is asked for."""

import importlib
import re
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
NETWORK = "Network"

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
    Entry("shipments", "Shipment data", NETWORK, "What does today's network really cost?",
          "baseline data quality clean repair tariff freight rate invoice history"),
    Entry("seasonal", "Seasonal plan", NETWORK, "Who serves whom through the season?",
          "peak period stock build-up capacity plant warehouse retailer assignment"),
)
# fmt: on

_SMALL_WORDS = (
    "a an and are be do does for how i in is it many much my need of on or our should the to "
    "want we what when where which who with"
)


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


def search(query: str) -> list[Entry]:
    """The pages that fit a few typed words, best first. A rare word counts for more."""
    from rapidfuzz import fuzz

    def stems(text: str) -> set[str]:
        return {re.sub(r"(?<=...)(ing|es|s|e)$", "", w) for w in re.findall(r"\w+", text.lower())}

    def fits(word: str, known: set[str]) -> bool:
        return any(other.startswith(word) or fuzz.ratio(word, other) >= 84 for other in known)

    known = {e: stems(f"{e.name} {e.title} {e.question} {e.keywords}") for e in ENTRIES}
    scores = dict.fromkeys(ENTRIES, 0.0)
    for word in stems(query[:200]) - stems(_SMALL_WORDS):
        matching = [entry for entry in ENTRIES if len(word) > 1 and fits(word, known[entry])]
        for entry in matching:
            scores[entry] += 1 / len(matching)
    return sorted((entry for entry in ENTRIES if scores[entry]), key=lambda e: -scores[e])
