"""The planner's tables, completed with built-in ones, and the two packs of the answer."""

import dataclasses
import math
import re
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from lanewise.analyses.packaging import built_in
from lanewise.analyses.packaging.case import Case
from lanewise.analyses.packaging.contest import Contest, contest_of
from lanewise.analyses.packaging.counting import LIKE_LITRES, UNSTATED, Counting, read_counting
from lanewise.analyses.packaging.declaration import PackagingSettings
from lanewise.analyses.packaging.evaluation import Option
from lanewise.analyses.packaging.packs import (
    NO_CARRIER,
    missing_loads,
    read_carriers,
    read_packs,
    rows_by_id,
    with_losses,
)
from lanewise.core.findings import Caveat, Finding, InvalidInput, setting_finding
from lanewise.core.inputs import SOURCE_ROW, Inputs
from lanewise.core.wording import Units, count, listing, number, percent
from lanewise.intake.meaning.identifiers import match_identifiers

_OPTIONAL_COSTS = (
    "deposit", "wash_line_cost", "wash_energy_kwh", "site_cost", "filling_cost", "energy_price",
    "residual_share",
)  # fmt: skip
_OF_DAIRY_CASE = ("volume", "discount_rate", "residual_share")  # the rest go with its packs
_DISCOUNT_RATE = 0.08
_VOLUME_LITRES = 20e6
_MOST_CHOICES = 250_000  # of the plain model


@dataclass(frozen=True, eq=False)
class Problem:
    case: Case
    contest: Contest
    units: Units


def read_problem(inputs: Inputs[PackagingSettings]) -> Problem:
    counting = read_counting(inputs)
    case = _build_case(inputs, counting)
    if inputs.settings.uses_plain_model:
        check_size(case)
    units = dataclasses.replace(inputs.units, quantity_unit=case.unit)
    if not units.currency and {"packs", "carriers", "channels"} <= set(case.built_in_tables):
        units = dataclasses.replace(units, currency="NLG")
    return Problem(case, contest_of(case, on_segments=_is_on_segments(inputs, counting)), units)


def _is_on_segments(inputs: Inputs[PackagingSettings], counting: Counting) -> bool:
    return inputs.given("segments") and counting.rates["volume"] is None


def check_size(case: Case) -> None:
    choices = len(case.tables["segments"]) * len(case.pairs())
    if choices > _MOST_CHOICES:
        problem = (
            f"Segments × packs × carriers come to {choices:,}, and the plain model takes at most "
            f"{_MOST_CHOICES:,}."
        )
        remedy = "Group the segments, or use the automatic method with HiGHS."
        raise InvalidInput(setting_finding("method", problem, remedy))


def _build_case(inputs: Inputs[PackagingSettings], counting: Counting) -> Case:
    """Raises `InvalidInput` with every fault across the tables."""
    settings, notes = inputs.settings, list(counting.notes)
    missing = _built_in_tables(inputs, counting)
    rates = _rates(inputs, counting, missing, notes)
    tables = {name: built_in.table(name, settings.currency) for name in missing}
    tables = {
        name: frame.fillna({key: rates[key] for key in frame if rates.get(key) is not None})
        for name, frame in {**tables, **counting.tables}.items()
    }
    findings: list[Finding] = []
    for name in (name for name in ("packs", "segments") if name in tables):
        tables[name] = with_losses(name, tables[name], inputs, findings)
    if _is_on_segments(inputs, counting) and tables["segments"]["return_rate"].notna().all():
        mean = np.average(tables["segments"]["return_rate"], weights=tables["segments"]["volume"])
        tables["packs"] = tables["packs"].fillna({"return_rate": mean})
    if "carriers" not in tables:
        names = tables["packs"]["carrier"].fillna(NO_CARRIER)
        tables["packs"] = tables["packs"].assign(carrier=names)
        tables["carriers"] = built_in.blank("carriers", names.unique()).assign(fee_per_kg=0.0)
    if "channels" not in tables:
        tables["channels"] = _own_channels(inputs, tables.get("segments"), notes)
    carriers, channels = read_carriers(tables["carriers"]), rows_by_id(tables["channels"])
    for channel in channels.values():
        channel["distance_km"] *= 1 + settings.distance_change
    packs = read_packs(tables["packs"], carriers, inputs, findings)
    is_dairy = counting.unit == UNSTATED and {"packs", "carriers"} & set(missing)
    unit = "litres" if is_dairy else counting.unit
    rates["volume"] *= 1 + settings.volume_change
    case = Case(rates, tables, packs, carriers, channels, missing, unit, tuple(notes))
    segments = _segments(case, inputs, findings)
    findings += missing_loads(case, inputs)
    if findings:
        raise InvalidInput(*dict.fromkeys(findings))
    plants = _plants(case, segments)
    return dataclasses.replace(case, tables={**tables, "segments": segments, "plants": plants})


