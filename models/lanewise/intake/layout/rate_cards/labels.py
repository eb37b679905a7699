"""The labels along one side of a rate card, as bands or zones."""

import re
from collections.abc import Mapping
from dataclasses import dataclass

from lanewise.core.fields import Table
from lanewise.core.findings import Finding, InvalidInput
from lanewise.core.wording import listing
from lanewise.intake.column import Log
from lanewise.intake.meaning.header import concepts
from lanewise.intake.sheet import STORED, Sheet, cell_text
from lanewise.intake.values import bands

ENDS = {
    "mass": ("weight_from_kg", "weight_to_kg"),
    "length": ("distance_from_km", "distance_to_km"),
}
NAMES = ("carrier", "origin", "service", "customer", "zone")
LAYOUT = 'Write bands as "up to 50 kg", "51-100 kg" or "0-50 km", and zones as "Zone 3".'
QUOTE = "Quote prices per shipment, per kg or per 100 kg."

Cells = dict[str, str]  # by field


def is_label(header: str) -> bool:
    is_numbered_zone = bands.is_zone(header) and re.search(r"\d|\s\w$", header)
    return bool(is_numbered_zone or bands.read_band(header))


def holds_bands(sheet: Sheet, header: str) -> bool:
    found = [bands.read_band(cell) for cell in sheet.cells[header].unique()[:200] if cell]
    return sum(bool(band and not band.is_bare) for band in found) > len(found) / 2


def stated_for_all(table: Table, stated: Mapping[str, list[str]], log: Log) -> Cells:
    cells = {}
    for name, figures in stated.items():
        if len(figures) > 1:
            problem = f"The card states more than one {table.field(name).label}: "
            remedy = "Keep one, or give it a column of its own."
            raise InvalidInput(Finding(f"{problem}{listing(figures)}.", remedy, table.name))
        cells[name] = figures[0]
        log.warn(f"The card's {table.field(name).label} of {figures[0]} applies to all its prices.")
    return cells


@dataclass(frozen=True)
class Axis:
    """The labels along one side. `hint` is what stands over them, and `column` where they are."""

    table: Table
    labels: list[str]
    hint: str
    rows: list[int] | None = None
    column: str | None = None

    @property
    def kind(self) -> str | None:
        """ "zone", "mass" or "length"; None if nothing says what its figures measure."""
        found = [band for label in self.labels if (band := bands.read_band(label))]
        if units := [band.unit for band in found if band.unit]:
            return units[0].dimension
        if len(found) <= len(self.labels) / 2 or bands.is_zone(self.hint) or self._are_postcodes:
            return "zone"
        return bands.dimension_of(self.labels[0]) or bands.dimension_of(self.hint)

    @property
    def _are_postcodes(self) -> bool:
        return "postcode" in concepts(self.hint)

    def read(self, kind: str | None = None) -> list[Cells]:
        kind = kind or self.kind
        if kind is None:
            raise self._fault(0, "does not say whether it is a weight or a distance")
        for place, label in enumerate(self.labels):
            if bands.is_other_quote(label):
                raise self._fault(place, "is a way of pricing that cannot be read")
        if kind == "zone":
            start = bands.POSTCODES * self._are_postcodes
            return [{"zone": start + label.removeprefix(STORED)} for label in self.labels]
        found = [bands.read_band(label) for label in self.labels]
        units = [band.unit for band in found if band and band.unit]
        usual = units[0] if units else bands.unit_in(self.hint)
        usual = usual if usual and usual.dimension == kind else None
        # Bare breaks are upper ends, unless they start at 0 or stand under "from".
        said = concepts(self.hint)
        are_starts = any(band and band.is_bare and band.high == 0 for band in found)
        are_starts |= "from" in said and "to" not in said
        cells: list[Cells] = []
        for place, band in enumerate(found):
            if band is None and not self.labels[place]:
                cells.append({})
                continue
            if band is None or (band.unit and band.unit.dimension != kind):
                raise self._fault(place, "is no band like the others")
            unit = band.unit or usual
            ends = (band.high, None) if band.is_bare and are_starts else (band.low, band.high)
            cells.append(
                {
                    name: "" if end is None else cell_text(end * (unit.size if unit else 1.0))
                    for name, end in zip(ENDS[kind], ends, strict=True)
                }
            )
        return cells

    def _fault(self, place: int, problem: str) -> InvalidInput:
        label = self.labels[place].removeprefix(STORED)
        row = self.rows[place] if self.rows else None
        return InvalidInput(
            Finding(f'"{label}" {problem}.', LAYOUT, self.table.name, row, self.column or label)
        )
