"""Lead-time demand against SciPy, stockpyl and a plain simulation."""

import numpy as np
import pytest
from scipy import stats

from lanewise.methods.inventory.distributions import GAMMA, NEGATIVE_BINOMIAL, NORMAL, Distribution
from lanewise.methods.inventory.replay import replay_reorder_points


@pytest.mark.parametrize(
    ("family", "variance", "same"),
    [
        (NORMAL, 30, stats.norm(12, 30**0.5)),
        (GAMMA, 30, stats.gamma(4.8, scale=2.5)),
        (NEGATIVE_BINOMIAL, 30, stats.nbinom(8, 0.4)),
        (NEGATIVE_BINOMIAL, 5, stats.poisson(12)),
    ],
)
def test_each_family_is_scipys(family, variance, same):
    demand, levels = Distribution(family, 12, variance), np.array([0, 7, 15, 26])
    assert demand.above(levels) == pytest.approx(same.sf(levels), rel=1e-3)
    losses = [same.expect(lambda x, level=level: x - level, lb=level) for level in levels]
    assert demand.excess(levels) == pytest.approx(losses, rel=1e-3)
    chances = [0.01, 0.5, 0.9, 0.999]
    found = demand.quantile(chances)
    found = np.ceil(found) if family == NEGATIVE_BINOMIAL else found
    assert found == pytest.approx(same.ppf(chances))


def test_losses_are_stockpyls():
    """As stockpyl 1.0.2 gives `gamma_loss(4, 2, 3)` and `negative_binomial_loss(14, 23, 0.6)`."""
    assert Distribution(GAMMA, 6, 18).excess(4) == pytest.approx(2.63597138)
    assert Distribution(NEGATIVE_BINOMIAL, 46 / 3, 230 / 9).excess(14) == pytest.approx(2.69919016)


@pytest.mark.parametrize("family", [GAMMA, NEGATIVE_BINOMIAL])
def test_the_reorder_point_meets_its_fill_rate_and_is_never_negative(family):
    demand, lots = Distribution(family, [0.2, 9, 4000], [0.3, 90, 9e6]), np.array([1, 20, 500])
    points = demand.reorder_point(0.98, lots)
    assert demand.shortage(points, lots) / lots == pytest.approx(0.02)
    assert (demand.reorder_point(0.5, 100 * lots + 1e5) == 0).all()


def stepped(demand, points, quantity, lead_time, start, steps):
    """A plain loop over `steps` parts of each period; with one, demand comes in lumps."""
    stock = position = points[0] + np.ceil(quantity / 2)
    due, late, held, deliveries = {}, 0, [], []
    for now in range(len(demand) * steps):
        period, counts = now // steps, now >= start * steps
        held += [max(stock, 0)] * counts
        amount = demand[period] / steps
        late += counts * (amount - min(amount, max(stock, 0)))
        stock, position = stock - amount, position - amount
        while position <= points[period]:
            position += quantity
            due[now + round(lead_time * steps)] = due.get(now + round(lead_time * steps), 0) + 1
        deliveries += [stock >= 0] * (counts and now in due)
        stock += quantity * due.pop(now, 0)
    return late, np.mean(held), np.mean(deliveries)


@pytest.mark.parametrize(("in_lumps", "steps", "within"), [(True, 1, 1e-9), (False, 200, 0.04)])
def test_the_replay_agrees_with_a_plain_loop(in_lumps, steps, within):
    random = np.random.default_rng(4)
    demand = np.ceil(random.gamma(2, 15, 300)) * (random.random(300) < (0.4 if in_lumps else 1))
    points = np.full(300, 45.0 if in_lumps else 95.0)
    one = (demand[None], np.array([in_lumps]), points[None], np.array([60.0]), np.array([3.0]))
    run = replay_reorder_points(*one, 20).totals.iloc[0]
    reached = (run["late"], run["average_stock"], 1 - run["short_cycles"] / run["cycles"])
    assert reached == pytest.approx(stepped(demand, points, 60, 3, 20, steps), rel=within)
    assert run["late"] > 100
