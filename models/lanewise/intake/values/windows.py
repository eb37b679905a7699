"""Put times that carry dates, or run past midnight, on the clock of one day."""

from collections.abc import Mapping

import pandas as pd

from lanewise.core.fields import Kind, Table
from lanewise.core.wording import clock
from lanewise.intake.column import Column
from lanewise.intake.values.days import DAY, EACH, WINDOW_DATE, days_later

LONGEST_NIGHT_MINUTES = 14 * 60  # a longer window past midnight is more likely a slip
_SPANS = ("window", "window_2", "shift")


def on_one_clock(table: Table, frame: pd.DataFrame, columns: Mapping[str, Column]) -> None:
    """Mend `frame` in place: 02:00 on the next day becomes 26:00.

    A table that can be planned over several days keeps the dates, in a field of their own.
    """
    times = {name: c for name, c in columns.items() if table.field(name).kind is Kind.TIME}
    keeps_dates = WINDOW_DATE in table.names and all(
        column.log.answers.get(DAY, EACH) == EACH for column in times.values()
    )
    dates, later = days_later(times)
    for name, days in later.items():
        if days.any():
            frame[name] += 1440 * days
            times[name].log.note(times[name].header, "a later date adds 24 hours a day")
            times[name].warn(f"The time is on a later day on {times[name].rows_where(days > 0)}.")
    if dates is not None:
        dates = dates.set_axis(frame.index)
        if keeps_dates:
            frame[WINDOW_DATE] = dates.fillna(frame[WINDOW_DATE]).astype(frame[WINDOW_DATE].dtype)
        elif "working_days" in table.names:
            frame["working_days"] = frame["working_days"].fillna(dates.dt.strftime("%Y-%m-%d"))
    for span in _SPANS:
        if f"{span}_start" in times and f"{span}_end" in times:
            _past_midnight(frame, span, times[f"{span}_end"])


def _past_midnight(frame: pd.DataFrame, span: str, column: Column) -> None:
    start, end, word = f"{span}_start", f"{span}_end", span.removesuffix("_2")
    length = frame[end] + 1440 - frame[start]
    backwards = frame[end] < frame[start]
    overnight = backwards & (length > 0) & (length <= LONGEST_NIGHT_MINUTES)
    overnight |= backwards & (frame[end] == 0)
    column.refuse(
        backwards & ~overnight,
        lambda cell: f"The {word} ends at {cell}, before it starts.",
        "Swap the two times. For the next day add 24 hours: 33:00 is 09:00.",
    )
    if overnight.any():
        frame.loc[overnight, end] += 1440
        example = frame[overnight].iloc[0]
        column.warn(
            f"{word.capitalize()}s run past midnight on {column.rows_where(overnight)}, such as "
            f"{clock(example[start])} to {clock(example[end])}."
        )
