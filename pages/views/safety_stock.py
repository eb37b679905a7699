"""Safety stock on a shared line."""

from pages.parts.page import show_page

show_page("safety-stock")
