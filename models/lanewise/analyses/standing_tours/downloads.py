"""The files for drivers and their devices."""

from lanewise.methods.routing.files import geojson, gpx
from lanewise.methods.routing.sheets import driver_sheets

__all__ = ["driver_sheets", "geojson", "gpx"]
