"""Compile the hot loops now, so that no first solve waits: `python -m lanewise.precompile`."""

import loky

import lanewise

# Small cases that between them reach every compiled loop, the slowest to compile first.
_CASES: tuple[tuple[str, str, dict[str, int]], ...] = (
    ("network", "book", {}),
    ("collection", "book", {}),
    ("dispatching", "book", {}),
    ("routing", "book", {}),
    ("mrrp", "book", {"remanufacturing_lead_time": 2}),
    ("consolidation", "book", {}),
    ("agv-fleet", "book", {}),
    ("safety-stock", "book", {}),
    ("stock-placement", "book", {}),
)


def _solve(analysis: str, sample: str, settings: dict[str, int]) -> None:
    lanewise.run(analysis, sample=sample, time_limit=300, **settings)  # type: ignore[arg-type]


if __name__ == "__main__":
    with loky.ProcessPoolExecutor(min(loky.cpu_count(), 4)) as workers:
        list(workers.map(_solve, *zip(*_CASES, strict=True)))
