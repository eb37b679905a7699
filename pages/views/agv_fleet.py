"""The size of a guided vehicle fleet."""

from pages.parts.page import show_page

show_page("agv-fleet")
