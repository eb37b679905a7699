"""Home delivery."""

from pages.parts.page import show_page

show_page("home-delivery")
