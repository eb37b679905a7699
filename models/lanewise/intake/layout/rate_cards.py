"""Unfold a rate card, as carriers lay it out, into a list of bands and prices.

A grid has weight breaks along one side, and zones or distance bands along the other. A list may
write a band in one cell. Minimum charge and surcharge may be a row, a column, a title or a note.
"""

import dataclasses
import re
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from lanewise.core.fields import Table
from lanewise.core.findings import Finding, InvalidInput
from lanewise.core.wording import listing
from lanewise.intake.column import NO_VALUE, Column, Log
from lanewise.intake.layout.matrix import Unfolded
from lanewise.intake.meaning.candidates import Match
from lanewise.intake.meaning.columns import COLUMN, UNUSED, match_headers
from lanewise.intake.meaning.header import concepts
from lanewise.intake.meaning.word_scores import CHOSEN, LIKELY
from lanewise.intake.sheet import STORED, Sheet, cell_text, shown, unique_headers
from lanewise.intake.values import bands
from lanewise.intake.values.numbers import looks_numeric, numeric_share, readings

_ENDS = {
    "mass": ("weight_from_kg", "weight_to_kg"),
    "length": ("distance_from_km", "distance_to_km"),
}
_NAMES = ("carrier", "origin", "service", "customer", "zone")
_PRICES = ("price_per_shipment", "price_per_kg", "price_per_100_kg")
_LAYOUT = 'Write bands as "up to 50 kg", "51-100 kg" or "0-50 km", and zones as "Zone 3".'

Cells = dict[str, str]  # by field


def with_header(sheet: Sheet) -> Sheet:
    """A grid's first row is its header, though it may hold only figures or follow a title."""
    named = [sheet.written(header) for header in sheet.headers]
    is_title = len(named) > 2 and not any(named[2:]) and bands.is_small_print(" ".join(named))
    if (sheet.has_header and not is_title) or len(sheet.cells) < 2:
        return sheet
    first = shown(sheet.cells.iloc[0]).tolist()
    return dataclasses.replace(
        sheet,
        cells=sheet.cells.iloc[1:].set_axis(unique_headers(first, list(sheet.letters)), axis=1),
        header_parts=tuple((header,) if header else () for header in first),
        title=" ".join([sheet.title, *named]).strip(),
        has_header=True,
    )


def quoted_columns(sheet: Sheet, answers: Mapping[str, str]) -> dict[str, str]:
    """`answers`, with the column of rates per 100 kg settled: nothing else may take it."""
    per_100 = [h for h in sheet.headers if bands.quote_in(h) == "price_per_100_kg"]
    is_free = len(per_100) == 1 and per_100[0] not in answers.values()
    return {COLUMN + "price_per_100_kg": per_100[0] if is_free else "", **answers}


def unfold(table: Table, sheet: Sheet, log: Log) -> Unfolded | None:
    """The card's columns as a list, or None if it is a plain list already."""
    matches = match_headers(table, sheet, log.answers)
    sure = {
        name: match.header
        for name, match in matches.items()
        if match.score > LIKELY and (name in _PRICES or not re.search(r"\d", match.header))
        if not (name in _PRICES and _is_label(match.header))
    }
    labelled = [header for header in sheet.headers[1:] if _is_label(header)]
    is_priced = any(
        name in sure and sure[name] != sheet.headers[0] and not _holds_bands(sheet, sure[name])
        for name in _PRICES
    )
    if labelled or (not is_priced and _has_named_zones(sheet, sure)):
        return _Grid(table, sheet, log, sure).unfolded()
    written = [header for header in sheet.headers if _holds_bands(sheet, header)]
    written = [header for header in written if header not in (sure.get(name) for name in _NAMES)]
    stated = bands.small_print(sheet.title)[0]
    if not written and not stated:
        return None
    rows = sheet.cells.index.to_numpy()
    kept = {name: match for name, match in matches.items() if match.header not in written}
    columns = {
        name: Column(match.header, sheet.cells[match.header].reset_index(drop=True), rows, log)
        for name, match in kept.items()
    }
    for header in written:
        labels = _Axis(table, sheet.cells[header].tolist(), header, rows.tolist(), header).read()
        for name, text in pd.DataFrame(labels, dtype="str").fillna("").items():
            columns[name] = Column(name, text, rows, log)
        log.uses[header] = "read as bands"
    for name, cell in _stated(table, stated, log).items():
        columns.setdefault(
            name, Column(name, pd.Series([cell] * len(rows), dtype="str"), rows, log)
        )
    return Unfolded(columns, kept, either_way=False)


def _is_label(header: str) -> bool:
    is_numbered_zone = bands.is_zone(header) and re.search(r"\d|\s\w$", header)
    return bool(is_numbered_zone or bands.read_band(header))


