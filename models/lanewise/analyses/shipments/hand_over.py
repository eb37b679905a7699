"""What network planning is given, by the page's button and by the test of the repairs alike."""

from collections.abc import Mapping

import pandas as pd

_WITH_UNIT = {"demand": "demand (kg)", "capacity": "capacity (kg)"}


def for_network(
    tables: Mapping[str, pd.DataFrame], site_count: int | None
) -> tuple[dict[str, pd.DataFrame], dict[str, object]]:
    """Its tables and settings, from result tables that hold `lanes`."""
    given = {
        name: tables[name].dropna(axis=1, how="all").rename(columns=_WITH_UNIT)
        for name in ("customers", "sites", "lanes")
    }
    return given, {} if site_count is None else {"site_count": site_count}
