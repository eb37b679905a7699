"""Show text that may hold a user's own words, exactly as typed."""

import html
import re
from typing import Literal

import streamlit as st

_HARMLESS = re.compile(r"(?!\d+[.)] |- )(?:[^\W_]|[ ,()%'\"/+€£¥₹?]|[.:](?= |\d|$)|-(?![->]))*")


def markup(text: object) -> str:
    return html.escape(str(text))


def literal(text: object) -> str:
    """Text for a label that Streamlit reads as Markdown. Code spans are the one safe place."""
    line = " ".join(str(text).split())
    if _HARMLESS.fullmatch(line.replace("$", "", 1)):  # it takes two to start a formula
        return line
    fence = "`" * (1 + max(map(len, re.findall("`+", line)), default=0))
    return f"{fence} {line} {fence}"


def notice(text: object, kind: Literal["error", "warning", "info"] = "info") -> None:
    role = "alert" if kind == "error" else "note"
    st.html(f'<div class="lw-notice {kind}" role="{role}">{markup(text)}</div>')


def heading(text: object) -> None:
    st.html(f'<div class="lw-heading" role="heading" aria-level="3">{markup(text)}</div>')


def quiet(text: object) -> None:
    st.html(f'<div class="lw-quiet">{markup(text)}</div>')
