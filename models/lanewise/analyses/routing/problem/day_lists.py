"""Read cells that list days: "Mon+Thu", "Mon-Fri", "1+3", "2026-03-16"."""

import datetime
import re
from dataclasses import dataclass, field

from lanewise.intake.values.days import MOST_DAYS

_WEEKDAYS = (
    "monday montag", "tuesday dienstag", "wednesday mittwoch", "thursday donnerstag",
    "friday freitag", "saturday samstag", "sunday sonntag",
)  # fmt: skip
_DATE = r"\d{4}-\d\d-\d\d"


@dataclass
class DayList:
    """`numbers` count from 0, and so do `weekdays`, from Monday."""

    numbers: set[int] = field(default_factory=set)
    weekdays: set[int] = field(default_factory=set)
    dates: set[datetime.date] = field(default_factory=set)

    def days(self, first: datetime.date | None, first_weekday: int | None) -> set[int]:
        """The plan's days that are listed, up to the most that a plan has."""
        days = set(self.numbers)
        if first is not None:
            days |= {(date - first).days for date in self.dates}
        if first_weekday is not None:
            days |= {day for day in range(MOST_DAYS) if (first_weekday + day) % 7 in self.weekdays}
        return {day for day in days if 0 <= day < MOST_DAYS}


def read_days(cell: str) -> DayList:
    """Raises `ValueError` with the word that names no day."""
    listed = DayList()
    text = re.sub(rf"({_DATE})[ T]00:00(:00)?", r"\1", cell)
    text = re.sub(r"\s*[-–]\s*|\s+(?:to|bis)\s+", "-", text.casefold())
    for word in filter(None, re.split(r"\s+(?:or|and)\s+|[+,;|/\s]+", text)):
        if found := re.fullmatch(rf"({_DATE})(?:-({_DATE}))?", word):
            try:
                first, last = (datetime.date.fromisoformat(d or found[1]) for d in found.groups())
            except ValueError:
                raise ValueError(word) from None
            if not 0 <= (last - first).days <= 366:
                raise ValueError(word)
            listed.dates |= {first + datetime.timedelta(n) for n in range((last - first).days + 1)}
        elif found := re.fullmatch(r"(\d\d?)(?:\.0|-(\d\d?))?", word):
            start, end = int(found[1]), int(found[2] or found[1])
            if not 1 <= start <= end <= MOST_DAYS:
                raise ValueError(word)
            listed.numbers |= set(range(start - 1, end))
        else:
            start, end = _weekday(word.partition("-")[0]), _weekday(word.split("-", 1)[-1])
            listed.weekdays |= {(start + n) % 7 for n in range((end - start) % 7 + 1)}
    return listed


def _weekday(word: str) -> int:
    stem = word.removesuffix(".")
    for day, names in enumerate(_WEEKDAYS):
        if len(stem) >= 2 and any(name.startswith(stem) for name in names.split()):
            return day
    raise ValueError(word)