def _holds_bands(sheet: Sheet, header: str) -> bool:
    found = [bands.read_band(cell) for cell in sheet.cells[header].unique()[:200] if cell]
    return sum(bool(band and not band.is_bare) for band in found) > len(found) / 2


def _has_named_zones(sheet: Sheet, sure: Mapping[str, str]) -> bool:
    """Weights down the side, and a column for each of "Germany", "France" or "A", "B"."""
    others = [header for header in sheet.headers[1:] if header not in sure.values()]
    is_weighed = "weight_to_kg" in sure or "weight_from_kg" in sure
    has_prices = sum(numeric_share(sheet.cells[header]) > 0.5 for header in others) > 1
    return has_prices and (is_weighed or _holds_bands(sheet, sheet.headers[0]))


def _stated(table: Table, stated: Mapping[str, list[str]], log: Log) -> Cells:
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
class _Axis:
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
        if len(found) <= len(self.labels) / 2 or bands.is_zone(self.hint):
            return "zone"
        return bands.dimension_of(self.labels[0]) or bands.dimension_of(self.hint)

    def read(self, kind: str | None = None) -> list[Cells]:
        kind = kind or self.kind
        if kind is None:
            raise self._fault(0, "does not say whether it is a weight or a distance")
        for place, label in enumerate(self.labels):
            if bands.is_other_quote(label):
                raise self._fault(place, "is a way of pricing that cannot be read")
        if kind == "zone":
            return [{"zone": label.removeprefix(STORED)} for label in self.labels]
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
                    for name, end in zip(_ENDS[kind], ends, strict=True)
                }
            )
        return cells

    def _fault(self, place: int, problem: str) -> InvalidInput:
        label = self.labels[place].removeprefix(STORED)
        row = self.rows[place] if self.rows else None
        return InvalidInput(
            Finding(f'"{label}" {problem}.', _LAYOUT, self.table.name, row, self.column or label)
        )


