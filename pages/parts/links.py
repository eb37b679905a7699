"""Where each page's script is, as Streamlit wants it: relative to `app.py`."""

START = "pages/views/start.py"


def view_path(analysis: str) -> str:
    return f"pages/views/{analysis.replace('-', '_')}.py"
