"""Put one chart or map on the page."""

import os
from collections.abc import Callable
from typing import Any

import streamlit as st
from streamlit.components.v1 import declare_component

from lanewise.figures.charts import HEIGHT, finished
from lanewise.figures.maps import Map

MAP_HEIGHT = 440

_CHART_OPTIONS = {
    "displaylogo": False,
    "modeBarButtons": [["zoom2d", "resetScale2d", "toImage"]],
    "toImageButtonOptions": {"scale": 2},
}


def show_drawing(drawing: Any, key: str, on_click: Callable[[str], None] | None = None) -> None:
    if isinstance(drawing, Map):
        show_map(drawing, key, on_click=on_click)
    else:
        height = drawing.layout.height or HEIGHT
        st.plotly_chart(finished(drawing), key=key, height=height, config=_CHART_OPTIONS)


# A map reports back once it has loaded. As a rerun of the whole page, that would draw everything
# twice, and could cut off an edit that is being taken in.
@st.fragment
def show_map(
    drawing: Map,
    key: str,
    *,
    height: int = MAP_HEIGHT,
    on_click: Callable[[str], None] | None = None,
) -> None:
    # Imported here, so that pages without a map open sooner.
    from streamlit_folium import st_folium

    from lanewise.figures import leaflet

    # A component's folder is served from a wheel and behind a proxy too, unlike static files.
    library = "../" + declare_component("leaflet", path=leaflet.LEAFLET_FOLDER).name
    assets = "../" + declare_component("map", path=leaflet.ASSETS_FOLDER).name
    streets = os.environ.get("LANEWISE_STREETS") != "off"
    base = leaflet.base_map(drawing, countries=f"{assets}/countries.geojson", streets=streets)
    base.default_js = [("leaflet", f"{library}/leaflet.js"), ("map", f"{assets}/map.js")]
    base.default_css = [("leaflet", f"{library}/leaflet.css"), ("map", f"{assets}/map.css")]

    def clicked() -> None:
        feature = (st.session_state.get(key) or {}).get("last_active_drawing") or {}
        if on_click is not None and (point := feature.get("properties", {}).get("key")) is not None:
            on_click(point)
            st.rerun()

    st_folium(
        base,
        key=key,
        height=height,
        use_container_width=True,
        feature_group_to_add=leaflet.layers(drawing),
        returned_objects=["last_active_drawing", "last_object_clicked_count"] if on_click else [],
        on_change=clicked,
    )
    if drawing.legend:
        st.html(leaflet.legend_html(drawing))
