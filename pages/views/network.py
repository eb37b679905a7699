"""Network planning, with sites forced by a click and a way on to routing."""

import streamlit as st

from lanewise.analyses.network import edits
from lanewise.core.result import Result
from lanewise.core.wording import listing
from pages.parts.forcing import force_site, show_forced_sites
from pages.parts.page import Page, show_page
from pages.parts.text import heading, quiet


def show_routing(page: Page, result: Result, names: dict[str, str]) -> None:
    heading("Plan a depot's routes")
    with st.container(horizontal=True, vertical_alignment="bottom"):
        site = st.selectbox("Depot", list(names), format_func=names.__getitem__)
        rounds = st.number_input(
            "Rounds a year", 1, 730, edits.WORKING_DAYS, key=page.key("rounds")
        )
        wanted = st.button("Route this depot")
    quiet(
        "Each customer gets its yearly demand divided by the rounds. Vehicles are assumed to hold "
        f"{edits.STOPS_PER_VEHICLE} average deliveries, or the largest; change that there."
    )
    if wanted:
        delivery_round = edits.delivery_round(result, site, rounds)
        page.hand_over("routing", delivery_round.tables, delivery_round.settings)


def offer_supply_chain(page: Page, result: Result) -> None:
    told = "For more echelons, products, modes or periods. It starts with this study's costs."
    if st.button("Carry over to supply chain design", help=told, disabled=not page.is_current):
        from lanewise.analyses.network.hand_over import for_supply_chain  # it loads the solver

        study = for_supply_chain(page.inputs, result)
        if study.left_behind:
            page.tell(f"Not carried over: {listing(study.left_behind)}.")
        page.hand_over("supply-chain", study.tables, study.settings)


def show_tools(page: Page) -> None:
    if page.result is not None:
        offer_supply_chain(page, page.result)
    if page.result is None or not (names := edits.routable_sites(page.result)):
        return
    forcing, routing = st.columns(2, gap="large")
    with forcing:
        show_forced_sites(page)
    with routing:
        show_routing(page, page.result, names)


show_page("network", tools=show_tools, on_map_click=force_site)
