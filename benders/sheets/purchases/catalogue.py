"""Lists the patterns that a purchase's slack leaves room for.

Under any row, what the sheets of a plan fall short of their most adds up to the purchase's slack. So no pattern
of the plan falls short by more. Purchases that are alike need much the same patterns, so lists are kept.
"""

from collections import deque
from collections.abc import Generator, Sequence

import numpy as np
from numpy.typing import NDArray

from benders.columns.pattern import Contents
from benders.sheets.bounds.prices import Prices
from benders.sheets.bounds.sets import ExactPricer
from preprocess.shapes import Ints

Column = tuple[int, Contents]
PRICE_BITS, MOST_ROWS = 40, 6
LISTS_KEPT, MOST_LISTED = 6, 200_000
GENEROSITY = 2
"""After a list that came easily, the next is for so many times the slack."""
SECONDS_PER_SET, SECONDS_PER_ENTRY = 2e-6, 2e-8


def _slack(row: Prices, left: Ints, purchase: Ints) -> int:
    taken = sum(price * count for price, count in zip(row.each.tolist(), left.tolist(), strict=True))
    return row.slack(purchase.tolist()) + row.total - taken


def _terms(row: Prices, stock: int, slack: int) -> tuple[Ints, int]:
    """Positive prices, and a threshold that each set within the slack passes. Prices are rounded up."""
    shift = max(0, max(row.most).bit_length() - PRICE_BITS)
    return (row.each >> shift) + 1, max(0, ((row.most[stock] - slack) >> shift) - 1)


def core_of(rows: Sequence[Prices], left: Ints, purchase: Ints, slacks: float) -> Ints:
    """The pieces left, without the cheapest of the tightest row: those that are together worth so many of its slacks.

    Cheap pieces multiply the patterns. A purchase that cannot hold the others cannot hold them all.
    """
    row = min((row for row in rows if row.total), key=lambda row: _slack(row, left, purchase) / row.total)
    order = np.argsort(row.each, kind="stable")
    core, worth = left.copy(), (row.each.astype(float) * left)[order].cumsum()
    core[order[worth <= slacks * max(1, _slack(row, left, purchase))]] = 0
    return core if core.any() else left


class _List:
    """Every set of some `copies` that may fit one kind of stock, and is within a `slack` of a `row`."""

    def __init__(self, row: Prices, slack: int, copies: Ints, sets: list[Contents]) -> None:
        self.row, self.slack, self.copies, self.sets = row, slack, copies, sets
        self._starts = np.cumsum([0, *map(len, sets)])[:-1]
        self._kinds, self._counts = (
            np.array([pair for one in sets for pair in one], np.int64).reshape(-1, 2).T
        )

    def passing(self, left: Ints, tests: Sequence[tuple[Ints, int]]) -> NDArray[np.bool_]:
        passes = np.logical_and.reduceat(self._counts <= left[self._kinds], self._starts)
        for each, threshold in tests:
            passes &= np.add.reduceat(each[self._kinds] * self._counts, self._starts) > threshold
        return passes


class Catalogue:
    def __init__(self, pricers: Sequence[ExactPricer]) -> None:
        self._pricers = pricers
        self._lists: list[deque[_List]] = [deque(maxlen=LISTS_KEPT) for _ in pricers]
        self._came_easily = False

    def columns(
        self, rows: Sequence[Prices], left: Ints, purchase: Ints, most: int, effort: float, part: int = 1
    ) -> Generator[float, None, list[Column] | None]:
        """All that a plan of the pieces left may use, with the slack divided by `part`. None if they are too many."""
        slacks = {row: _slack(row, left, purchase) // part for row in rows if row.total}
        tightest = sorted(slacks, key=lambda row: slacks[row] / row.total)[:MOST_ROWS]
        row, columns, spent, effort = tightest[0], [], 0.0, effort + self._pricers[0].overhead
        slack = int(slacks[row] * GENEROSITY) if self._came_easily and slacks[row] > 0 else slacks[row]
        for stock in np.flatnonzero(purchase).tolist():
            if not (listed := self._known(stock, left, purchase, part)):
                sets, self._came_easily = [], False
                each, threshold = _terms(row, stock, slack)
                for step in self._pricers[stock].every(each, left, threshold):
                    if isinstance(step, tuple):
                        sets.append(step)
                    elif step is None or spent > effort or len(sets) > min(MOST_LISTED, 10 * most):
                        return None
                    else:
                        spent += step
                        yield step
                self._lists[stock].appendleft(listed := _List(row, slack, left.copy(), sets))
                self._came_easily = spent < effort / 2
                yield SECONDS_PER_SET * len(sets)
            passes = listed.passing(left, [_terms(one, stock, slacks[one]) for one in tightest])
            columns += [(stock, listed.sets[at]) for at in np.flatnonzero(passes).tolist()]
            yield 1e-4 + SECONDS_PER_ENTRY * len(passes) * len(tightest)
            if len(columns) > most:
                return None
        return columns

    def _known(self, stock: int, left: Ints, purchase: Ints, part: int) -> _List | None:
        lists = (one for one in self._lists[stock] if (left <= one.copies).all())
        return next((one for one in lists if _slack(one.row, left, purchase) // part <= one.slack), None)
