"""Chooses patterns that go well together. Nothing here is a bound.

The LP prices the pieces, a pricer makes better patterns at those prices, and those that the LP wants most are
fixed, a part at a time.
"""

from collections.abc import Generator
from typing import Protocol

import numpy as np

from benders.columns.lp import GAIN, PatternLP
from benders.columns.pattern import Plan, pieces_in, stock_in
from benders.columns.pool import Pool
from preprocess.shapes import Floats, Ints, Items

MOST_KINDS = 400
"""A problem of more kinds is taken in windows."""
SMOOTHING = 0.6
FIXED_PER_STEP = 0.25


class Pricer(Protocol):
    """Its generators yield their cost as they go. `size` is the width of its beam."""

    items: Items
    count: Ints
    costs: Floats
    """Of each kind of stock."""
    tallest: int
    """The height of a tall shelf, or zero for sheets."""
    shares: Floats
    """The prices that area alone would give."""

    def plan(self, left: Ints, stock_left: Ints, prices: Floats, size: int) -> Generator[float, None, Plan]:
        """Patterns for all that is left, as far as the stock goes."""

    def patterns(
        self, left: Ints, stock_left: Ints, prices: Floats, size: int
    ) -> Generator[float, None, Plan]:
        """For each kind that is left, a pattern that holds it and much other price."""


class Diver:
    """Remembers its prices from one dive to the next."""

    def __init__(self, pricer: Pricer, pool: Pool, random: np.random.Generator) -> None:
        self._pricer, self._pool, self._random = pricer, pool, random
        self._prices, self._dives = pricer.shares, 0

    def next_dive(self, known: Plan, per_full_dive: int) -> Generator[float | Plan, None, None]:
        """Dive from the top now and then, each time with a wider beam. In between, keep most of a plan."""
        full_dives, partial = divmod(self._dives, per_full_dive)
        self._dives += 1
        size = min(12 + 12 * full_dives + 8 * bool(partial), 96)
        rounds = 1 if partial or not full_dives else 2
        return self.dive(known, size, rounds, self._random.uniform(0.3, 0.9) if partial else 0)

    def dive(
        self, known: Plan, size: int, rounds: int, kept: float = 0
    ) -> Generator[float | Plan, None, None]:
        """Improve on a plan, of which the `kept` part that best earns its cost is fixed from the start.

        Yields costs, and after each step a plan: the patterns fixed, and a greedy packing of the rest.
        """
        pricer, pool, prices = self._pricer, self._pool, self._prices
        fixed, known = self._split(known, kept)
        left = pricer.items.copies - pieces_in(fixed, pricer.items.kinds)
        stock_left = pricer.count - stock_in(fixed, len(pricer.count))
        while left.any():
            rest = yield from pricer.plan(left, stock_left, prices, size)
            yield fixed + rest
            pool.add(dict.fromkeys(rest))
            lp = PatternLP(left, stock_left, pricer.costs, pricer.tallest)
            lp.add(dict.fromkeys(rest + known))
            lp.add(pool.best(prices, left, pricer.costs, 2 * int(np.count_nonzero(left)), -np.inf))
            if not (yield from lp.solve(pool)):
                return
            for _ in range(rounds if fixed else 3 * rounds):
                prices = SMOOTHING * prices + (1 - SMOOTHING) * lp.prices
                pool.add((yield from pricer.patterns(left, stock_left, prices, size)))
                if not (yield from lp.solve(pool)):
                    return
            if not fixed:
                self._prices = prices
            known = [lp.patterns[column] for column in lp.used()]
            wanted = FIXED_PER_STEP * sum(lp.used().values())
            if not (taken := most_wanted(lp, left, stock_left, wanted, self._random)):
                return
            fixed = fixed + taken
        yield fixed

    def _split(self, plan: Plan, kept: float) -> tuple[Plan, Plan]:
        if not kept or not plan:
            return [], plan
        costs, random = self._pricer.costs, self._random
        excess = np.array([costs[one.stock] + one.height - self._prices[one.kinds].sum() for one in plan])
        noise = random.normal(size=len(plan)) * np.median(np.abs(excess)) * random.uniform(0.3, 2)
        ranked = [plan[at] for at in np.argsort(excess + noise).tolist()]
        return ranked[: int(kept * len(ranked))], ranked[int(kept * len(ranked)) :]


def most_wanted(
    lp: PatternLP, left: Ints, stock_left: Ints, wanted: float, random: np.random.Generator
) -> Plan:
    """Take the patterns that an LP uses most out of what is left: at least one, and about so many."""
    used = lp.used()
    taken: Plan = []
    for column in sorted(used, key=lambda column: -used[column] * (1 + random.random())):
        stock, contents, _ = column
        times = max(1, int(used[column] + GAIN))
        if repeats := min(times, stock_left[stock], *(left[kind] // count for kind, count in contents)):
            taken += [lp.patterns[column].within(lp.left)] * repeats
            stock_left[stock] -= repeats
            for kind, count in contents:
                left[kind] -= repeats * count
        if taken and len(taken) >= wanted:
            break
    return taken
