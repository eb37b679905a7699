"""Take from an export the rows that one plan is for: some days' stops, or a year's demand."""

import re
from collections.abc import Mapping

import numpy as np
import pandas as pd

from lanewise.core.fields import Kind, Table
from lanewise.core.findings import Question
from lanewise.core.wording import count, number
from lanewise.intake.column import Log
from lanewise.intake.meaning.candidates import Match
from lanewise.intake.meaning.cells import cells_of
from lanewise.intake.meaning.header import DIVISOR, concepts
from lanewise.intake.meaning.joins import column_of
from lanewise.intake.meaning.other_rows import without_other_rows
from lanewise.intake.meaning.word_scores import LIKELY
from lanewise.intake.sheet import Sheet
from lanewise.intake.values.days import (
    DAY,
    EACH,
    MOST_DAYS,
    ONE_SHIFT,
    WINDOW_DATE,
    closest_dates,
    time_stamps,
)

SPAN = "span"  # answered with a year, "scale" or "keep"
ONLY = "only:"  # the topic of an answer that names the one value of a column to keep, or "all"

_MOST_OPTIONS = 400
_ABOUT_A_YEAR = (330, 400)
_OF_A_LINE = {"date", "day", "delivery", "order", "invoice", "shipment", "sales", "period"}
_DATE, _LAST_DATE = "delivery_date", "latest_delivery_date"
_SEPARATE_PLANS = {"scenario", "route", "weekday", "day", "week"}


def selected(
    table: Table, sheet: Sheet, matches: dict[str, Match], log: Log
) -> tuple[Sheet, float]:
    """The rows to plan, and the number of years that their amounts are to be divided by.

    `matches` gains or loses the column that dates the stops, as the days are planned or not.
    """
    if sheet.cells.empty:
        return sheet, 1
    sheet = without_other_rows(table, _with_chosen_values(sheet, log), matches, log)
    key = [matches[name].header for name in table.unique or ("id",) if name in matches]
    if table.name == "stops":
        sheet = _of_the_days(table, sheet, matches, log)
        is_asked = any(doubt.question and doubt.question.topic == DAY for doubt in log.doubts)
        if not is_asked and DAY not in log.answers:
            _doubt_separate_plans(table, sheet, matches, key, log)
    elif any(table.field(name).adds_up and table.field(name).per == "year" for name in matches):
        has_lines = not key or bool(sheet.cells[key].duplicated().any())
        return _of_one_year(sheet, matches, has_lines, log)
    return sheet, 1


def _with_chosen_values(sheet: Sheet, log: Log) -> Sheet:
    """A row with an empty cell, as a depot has, belongs to every choice."""
    for header in sheet.headers:
        if (chosen := log.answers.get(ONLY + header, "all")) == "all":
            continue
        kept = np.asarray(sheet.cells[header] == chosen)
        if not kept.any():
            question = _which_value(sheet, header)
            log.error(
                f'No row has "{chosen}".', "Choose another.", column=header, question=question
            )
            continue
        log.uses[header] = "chooses the rows"
        told = f'Only the {count(int(kept.sum()), "row")} with "{chosen}" are planned.'
        log.warn(told, column=header, question=_which_value(sheet, header), decisive=True)
        sheet = sheet.taking(kept | np.asarray(sheet.cells[header] == ""))
    return sheet


def _which_value(sheet: Sheet, header: str) -> Question:
    rows = sheet.cells[header].value_counts(sort=False).drop("", errors="ignore")
    options = [(str(value), f"{value} ({count(n, 'row')})") for value, n in rows.items()]
    return Question(ONLY + header, (*options[:_MOST_OPTIONS], ("all", "All of them together")))


