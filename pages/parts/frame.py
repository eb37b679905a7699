"""What surrounds every page."""

from pathlib import Path

import streamlit as st
from streamlit.navigation.page import StreamlitPage

_HERE = Path(__file__).parent


def show_frame(page: StreamlitPage) -> None:
    st.set_page_config(page_title=f"{page.title} · Lanewise", page_icon="🚚", layout="wide")
    st.logo((_HERE / "logo.svg").read_text(encoding="utf-8"))
    st.html(_HERE / "style.css")
    page.run()
