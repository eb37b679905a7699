"""The phrases that mean a field, and the words that may stand beside them.

Phrases are in English. Their words are compared as concepts, in any order, so that "window start"
also stands for "Inicio de ventana".
"""

from lanewise.core.fields import MONEY, PLACE_FIELD_NAMES, QUANTITY, Field, Kind, Table

_CUSTOMER = "customer, store"
_SITE = "site, location"
_AMOUNT = "quantity, volume, weight, pallets, cases, load"

# What a table's rows are called, which also names their identifier: "Kunden-Nr."
_ROW_NOUNS = {
    "customers": f"{_CUSTOMER}, location",
    "stops": f"stop, {_CUSTOMER}, order, location, shipment, delivery, destination",
    "sites": _SITE,
    "depots": f"{_SITE}, origin",
    "items": "item",
    "products": "item",
    "vehicles": "vehicle, vehicle type, type",
    "plants": "plant",
    "sources": "source, supplier",
}

# Best first. Those after a bar count only where nothing better is found.
_BY_FIELD = {
    "town": "| location, destination",
    "name": "description",
    "demand": f"{_AMOUNT} | sales, delivery, amount, shipped, orders",
    "weekly_demand": "weekly quantity | weekly sales",
    "weekly_demand_sd": "sd",
    "delivery": f"demand, {_AMOUNT} | amount, order size, sales",
    "delivery_m3": "| volume",
    "volume_capacity_m3": "max m3 | max volume, volume",
    "delivery_pallets": "pallets",
    "pallet_capacity": "max pallets, pallets",
    "pickup": "returns",
    "capacity": "max throughput, max load, max weight, weight limit, load limit, max quantity "
    "| max volume, max pallets, max cases",
    "fixed_cost": "fixed, rent | operating cost, cost per day",
    "unit_cost": "unit price, price, cost, cost price | unit value",
    "cost_per_unit": "rate",
    "cost_per_km": "price per km, rate per km, eur per km | variable cost",
    "cost_per_hour": "hourly cost, hourly rate, eur per hour",
    "minutes": "time, travel time",
    "window_start": "start, open, from, window min, time min",
    "window_end": "end, close, to, window max, time max",
    "shift_minutes": "max duration, max time, working time, working hours",
    "shift_start": "start, window start, from, open",
    "shift_end": "end, window end, to, close",
    "service_minutes": "service time, stop time, duration | handling time",
    "period": "order date, sales date, invoice date, date, day, week, month, quarter "
    "| from, start, time, year",
    "date": "day",
    "count": "number, available, quantity, vehicles",
    "from": "origin, start",
    "to": "destination, end",
    "customer": "store, to, destination",
    "site": "location, from, origin",
    "depot": "site, start location, origin | location",
    "item": "| description, item type",
    "article": "| description",
    "source": "supplier",
    "status": "must open, must close, fixed open | must",
    "current_site": "served from, served by, site",
}

# Loads and limits that stand beside the main one: which that is, and what they measure.
SIDE_LOADS = {
    "delivery_pallets": ("delivery", "pallets"),
    "delivery_m3": ("delivery", "volume"),
    "pickup_pallets": ("pickup", "pallets"),
    "pickup_m3": ("pickup", "volume"),
    "pallet_capacity": ("capacity", "pallets"),
    "volume_capacity_m3": ("capacity", "volume"),
}

# Fields whose concepts are too wide, so that the header must also have one of these words.
_SECOND = r"(?<!\d)2(?!\d)|second|zweit|deuxi|segund|tweede"
TELLING_WORDS = {
    "window_2_start": _SECOND,
    "window_2_end": _SECOND,
    "pickup_for": "for|f[uü]e?r|pour|para|voor",
    "latest_delivery_date": "latest|sp[aä]e?test|until",
    "window_date": "window|fenster",
    "notes": "note|comment|remark|instruction|bemerkung|hinweis|opmerking|uwagi|observ",
    "allowed_days": "day|tag",
    "working_days": "day|tag",
}

_ROUTING_RULES = {
    "window_2_start", "window_2_end", "pickup_for", "setup_minutes", "allowed_days", "end_depot",
    "max_distance_km", "max_stops", "working_days",
}  # fmt: skip

# A header with one of these concepts holds no amount, even if its cells are numbers.
NO_AMOUNT = frozenset(
    {"id", "postcode", "date", "latitude", "longitude", "coordinates", "other", "type"}
)