def _built_in_tables(inputs: Inputs[PackagingSettings], counting: Counting) -> tuple[str, ...]:
    """The dairy's tables stand in only for litres, and where those they refer to are its own."""
    packs, segments = counting.tables.get("packs"), counting.tables.get("segments")
    if packs is None and counting.unit not in LIKE_LITRES:
        problem = f"The built-in packs hold litres, but the study counts {counting.unit}."
        remedy = "Add a table of packs: name, refillable, price, fill and packs per truck."
        raise InvalidInput(Finding(problem, remedy, "packs"))
    names = ["packs"]
    is_loaded = packs is not None and packs[["truck_load", "packs_per_truck"]].count(axis=1).all()
    if counting.unit in LIKE_LITRES and not is_loaded:
        names.append("carriers")
    has_rates = segments is not None and segments["cost_per_km"].notna().all()
    if inputs.settings.truck_cost_per_km is None and not has_rates:
        names.append("channels")
    if {"carriers", "channels"} <= set(names) and not any(
        map(inputs.given, ("segments", "plants", "carriers", "channels"))
    ):
        names += ["segments", "plants"]
    if packs is None:
        names.append("themes")
    return tuple(name for name in names if not inputs.given(name))


def _rates(
    inputs: Inputs[PackagingSettings],
    counting: Counting,
    missing: tuple[str, ...],
    notes: list[str],
) -> dict[str, Any]:
    """The settings, with a value for each that is not set."""
    rates = dataclasses.asdict(inputs.settings) | counting.rates
    if "packs" in missing:
        for name, value in built_in.settings(inputs.settings.currency).items():
            if rates[name] is None and ("segments" in missing or name not in _OF_DAIRY_CASE):
                rates[name] = value
    rates |= {name: 0.0 for name in _OPTIONAL_COSTS if rates[name] is None}
    if rates["discount_rate"] is None:
        rates["discount_rate"] = _DISCOUNT_RATE
        notes.append(Caveat(f"No discount rate is set, so {percent(_DISCOUNT_RATE)} is assumed."))
    if rates["volume"] is None and inputs.given("segments"):
        rates["volume"] = float(counting.tables["segments"]["volume"].sum())
    elif rates["volume"] is None:
        if counting.unit not in LIKE_LITRES:
            remedy = "Add a table of segments, or set the volume a year."
            problem = f"It is not known how many {counting.unit} are sold."
            raise InvalidInput(setting_finding("volume", problem, remedy))
        rates["volume"] = _VOLUME_LITRES
        notes.append(Caveat(f"No volume is given, so {number(_VOLUME_LITRES)} a year is assumed."))
    return rates


