"""The choices that the search makes for each site."""

import dataclasses

import numpy as np

from lanewise.analyses.supply_chain.problem.chain import Flags, Floats, Indices
from lanewise.analyses.supply_chain.search.matrix import Formulation, entries
from lanewise.solver.highs import Program


class SitePlans:
    """Every way in which each site can go through the periods: a size, and when it is open.

    Attributes:
        is_searched: by site, whether the Lagrangian bound judges it. The others, which serve no
            customer or whose supply is limited, are upstream: they change the prices of goods.
    """

    def __init__(self, form: Formulation) -> None:
        self.form, chain, periods = form, form.chain, form.periods
        spans = np.arange(periods) < np.arange(periods + 1)[:, None]
        size = np.repeat(np.arange(len(chain.sizes.site)), periods + 1)
        site = chain.sizes.site[size]
        is_open = np.tile(spans, (len(chain.sizes.site), 1))
        is_open = np.where(chain.sites.existing[site, None], is_open, ~is_open)
        fits = (is_open <= chain.sites.may_open[site]) & (is_open >= chain.sites.must_open[site])
        is_first = size == np.searchsorted(chain.sizes.site, site)
        kept = fits.all(axis=1) & np.where(is_open.any(axis=1), chain.sizes.allowed[size], is_first)
        self.site, self.size, self.open = site[kept], size[kept], is_open[kept]
        self.starts = np.searchsorted(self.site, np.arange(chain.site_count))
        plan, period = np.nonzero(self.open)
        shape = len(self.site), len(form.size_owner)
        self.columns = entries(plan, self.size[plan] * periods + period, 1, *shape)
        facing = np.unique(form.columns.owner[form.columns.row >= 0] // periods)
        limited = (chain.supply.offered & (chain.supply.capacity < np.inf)).any(axis=(1, 2))
        self.is_searched = np.isin(np.arange(chain.site_count), facing) & ~limited

    def best(self, values: Floats) -> Indices:
        """Each site's plan with the lowest value."""
        return np.lexsort((values, self.site))[self.starts]

    def within(self, allowed: Flags) -> Program:
        """The program in which the upstream sites keep to their `allowed` plans."""
        form, program = self.form, self.form.program
        allowed = allowed | self.is_searched[self.site]
        upper, row_lower = program.upper.copy(), program.row_lower.copy()
        upper[form.at["size"]] *= self.columns.T @ allowed > 0
        must_open = np.ones_like(form.chain.sites.must_open)
        np.logical_and.at(must_open, self.site[allowed], self.open[allowed])
        row_lower[form.site_rows[: must_open.size]] = must_open.ravel()
        return dataclasses.replace(program, upper=upper, row_lower=row_lower)

    def mix_of(self, values: Floats) -> Floats:
        """The weights of the plans that add up to a solution with fractions."""
        form = self.form
        sizes = values[form.at["size"]].reshape(-1, form.periods)[self.size]
        inside = np.where(self.open, sizes, 1).min(axis=1)
        weights = np.maximum(inside - np.where(self.open, 0, sizes).max(axis=1), 0)
        ever = self.open.any(axis=1)
        return np.where(ever, weights, 1 - np.bincount(self.site, weights * ever)[self.site])
