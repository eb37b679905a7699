"""Which routes should the vans drive?"""

from pages.parts.page import show_page

show_page("routing")
