"""Changes made on the map."""

from lanewise.result import Result


def open_sites_after_click(result: Result, clicked: str) -> tuple[str, ...]:
    """The open sites with the clicked one opened or closed. The last one stays open."""
    sites = result.tables["sites"]
    toggled = sites["open"] != (sites["site"] == clicked)
    return tuple(sites["site"][toggled if toggled.any() else sites["open"]])