def _own_channels(
    inputs: Inputs[PackagingSettings], segments: pd.DataFrame | None, notes: list[str]
) -> pd.DataFrame:
    """The channels that the segments name, at the planner's own truck cost and mean distance."""
    known = built_in.table("channels", "")
    channels = known[:1].assign(cost_per_km=inputs.settings.truck_cost_per_km)
    blanks = 1
    if segments is not None:
        if len(names := segments["channel"].dropna().unique()):
            dairy = match_identifiers(names, known["id"])
            channels = channels.loc[[0] * len(names)].assign(
                id=names, via_dc=[dairy.get(name) == "via_dc" for name in names]
            )
        for column in ("distance_km", "cost_per_km"):
            rows = segments.dropna(subset=column)
            if len(rows) and (column == "distance_km" or channels[column].isna().all()):
                channels[column] = np.average(rows[column], weights=rows["volume"])
        blanks = int(segments["distance_km"].isna().sum())
    if blanks:
        distance = inputs.units.distance(channels["distance_km"].iloc[0])
        told = f"No distance is given for {count(blanks, 'segment')}, so {distance} is assumed."
        notes.append(Caveat(told))
    return channels.reset_index(drop=True)


def _segments(
    case: Case, inputs: Inputs[PackagingSettings], findings: list[Finding]
) -> pd.DataFrame:
    """Each segment with a plant, all figures of its lane, and the set of names it cannot use."""
    settings, segments = inputs.settings, case.tables.get("segments")
    if segments is None:
        segments = built_in.blank("segments", ["All"]).assign(volume=case.rates["volume"])
    else:
        segments = segments.assign(volume=segments["volume"] * (1 + settings.volume_change))
    segments = segments.fillna({name: case.rates[name] for name in ("cycle_days", "peak_factor")})
    plants = case.tables["plants"]["id"].tolist() if "plants" in case.tables else ["Plant"]
    names = [*case.packs, *case.carriers]
    options = [{pack, case.packs[pack]["kind"], carrier} for pack, carrier in case.pairs()]
    rows = segments.to_dict("records")

    def refuse(row: Option, column: str, problem: str, remedy: str) -> None:
        findings.append(inputs.finding("segments", row.get(SOURCE_ROW), column, problem, remedy))

    for row in rows:
        if pd.isna(row["plant"]):
            if len(plants) > 1 and inputs.given("segments"):
                refuse(row, "plant", "No plant is named.", f"Choose {listing(plants, 6, 'or')}.")
            row["plant"] = plants[0]
        channel = next(iter(case.channels)) if pd.isna(row["channel"]) else row["channel"]
        row["channel"] = match_identifiers([channel], case.channels).get(channel)
        if row["channel"] is None:
            remedy = f"Choose {listing(case.channels, joiner='or')}, or add a channels table."
            refuse(row, "channel", f'"{channel}" is not among the channels.', remedy)
            continue
        row["distance_km"] *= 1 + settings.distance_change
        for name in ("distance_km", "cost_per_km", "via_dc"):
            if pd.isna(row.get(name)):
                row[name] = case.channels[row["channel"]][name]
        listed = "" if pd.isna(row["not_allowed"]) else row["not_allowed"]
        wanted = [name.strip() for name in re.split(r"[+;]", listed) if name.strip()]
        found = match_identifiers(wanted, names)
        row["not_allowed"] = barred = frozenset(found.values())
        if unknown := [name for name in wanted if name not in found]:
            problem = f'"{unknown[0]}" is neither a pack nor a carrier.'
            refuse(row, "not_allowed", problem, f"Choose from {listing(names, 12, 'or')}.")
        elif all(option & barred for option in options):
            refuse(row, "not_allowed", "This leaves no option.", "Allow a pack and a carrier.")
    return pd.DataFrame(rows)


def _plants(case: Case, segments: pd.DataFrame) -> pd.DataFrame:
    plants = case.tables.get("plants")
    if plants is None:
        plants = built_in.blank("plants", segments["plant"].unique())
    capacity = case.rates["wash_line_capacity"]
    plants = plants.fillna(
        {
            "wash_line_cost": case.rates["wash_line_cost"],
            "wash_line_capacity": math.inf if capacity is None else capacity,
        }
    )
    factor = max(pack["cost_factor"] for pack in case.packs.values())
    return plants.assign(wash_line_cost=plants["wash_line_cost"] * factor).set_index("id")
