"""Sites that the planner forces open or shut, in the settings `force_open` and `force_closed`."""

from typing import Any

from lanewise.core.result import Result


def after_click(settings: Any, result: Result, site: str) -> dict[str, list[str]]:
    """A click frees a forced site, shuts an open one and opens a shut one."""
    forced_open = [other for other in settings.force_open if other != site]
    forced_closed = [other for other in settings.force_closed if other != site]
    if site not in (*settings.force_open, *settings.force_closed):
        sites = result.tables["sites"]
        is_open = sites["open"][sites["id"] == site].any()
        (forced_closed if is_open else forced_open).append(site)
    return {"force_open": forced_open, "force_closed": forced_closed}
