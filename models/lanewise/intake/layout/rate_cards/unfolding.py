"""Unfold a rate card, as carriers lay it out, into a list of bands and prices.

A grid has weight breaks along one side, and zones or distance bands along the other. A list may
write a band in one cell. Minimum charge and surcharge may be a row, a column, a title or a note.
"""

import dataclasses
from collections.abc import Mapping

import pandas as pd

from lanewise.core.fields import Table
from lanewise.core.findings import Finding, InvalidInput
from lanewise.intake.column import Column, Log
from lanewise.intake.layout.matrix import Unfolded
from lanewise.intake.layout.rate_cards.grid import Grid
from lanewise.intake.layout.rate_cards.labels import (
    NAMES,
    QUOTE,
    Axis,
    holds_bands,
    is_label,
    stated_for_all,
)
from lanewise.intake.meaning.columns import COLUMN, match_headers
from lanewise.intake.meaning.word_scores import LIKELY
from lanewise.intake.sheet import Sheet, shown, unique_headers
from lanewise.intake.values import bands
from lanewise.intake.values.numbers import numeric_share

_PRICES = ("price_per_shipment", "price_per_kg", "price_per_100_kg")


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
        if match.score > LIKELY and not is_label(match.header)
    }
    labelled = [header for header in sheet.headers[1:] if is_label(header)]
    is_priced = any(
        name in sure and sure[name] != sheet.headers[0] and not holds_bands(sheet, sure[name])
        for name in _PRICES
    )
    if labelled or (not is_priced and _has_named_zones(sheet, sure)):
        return Grid(table, sheet, log, sure).unfolded()
    written = [header for header in sheet.headers if holds_bands(sheet, header)]
    written = [header for header in written if header not in (sure.get(name) for name in NAMES)]
    stated = bands.small_print(sheet.title)[0]
    quotes = next((h for h in sheet.headers if _holds_quotes(sheet, h)), None)
    if not (written or stated or quotes):
        return None
    rows = sheet.cells.index.to_numpy()
    kept = {name: match for name, match in matches.items() if match.header not in written}
    columns = {
        name: Column(match.header, sheet.cells[match.header].reset_index(drop=True), rows, log)
        for name, match in kept.items()
    }
    if quotes:
        columns = _split_by_quote(table, sheet, quotes, columns, log)
    for header in written:
        labels = Axis(table, sheet.cells[header].tolist(), header, rows.tolist(), header).read()
        for name, text in pd.DataFrame(labels, dtype="str").fillna("").items():
            columns[name] = Column(name, text, rows, log)
        log.uses[header] = "read as bands"
    for name, cell in stated_for_all(table, stated, log).items():
        columns.setdefault(
            name, Column(name, pd.Series([cell] * len(rows), dtype="str"), rows, log)
        )
    return Unfolded(columns, kept, either_way=False)


def _holds_quotes(sheet: Sheet, header: str) -> bool:
    """A list's column that says of each price what it is for: "per kg"."""
    cells = [cell for cell in sheet.cells[header].unique()[:20] if cell]
    quotes = [c for c in cells if bands.quote_in(c) or bands.is_other_quote(c)]
    return len(quotes) > len(cells) / 2 and not any(map(bands.read_band, quotes))


def _split_by_quote(
    table: Table, sheet: Sheet, header: str, columns: dict[str, Column], log: Log
) -> dict[str, Column]:
    cells = sheet.cells[header].reset_index(drop=True)
    quotes = cells.map({cell: bands.quote_in(cell) for cell in cells.unique()})
    priced = [column for name, column in columns.items() if name in _PRICES]
    if len(priced) != 1:
        return columns
    if not (known := quotes.isin(_PRICES)).all():
        place = int(known.argmin())
        problem = f'"{cells[place]}" is a way of pricing that cannot be read.'
        raise InvalidInput(Finding(problem, QUOTE, table.name, int(priced[0].rows[place]), header))
    log.uses[header] = "says what each price is for"
    return {name: column for name, column in columns.items() if name not in _PRICES} | {
        name: dataclasses.replace(priced[0], text=priced[0].text.where(quotes == name, ""))
        for name in quotes.unique()
    }


def _has_named_zones(sheet: Sheet, sure: Mapping[str, str]) -> bool:
    """Weights down the side, and a column for each of "Germany", "France" or "A", "B"."""
    others = [header for header in sheet.headers[1:] if header not in sure.values()]
    is_weighed = "weight_to_kg" in sure or "weight_from_kg" in sure
    has_prices = sum(numeric_share(sheet.cells[header]) > 0.5 for header in others) > 1
    return has_prices and (is_weighed or holds_bands(sheet, sheet.headers[0]))
