"""How an analysis describes its input tables.

Checks, column matching, templates, help and the field reference all derive from these.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from enum import StrEnum

LARGEST_NUMBER = 1e15

# Units with a meaning to the shared layer. Any other unit is shown as written.
MONEY = "{money}"  # replaced by the study's currency: f"{MONEY} a year"
QUANTITY = "{quantity}"  # the planner's own load unit, kept the same across tables


class Kind(StrEnum):
    """What a cell holds, and so how it is read."""

    IDENTIFIER = "identifier"
    TEXT = "text"
    CHOICE = "choice"
    FLAG = "yes or no"
    NUMBER = "number"
    WHOLE = "whole number"
    SHARE = "share"  # 0.25 or 25%
    LATITUDE = "latitude"
    LONGITUDE = "longitude"
    TIME = "time of day"  # minutes after midnight
    DATE = "date"
    PERIOD = "period"  # dates, or period numbers
    MOMENT = "time stamp"  # dates with times, or else minutes


AMOUNT_KINDS = frozenset({Kind.NUMBER, Kind.WHOLE, Kind.SHARE})
NUMERIC_KINDS = AMOUNT_KINDS | {Kind.LATITUDE, Kind.LONGITUDE, Kind.TIME}


@dataclass(frozen=True)
class Field:
    """One column of an input table.

    Once read, numeric kinds are float columns with NaN for a blank, flags are nullable
    booleans, dates are datetimes, and the rest is text with NaN for a blank.
    """

    name: str
    kind: Kind
    meaning: str
    unit: str = ""  # km, kg, tonnes, minutes, hours, days, weeks, litres and m3 are converted
    required: bool = False  # the column must exist, and so must each cell unless `patchy`
    complete: bool = False  # the column may be absent, but may not have blanks
    patchy: bool = False  # blanks and remarks are missing values that the analysis deals with
    default: float | str | bool | None = None  # fills blanks, with a warning
    minimum: float = 0
    maximum: float = LARGEST_NUMBER
    above_minimum: bool = False  # the minimum itself is not allowed
    choices: tuple[str, ...] = ()
    spellings: tuple[str, ...] = ()  # other headers that mean this, best first
    as_spelt: bool = False  # the spellings count only as written: like words mean other things
    refers_to: tuple[str, ...] = ()  # tables whose `id` this must match, if any is given
    adds_up: bool = False  # several rows with one key are order lines, and this is their sum
    period: str = ""  # the "day", "week" or "year" that it is for, where the unit does not say
    stands_for: str = ""  # the field that this one gives in a fixed unit, which its header names
    exact_ratio: bool = False  # "pallets per truck" is no "packs per truck": only as it is spelt

    @property
    def per(self) -> str:
        """The period to which a header's "per month" or "annual" is converted, if any."""
        return self.period or ("year" if self.unit.endswith(" a year") else "")

    @property
    def label(self) -> str:
        return self.name.replace("_", " ")

    @property
    def limits(self) -> tuple[float, float]:
        """The lowest and highest value allowed."""
        if self.kind is Kind.LATITUDE:
            return -90, 90
        if self.kind is Kind.LONGITUDE:
            return -180, 180
        if self.kind is Kind.SHARE and self.maximum == LARGEST_NUMBER:
            return self.minimum, 1
        return self.minimum, self.maximum


@dataclass(frozen=True)
class Spread:
    """A table that may also come as a matrix, with one column per value of `across`."""

    down: str
    across: str
    values: tuple[str, ...]  # what the cells hold; the first, unless the corner names another
    undated: str = ""  # stands in for `across`, a period, where the headers are no periods


@dataclass(frozen=True)
class Table:
    """One input table of an analysis."""

    name: str
    meaning: str
    fields: tuple[Field, ...]
    required: bool = False
    spellings: tuple[str, ...] = ()  # other sheet and file names that mean this table
    unique: tuple[str, ...] = ()  # fields that together identify a row; `id` always does
    spread: Spread | None = None
    position_optional_with: tuple[str, ...] = ()  # tables, or own fields, that replace coordinates
    most_rows: int = 50_000
    rows_inherit: bool = False  # a blank is left to a more general row, so no setting fills it
    by_name_only: bool = False  # a sheet must bear its name, and suit no other table
    is_rate_card: bool = False  # it may also come as a grid of weight breaks

    @property
    def label(self) -> str:
        return self.name.replace("_", " ").capitalize()

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(field.name for field in self.fields)

    @property
    def has_order_lines(self) -> bool:
        return any(field.adds_up for field in self.fields)

    def covered_by(self, names: Iterable[str]) -> set[str]:
        """These fields, and those that hold the same figure under another name."""
        pairs = [{field.name, field.stands_for} for field in self.fields if field.stands_for]
        given = set(names)
        return given.union(*(pair for pair in pairs if pair & given))

    def __hash__(self) -> int:
        return hash((self.name, self.meaning))  # tables key many caches, and have many fields

    def field(self, name: str) -> Field:
        return self.fields[self.names.index(name)]


def id_field(meaning: str, *spellings: str) -> Field:
    """The row's own name. Rows of a table without this column are numbered from 1."""
    return Field("id", Kind.IDENTIFIER, meaning, complete=True, spellings=spellings)


PLACE_FIELD_NAMES = ("town", "region", "country", "postcode")


def position_fields(*, required: bool = True) -> tuple[Field, ...]:
    """Coordinates, and the address parts from which missing coordinates are looked up."""
    return (
        Field("latitude", Kind.LATITUDE, "North is positive.", "degrees", required=required),
        Field("longitude", Kind.LONGITUDE, "East is positive.", "degrees", required=required),
        Field("town", Kind.TEXT, "Locates a row that has no coordinates."),
        Field("region", Kind.TEXT, "State or province; tells towns of the same name apart."),
        Field("country", Kind.TEXT, "Name or ISO code of the town's country."),
        Field("postcode", Kind.TEXT, "Locates a row that has no coordinates; or its first digits."),
        Field(
            "address",
            Kind.TEXT,
            "Shown to drivers. Locates a row by the postcode and town in it.",
            spellings=("street", "adresse", "strasse", "anschrift", "direccion", "adres"),
        ),
        Field(
            "position_precision",
            Kind.CHOICE,
            "How exactly the row is placed. Filled in where places are looked up.",
            choices=("coordinates", "address", "postcode", "town", "zone"),
        ),
    )
