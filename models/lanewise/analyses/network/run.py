"""Find the cheapest network, set it beside today's, and answer the further questions."""

import dataclasses

from lanewise.analyses.network import diagnosis, sensitivity
from lanewise.analyses.network.baseline import price_today
from lanewise.analyses.network.model import Found, solve_plain_model
from lanewise.analyses.network.problem import read_problem
from lanewise.analyses.network.problem.build import NetworkInputs, build_case
from lanewise.analyses.network.problem.case import Case, Flags
from lanewise.analyses.network.problem.freight import Freight
from lanewise.analyses.network.problem.legs import measured_legs
from lanewise.analyses.network.report import about_sites, report
from lanewise.analyses.network.search.strategy import search
from lanewise.analyses.network.search.warm_up import warm_up
from lanewise.analyses.network.settings import NetworkSettings
from lanewise.core.control import Control, now_and_then
from lanewise.core.result import Result
from lanewise.geo.legs import with_roads
from lanewise.geo.measuring import Distances

_QUIET_SECONDS = 0.4  # a search that ends sooner shows only its final plan

warm_up()  # on import, so that compiling never eats into a time limit


def run(inputs: NetworkInputs, control: Control) -> Result:
    problem, settings, units = read_problem(inputs), inputs.settings, inputs.units
    warnings = list(problem.warnings)
    case = build_case(problem.inputs, control, warnings)
    if reason := diagnosis.evident_reason(case, units):
        return Result("infeasible", reason, warnings=warnings)
    today, about_today = price_today(case)
    asked, about_questions = sensitivity.questions(case, settings)
    warnings += about_today + about_sites(case) + about_questions

    def result_of(found: Found) -> Result:
        assert found.best is not None
        bound = found.bound if case.all_places else None
        result = report(case, found.best, bound, today, units, tuple(warnings))
        if problem.freight:
            result = _with_freight(result, problem.freight, case, settings)
        return dataclasses.replace(result, settings=problem.assumed)

    def show(found: Found) -> None:
        control.publish(result_of(found))

    turn = control.part(0.4 if asked else 0.85 if settings.road_service else 0.97)
    if settings.uses_plain_model:
        found = solve_plain_model(case, turn, settings.solver)
    else:
        publish = now_and_then(show, _QUIET_SECONDS, 2 * _QUIET_SECONDS)
        found = search(case, turn, start=_start(case, control), confirm=True, on_progress=publish)
    if found.best is None:
        return diagnosis.without_plan(case, found, control, units, warnings)
    proposal = sensitivity.Proposal(case, found.best, found.bound, settings)
    result, distances = result_of(found), Distances(inputs, settings.detour_factor)
    legs = measured_legs(inputs, case.sites, result)
    result = with_roads(result, distances, legs, control.part(0.3 if asked else 1))
    return sensitivity.with_answers(result, proposal, asked, control)


def _with_freight(
    result: Result, freight: Freight, case: Case, settings: NetworkSettings
) -> Result:
    weights = freight.shipment_kg(case.demand / (1 + settings.demand_growth)).tolist()
    if case.supply and settings.inbound_shipment_kg:
        weights.append(settings.inbound_shipment_kg)
    caveats = freight.tariff.about(result.tables["flows"]["distance_km"], weights)
    tables = {**result.tables, **freight.tariff.tables}
    return dataclasses.replace(result, tables=tables, warnings=[*result.warnings, *caveats])


def _start(case: Case, control: Control) -> Flags | None:
    """The sites of the page's last answer, or else today's."""
    sites = control.previous.tables.get("sites") if control.previous else None
    if sites is not None:
        was_open: Flags = case.sites["id"].isin(sites["id"][sites["open"]]).to_numpy(copy=True)
        return was_open
    return case.existing if case.existing.any() else None
