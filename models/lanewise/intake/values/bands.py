"""Read the labels and small print of a rate card: "up to 50 kg", "Zone 3", "per 100 kg"."""

import re
from dataclasses import dataclass

from lanewise.intake.meaning.header import concepts
from lanewise.intake.sheet import STORED
from lanewise.intake.values.units import UNITS, Unit

POSTCODES = "postcodes "  # starts the name of a zone that the card gives as postcodes

_JUST = 1e-6  # "over 100" starts this much above 100
_PER = r"(?:\b(?:per|pro|par|por|je)[ _]*|_per_|/ ?)"
_FIGURE = r"\d+(?:[.,'’ ]\d{3}(?!\d))*(?:[.,]\d+)?"
# The header under which the list form has each way to quote a price.
_QUOTES = {
    "price_per_100_kg": rf"{_PER}100[ _]?kgs?\b",
    "price_per_kg": rf"{_PER}(?:kgs?|kilo\w*)\b",
    "price per tonne": rf"{_PER}(?:t|tonnes?|tons?|1[.,]?000 ?kg)\b",
    "price per lb": rf"{_PER}(?:lbs?|pounds?)\b",
    "price_per_shipment": rf"{_PER}(?:shipment|consignment|delivery|parcel|sendung|envoi|zending)"
    r"|\bflat\b|\bpauschal\w*",
}
_OTHER_QUOTE = (
    rf"{_PER}(?:cwt|100 ?lbs?|pal+et\w*|ldm|m3|cbm|km|mile)\b|\b(?:additional|extra|weitere)"
)
_MINIMUM = r"\b(?:min(?:imum)?\b\.?(?: (?:charge|price|freight|cost))?|mindest(?:preis|fracht))"
_SURCHARGE = r"(?:surcharge|zuschlag|toeslag|\bfuel\b|\bdiesel\w*|\bfsc\b)"
_UP_TO = r"(?:\b(?:up ?to|to|bis(?: zu)?|max\.?|tot|hasta|jusqu.[aà]|fino a)|<=|≤|^-)\s*$"
_UNDER = r"(?:\b(?:under|below|less than|unter)|<)\s*$"
_OVER = r"(?:\b(?:over|above|more than|über|ueber|plus de|más de|oltre|boven)|>)\s*$"
_FROM = r"(?:\b(?:from|ab|von|vanaf|desde|dès|min\.?)|>=|≥|\+)\s*$"
_ONWARD = r"\+|\b(?:and|or|und) (?:more|over|above|up|mehr)"


@dataclass(frozen=True)
class Band:
    """A label's ends in its own unit. A bare figure is `high`, and does not say which end it is."""

    low: float | None
    high: float | None
    unit: Unit | None
    is_bare: bool = False


def read_band(label: str) -> Band | None:
    is_stored = label.startswith(STORED)
    text = label.removeprefix(STORED).casefold()
    for pattern in _QUOTES.values():
        text = re.sub(pattern, " ", text)
    found = list(re.finditer(_FIGURE, text))
    if not 1 <= len(found) <= 2 or is_zone(text) or re.search(_OTHER_QUOTE, text):
        return None
    figures = [float(one[0]) if is_stored else _figure(one[0]) for one in found]
    before, after, unit = text[: found[0].start()], text[found[-1].end() :], unit_in(text)
    low = figures[0] + _JUST * bool(re.search(_OVER, before))
    if len(found) == 2:
        between = text[found[0].end() : found[1].start()]
        if not re.search(r"[-–—<≤…]|\.\.|\b(?:to|bis|tot|[aà])\b", between):
            return None
        first = unit_in(between)
        low *= first.size / unit.size if first and unit else 1  # "500 kg - 1 t"
        return Band(low, figures[1] - _JUST * bool(re.search(_UNDER, between)), unit)
    if re.search(_UP_TO, before) or re.search(_UNDER, before):
        return Band(None, figures[0] - _JUST * bool(re.search(_UNDER, before)), unit)
    if re.search(_OVER, before) or re.search(_FROM, before) or re.search(_ONWARD, after):
        return Band(low, None, unit)
    is_named = re.search(r"[^\W\d]", before) and not dimension_of(before)
    return None if is_named else Band(None, figures[0], unit, is_bare=True)


def _figure(text: str) -> float:
    """Breaks are round, so "1.000" and "1,000" are a thousand, and "31,5" is not."""
    if not text.startswith("0"):
        text = re.sub(r"[.,'’ ](?=\d{3}(?!\d))", "", text)
    return float(re.sub(r"[^\d.]", "", text.replace(",", ".")))


def unit_in(text: str) -> Unit | None:
    """The last unit of weight or distance named, other than that of a price."""
    for pattern in _QUOTES.values():
        text = re.sub(pattern, " ", text.casefold())
    named = [UNITS.get(word) for word in re.findall(r"[^\W\d_]+", text) if word not in ("m", "l")]
    return next((u for u in reversed(named) if u and u.dimension in ("mass", "length")), None)


def dimension_of(text: str) -> str | None:
    """ "mass" or "length", if the text speaks of just one."""
    for pattern in _QUOTES.values():
        text = re.sub(pattern, " ", text.casefold())
    said = concepts(text)
    named = [name for name, word in (("mass", "weight"), ("length", "distance")) if word in said]
    unit = unit_in(text)
    return named[0] if len(named) == 1 else unit.dimension if unit and not named else None


def is_zone(label: str) -> bool:
    return bool(re.search(r"(?i)(?:zon[ea]s?\b|zon[ea] ?\d|^z ?\d+$)", label))


def quote_in(text: str) -> str | None:
    """How the text says that prices are quoted, if it names just one way."""
    found = [name for name, pattern in _QUOTES.items() if re.search(pattern, text.casefold())]
    return found[0] if len(found) == 1 else None


def is_other_quote(text: str) -> bool:
    """Whether it quotes by something that a weight and a band cannot price: pallets, extra kg."""
    return bool(re.search(_OTHER_QUOTE, text.casefold()))


def extra_in(label: str) -> str | None:
    """The field that a row or column of a grid holds in place of prices."""
    text = label.casefold().replace("_", " ")
    if re.search(_SURCHARGE, text):
        return "surcharge"
    is_minimum = re.search(_MINIMUM, text) and not (dimension_of(text) or re.search(r"\d", text))
    return "minimum_charge" if is_minimum else None


def small_print(text: str) -> tuple[dict[str, list[str]], str]:
    """The minimum charges and surcharges that a title or footnote states, and the rest of it."""
    patterns = {
        "surcharge": rf"(?:{_SURCHARGE}[^\d%]{{0,30}}?(\d+(?:[.,]\d+)?) ?%)"
        rf"|(\d+(?:[.,]\d+)?) ?% \w*?{_SURCHARGE}(?: surcharge)?",
        "minimum_charge": rf"{_MINIMUM}(?! ?(?:weight|gewicht))\D{{0,25}}?({_FIGURE})"
        rf"(?![\d.,]* ?(?:kg|km|%))()(?: ?\S{{0,4}} ?{_PER}(?:shipment|consignment|sendung))?",
    }
    text, found = text.casefold(), {}
    for name, pattern in patterns.items():
        if figures := ["".join(groups) for groups in re.findall(pattern, text)]:
            found[name] = [f"{_figure(f):g}{'%' * (name == 'surcharge')}" for f in figures]
        text = re.sub(pattern, " ", text)
    return found, text


def is_small_print(text: str) -> bool:
    return bool(quote_in(text) or small_print(text)[0])
