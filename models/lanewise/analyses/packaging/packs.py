"""The rows of packs and carriers, with their loops and loads settled."""

import math
from collections.abc import Mapping
from typing import Any

import pandas as pd

from lanewise.analyses.packaging import built_in
from lanewise.analyses.packaging.case import Case
from lanewise.analyses.packaging.declaration import PackagingSettings
from lanewise.analyses.packaging.evaluation import TABLE_2_FACTOR, Option, reject_rate_for
from lanewise.core.findings import Finding, setting_finding
from lanewise.core.inputs import SOURCE_ROW, Inputs
from lanewise.core.wording import exact, listing, number, percent
from lanewise.intake.meaning.header import stated_period
from lanewise.intake.meaning.identifiers import match_identifiers

NO_CARRIER = "no carrier"

_PER_CARRIER = (
    "use_cost", "handling_cost", "dc_handling_cost", "collection_cost", "dc_empties_cost",
    "one_way_kg",
)  # fmt: skip
_RENTS = ("rent_per_trip", "rent_per_day")


def rows_by_id(frame: pd.DataFrame) -> dict[str, dict[str, Any]]:
    return dict(frame.set_index("id").to_dict("index"))


def with_losses(
    table: str, frame: pd.DataFrame, inputs: Inputs[PackagingSettings], findings: list[Finding]
) -> pd.DataFrame:
    """The table with each loss rate turned into a return rate."""
    returned = 1 - frame["loss_rate"]
    if returned.count() and (period := stated_period(inputs.headers[table]["loss_rate"])):
        problem = f"These are losses in a {period}, and the pool needs those of one trip."
        remedy = f"Divide them by the trips that a pack makes in a {period}, and rename the column."
        findings.append(inputs.finding(table, None, "loss_rate", problem, remedy))
    is_entered = frame["return_rate"] != inputs.settings.return_rate
    for place in frame.index[is_entered & ((frame["return_rate"] - returned).abs() > 1e-6)]:
        problem = "The loss rate and the return rate do not add up to 100%."
        row = frame[SOURCE_ROW][place]
        findings.append(inputs.finding(table, row, "loss_rate", problem, "Give one of them."))
    return frame.assign(return_rate=returned.fillna(frame["return_rate"]))


def read_carriers(frame: pd.DataFrame) -> dict[str, dict[str, Any]]:
    carriers = rows_by_id(frame)
    for row in carriers.values():
        if math.isnan(row["carrier_load"]) and not any(row[name] for name in _PER_CARRIER):
            row["carrier_load"] = math.inf  # nothing is charged by the carrier
    return carriers


def read_packs(
    frame: pd.DataFrame,
    carriers: Mapping[str, Option],
    inputs: Inputs[PackagingSettings],
    findings: list[Finding],
) -> dict[str, Option]:
    """Each pack as it is bought, and again as it is rented if it has a rent."""
    packs: dict[str, Option] = {}
    rows = rows_by_id(frame)
    for name, row in rows.items():
        row = _with_loop(_with_loads(row, carriers, inputs, findings), inputs, findings)
        rents = {rent: row[rent] for rent in _RENTS if row[rent] > 0}
        fee = row["price"] if pd.isna(row["lost_pack_fee"]) else row["lost_pack_fee"]
        packs[name] = row | dict.fromkeys(_RENTS, 0.0)
        packs[name] = {**packs[name], "kind": name, "rented": False, "lost_pack_fee": fee}
        if not rents:
            continue
        rented = f"rented {name}"
        packs[rented] = {**packs[name], **rents, "rented": True}
        if not row["refillable"] or rented in rows:
            problem, remedy = (
                (f'"{rented}" names both this pack when rented, and another.', "Rename the other.")
                if row["refillable"]
                else ("A one-way pack has a rent.", "Clear the rent, or mark it refillable.")
            )
            findings.append(inputs.finding("packs", row[SOURCE_ROW], min(rents), problem, remedy))
    if len(packs) < 2:
        findings.append(Finding("There is only one pack.", "Add one to compare it with.", "packs"))
    return packs