def _doubt_separate_plans(
    table: Table, sheet: Sheet, matches: Mapping[str, Match], key: list[str], log: Log
) -> None:
    """Stops under several scenarios or weekdays are not one day's work."""
    used = {match.header for match in matches.values()}
    repeats = sheet.cells[key].duplicated().sum() if key else 0
    is_dated = any(note.question and note.question.topic == DAY for note in log.warnings)
    separating = {"scenario"} if is_dated else _SEPARATE_PLANS
    for header in sheet.headers[:200]:
        said = concepts(header)
        if header in used or ONLY + header in log.answers or not said & separating:
            continue
        cells = cells_of(sheet, header)
        if not 1 < cells.distinct <= _MOST_OPTIONS or cells.is_unique:
            continue
        is_weekday = "weekday" in said or (
            said & {"day", DIVISOR} == {"day"} and cells.distinct <= 7
        )
        is_plain = (is_weekday or "scenario" in said) and "visits" not in table.names
        if is_plain or (repeats and sheet.cells[[*key, header]].duplicated().sum() < repeats):
            log.doubt(
                f"The stops of its {cells.distinct} different values are planned together.",
                f"If they are separate plans, choose one (--reading {ONLY}COLUMN=VALUE).",
                _which_value(sheet, header),
                header,
            )
            return


def _of_the_days(table: Table, sheet: Sheet, matches: dict[str, Match], log: Log) -> Sheet:
    """All days, where the table can be planned over several. Otherwise one has to be chosen."""
    header, days, is_window = _dates_of(table, sheet, matches, log)
    rows = days.value_counts().sort_index()
    if header is None or len(rows) < 2:
        return sheet
    names = {f"{day:%Y-%m-%d}": day for day in rows.index}
    options = [(n, f"{d:%a %d %b %Y} ({count(rows[d], 'row')})") for n, d in names.items()]
    options = [*options[-_MOST_OPTIONS:], ("all", "All of them, as one day")]
    fits_a_plan = WINDOW_DATE in table.names and (days.max() - days.min()).days < MOST_DAYS
    question = Question(DAY, (*[(EACH, "Each on its own day")] * fits_a_plan, *options))
    problem = f"The rows are for {len(rows)} different days, from {min(names)} to {max(names)}."
    # An order's or an invoice's date is not the day to deliver on, so that is asked.
    is_plain = is_window or _DATE in matches or concepts(sheet.written(header)) <= {"date", "day"}
    chosen = log.answers.get(DAY, EACH if fits_a_plan and is_plain else None)
    if chosen == EACH and fits_a_plan:
        if not is_window:
            matches.setdefault(_DATE, Match(header, LIKELY))
        log.warn(f"{problem} Each day gets its own routes.", column=header, question=question)
        return sheet
    for name in {_LAST_DATE, *[_DATE] * (chosen not in names)} & set(matches):
        log.uses[matches.pop(name).header] = "set aside, since one day is planned"
    if chosen == "all":
        told = f"The rows of {len(rows)} days are planned as one day."
        log.warn(told, column=header, question=question, decisive=True)
    elif chosen in names:
        log.uses.setdefault(header, "chooses the day")
        told = f"Only {chosen} is planned: {count(rows[names[chosen]], 'row')} of {rows.sum():,}."
        log.warn(told, column=header, question=question, decisive=True)
        return sheet.taking(np.asarray((days == names[chosen]) | days.isna()))
    else:
        remedy = f"Choose the day to plan (--reading day={max(names)})"
        if fits_a_plan:
            remedy += f" or deliver each on its date (day={EACH})"
        elif WINDOW_DATE in table.names:
            problem += f" One plan covers at most {MOST_DAYS}."
        if is_window or chosen:
            log.error(problem, f"{remedy}.", column=header, question=question)
        else:
            log.doubt(problem, f"{remedy}, or else all count as one day's.", question, header)
    return sheet


def _dates_of(
    table: Table, sheet: Sheet, matches: Mapping[str, Match], log: Log
) -> tuple[str | None, pd.Series, bool]:
    """The column that dates the rows, their dates, and whether it is one of times of day."""
    none = None, pd.Series(), False
    for header in (m.header for name, m in matches.items() if table.field(name).kind is Kind.TIME):
        if (stamps := time_stamps(column_of(sheet, header, log))) is not None:
            is_one_shift = stamps.max() - stamps.min() <= ONE_SHIFT
            return none if is_one_shift else (header, stamps.dt.normalize(), True)
    if "visits" in table.names:  # a table with visits is for a whole week
        return none
    dating = matches[_DATE].header if _DATE in matches else _date_column(sheet, matches)
    if dating is None:
        return none
    return dating, closest_dates(column_of(sheet, dating, log)).dt.normalize(), False


