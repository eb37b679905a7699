"""The transfer pricing page's offer tester."""

from playwright.sync_api import expect


def test_an_offer_is_refused_then_accepted_and_put_in_force(tab):
    tab.open("transfer-pricing")
    main = tab.page.get_by_test_id("stMain")

    def offer(label, value):
        box = main.get_by_role("spinbutton", name=label)
        box.fill(str(value))
        box.press("Enter")
        tab.settle()

    offer("Offered fee", 3000)
    expect(main.get_by_text("The supplier refuses")).to_be_visible()
    offer("Offered price", 40)
    expect(main.get_by_text("Both accept, but")).to_be_visible()
    tab.press("Put it in force")
    tab.answer(containing="from $40 to $20")
