"""Find by their cells alone the fields that no header names, as in a language that is not known."""

from collections.abc import Mapping

import numpy as np

from lanewise.core.fields import Field, Kind, Table
from lanewise.geo import places
from lanewise.intake.meaning.candidates import BY_VALUES, Match, is_essential
from lanewise.intake.meaning.cells import Cells, cells_of
from lanewise.intake.meaning.header import concepts, is_unknown, terms
from lanewise.intake.meaning.spellings import POSITION, WINDOW
from lanewise.intake.meaning.word_scores import LIKELY, SPELLING
from lanewise.intake.sheet import Sheet
from lanewise.intake.values.clock import clock_minutes
from lanewise.intake.values.dates import calendar_part

_SAY_LITTLE = {"filler", "figure", "measure", "total", "per"}
_ENDS = ({"origin", "from"}, {"destination", "to"})
_MOST_COLUMNS = 200


class _Search:
    def __init__(self, table: Table, sheet: Sheet, matches: Mapping[str, Match], settled: set[str]):
        self.table, self.sheet, self.settled = table, sheet, settled
        self.matches = dict(matches)

    def lacks(self, *names: str) -> bool:
        """Whether the table has all these fields, and the sheet none of them so far."""
        return all(
            name in self.table.names and name not in self.matches and name not in self.settled
            for name in names
        )

    def free(self, *concepts: str) -> dict[str, Cells]:
        """The unused columns whose header has no known word besides these concepts."""
        taken = {match.header for match in self.matches.values()}
        return {
            header: cells_of(self.sheet, header)
            for header in self.sheet.headers[:_MOST_COLUMNS]
            if header not in taken and self.says_only(header, *concepts)
        }

    def says_only(self, header: str, *concepts: str) -> bool:
        allowed = {*_SAY_LITTLE, *concepts}
        return "*" in allowed or all(
            is_unknown(term) or term & allowed for term in terms(self.sheet.written(header))
        )

    def take(self, names: tuple[str, ...], headers: list[str], score: float = BY_VALUES) -> None:
        if len(headers) == len(names):
            self.matches |= {n: Match(h, score) for n, h in zip(names, headers, strict=True)}


def completed(
    table: Table, sheet: Sheet, matches: Mapping[str, Match], settled: set[str]
) -> dict[str, Match]:
    """`matches`, and what the cells add. The fields in `settled` are the planner's to choose."""
    search = _Search(table, sheet, matches, settled)
    is_foreign = 2 * len(search.free()) >= len(sheet.headers)
    if search.lacks(*POSITION):
        _position(search)
    if search.lacks("items"):
        _lane(search)
    if search.lacks(*WINDOW):
        _window(search)
    for field in table.fields:
        if field.kind is Kind.PERIOD and field.required and search.lacks(field.name):
            dated = [header for header, cells in search.free("*").items() if cells.are_dates]
            search.take((field.name,), dated)
    if search.lacks("id"):
        _identifier(search, is_foreign)
    if search.lacks("item") and "period" in search.matches:
        _item(search)
    amounts = [f for f in table.fields if f.kind is Kind.NUMBER and is_essential(f)]
    amounts = [field for field in amounts if not field.stands_for]
    if len(amounts) == 1 and search.lacks(amounts[0].name):
        _amount(search, amounts[0], is_foreign)
    return search.matches


def _position(search: _Search) -> None:
    named = [
        h for h, c in search.free("coordinates", "location", *POSITION).items() if c.are_positions
    ]
    both = named or [header for header, cells in search.free("*").items() if cells.are_positions]
    search.take(POSITION, both * 2, SPELLING if named else BY_VALUES)
    if search.lacks(*POSITION) and _grid_is_in_degrees(search):
        search.take(POSITION, [search.matches.pop(name).header for name in ("y", "x")])
    if not search.lacks(*POSITION) or {"x", "y"} & set(search.matches):
        return
    if search.table.field("latitude").required or search.table.name in ("sites", "depots"):
        angles = [h for h, c in search.free("coordinates", "x", "y").items() if c.degrees <= 180]
        if len(angles) > 2:  # a weight may have three decimals too, but varies far more
            found = {header: np.abs(cells_of(search.sheet, header).numbers) for header in angles}
            angles = [h for h, n in found.items() if len(n) and n.std() < 0.25 * n.mean()]
        angles.sort(key=lambda header: cells_of(search.sheet, header).degrees > 90)
        search.take(POSITION, angles)
    if search.lacks(*POSITION, "town", "postcode") and search.table.field("latitude").required:
        towns = [h for h in search.sheet.headers[:20] if _are_towns(cells_of(search.sheet, h))]
        search.take(("town",), towns[:1])