def _date_column(sheet: Sheet, matches: Mapping[str, Match]) -> str | None:
    """The unused column that dates each line; a delivery's date before any other."""
    used = {match.header for match in matches.values()}
    said = {
        header: concepts(sheet.written(header))
        for header in sheet.headers[:200]
        if header not in used and cells_of(sheet, header).are_dates
    }
    fitting = [
        header
        for header, words in said.items()
        if not words & {"other", "open", "customer"}
        and not re.search(r"(?i)birth|since|last|first", header)
        and (words & _OF_A_LINE or len(said) == 1)
    ]
    return max(fitting, key=lambda h: ("delivery" in said[h], "shipment" in said[h]), default=None)


def _year_column(sheet: Sheet, matches: Mapping[str, Match]) -> str | None:
    used = {match.header for match in matches.values()}
    for header in sheet.headers[:200]:
        cells = cells_of(sheet, header)
        if header not in used and cells.distinct <= 50 and cells.are_numbers:
            if all(re.fullmatch(r"(19|20)\d\d", cell) for cell in cells.values):
                return header
    return None


def _of_one_year(
    sheet: Sheet, matches: Mapping[str, Match], has_lines: bool, log: Log
) -> tuple[Sheet, float]:
    header = _date_column(sheet, matches)
    said = concepts(sheet.written(header)) if header else frozenset()
    if not (has_lines or said == {"date"} or said & (_OF_A_LINE - {"date", "day"})):
        return sheet, 1  # in a list of customers, a date is when each opened or joined
    is_dated = header is not None
    if header is not None:
        dates = closest_dates(column_of(sheet, header, log)).dt.normalize()
    elif header := _year_column(sheet, matches):
        dates = pd.to_datetime(column_of(sheet, header, log).text, format="%Y", errors="coerce")
    if header is None or dates.isna().all() or (dates.nunique() < 2 and not is_dated):
        return sheet, 1
    # Monthly figures are dated on the first, so the last of them covers one more step.
    steps = np.diff(np.sort(dates.dropna().unique())) / np.timedelta64(1, "D")
    step = np.median(steps) if len(steps) else 1
    days = round((dates.max() - dates.min()).days + step)
    if _ABOUT_A_YEAR[0] <= days <= _ABOUT_A_YEAR[1]:
        return sheet, 1
    factor, is_long = number(365 / days, 2), days > _ABOUT_A_YEAR[1]
    years = dates.dt.year.value_counts().sort_index() if is_long else pd.Series()
    options = {f"{year:.0f}": f"Only {year:.0f} ({count(n, 'row')})" for year, n in years.items()}
    options |= {"scale": f"Scale them to a year (times {factor})", "keep": "Keep the sums"}
    question = Question(SPAN, tuple(options.items()))
    ends = f"from {dates.min():%Y-%m-%d} to {dates.max():%Y-%m-%d}"
    covers = f"The lines cover {count(days, 'day')}, {ends}"
    problem = f"{covers}, but their sums count as one year's."
    remedy = "Scale them to compare them with yearly costs and capacities (--reading span=scale)."
    answer = log.answers.get(SPAN)
    if answer == "scale":
        log.uses[header] = "scales the sums to a year"
        log.warn(f"{covers}, and were multiplied by {factor} to give a year.", question=question)
        return sheet, days / 365
    if answer in options and answer != "keep":
        log.uses[header] = "chooses the year"
        log.warn(f"Only the lines of {answer} count.", column=header, question=question)
        return sheet.taking(np.asarray((dates.dt.year == int(answer)) | dates.isna())), 1
    if answer not in (None, "keep"):
        log.error(f'{covers}, and "{answer}" is none of those years.', remedy, question=question)
    elif is_long and answer is None:
        log.doubt(problem, remedy, question, header)
    else:
        log.warn(problem, remedy, column=header, question=question, decisive=answer is None)
    return sheet, 1