# Two fields that may share one column.
POSITION, WINDOW = ("latitude", "longitude"), ("window_start", "window_end")
SECOND_WINDOW = ("window_2_start", "window_2_end")

_LOAD = "quantity weight volume pallets cases load amount count gross"
_WHERE = "delivery destination to shipment address location order"
_BESIDE = {
    "load": f"{_LOAD} demand sales order delivery shipment invoice mean net line past item "
    "day week month quarter year",
    "capacity": f"{_LOAD} max limit vehicle available net throughput",
    "money": "cost price mean net",
    "duration": "time duration mean delivery",
    "time": "time window delivery service arrival date order stop available duration",
    "position": f"{_WHERE} coordinates town postcode",
    "place": f"{_WHERE} name id",
    "identifier": "id name description",
    "date": "date time order delivery invoice sales shipment demand start from end id period "
    "day week month year to customer",
    "count": "count quantity available vehicle max",
}
_ALWAYS_BESIDE = frozenset({"filler", "total", "planned", "per", "currency", "measure"})


def _listed(text: str) -> tuple[str, ...]:
    return tuple(part.strip() for part in text.split(",") if part.strip())


def is_routing_rule(table: Table, header: str) -> bool:
    """Whether another analysis's stops or tours state a rule that only the routing map keeps."""
    is_other = table.name in ("stops", "tours") and "pickup_for" not in table.names
    return is_other and header.casefold() in _ROUTING_RULES - set(table.names)


def row_nouns(table: Table) -> tuple[str, ...]:
    own = table.field("id").spellings if "id" in table.names else ()
    return (*own, table.name.removesuffix("s"), *_listed(_ROW_NOUNS.get(table.name, "")))


def phrases(table: Table, field: Field) -> tuple[tuple[str, ...], tuple[str, ...]]:
    """What means `field` besides its own name: surely, and for want of anything better."""
    if field.name == "id":
        nouns = row_nouns(table)
        return (*_with("id", nouns), *nouns), ("id", *_with("name", nouns), "name", "description")
    sure, _, weak = _BY_FIELD.get(field.name, "").partition("|")
    if (table.name, field.name) == ("vehicles", "capacity"):
        weak += ", weight, load"
    plain = (*field.spellings, *_listed(sure))
    if field.kind is Kind.IDENTIFIER:
        named = (field.name, *plain)
        return (*_with("id", named), *plain, *_with("name", named)), _listed(weak)
    if field.name in POSITION and "x" not in table.names:
        return plain, ("y" if field.name == "latitude" else "x",)
    return plain, _listed(weak)


def _with(word: str, nouns: tuple[str, ...]) -> tuple[str, ...]:
    return tuple(f"{noun} {word}" for noun in nouns)


def concepts_beside(table: Table, field: Field) -> frozenset[str]:
    """The concepts that do not change what a header means: "total order weight" is a weight."""
    beside = _ALWAYS_BESIDE | set(_BESIDE.get(_group(field), "").split())
    if field.name in POSITION and table.name == "vehicles":
        return beside - {"destination", "to"} | {"start", "from", "origin", "site", "current"}
    if field.kind is Kind.PERIOD:
        return beside - {"customer"} | {"figure"}
    if field.name == "country":
        return beside | {"region"}
    if field.name == "town":
        return beside | {"region", "country", "postcode"}
    if field.name in ("x", "y"):
        return beside | {"coordinates", "location"}
    return beside if field.kind is Kind.IDENTIFIER else beside | {"figure"}


def _group(field: Field) -> str:
    by_kind = {
        Kind.TIME: "time", Kind.LATITUDE: "position", Kind.LONGITUDE: "position",
        Kind.IDENTIFIER: "identifier", Kind.DATE: "date", Kind.PERIOD: "date",
    }  # fmt: skip
    if field.name in PLACE_FIELD_NAMES or field.name == "address":
        return "place"
    if "capacity" in field.name:
        return "capacity"
    if field.name.endswith("count"):
        return "count"
    if field.name == "demand" or field.unit.startswith(
        (QUANTITY, "m3", "kg", "tonnes", "litres", "pallets")
    ):
        return "load"
    if field.unit.startswith(MONEY):
        return "money"
    if field.unit in ("minutes", "hours", "days", "weeks"):
        return "duration"
    return by_kind.get(field.kind, "")