def _grid_is_in_degrees(search: _Search) -> bool:
    """Map programs call the longitude x. As km, such points would all lie within a short walk."""
    if not {"x", "y"} <= search.matches.keys() - search.settled:
        return False
    east, north = (cells_of(search.sheet, search.matches[name].header) for name in ("x", "y"))
    if not (east.degrees <= 180 and north.degrees <= 90) or len(east.numbers) != len(north.numbers):
        return False
    if max(np.ptp(east.numbers), np.ptp(north.numbers)) > 15 or np.abs(north.numbers).max() > 90:
        return False
    is_off_centre = np.hypot(north.numbers, east.numbers).min() > 15  # a grid starts near 0, 0
    towns = places.nearest_towns(north.numbers[:30], east.numbers[:30])
    return bool(towns["distance_km"].quantile(0.8) < 25 and is_off_centre)


def _lane(search: _Search) -> None:
    """A rate sheet names each lane by its two ends."""
    free = search.free(*_ENDS[0], *_ENDS[1], "town", "location", "name")
    ends = [[header for header in free if concepts(header) & end] for end in _ENDS]
    if all(len(found) == 1 for found in ends):
        search.matches["items"] = Match(ends[0][0], LIKELY, joined=ends[1][0])


def _are_towns(cells: Cells) -> bool:
    names = cells.sample.unique()[:20].tolist()
    if not cells.are_words or len(names) < 3 or min(map(len, names)) < 3 or cells.have_digits:
        return False
    return sum(bool(places.find_towns(name, cities_only=True)) for name in names) >= 0.8 * len(
        names
    )


def _window(search: _Search) -> None:
    about = ("window", "time", "delivery", "open", "arrival", "service", "duration", "planned")
    free = search.free(*about, "customer", "store", "from", "to")
    named = [h for h, cells in free.items() if not search.says_only(h) and cells.are_windows]
    both = named or [header for header, cells in free.items() if cells.are_clock_windows]
    search.take(WINDOW, both * 2, SPELLING if named else BY_VALUES)
    times = [header for header, cells in free.items() if cells.are_times]
    if len(times) == 2 and search.lacks(*WINDOW):
        first, second = (search.sheet.cells[h].iloc[:200].map(clock_minutes) for h in times)
        if (first < second).sum() > 4 * (first >= second).sum():
            search.take(WINDOW, times)


def _identifier(search: _Search, is_foreign: bool) -> None:
    first = search.sheet.headers[0]
    cells = search.free("id", "name", "site").get(first)
    may_repeat = search.table.has_order_lines
    is_label = bool(cells and cells.are_words and cells.is_unique and "name" not in search.matches)
    if (
        (is_foreign or is_label)
        and cells
        and cells.is_filled
        and (cells.are_words or cells.count_rows)
    ):
        if cells.is_unique or (may_repeat and cells.distinct > 1):
            search.take(("id",), [first])
    elif may_repeat and (name := search.matches.get("name")):
        cells = cells_of(search.sheet, name.header)
        if cells.is_filled and not cells.is_unique:
            search.take(("id",), [name.header], LIKELY)


def _item(search: _Search) -> None:
    """Where periods repeat, the column that tells their rows apart."""
    rows = search.sheet.cells.iloc[:20_000]
    parts = [header for header in rows if calendar_part(header)]
    period = list(dict.fromkeys([search.matches["period"].header, *parts]))
    repeats = rows[period].duplicated().sum()
    left = {
        header: rows[[*period, header]].duplicated().sum()
        for header, cells in search.free("name", "id", "type", "item", "description").items()
        if repeats and not cells.is_unique
        if cells.are_words
        or (cells.distinct <= 30 and not cells.have_fractions and not search.says_only(header))
    }
    if left and min(left.values()) < repeats / 2:
        search.take(("item",), [min(left, key=left.__getitem__)])


def _amount(search: _Search, field: Field, is_foreign: bool) -> None:
    def are_amounts(cells: Cells) -> bool:
        is_other = cells.says_nothing or cells.count_rows or cells.are_dates or cells.are_codes
        return (
            cells.are_numbers
            and not is_other
            and 2 * (cells.numbers >= 0).sum() > len(cells.numbers)
        )

    if is_foreign or field.required:
        search.take((field.name,), [h for h, cells in search.free().items() if are_amounts(cells)])
