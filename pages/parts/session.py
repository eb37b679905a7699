"""What one browser tab holds. It outlives a change of page, which widgets do not."""

import dataclasses
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import pandas as pd
import streamlit as st

from lanewise import catalog
from lanewise.analysis import Analysis
from lanewise.folders import user_folder
from lanewise.inputs import Inputs
from lanewise.intake.draft import Draft, Upload
from lanewise.intake.prepare import Prepared, prepare
from lanewise.intake.sheet import sheet_from_frame
from lanewise.intake.sources import sample_draft
from lanewise.intake.values import LOAD_UNIT
from lanewise.jobs.pool import Job
from lanewise.result import Result
from lanewise.study.work import Scenario, Study, Work, digest_of
from pages.parts.links import view_path

_UNDO_STEPS = 50


@dataclass
class Desk:
    """What a page needs while it is being worked on, and a study need not keep."""

    history: list[Draft] = field(default_factory=list)
    checked: tuple[object, Prepared] | None = None
    job: tuple[str, Job] | None = None  # with the digest it is for
    last_solved: Result | None = None
    notes: dict[str, Any] = field(default_factory=dict)  # whatever a part has to remember


@dataclass
class Session:
    study: Study = field(default_factory=Study)
    desks: dict[str, Desk] = field(default_factory=dict)
    is_shared: bool = False

    def folder(self, name: str) -> Path:
        return user_folder(name)

    def change(self, study: Study) -> None:
        self.study = study


def session() -> Session:
    if "session" not in st.session_state:
        st.session_state["session"] = Session()
    current: Session = st.session_state["session"]
    return current


class Page:
    """One analysis in this tab's study. Views change it only through these methods."""

    def __init__(self, name: str) -> None:
        self.analysis: Analysis = catalog.load(name)
        self.session = session()
        self.desk = self.session.desks.setdefault(name, Desk())
        self.result: Result | None = None  # as shown, which may be outdated

    def key(self, *parts: object) -> str:
        """A widget key of this page's own."""
        return "-".join(map(str, (*parts, self.analysis.name)))

    @property
    def work(self) -> Work:
        works = self.session.study.works
        if self.analysis.name in works:
            return works[self.analysis.name]
        return Work(Scenario(sample_draft(self.analysis, self.analysis.samples[0].name)))

    @property
    def draft(self) -> Draft:
        return self.work.current.draft

    @property
    def prepared(self) -> Prepared:
        study = self.session.study
        source = (self.draft, study.currency, study.distance_unit)
        if self.desk.checked is None or self.desk.checked[0] != source:
            self.desk.checked = source, prepare(self.analysis, study.dressed(self.draft))
        return self.desk.checked[1]

    @property
    def inputs(self) -> Inputs[Any]:
        return self.prepared.inputs

    @property
    def digest(self) -> str:
        return digest_of(self.analysis, self.work.current, self.prepared)

    @property
    def is_current(self) -> bool:
        """Whether `result` is the finished answer to the inputs as they are now."""
        current = self.work.current
        return self.result is current.result and current.digest == self.digest

    @property
    def can_undo(self) -> bool:
        return bool(self.desk.history)

    def set_work(self, work: Work) -> None:
        self.session.change(self.session.study.with_work(self.analysis.name, work))

    def set_current(self, **changes: Any) -> None:
        current = dataclasses.replace(self.work.current, **changes)
        self.set_work(dataclasses.replace(self.work, current=current))

    def set_draft(self, draft: Draft) -> None:
        self.desk.history = [*self.desk.history[-_UNDO_STEPS:], self.draft]
        self.set_current(draft=draft)

    def set_settings(self, **values: object) -> None:
        self.set_draft(self.draft.with_settings(values))

    def set_table(self, name: str, frame: pd.DataFrame, **settings: object) -> None:
        """Replace a table by one under our own field names, and settings with it, in one step."""
        old = self.draft.uploads.get(name)
        sample = old.sample if old else self.draft.sample
        upload = _upload(name, frame, "edited on the page", sample, self.inputs.quantity_unit)
        self.set_draft(self.draft.with_uploads({name: upload}).with_settings(settings))

    def undo(self) -> None:
        if self.desk.history:
            self.set_current(draft=self.desk.history.pop())

    def hand_over(
        self,
        analysis: str,
        tables: Mapping[str, pd.DataFrame],
        settings: Mapping[str, object] | None = None,
    ) -> None:
        """Open another page on these tables. Undo there brings back what it held."""
        source = f"from {catalog.entry(self.analysis.name).title}"
        if self.draft.sample:
            source += f', sample "{self.draft.sample}"'
        unit = self.inputs.quantity_unit
        uploads = {name: _upload(name, frame, source, "", unit) for name, frame in tables.items()}
        currency = {"currency": self.inputs.settings.currency}
        Page(analysis).set_draft(Draft(uploads, {**currency, **(settings or {})}))
        st.switch_page(view_path(analysis))


def _upload(name: str, frame: pd.DataFrame, source: str, sample: str, load_unit: str) -> Upload:
    given = frame.drop(columns="source_row", errors="ignore").dropna(axis=1, how="all")
    sheet = sheet_from_frame(given if len(given) else frame, name, source)
    return Upload(sheet, {LOAD_UNIT: load_unit}, sample)
