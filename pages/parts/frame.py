"""What surrounds every page: the look, the lock and the study."""

from pathlib import Path

import streamlit as st
from streamlit.navigation.page import StreamlitPage

from pages.parts.gate import admit
from pages.parts.session import link_study, resume
from pages.parts.text import literal, notice

_HERE = Path(__file__).parent


def show_frame(page: StreamlitPage) -> None:
    st.set_page_config(page_title=f"{page.title} · Lanewise", page_icon="🚚", layout="wide")
    st.logo((_HERE / "logo.svg").read_text(encoding="utf-8"))
    st.html(_HERE / "style.css")
    current = resume(admit())
    if current.is_presenting:
        st.html(_HERE / "presenting.css")
    with st.container():
        for line in dict.fromkeys(current.notices):
            notice(line, "warning")
        if current.notices:
            st.button("Understood", on_click=current.notices.clear)
    page.run()
    while current.messages:
        st.toast(literal(current.messages.pop(0)))
    link_study()
    current.save_results()
