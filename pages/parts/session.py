"""What one browser tab holds. It outlives a change of page, and its study outlives the tab."""

import contextlib
import dataclasses
import threading
from dataclasses import dataclass, field
from pathlib import Path

import streamlit as st

from lanewise.core.findings import InvalidInput
from lanewise.core.folders import user_folder
from lanewise.study.store import Store, Stored
from lanewise.study.work import Study
from pages.parts.desk import Desk

_LINK = "study"  # the part of the address that names the study


@dataclass
class Session:
    """`owner` is the part of the data folder that is this user's; `notices` wait to be read."""

    owner: tuple[str, ...] = ()
    stored: Stored = field(default_factory=Stored)
    desks: dict[str, Desk] = field(default_factory=dict)
    notices: list[str] = field(default_factory=list)
    messages: list[str] = field(default_factory=list)
    is_presenting: bool = False
    has_unsaved_results: bool = False
    # A quick second gesture starts a new run of the page while the last is still saving.
    saving: threading.Lock = field(default_factory=threading.Lock)

    @property
    def study(self) -> Study:
        return self.stored.study

    @property
    def store(self) -> Store:
        return Store(self.folder("studies"))

    def folder(self, name: str) -> Path:
        return user_folder(*self.owner, name)

    def change(self, study: Study) -> None:
        """Take an edit, and save it before anything else can go wrong."""
        with self.saving:
            before = self.stored = dataclasses.replace(self.stored, study=study)
            try:
                self.stored = self.store.save(before)
            except OSError as error:
                self.notices.append(
                    f"The study could not be saved: {error.strerror}. Download it, to be safe."
                )
            if before.key and self.stored.key != before.key:
                self.notices.append(
                    "This study was changed in another tab. So that neither overwrites the other, "
                    f'this tab goes on in "{self.study.name}".'
                )

    def add_results(self, study: Study) -> None:
        """Saved by `save_results`, once the page is drawn."""
        with self.saving:
            self.stored = dataclasses.replace(self.stored, study=study)
        self.has_unsaved_results = True

    def save_results(self) -> None:
        if self.has_unsaved_results and self.stored.key:
            with contextlib.suppress(OSError):  # they can be solved again; an edit reports it
                self.store.save_results(self.stored)
            self.has_unsaved_results = False

    def switch(self, stored: Stored) -> None:
        for desk in self.desks.values():
            if desk.job is not None:
                desk.job[1].stop(abandon=True)
            if desk.sweep is not None:
                desk.sweep.batch.stop()
        self.stored, self.desks = stored, {}

    def open(self, key: str) -> None:
        try:
            self.switch(self.store.open(key))
        except InvalidInput as error:
            self.notices.append(str(error))


def session() -> Session:
    current: Session = st.session_state["session"]
    return current


def resume(owner: tuple[str, ...]) -> Session:
    """This tab's session. After a reload or a restart, the address says which study it had."""
    if "session" not in st.session_state or session().owner != owner:
        st.session_state["session"] = Session(owner)
        if _LINK in st.query_params:
            session().open(st.query_params[_LINK])
    link_study()
    return session()


def link_study() -> None:
    key = session().stored.key
    if key and st.query_params.get(_LINK) != key:
        st.query_params[_LINK] = key
    elif not key and _LINK in st.query_params:
        del st.query_params[_LINK]
