"""Choose the column of every field at once, and ask where two are close."""

from collections.abc import Iterable, Mapping

import numpy as np

from lanewise.core.fields import AMOUNT_KINDS, PLACE_FIELD_NAMES, Field, Kind, Table
from lanewise.core.findings import Finding, Question
from lanewise.core.wording import listing
from lanewise.intake.column import Log
from lanewise.intake.meaning import by_values
from lanewise.intake.meaning.candidates import BY_VALUES, Match, candidates
from lanewise.intake.meaning.cells import cells_of
from lanewise.intake.meaning.header import concepts
from lanewise.intake.meaning.loads import settle_loads
from lanewise.intake.meaning.spellings import NO_AMOUNT, POSITION, WINDOW
from lanewise.intake.meaning.word_scores import CHOSEN, LIKELY, OWN_NAME, SPELLING, TRANSLATED
from lanewise.intake.meaning.words import squeezed, words
from lanewise.intake.sheet import Sheet
from lanewise.intake.values.dates import calendar_part

COLUMN = "column:"  # the topic of an answer that names a field's column; "" means none
UNUSED = "unused:"  # the topic of an answer that names a column's field; "" means none

Options = Mapping[str, list[Match]]

_CLOSE = 8  # two amounts whose scores differ by less are a doubt
_DOUBLES_WITH = 6  # so that one sure match outweighs two unsure ones


def match_headers(table: Table, sheet: Sheet, answers: Mapping[str, str]) -> dict[str, Match]:
    """The fields that the headers name. The planner's own choices come first."""
    chosen, settled = _chosen(table, sheet, Log(table.name, answers))
    return _assigned(candidates(table, sheet), chosen, settled)


def match_columns(table: Table, sheet: Sheet, log: Log) -> dict[str, Match]:
    """The column of each field that has one, by its header or else by its cells."""
    chosen, settled = _chosen(table, sheet, log)
    options = candidates(table, sheet)
    matches = _assigned(options, chosen, settled)
    settle_loads(sheet, matches, options, settled)
    settled |= _settle_twins(table, sheet, matches)
    if sheet.headers:
        matches = by_values.completed(table, sheet, matches, settled)
    if "latitude" in matches and "town" in matches and matches["town"].score < SPELLING - 15:
        matches.pop("town")  # a "Location" beside coordinates is a name
    if "region" in matches and "region" not in settled:  # beside a state, a region is sales' own
        named = [m for m in options["region"] if not squeezed(m.header).startswith("regi")]
        matches["region"] = next((m for m in named if m.plain), matches["region"])
    _prefer_a_fitting_id(sheet, matches, options)
    partners = _match_partners(matches, options)
    taken = {match.header for match in matches.values()}
    for name, match in matches.items():
        if name not in partners:
            rivals = [other for other in options[name] if other.header not in taken]
            _ask_if_rivalled(table.field(name), match, rivals, sheet, log)
    return {name: matches[name] for name in table.names if name in matches}


def _settle_twins(table: Table, sheet: Sheet, matches: dict[str, Match]) -> set[str]:
    """Keep one column for a figure that has two names. Returns the names that need none."""
    for twin in (field for field in table.fields if field.stands_for):
        pair = (twin.name, twin.stands_for)
        if all(name in matches for name in pair):
            # A template has both, and one is left empty. A mere guess yields to a plain header.
            idle = [name for name in pair if cells_of(sheet, matches[name].header).is_empty]
            idle += [name for name in pair[::-1] if matches[name].score < SPELLING - 15]
            if idle:
                del matches[idle[0]]
    return table.covered_by(matches) - set(matches)


def _assigned(options: Options, chosen: dict[str, Match], settled: set[str]) -> dict[str, Match]:
    """The assignment problem of fields and columns, after those that bear a field's very name."""
    matches = dict(chosen)
    for name, found in options.items():
        taken = {match.header for match in matches.values()}
        own = [m for m in found if m.score >= OWN_NAME and m.header not in taken]
        if own and name not in settled:
            matches[name] = own[0]
    taken = {match.header for match in matches.values()}
    rest = {
        name: free
        for name, found in options.items()
        if name not in matches and name not in settled
        if (free := [match for match in found if match.header not in taken])
    }
    if len({found[0].header for found in rest.values()}) == len(rest):
        return matches | {name: found[0] for name, found in rest.items()}
    from scipy.optimize import linear_sum_assignment  # slow to load, and seldom needed

    names = list(rest)
    headers = list(dict.fromkeys(match.header for found in rest.values() for match in found))
    worth = np.zeros((len(names), len(headers)))
    for row, name in enumerate(names):
        for match in rest[name]:
            column = headers.index(match.header)
            tie_break = 1e-6 * (row + column)
            worth[row, column] = 2 ** (match.score / _DOUBLES_WITH - tie_break)
    for row, column in zip(*linear_sum_assignment(worth, maximize=True), strict=True):
        for match in rest[names[row]]:
            if match.header == headers[column]:
                matches[names[row]] = match
    return matches


