"""Which packaging should we use?"""

from pages.parts.page import show_page

show_page("packaging")
