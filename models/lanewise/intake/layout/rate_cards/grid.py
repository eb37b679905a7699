"""A rate card with weight breaks along one side, and zones or distances along the other."""

import re
from collections.abc import Mapping

import numpy as np
import pandas as pd

from lanewise.core.fields import Table
from lanewise.core.findings import Finding, InvalidInput
from lanewise.core.wording import listing
from lanewise.intake.column import NO_VALUE, Column, Log
from lanewise.intake.layout.matrix import Unfolded
from lanewise.intake.layout.rate_cards.labels import (
    ENDS,
    LAYOUT,
    NAMES,
    QUOTE,
    Axis,
    Cells,
    holds_bands,
    is_label,
    stated_for_all,
)
from lanewise.intake.meaning.candidates import Match
from lanewise.intake.meaning.columns import UNUSED
from lanewise.intake.meaning.header import concepts
from lanewise.intake.meaning.word_scores import CHOSEN
from lanewise.intake.sheet import STORED, Sheet, shown
from lanewise.intake.values import bands
from lanewise.intake.values.numbers import looks_numeric, numeric_share, readings


class Grid:
    def __init__(self, table: Table, sheet: Sheet, log: Log, sure: Mapping[str, str]) -> None:
        self.table, self.sheet, self.log = table, sheet, log
        first = sheet.headers[0]
        ends = {n: sure[n] for pair in ENDS.values() for n in pair if n in sure}
        is_paired = len(ends) > 1 and not any(holds_bands(sheet, h) for h in ends.values())
        self.keys = {n: sure[n] for n in NAMES[:-1] if n in sure} | (ends if is_paired else {})
        rest = [header for header in sheet.headers if header not in self.keys.values()]
        self.side = None if is_paired or not rest else rest[0]
        if len(sheet.headers) > 2 and not is_paired and _are_ends(sheet, *sheet.headers[:2]):
            pair, labels = sheet.headers[:2], list(filter(is_label, sheet.headers[2:]))
            is_weighed = labels and Axis(table, labels, "").kind == "mass"
            self.keys = {name: header for name, header in self.keys.items() if header not in pair}
            self.keys |= dict(zip(ENDS["length" if is_weighed else "mass"], pair, strict=True))
            self.side = None
        rest = [h for h in rest if h != self.side and h not in self.keys.values()]
        self.keys |= {name: header for header in rest if (name := bands.extra_in(header))}
        self.body = [
            header
            for header in rest
            if header not in self.keys.values() and log.answers.get(UNUSED + header) != ""
            if is_label(header) or numeric_share(sheet.cells[header]) > 0.5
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
        everywhere = stated_for_all(self.table, stated, log)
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
            raise InvalidInput(Finding("The grid holds no prices.", LAYOUT, self.table.name))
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
        across = Axis(self.table, self.body, right)
        if self.side is None:
            is_by_weight = bool(self.keys.keys() & set(ENDS["mass"]))
            other = across.kind or (self._other_side(across) if is_by_weight else "mass")
            return [{}] * len(prices), across.read(other), other == "mass"
        labels, rows = prices[self.side].tolist(), prices.index.tolist()
        down = Axis(self.table, labels, left, rows, self.side)
        kinds = [down.kind, across.kind]
        if kinds.count(None) == 1:
            unknown = kinds.index(None)
            is_weighed = "mass" in kinds
            kinds[unknown] = self._other_side((down, across)[unknown]) if is_weighed else "mass"
        if kinds[0] == kinds[1] and kinds[0]:
            problem = "The rows and the columns of the grid stand for the same thing."
            raise InvalidInput(Finding(problem, LAYOUT, self.table.name))
        return down.read(kinds[0]), across.read(kinds[1]), kinds[1] == "mass"

    def _other_side(self, axis: Axis) -> str:
        """Against weights, 1, 2, 3 are zones, and other figures distances."""
        counted = [str(number + 1) for number in range(len(axis.labels))]
        if axis.labels == counted:
            return "zone"
        told = f"{listing(label.removeprefix(STORED) for label in axis.labels)} were read as km."
        self.log.warn(told, LAYOUT, decisive=True)
        return "length"

    def _quotes(
        self, prices: pd.DataFrame, title: str, by_weight_across: bool
    ) -> dict[tuple[int, str], str]:
        """How each cell is quoted: by its row or column, else by the corner, title or name."""
        texts = (self.corner, title, self.sheet.name)
        usual = next(filter(None, map(bands.quote_in, texts)), None)
        if usual is None and (other := next(filter(bands.is_other_quote, texts[:2]), None)):
            problem = f'"{other.strip()}" is a way of pricing that cannot be read.'
            raise InvalidInput(Finding(problem, QUOTE, self.table.name))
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
    """Columns headed just "from" and "to", which measure what the other side does not."""
    is_figure = looks_numeric(shown(sheet.cells[first]).iloc[0])
    return is_figure and "from" in concepts(first) and "to" in concepts(second)
