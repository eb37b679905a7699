"""The whole problem: set partitioning over every route that keeps the rules.

The routing analyses share its statement, `set_partitioning` in `lanewise.methods.routing.model`.
"""

import math

import pyomo.environ as pyo

from lanewise.analyses.routing.problem import Dispatch
from lanewise.core.control import Control
from lanewise.methods.routing.model import whole_model
from lanewise.methods.routing.routes import cheapest_routes


def build_model(dispatch: Dispatch) -> pyo.ConcreteModel:
    dispatch.require_plain()
    problem, _ = dispatch.on_roads(Control())
    return whole_model(problem, cheapest_routes(problem, Control(math.inf)) or {})
