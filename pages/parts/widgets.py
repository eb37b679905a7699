"""Tie a widget to a value that the study holds."""

from collections.abc import Callable
from typing import Any

import streamlit as st


def bound(
    key: str, shown: object, on_change: Callable[[Any], None], **default: object
) -> dict[str, Any]:
    """Widget arguments that make it show `shown` and report changes.

    Streamlit sends a value that was set in the session only once. If the next run overtakes that
    message, the widget starts at its default and reports that as the user's change. So pass
    `shown` also as the widget's default (`value=`, `index=` or `default=`). Without one it is sent
    in every run, which can pull a slider back while it is being dragged.
    """
    if not default or key not in st.session_state or st.session_state[key] != shown:
        st.session_state[key] = shown
    return {"key": key, "on_change": lambda: on_change(st.session_state[key]), **default}
