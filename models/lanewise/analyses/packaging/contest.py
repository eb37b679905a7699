"""Where the packs are compared, and the two that the answer speaks of."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

import pandas as pd

from lanewise.analyses.packaging.case import Case
from lanewise.analyses.packaging.evaluation import Option, outcome
from lanewise.analyses.packaging.lanes import allowed, mean_lane
from lanewise.core.findings import InvalidInput, setting_finding
from lanewise.core.wording import listing
from lanewise.intake.meaning.identifiers import match_identifiers


@dataclass(frozen=True, eq=False)
class Contest:
    """Every pack on the mean of `segments`, or on one lane of a channel if that is None."""

    options: tuple[Option, ...]
    challenger: Option
    rival: Option
    segments: pd.DataFrame | None

    def difference(self, measure: str) -> float:
        return float(outcome(self.challenger, measure) - outcome(self.rival, measure))

    def relative(self, measure: str) -> float | None:
        """The challenger's excess as a share of the rival's figure."""
        base = float(outcome(self.rival, measure))
        return self.difference(measure) / base if base > 0 else None


def contest_of(case: Case, *, on_segments: bool) -> Contest:
    rates = case.rates
    carrier = _chosen("compared_carrier", rates["compared_carrier"], case.carriers)
    channel = _chosen("compared_channel", rates["compared_channel"], case.channels)
    options = {
        pack: case.option(
            pack, own[0] if len(own := case.carriers_of(pack)) == 1 else carrier, channel
        )
        for pack in case.packs
    }
    if not on_segments:
        pair = _pair(options, rates["compared_packs"])
        return Contest(tuple(options.values()), options[pair[0]], options[pair[1]], None)

    segments = case.tables["segments"]
    if rates["compared_channel"]:
        way = case.channels[channel]
        segments = segments.assign(**{n: way[n] for n in ("distance_km", "cost_per_km", "via_dc")})
    pair = _pair(_on(case, options, segments), rates["compared_packs"])
    both = allowed(options[pair[0]], segments) & allowed(options[pair[1]], segments)
    segments = segments[both] if both.any() else segments
    options = _on(case, options, segments)
    pair = _pair(options, rates["compared_packs"], _kinds(options, pair))
    return Contest(tuple(options.values()), options[pair[0]], options[pair[1]], segments)


def _kinds(options: Mapping[str, Option], pair: Iterable[str]) -> set[str]:
    return {options[pack]["kind"] for pack in pair}


def _on(case: Case, options: Mapping[str, Option], segments: pd.DataFrame) -> dict[str, Option]:
    lines = float(case.tables["plants"]["wash_line_cost"][segments["plant"].unique()].sum())
    return {
        pack: {**mean_lane(option, segments), "wash_line_cost": lines / option["cost_factor"]}
        for pack, option in options.items()
    }


def _pair(
    options: Mapping[str, Option], wanted: Iterable[str], kinds: set[str] | None = None
) -> list[str]:
    """The packs named, or the cheapest refillable and one-way ones; a refillable one first."""
    named = [_chosen("compared_packs", name, options) for name in wanted]
    if named and (len(named) != 2 or named[0] == named[1]):
        remedy = f"Name two of {listing(options)}."
        raise InvalidInput(setting_finding("compared_packs", "This is not two packs.", remedy))
    if not named:
        among = (pack for pack in options if kinds is None or options[pack]["kind"] in kinds)
        by_cost = sorted(among, key=lambda pack: outcome(options[pack], "cost"))
        named = [min(by_cost, key=lambda pack: not options[pack]["refillable"])]
        by_cost.remove(named[0])
        named.append(min(by_cost, key=lambda pack: options[pack]["refillable"]))
    return sorted(named, key=lambda pack: not options[pack]["refillable"])


def _chosen(setting: str, wanted: str, known: Iterable[str]) -> str:
    names = list(known)
    found = match_identifiers([wanted], names).get(wanted) if wanted else names[0]
    if found is None:
        remedy = f"Choose {listing(names, 12, 'or')}."
        raise InvalidInput(setting_finding(setting, f'There is no "{wanted}".', remedy))
    return found
