"""How should we plan with product returns?"""

import streamlit as st

from pages.parts.page import Page, show_page
from pages.parts.text import quiet


def _offer_lead_time_comparison(page: Page) -> None:
    if not page.inputs.settings.compare_lead_times:
        st.button(
            "Compare remanufacturing lead times",
            help='Simulates shorter and longer ones. The chart appears under "Lead times".',
            on_click=page.set_settings,
            kwargs={"compare_lead_times": True},
        )


def _show_tools(page: Page) -> None:
    tables = page.result.tables if page.result else {}
    if "orders" not in tables:
        quiet('For a list of what to release now, give your items a column "Stock on hand".')
    if "sites" not in tables or tables["sites"]["latitude"].isna().all():
        quiet('For a map, add the table "Sites" with a town and country, or coordinates, for each.')
    _offer_lead_time_comparison(page)


show_page("mrrp", tools=_show_tools)
