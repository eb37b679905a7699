"""Widgets whose values are kept only in the study, and so need not always be drawn."""

import contextlib
from collections.abc import Callable, Iterator
from typing import Any

import streamlit as st


@contextlib.contextmanager
def folded(label: str, key: str) -> Iterator[bool]:
    """An expander, and whether it is open. Drawing shut ones would slow every slider move."""
    expander = st.expander(label, key=key, on_change="rerun")
    with expander:
        yield bool(expander.open)


def bound(
    name: str, shown: object, on_change: Callable[[Any], None], **default: object
) -> dict[str, Any]:
    """Widget arguments that make it show `shown` and report changes.

    Streamlit sends a value that was set in the session only once. If the next run overtakes that
    message, the widget keeps its default or its old value, and reports that as the user's change.
    So pass `shown` also as the widget's default (`value=`, `index=` or `default=`): a change from
    elsewhere then makes a new widget. Without a default, the value is sent in every run.
    """
    ties: dict[str, tuple[int, object]] = st.session_state.setdefault("ties", {})
    generation, known = ties.get(name, (0, shown))
    key = f"{name}-{generation}"

    def take() -> None:
        # The browser goes on reporting a widget that has gone, until it has drawn a whole run.
        value = st.session_state[key]
        if ties[name][0] == generation and value != ties[name][1]:
            on_change(value)
            ties[name] = generation, value

    held = st.session_state.get(key, shown)
    if held not in (shown, known):  # the next run cut off the one that was to report this edit
        take()
        st.rerun()
    if held != shown or (known != shown and key not in st.session_state):
        generation += 1
        key = f"{name}-{generation}"
    ties[name] = generation, shown
    if not default:
        st.session_state[key] = shown
    return {"key": key, "on_change": take, **default}
