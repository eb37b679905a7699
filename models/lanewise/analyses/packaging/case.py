"""Everything that is priced, and how a pack, a carrier and a channel make an option."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import pandas as pd

from lanewise.analyses.packaging.evaluation import Option, annuity_factor


@dataclass(frozen=True, eq=False)
class Case:
    """Packs, carriers and channels are rows by their id. Amounts are in `unit`.

    Attributes:
        packs: one that can be rented stands here twice, and `kind` holds its id in the table.
        notes: what was assumed in reading the tables.
    """

    rates: Mapping[str, Any]
    tables: Mapping[str, pd.DataFrame]
    packs: Mapping[str, Option]
    carriers: Mapping[str, Option]
    channels: Mapping[str, Option]
    built_in_tables: tuple[str, ...]
    unit: str
    notes: tuple[str, ...]

    @property
    def yearly_start_up_cost(self) -> float:
        return float(self.rates["start_up_cost"] / annuity_factor(self.rates))

    def carriers_of(self, pack: str) -> list[str]:
        own = self.packs[pack]["carrier"]
        return list(self.carriers) if pd.isna(own) else [own]

    def pairs(self) -> list[tuple[str, str]]:
        """Each pack with each carrier that it can travel on."""
        return [(pack, carrier) for pack in self.packs for carrier in self.carriers_of(pack)]

    def option(self, pack: str, carrier: str, channel: str) -> Option:
        own, under = self.packs[pack], self.carriers[carrier]
        loads = {
            name: under[name] if math.isnan(own[name]) else own[name]
            for name in ("carrier_load", "truck_load")
        }
        empties, folded = self.way_back(pack, carrier)
        if folded is None:
            folded = 1.0
        return {
            **self.rates,
            **self.channels[channel],
            **under,
            **own,
            **loads,
            "pack": pack,
            "carrier": carrier,
            "channel": channel,
            "carrier_fee_per_kg": under["fee_per_kg"],
            "empties": {**under, **loads} if empties == carrier else self.carriers[empties],
            "returns_apart": empties != carrier,
            "folded_share": folded,
            # These differ from one lane's only on the mean of several; see `lanes.mean_lane`.
            "loss_peak_factor": self.rates["peak_factor"],
            **dict.fromkeys(("distance_weight", "freight_weight", "dc_weight"), 1.0),
        }

    def way_back(self, pack: str, carrier: str) -> tuple[str, float | None]:
        """The carrier of the empty packs, and the space they take besides; None if not known."""
        own, under = self.packs[pack], self.carriers[carrier]
        if not own["refillable"]:
            return carrier, 0.0
        if pd.notna(own["folded_share"]):
            return carrier, own["folded_share"]
        if pd.notna(own["empties_per_truck"]):
            load = under["truck_load"] if math.isnan(own["truck_load"]) else own["truck_load"]
            return carrier, load / own["fill"] / own["empties_per_truck"]
        empties = own["return_carrier"]
        if pd.isna(empties):
            empties = carrier
            is_loose = pd.isna(own["carrier"]) and math.isnan(own["truck_load"])
            if is_loose and not under["empty_space_share"]:
                empties = max(self.carriers, key=lambda c: self.carriers[c]["empty_space_share"])
        return (empties, 0.0) if self.carriers[empties]["empty_space_share"] else (carrier, None)
