"""What is a week of lead time worth?"""

from pages.parts.page import show_page

show_page("response-time")
