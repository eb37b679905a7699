"""Decide which of several sheets is which table: by name, and else by content."""

import dataclasses
from collections import Counter
from collections.abc import Collection

import pandas as pd

from lanewise.core.fields import Table
from lanewise.core.findings import Finding, InvalidInput, Question
from lanewise.core.wording import listing
from lanewise.intake.layout.matrix import label_column
from lanewise.intake.meaning import recognition
from lanewise.intake.meaning.header import terms
from lanewise.intake.meaning.recognition import fit, is_evidently, joined_to, lacking
from lanewise.intake.meaning.spellings import row_nouns
from lanewise.intake.meaning.words import squeezed, words
from lanewise.intake.sheet import Sheet

SHEET = "sheet"
ALL_SHEETS = "*"  # in place of a sheet's name: all that have the same headers


def assigned(
    tables: dict[str, Table],
    sheets: list[Sheet],
    table: str | None,
    wanted: str | None,
    alone: bool,
) -> dict[str, Sheet]:
    """See `sources.assign`."""
    target = tables[table] if table else _likeliest_table(tables, sheets)
    if table and len(sheets) == 1 and wanted is None:
        return {table: sheets[0]}
    if wanted == ALL_SHEETS:
        stacked = _stacked(sheets)
        sheets = [stacked, *(sheet for sheet in sheets if sheet.headers != stacked.headers)]
        wanted = stacked.label
    found = {target.name: _named(sheets, wanted, target)} if wanted is not None else {}
    if found and alone:
        others = _filled(_rest(sheets, found))
        return {target.name: joined_to(target, found[target.name], others, needed_only=True)}
    found = _by_name(tables, sheets, found)
    if target.name not in found and (rest := _rest(sheets, found)):
        found |= _for_target(tables, target, rest, found, is_stated=bool(table))
    for needed_only in (True, False):
        for name, sheet in found.items():
            if name != "settings" and len(sheet.cells) and not _refers(tables[name]):
                rest = _filled(_rest(sheets, found))
                found[name] = joined_to(tables[name], sheet, rest, needed_only=needed_only)
        if needed_only:
            found |= _by_content(tables, found, _filled(_rest(sheets, found)))
    # A template's sheets that were left empty are simply not given.
    given = {n: sheet for n, sheet in found.items() if len(sheet.cells) or n == table} or found
    for name in list(given)[:1]:
        given[name] = with_note_on_unused(given[name], _filled(_rest(sheets, found)))
    return given


def _rest(sheets: list[Sheet], found: dict[str, Sheet]) -> list[Sheet]:
    """A sheet that others were joined to is a copy, with the same cells."""
    taken = [part for sheet in found.values() for part in (sheet, *sheet.joined)]
    return [sheet for sheet in sheets if all(sheet.cells is not part.cells for part in taken)]


def _filled(sheets: list[Sheet]) -> list[Sheet]:
    return [sheet for sheet in sheets if len(sheet.cells)]


def _likeliest_table(tables: dict[str, Table], sheets: list[Sheet]) -> Table:
    """The first, unless a lone sheet is clearly another."""
    first, *others = (
        table for table in tables.values() if table.name != "settings" or len(tables) == 1
    )
    if len(sheets) != 1:
        return first
    (sheet,) = sheets
    if label_column(sheet) and lacking(first, sheet):
        return next((t for t in others if t.spread and t.spread.down in ("from", "site")), first)
    if not fit(first, sheet):
        fits = [0 if other.by_name_only else fit(other, sheet) for other in others]
        if any(fits) and fits.count(max(fits)) == 1:
            return others[fits.index(max(fits))]
    if lacking(first, sheet) and not first.required:
        return next((other for other in others if is_evidently(other, first, sheet)), first)
    return first


def _for_target(
    tables: dict[str, Table],
    target: Table,
    rest: list[Sheet],
    found: dict[str, Sheet],
    *,
    is_stated: bool,
) -> dict[str, Sheet]:
    first = next(iter(tables.values()))
    others = [t for t in tables.values() if t.name not in (*found, target.name, "settings")]
    others = [other for other in others if not other.by_name_only]
    is_lone = len(rest) == 1 and not found
    evident = [
        sheet
        for sheet in ([] if is_lone else rest)
        for other in others
        if is_evidently(other, first, sheet)
        if lacking(target, sheet) or fit(other, sheet) > fit(target, sheet) or "id" in other.names
    ]
    if set(evident) == set(rest) and not (target.required or is_stated):
        if found or _by_content(tables, found, rest):
            return {}
    best = _best_fit(target, rest, evident, insist=is_stated or not found.keys() - {"settings"})
    return {target.name: best} if best and (is_stated or not found or fit(target, best)) else {}


def _refers(table: Table) -> bool:
    """Whether its rows are pairs of other tables' rows, to which no sheet can add anything."""
    return any(field.required and field.refers_to for field in table.fields)


def _by_content(
    tables: dict[str, Table], found: dict[str, Sheet], rest: list[Sheet]
) -> dict[str, Sheet]:
    first, *_ = tables.values()
    added: dict[str, Sheet] = {}
    for table in (t for t in tables.values() if t.name not in (*found, "settings")):
        if table.by_name_only:
            continue
        known = found | added
        evident = [
            sheet
            for sheet in rest
            if is_evidently(table, first, sheet)
            and recognition.names_known_rows(table, sheet, known)
        ]
        base = found.get(first.name)
        if (
            base
            and table.name in first.position_optional_with
            and "latitude" in lacking(first, base)
        ):
            evident += [s for s in rest if s not in evident and recognition.is_matrix_of(s, [base])]
        # "North orders" goes with "North vehicles".
        own = {word for sheet in found.values() for word in words(sheet.name)}
        evident = [s for s in evident if own & set(words(s.name))] or evident
        if best := evident and _best_fit(table, evident, insist=False):
            rest = [sheet for sheet in rest if sheet is not best]
            note = Finding(f'The sheet "{best.name}" was recognised by its columns.')
            added[table.name] = dataclasses.replace(best, notes=(*best.notes, note))
    return added