class _Grid:
    def __init__(self, table: Table, sheet: Sheet, log: Log, sure: Mapping[str, str]) -> None:
        self.table, self.sheet, self.log = table, sheet, log
        first = sheet.headers[0]
        ends = {n: sure[n] for pair in _ENDS.values() for n in pair if n in sure}
        is_paired = len(ends) > 1 and not any(_holds_bands(sheet, h) for h in ends.values())
        self.keys = {n: sure[n] for n in _NAMES[:-1] if n in sure} | (ends if is_paired else {})
        rest = [header for header in sheet.headers if header not in self.keys.values()]
        self.side = None if is_paired or not rest else rest[0]
        if len(rest) > 2 and self.side and not is_paired and _are_ends(sheet, *rest[:2]):
            self.keys |= dict(zip(_ENDS["mass"], rest[:2], strict=True))
            self.side = None
        rest = [h for h in rest if h != self.side and h not in self.keys.values()]
        self.keys |= {name: header for header in rest if (name := bands.extra_in(header))}
        self.body = [
            header
            for header in rest
            if header not in self.keys.values() and log.answers.get(UNUSED + header) != ""
            if _is_label(header) or numeric_share(sheet.cells[header]) > 0.5
        ]
        self.corner = sheet.written(self.side or first)

    def unfolded(self) -> Unfolded:
        sheet, log = self.sheet, self.log
        stated, title = bands.small_print(sheet.title)
        firsts = sheet.cells[self.side or sheet.headers[0]]
        extras: dict[str, Cells] = {header: {} for header in self.body}
        is_extra = firsts.map(lambda label: bands.extra_in(label) is not None).astype(bool)
        for row, label in firsts[is_extra].items():
            cells = [cell for cell in sheet.cells.loc[row].iloc[1:] if cell]
            for header in self.body:  # one figure holds for every column
                cell = cells[0] if len(cells) == 1 else sheet.cells.at[row, header]
                marked = "%" in label and cell and "%" not in cell
                extras[header][str(bands.extra_in(label))] = cell + "%" if marked else cell
        prices = sheet.cells[~is_extra]
        down, across, by_weight_across = self._sides(prices)
        quote = self._quotes(prices, title, by_weight_across)
        everywhere = _stated(self.table, stated, log)
        lines, rows, headers, remarks = [], [], [], []
        for header, of_column in zip(self.body, across, strict=True):
            for (row, cell), of_row in zip(prices[header].items(), down, strict=True):
                if cell.lower() in NO_VALUE:
                    continue
                if not re.search(r"\d|#", cell):
                    remarks.append(f'"{cell}" (row {row}, "{header}")')
                    continue
                own = {name: prices.at[row, key] for name, key in self.keys.items()}
                given = {name: c for name, c in (extras[header] | own).items() if c}
                lines.append(everywhere | given | of_row | of_column | {quote[row, header]: cell})
                rows.append(row)
                headers.append(header)
        if not lines:
            raise InvalidInput(Finding("The grid holds no prices.", _LAYOUT, self.table.name))
        if remarks:
            log.warn(f"No rate is read from {listing(remarks)}.")
        told = listing(dict.fromkeys(name.replace("_", " ") for name in quote.values()))
        log.warn(f"Read as a grid of the {told}, with the columns {listing(self.body, 10)}.")
        log.uses |= dict.fromkeys(self.body, "")
        if self.side:
            log.uses[self.side] = "read as bands or zones"
        listed = pd.DataFrame(lines, dtype="str").fillna("")
        columns = {}
        for name in sorted(listed, key=lambda name: name in quote.values()):
            field = "price_per_kg" if " " in name else name  # tonnes and lb convert by the header
            if field in columns:
                problem = "The card quotes rates in two units of weight."
                raise InvalidInput(Finding(problem, "Quote all per kg.", self.table.name))
            own_headers = None if name in self.keys else np.array(headers, object)
            header = self.keys.get(name, name)
            columns[field] = Column(header, listed[name], np.array(rows), log, own_headers)
        keys = {name: Match(header, CHOSEN, True) for name, header in self.keys.items()}
        return Unfolded(columns, keys, either_way=False)

    def _sides(self, prices: pd.DataFrame) -> tuple[list[Cells], list[Cells], bool]:
        """What the rows and the columns stand for, and whether the weights run across."""
        left, _, right = re.sub(r"\s+/\s+", r"\\", self.corner).partition("\\")
        across = _Axis(self.table, self.body, right)
        if self.side is None:
            is_by_weight = bool(self.keys.keys() & set(_ENDS["mass"]))
            other = across.kind or (self._other_side(across) if is_by_weight else "mass")
            return [{}] * len(prices), across.read(other), other == "mass"
        labels, rows = prices[self.side].tolist(), prices.index.tolist()
        down = _Axis(self.table, labels, left, rows, self.side)
        kinds = [down.kind, across.kind]
        if kinds.count(None) == 1:
            unknown = kinds.index(None)
            is_weighed = "mass" in kinds
            kinds[unknown] = self._other_side((down, across)[unknown]) if is_weighed else "mass"
        if kinds[0] == kinds[1] and kinds[0]:
            problem = "The rows and the columns of the grid stand for the same thing."
            raise InvalidInput(Finding(problem, _LAYOUT, self.table.name))
        return down.read(kinds[0]), across.read(kinds[1]), kinds[1] == "mass"

    @staticmethod
    def _other_side(axis: _Axis) -> str:
        """Against weights, 1, 2, 3 are zones, and other figures distances."""
        counted = [str(number + 1) for number in range(len(axis.labels))]
        return "zone" if axis.labels == counted else "length"

    def _quotes(
        self, prices: pd.DataFrame, title: str, by_weight_across: bool
    ) -> dict[tuple[int, str], str]:
        """How each cell is quoted: by its row or column, else by the corner, title or name."""
        texts = (self.corner, title, self.sheet.name)
        usual = next(filter(None, map(bands.quote_in, texts)), None)
        if usual is None and (other := next(filter(bands.is_other_quote, texts[:2]), None)):
            problem = f'"{other.strip()}" is a way of pricing that cannot be read.'
            remedy = "Quote prices per shipment, per kg or per 100 kg."
            raise InvalidInput(Finding(problem, remedy, self.table.name))
        labels = prices[self.side] if self.side else pd.Series("", prices.index)
        of_columns = {header: bands.quote_in(header) for header in self.body}
        found = {
            (row, header): own or of_columns[header] or usual
            for row, own in zip(labels.index, map(bands.quote_in, labels), strict=True)
            for header in self.body
        }
        if not all(found.values()):
            unquoted = pd.Series({cell: prices.at[cell] for cell in found if not found[cell]})
            self._assume_per_shipment(unquoted, by_weight_across)
        return {cell: quote or "price_per_shipment" for cell, quote in found.items()}

    def _assume_per_shipment(self, cells: pd.Series, by_weight_across: bool) -> None:
        """Prices that rise with the weight are for a shipment. Others may be per kg or 100 kg."""
        values = pd.Series(readings(cells.astype("str")).point_first, cells.index).dropna()
        steps = values.groupby(level=0 if by_weight_across else 1).diff()
        remedy = 'Write "per shipment", "per kg" or "per 100 kg" in its corner or above it.'
        if (steps < 0).sum() > (steps > 0).sum():
            problem = (
                "The grid does not say what its prices are for, and they fall with the weight."
            )
            raise InvalidInput(Finding(problem, remedy, self.table.name))
        told = "The grid does not say what its prices are for, so each counts for a shipment."
        self.log.warn(told, remedy, decisive=True)


def _are_ends(sheet: Sheet, first: str, second: str) -> bool:
    """Columns headed just "from" and "to", which are weights."""
    is_figure = looks_numeric(shown(sheet.cells[first]).iloc[0])
    return is_figure and "from" in concepts(first) and "to" in concepts(second)
