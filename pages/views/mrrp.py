"""How should we plan with product returns?"""

import streamlit as st

from pages.parts.page import Page, show_page


def _offer_lead_time_comparison(page: Page) -> None:
    if not page.inputs.settings.compare_lead_times:
        st.button(
            "Compare remanufacturing lead times",
            help='Simulates shorter and longer ones. The chart appears under "Lead times".',
            on_click=page.set_settings,
            kwargs={"compare_lead_times": True},
        )


show_page("mrrp", tools=_offer_lead_time_comparison)
