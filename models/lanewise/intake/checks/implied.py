"""What one table settles about the reading of another: its load, its identifier or its unit."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from lanewise.core.fields import QUANTITY, Table
from lanewise.core.findings import Finding, Question
from lanewise.geo.distances import great_circle_km
from lanewise.intake.meaning.candidates import candidates
from lanewise.intake.meaning.cells import cells_of
from lanewise.intake.meaning.columns import COLUMN
from lanewise.intake.meaning.identifiers import match_identifiers
from lanewise.intake.meaning.loads import MEASURES, measure_of
from lanewise.intake.meaning.spellings import SIDE_LOADS
from lanewise.intake.meaning.word_scores import OWN_NAME
from lanewise.intake.table import ReadTable
from lanewise.intake.values.conversion import UNIT

Tables = Mapping[str, Table]
Read = Mapping[str, ReadTable]

_LOADS, _LIMITS = ("delivery", "demand"), ("capacity",)
_LONGEST_USUAL_KM, _LONGEST_USUAL_STOP_MINUTES, _SLOWEST_KMH = 3_000, 240, 3
_ROUND_THE_EARTH_KM = 40_000


@dataclass(frozen=True)
class Implied:
    """Answers for `table` that the planner's own would override, and the reason for them."""

    table: str
    answers: Mapping[str, str]
    reason: Finding
    is_doubt: bool = False


def same_measure(tables: Tables, read: Read, capacity: float | None) -> Iterator[Implied]:
    """Of several loads, the main one is that which the limits are given in."""
    load, limit = _main(tables, read, _LOADS), _main(tables, read, _LIMITS)
    if load is None:
        return
    loads = _by_measure(tables[load[0]], read[load[0]], load[1])
    limits = _by_measure(tables[limit[0]], read[limit[0]], limit[1]) if limit else {}
    shared = [measure for measure in MEASURES if measure in loads and measure in limits]
    if limit and shared:
        for (table, name), found in ((load, loads), (limit, limits)):
            yield from _choosing(table, read[table], name, found[shared[0]], "")
        return
    most = read[limit[0]].frame[limit[1]].max() if limit else capacity
    frame, headers = read[load[0]].frame, read[load[0]].headers
    if limits or most is None or not frame[load[1]].median() > most:
        return
    limited = [SIDE_LOADS[n][1] for n in read[limit[0]].headers if n in SIDE_LOADS] if limit else []
    for side, (main, measure) in SIDE_LOADS.items():
        is_free = main == load[1] and side in headers and measure not in limited
        if is_free and frame[side].median() <= most:
            reason = f'The capacity is taken to limit "{headers[side]}", not "{headers[main]}".'
            yield from _choosing(load[0], read[load[0]], main, headers[side], reason)
            return


def _main(tables: Tables, read: Read, names: tuple[str, ...]) -> tuple[str, str] | None:
    found = (
        (table, name)
        for table in read
        for name in names
        if name in read[table].matches and tables[table].field(name).unit == QUANTITY
    )
    return next(found, None)


def _by_measure(table: Table, read: ReadTable, name: str) -> dict[str, str]:
    """The columns that could be the main load or limit, by what they measure."""
    if read.matches[name].score >= OWN_NAME:
        headers = [read.matches[name].header]
    else:
        sides = [side for side, (main, _) in SIDE_LOADS.items() if main == name]
        used = {
            match.header for field, match in read.matches.items() if field not in (name, *sides)
        }
        headers = [read.matches[field].header for field in (name, *sides) if field in read.matches]
        headers += [m.header for m in candidates(table, read.sheet)[name] if m.header not in used]
    measures = {
        measure_of(read.sheet.written(header)): header
        for header in reversed(headers)
        if not cells_of(read.sheet, header).says_nothing
    }
    return {measure: header for measure, header in measures.items() if measure}


def _choosing(table: str, read: ReadTable, name: str, header: str, why: str) -> Iterator[Implied]:
    is_asked = any(e.question and e.question.topic == COLUMN + name for e in read.errors)
    if is_asked or read.matches[name].header != header:
        told = why or f'"{header}" was read as the {name}, to match the other table.'
        yield Implied(
            table, {COLUMN + name: header}, Finding(told, table=table, decisive=bool(why))
        )


