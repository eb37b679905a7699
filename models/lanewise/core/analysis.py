"""What an analysis declares. Pages, checks, the command line and exports all derive from it.

An analysis is a folder in `analyses/` with four modules that are found by name:

- `declaration.py` holds `ANALYSIS`, and imports nothing heavy;
- `problem.py` holds `read_problem(inputs)`, which raises `InvalidInput` and loads no solver;
- `run.py` holds `run(inputs, control) -> Result`, which begins with `read_problem`;
- `figures.py` holds `exhibits(result) -> list[Exhibit]`.
"""

import importlib.util
import logging
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from types import ModuleType
from typing import Any, Literal, cast

import pandas as pd

from lanewise.core.fields import Table
from lanewise.core.findings import Finding, InvalidInput
from lanewise.core.inputs import Inputs
from lanewise.core.settings import ModelSettings, Setting, Settings, describe


@dataclass(frozen=True)
class Measure:
    """How a key figure, or a column of a result table, is shown."""

    name: str
    label: str
    unit: str = ""  # see `Units.value`
    decimals: int | None = None
    headline: bool = False  # the first five that have a value stand under the answer
    better: Literal["lower", "higher"] | None = None
    baseline: str | None = None  # the key figure that holds today's value of this one
    stands_for: str = ""  # the column that it repeats; it is shown only where that is absent


@dataclass(frozen=True)
class Output:
    """A result table that planners see, with the columns they see.

    A result may hold further tables and columns that only its figures need.

    Attributes:
        leads: it is the answer itself, and so stands above the charts.
    """

    name: str
    label: str
    columns: tuple[Measure, ...]
    leads: bool = False


@dataclass(frozen=True)
class Download:
    """A file of the analysis's own, made by `function(result) -> bytes` in its `downloads.py`."""

    label: str
    suffix: str  # how `--out` asks for it: ".gpx"
    media_type: str
    function: str


@dataclass(frozen=True)
class Sample:
    """A folder of CSV tables in `sample_data/<analysis>/`."""

    name: str
    origin: str  # one sentence: whose figures these are, or that they are invented


@dataclass(frozen=True)
class Analysis:
    """One question that Lanewise answers.

    Attributes:
        samples: the page opens on the first.
        method: "How this is calculated", in Markdown, with the assumptions.
        source: the published method, as a citation.
        decision: the key figure whose change means that the decision has flipped.
        read_file: turns a file in the field's own format into tables (`settings` too), or
            returns None for a file that is not one.
        in_worker: False only for quick formulas, which run in the page's own thread.
        revision: raise it with every change that can alter an answer. Saved results of an
            earlier one are then marked, and solved again on request.
    """

    name: str
    settings_type: type[Settings]
    tables: tuple[Table, ...]
    key_figures: tuple[Measure, ...]
    outputs: tuple[Output, ...]
    samples: tuple[Sample, ...]
    method: str
    source: str
    decision: str | None = None
    downloads: tuple[Download, ...] = ()
    read_file: Callable[[str, bytes], Mapping[str, pd.DataFrame] | None] | None = None
    in_worker: bool = True
    time_limit_seconds: float = 30
    revision: int = 1

    @property
    def settings(self) -> dict[str, Setting]:
        return describe(cast(type, self.settings_type))

    @property
    def has_model(self) -> bool:
        """Whether `model.py` states its whole problem in Pyomo, with `build_model(problem)`."""
        return issubclass(self.settings_type, ModelSettings)

    def table(self, name: str) -> Table:
        return {table.name: table for table in self.tables}[name]

    def check(self, inputs: Inputs[Any]) -> list[Finding]:
        """What is wrong across fields and tables, after intake's own checks pass."""
        if importlib.util.find_spec(self._package) is None:
            return []  # tables and settings declared without a folder have no problem to read
        read_problem = self.module("problem").read_problem
        try:
            read_problem(inputs)
        except InvalidInput as error:
            return list(error.findings)
        except Exception as error:  # this runs in the page, which must stay usable to mend the data
            logging.getLogger("lanewise").exception("Reading the %s problem failed.", self.name)
            problem = f"Putting the tables together broke down ({type(error).__name__})."
            return [Finding(problem, "Try fewer tables or rows; the log has the details.")]
        return []

    def module(self, part: str) -> ModuleType:
        """The analysis's `problem`, `run`, `figures` or `downloads`, imported when needed."""
        return importlib.import_module(f"{self._package}.{part}")

    @property
    def _package(self) -> str:
        return f"lanewise.analyses.{self.name.replace('-', '_')}"


def declared(name: str) -> Analysis:
    """The declaration in the folder of that name."""
    module = importlib.import_module(f"lanewise.analyses.{name.replace('-', '_')}.declaration")
    return cast(Analysis, module.ANALYSIS)
