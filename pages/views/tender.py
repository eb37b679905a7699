"""The award of a tender, with one bid to try at another amount and a next round."""

import streamlit as st

from lanewise.analyses.tender.declaration import MOST_ROUNDS
from pages.parts.page import Page, show_page
from pages.parts.text import heading, literal, quiet
from pages.parts.widgets import bound


def show_changed_bid(page: Page) -> None:
    settings, bids = page.inputs.settings, page.inputs.tables["bids"].set_index("id")
    heading("Try one bid at another amount")
    bid = settings.changed_bid if settings.changed_bid in bids.index else bids.index[0]

    def chosen(other: str) -> None:
        page.set_settings(changed_bid=other, changed_amount=None)

    st.selectbox(
        "Bid",
        bids.index.tolist(),
        format_func=lambda name: f"{name}: {bids['items'][name]}",
        **bound(page.key("changed-bid"), bid, chosen, index=bids.index.get_loc(bid)),
    )
    quoted = float(bids["amount"][bid])
    amount = settings.changed_amount or quoted
    stops = {float(f"{quoted * share / 100:.4g}") for share in range(30, 201) if share != 100}
    told = {literal(page.inputs.units.money(stop)): stop for stop in sorted(stops | {quoted})}
    told |= {literal(page.inputs.units.money(stop)): stop for stop in (quoted, amount)}

    def moved(label: str) -> None:
        changed = None if told[label] == quoted else told[label]
        page.set_settings(changed_bid=bid, changed_amount=changed)

    label = literal(page.inputs.units.money(amount))
    st.select_slider(
        "Amount",
        sorted(told, key=told.__getitem__),
        **bound(page.key("changed-amount"), label, moved, value=label),
    )


def show_bidders_and_rounds(page: Page) -> None:
    settings, bids = page.inputs.settings, page.inputs.tables["bids"]
    bidders = bids["bidder"].fillna(bids["id"]).unique().tolist()
    left_out = [name for name in settings.excluded_bidders if name in bidders]
    heading("Leave out bidders, or play on")
    st.multiselect(
        "Left out",
        bidders,
        placeholder="Nobody",
        **bound(
            page.key("excluded"),
            left_out,
            lambda names: page.set_settings(excluded_bidders=names),
            default=left_out,
        ),
    )
    with st.container(horizontal=True):
        st.button(
            "Next round",
            on_click=page.set_settings,
            kwargs={"bidding_round": settings.bidding_round + 1},
            disabled=settings.bidding_round >= MOST_ROUNDS,
        )
        if settings.bidding_round > 1:
            st.button("First round", on_click=page.set_settings, kwargs={"bidding_round": 1})
    quiet("In the next round, every loser improves its bid by its feedback.")


def show_tools(page: Page) -> None:
    if page.prepared.errors:
        return
    bid, bidders = st.columns(2, gap="large")
    with bid:
        show_changed_bid(page)
    with bidders:
        show_bidders_and_rounds(page)


show_page("tender", tools=show_tools)
