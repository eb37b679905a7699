"""Start the dashboard."""

from lanewise.folders import app_folder


def start(host: str, port: int | None, *, open_browser: bool) -> None:
    """Run Streamlit in this process until it is stopped. The theme comes from beside `app.py`."""
    from streamlit.web import cli

    arguments = ["run", str(app_folder() / "app.py"), f"--server.address={host}"]
    arguments += [f"--server.headless={not open_browser}", "--server.fileWatcherType=none"]
    if port is not None:
        arguments.append(f"--server.port={port}")
    cli.main(arguments, prog_name="streamlit")
