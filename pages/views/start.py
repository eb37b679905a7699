"""The start page: what does the planner want to decide?"""

import streamlit as st

from lanewise import catalog
from pages.parts.links import view_path
from pages.parts.studies import show_studies
from pages.parts.text import heading, notice, quiet

_CARDS_IN_A_ROW = 3


def _show_cards(entries: list[catalog.Entry]) -> None:
    for start in range(0, len(entries), _CARDS_IN_A_ROW):
        row = entries[start : start + _CARDS_IN_A_ROW]
        for entry, column in zip(row, st.columns(_CARDS_IN_A_ROW), strict=False):
            with column.container(border=True, key=f"card-{entry.name}", height="stretch"):
                st.page_link(view_path(entry.name), label=entry.question, width="stretch")
                quiet(entry.title)


st.title("What do you want to decide?", anchor=False)
st.write("Each page opens on a solved example. Put in your own spreadsheet, then move the sliders.")
wanted = st.text_input(
    "Find a page",
    placeholder="Type a few words, such as “close a warehouse” or “cheaper supplier”",
    label_visibility="collapsed",
    live=True,
)
if wanted.strip():
    found = catalog.search(wanted)
    _show_cards(found)
    if not found:
        notice("No page matches those words. Try others, or clear the box to see every page.")
else:
    for subject in dict.fromkeys(entry.subject for entry in catalog.ENTRIES):
        heading(subject)
        _show_cards([entry for entry in catalog.ENTRIES if entry.subject == subject])
        if subject == catalog.MAIN:
            show_studies()
