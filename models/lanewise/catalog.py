"""The list of analyses. Each is imported only when it is asked for."""

import re
from dataclasses import dataclass
from typing import TYPE_CHECKING

from lanewise.core.findings import Finding, InvalidInput

if TYPE_CHECKING:
    from lanewise.core.analysis import Analysis


@dataclass(frozen=True)
class Entry:
    """What the navigation and the start page know of an analysis."""

    name: str  # on the command line, and the page's address
    title: str
    subject: str
    question: str
    keywords: str  # other words that a planner might look it up by


MAIN = "Main questions"
NETWORK, TRANSPORT, STOCK, RETURNS, PRICES = "Network", "Transport", "Stock", "Returns", "Prices"

# fmt: off
ENTRIES = (
    Entry("network", "Network planning", MAIN, "Where should our depots be?",
          "warehouse site location greenfield distribution centre open close footprint"),
    Entry("routing", "Routing map", MAIN, "Which routes should the vans drive?",
          "vehicle truck tour delivery pick-up time window driver dispatch"),
    Entry("mrrp", "MRRP cost curves", MAIN, "How should we plan with product returns?",
          "remanufacture repair scrap dispose recovery material requirements MRP"),
    Entry("packaging", "Packaging CAMP comparison", MAIN, "Which packaging should we use?",
          "bottle carton crate refill reusable returnable one-way deposit carbon cardboard pool"),
    Entry("response-time", "Response-time valuation", MAIN, "What is a week of lead time worth?",
          "supplier source offshore nearshore slower cheaper landed cost"),
    Entry("shipments", "Shipment data", NETWORK, "What does today's network really cost?",
          "baseline data quality clean repair tariff freight rate invoice history"),
    Entry("supply-chain", "Supply chain design", NETWORK, "How should our whole supply chain run?",
          "echelon tier supplier plant product mode rail duty footprint cost to serve CO2 regret"),
    Entry("seasonal", "Seasonal plan", NETWORK, "Who serves whom through the season?",
          "peak period stock build-up capacity plant warehouse retailer assignment"),
    Entry("e-fulfilment", "E-fulfilment", NETWORK, "Where should online orders be picked?",
          "e-commerce web shop grocery store warehouse satellite delivery area basket fee"),
    Entry("standing-tours", "Standing tours", TRANSPORT, "Can our fixed tours be bettered?",
          "master route plan territory district driver redesign edit regular shops"),
    Entry("home-delivery", "Home delivery", TRANSPORT, "How many vans do our promised times need?",
          "slot appointment tolerance shift customer promise parcel last mile"),
    Entry("collection", "Periodic collection", TRANSPORT, "On which days should we collect where?",
          "waste rubbish bin container swap body visit pattern frequency calendar unload"),
    Entry("agv-fleet", "Guided vehicle fleet", TRANSPORT, "How many guided vehicles do we need?",
          "AGV AMR robot shuttle automated in-plant station empty trip"),
    Entry("dispatching", "Vehicle dispatching", TRANSPORT, "What cuts waiting for a vehicle most?",
          "AGV AMR forklift rule look-ahead foresight move log internal transport dual load"),
    Entry("safety-stock", "Safety stock", STOCK, "How much safety stock does each product need?",
          "inventory buffer shared production line capacity fill rate service level schedule"),
    Entry("stock-placement", "Stock placement", STOCK, "Which stages should hold safety stock?",
          "inventory multi-echelon decoupling point guaranteed service time bill of materials"),
    Entry("consolidation", "Order consolidation", STOCK, "How long do orders wait for the truck?",
          "inventory reorder level point timetable full load replenishment frequency"),
    Entry("carrier-pool", "Carrier pool", STOCK, "More roll cages, or faster returns?",
          "pallet cart trolley tote container returnable pool size cycle time"),
    Entry("lot-sizing", "Lot sizing with returns", RETURNS, "Which batches and holding rates fit?",
          "EOQ economic order quantity lot size remanufacture present value NPV interest"),
    Entry("recycling", "Recycling policy", RETURNS, "How do we reach a recycling target?",
          "reward tax subsidy collector household separation government waste policy"),
    Entry("scorecard", "Closed-loop scorecard", RETURNS, "Where is our returns chain weakest?",
          "assessment audit checklist maturity questionnaire circular workshop principles"),
    Entry("archetype", "Closed-loop archetype", RETURNS, "Which known returns chain is like ours?",
          "assessment profile match compare circular workshop cartridge copier phone"),
    Entry("tender", "Tender award", PRICES, "Which bids should win the tender?",
          "auction bundle freight carrier haulier procurement RFQ sourcing lane spot price"),
    Entry("transfer-pricing", "Transfer pricing", PRICES, "Which price aligns supplier and buyer?",
          "internal contract fee late penalty division margin two-part tariff negotiate"),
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
    from lanewise.core.analysis import declared  # it brings pandas

    return declared(entry(name).name)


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
