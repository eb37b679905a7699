"""A widget reports the user's edits and nothing else, in whatever order messages arrive."""

import pytest
import streamlit as st

from pages.parts.widgets import bound


class Rerun(Exception):
    pass


@pytest.fixture
def state(monkeypatch):
    def rerun():
        raise Rerun

    monkeypatch.setattr(st, "session_state", {})
    monkeypatch.setattr(st, "rerun", rerun)
    return st.session_state


def draw(state, shown, edits):
    widget = bound("sites", shown, edits.append, value=shown)
    state.setdefault(widget["key"], shown)
    return widget


def test_an_edit_is_reported_once_and_keeps_its_widget(state):
    widget = draw(state, 3, edits := [])
    state[widget["key"]] = 4
    widget["on_change"]()
    widget["on_change"]()
    assert (edits, draw(state, 4, edits)["key"]) == ([4], widget["key"])


def test_a_replaced_widget_cannot_undo_a_change_from_elsewhere(state):
    old = draw(state, 3, edits := [])
    assert draw(state, 8, edits)["key"] != old["key"]
    old["on_change"]()
    assert edits == []


def test_an_edit_whose_run_was_cut_off_is_taken_by_the_next(state):
    state[draw(state, 3, edits := [])["key"]] = 4
    with pytest.raises(Rerun):
        draw(state, 3, edits)
    assert edits == [4]
