"""Errors and warnings, each with the choice that settles it."""

import dataclasses
import re
from collections.abc import Sequence

import streamlit as st

from lanewise.findings import Finding, Question
from lanewise.wording import count
from pages.parts.state import Page
from pages.parts.text import literal, notice
from pages.parts.upload import answer_question

_SHOWN_AT_ONCE = 4
_MOST_BUTTONS = 4


def show_errors(page: Page, errors: Sequence[Finding]) -> None:
    if not errors:
        return
    with st.container(height=300 if len(errors) > _SHOWN_AT_ONCE else "content", gap="xsmall"):
        for place, finding in enumerate(errors[:300]):
            notice(_without_flags(finding), "error")
            _ask(page, finding, f"error-{place}")


def show_warnings(page: Page, warnings: Sequence[str]) -> None:
    if not warnings:
        return
    findings = {str(finding): finding for finding in page.prepared.warnings}
    folded = st.expander(f"{count(len(warnings), 'note')} to read before you rely on this", True)
    with folded, st.container(gap="xsmall"):
        for place, warning in enumerate(warnings):
            finding = findings.get(warning, Finding(warning))
            notice(_without_flags(finding), "warning")
            _ask(page, finding, f"warning-{place}")


def _ask(page: Page, finding: Finding, name: str) -> None:
    question, table = finding.question, finding.table
    if question is None or table is None or not question.options:
        return
    key = page.key(name, question.topic)
    if len(question.options) > _MOST_BUTTONS:
        _ask_from_list(page, table, question, key)
        return
    with st.container(horizontal=True):
        for place, (answer, label) in enumerate(question.options):
            arguments = (page, table, question.topic, answer)
            st.button(literal(label), f"{key}-{place}", on_click=answer_question, args=arguments)


def _ask_from_list(page: Page, table: str, question: Question, key: str) -> None:
    labels = dict(question.options)

    def chosen() -> None:
        answer, st.session_state[key] = st.session_state[key], None
        if answer is not None:
            answer_question(page, table, question.topic, answer)

    st.selectbox(
        "Your choice",
        list(labels),
        index=None,
        format_func=labels.__getitem__,
        key=key,
        on_change=chosen,
        label_visibility="collapsed",
        width=480,
    )


def _without_flags(finding: Finding) -> str:
    """On a page, a button does what the command line's option does."""
    remedy = re.sub(r" \((?:--|FILE#)[^)]*\)", "", finding.remedy)
    return str(dataclasses.replace(finding, remedy=remedy))
