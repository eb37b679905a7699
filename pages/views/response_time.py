"""What is a week of lead time worth?"""

from pages.parts.page import Page, show_page
from pages.parts.text import quiet


def _say_what_to_add(page: Page) -> None:
    if not page.inputs.given("offers"):
        quiet('To choose among sources, add the table "Offers" with their prices and lead times.')
    sources = page.inputs.tables.get("sources")
    if sources is None or sources["latitude"].isna().all():
        quiet(
            'For a map, add the table "Sources" with a town and country, or coordinates, for each.'
        )


show_page("response-time", tools=_say_what_to_add)
