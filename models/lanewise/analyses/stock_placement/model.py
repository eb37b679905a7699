"""The guaranteed-service model of Graves and Willems, for any acyclic network.

The square root is exact, because each stage chooses one whole net lead time.
"""

import math

import numpy as np
import pyomo.environ as pyo

from lanewise.analyses.stock_placement.problem import Network, Whole


def build_model(network: Network) -> pyo.ConcreteModel:
    longest_wait, longest_promise = (times.tolist() for times in network.longest_times())
    lead_time, outside_wait = network.lead_time.tolist(), network.outside_wait.tolist()
    cost_rate = network.cost_rate.tolist()

    def net_lead_times(stage: int) -> range:
        shortest = max(0, outside_wait[stage] + lead_time[stage] - longest_promise[stage])
        return range(shortest, longest_wait[stage] + lead_time[stage] + 1)

    model = pyo.ConcreteModel("stock_placement")
    model.stages = pyo.Set(initialize=range(len(network.ids)), doc="Suppliers come first")
    model.links = pyo.Set(
        initialize=list(map(tuple, network.links.tolist())), dimen=2, doc="Supplier, supplied stage"
    )
    model.choices = pyo.Set(
        initialize=[(stage, time) for stage in model.stages for time in net_lead_times(stage)],
        doc="Each stage with each net lead time that it can have",
    )

    model.service_time = pyo.Var(
        model.stages,
        domain=pyo.NonNegativeIntegers,
        bounds=lambda _, stage: (0, longest_promise[stage]),
        doc="The periods within which the stage delivers",
    )
    model.inbound_service_time = pyo.Var(
        model.stages,
        bounds=lambda _, stage: (outside_wait[stage], longest_wait[stage]),
        doc="The periods that it waits for supplies",
    )
    model.covers = pyo.Var(
        model.choices, domain=pyo.Binary, doc="Whether its stock covers this net lead time"
    )

    model.holding_cost = pyo.Objective(
        expr=sum(
            cost_rate[stage] * math.sqrt(time) * model.covers[stage, time]
            for stage, time in model.choices
        ),
        doc="Of all safety stock, a year",
    )
    model.one_net_lead_time = pyo.Constraint(
        model.stages,
        rule=lambda m, stage: sum(m.covers[stage, time] for time in net_lead_times(stage)) == 1,
        doc="Each stage has one net lead time",
    )
    model.stock_covers_the_rest = pyo.Constraint(
        model.stages,
        rule=lambda m, stage: (
            sum(time * m.covers[stage, time] for time in net_lead_times(stage))
            == m.inbound_service_time[stage] + lead_time[stage] - m.service_time[stage]
        ),
        doc="It is the wait and the lead time, less the promise",
    )
    model.waits_for_every_supplier = pyo.Constraint(
        model.links,
        rule=lambda m, supplier, stage: m.inbound_service_time[stage] >= m.service_time[supplier],
        doc="A stage starts when its slowest supplier has delivered",
    )
    return model


def read_service_times(model: pyo.ConcreteModel) -> Whole:
    return np.array([round(model.service_time[stage].value) for stage in model.stages], np.int64)
