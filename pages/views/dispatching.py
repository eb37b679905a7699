"""What cuts waiting for a vehicle most?"""

import streamlit as st

from pages.parts.page import Page, show_page


def _offer_optimum(page: Page) -> None:
    if not page.inputs.settings.find_optimum:
        st.button(
            "Find the best possible plan",
            help="Optimises each shift with all its jobs known. It may take up to the time limit.",
            on_click=page.set_settings,
            kwargs={"find_optimum": True},
        )


show_page("dispatching", tools=_offer_optimum)
