"""The dashboard's navigation. Start it with `python launch.py` or `lanewise serve`."""

import sys
from pathlib import Path

import streamlit as st

MODELS = Path(__file__).resolve().parent / "models"

if __name__ == "__main__":
    if MODELS.is_dir() and str(MODELS) not in sys.path:  # a checkout, perhaps not installed
        sys.path.insert(0, str(MODELS))

    from lanewise import catalog
    from pages.parts.frame import show_frame
    from pages.parts.links import START, view_path

    sections = {"": [st.Page(START, title="Start", default=True)]}
    for entry in catalog.ENTRIES:
        page = st.Page(view_path(entry.name), title=entry.title, url_path=entry.name)
        sections.setdefault(entry.subject, []).append(page)
    show_frame(st.navigation(sections, position="top"))
