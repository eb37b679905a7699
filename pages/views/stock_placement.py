"""Which stages should hold safety stock?"""

from pages.parts.page import show_page

show_page("stock-placement")