def _chosen(table: Table, sheet: Sheet, log: Log) -> tuple[dict[str, Match], set[str]]:
    wanted = {
        name: topic.removeprefix(UNUSED)
        for topic, name in log.answers.items()
        if topic.startswith(UNUSED) and name in table.names
    }
    wanted |= {n: log.answers[COLUMN + n] for n in table.names if COLUMN + n in log.answers}
    matches = {}
    for name, asked in wanted.items():
        if header := find_header(sheet, asked):
            matches[name] = Match(header, CHOSEN, True)
        elif asked:
            log.error(
                f'There is no column "{asked}" to read {name} from.',
                f"Choose from {listing(sheet.headers, 20, 'or')}.",
                question=column_question(name, sheet.headers),
            )
    if (north := matches.get("latitude")) and "longitude" not in wanted:
        if cells_of(sheet, north.header).are_positions:
            matches["longitude"], wanted["longitude"] = north, north.header
    return matches, set(wanted)


def find_header(sheet: Sheet, wanted: str) -> str | None:
    """The header that `wanted` names: as written, loosely, or by its column letter."""
    if wanted in sheet.headers:
        return wanted
    loosely = [h for h in sheet.headers if squeezed(wanted) and squeezed(h) == squeezed(wanted)]
    by_letter = {
        letter: h for letter, h in zip(sheet.letters, sheet.headers, strict=True) if letter
    }
    return loosely[0] if len(loosely) == 1 else by_letter.get(wanted.upper())


def _prefer_a_fitting_id(
    sheet: Sheet, matches: dict[str, Match], options: dict[str, list[Match]]
) -> None:
    """A chain with many shops does not name a row, if another column does."""
    place = next((matches[n].header for n in ("latitude", "x", "town") if n in matches), None)
    match = matches.get("id")
    if place is None or match is None or match.score >= OWN_NAME:
        return
    taken = {other.header for name, other in matches.items() if name != "id"}
    fitting = [
        other
        for other in dict.fromkeys((match, *options["id"]))
        if other is match or (other.header not in taken and other.score > LIKELY)
        if _decides(sheet, other.header, place)
    ]
    if fitting:
        matches["id"], options["id"] = fitting[0], fitting
    name = matches.get("name")
    if name and not _decides(sheet, matches["id"].header, name.header) and name.is_guess:
        del matches["name"]  # on order lines, a description is the article's


def _decides(sheet: Sheet, key: str, other: str) -> bool:
    """Whether rows with the same key mostly agree in the other column."""
    cells = cells_of(sheet, key)
    if cells.is_unique or key == other:
        return True
    filled = sheet.cells.loc[sheet.cells[other] != "", [key, other]]
    return len(filled.drop_duplicates()) <= 1.2 * cells.distinct


def _match_partners(matches: dict[str, Match], options: Options) -> set[str]:
    """ "Drop longitude" goes with "Drop latitude". Returns the fields that this settles."""
    settled = set()
    for first, second in (POSITION, WINDOW):
        if first not in matches or second not in matches or matches[second].score == CHOSEN:
            continue
        others = {match.header for name, match in matches.items() if name != second}
        shared = {
            match: len(set(words(match.header)) & set(words(matches[first].header)))
            for match in options[second]
            if match.header not in others
        }
        best = [match for match, common in shared.items() if common == max(shared.values())]
        if len(best) == 1 and matches[second].score < OWN_NAME:
            matches[second] = best[0]
            settled.add(second)
    return settled


