"""The files for drivers and their devices."""

import dataclasses

from lanewise.result import Result
from lanewise.tours import files
from lanewise.tours.files import geojson, gpx

__all__ = ["driver_sheets", "geojson", "gpx"]


def driver_sheets(result: Result) -> bytes:
    return files.driver_sheets(dataclasses.replace(result, quantity_unit="tonnes"))
