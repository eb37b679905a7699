"""How surely the words of a header mean a field."""

import functools
import re
from dataclasses import dataclass

from rapidfuzz import fuzz, process

from lanewise.core.fields import MONEY, Field, Kind, Table
from lanewise.intake.meaning import spellings
from lanewise.intake.meaning.header import (
    DIVISOR,
    MEASURE,
    Term,
    concepts,
    is_unknown,
    stated_period,
    terms,
)
from lanewise.intake.meaning.spellings import SIDE_LOADS, TELLING_WORDS
from lanewise.intake.meaning.vocabulary import PERIOD_OF
from lanewise.intake.meaning.words import squeezed, words
from lanewise.intake.values.units import SCALES, UNITS, measured_in, stated_dimensions, stated_unit

# From the planner's own choice down to a header that only mentions the field.
CHOSEN, OWN_NAME, TRANSLATED, SPELLING, LIKELY, UNSURE, MENTIONED = 110, 100, 98, 90, 70, 60, 50
# For each kind of phrase: alone, with words that may stand beside it, and with unknown words.
_LEVELS = {"own": (TRANSLATED, 95, 68), "sure": (SPELLING - 1, 84, 66), "weak": (74, 72, 62)}
_WORTH_ASKING = 66  # too little to take the column, but enough to ask about it
_PERIODS = frozenset(PERIOD_OF.values())
_EVENTS = frozenset({"delivery", "pickup", "returns", "order", "shipment"})


@dataclass(frozen=True)
class WordScore:
    """`plain` says that the header has no word besides the field's, other than a unit."""

    score: float = 0
    plain: bool = False


@dataclass(frozen=True)
class _Phrase:
    terms: tuple[Term, ...]
    kind: str
    rank: float  # from 0 to 1; settles ties in favour of earlier phrases


def _without_units(text: str) -> str:
    kept = (
        word
        for place, word in enumerate(words(text))
        if (word not in UNITS and word not in SCALES) or (place, word) == (0, "min")
    )
    return " ".join(kept)


def _bare_name(field: Field) -> str:
    """ "distance" for distance_km. A rate without its unit would be another thing."""
    return field.name if "_per_" in field.name else _without_units(field.name)


@functools.cache
def _literal(table: Table, field: Field) -> dict[str, float]:
    """Headers that mean `field` as they are spelt."""
    sure, _ = spellings.phrases(table, field)
    best = TRANSLATED - 1 if field.as_spelt else SPELLING
    known = {squeezed(text): best - rank / len(sure) for rank, text in list(enumerate(sure))[::-1]}
    known[squeezed(_bare_name(field))] = OWN_NAME - 1
    known.pop("", None)
    return known


@functools.cache
def _phrases(table: Table, field: Field) -> tuple[_Phrase, ...]:
    sure, weak = ((), ()) if field.as_spelt else spellings.phrases(table, field)
    own = () if field.name == "id" else (field.name, _bare_name(field))
    found = []
    for kind, texts in (("own", own), ("sure", sure), ("weak", weak)):
        for rank, text in enumerate(texts):
            needed = [t for t in terms(text) if not t <= {"per", "filler"}]
            if field.per and len(needed) > 1:  # any period will do, since it is converted
                needed = [term for term in needed if not term & _PERIODS]
            if len(needed) == 1 and "id" in needed[0] and field.kind is Kind.WHOLE:
                continue  # "Number" may count, but "Code" does not
            if needed:
                wanted = tuple(term - {MEASURE, DIVISOR, "filler"} or term for term in needed)
                if not field.unit.startswith(MONEY):  # an amount of goods is no revenue
                    wanted = tuple(term - {"value"} or term for term in wanted)
                found.append(_Phrase(wanted, kind, rank / len(texts)))
    return tuple(found)


@functools.cache
def _beside(table: Table, field: Field) -> frozenset[str]:
    nouns = spellings.row_nouns(table)
    if field.kind is Kind.IDENTIFIER and field.name != "id":
        nouns = ()  # "Customer order" is not the customer's order, but the order's customer
    own = frozenset().union(*map(concepts, nouns)) - {"type", "delivery", "from", "filler"}
    return spellings.concepts_beside(table, field) | own | (_PERIODS if field.per else set())


@functools.lru_cache(maxsize=200_000)
def word_score(table: Table, field: Field, header: str) -> WordScore:
    if squeezed(header) == squeezed(field.name):
        return WordScore(OWN_NAME, True)
    if _belongs_to_its_twin(table, field, header):
        return WordScore()
    if not field.exact_ratio:
        return _by_concepts(table, field, header)
    ratio = _as_ratio(header)
    if "per" not in (*ratio, *words(field.name)):
        return _by_concepts(table, field, header)
    if ratio in map(_as_ratio, (field.name, *field.spellings)):
        return WordScore(TRANSLATED, True)
    return WordScore(min(_by_concepts(table, field, header).score, _WORTH_ASKING))


