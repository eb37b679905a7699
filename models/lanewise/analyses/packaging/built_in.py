"""The reconstructed dairy case, which stands in for missing tables, and each figure's origin."""

import functools
from collections.abc import Collection, Iterable, Mapping
from typing import Any

import pandas as pd

from lanewise.analyses.packaging.declaration import ANALYSIS
from lanewise.core.fields import MONEY, NUMERIC_KINDS
from lanewise.core.folders import sample_folder

GUILDERS_PER_EURO = 2.20371
TRIPS = 27
RETURN_RATE = 0.985
REJECT_RATE = 1 - (1 - 1 / TRIPS) / RETURN_RATE

# By (row, figure), where a row of "" is a setting. Every other built-in figure is assumed.
_FROM_PAPER = {
    ("", "trips"), ("", "deposit"), ("", "incinerated_share"),
    ("bottle", "fill"), ("carton", "fill"),
    ("crate", "carrier_load"), ("box", "carrier_load"), ("roll_in_container", "carrier_load"),
    ("crate", "empty_space_share"),
}  # fmt: skip
_CALIBRATED = {
    ("", "site_cost"), ("", "wash_line_cost"), ("", "filling_cost"),
    ("", "energy_points"), ("", "truck_points"),
    ("bottle", "closure_cost"), ("bottle", "wash_cost"),
    ("carton", "price"), ("carton", "material_points"), ("crate", "collection_cost"),
    ("crate", "dc_handling_cost"), ("box", "dc_handling_cost"),
    ("roll_in_container", "dc_handling_cost"),
}  # fmt: skip
_OF_CAPITAL = ("discount_rate", "residual_share", "replacement_days")


@functools.cache
def _read(name: str) -> pd.DataFrame:
    return pd.read_csv(sample_folder("packaging", "book") / f"{name}.csv")


def _exchange(unit: str, currency: str) -> float:
    in_euros = currency.upper() in ("EUR", "€")
    return 1 / GUILDERS_PER_EURO if in_euros and unit.startswith(MONEY) else 1.0


def _completed(name: str, frame: pd.DataFrame) -> pd.DataFrame:
    fields = [field for field in ANALYSIS.table(name).fields if not field.stands_for]
    frame = frame.reindex(columns=[field.name for field in fields])
    return frame.fillna({f.name: f.default for f in fields if f.default is not None})


def blank(name: str, ids: Iterable[str]) -> pd.DataFrame:
    """A table whose rows have only their names."""
    return _completed(name, pd.DataFrame({"id": list(ids)}))


@functools.lru_cache(maxsize=64)
def table(name: str, currency: str) -> pd.DataFrame:
    """A built-in table, not to be written into: in euros for a study in euros, else guilders."""
    fields = ANALYSIS.table(name).fields
    frame = _read(name).rename(columns={f.name: f.stands_for for f in fields if f.stands_for})
    for field in fields:
        if field.kind in NUMERIC_KINDS and field.name in frame:
            frame[field.name] = frame[field.name] * _exchange(field.unit, currency)
    return _completed(name, frame)


def settings(currency: str) -> dict[str, float]:
    """The figures that belong with the built-in tables, under their neutral names."""
    declared = ANALYSIS.settings
    return {
        name.removesuffix("_litres"): float(value) * _exchange(declared[name].field.unit, currency)
        for name, value in _read("settings").itertuples(index=False)
        if name != "currency"
    }


def origins(
    tables: Mapping[str, pd.DataFrame],
    rates: Mapping[str, Any],
    currency: str,
    entered: Collection[str],
    in_litres: bool,
) -> pd.DataFrame:
    """Each figure in use with its origin. `entered` names the settings that were set."""
    known = {**settings(currency), "trips": TRIPS, "return_rate": RETURN_RATE}
    rows = []
    for name, value in known.items():
        if rates[name] is not None:
            origin = _origin("", name, rates[name], value)
            if origin == "entered" and not {name, f"{name}_litres"} & set(entered):
                origin = "assumed" if name in _OF_CAPITAL else "derived"
            suffix = "_litres" if in_litres and f"{name}_litres" in ANALYSIS.settings else ""
            rows.append(("settings", "", name + suffix, rates[name], origin))
    for name in ("packs", "carriers", "channels"):
        ours = table(name, currency).set_index("id").to_dict("index")
        fields = [f for f in ANALYSIS.table(name).fields if f.kind in NUMERIC_KINDS]
        told = {f.stands_for: f.name for f in fields if in_litres}
        for row in tables[name].to_dict("records"):
            for figure in (field.name for field in fields if not field.stands_for):
                value = row[figure]
                if value > 0 and value != rates.get(figure):
                    built_in = ours.get(row["id"], {}).get(figure)
                    origin = _origin(row["id"], figure, value, built_in)
                    rows.append((name, row["id"], told.get(figure, figure), value, origin))
    return pd.DataFrame(rows, columns=["table", "row", "figure", "value", "origin"])


def _origin(row: str, figure: str, value: float, built_in: float | None) -> str:
    if built_in is None or not abs(value - built_in) <= 1e-9 * abs(built_in):
        return "entered"
    if (row, figure) in _FROM_PAPER:
        return "paper"
    return "calibrated" if (row, figure) in _CALIBRATED else "assumed"
