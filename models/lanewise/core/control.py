"""What a running analysis may ask of, and tell, whoever started it."""

import dataclasses
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import TypeVar

import loky

from lanewise.core.result import Result

T = TypeVar("T")


def _never() -> bool:
    return False


def _ignore(_: object) -> None:
    return None


@dataclass(frozen=True)
class Control:
    """The deadline, the seed and the line back to the user of one run.

    Attributes:
        previous: the last solved result on the same page, to start a search from. Its inputs
            may have been anything, so check it before use.
        report: takes one line of progress, in the planner's words.
        publish: takes the best result so far. It is shown while the search goes on, and is
            what the user keeps if the run has to be ended by force.
        cores: how many it may keep busy; one where it is part of a sweep.
    """

    time_limit_seconds: float = 30
    seed: int = 0
    previous: Result | None = None
    stop_requested: Callable[[], bool] = _never
    report: Callable[[str], None] = _ignore
    publish: Callable[[Result], None] = _ignore
    cores: int = field(default_factory=loky.cpu_count)
    started: float = field(default_factory=time.monotonic)

    @property
    def elapsed_seconds(self) -> float:
        return time.monotonic() - self.started

    @property
    def remaining_seconds(self) -> float:
        return max(0.0, self.time_limit_seconds - self.elapsed_seconds)

    def should_stop(self) -> bool:
        """Whether time is up or the user pressed Stop."""
        return self.remaining_seconds <= 0 or self.stop_requested()

    def part(self, share: float, most_seconds: float = float("inf")) -> "Control":
        """A control for one step, which may use `share` of the time that remains."""
        seconds = min(share * self.remaining_seconds, most_seconds)
        return dataclasses.replace(self, time_limit_seconds=seconds, started=time.monotonic())


def now_and_then(
    publish: Callable[[T], None], first_seconds: float, later_seconds: float
) -> Callable[[T], None]:
    """`publish`, but quiet at first and after each call, since building a result takes time."""
    quiet_until = time.monotonic() + first_seconds

    def throttled(found: T) -> None:
        nonlocal quiet_until
        if time.monotonic() >= quiet_until:
            publish(found)
            quiet_until = time.monotonic() + later_seconds

    return throttled
