"""Read and check an invented CSV of shipment lines, beside a plain `pandas.read_csv`.

python -m benchmarks.intake [LINES]
"""

import argparse
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd

import lanewise
from benchmarks.timing import peak_gigabytes

_AT_ONCE = 50_000  # so that writing the file does not set the peak


def write_shipments(path: Path, lines: int) -> None:
    """As a German system exports them: semicolons, decimal commas, day first."""
    random = np.random.default_rng(0)
    days = pd.date_range("2025-01-01", "2025-12-31").strftime("%d.%m.%Y")
    for start in range(0, lines, _AT_ONCE):
        size = min(_AT_ONCE, lines - start)
        pd.DataFrame(
            {
                "Shipment": [f"S{line:08}" for line in range(start, start + size)],
                "Date": random.choice(days, size),
                "Origin": random.choice(["Köln", "Ulm", "Osnabrück"], size),
                "Customer": [f"{customer:05}" for customer in random.integers(20_000, size=size)],
                "Weight kg": random.lognormal(5, 1, size).round(1),
                "Freight cost": random.lognormal(4, 1, size).round(2),
            }
        ).to_csv(path, sep=";", decimal=",", index=False, header=not start, mode="a")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("lines", nargs="?", type=int, default=1_000_000)
    lines = parser.parse_args().lines
    with tempfile.TemporaryDirectory() as folder:
        write_shipments(path := Path(folder, "shipments.csv"), lines)
        started = time.monotonic()
        result = lanewise.check("shipments", path)
        seconds, peak = time.monotonic() - started, peak_gigabytes()
        started = time.monotonic()
        pd.read_csv(path, sep=";", decimal=",", parse_dates=["Date"], dayfirst=True)
        plain = time.monotonic() - started
    print(result.answer)
    print(f"{seconds:.1f} s and {peak:.2f} GB; pandas without checks {plain:.1f} s")


if __name__ == "__main__":
    main()
