"""Answering an assessment on the page."""

from playwright.sync_api import expect


def fill(tab, name, answers):
    """Click answers by the place of their question."""
    dialog = tab.page.get_by_role("dialog")
    dialog.get_by_label("Name or role").fill(name)
    for place, word in answers.items():
        question = dialog.locator('[class*="st-key-question-"]').nth(place)
        question.get_by_text(word, exact=True).click()


def choose(tab, name):
    tab.press("Answer the questions")
    tab.page.get_by_role("dialog").get_by_role("combobox").click()
    tab.page.get_by_role("option", name=name).click()
    tab.settle()


def test_two_participants_answer_disagree_and_change_their_minds(tab):
    """Own answers replace the sample; a participant can be added, changed and removed."""
    tab.open("scorecard")
    tab.press("Answer the questions")
    tab.press("Save the answers")
    expect(tab.page.get_by_text("Answer at least one question.")).to_be_visible()
    fill(tab, "Sales", {0: "yes", 1: "somewhat"})
    tab.press("Save the answers")
    tab.answer(containing="scores 75%")
    expect(tab.page.get_by_text("This is a sample")).to_have_count(0)

    tab.press("Answer the questions")
    fill(tab, "Sales", {0: "no"})
    tab.press("Save the answers")
    expect(tab.page.get_by_text('"Sales" has answered already')).to_be_visible()
    fill(tab, "<b>Finance</b>", {})
    tab.press("Save the answers")
    assert "split on 1 question" in tab.answer(containing="scores 50%")
    expect(tab.page.get_by_text("yes: Sales; no: <b>Finance</b>")).to_be_visible()

    choose(tab, "Sales")
    fill(tab, "Sales", {0: "no"})
    tab.press("Save the answers")
    assert "split" not in tab.answer(containing="scores 25%")

    choose(tab, "Sales")
    tab.press("Remove this participant")
    tab.answer(containing="scores 0%")


def test_own_answers_beside_a_samples_figures_say_so(tab):
    tab.open("e-fulfilment")
    tab.press("Answer the questions")
    fill(tab, "", {0: "no"})
    tab.press("Save the answers")
    tab.answer(containing="a warehouse for online orders")
    expect(tab.page.get_by_text('Still from the sample "book"').first).to_be_attached()
