"""Name the columns that were not used, and ask about those that look as if they matter."""

from collections.abc import Collection, Mapping

from lanewise.core.fields import AMOUNT_KINDS, MONEY, Field, Kind, Table
from lanewise.core.findings import Finding, Question
from lanewise.core.wording import listing
from lanewise.intake.column import Log
from lanewise.intake.meaning.candidates import Match, by_words, could_hold, is_essential
from lanewise.intake.meaning.cells import Cells, cells_of
from lanewise.intake.meaning.columns import COLUMN, UNUSED
from lanewise.intake.meaning.header import DIVISOR, concepts
from lanewise.intake.meaning.spellings import NO_AMOUNT, is_routing_rule
from lanewise.intake.meaning.word_scores import LIKELY, UNSURE
from lanewise.intake.sheet import STORED, Sheet

_LIMITS = {"limit", "max", "capacity", "must"}
_COSTS = {"cost", "price", "rate", "rent", "fee", "duty", "freight", "handling", "currency"}
_LOADS = {"weight", "volume", "pallets", "cases", "quantity", "demand", "load", "sales", "amount"}
_NO_LOAD = {
    "day",
    "month",
    "year",
    "week",
    "region",
    "country",
    "distance",
    "duration",
    "time",
    "price",
    "x",
    "y",
    "priority",
}
_MOST_COLUMNS = 200
_MOST_OPTIONS = 3


def account_for_unused(
    table: Table, sheet: Sheet, matches: Mapping[str, Match], given: Collection[str], log: Log
) -> None:
    """One note for all of them, and a doubt for each that matters and has not been answered."""
    used = {match.header for match in matches.values()} | set(log.uses)
    unused = [header for header in sheet.headers if header not in used]
    absent = [
        field
        for field in table.fields
        if COLUMN + field.name not in log.answers and not _is_given(field, sheet, matches)
        if field.name in matches or field.name not in given  # a matrix gives fields of no column
        if field.name in matches or field.name not in table.covered_by(matches)
    ]
    hints = {field: by_words(table, field, sheet) for field in absent} if unused else {}
    rest = []
    doubted: dict[str, list[Field]] = {}
    for place, header in enumerate(unused):
        cells = cells_of(sheet, header)
        is_open = UNUSED + header not in log.answers and place < _MOST_COLUMNS
        hinted = [field for field, found in hints.items() if header in found]
        hinted.sort(key=lambda field: -hints[field][header].score)
        fields = None
        if is_open and not cells.says_nothing and is_routing_rule(table, header):
            _refuse_rule(header, log)
        elif is_open and not cells.says_nothing:
            is_likely = {field: hints[field][header].score > UNSURE for field in hinted}
            fields = _could_matter_as(
                table, concepts(sheet.written(header)), cells, absent, is_likely
            )
            # Its header names an amount, but its cells are of another kind.
            named = [
                f for f in hinted if f.kind in AMOUNT_KINDS and hints[f][header].score > LIKELY + 10
            ]
            fields = named if fields is None and named and not cells.are_dates else fields
            if "latitude" in matches and _is_another_position(
                sheet, header, matches["latitude"].header
            ):
                fields = [table.field("latitude")]
        if fields is None:
            rest.append(f'"{header}"')
        else:
            doubted[header] = fields[:_MOST_OPTIONS]
    for header, fields in doubted.items():
        alike = [other for other in doubted if doubted[other] == fields]
        is_choice = len(fields) == 1 and len(alike) > 1 and is_essential(fields[0])
        log.left_out[header] = (
            _choice(table, fields[0], alike) if is_choice else _doubt(table, header, fields)
        )
    if rest:
        log.warn(f"Not used: {listing(rest, 40)}.")


def _refuse_rule(header: str, log: Log) -> None:
    log.error(
        "This analysis cannot keep the rule in this column.",
        "Use the routing map, or remove the column to go on without it.",
        column=header,
        question=Question(UNUSED + header, (("", "Go on without it"),)),
    )


def _is_another_position(sheet: Sheet, header: str, latitude: str) -> bool:
    """Such as a destination beside a vehicle's last position, but no mere repeat of the same."""
    if concepts(header) & {"origin", "from", "site"} or not cells_of(sheet, header).are_positions:
        return False
    rows = sheet.cells[[header, latitude]].iloc[:50].to_numpy().tolist()
    return 2 * sum(north.removeprefix(STORED)[:5] in both for both, north in rows) < len(rows)


