"""The checked and repaired lines that today's network is costed from."""

from lanewise.analyses.shipments.declaration import ShipmentSettings
from lanewise.analyses.shipments.problem.cleaning import Cleaned, clean
from lanewise.core.findings import Finding, InvalidInput
from lanewise.core.inputs import Inputs
from lanewise.methods.freight.tariff import card_faults


def read_problem(inputs: Inputs[ShipmentSettings]) -> Cleaned:
    if findings := _faults(inputs):
        raise InvalidInput(*findings)
    cleaned = clean(inputs)
    if cleaned.lines["gross_kg"].isna().all():
        problem = "No line has a weight above zero, or anything to derive one from."
        remedy = "Enter weights, or add units and a table of articles with their weights."
        raise InvalidInput(inputs.finding("shipments", None, "weight_kg", problem, remedy))
    return cleaned


def _faults(inputs: Inputs[ShipmentSettings]) -> list[Finding]:
    findings = []
    quantities = ("weight_kg", "net_weight_kg", "units", "pallets")
    if not any(inputs.given("shipments", name) for name in quantities):
        remedy = 'Head a column "weight_kg", or choose its column (--map weight_kg=COLUMN).'
        findings.append(
            Finding("No column holds a weight.", remedy, "shipments", None, "weight_kg")
        )
    return findings + card_faults(inputs)
