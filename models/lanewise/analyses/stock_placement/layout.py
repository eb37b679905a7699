"""Where each stage stands in a drawing of the network."""

import graphlib

import numpy as np
import pandas as pd

_PASSES = 6


def positions(stages: pd.Series, links: pd.DataFrame) -> pd.DataFrame:
    """By stage, a `column` from the left and a `height` between 0 and 1.

    A stage stands just left of the first one that it supplies. Within a column, stages are sorted
    by the mean height of their neighbours, which leaves few crossings (Sugiyama and others, 1981).
    """
    index = pd.Index(stages)
    starts, ends = index.get_indexer(links["from"]), index.get_indexer(links["to"])
    supplied: dict[int, list[int]] = {stage: [] for stage in range(len(index))}
    for start, end in zip(starts.tolist(), ends.tolist(), strict=True):
        supplied[start].append(end)
    column = np.zeros(len(index), int)
    for stage in graphlib.TopologicalSorter(supplied).static_order():
        column[stage] = column[supplied[stage]].min(initial=1) - 1
    column -= column.min()
    columns = list(pd.Series(column).groupby(column).indices.values())
    height = np.zeros(len(index))
    for own in columns:
        height[own] = (np.arange(len(own)) + 0.5) / len(own)
    for turn in range(_PASSES):
        here, there, step = (starts, ends, -1) if turn % 2 == 0 else (ends, starts, 1)
        neighbours = np.bincount(here, minlength=len(index))
        for own in (own for own in columns[::step] if len(own) > 1):
            total = np.bincount(here, height[there], len(index))[own]
            wanted = np.where(neighbours[own], total / np.maximum(neighbours[own], 1), height[own])
            height[own[np.lexsort((height[own], wanted))]] = (np.arange(len(own)) + 0.5) / len(own)
    return pd.DataFrame({"column": column, "height": 1 - height}, index)
