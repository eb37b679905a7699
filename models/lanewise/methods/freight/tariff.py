"""Price lanes from a rate card or, failing that, from invoices."""

from abc import ABC, abstractmethod
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from lanewise.core.findings import Caveat, Finding, InvalidInput, name_rows
from lanewise.core.inputs import SOURCE_ROW, Inputs
from lanewise.core.wording import count, listing, number, percent
from lanewise.intake.meaning.identifiers import match_identifiers
from lanewise.methods.freight import bands
from lanewise.methods.freight.bands import Vector
from lanewise.methods.freight.fitting import (
    FEWEST_INVOICES,
    Fit,
    drawn_invoices,
    fit_rates,
    typical_miss,
)
from lanewise.methods.freight.zones import Zones, postcode_ranges, zone_names

_AT_ONCE = 500_000  # lanes, which bounds the memory
_POOR_FIT = 0.15
_BEYOND = 1.25  # times the invoices' range, from where a price counts as a guess
_PRICES = ["price_per_kg", "price_per_100_kg", "price_per_shipment", "minimum_charge"]


class Tariff(ABC):
    """What freight costs."""

    warnings: tuple[str, ...] = ()

    def cost_per_kg(
        self,
        distance_km: ArrayLike,
        shipment_kg: ArrayLike,
        *,
        origin: ArrayLike | None = None,
        destination: ArrayLike | None = None,
        mode: ArrayLike | None = None,
    ) -> Vector:
        """Minimum charge and surcharge included; NaN without a rate. The arguments broadcast.

        A `mode` of None takes the cheapest service, and "" only the rates for any service.
        """
        given = {
            "distance_km": np.asarray(distance_km, float),
            "weight_kg": np.asarray(shipment_kg, float),
            "origin": np.asarray(origin, object),
            "customer": np.asarray(destination, object),
            "service": np.asarray(mode, object),
        }
        shape = np.broadcast_shapes(*(values.shape for values in given.values()))
        spread = {n: np.broadcast_to(v, shape) for n, v in given.items() if n in self._needs}
        costs = np.empty(int(np.prod(shape)))
        for start in range(0, len(costs), _AT_ONCE):
            part = slice(start, start + _AT_ONCE)
            lanes = pd.DataFrame({name: values.flat[part] for name, values in spread.items()})
            costs[part] = self._price(lanes) / lanes["weight_kg"].where(lanes["weight_kg"] > 0)
        return costs.reshape(shape)

    @property
    @abstractmethod
    def _needs(self) -> set[str]: ...

    @abstractmethod
    def _price(self, shipments: pd.DataFrame) -> Vector: ...

    @abstractmethod
    def about(self, distance_km: ArrayLike, shipment_kg: ArrayLike) -> list[str]:
        """Caveats on the prices of these lanes. Pass those that a plan uses."""

    @property
    def tables(self) -> dict[str, pd.DataFrame]:
        """Result tables that show a fit."""
        return {}


class RateCard(Tariff):
    def __init__(self, rows: pd.DataFrame, zones: Zones) -> None:
        self.rows, self.zones = rows, zones

    @property
    def _needs(self) -> set[str]:
        named = {key for key in bands.KEYS if self.rows[key].notna().any()}
        ends = {"origin", "customer"} if "zone" in named else set()
        return {"distance_km", "weight_kg", *named, *ends}

    def _price(self, shipments: pd.DataFrame) -> Vector:
        shipments = shipments.assign(carrier=None)
        if self.rows["zone"].notna().any():
            shipments["zone"] = self.zones.of(shipments["origin"], shipments["customer"])
        rows = self.rows
        for key in self._needs & {"origin", "customer", "service"}:
            names = shipments[key].dropna().unique().tolist()
            spelt = match_identifiers(rows[key].dropna().unique().tolist(), names)
            rows = rows.assign(**{key: rows[key].replace(dict(spelt))})
        return bands.price(shipments, rows)

    def about(self, distance_km: ArrayLike, shipment_kg: ArrayLike) -> list[str]:
        heaviest, limit = (
            np.max(shipment_kg, initial=0),
            self.rows["weight_to_kg"].max(skipna=False),
        )
        if not heaviest > limit:
            return []
        told = f"The rate card ends at {number(limit)} kg, so shipments of up to "
        return [Caveat(f"{told}{number(heaviest)} kg are priced as several equal loads.")]


