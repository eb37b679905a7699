"""Lot sizing with returns."""

from pages.parts.page import show_page

show_page("lot-sizing")
