"""Several solves that share one time limit, as rival rolls, the faces of a box and a file of boxes do."""

import math
import threading
import time
from collections.abc import Callable
from dataclasses import replace

from benders.model.problems import Problem
from benders.model.result import Progress, Result
from benders.model.sizes import Size
from benders.problems import solving
from benders.problems.settings import Settings


class Attempts:
    """The deadline is on the monotonic clock, and moves on while kernels are compiled."""

    def __init__(self, settings: Settings, deadline: float) -> None:
        self._settings, self._deadline = settings, deadline

    @property
    def seconds_left(self) -> float:
        """Negative past the deadline."""
        return self._deadline - time.monotonic()

    def solve(
        self,
        problem: Problem,
        seconds: float,
        earlier: Result | None,
        is_hopeless: Callable[[Progress], bool] = lambda progress: False,
        overall: Callable[[Progress], Progress] = lambda progress: progress,
    ) -> Result:
        """Go on from an `earlier` attempt at this problem. The caller of the whole hears the `overall` progress."""
        outer, stop, seen = self._settings, threading.Event(), time.monotonic()
        if outer.is_stopped:
            stop.set()

        def watch(progress: Progress) -> None:
            nonlocal seen
            now = time.monotonic()
            self._deadline, seen = self._deadline + (now - seen) * progress.compiling, now
            if outer.is_stopped or is_hopeless(progress):
                stop.set()
            if outer.progress:
                outer.progress(overall(progress))

        settings = replace(
            outer, time_limit=max(0.0, seconds), progress=watch, stop=stop, initial=earlier or outer.initial
        )
        return merged(earlier, solving.solve(problem, settings, seen))


def merged(earlier: Result | None, later: Result) -> Result:
    """A search that went on from an earlier one has a layout as good, but trusts none of its bound."""
    if earlier is None:
        return later

    def strength(bound: Size | None) -> Size | float:
        return -math.inf if bound is None else later.posed._sense * bound

    proof = max(later, earlier, key=lambda result: strength(result.bound))
    certificates = filter(None, (later.certificate, earlier.certificate))
    is_proven = later.objective is not None and later.objective == proof.bound
    return replace(
        later,
        status="optimal" if is_proven else later.status,
        layout_engine=(earlier if earlier.objective == later.objective else later).layout_engine,
        bound=proof.bound,
        bound_engine=proof.bound_engine,
        certificate=max(certificates, key=lambda one: strength(one.bound), default=None),
    )
