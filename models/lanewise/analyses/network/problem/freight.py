"""Lanes priced from a rate card or invoices, each at the weight of its typical shipment."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from lanewise.analyses.network.problem.case import Floats
from lanewise.analyses.network.settings import NetworkSettings
from lanewise.core.findings import InvalidInput, name_rows, setting_finding
from lanewise.core.inputs import SOURCE_ROW, Inputs
from lanewise.intake.values.units import UNITS_BY_NAME
from lanewise.methods.freight.tariff import Tariff, read_tariff

NO_RATE = "The freight rates have no price for these lanes, so they are closed"


@dataclass(frozen=True, eq=False)
class Freight:
    tariff: Tariff
    kg_per_unit: float
    typical_kg: Floats  # by customer

    def shipment_kg(self, demand: Floats) -> Floats:
        """No shipment is heavier than its customer's whole year."""
        yearly_kg = np.where(demand > 0, self.kg_per_unit * demand, np.inf)
        return np.minimum(self.typical_kg, yearly_kg)

    def per_unit(
        self, starts: pd.DataFrame, ends: pd.DataFrame, km: Floats, shipment_kg: Floats | float
    ) -> Floats:
        """By start and end; NaN where there is no rate."""
        origins, destinations = starts["id"].to_numpy()[:, None], ends["id"].to_numpy()
        per_kg = self.tariff.cost_per_kg(km, shipment_kg, origin=origins, destination=destinations)
        return self.kg_per_unit * per_kg


def read_freight(inputs: Inputs[NetworkSettings]) -> Freight | None:
    settings, customers = inputs.settings, inputs.tables["customers"]
    places = [inputs.tables[name] for name in ("customers", "sites") if inputs.given(name)]
    described = [table[["id", "postcode", "region", "country"]] for table in places]
    if (tariff := read_tariff(inputs, pd.concat(described))) is None:
        return None
    unit = UNITS_BY_NAME.get(inputs.quantity_unit)
    kg_per_unit = unit.size if unit and unit.dimension == "mass" else settings.kg_per_unit
    findings = []
    if kg_per_unit is None:
        problem = f"Freight is priced by weight, and the demand is in {inputs.quantity_unit}."
        remedy = 'Enter the weight of a unit, or head the demand "demand (kg)".'
        findings.append(setting_finding("kg_per_unit", problem, remedy))
    if (blank := customers["typical_shipment_kg"].isna()).any():
        rows = "" if blank.all() else f" on {name_rows(customers[SOURCE_ROW][blank])}"
        problem = f"Freight depends on the size of a shipment, and the customers{rows} have none."
        remedy = "Enter the typical shipment, here or as a column of the customers."
        findings.append(setting_finding("typical_shipment_kg", problem, remedy))
    lanes = inputs.tables.get("inbound_lanes")
    if inputs.given("plants") and (lanes is None or lanes["cost_per_unit"].isna().any()):
        if settings.inbound_shipment_kg is None and settings.inbound_cost_per_unit_km is None:
            problem = "Nothing prices the lanes from plant to site."
            remedy = "Enter the typical inbound shipment, or the inbound rate."
            findings.append(setting_finding("inbound_shipment_kg", problem, remedy))
    if findings or kg_per_unit is None:
        raise InvalidInput(*findings)
    return Freight(tariff, kg_per_unit, customers["typical_shipment_kg"].to_numpy(float))
