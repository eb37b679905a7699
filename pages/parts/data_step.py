"""Your data: samples, template, upload, matched columns, and the rows and points as read."""

import functools

import pandas as pd
import streamlit as st

from lanewise.core.fields import Kind, Table
from lanewise.core.wording import clock, count
from lanewise.display.maps import Map, Points
from lanewise.display.reference import allowed_values, need
from lanewise.export.files import DOCUMENTS
from lanewise.export.template import template_workbook
from lanewise.intake.draft import Upload
from lanewise.intake.meaning.columns import COLUMN
from lanewise.intake.sheet import sheet_from_frame
from lanewise.intake.sources import sample_draft, tables_of
from lanewise.intake.table import ReadTable
from lanewise.intake.values.positions import AXES
from pages.parts.addresses import show_address_look_up
from pages.parts.drawing import show_map
from pages.parts.editor import show_editor
from pages.parts.state import Page
from pages.parts.text import heading, quiet
from pages.parts.upload import answer_question, show_paste, show_uploader
from pages.parts.widgets import bound

_NO_COLUMN = "(none)"
_MOST_ROWS_SHOWN = 20_000


def show_data_step(page: Page, *, is_open: bool) -> None:
    tables = tables_of(page.analysis)
    uploads = page.draft.uploads
    name = st.segmented_control(
        "Table",
        list(tables),
        default=next(iter(tables)),
        required=True,
        format_func=lambda name: tables[name].label,
        key=page.key("table"),
        label_visibility="collapsed",
        persist_state="session",
    )
    table = tables[name or next(iter(tables))]
    quiet(table.meaning)
    show_uploader(page, table.name)
    _show_sources(page, table)
    if not is_open:
        return
    if table.name in uploads:
        _show_table(page, table, uploads[table.name])
    else:
        _show_missing_table(page, table)


def _show_sources(page: Page, table: Table) -> None:
    analysis = page.analysis
    with st.container(horizontal=True, vertical_alignment="center"):
        st.download_button(
            "Download the template",
            functools.partial(template_workbook, analysis),
            f"{analysis.name}-template.xlsx",
            DOCUMENTS[".xlsx"][1],
            on_click="ignore",
        )
        show_paste(page, table.name)
        with st.popover("Open a sample"):
            for sample in analysis.samples:
                draft = functools.partial(sample_draft, analysis, sample.name)
                if st.button(sample.name.capitalize(), page.key("sample", sample.name)):
                    page.set_draft(draft())
                    st.rerun()
                quiet(sample.origin)
        if page.draft.sample:
            page.desk.keeps_sample = st.checkbox(
                "Keep the rest of the sample when I upload",
                key=page.key("keep-sample"),
                persist_state="session",
            )


def _show_missing_table(page: Page, table: Table) -> None:
    heading(f"{table.label}: not given" + ("" if table.required else ", and optional"))
    guide = [[f.name, need(table, f), allowed_values(f), f.meaning] for f in table.fields]
    st.dataframe(
        pd.DataFrame(guide, columns=["Column", "Needed", "Allowed", "Meaning"]), hide_index=True
    )

    def start_typing() -> None:
        fields = [field for field in table.fields if not field.stands_for]
        wanted = [f.name for f in fields if f.required or f.complete] or list(table.names)
        sheet = sheet_from_frame(pd.DataFrame(columns=wanted), table.name, "typed on the page")
        page.set_draft(page.draft.with_uploads({table.name: Upload(sheet)}))

    st.button("Type it in", on_click=start_typing)


def _show_table(page: Page, table: Table, upload: Upload) -> None:
    sheet = upload.sheet
    source = f'the sample "{upload.sample}"' if upload.sample else sheet.label
    source += "".join(f', joined to "{other.name}"' for other in sheet.joined)
    with st.container(horizontal=True, vertical_alignment="center"):
        heading(f"{table.label}: {count(len(sheet.cells), 'row')} ({source})")
        if "latitude" in page.prepared.read[table.name].headers:
            other = "keep" if upload.answers.get(AXES) == "swap" else "swap"
            arguments = (page, table.name, AXES, other)
            st.button("Swap latitude and longitude", on_click=answer_question, args=arguments)
        show_address_look_up(page, table, upload)
        st.button(
            "Remove this table", on_click=page.set_draft, args=(page.draft.without(table.name),)
        )
    with st.expander("Which column is what", expanded=not upload.sample):
        _show_matches(page, table, page.prepared.read[table.name])
    show_editor(page, table, upload)
    as_read = page.prepared.as_read.get(table.name)
    if as_read is not None and len(as_read.columns):
        _show_as_read(page, table, as_read)


def _show_matches(page: Page, table: Table, reading: ReadTable) -> None:
    headers = [_NO_COLUMN, *reading.sheet.headers]

    def chosen(field: str, header: str) -> None:
        answer_question(page, table.name, COLUMN + field, "" if header == _NO_COLUMN else header)

    with st.container(horizontal=True):
        for field in table.fields:
            match = reading.matches.get(field.name)
            header = match.header if match else _NO_COLUMN
            st.selectbox(
                field.label.capitalize() + (" (our guess)" if match and match.is_guess else ""),
                headers,
                help=f"{field.meaning} {allowed_values(field).capitalize()}.",
                width=180,
                **bound(
                    page.key("match", table.name, field.name),
                    header,
                    functools.partial(chosen, field.name),
                    index=headers.index(header),
                ),
            )


def _show_as_read(page: Page, table: Table, frame: pd.DataFrame) -> None:
    heading("As it was read")
    shown = frame.iloc[:_MOST_ROWS_SHOWN].copy()
    for name in shown:
        if table.field(name).kind is Kind.TIME:
            shown[name] = shown[name].map(clock, na_action="ignore")
    has_points = {"latitude", "longitude"} <= set(frame.columns)
    rows, points = st.columns(2) if has_points else (st.container(), None)
    rows.dataframe(shown, hide_index=True, placeholder="")
    if points is not None:
        placed = shown[shown["latitude"].between(-90, 90) & shown["longitude"].between(-180, 180)]
        names = placed["id"].fillna("").tolist() if "id" in placed else []
        with points:
            drawing = Map([Points(placed["latitude"], placed["longitude"], names)])
            show_map(drawing, page.key("points", table.name), height=380)
