"""Who serves whom through the season?"""

from pages.parts.page import show_page

show_page("seasonal")