def _stacked(sheets: list[Sheet]) -> Sheet:
    """A sheet for each month or year, as one. Its rows are counted on from sheet to sheet."""
    layout = Counter(tuple(sheet.headers) for sheet in sheets).most_common(1)[0][0]
    parts = [sheet for sheet in sheets if tuple(sheet.headers) == layout]
    cells = pd.concat([sheet.cells for sheet in parts])
    if broken := next((sheet for sheet in parts if sheet.broken), None):
        return broken
    names = listing((f'"{sheet.name}"' for sheet in parts), 40)
    note = Finding(f"The sheets {names} were read as one, with their rows counted on from 2.")
    cells = cells.set_axis(pd.RangeIndex(2, len(cells) + 2))
    return dataclasses.replace(parts[0], cells=cells, set_aside={}, notes=(note,))


def _named(sheets: list[Sheet], wanted: str, table: Table) -> Sheet:
    for sheet in sheets:
        if wanted == sheet.label or wanted.casefold() == sheet.name.casefold():
            return sheet
    names = listing((f'"{sheet.name}"' for sheet in sheets), 20, "or")
    raise InvalidInput(Finding(f'There is no sheet "{wanted}".', f"Choose {names}.", table.name))


def _by_name(
    tables: dict[str, Table], sheets: list[Sheet], found: dict[str, Sheet]
) -> dict[str, Sheet]:
    def is_named(table: Table, sheet: Sheet, loosely: bool) -> bool:
        if loosely:  # in any language: "Kunden"
            said = terms(sheet.name)
            names = row_nouns(table) if "id" in table.names else table.spellings
            nouns = [terms(name) for name in names if name != "location" or table.required]
            fits = len(said) == 1 and any(len(n) == 1 and n[0] & said[0] for n in nouns)
        else:
            spelled = {squeezed(name).removesuffix("s") for name in (table.name, *table.spellings)}
            fits = squeezed(sheet.name).removesuffix("s") in spelled
        is_own = squeezed(sheet.name) == squeezed(table.name)
        if fits and table.by_name_only:
            first, *others = (other for other in tables.values() if not other.by_name_only)
            is_other = any(is_evidently(o, first, sheet) for o in others if o.name != "settings")
            return recognition.could_be_read(table, sheet) and not is_other
        if not fits or is_own or table.required or len(sheets) == 1:
            return fits
        if "id" not in table.names:
            return recognition.could_be_read(table, sheet)
        # Its name only resembles the table's, so its columns must not suit another better.
        rivals = [t for t in tables.values() if t.name not in found and "id" in t.names]
        best = max(
            fit(other, sheet) for other in (*rivals, table) if not other.required or other is table
        )
        return recognition.could_be_read(table, sheet) and fit(table, sheet) >= best

    # A lone file is the first table unless it bears another's very name.
    for loosely in (False, True) if len(sheets) > 1 else (False,):
        for table in (t for t in tables.values() if not (loosely and t.by_name_only)):
            named = [
                sheet
                for sheet in sheets
                if is_named(table, sheet, loosely) and sheet not in found.values()
                if not loosely or table.required or fit(table, sheet) > 1 or label_column(sheet)
            ]
            if named and table.name not in found:
                found[table.name] = _best_fit(table, named, insist=True) or named[0]
    return found


def _best_fit(
    table: Table, sheets: list[Sheet], taken: Collection[Sheet] = (), *, insist: bool
) -> Sheet | None:
    """Those in `taken` seem to be another table, and so come last."""
    if len(sheets) == 1:
        return sheets[0]
    ranks = [
        (
            "latitude" not in (lacks := lacking(table, s)),
            s not in taken and not recognition.is_matrix_of(s, sheets),
            len(s.cells) > 2,
            -len(lacks),
            fit(table, s),
            len(s.cells) > 0,
        )
        for s in sheets
    ]
    best = [sheet for sheet, rank in zip(sheets, ranks, strict=True) if rank == max(ranks)]
    if len(best) == 1:
        return best[0]
    if not insist:
        return None
    options = [(sheet.label, sheet.label) for sheet in best]
    if all(sheet.headers == best[0].headers for sheet in best):
        options.insert(0, (ALL_SHEETS, f"All {len(best)} together"))
    raise InvalidInput(
        Finding(
            f"Several sheets could hold the {table.name}: "
            f"{listing((sheet.label for sheet in best), joiner='or')}.",
            f'Choose one (FILE#SHEET), or keep only one and name it "{table.name}".',
            table.name,
            question=Question(SHEET, tuple(options)),
        )
    )


def with_note_on_unused(sheet: Sheet, unused: list[Sheet]) -> Sheet:
    """The sheet, which now also accounts for the tables beside it that were not used."""
    if not unused:
        return sheet
    told = listing(
        (
            f'"{s.name}" (rows {s.cells.index[0]} to {s.cells.index[-1]})'
            for s in unused
            if len(s.cells)
        ),
        20,
    )
    note = Finding(f"Other tables in the file were not used: {told}.", decisive=True)
    bare = [
        Sheet(s.file, s.name, s.cells.iloc[:0].copy(), s.letters, s.header_parts) for s in unused
    ]
    return dataclasses.replace(sheet, notes=(*sheet.notes, note), unused=(*sheet.unused, *bare))