def _ask_if_rivalled(
    field: Field, match: Match, others: list[Match], sheet: Sheet, log: Log
) -> None:
    if match.score == CHOSEN or field.name in PLACE_FIELD_NAMES or field.kind is Kind.TEXT:
        return
    # Weight and pallets are both fair readings of demand; elsewhere only a tie is a doubt.
    floor = match.score
    if field.kind in AMOUNT_KINDS and match.score < OWN_NAME - 1:
        floor = TRANSLATED - 5 if match.score > SPELLING else match.score - _CLOSE
    rivals = [
        other.header
        for other in others
        if other.score >= floor
        and not sheet.cells[other.header].equals(sheet.cells[match.header])
        and not cells_of(sheet, other.header).says_nothing
        and not (field.kind is Kind.PERIOD and _is_later_date(sheet, match, other))
    ]
    if rivals and (field.name != "id" or match.score >= SPELLING - 2):
        ask_which(
            field, [h for h in sheet.headers if h in (match.header, *rivals)], match.header, log
        )


def _is_later_date(sheet: Sheet, match: Match, other: Match) -> bool:
    """The end of a period, or the day an order was billed, gives much the same history."""
    are_dates = all(cells_of(sheet, one.header).are_dates for one in (match, other))
    return bool(concepts(other.header) & {"to", "end"}) or (
        are_dates and cells_of(sheet, match.header).distinct > 12
    )


def ask_which(field: Field, headers: list[str], column: str, log: Log) -> None:
    quoted = listing((f'"{header}"' for header in headers), joiner="or")
    log.error(
        f"Several columns could be the {field.label}: {quoted}.",
        f"Choose one (--map {field.name}=COLUMN).",
        column=column,
        question=column_question(field.name, headers),
    )


def report_matches(
    table: Table, sheet: Sheet, matches: Mapping[str, Match], given: set[str], log: Log
) -> None:
    """Name the fields that are missing, and the columns whose meaning is a guess."""
    used = {match.header for match in matches.values()}
    unused = [header for header in sheet.headers if header not in used]
    for missing in table.fields:
        if missing.required and missing.name not in (*table.covered_by(given), *POSITION):
            log.errors.append(missing_column(table, missing, sheet, unused))
    doubted = [
        name
        for name, match in matches.items()
        if table.field(name).adds_up and _doubt_amount(table.field(name), match, sheet, unused, log)
    ]
    guesses = {
        f'"{match.header}" as {table.field(name).label}': (match.score, table.field(name).kind)
        for name, match in matches.items()
        if match.is_guess and table.field(name).kind is not Kind.TEXT and name not in doubted
        if match.score <= LIKELY + 6 or table.field(name).kind in (Kind.NUMBER, Kind.TIME)
        if match.header != f"Column {sheet.letters[0]}"
    }
    if guesses:
        log.warn(
            f"Read {listing(guesses, 12)}.",
            "If that is wrong, choose other columns (--map).",
            decisive=any(
                (score == BY_VALUES and kind is not Kind.IDENTIFIER)
                or (score <= LIKELY + 6 and kind in AMOUNT_KINDS)
                for score, kind in guesses.values()
            ),
        )


def _doubt_amount(field: Field, match: Match, sheet: Sheet, unused: list[str], log: Log) -> bool:
    """Ask before a guess decides the answer, where another column could as well be meant."""
    if match.score > LIKELY + 6:
        return False
    figures = [
        h for h in unused if cells_of(sheet, h).are_numbers and not cells_of(sheet, h).says_nothing
    ]
    rivals = [
        h
        for h in figures
        if not (concepts(h) & NO_AMOUNT or calendar_part(h)) and not cells_of(sheet, h).count_rows
    ]
    if match.score >= LIKELY:
        rivals = [h for h in rivals if not concepts(h) & {"price", "cost", "value", "currency"}]
    if not rivals:
        return False
    log.doubt(
        f'"{match.header}" was read as {field.label}, but that is a guess.',
        f"Confirm it, or choose another column (--map {field.name}=COLUMN).",
        column_question(field.name, [match.header, *figures]),
    )
    return True


def missing_column(table: Table, wanted: Field, sheet: Sheet, unused: list[str]) -> Finding:
    if sheet.has_header:
        seen = listing((f'"{header}"' for header in sheet.headers), 8)
        problem = f"No column holds the {wanted.label}. {sheet.label} has {seen}."
    else:
        problem = (
            f"{sheet.label} has no header row, so nothing says which column is the {wanted.label}."
        )
    return Finding(
        problem,
        f'Head a column "{wanted.name}", or choose its column (--map {wanted.name}=COLUMN).',
        table.name,
        column=wanted.name,
        question=column_question(wanted.name, unused) if unused else None,
    )


def column_question(field_name: str, headers: Iterable[str]) -> Question:
    return Question(COLUMN + field_name, tuple((header, header) for header in headers))
