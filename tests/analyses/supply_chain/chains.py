"""Small chains as CSV text, with rows divided by semicolons."""

import io

import pandas as pd

import lanewise

# One plant that buys at 2, and two ways to a town that takes 10: direct at 5, or by a depot at 2.
BASE = {
    "sites": "id,status,fixed_cost; Plant,open,; Depot,optional,10",
    "demand": "customer,demand; Town,10",
    "lanes": "from,to,cost_per_unit; Plant,Town,5; Plant,Depot,1; Depot,Town,1",
    "supply": "site,cost_per_unit; Plant,2",
}
TABLES = {*BASE, "customers", "products", "sizes", "recipes", "stock", "limits", "current_flows"}
TABLES |= {"designs", "tariffs", "invoices"}


def frame(text):
    return pd.read_csv(io.StringIO(text.replace("; ", "\n")), dtype=str)


def run(**given):
    """The base chain with tables replaced, dropped by None or added; the rest are settings."""
    tables = {n: frame(t) for n, t in (BASE | given).items() if n in TABLES and t is not None}
    settings = {name: value for name, value in given.items() if name not in TABLES}
    return lanewise.run("supply-chain", tables, **settings)


def cost(**given):
    result = run(**given)
    assert result.status == "optimal", result.answer
    return result.kpis["total_cost"]


def told(result):
    return " ".join([result.answer, *result.warnings, *map(str, result.errors)])
