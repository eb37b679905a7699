"""The charts, maps and tables of a result."""

import dataclasses
from collections.abc import Callable, Sequence
from typing import Any

import streamlit as st

from lanewise.core.result import Result
from lanewise.display.exhibit import Exhibit, exhibits_of
from lanewise.display.presentation import ShownTable, key_figures, shown_tables
from pages.parts.drawing import show_drawing
from pages.parts.state import Page
from pages.parts.text import heading, literal, quiet

_TABLES = "Tables"
_MOST_ROWS = 50_000


def show_lead(page: Page, result: Result, on_click: Callable[[str], None] | None = None) -> None:
    """Any table that is the answer, then the map and the charts that explain it."""
    if leading := tuple(output for output in page.analysis.outputs if output.leads):
        for table in shown_tables(dataclasses.replace(page.analysis, outputs=leading), result):
            heading(table.output.label)
            show_table(table)
    show_in_pairs(page, [e for e in _exhibits(page, result) if not e.section], "lead", on_click)


def show_details(page: Page, result: Result) -> None:
    sections: dict[str, list[Exhibit]] = {}
    for exhibit in _exhibits(page, result):
        if exhibit.section:
            sections.setdefault(exhibit.section, []).append(exhibit)
    names = list(dict.fromkeys([*sections, _TABLES]))
    tabs = st.tabs([literal(name) for name in names], key=page.key("details"), on_change="rerun")
    for place, (name, tab) in enumerate(zip(names, tabs, strict=True)):
        if not tab.open:
            continue
        with tab:
            show_in_pairs(page, sections.get(name, []), f"section{place}")
            if name == _TABLES:
                _show_tables(page, result)


def _exhibits(page: Page, result: Result) -> list[Exhibit]:
    if page.desk.exhibits is None or page.desk.exhibits[0] is not result:
        page.desk.exhibits = result, exhibits_of(result)
    return page.desk.exhibits[1]


def show_in_pairs(
    page: Page,
    exhibits: Sequence[Exhibit],
    name: str,
    on_click: Callable[[str], None] | None = None,
) -> None:
    rows: list[list[Exhibit]] = []
    for exhibit in exhibits:
        if rows and len(rows[-1]) == 1 and not (exhibit.wide or rows[-1][0].wide):
            rows[-1].append(exhibit)
        else:
            rows.append([exhibit])
    for line, row in enumerate(rows):
        columns = st.container(key=page.key("pair", name, line)).columns(len(row), gap="medium")
        for place, (exhibit, column) in enumerate(zip(row, columns, strict=True)):
            with column:
                show_exhibit(page, exhibit, page.key(name, line, place), on_click)


def show_exhibit(
    page: Page, exhibit: Exhibit, key: str, on_click: Callable[[str], None] | None = None
) -> None:
    with st.container(key=f"exhibit-{key}"):
        with st.container(horizontal=True, vertical_alignment="center", key=f"title-{key}"):
            heading(exhibit.title)
            option = _chosen_option(exhibit, key)
        if option is not None:
            page.desk.options[exhibit.title] = option
        show_drawing(exhibit.drawing(option), f"drawing-{key}", on_click)
        if exhibit.caption:
            quiet(exhibit.caption)


def _chosen_option(exhibit: Exhibit, key: str) -> str | None:
    if len(exhibit.options) < 2:
        return None
    key = f"option-{key}-{exhibit.chooser}"
    if st.session_state.get(key) not in exhibit.options:
        st.session_state[key] = exhibit.options[0]
    label, options = exhibit.chooser or "Show", exhibit.options
    look: dict[str, Any] = {"key": key, "width": 220, "label_visibility": "collapsed"}
    if exhibit.ordered:
        st.select_slider(label, options, format_func=literal, persist_state="session", **look)
    else:
        st.selectbox(label, options, persist_state="session", **look)
    return str(st.session_state[key])


def _show_tables(page: Page, result: Result) -> None:
    for table in shown_tables(page.analysis, result):
        heading(table.output.label)
        show_table(table)
    heading("All key figures")
    figures = key_figures(page.analysis, result)
    rows = {"Key figure": [f.measure.label for f in figures], "Value": [f.text for f in figures]}
    st.dataframe(rows, hide_index=True, height="content")


def show_table(table: ShownTable) -> None:
    frame = table.frame.iloc[:_MOST_ROWS].copy()
    formats = {}
    for header in filter(table.is_numeric, frame.columns):
        is_share = table.measures[header].unit == "%"
        frame[header] = frame[header] * (100 if is_share else 1)
        spelling = f"%,.{table.decimals(header)}f" + ("%%" if is_share else "")
        formats[header] = st.column_config.NumberColumn(format=spelling)
    st.dataframe(frame, hide_index=True, column_config=formats, placeholder="")
    if len(table.frame) > _MOST_ROWS:
        quiet(f"The first {_MOST_ROWS:,} of {len(table.frame):,} rows.")
