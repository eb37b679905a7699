"""Files to take away, made from the result on the screen when the button is pressed."""

import functools

import streamlit as st

from lanewise.export.files import download_bytes
from pages.parts.session import Page
from pages.parts.text import notice


def show_downloads(page: Page) -> None:
    result = page.result
    if result is None or not result.solved or not page.is_current:
        notice("Downloads are ready once there is a finished answer.")
        return
    with st.container(horizontal=True):
        for download in page.analysis.downloads:
            st.download_button(
                download.label,
                functools.partial(download_bytes, page.analysis, download, result),
                f"{page.analysis.name}{download.suffix}",
                download.media_type,
                on_click="ignore",
            )
