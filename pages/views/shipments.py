"""What does today's network really cost?"""

import streamlit as st

from lanewise.analyses.shipments.hand_over import for_network
from pages.parts.page import Page, show_page
from pages.parts.text import quiet


def offer_network_planning(page: Page) -> None:
    result = page.result
    if result is None:
        return
    if "lanes" not in result.tables:
        quiet("To plan the network, add prices and the positions of customers and warehouses.")
    elif st.button("Plan the network from this data", type="primary", disabled=not page.is_current):
        page.hand_over("network", *for_network(result.tables, result.settings["site_count"]))


show_page("shipments", tools=offer_network_planning)
