"""Find the zone of the rate card in which a destination lies."""

import re
from collections.abc import Iterable

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from lanewise.intake.values.bands import POSTCODES
from lanewise.methods.freight.declarations import TARIFF_ZONES

NO_ZONE = ""  # fits only the card's rows for any zone
_DESCRIBED_BY = ["postcode", "region", "country"]
_EXACT, _POSTCODE, _REGION, _COUNTRY = 1e9, 1e3, 4, 2


def zone_names(names: pd.Series) -> pd.Series:
    """ "Zone 03", "zone 3" and "3" are one zone."""
    bare = _folded(names).str.replace(r"^zon[ea]?(?![a-z])\W*(?=\w)", "", regex=True)
    return bare.str.replace(r"^0+(?=\d)", "", regex=True)


def postcode_ranges(text: str) -> list[tuple[str, str]] | None:
    """The first and last prefix of each part of "10-19, 21"; None if it cannot be read."""
    ranges = []
    for part in re.split(r"[,;+]", text.upper()):
        ends = [re.sub(r"[\s*]|(?<=\d)X+\s*$", "", end) for end in re.split(r"[-–]", part)]
        if len(ends) > 2 or not all(ends) or len(ends[0]) != len(ends[-1]) or ends[0] > ends[-1]:
            return None
        ranges.append((ends[0], ends[-1]))
    return ranges


class Zones:
    """The zones of `places`, which have an `id` and any of `postcode`, `region` and `country`."""

    def __init__(
        self, rows: pd.DataFrame | None, on_card: Iterable[str], places: pd.DataFrame
    ) -> None:
        places = places.drop_duplicates("id").reindex(columns=["id", *_DESCRIBED_BY])
        self._ids = pd.Index(places["id"])
        self._places = {name: _folded(places[name]) for name in places}
        self._postcodes = self._places["postcode"].str.upper().str.replace(" ", "").fillna("")
        on_card = list(dict.fromkeys(on_card))
        implied = [(z, z.removeprefix(POSTCODES)) for z in on_card if z.startswith(POSTCODES)]
        if implied:
            own_rows = pd.DataFrame(implied, columns=["zone", "postcodes"])
            rows = pd.concat([rows, own_rows]).reindex(columns=TARIFF_ZONES.names)
        self._rows = rows
        self._scores: dict[str, NDArray[np.float64]] = {}
        # A zone that bears a place's name needs no row. A bare number names none.
        named = [zone for zone in on_card if not zone.isdigit()]
        self._unlisted = np.full(len(places), NO_ZONE, object)
        for name in ("country", "region", "id"):
            own = self._places[name].isin(named).to_numpy()
            self._unlisted[own] = self._places[name][own]
        self._by_origin: dict[str, NDArray[np.object_]] = {}

    def of(self, origins: pd.Series, destinations: pd.Series) -> NDArray[np.object_]:
        place = self._ids.get_indexer(destinations)
        found = np.full(len(place), NO_ZONE, object)
        codes, distinct = pd.factorize(origins, use_na_sentinel=False)
        own = set() if self._rows is None else set(_folded(self._rows["origin"]).dropna())
        keys = np.array([n if n in own else "" for n in _folded(pd.Series(distinct))], object)
        for origin in set(keys):
            if origin not in self._by_origin:
                self._by_origin[origin] = np.append(self._from(origin), NO_ZONE)
            chosen = (keys == origin)[codes]
            found[chosen] = self._by_origin[origin][place[chosen]]
        return found

    def _from(self, origin: str) -> NDArray[np.object_]:
        """Where two rows are equally narrow and disagree, the place has no zone."""
        zones, best = self._unlisted.copy(), np.full(len(self._ids), -1.0)
        if self._rows is None:
            return zones
        rows = self._rows.assign(zone=zone_names(self._rows["zone"]))
        rows = rows[rows["origin"].isna() | (_folded(rows["origin"]) == origin)]
        for row in rows.itertuples():
            score = np.full(len(zones), float(pd.notna(row.origin)))
            for name, wanted, worth in (
                ("id", row.destination, _EXACT),
                ("region", row.region, _REGION),
                ("country", row.country, _COUNTRY),
            ):
                if pd.notna(wanted):
                    score += np.where(self._places[name] == wanted.casefold(), worth, -np.inf)
            if pd.notna(row.postcodes):
                if row.postcodes not in self._scores:
                    self._scores[row.postcodes] = self._by_postcode(row.postcodes)
                score += self._scores[row.postcodes]
            tied = np.flatnonzero(score == best)
            zones[tied[zones[tied] != row.zone]] = NO_ZONE
            zones[score > best] = row.zone
            best = np.maximum(best, score)
        return zones

    def _by_postcode(self, text: str) -> NDArray[np.float64]:
        score = np.full(len(self._ids), -np.inf)
        for first, last in postcode_ranges(text) or ():
            start = self._postcodes.str[: len(first)]
            fits = (start.str.len() == len(first)) & (start >= first) & (start <= last)
            if last.isalpha():  # "S" is Sheffield, and does not hold "SW1"
                fits &= ~self._postcodes.str[len(first) : len(first) + 1].str.isalpha()
            worth = _POSTCODE * (2 * len(first) + (first == last))
            score = np.maximum(score, np.where(fits, worth, -np.inf))
        return score


def _folded(names: pd.Series) -> pd.Series:
    return names.astype("str").str.casefold()
