"""Invented networks of stages, in the shapes that real ones have and in one that they do not."""

import numpy as np
import pandas as pd

SHAPES = ("chain", "tree", "products", "shortcuts", "tiers", "tangle")


def invented_network(
    shape: str, size: int, seed: int, longest: int = 20
) -> dict[str, pd.DataFrame]:
    """Lead times run up to `longest`. Stages that supply nobody have demand.

    A tree mixes assembly and distribution. `products` share modules, which share parts, and go
    through depots to shops. In eight `tiers`, each stage needs up to four of the tier before, drawn
    at random; `shortcuts` also skip tiers. In a tangle it needs any four earlier stages.
    """
    random = np.random.default_rng(seed)
    tier = np.sort(np.arange(size) % 8)
    level = np.searchsorted([0.2, 0.32, 0.4, 0.6], np.arange(size) / size, side="right")
    links = []
    for stage in range(1, size):
        if shape == "chain":
            links.append((stage - 1, stage))
        elif shape == "tree":
            other = int(random.integers(max(0, stage - 30), stage))
            links.append((other, stage) if random.random() < 0.5 else (stage, other))
        elif shape == "products":
            earlier = np.flatnonzero(level == level[stage] - 1)
            needed = min(len(earlier), int(random.integers(2, 7)) if level[stage] < 3 else 1)
            links += [(other, stage) for other in random.choice(earlier, needed, replace=False)]
        else:
            back = {"tiers": 1, "shortcuts": 3, "tangle": 8}[shape]
            earlier = np.flatnonzero((tier < tier[stage]) & (tier >= tier[stage] - back))
            earlier = np.arange(stage) if shape == "tangle" else earlier
            needed = min(len(earlier), int(random.integers(1, 5)))
            links += [(other, stage) for other in random.choice(earlier, needed, replace=False)]
    is_last = ~np.isin(np.arange(size), [start for start, _ in links])
    mean = np.where(is_last, random.uniform(10, 200, size), np.nan)
    stages = {
        "id": [f"S{stage}" for stage in range(size)],
        "lead_time": random.integers(0, (longest // 2 if shape == "chain" else longest) + 1, size),
        "added_cost": random.lognormal(2, 1, size).round(2),
        "demand_mean": mean.round(),
        "demand_sd": (mean * random.uniform(0.2, 0.8, size)).round(),
        "max_service_time": np.where(is_last, random.integers(0, longest, size), np.nan),
    }
    named = [(f"S{start}", f"S{end}") for start, end in links]
    return {"stages": pd.DataFrame(stages), "links": pd.DataFrame(named, columns=["from", "to"])}
