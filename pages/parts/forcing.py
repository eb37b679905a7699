"""Force sites open or shut with a click on the map."""

import streamlit as st

from lanewise.core.wording import listing
from lanewise.methods.forcing import after_click
from pages.parts.state import Page
from pages.parts.text import heading, quiet


def force_site(page: Page, site: str) -> None:
    if page.result is not None and page.result.solved:
        page.set_settings(**after_click(page.inputs.settings, page.result, site))


def show_forced_sites(page: Page) -> None:
    settings = page.inputs.settings
    heading("Force a site open or shut")
    quiet("Click an open site on the map to shut it, a shut one to open it, and again to free it.")
    for state, sites in (("open", settings.force_open), ("shut", settings.force_closed)):
        if sites:
            quiet(f"Forced {state}: {listing(sites, 12)}.")
    if settings.force_open or settings.force_closed:
        st.button(
            "Free all sites",
            on_click=page.set_settings,
            kwargs={"force_open": [], "force_closed": []},
        )