def _with_loads(
    row: dict[str, Any],
    carriers: Mapping[str, Option],
    inputs: Inputs[PackagingSettings],
    findings: list[Finding],
) -> dict[str, Any]:
    def refuse(column: str, problem: str, remedy: str) -> None:
        findings.append(inputs.finding("packs", row[SOURCE_ROW], column, problem, remedy))

    for column in ("carrier", "return_carrier"):
        if pd.notna(wanted := row[column]):
            row[column] = match_identifiers([wanted], carriers).get(wanted)
            if row[column] is None and inputs.given("packs"):
                remedy = f"Choose {listing(carriers, joiner='or')}, or add a carriers table."
                refuse(column, f'"{wanted}" is not among the carriers.', remedy)
    load, counted = row["truck_load"], row["packs_per_truck"] * row["fill"]
    if abs(load - counted) > 0.01 * counted:
        problem = f"The packs per truck hold {exact(counted)}, not {exact(load)}."
        refuse("truck_load", problem, "Give one of the two.")
    elif load < row["fill"]:
        problem = f"A truck holds {exact(load)}, which is less than one pack."
        refuse("truck_load", problem, 'If these are packs, head the column "packs per truck".')
    return row | {
        "truck_load": counted if math.isnan(load) else load,
        "carrier_load": row["packs_per_carrier"] * row["fill"],
    }


def _with_loop(
    row: dict[str, Any], inputs: Inputs[PackagingSettings], findings: list[Finding]
) -> dict[str, Any]:
    """The row with a return rate and a reject rate."""
    settings = inputs.settings
    if not row["refillable"]:
        price = row["price"] * (1 + settings.one_way_price_change)
        nothing = dict.fromkeys(("return_rate", "reject_rate", "deposit"), 0.0)
        return {**row, **nothing, "price": price, "cost_factor": 1.0}
    returned = built_in.RETURN_RATE if pd.isna(row["return_rate"]) else row["return_rate"]
    rejected = built_in.REJECT_RATE if pd.isna(row["reject_rate"]) else row["reject_rate"]
    if pd.notna(row["life_trips"]) and pd.isna(row["reject_rate"]):
        rejected = 1 / row["life_trips"]
    if pd.notna(trips := row["trips"]):
        rejected = max(0.0, reject_rate_for(trips, returned))
        if trips * (1 - returned) > 1 + 1e-9:
            problem = (
                f"At a return rate of {percent(returned)} a pack makes at most "
                f"{number(math.floor(10 / (1 - returned) + 1e-6) / 10)} trips, not {exact(trips)}."
            )
            needed = percent(math.ceil(1e4 * (1 - 1 / trips)) / 1e4, 2)
            remedy = f"Lower the trips, or raise the return rate to {needed}."
            findings.append(
                setting_finding("trips", problem, remedy)
                if trips == settings.trips
                else inputs.finding("packs", row[SOURCE_ROW], "trips", problem, remedy)
            )
    factor = TABLE_2_FACTOR if settings.table_2_literally else 1.0
    return {**row, "return_rate": returned, "reject_rate": rejected, "cost_factor": factor}


def missing_loads(case: Case, inputs: Inputs[PackagingSettings]) -> list[Finding]:
    """A finding for each pack of which it is not known how much a truck or a carrier holds."""
    findings = []
    for pack, carrier in case.pairs():
        option = case.option(pack, carrier, next(iter(case.channels)))
        back, _ = case.way_back(pack, carrier)
        for load, holder in (("truck_load", "truck"), ("carrier_load", "carrier")):
            problem = f"It is not known how much a {holder} holds of {option['kind']}"
            if math.isnan(option[load]):
                problem += "." if carrier == NO_CARRIER else f" on {carrier}."
                remedy = f'Fill in a column "packs per {holder}", or give the carriers a {load}.'
                row = option.get(SOURCE_ROW) if inputs.given("packs") else None
                findings.append(inputs.finding("packs", row, None, problem, remedy))
            elif math.isnan(option["empties"][load]):
                remedy = f"Give {back} a {load}, or the pack a folded share."
                findings.append(Finding(f"{problem}, empty on {back}.", remedy, "carriers"))
    return findings
