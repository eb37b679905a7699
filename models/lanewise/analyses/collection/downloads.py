"""The files for drivers and their devices."""

import dataclasses

from lanewise.core.result import Result
from lanewise.methods.routing import sheets
from lanewise.methods.routing.files import geojson, gpx

__all__ = ["driver_sheets", "geojson", "gpx"]


def driver_sheets(result: Result) -> bytes:
    return sheets.driver_sheets(dataclasses.replace(result, quantity_unit="tonnes"))
