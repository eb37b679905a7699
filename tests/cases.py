"""A tiny network whose costs can be worked out by hand, and names that tempt markup."""

import pandas as pd

AWKWARD_NAMES = ["<b>x</b>", "${1+1}", "{{ x }}", "*a* $b$", "=1+1", "'s-Hertogenbosch", "a`b {% y"]

# One site: West costs 100 + 10 + 50 + 90 = 250, East 120 + 90 + 40 + 10 = 260.
# Both: 220 + 10 + 40 + 10 = 280.
WEST_ONLY, EAST_ONLY, BOTH = 250, 260, 280


def tiny_network():
    return {
        "customers": pd.DataFrame(
            {
                "id": ["a", "b", "c"],
                "latitude": [51.1, 51.2, 51.3],
                "longitude": [7.1, 9.9, 13.1],
                "demand": 1,
            }
        ),
        "sites": pd.DataFrame(
            {
                "id": ["West", "East"],
                "latitude": [50.9, 52.5],
                "longitude": [6.9, 13.4],
                "fixed_cost": [100, 120],
            }
        ),
        "lanes": pd.DataFrame(
            {
                "site": ["West"] * 3 + ["East"] * 3,
                "customer": ["a", "b", "c"] * 2,
                "cost": [10, 50, 90, 90, 40, 10],
            }
        ),
    }


def awkward_network():
    """Every customer is a site of its own, so each name appears as both."""
    count = len(AWKWARD_NAMES)
    places = {
        "id": AWKWARD_NAMES,
        "latitude": [48.5 + 0.7 * n for n in range(count)],
        "longitude": [7.5 + 0.8 * n for n in range(count)],
    }
    return {
        "customers": pd.DataFrame({**places, "demand": 10}),
        "sites": pd.DataFrame({**places, "fixed_cost": 0}),
    }


def write_tables(folder, tables):
    folder.mkdir(exist_ok=True)
    for name, frame in tables.items():
        frame.to_csv(folder / f"{name}.csv", index=False)
    return [folder / f"{name}.csv" for name in tables]