def _is_given(field: Field, sheet: Sheet, matches: Mapping[str, Match]) -> bool:
    match = matches.get(field.name)
    if match is None or not field.adds_up:
        return match is not None
    return not cells_of(sheet, match.header).says_nothing


def _could_matter_as(
    table: Table,
    said: Collection[str],
    cells: Cells,
    absent: list[Field],
    is_likely: Mapping[Field, bool],
) -> list[Field] | None:
    """The fields that a column might hold, if it matters at all."""

    def of_kind(*kinds: Kind) -> list[Field]:
        return [f for f in (*is_likely, *absent) if f.kind in kinds and could_hold(f, cells)]

    hinted = [
        f for f in is_likely if f.kind is not Kind.TEXT and f.name != "id" and could_hold(f, cells)
    ]
    has_times = any(field.kind is Kind.TIME for field in table.fields)
    is_one_date = cells.are_dates and cells.distinct == 1
    if (
        has_times
        and "other" not in said
        and not is_one_date
        and (cells.are_times or cells.are_windows)
    ):
        return list(dict.fromkeys(of_kind(Kind.TIME)))
    if any(is_likely[field] for field in hinted) or (has_times and "window" in said):
        return hinted
    is_history = any(
        f.kind in (Kind.PERIOD, Kind.DATE) and (f.required or f.patchy) for f in table.fields
    )
    names_items = (
        "item" in {field.name for field in absent} and cells.are_words and not cells.is_unique
    )
    if (
        is_history
        and names_items
        and cells.distinct > 1
        and not {"date", "weekday", "month", "other"} & set(said)
    ):
        return [table.field("item")]
    if _LIMITS & set(said) and not is_history:
        return hinted
    if not cells.are_numbers or cells.are_dates or NO_AMOUNT & set(said):
        return None
    # A price beside an order or a history is what the goods sell for, which no plan changes.
    is_costed = any(field.unit.startswith(MONEY) for field in table.fields)
    if _COSTS & set(said) and is_costed and not (is_history or table.has_order_lines):
        costs = [f for f in of_kind(Kind.NUMBER) if f.unit.startswith(MONEY)]
        return hinted or [f for f in costs if (" per " in f.unit) == ("per" in said)]
    if "duration" in said and (times := [f for f in absent if f.name == "service_minutes"]):
        return times
    is_other = _NO_LOAD & set(said) and not {DIVISOR, *_LOADS} & set(said)  # "Visits per year" may
    loads = [f for f in absent if f.kind in AMOUNT_KINDS and is_essential(f) and not f.required]
    if loads and not (cells.are_codes or cells.count_rows or cells.are_flags or is_other):
        return loads
    is_fleet = table.name == "vehicles"
    return hinted if is_fleet and (_LOADS | {"duration", "travel"}) & set(said) else None


def left_out_caveat(left_out: Mapping[str, Finding]) -> list[Finding]:
    """One warning for all of a table's unused columns that look as if they matter."""
    doubts = list(dict.fromkeys(left_out.values()))
    if len(doubts) < 2:
        return doubts
    headers = listing((f'"{header}"' for header in left_out), 40)
    problem = f"These columns are not used, but look as if they matter: {headers}."
    remedy = "If one holds a field of the table, choose it (--map FIELD=COLUMN)."
    return [Finding(problem, remedy, doubts[0].table, decisive=True)]


def _choice(table: Table, field: Field, headers: list[str]) -> Finding:
    quoted = listing((f'"{header}"' for header in headers), 40, "or")
    options = [(header, f'"{header}"') for header in headers]
    return Finding(
        f"No column is used as the {field.label}, but {quoted} could hold it.",
        f"Choose one (--map {field.name}=COLUMN).",
        table.name,
        question=Question(COLUMN + field.name, (*options, ("", "Go on without it"))),
        decisive=True,
    )


def _doubt(table: Table, header: str, fields: list[Field]) -> Finding:
    options = [(field.name, f"Read it as {field.label}") for field in fields]
    remedy = "The answer will not take it into account."
    if fields:
        labels = listing((field.label for field in fields), joiner="or")
        remedy = f"If it holds the {labels}, choose it (--map {fields[0].name}=COLUMN)."
    return Finding(
        "The column is not used, but looks as if it matters.",
        remedy,
        table.name,
        column=header,
        question=Question(UNUSED + header, (*options, ("", "Go on without it"))),
        decisive=True,
    )
