"""The least that a Streamlit page with a slider and a chart can take."""

import streamlit as st

value = st.sidebar.slider("Value", 0, 100, 10)
st.html(f'<div class="lw-answer" data-state="current">{value}</div>')
st.plotly_chart({"data": [{"y": [1, value, 3]}]})