def shared_identifiers(tables: Tables, read: Read) -> Iterator[Implied]:
    """A table with numbers and names is known by whichever the other tables use."""
    for name, referring in read.items():
        for field in tables[name].fields:
            targets = [target for target in field.refers_to if target in read]
            if not targets or field.name not in referring.headers:
                continue
            wanted = referring.frame[field.name].iloc[:5000].dropna().unique().tolist()
            known = [one for target in targets for one in read[target].frame["id"].dropna()]
            is_numbered = not any("id" in read[target].matches for target in targets)
            if len(match_identifiers(wanted, known)) >= len(wanted) * (1 if is_numbered else 0.5):
                continue
            for target in targets:
                yield from _other_identifier(tables[target], read[target], wanted, name)


def _other_identifier(
    table: Table, read: ReadTable, wanted: list[str], by: str
) -> Iterator[Implied]:
    for header in read.sheet.headers[:30]:
        cells = cells_of(read.sheet, header)
        names_rows = cells.is_unique or (table.has_order_lines and cells.distinct > 2)
        # Any two numberings overlap, so numbers count only where the rows have no id at all.
        is_telling = "id" not in read.matches or not all(map(str.isdigit, cells.sample))
        if names_rows and cells.is_filled and is_telling:
            shared = len(match_identifiers(wanted, cells.values))
            if shared >= 0.8 * min(len(wanted), cells.distinct):
                told = f'"{header}" was read as the id, since the {by} use it.'
                yield Implied(table.name, {COLUMN + "id": header}, Finding(told, table=table.name))
                return


def plausible_units(tables: Tables, read: Read) -> Iterator[Implied]:
    """Road services write metres and seconds, and name neither."""
    for name, one in read.items():
        frame = one.frame.iloc[:: len(one.frame) // 2000 + 1]
        km = frame.get("distance_km")
        if km is not None and "distance_km" in one.unitless:
            detour = float((km / _straight_km(tables[name], frame, read)).median())
            if 700 < detour < 4_000:
                km = km / 1000
                yield _in_unit(name, one, "distance_km", "metres", "the coordinates show")
            elif np.isnan(detour) and km[km > 0].median() > _ROUND_THE_EARTH_KM:
                km = km / 1000
                yield _in_unit(name, one, "distance_km", "metres", "their size shows")
            elif np.isnan(detour) and km[km > 0].median() > _LONGEST_USUAL_KM:
                yield _doubted(name, one, "distance_km", ("km", "metres"))
                continue
        if km is not None and "minutes" in one.unitless:
            speed = (60 * km / frame["minutes"])[km > 0].median()
            if speed < _SLOWEST_KMH:
                yield _in_unit(name, one, "minutes", "seconds", "the distances show")
        if "service_minutes" in one.unitless:
            minutes = frame["service_minutes"]
            if minutes[minutes > 0].median() >= _LONGEST_USUAL_STOP_MINUTES:
                yield _doubted(name, one, "service_minutes", ("minutes", "seconds"))


def _straight_km(table: Table, frame: pd.DataFrame, read: Read) -> pd.Series:
    ends = []
    for field in [field for field in table.fields if field.refers_to][:2]:
        places = [
            read[target].frame[["id", "latitude", "longitude"]]
            for target in field.refers_to
            if target in read and "latitude" in read[target].frame
        ]
        if places:
            known = pd.concat(places).drop_duplicates("id").set_index("id")
            spelt = match_identifiers(frame[field.name].dropna().unique(), known.index.dropna())
            ends += list(known.reindex(frame[field.name].map(spelt)).to_numpy(float).T)
    km = great_circle_km(*ends) if len(ends) == 4 else np.full(len(frame), np.nan)
    return pd.Series(np.where(km > 0, km, np.nan), frame.index)


def _unit_question(name: str, units: tuple[str, ...]) -> Question:
    return Question(UNIT + name, tuple((unit, f"They are {unit}") for unit in units))


def _in_unit(table: str, read: ReadTable, name: str, unit: str, evidence: str) -> Implied:
    reason = Finding(
        f"The header names no unit. As {evidence}, the figures are {unit}.",
        table=table,
        column=read.headers[name],
        question=_unit_question(name, ({"metres": "km", "seconds": "minutes"}[unit],)),
    )
    return Implied(table, {UNIT + name: unit}, reason)


def _doubted(table: str, read: ReadTable, name: str, units: tuple[str, str]) -> Implied:
    reason = Finding(
        f"The header names no unit. The figures were read as {units[0]}, but look like {units[1]}.",
        f"Name the unit in the header, or choose it (--reading {UNIT}{name}={units[1]}).",
        table,
        column=read.headers[name],
        question=_unit_question(name, units),
        decisive=True,
    )
    return Implied(table, {}, reason, is_doubt=True)
