"""Supply chain design, with sites forced by a click, stress tests, and a way on to stock."""

import streamlit as st

from lanewise.analyses.supply_chain import edits
from lanewise.core.result import Result
from pages.parts.forcing import force_site, show_forced_sites
from pages.parts.page import Page, show_page
from pages.parts.text import heading, literal, quiet

_QUESTIONS = {
    "site_loss": "Lose each site",
    "lane_loss": "Lose each lane",
    "carbon_curve": "Cost against CO2",
}


def show_stress(page: Page) -> None:
    heading("Stress it")
    pinned = {s.name: s.result for s in page.work.pinned if s.result and s.result.solved}

    def compare() -> None:
        if pinned:
            page.set_table("designs", edits.designs_table(pinned), regret=True)
        else:
            page.set_settings(regret=True)

    asked = [name for name in (*_QUESTIONS, "regret") if getattr(page.inputs.settings, name)]
    with st.container(horizontal=True):
        for name, label in _QUESTIONS.items():
            st.button(
                label, disabled=name in asked, on_click=page.set_settings, kwargs={name: True}
            )
        st.button("Regret of the pinned designs" if pinned else "Regret", on_click=compare)
        if asked:
            off = dict.fromkeys(asked, False)
            st.button("Stop asking", on_click=page.set_settings, kwargs=off)
    quiet("The answers appear in the tabs below. While they are asked, each change takes longer.")


def show_placement(page: Page, result: Result) -> None:
    usual, periods = edits.Assumptions(), list(result.tables["sites"]["period"].unique())
    with st.popover("Place safety stock in this chain"):
        quiet("The chain has no lead times or variation, so these are assumed. Refine them there.")
        period = st.selectbox("Flows of", periods, len(periods) - 1, format_func=literal)
        assumed = edits.Assumptions(
            st.number_input("Days in a period", 1, 3_660, usual.days_in_period),
            st.number_input("Days to buy or make", 0, 365, usual.supply_days),
            st.number_input("Km travelled in a day", 1, 20_000, usual.km_per_day),
            st.number_input("A customer's daily variation (%)", 1, 1_000, 50) / 100,
            0
            if result.tables["supply"]["cost"].any()
            else st.number_input("Value of a unit", 0, value=500),
        )
        if st.button("Go to stock placement", disabled=not page.is_current):
            tables = edits.placement_tables(page.inputs, result, period, assumed)
            page.hand_over("stock-placement", tables)


def show_tools(page: Page) -> None:
    assert page.result is not None
    forcing, stress = st.columns(2, gap="large")
    with forcing:
        if page.result.tables["places"]["latitude"].count() > 1:
            show_forced_sites(page)
        if len(page.result.tables["flows"]):
            show_placement(page, page.result)
    with stress:
        show_stress(page)


show_page("supply-chain", tools=show_tools, on_map_click=force_site)
