"""De Koster's figures: costs per order (Table 6) and three grocers' accounts (Table 5)."""

import pandas as pd

ACTIVITIES = {
    "warehouse_cost": "Warehouse",
    "trunk_transport_cost": "Trunk transport",
    "order_taking_cost": "Order taking",
    "store_cost": "Store and payment",
    "home_delivery_cost": "Home delivery",
    "returns_cost": "Returns",
    "service_cost": "Service",
}

_GUILDERS_PER_ORDER = {
    "Shop visit": (3.9, 0.9, 0.0, 8.1, 0.0, 1.2, 0.9),
    "From store": (3.9, 0.9, 3.2, 13.1, 5.0, 2.0, 1.9),
    "From warehouse": (12.5, 0.0, 3.0, 1.2, 8.5, 1.8, 2.5),
    "Via satellite": (14.0, 0.8, 3.4, 1.5, 5.5, 2.3, 3.0),
}

_PERCENT_OF_SALES = {
    "Webvan": (73.4, 13.5, 2.5, 2.2, 1.5),
    "Streamline": (72.0, 19.0, 3.0, None, None),
    "Peapod": (75.0, 24.0, 15.7, 10.5, None),
}


def paper_options() -> pd.DataFrame:
    table = pd.DataFrame.from_dict(_GUILDERS_PER_ORDER, "index", columns=list(ACTIVITIES))
    return table.assign(online=table.index != "Shop visit").reset_index(names="id")


def grocers() -> pd.DataFrame:
    """Each cost as a share of sales, and what was left."""
    columns = ["goods", "logistics", "overhead", "marketing", "other"]
    shares = pd.DataFrame.from_dict(_PERCENT_OF_SALES, "index", float, columns) / 100
    return shares.assign(left=1 - shares.sum(axis=1)).reset_index(names="grocer")
