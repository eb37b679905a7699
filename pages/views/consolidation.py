"""The wait for a truck, with a switch between a timetable and full trucks."""

import streamlit as st

from lanewise.analyses.consolidation.declaration import POLICIES
from pages.parts.page import Page, show_page
from pages.parts.widgets import bound


def show_policy(page: Page) -> None:
    if page.result is None:
        return
    settings, options = page.inputs.settings, page.result.tables["options"]
    today = options[options["current"]].iloc[0]

    def switched(policy: str) -> None:
        # A policy that has no figure yet starts with as many trucks as today.
        name, equal = "truck_quantity", today["mean_load"]
        if policy == "time":
            name, equal = "dispatch_interval", today["days_between_trucks"]
        unset = {name: float(f"{equal:.3g}")} if getattr(settings, name) is None else {}
        page.set_settings(policy=policy, **unset)

    index = list(POLICIES).index(settings.policy)
    st.radio(
        "Trucks leave",
        list(POLICIES),
        format_func=POLICIES.__getitem__,
        horizontal=True,
        **bound(page.key("policy"), settings.policy, switched, index=index),
    )


show_page("consolidation", tools=show_policy)
