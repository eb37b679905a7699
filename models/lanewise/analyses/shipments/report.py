"""Today's network in the planner's words and tables."""

from typing import Any

import pandas as pd

from lanewise.analyses.shipments import scorecard
from lanewise.analyses.shipments.declaration import ShipmentSettings
from lanewise.analyses.shipments.evaluation import Baseline
from lanewise.analyses.shipments.problem.cleaning import (
    FROM_UNITS,
    GROSS,
    NET,
    PROJECTED,
    RULES,
    SYNTHETIC,
    Cleaned,
    look_up,
)
from lanewise.analyses.shipments.problem.places import POSITION
from lanewise.core.caveats import about_blanks
from lanewise.core.findings import Caveat
from lanewise.core.inputs import Inputs
from lanewise.core.result import Result
from lanewise.core.wording import Units, count, listing, mid_sentence, number, percent
from lanewise.methods.freight.fitting import drawn_invoices


def report(inputs: Inputs[ShipmentSettings], cleaned: Cleaned, baseline: Baseline) -> Result:
    sites, customers = baseline.flows["warehouse"], baseline.places.customers
    shipments = baseline.sent_from(sites)
    flows = baseline.flow_costs(sites, shipments)
    tables = {
        "flows": flows.assign(**{a: look_up(flows["customer"], customers[a]) for a in POSITION}),
        "warehouses": scorecard.warehouse_costs(baseline, flows),
        "weight_by_rule": scorecard.weight_by_rule(baseline.lines),
        "control_totals": scorecard.against_totals(baseline, shipments),
        "checks": pd.DataFrame(cleaned.checks.items(), columns=["check", "lines"]),
        "completeness": scorecard.completeness(inputs),
        "changes": scorecard.changes(cleaned, baseline.lines),
        "rejected": cleaned.rejected,
        "weight_classes": scorecard.weight_classes(shipments),
        "carriers": scorecard.carriers(baseline, shipments),
    }
    if "shipments" in baseline.tariff:
        tables["fitted_tariff"] = baseline.tariff
    if len(invoiced := shipments.dropna(subset=["invoiced", "delivery"])):
        modelled = invoiced["delivery"] / (1 + inputs.settings.freight_change)
        tables["invoice_fit"] = drawn_invoices(invoiced.assign(modelled=modelled))
    kpis = _key_figures(cleaned, baseline, shipments, tables)
    warnings = [
        *_repair_warnings(inputs, cleaned, baseline.lines),
        *baseline.conflicts,
        *about_blanks(inputs, "warehouses", dict.fromkeys(("fixed_cost", "handling_cost"), "0")),
        *_cost_warnings(baseline, tables, kpis),
    ]
    answer = _answer(kpis, tables, inputs.settings.tolerance, inputs.units)
    return Result("computed", answer, kpis, tables, warnings)


def _key_figures(
    cleaned: Cleaned, baseline: Baseline, shipments: pd.DataFrame, tables: dict[str, pd.DataFrame]
) -> dict[str, Any]:
    lines, flows, settings = baseline.lines, tables["flows"], baseline.settings
    weight, recorded = lines["gross_kg"].sum(), lines["gross_kg"][lines["rule"] == GROSS].sum()
    cost = tables["warehouses"][list(scorecard.COST_TYPES)].sum().sum()
    invoiced = shipments.dropna(subset=["invoiced", "delivery"])
    miss = (invoiced["delivery"] / (1 + settings.freight_change) / invoiced["invoiced"] - 1).abs()
    co2 = None
    if settings.co2_kg_per_tonne_km is not None and flows["distance_km"].notna().all():
        tonne_km = flows["weight_kg"] / 1000 * flows["distance_km"] + flows["inbound_tonne_km"]
        co2 = settings.co2_kg_per_tonne_km * tonne_km.sum() / 1000
    return {
        "baseline_cost": cost if shipments["delivery"].notna().any() else None,
        "weight_kg": weight,
        "recorded_weight_kg": recorded,
        "recorded_share": recorded / weight,
        "unpriced_weight_kg": flows["unpriced_kg"].sum(),
        "shipments": len(shipments),
        "lines_read": len(cleaned.lines) + len(cleaned.rejected),
        "lines_kept": len(cleaned.lines),
        "lines_rejected": len(cleaned.rejected),
        "tariff_error": miss.median() if len(invoiced) else None,
        "co2_tonnes": co2,
    }


