"""The options of `benders.solve`."""

import math
import numbers
import threading
from collections.abc import Callable
from dataclasses import dataclass

from benders.model.errors import InputError
from benders.model.result import Progress
from preprocess.isolation import available_cores

MASTERS = ("cp-sat", "scip")
MOST_WORKERS = 256


@dataclass(frozen=True)
class Options:
    """How to solve, checked. Plain values, which can be saved and compared."""

    time_limit: float = 60
    workers: int | None = None
    seed: int = 0
    method: str = "auto"
    master: str | None = None

    def __post_init__(self) -> None:
        if (
            not isinstance(self.time_limit, numbers.Real)
            or math.isnan(self.time_limit)
            or self.time_limit < 0
        ):
            raise InputError(f"the time limit must be zero or more seconds, not {self.time_limit!r}")
        if self.workers is not None and self.workers not in range(1, MOST_WORKERS + 1):
            raise InputError(f"workers must be a whole number from 1 to {MOST_WORKERS}, not {self.workers!r}")
        if not isinstance(self.seed, numbers.Integral):
            raise InputError(f"the seed must be a whole number, not {self.seed!r}")
        if self.master not in (None, *MASTERS):
            raise InputError(f"the master must be {' or '.join(MASTERS)}, not {self.master!r}")


@dataclass(frozen=True)
class Settings(Options):
    """The options, and the caller's hold on a running solve."""

    progress: Callable[[Progress], None] | None = None
    stop: threading.Event | None = None

    @property
    def threads(self) -> int:
        return int(self.workers or available_cores())

    @property
    def is_stopped(self) -> bool:
        return self.stop is not None and self.stop.is_set()
