"""Periodic collection."""

from pages.parts.page import show_page

show_page("collection")
