"""The sites, their sizes and their stock."""

import numpy as np
import pandas as pd

from lanewise.analyses.supply_chain.problem.chain import Flags, Floats, Sites, Sizes, Stock
from lanewise.analyses.supply_chain.problem.names import Axis, ChainInputs, Names, named_in, rows_of
from lanewise.analyses.supply_chain.problem.rows import read_rows
from lanewise.core.caveats import NO_LIMIT, about_blanks
from lanewise.core.findings import Caveat, InvalidInput, setting_finding
from lanewise.core.wording import listing
from lanewise.intake.meaning.identifiers import match_identifiers


def read_sites(inputs: ChainInputs, names: Names, warnings: list[str]) -> Sites:
    rows = names.site_rows
    ends = named_in(inputs, ("current_flows", "from"), ("current_flows", "to"))
    in_use = rows["id"].isin(match_identifiers(ends, names.places.ids).values())
    forced_open, forced_closed = (_forced(inputs, rows, s) for s in ("force_open", "force_closed"))
    if (both := forced_open & forced_closed).any():
        problem = f"{listing(rows['id'][both])} cannot be both open and shut."
        raise InvalidInput(setting_finding("force_closed", problem, "Free it in one list."))
    must_open = ((rows["status"] == "open").to_numpy() | forced_open) & ~forced_closed
    may_open = ((rows["status"] != "closed").to_numpy() | forced_open) & ~forced_closed
    existing = rows["existing"].astype("boolean").fillna(in_use).to_numpy(bool)
    if (never := (rows["closing_cost"] > 0) & ~existing).any():
        told = f"{listing(rows['id'][never])} would close for nothing, despite a closing cost"
        warnings.append(Caveat(f"{told}: only a site marked as existing pays it."))
    if not inputs.given("sizes"):
        # Among sites that must be open anyway, a blank decides nothing.
        for name, blank in (("fixed_cost", "0"), ("capacity", NO_LIMIT)):
            optional = rows[name][~must_open & may_open]
            if optional.isna().any() and optional.notna().any():
                warnings += about_blanks(inputs, "sites", {name: blank})

    def column(name: str, blank: float = 0) -> Floats:
        return np.asarray(rows[name].fillna(blank), float)

    periods = len(names.periods.ids)
    return Sites(
        may_open=np.repeat(may_open[:, None], periods, axis=1),
        must_open=np.repeat(must_open[:, None], periods, axis=1),
        existing=existing,
        closing_cost=column("closing_cost"),
        min_throughput=column("min_throughput"),
        storage_capacity=column("storage_capacity", np.inf),
        handling_cost=column("handling_cost"),
        co2_tonnes=column("co2_tonnes"),
    )


def _forced(inputs: ChainInputs, rows: pd.DataFrame, setting: str) -> Flags:
    wanted = getattr(inputs.settings, setting)
    found = match_identifiers(wanted, rows["id"])
    if unknown := [name for name in wanted if name not in found]:
        problem, remedy = f"There is no site {listing(unknown)}.", "Use the ids of the sites table."
        raise InvalidInput(setting_finding(setting, problem, remedy))
    return np.asarray(rows["id"].isin(found.values()))


def read_sizes(inputs: ChainInputs, names: Names, sites: Sites, warnings: list[str]) -> Sizes:
    known = Axis("sizes", named_in(inputs, ("sizes", "size")))
    rows = read_rows(inputs, "sizes", rows_of(inputs, "sizes"), site=names.sites, size=known)
    offered = rows.matched()
    site, size = np.nonzero(np.column_stack([offered, ~offered.any(axis=1)]))

    def column(name: str, blank: float) -> Floats:
        own = names.site_rows[name].fillna(blank).to_numpy(float)[site]
        of_size = np.column_stack([rows.values(name), np.full(len(offered), np.nan)])[site, size]
        return np.where(np.isnan(of_size), own, of_size)

    unpaid = sites.existing & (rows.values("opening_cost", 0) > 0).any(axis=1)
    if where := listing(names.site_rows["id"][unpaid]):
        warnings.append(
            Caveat(
                f"The opening cost of a size is not paid at {where}, which is open today. Enter an "
                "extension in that size's fixed cost."
            )
        )
    return Sizes(
        site=site,
        name=[[*known.ids, None][place] for place in size],
        capacity=column("capacity", np.inf),
        fixed_cost=column("fixed_cost", 0),
        opening_cost=column("opening_cost", 0),
        allowed=np.ones(len(site), bool),
    )


def read_stock(inputs: ChainInputs, names: Names) -> Stock:
    frame = rows_of(inputs, "stock")
    axes = {"site": names.sites, "product": names.products, "period": names.periods}
    rows = read_rows(inputs, "stock", frame, **axes)
    rows.refuse(
        frame["initial_stock"].notna() & frame["period"].notna(),
        "initial_stock",
        "Initial stock stands before the first period.",
        "Enter it on a row without a period.",
    )
    return Stock(
        offered=rows.matched(),
        holding_cost=rows.values("holding_cost", inputs.settings.holding_cost or 0),
        initial=rows.values("initial_stock", 0)[:, :, 0],
        minimum=rows.values("min_stock", 0),
        maximum=rows.values("max_stock", np.inf),
    )