def _as_ratio(header: str) -> list[str]:
    """The words without what stands in brackets, and without their plural."""
    text = re.sub(r"[(\[].*?[)\]]", " ", header).replace("/", " per ")
    return [word.removesuffix("s") for word in words(text)]


def _by_concepts(table: Table, field: Field, header: str) -> WordScore:
    if (field.name, squeezed(header)) == ("to", "a"):  # unless it labels a column of a matrix
        return WordScore(LIKELY + 4)
    if spellings.is_routing_rule(table, header):
        return WordScore()
    if not re.search(TELLING_WORDS.get(field.name, ""), header, re.IGNORECASE):
        return WordScore()
    found = terms(header)
    if (side := SIDE_LOADS.get(field.name)) and side[1] not in concepts(header):
        is_listed = squeezed(header) in map(squeezed, field.spellings)
        return WordScore(SPELLING, True) if is_listed else WordScore()
    best = max(
        (_compared(table, field, phrase, found) for phrase in _phrases(table, field)),
        key=lambda result: result.score,
        default=WordScore(),
    )
    literal = _literal(table, field)
    spelt = literal.get(squeezed(header)) or literal.get(squeezed(_without_units(header)), 0)
    if spelt > best.score:
        best = WordScore(spelt, True)
    whole = squeezed(_without_units(header))
    if best.score < LIKELY and len(whole) >= 6 and field.kind is not Kind.IDENTIFIER:
        is_slip = process.extractOne(whole, list(literal), scorer=fuzz.ratio, score_cutoff=86)
        if is_slip and any(map(is_unknown, found)):
            best = WordScore(LIKELY)
    if best.score and _names_another_unit(field, header):
        return WordScore(MENTIONED)
    if best.score and field.per and stated_period(header) not in (None, field.per):
        return WordScore(best.score - 1, best.plain)
    return best


def _belongs_to_its_twin(table: Table, field: Field, header: str) -> bool:
    """Of two fields for one figure, that with a fixed unit takes the headers which name one."""
    if field.stands_for:
        measured = measured_in(field.unit)
        return not (measured and stated_unit(header, measured.dimensions))
    twins = (twin for twin in table.fields if twin.stands_for == field.name)
    return any(word_score(table, twin, header).score > UNSURE for twin in twins)


def _compared(table: Table, field: Field, phrase: _Phrase, found: tuple[Term, ...]) -> WordScore:
    rest = list(found)
    for wanted in phrase.terms:
        same = next((term for term in rest if term & wanted), None)
        if same is None:
            return WordScore()
        rest.remove(same)
    alone, accompanied, with_unknown = _LEVELS[phrase.kind]
    foreign = [term for term in rest if not _may_stand_beside(table, field, term)]
    is_when = field.kind is Kind.NUMBER and all(term & _EVENTS for term in phrase.terms)
    is_when = is_when and any(term & _PERIODS and DIVISOR not in term for term in rest)
    if is_when or not all(map(is_unknown, foreign)):  # "Delivery day" is no amount
        return WordScore(MENTIONED - phrase.rank)
    plain = all(term & {MEASURE, "filler"} for term in rest)
    level = with_unknown if foreign else alone if plain else accompanied
    return WordScore(level - phrase.rank, plain and not foreign and phrase.kind != "weak")


def _may_stand_beside(table: Table, field: Field, term: Term) -> bool:
    if DIVISOR not in term or field.kind not in (Kind.NUMBER, Kind.WHOLE):
        return bool(term & _beside(table, field))
    if term & _PERIODS:
        return True
    # "Cost per pallet" is a rate, and so no cost; but "Weight / kg" only names its unit.
    measured = measured_in(field.unit)
    is_rate = " per " in field.unit or " each" in field.unit
    if is_rate and (measured is None or measured.unit is None):
        return bool(term & {"unit", "item", "quantity", "weight", "volume", "pallets", "cases"})
    return bool(measured and MEASURE in term) or bool(term & {"stop", "customer", "store", "order"})


def _names_another_unit(field: Field, header: str) -> bool:
    measured = measured_in(field.unit)
    if measured is None:
        is_timeless = field.kind in (Kind.WHOLE, Kind.FLAG)
        return is_timeless and "time" in stated_dimensions(header, per=False)
    stated = stated_dimensions(header, per=measured.per) - {"share", "time" if field.per else ""}
    return bool(stated) and not stated & set(measured.dimensions)


def is_known_header(tables: tuple[Table, ...], cell: str) -> bool:
    """Whether a cell is a header of any of these tables."""
    if len(cell) < 2 or not any(letter.isalpha() for letter in cell):
        return False
    return _is_known(tables, cell)


@functools.lru_cache(maxsize=20_000)
def _is_known(tables: tuple[Table, ...], cell: str) -> bool:
    if any(term & {"figure"} for term in terms(cell)):  # "Store 12" is a row, not a header
        return False
    return any(
        word_score(table, field, cell).score > LIKELY for table in tables for field in table.fields
    )
