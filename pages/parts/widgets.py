"""Tie a widget to a value that the study holds."""

from collections.abc import Callable
from typing import Any

import streamlit as st


def bound(
    name: str, shown: object, on_change: Callable[[Any], None], **default: object
) -> dict[str, Any]:
    """Widget arguments that make it show `shown` and report changes.

    Streamlit sends a value that was set in the session only once. If the next run overtakes that
    message, the widget keeps its default or its old value, and reports that as the user's change.
    So pass `shown` also as the widget's default (`value=`, `index=` or `default=`): a change from
    elsewhere then makes a new widget. Without a default, the value is sent in every run.
    """
    generations: dict[str, int] = st.session_state.setdefault("generations", {})
    if st.session_state.get(f"{name}-{generations.setdefault(name, 0)}", shown) != shown:
        generations[name] += 1
    key = f"{name}-{generations[name]}"
    if not default:
        st.session_state[key] = shown
    return {"key": key, "on_change": lambda: on_change(st.session_state[key]), **default}
