"""Printable driver sheets, one page for each route."""

from typing import Any, NamedTuple
from urllib.parse import urlencode

import jinja2
import pandas as pd

from lanewise.core.result import Result, units_of
from lanewise.core.wording import clock, count, exact, number
from lanewise.methods.routing.files import credit_of, label_of, window_of

_NAVIGATION = "https://www.google.com/maps/dir/?"
_ACTIONS = {"start": "Leave", "reload": "Reload at", "unload": "Unload at", "end": "Back at"}
_SHEETS = """<!doctype html>
<html lang="en"><meta charset="utf-8"><title>Driver sheets</title>
<style>
body { font: 11pt "Segoe UI", Helvetica, Arial, sans-serif; margin: 2em; }
section + section { break-before: page; margin-top: 3em; }
table { border-collapse: collapse; width: 100%; }
tr { break-inside: avoid; }
th, td { border-bottom: 1px solid #999; padding: .45em .6em; text-align: right; }
td { white-space: nowrap; vertical-align: top; }
:is(th, td):nth-child(3) { text-align: left; white-space: normal; overflow-wrap: anywhere; }
:is(th, td):last-child { width: 14%; text-align: left; }
small { display: block; }
a { font-size: smaller; margin-left: .5em; }
@media print { body { margin: 0; font-size: 10pt; } }
</style>
{% for sheet in sheets %}<section>
<h1>Route {{ sheet.route }}{% if sheet.day %}, {{ sheet.day }}{% endif %}</h1>
<p>{{ sheet.summary }}</p>
{% if sheet.faults %}<p><strong>Check before leaving: this route {{ sheet.faults }}.</strong></p>
{% endif %}<table><thead><tr><th>No.</th><th>Time</th><th>Stop</th><th>Window</th><th>Deliver</th>
<th>Collect</th><th>On board</th><th>Signature</th></tr></thead>
{% for row in sheet.rows %}<tr><td>{{ row.number }}</td><td>{{ row.time }}</td><td>{{ row.where }}
{%- if row.link %} <a href="{{ row.link }}" rel="noreferrer">Navigate</a>{% endif %}
{%- for line in row.lines %}<small>{{ line }}</small>{% endfor %}</td>
{%- for cell in row.cells %}<td>{{ cell }}</td>{% endfor %}<td></td></tr>
{% endfor %}</table>
{% if credit %}<p><small>{{ credit }}</small></p>{% endif %}
</section>{% endfor %}
</html>
"""


class _Row(NamedTuple):
    number: str
    time: str
    where: str
    lines: tuple[str, ...] = ()
    link: str = ""
    cells: tuple[str, ...] = ("",) * 4


def driver_sheets(result: Result) -> bytes:
    units, is_flat = units_of(result), bool(result.tables["places"]["flat"].any())
    stops = dict(list(result.tables["itinerary"].groupby("route", sort=False)))
    sheets = [
        {
            "route": route.route,
            "day": _text(route, "day_name"),
            "summary": f"{route.vehicle} from {route.depot}: {count(route.stops, 'stop')}, "
            f"{units.distance(route.distance_km)}, {clock(route.departure)} to "
            f"{clock(route.end)}. Loads are in {units.quantity_unit}.",
            "faults": _text(route, "faults"),
            "rows": _rows(route, stops[route.route], breaks_of(result, route), is_flat),
        }
        for route in result.tables["routes"].itertuples()
    ]
    template = jinja2.Environment(autoescape=True).from_string(_SHEETS)
    return template.render(sheets=sheets, credit=credit_of(result)).encode()


def breaks_of(result: Result, route: Any) -> list[tuple[float, float]]:
    """The start and the minutes of each break on a row of `routes`, in order."""
    breaks = [(route.break_start, route.break_minutes)] if route.break_minutes else []
    if (driving := result.tables.get("driving_breaks")) is not None:
        own = driving[driving["route"] == route.route]
        breaks += zip(own["start"], own["minutes"], strict=True)
    return sorted(breaks)


def _rows(
    route: Any, stops: pd.DataFrame, breaks: list[tuple[float, float]], is_flat: bool
) -> list[_Row]:
    rows = []
    for stop in stops.itertuples():
        is_stop, where = stop.kind == "stop", label_of(stop)
        if not is_stop:
            is_elsewhere = stop.kind == "end" and stop.stop != route.depot
            where = f"{'End at' if is_elsewhere else _ACTIONS[stop.kind]} {where}"
        cells = (
            window_of(stop) if is_stop else "",
            _load(stop.delivery) if stop.delivery else "",
            _load(stop.pickup) if stop.pickup else "",
            _load(round(stop.load_after, 6)),
        )
        link = "" if stop.kind == "start" else _link(stop, is_flat)
        position = str(stop.position) if is_stop else ""
        rows.append(_Row(position, clock(stop.start), where, _lines(stop), link, cells))
    for start, minutes in reversed(breaks):
        before = int((stops["start"] <= start).sum())
        rows.insert(before, _Row("", clock(start), f"Break of {exact(minutes)} minutes"))
    return rows


def _text(row: Any, column: str) -> str:
    """Empty where the cell is, or where an analysis or an older result lacks the column."""
    cell = getattr(row, column, None)
    return cell if isinstance(cell, str) else ""


def _load(amount: float) -> str:
    return number(amount, 0) if amount >= 100 else number(amount)


def _address(stop: Any) -> str:
    street = _text(stop, "address")
    parts = (_text(stop, "postcode"), _text(stop, "town"))
    town = " ".join(part for part in parts if part and part.casefold() not in street.casefold())
    return ", ".join(filter(None, (street, town)))


def _lines(stop: Any) -> tuple[str, ...]:
    facts = [
        f"{word} {_load(amount)} {unit}."
        for word, side in (("Deliver", "delivery"), ("Collect", "pickup"))
        for unit in ("m3", "pallets")
        if (amount := getattr(stop, f"{side}_{unit}", 0)) > 0
    ]
    if getattr(stop, "parts", 0) > 1:
        facts.append(f"Visit {stop.part:.0f} of {stop.parts:.0f} to this stop.")
    for words, column in (("The load goes to", "pickup_for"), ("The load is from", "load_from")):
        facts += [f"{words} {other}."] if (other := _text(stop, column)) else []
    if stop.kind == "stop" and stop.late_minutes >= 0.5:
        facts.append(f"{count(round(stop.late_minutes), 'minute')} late.")
    return tuple(filter(None, (_address(stop), " ".join(facts), _text(stop, "notes"))))


def _link(stop: Any, is_flat: bool) -> str:
    """To the point, unless that is only the centre of a town and the street is known."""
    is_placed = not is_flat and pd.notna(stop.latitude)
    is_rough = _text(stop, "position_precision") in ("postcode", "town", "zone")
    if _text(stop, "address") and (is_rough or not is_placed):
        destination = _address(stop)
    elif is_placed:
        destination = f"{stop.latitude:.6f},{stop.longitude:.6f}"
    else:
        return ""
    return _NAVIGATION + urlencode({"api": 1, "destination": destination})
