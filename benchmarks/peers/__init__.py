"""The tools that a planner would use instead. Install them with `pip install --group peers`."""

import multiprocessing
from collections.abc import Callable
from typing import Any, TypeVar

T = TypeVar("T")


def apart(solve: Callable[..., T], *arguments: Any, patience_seconds: float) -> T | None:
    """Run a peer in a process of its own, since OR-Tools brings a HiGHS that clashes with ours.

    Returns None if it has not ended in time.
    """
    with multiprocessing.get_context("spawn").Pool(1) as process:
        try:
            return process.apply_async(solve, arguments).get(patience_seconds)
        except multiprocessing.TimeoutError:
            return None
