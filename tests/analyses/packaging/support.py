"""Set-up that several of these test files share."""

import io

import pandas as pd

import lanewise


def book(tables=None, **settings):
    return lanewise.run("packaging", tables, sample="book", **{"frontier": False, **settings})


def option(result, pack="bottle", carrier="crate", channel="direct"):
    table = result.tables["options"].set_index(["pack", "carrier", "channel"])
    return table.loc[(pack, carrier, channel)]


def table(text):
    return pd.read_csv(io.StringIO(text.strip()), dtype=str)


def own(packs, segments, **tables_and_settings):
    """A run on tables typed as CSV text. Text with a line break is a further table."""
    given = {"packs": packs, "segments": segments, **tables_and_settings}
    tables = {name: table(text) for name, text in given.items() if "\n" in str(text)}
    settings = {name: value for name, value in given.items() if "\n" not in str(value)}
    settings = {name: value for name, value in settings.items() if value is not None}
    return lanewise.run("packaging", tables, **{"frontier": False, **settings})
