"""The sites, customers, products and periods of a chain, and what a name in a row stands for."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
import pandas as pd
from rapidfuzz import process
from rapidfuzz.distance import OSA

from lanewise.analyses.supply_chain.problem.chain import Indices
from lanewise.analyses.supply_chain.settings import ChainSettings
from lanewise.analyses.supply_chain.tables import TABLES
from lanewise.core.findings import Caveat, Finding, InvalidInput, setting_finding
from lanewise.core.inputs import SOURCE_ROW, Inputs
from lanewise.core.wording import listing
from lanewise.intake.meaning.identifiers import loose, match_identifiers

ChainInputs = Inputs[ChainSettings]


@dataclass(frozen=True, eq=False)
class Axis:
    """What a key may name. `remedy` is for a name that is not among them."""

    label: str
    ids: list[str]
    groups: Mapping[str, Indices] = field(default_factory=dict)
    remedy: str = "Correct it, or add it there."

    def part(self, label: str, start: int, stop: int) -> "Axis":
        within = {name: m[(m >= start) & (m < stop)] - start for name, m in self.groups.items()}
        return Axis(label, self.ids[start:stop], {n: m for n, m in within.items() if len(m)})

    def without_groups(self) -> "Axis":
        return Axis(self.label, self.ids, remedy=self.remedy)


@dataclass(frozen=True, eq=False)
class Names:
    site_rows: pd.DataFrame
    customer_rows: pd.DataFrame
    product_rows: pd.DataFrame
    places: Axis
    products: Axis
    periods: Axis

    @property
    def sites(self) -> Axis:
        return self.places.part("sites", 0, len(self.site_rows))

    @property
    def customers(self) -> Axis:
        return self.places.part("customers", len(self.site_rows), len(self.places.ids))

    @property
    def place_rows(self) -> pd.DataFrame:
        columns = ["id", "group", "latitude", "longitude", "postcode", "region", "country"]
        return pd.concat([self.site_rows[columns], self.customer_rows[columns]], ignore_index=True)


def rows_of(inputs: ChainInputs, table: str, ids: Sequence[str] = ()) -> pd.DataFrame:
    """The table; or, where it was not given, one with nothing but `ids`."""
    if inputs.given(table):
        return inputs.tables[table].reset_index(drop=True)
    (declared,) = (one for one in TABLES if one.name == table)
    return pd.DataFrame({"id": list(ids)}).reindex(columns=[*declared.names, SOURCE_ROW])


def read_names(inputs: ChainInputs, warnings: list[str]) -> Names:
    sites = rows_of(inputs, "sites")
    customers = rows_of(inputs, "customers", _customers_named(inputs, sites, warnings))
    products = rows_of(inputs, "products", _products_named(inputs, warnings))
    places = _axis(inputs, "sites and customers", {"sites": sites, "customers": customers})
    items = _axis(inputs, "products", {"products": products})
    return Names(sites, customers, products, places, items, _periods(inputs, warnings))


def named_in(inputs: ChainInputs, *columns: tuple[str, str]) -> list[str]:
    """Each name in these columns once, as it is first spelt."""
    names: list[str] = []
    for table, column in columns:
        if inputs.given(table):
            names += _new(inputs.tables[table][column].dropna().unique().tolist(), names)
    return names


def closest(name: str, known: Iterable[str]) -> str | None:
    """What `name` is probably a slip for. Store 17 is none for Store 11."""
    digits = re.findall(r"\d+", name)
    alike = [other for other in known if re.findall(r"\d+", other) == digits]
    slips = (len(name) > 3) + (len(name) > 7)
    found = process.extractOne(
        name, alike, scorer=OSA.distance, processor=loose, score_cutoff=slips
    )
    return found[0] if found else None


def _new(names: list[str], known: Iterable[str]) -> list[str]:
    found = match_identifiers(names, known)
    return [name for name in names if name not in found]


def _groups_of(rows: pd.DataFrame) -> pd.Series:
    """One entry for each group of each row."""
    names = rows["group"].dropna().astype("str").str.split("+").explode().astype("str").str.strip()
    return names[names != ""]


def _customers_named(inputs: ChainInputs, sites: pd.DataFrame, warnings: list[str]) -> list[str]:
    if inputs.given("customers"):
        return []
    names = named_in(inputs, ("demand", "customer"))
    taken = [*names, *sites["id"], *_groups_of(sites)]
    others = _new(named_in(inputs, ("lanes", "to")), taken)
    if not inputs.tables["demand"].dropna(subset="demand")["customer"].isna().any():
        others = [name for name in others if not closest(name, taken)]
        if others:
            told = f"Lanes lead to {listing(others)}, which no site or demand names."
            warnings.append(Caveat(f"{told} Nothing is sent there."))
    if not names and not others:
        remedy = "Add the column, or a customers table."
        raise InvalidInput(inputs.finding("demand", None, "customer", "No one is named.", remedy))
    return names + others


def _products_named(inputs: ChainInputs, warnings: list[str]) -> list[str]:
    if inputs.given("products"):
        return []
    names = named_in(inputs, ("demand", "product"), ("recipes", "product"))
    elsewhere = ((table, "product") for table in ("supply", "stock", "lanes", "current_flows"))
    others = _new(named_in(inputs, *elsewhere), names)
    if not inputs.tables["demand"].dropna(subset="demand")["product"].isna().any():
        others = [name for name in others if not closest(name, names)]
        if others:
            warnings.append(Caveat(f"No demand or recipe names {listing(others)}."))
    return [*names, *others] or ["1"]


def _axis(inputs: ChainInputs, label: str, tables: Mapping[str, pd.DataFrame]) -> Axis:
    ids: list[str] = []
    members: dict[str, tuple[str, list[int]]] = {}
    for rows in tables.values():
        for place, group in _groups_of(rows).items():
            members.setdefault(loose(group), (group, []))[1].append(len(ids) + int(str(place)))
        ids += rows["id"].tolist()
    seen, findings = dict.fromkeys(members, "a group"), list[Finding]()
    for table, rows in tables.items():
        own = {}
        for name, row in zip(rows["id"], rows[SOURCE_ROW], strict=True):
            if other := seen.get(loose(name)):
                problem = f'"{name}" is the name of {other} too.'
                remedy = f'Give each its own name, such as "{name} DC" for a depot.'
                where = (table, row, "id") if inputs.given(table) else ("demand", None, "customer")
                findings.append(inputs.finding(where[0], where[1], where[2], problem, remedy))
            own[loose(name)] = f"a {table[:-1]}"
        seen |= own
    if findings:
        raise InvalidInput(*findings[:10])
    return Axis(label, ids, {name: np.unique(places) for name, places in members.values()})


def _periods(inputs: ChainInputs, warnings: list[str]) -> Axis:
    names = list(inputs.settings.periods)
    if len(set(map(loose, names))) < len(names):
        raise InvalidInput(setting_finding("periods", "A period stands twice.", "Name each once."))
    if not names:
        names = named_in(inputs, ("demand", "period")) or ["1"]
        numbers = pd.to_numeric(pd.Series(names), errors="coerce")
        if numbers.notna().all():
            names = [names[place] for place in np.argsort(numbers.to_numpy())]
        elif all(re.fullmatch(r"\d{4}-\d\d(-\d\d)?( 00:00:00)?", name) for name in names):
            names = sorted(names)
        elif len(names) > 1:
            warnings.append(
                f"The periods run as the demand first names them: {listing(names, 24)}. The "
                "setting Periods gives another order."
            )
    remedy = f"Choose from {listing(names, 6, 'or')}, or list them all in the setting Periods."
    return Axis("periods", names, remedy=remedy)
