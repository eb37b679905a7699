"""Place the safety stock, then price shorter and longer promises."""

import dataclasses

from lanewise.analyses.stock_placement.planning import plan
from lanewise.analyses.stock_placement.problem import PlacementInputs, read_problem
from lanewise.analyses.stock_placement.report import report
from lanewise.analyses.stock_placement.search.strategy import Found, warm_up
from lanewise.analyses.stock_placement.sensitivity import promise_curve
from lanewise.core.control import Control
from lanewise.core.result import Result

warm_up()  # on import, so that compiling never eats into a time limit


def run(inputs: PlacementInputs, control: Control) -> Result:
    network, settings = read_problem(inputs), inputs.settings
    wants_curve = settings.promise_curve and network.has_demand.any()

    def publish(found: Found) -> None:
        control.publish(report(network, found, inputs.units))

    control.report("Placing the stock")
    found = plan(network, settings, control.part(0.8 if wants_curve else 0.97), None, publish)
    result = report(network, found, inputs.units)
    if not wants_curve:
        return result
    if control.elapsed_seconds > 0.5 or len(network.ids) > 100:
        control.publish(result)
    control.report("Pricing other promises")
    turn = control.part(0.9)
    curve = promise_curve(network, found, settings, turn)
    warnings = list(result.warnings)
    if turn.should_stop() and curve["total_cost"].iloc[-1] > 0:
        warnings.append("Time ran out before every promised time was priced.")
    tables = {**result.tables, "promise_curve": curve}
    return dataclasses.replace(result, tables=tables, warnings=warnings)
