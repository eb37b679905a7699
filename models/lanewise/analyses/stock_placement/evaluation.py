"""Price any set of service times by the formulas alone."""

from dataclasses import dataclass

import numpy as np

from lanewise.analyses.stock_placement.problem import Floats, Network, Whole


@dataclass(frozen=True, eq=False)
class Priced:
    """By stage. `late` lists the stages that promise more time than they may."""

    inbound_service_time: Whole
    service_time: Whole
    net_lead_time: Whole
    safety_stock: Floats
    base_stock: Floats
    cost: Floats
    late: list[str]

    @property
    def total_cost(self) -> float:
        return float(self.cost.sum())

    @property
    def stocking_stages(self) -> int:
        return int((self.safety_stock > 0).sum())


def price(network: Network, service_time: Whole) -> Priced:
    slowest = np.array([service_time[own].max(initial=0) for own in network.suppliers])
    # A stage that promises more time than it needs orders later.
    inbound = np.maximum.reduce([slowest, network.outside_wait, service_time - network.lead_time])
    net_lead_time = inbound + network.lead_time - service_time
    safety_stock = network.safety_factor * network.deviation * np.sqrt(net_lead_time)
    return Priced(
        inbound,
        service_time,
        net_lead_time,
        safety_stock,
        safety_stock + network.mean * net_lead_time,
        network.holding_cost * safety_stock,
        [network.ids[stage] for stage in np.flatnonzero(service_time > network.max_service_time)],
    )


def without_slack(network: Network, service_time: Whole) -> Whole:
    """No stage promises more than its wait for supplies and its lead time. That costs nothing."""
    lowered = service_time.copy()
    for stage, own in enumerate(network.suppliers):
        wait = lowered[own].max(initial=network.outside_wait[stage])
        lowered[stage] = min(lowered[stage], wait + network.lead_time[stage])
    return lowered


def stock_everywhere(network: Network) -> Priced:
    """Every stage delivers from stock at once, but the last ones use the time they may take."""
    is_last = ~np.isin(np.arange(len(network.ids)), network.links[:, 0])
    return price(network, without_slack(network, np.where(is_last, network.max_service_time, 0)))