class FittedRates(Tariff):
    """A fit for each service. That of invoices without one is called "", and serves any mode."""

    def __init__(self, fits: dict[str, Fit], warnings: list[str]) -> None:
        self.fits = fits
        self.invoices = pd.concat(
            fit.invoices.assign(
                modelled=fit.price(*fit.invoices[["weight_kg", "distance_km"]].to_numpy().T)
            )
            for fit in fits.values()
        )
        miss = typical_miss(self.invoices)
        told = (
            f"Freight rates were fitted to {count(len(self.invoices), 'invoice')}. They miss the "
            f"typical one by {percent(miss)}."
        )
        self.warnings = (Caveat(told) if miss > _POOR_FIT else told, *warnings)

    @property
    def _needs(self) -> set[str]:
        return {"distance_km", "weight_kg", "service"}

    def _price(self, shipments: pd.DataFrame) -> Vector:
        weight, distance = shipments[["weight_kg", "distance_km"]].to_numpy().T
        modes = shipments["service"].astype("str").str.casefold()
        prices = np.full(len(weight), np.nan)
        for service, fit in self.fits.items():
            own = modes == service.casefold() if service else ~modes.isin(self._services)
            priced = np.where(own | modes.isna(), fit.price(weight, distance), np.nan)
            prices = np.fmin(prices, priced)
        return np.where(np.isfinite(prices), prices, np.nan)

    @property
    def _services(self) -> list[str]:
        return [service.casefold() for service in self.fits if service]

    def about(self, distance_km: ArrayLike, shipment_kg: ArrayLike) -> list[str]:
        caveats: list[str] = []
        for name, unit, used in (
            ("distance_km", "km", np.asarray(distance_km, float)),
            ("weight_kg", "kg", np.asarray(shipment_kg, float)),
        ):
            low, high = self.invoices[name].min(), self.invoices[name].max()
            slack = (_BEYOND - 1) * high if unit == "km" else low - low / _BEYOND
            if len(beyond := used[(used > _BEYOND * high) | (used < low - slack)]):
                told = f"The invoices run from {number(low)} to {number(high)} {unit}, so the price"
                furthest = beyond[np.argmax(np.abs(beyond - high))]
                caveats.append(Caveat(f"{told} at {number(furthest)} {unit} is a guess."))
        return caveats

    @property
    def tables(self) -> dict[str, pd.DataFrame]:
        cards = []
        for service, fit in self.fits.items():
            steps = fit.invoices[["weight_kg", "distance_km"]].quantile([0.05, 0.25, 0.5, 0.75, 1])
            rounded = [sorted({float(f"{v:.2g}") for v in steps[name]}) for name in steps]
            card = pd.MultiIndex.from_product(rounded, names=list(steps)).to_frame(index=False)
            cards.append(card.assign(price=fit.price(*card.to_numpy().T), service=service or None))
        return {
            "fitted_rates": pd.concat(cards, ignore_index=True),
            "invoice_fit": drawn_invoices(self.invoices),
        }


def read_tariff(inputs: Inputs[Any], places: pd.DataFrame) -> Tariff | None:
    """The rate card, else rates fitted to the invoices, else None. Raises `InvalidInput`.

    Args:
        places: every destination's `id`, with any of `postcode`, `region` and `country`.
    """
    if findings := card_faults(inputs):
        raise InvalidInput(*findings)
    if not inputs.given("tariffs"):
        return _fitted(inputs) if inputs.given("invoices") else None
    rows = card_rows(inputs)
    card = RateCard(rows, Zones(inputs.tables.get("tariff_zones"), rows["zone"].dropna(), places))
    if inputs.given("invoices"):
        card.warnings = ("The rate card prices the freight, so the invoices are not used.",)
    return card


def card_rows(inputs: Inputs[Any]) -> pd.DataFrame:
    """The rate card as `bands.price` takes it."""
    rows = inputs.tables["tariffs"].reset_index(drop=True)
    return bands.with_both_ends(rows.assign(zone=zone_names(rows["zone"])))


def card_faults(inputs: Inputs[Any]) -> list[Finding]:
    rows, zones = inputs.tables.get("tariffs"), inputs.tables.get("tariff_zones")
    if rows is None:
        lone = Finding("It needs the table tariffs.", "Add the rate card.", "tariff_zones")
        return [] if zones is None else [lone]
    faults = {
        "weight_to_kg": (
            (rows["weight_to_kg"] < rows["weight_from_kg"]) | (rows["weight_to_kg"] == 0),
            "The band holds no weight.",
            "Enter an end above its start.",
        ),
        "distance_to_km": (
            rows["distance_to_km"] < rows["distance_from_km"],
            "The band ends before it starts.",
            "Swap the two distances.",
        ),
        "price_per_kg": (
            rows[_PRICES].isna().all(axis=1),
            "The row has no price.",
            "Enter a price per kg, a price per shipment or a minimum charge.",
        ),
    }
    findings = [
        inputs.finding("tariffs", row, column, problem, remedy)
        for column, (faulty, problem, remedy) in faults.items()
        for row in rows[SOURCE_ROW][faulty].unique()[:10]
    ]
    if zones is None:
        if zone_names(rows["zone"]).dropna().str.isdigit().any():
            problem = "The rate card has zones, and nothing says which destinations lie in them."
            remedy = "Add the table tariff_zones, with the zone of each customer or postcode."
            findings.append(inputs.finding("tariffs", None, "zone", problem, remedy))
        return findings
    for row in zones.dropna(subset="postcodes").itertuples():
        if postcode_ranges(row.postcodes) is None:
            problem = f'"{row.postcodes}" is no list of postcodes.'
            remedy = 'Write "01-09, 21", with both ends of a range equally long.'
            findings.append(
                inputs.finding("tariff_zones", row.source_row, "postcodes", problem, remedy)
            )
    return findings


def _fitted(inputs: Inputs[Any]) -> FittedRates:
    rows = inputs.tables["invoices"].rename(columns={"freight_cost": "invoiced"})
    usable = (rows["weight_kg"] > 0) & (rows["invoiced"] > 0) & rows["distance_km"].notna()
    warnings: list[str] = []
    if not usable.all():
        told = "Left out of the fit, for want of a weight, a distance or an amount above zero"
        warnings.append(f"{told}: invoices on {name_rows(rows[SOURCE_ROW][~usable])}.")
    rows = rows[usable]
    services = rows["service"].fillna("")
    groups = {own.iloc[0]: own.index for _, own in services.groupby(services.str.casefold())}
    fits = {n: fit_rates(rows.loc[own]) for n, own in groups.items() if len(own) >= FEWEST_INVOICES}
    if not fits:
        problem = f"A fit needs {FEWEST_INVOICES} complete invoices of one service."
        remedy = "Add invoices with weight, distance and amount, or give the rate card."
        raise InvalidInput(Finding(problem, remedy, "invoices"))
    if few := [name or "those without a service" for name in groups if name not in fits]:
        warnings.append(Caveat(f"Too few invoices to fit rates to: {listing(few)}."))
    return FittedRates(fits, warnings)
