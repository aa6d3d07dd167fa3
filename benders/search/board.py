"""The one owner of the best layout and the best bound."""

import threading
from collections.abc import Callable

from benders.model.errors import SolverError
from benders.model.geometry import is_guillotine
from benders.model.goals import Goal
from benders.model.question import Answer, Layout, Verdict, X


class Board:
    """The optimum lies in `bound` to `best`. Until there is a layout, `best` is one past the goal's highest."""

    def __init__(self, goal: Goal, clutter: Callable[[Layout], int] | None = None) -> None:
        """Of layouts with the same score, the board keeps the first, or the one with the least `clutter`."""
        self.goal = goal
        self.bound = goal.lowest
        self.best = goal.highest + 1
        self.layout: Layout | None = None
        self.layout_engine: str | None = None
        self.bound_engine: str | None = None
        self.statistics: dict[str, float] = {}
        self._clutter = clutter
        self._sealed = False
        self._lock = threading.Lock()

    @property
    def closed(self) -> bool:
        return self.bound >= self.best

    def is_open(self, value: int) -> bool:
        """Whether nobody has answered the question at this value yet."""
        return self.bound <= value < self.best

    def offer(self, layout: Layout, engine: str) -> bool:
        """Verify a layout and keep it if it is the best. Under a guillotine goal, others are passed over."""
        value = max(self.goal.score(layout), self.goal.lowest)
        if not self._improves(layout, value):
            return False
        if fault := self.goal.question(value).fault(layout):
            raise SolverError(f"the {engine} engine offered a wrong layout: {fault}")
        if self.goal.guillotine and not is_guillotine(layout[:, X:].tolist()):
            return False
        with self._lock:
            if not self._improves(layout, value):
                return False
            self.best, self.layout, self.layout_engine = value, layout.copy(), engine
            self._check_consistent()
        return True

    def raise_bound(self, bound: int, engine: str) -> None:
        """Record a proof that no value below `bound` has a layout."""
        bound = min(int(bound), self.goal.highest + 1)
        with self._lock:
            if self._sealed:
                return
            if bound > self.bound or (bound == self.bound and self.bound_engine is None):
                self.bound, self.bound_engine = bound, engine
                self._check_consistent()

    def seal(self) -> None:
        """Take no more proofs. Layouts are verified, and so still welcome."""
        self._sealed = True

    def record(self, value: int, answer: Answer, engine: str) -> None:
        """Take an engine's answer to the question at `value`. "Don't know" changes nothing."""
        if answer is Verdict.IMPOSSIBLE:
            self.raise_bound(value + 1, engine)
        elif not isinstance(answer, Verdict):
            self.offer(answer, engine)

    def count(self, statistic: str, amount: float = 1) -> None:
        with self._lock:
            self.statistics[statistic] = self.statistics.get(statistic, 0) + amount

    def _improves(self, layout: Layout, value: int) -> bool:
        if value == self.best and self._clutter and self.layout is not None:
            return self._clutter(layout) < self._clutter(self.layout)
        return value < self.best

    def _check_consistent(self) -> None:
        if self.bound > self.best:
            raise SolverError(
                f"the {self.bound_engine} engine claims a bound of {self.bound}, "
                f"but the {self.layout_engine} engine has a verified layout of {self.best}"
            )