def _answer(
    kpis: dict[str, Any], tables: dict[str, pd.DataFrame], tolerance: float, units: Units
) -> str:
    totals = tables["control_totals"]
    is_estimated = tables["weight_by_rule"]["rule"].isin(RULES[PROJECTED:]).any()
    weight = f"{number(kpis['weight_kg'])} kg"
    if kpis["recorded_share"] < 1 - 1e-9:
        weight += f", {percent(1 - kpis['recorded_share'])} of it derived or estimated"
    if kpis["baseline_cost"] is None:
        return (
            f"The lines hold {weight}; to cost them, add a tariff, the invoiced freight, or "
            "places and a delivery rate."
        )
    answer = f"Today's network costs {units.money(kpis['baseline_cost'])} for {weight}"
    if unpriced := kpis["unpriced_weight_kg"]:
        answer += f", without the delivery of {number(unpriced)} kg that no tariff covers"
    if missed := int((~totals["within"]).sum()):
        answer += f"; the model misses {missed} of {count(len(totals), 'control total')}"
        return f"{answer} by more than {percent(tolerance)}."
    # Totals that the estimates were scaled to are no evidence that the model is right.
    is_fitted = (totals["measure"] == "weight") & (totals["deviation"].abs() < 1e-9)
    if len(totals) and is_fitted.all() and is_estimated:
        answer += "; the estimates were scaled to meet the control totals"
    elif len(totals):
        answer += f"; the model is within {percent(tolerance)} of every control total"
    return answer + "."


def _repair_warnings(
    inputs: Inputs[ShipmentSettings], cleaned: Cleaned, lines: pd.DataFrame
) -> list[str]:
    warnings, rule = [], lines["rule"]
    reasons = cleaned.rejected["reason"].value_counts()
    if len(reasons):
        told = listing(f"{size:,} ({mid_sentence(reason)})" for reason, size in reasons.items())
        warnings.append(f"Lines set aside: {told}.")
    if repeats := cleaned.checks["Repeats an earlier row"] - reasons.get("Repeated row", 0):
        warnings.append(
            f"Equal to an earlier row, but kept for want of a reference: {count(repeats, 'line')}."
        )
    if (projected := rule == PROJECTED).any():
        warnings.append(
            Caveat(
                f"{count(int(projected.sum()), 'line')} without a weight got "
                f"{number(lines['gross_kg'][projected].sum())} kg, projected from similar lines. "
                'If that weight is already on other lines, switch off "Estimate lines without any '
                'quantity".'
            )
        )
    if (synthetic := rule == SYNTHETIC).any():
        warnings.append(
            Caveat(
                f"There are no lines for {listing(lines['country'][synthetic].unique())}, so "
                f"{number(lines['gross_kg'][synthetic].sum())} kg of synthetic shipments stand in. "
                "If the lines spell the country differently, correct the control totals."
            )
        )
    if rule.isin([NET, FROM_UNITS]).any() and not inputs.given("packaging"):
        if "gross_factor" not in inputs.chosen:
            warnings.append(Caveat("No packaging factor is given, so net weight counts as gross."))
    return warnings


def _cost_warnings(
    baseline: Baseline, tables: dict[str, pd.DataFrame], kpis: dict[str, Any]
) -> list[str]:
    warnings, settings = list[str](), baseline.settings
    totals, flows, supplies = tables["control_totals"], tables["flows"], baseline.supplies
    if len(missed := totals[~totals["within"]]):
        told = (
            f"{row.measure} of {row.scope} ({number(row.modelled)} against {number(row.reported)})"
            for row in missed.itertuples()
        )
        warnings.append(Caveat(f"The model is off the accounts in {listing(told)}."))
    if "fitted_tariff" in tables and kpis["tariff_error"] is not None:
        warnings.append(
            "No tariff is given, so one was fitted to the invoiced freight. It misses the typical "
            f"invoice by {percent(kpis['tariff_error'])}."
        )
    if kpis["baseline_cost"] is not None and kpis["unpriced_weight_kg"]:
        warnings.append(
            Caveat(
                "No delivery price for "
                f"{listing(flows['customer'][flows['unpriced_kg'] > 0].unique())}. Add their "
                "tariff rows or positions, or set a delivery rate."
            )
        )
    sites = flows["warehouse"].iloc[supplies["flow"]]
    unplaced = pd.isna(baseline.places.inbound_km(supplies["plant"], sites))
    if settings.inbound_cost_per_tonne_km and unplaced.any():
        warnings.append(
            f"Inbound transport is left out for {number(supplies['gross_kg'][unplaced].sum())} kg "
            "whose plant or warehouse has no position or no road."
        )
    dates = baseline.lines["date"].dropna()
    months = ((dates.max() - dates.min()).days + 1) / 30.44 if len(dates) else None
    matters = tables["warehouses"]["fixed"].any() or flows["distance_km"].notna().any()
    if months and matters and not 0.75 < months / settings.months_covered < 1.25:
        warnings.append(
            Caveat(
                f"The dates span {count(round(months, 2), 'month')}, but the lines are taken to "
                f"cover {number(settings.months_covered)}. Set the months that the lines cover."
            )
        )
    return warnings
