"""The unit that the product is counted in, and the figures that also have a name in litres."""

from dataclasses import dataclass

import pandas as pd

from lanewise.analyses.packaging.declaration import PackagingSettings
from lanewise.analyses.packaging.tables import TABLES
from lanewise.core.fields import QUANTITY
from lanewise.core.findings import Caveat, InvalidInput, setting_finding
from lanewise.core.inputs import Inputs
from lanewise.core.wording import listing, number
from lanewise.intake.meaning.words import words
from lanewise.intake.values.units import LOAD_DIMENSIONS, UNITS_BY_NAME, part_with_unit, stated_unit

UNSTATED = "units"
LIKE_LITRES = ("litres", UNSTATED)  # what the built-in tables and the names in litres go with
IN_LITRES = {  # result columns
    "cost_per_unit": "cost_per_litre",
    "volume": "volume_litres",
    "refilled": "refilled_litres",
}

_COUNTED_IN = {"mass": "kilograms", "volume": "litres"}
_PIECES = frozenset(
    [
        "piece",
        "pieces",
        "pcs",
        "pc",
        "part",
        "parts",
        "stuck",
        "stk",
        "teile",
        "stuks",
        "piezas",
        "pezzi",
    ]
)
_TWINS = [(t.name, f.stands_for, f.name) for t in TABLES for f in t.fields if f.stands_for]
_AMOUNTS = [(t.name, f.name) for t in TABLES for f in t.fields if f.unit == QUANTITY]
_SETTINGS = {"volume": "volume_litres", "wash_line_capacity": "wash_line_capacity_litres"}


@dataclass(frozen=True)
class Counting:
    """`scale` turns the unit that the headers name, such as tonnes, into `unit`."""

    unit: str
    scale: float
    tables: dict[str, pd.DataFrame]
    rates: dict[str, float | None]
    notes: tuple[str, ...]


def amount(value: float, unit: str) -> str:
    return f"{number(value / 1e6)} million {unit}" if value >= 1e6 else f"{number(value)} {unit}"


def read_counting(inputs: Inputs[PackagingSettings]) -> Counting:
    """The given tables and settings, with each amount under its neutral name and in one unit."""
    settings, stated = inputs.settings, UNITS_BY_NAME.get(inputs.quantity_unit)
    named = _COUNTED_IN.get(stated.dimension, stated.name) if stated else None
    units = {place: _unit_of(inputs, *place, named) for place in _columns(inputs)}
    in_litres = any(getattr(settings, name) is not None for name in _SETTINGS.values())
    unit: str = settings.count_in
    if unit == "automatic":
        unit = next(filter(None, units.values()), "litres" if in_litres else UNSTATED)
    scale = stated.size if stated and named == unit else 1.0

    tables, notes, findings = dict(inputs.tables), [], []
    for (table, column), own in units.items():
        if own in (None, unit):
            continue
        twins = [(t, n) for t, *pair in _TWINS if t == table and column in pair for n in pair]
        if any(twin in units and units[twin] in (None, unit) for twin in twins):
            header = inputs.headers[table][column]
            notes.append(f'"{header}" is in {own}, so it is not used: the study counts {unit}.')
        else:
            problem = f"This is in {own}, but the study counts {unit}."
            remedy = "Give volumes, fills and loads in one unit."
            findings.append(inputs.finding(table, None, column, problem, remedy))
    for table, column in _AMOUNTS:
        if (table, column) in units or (table in tables and column != "fill"):
            tables[table] = tables[table].assign(**{column: tables[table][column] * scale})
    if "packs" in tables:
        tables["packs"] = tables["packs"].assign(filling_cost=tables["packs"].filling_cost / scale)
    for table, neutral, litres in (twin for twin in _TWINS if twin[0] in tables):
        frame = tables[table]
        if unit in LIKE_LITRES and (table, litres) in units:
            values = frame[litres].fillna(frame[neutral])
            if (table, neutral) in units and units[table, neutral] in (None, unit):
                header = inputs.headers[table][neutral]
                notes.append(f'"{header}" is used only where the column in litres is blank.')
            frame = frame.assign(**{neutral: values})
        tables[table] = frame.drop(columns=litres)

    rates = {"filling_cost": settings.filling_cost and settings.filling_cost / scale}
    for neutral, litres in _SETTINGS.items():
        value, as_litres = getattr(settings, neutral), getattr(settings, litres)
        rates[neutral] = as_litres if value is None else value * scale
        if value is None and as_litres is not None and unit not in LIKE_LITRES:
            problem = f"This is in litres, but the study counts {unit}."
            findings.append(setting_finding(litres, problem, f"Clear it, and set {neutral}."))
    if findings:
        raise InvalidInput(*findings)
    return Counting(unit, scale, tables, rates, (*notes, *_about_scale(inputs, scale)))


def _columns(inputs: Inputs[PackagingSettings]) -> list[tuple[str, str]]:
    """The filled columns of amounts, the segments' first. Of two names, that in litres leads."""
    litres = {(table, neutral): name for table, neutral, name in _TWINS}
    places = [(t, n) for t, c in _AMOUNTS for n in (litres.get((t, c), ""), c)]
    return [(t, n) for t, n in places if inputs.given(t, n) and inputs.tables[t][n].count()]


def _unit_of(
    inputs: Inputs[PackagingSettings], table: str, column: str, named: str | None
) -> str | None:
    if (table, column) not in _AMOUNTS:
        return "litres"
    header = inputs.headers[table][column]
    if _names_a_unit(header):
        return named
    if _PIECES & set(words(header)):
        return "pieces"
    headers = (inputs.headers[t][c] for t, c in _columns(inputs) if (t, c) in _AMOUNTS)
    return None if any(map(_names_a_unit, headers)) else named  # which the cells then state


def _names_a_unit(header: str) -> bool:
    return stated_unit(part_with_unit(header, per=False), LOAD_DIMENSIONS) is not None


def _about_scale(inputs: Inputs[PackagingSettings], scale: float) -> list[str]:
    headers = [inputs.headers[t][c] for t, c in _columns(inputs) if (t, c) in _AMOUNTS]
    bare = [f'"{header}"' for header in headers if not _names_a_unit(header)]
    if scale == 1 or not bare:
        return []
    told = f"Without a unit in the header, {listing(bare)} is read in {inputs.quantity_unit}."
    return [Caveat(told)]
