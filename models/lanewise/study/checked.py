"""A scenario together with its checked inputs, which say whether its result is current."""

import dataclasses
import functools
import hashlib
import json
from dataclasses import dataclass

from lanewise.analysis import Analysis
from lanewise.intake.prepare import Prepared, prepare
from lanewise.jobs.control import Control
from lanewise.result import Result
from lanewise.sharing import locked_settings
from lanewise.study.work import Scenario, Study

STANDINGS = {
    "optimal": "proven best",
    "feasible": "best found",
    "computed": "calculated",
    "valid": "checked",
    "invalid": "input to mend",
    "infeasible": "impossible",
    "no_plan": "no plan found",
    "failed": "calculation failed",
}


@dataclass(frozen=True, eq=False)
class Checked:
    analysis: Analysis
    scenario: Scenario
    prepared: Prepared

    @property
    def time_limit_seconds(self) -> float:
        return float(self.scenario.time_limit_seconds or self.analysis.time_limit_seconds)

    @functools.cached_property
    def digest(self) -> str:
        """Equal for two scenarios only if everything that bears on the result is equal."""
        inputs = self.prepared.inputs
        everything = [
            self.analysis.name,
            {name: upload.digest for name, upload in self.scenario.draft.uploads.items()},
            dataclasses.asdict(inputs.settings),
            sorted(inputs.chosen),
            inputs.warnings,
            self.time_limit_seconds,
            self.scenario.seed,
        ]
        return hashlib.sha256(json.dumps(everything, sort_keys=True).encode()).hexdigest()

    @property
    def is_outdated(self) -> bool:
        return self.scenario.result is None or self.scenario.digest != self.digest

    @property
    def title(self) -> str:
        return self.scenario.name or "On the screen"

    @property
    def standing(self) -> str:
        """The status in the planner's words."""
        result = self.scenario.result
        if result is None:
            return "not solved"
        return STANDINGS[result.status] + (", outdated" if self.is_outdated else "")

    def control(self, previous: Result | None = None) -> Control:
        return Control(self.time_limit_seconds, self.scenario.seed, previous)

    def with_result(self, result: Result) -> "Checked":
        solved = dataclasses.replace(self.scenario, result=result, digest=self.digest)
        return Checked(self.analysis, solved, self.prepared)


def check_scenario(analysis: Analysis, scenario: Scenario, study: Study | None = None) -> Checked:
    """Check a scenario under the study's currency and distance unit."""
    draft = study.dressed(scenario.draft) if study else scenario.draft
    return Checked(analysis, scenario, prepare(analysis, draft, locked_settings(analysis)))
