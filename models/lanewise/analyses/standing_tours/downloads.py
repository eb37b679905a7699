"""The files for drivers and their devices."""

from lanewise.tours.files import driver_sheets, geojson, gpx

__all__ = ["driver_sheets", "geojson", "gpx"]
