"""Run one analysis in this process, and finish its result."""

import dataclasses
import logging
import time
from typing import Any

from lanewise.core.analysis import Analysis
from lanewise.core.control import Control
from lanewise.core.findings import InvalidInput, ranked
from lanewise.core.inputs import Inputs
from lanewise.core.result import Result, invalid, plain_value
from lanewise.intake.draft import Draft
from lanewise.intake.prepare import prepare


def execute(analysis: Analysis, inputs: Inputs[Any], control: Control) -> Result:
    """The result of `analysis` on checked inputs, with intake's warnings and the settings used."""

    def finish(result: Result) -> Result:
        return dataclasses.replace(
            result,
            analysis=analysis.name,
            kpis={name: plain_value(value) for name, value in result.kpis.items()},
            tables={name: table.reset_index(drop=True) for name, table in result.tables.items()},
            answer=inputs.reading.qualified(result.answer) if result.solved else result.answer,
            warnings=ranked([*inputs.warnings, *result.warnings]),
            reading=inputs.reading,
            revision=analysis.revision,
            settings={**dataclasses.asdict(inputs.settings), **result.settings},
            quantity_unit=inputs.quantity_unit
            if result.quantity_unit == "units"
            else result.quantity_unit,
        )

    def publish(result: Result) -> None:
        control.publish(finish(result))

    run = analysis.module("run").run
    try:
        # The clock starts here: reading files and importing libraries are not part of the solve.
        result = run(
            inputs, dataclasses.replace(control, publish=publish, started=time.monotonic())
        )
    except InvalidInput as error:
        return invalid(analysis.name, error.findings, inputs)
    return finish(result)


def run_draft(analysis: Analysis, draft: Draft, control: Control) -> Result:
    """Check and run, as one analysis does when it asks another."""
    prepared = prepare(analysis, draft)
    if prepared.errors:
        return invalid(analysis.name, prepared.errors, prepared.inputs)
    return execute(analysis, prepared.inputs, control)


def failed(analysis: str, error: BaseException) -> Result:
    """The result of a run that broke down. The details go to the log, not to the planner."""
    logging.getLogger("lanewise").error("The %s analysis failed.", analysis, exc_info=error)
    cause = "ran out of memory" if isinstance(error, MemoryError) else "broke down"
    answer = (
        f"The calculation {cause} ({type(error).__name__}). That does not mean that no plan "
        "exists. Try again, or with a smaller case; the log has the details."
    )
    return Result("failed", answer, analysis=analysis)
