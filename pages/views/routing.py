"""Which routes should the vans drive? With a plan that is edited by hand, locked and re-planned."""

import pandas as pd
import streamlit as st

from lanewise.analyses.routing import edits
from lanewise.core.result import Result
from lanewise.core.wording import listing
from pages.parts.page import Page, show_page
from pages.parts.text import heading, quiet


def current_plan(page: Page, result: Result) -> pd.DataFrame:
    """The last edit counts even while the result on the screen is still the one before it."""
    if not page.is_current and page.inputs.given("own_plan") and not page.inputs.settings.replan:
        return page.inputs.tables["own_plan"]
    return edits.plan_of(result)


def keep(page: Page, plan: pd.DataFrame, **settings: object) -> None:
    if plan.empty:
        page.tell("A plan needs at least one stop.")
        return
    as_it_is = {"replan": False, "balance": "none", "method": "automatic", "solver": "highs"}
    changed = {
        n: value for n, value in as_it_is.items() if getattr(page.inputs.settings, n) != value
    }
    locked = page.inputs.settings.locked_routes
    if not set(locked) <= set(plan["route"]):
        changed["locked_routes"] = sorted(set(locked) & set(plan["route"]))
    page.set_table("own_plan", plan, **(changed | settings))


def click_stop(page: Page, stop: str) -> None:
    """The first click picks a stop, and the second puts it behind another."""
    if page.result is None or not page.result.solved:
        return
    plan, stops = current_plan(page, page.result), edits.stops_of(page.result)
    if stop not in stops:
        page.tell(f"{stop} has several visits. Move them below the charts.")
        return
    if (route := edits.route_with(plan, *stops[stop])) in page.inputs.settings.locked_routes:
        page.tell(f"Route {route} is locked.")
        return
    picked, page.desk.picked_stop = page.desk.picked_stop, None
    if picked == stop:
        page.tell(f"{stop} stays where it is.")
    elif picked is None or picked not in stops or route is None:
        page.desk.picked_stop = stop
        page.tell(f"Picked {stop}. Now click the stop that it should follow.")
    else:
        keep(page, edits.moved_behind(plan, picked, stop))
        page.tell(f"{picked} now follows {stop} on route {route}.")


def show_stop_tools(page: Page, result: Result, plan: pd.DataFrame) -> None:
    heading("Move a stop")
    quiet("On the map, click a stop and then the stop that it should follow. Or:")
    stops, locked = edits.stops_of(result), page.inputs.settings.locked_routes
    new = edits.new_route(plan)
    free = [route for route in plan["route"].unique() if route not in locked]
    with st.container(horizontal=True, vertical_alignment="bottom"):
        stop = stops[st.selectbox("Stop", list(stops), key=page.key("stop"))]
        route = st.selectbox(
            "To route",
            [*free, new],
            format_func=lambda name: "A new one" if name == new else name,
            key=page.key("target"),
        )
        position = st.number_input("Position", 1, 10_000, key=page.key("position"))
        home = edits.route_with(plan, *stop)
        st.button(
            "Move",
            on_click=lambda: keep(page, edits.moved(plan, *stop, route, position)),
            disabled=home in locked,
        )
        st.button(
            "Take off",
            on_click=lambda: keep(page, edits.taken_off(plan, *stop)),
            disabled=home is None or home in locked,
        )


def show_route_tools(page: Page, plan: pd.DataFrame) -> None:
    heading("Change a route")
    locked = page.inputs.settings.locked_routes
    quiet(f"Locked: {listing(locked, 12)}." if locked else "Re-planning leaves a locked one alone.")
    with st.container(horizontal=True, vertical_alignment="bottom"):
        route = st.selectbox("Route to change", list(plan["route"].unique()), key=page.key("route"))
        st.button(
            "Reverse",
            on_click=lambda: keep(page, edits.reversed_route(plan, route)),
            disabled=route in locked,
        )
        st.button(
            "Unlock" if route in locked else "Lock",
            on_click=lambda: keep(page, plan, locked_routes=sorted({route} ^ set(locked))),
        )


def show_tools(page: Page) -> None:
    if (result := page.result) is None or (plan := current_plan(page, result)).empty:
        return
    stop_tools, route_tools = st.columns([3, 2], gap="large")
    with stop_tools:
        show_stop_tools(page, result, plan)
    with route_tools:
        show_route_tools(page, plan)
    has_plan, replans = page.inputs.given("own_plan"), page.inputs.settings.replan
    afresh = {"locked_routes": [], "replan": False, "replan_from": None, "replan_day": 1}
    with st.container(horizontal=True):
        st.button("Undo the last change", on_click=page.undo, disabled=not page.can_undo)
        st.button(
            "Keep this plan",
            on_click=lambda: keep(page, plan),
            disabled=has_plan and not replans,
            help="Its routes then stay as they are when you change or replace the stops.",
        )
        st.button(
            "Fit in new orders",
            on_click=lambda: page.set_settings(replan=True),
            disabled=not has_plan or replans,
            help="Changes as little as it can. Set the time now in the sidebar, under Re-planning.",
        )
        st.button(
            "Plan afresh",
            on_click=lambda: page.set_draft(page.draft.without("own_plan").with_settings(afresh)),
            disabled=not has_plan,
        )


show_page("routing", tools=show_tools, on_map_click=click_stop)
