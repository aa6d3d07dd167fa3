"""The pattern LP with Gilmore and Gomory's pricing, which suits guillotine jobs of many copies.

Patterns are first sought on coarse grids, with sizes rounded up, where they are real and cheap. The bound comes
from the true grid; or, if that is too fine, from one with sizes rounded down, on which what fits still fits.
"""

import math
from collections.abc import Generator, Iterator

import numpy as np

from benders.columns.lp import PatternLP
from benders.columns.pattern import Pattern
from benders.guillotine.table import ACROSS, ALONG
from benders.guillotine.table_filling import MOST_STAGES, Tables
from benders.model.question import extent
from benders.search.run import Turns
from benders.sheets.bounds import two_stage
from benders.sheets.bounds.prices import Prices
from benders.sheets.incumbent import SheetRun
from benders.sheets.job import Job
from preprocess.shapes import Floats

ENGINE = "pattern LP"
MOST_CELLS = 6_500_000
FEWEST_CELLS = 15_000
MOST_VALUE = 2**29
MOST_PIECES = 20_000
"""On one sheet."""
MOST_STOCK_TRACED = 8
PATTERNS_PER_TABLE = 40
SMOOTHING = 0.7


class TablePricer(Tables):
    def __init__(self, job: Job, step: int, relaxed: bool) -> None:
        super().__init__(job.rules, job.shapes, job.sides.max(axis=0), (step, step), relaxed, MOST_PIECES)
        self._job, self._sides = job, job.sides // step
        self.is_bound = job.rules.guillotine and (relaxed or step == 1)
        self.is_real &= (job.rules.stages or 0) <= MOST_STAGES

    def best(self, suggested: Floats) -> Generator[float, None, tuple[Prices, list[Pattern]]]:
        """Whole prices near the suggested ones, with the most that each sheet holds; and good patterns."""
        job, tables, suggested = self._job, self.levels, suggested.copy()
        suggested[self.vanishing] = 0
        # No block is worth more than its area at the highest density, which keeps every sum within 31 bits.
        densest = (suggested[self.kind] / self.area).max(initial=0) or 1
        each = np.floor(np.minimum(suggested / (densest * tables[0].size), 1) * MOST_VALUE).astype(np.int64)
        most, patterns = np.zeros(len(job.cost), np.int64), []
        self.place(each)
        for number, chain in enumerate(self.chains):
            yield from self.fill(number)
            most = np.maximum(most, tables[-1, self._sides[:, 1], self._sides[:, 0]])
            gains = most / np.maximum(job.float_cost, 1e-9 * job.float_cost.max() + 1e-9)
            for stock in np.argsort(-gains)[:MOST_STOCK_TRACED].tolist():
                found = self._patterns(stock, chain)
                patterns += found
                yield len(found) * (3e-5 + 4e-8 * sum(tables[0].shape))
        return Prices.of(job, each, most.tolist()), patterns

    def _patterns(self, stock: int, chain: list[int]) -> list[Pattern]:
        """The best pattern for each of the best first cuts."""
        width, height = self._sides[stock].tolist()
        table = self.levels[-1, : height + 1, : width + 1]
        cuts = [(table[-1, -1] + 1, ACROSS, 0)]
        for join, line in ((ACROSS, table[-1]), (ALONG, table[:, -1])):
            rises = (
                np.flatnonzero(np.diff(line[: len(line) // 2 + 1]))[: len(line) * bool(chain[-1] & join)] + 1
            )
            cuts += [
                (value, join, at)
                for value, at in zip((line[rises] + line[::-1][rises]).tolist(), rises.tolist(), strict=True)
            ]
        patterns = []
        for _, join, at in sorted(cuts, reverse=True)[: PATTERNS_PER_TABLE // len(self.chains)]:
            x, y = (at, 0) if join == ACROSS else (0, at)
            boxes = (x, y, width - x, height - y), (0, 0, x or width, y or height)
            patterns.append(Pattern(stock, self.layout(chain, *boxes[: 1 + (at > 0)])))
        return patterns


def _grids(job: Job) -> list[tuple[int, bool]]:
    """Each grid's step, and whether sizes are rounded down, the coarsest first."""
    width, height = (int(side) for side in job.sides.max(axis=0))
    finest = max(1, math.isqrt(width * height // MOST_CELLS), max(width, height) // 10_000)
    while (width // finest + 1) * (height // finest + 1) > MOST_CELLS:
        finest += 1 + finest // 50
    steps = [step for step in (16 * finest, 4 * finest) if width * height >= FEWEST_CELLS * step**2]
    return [(step, False) for step in steps] + [(finest, job.rules.guillotine)] * (
        job.rules.guillotine or not steps
    )


Pricer = TablePricer | two_stage.TwoStagePricer


def pricers(job: Job) -> Iterator[Pricer]:
    """The quickest first. Under guillotine cuts, the last gives bounds."""
    if two_stage.suits(job):
        yield two_stage.TwoStagePricer(job)
    else:
        yield from (TablePricer(job, *grid) for grid in _grids(job))


def add_improving(run: SheetRun, lp: PatternLP, pricer: Pricer, patterns: list[Pattern]) -> bool:
    """Give the LP those that improve it, and the pool what is real of them. Returns whether there were any."""
    job = run.job
    added = [
        one
        for one in patterns
        if lp.improves(one.stock, one.contents) and lp.add_column(one.stock, one.contents)
    ]
    inside = (one for one in added if pricer.is_real and (job.sides[one.stock] >= extent(one.rows)).all())
    run.incumbent.pool.add(one.within(job.items.copies) for one in inside)
    return bool(added)


def search(run: SheetRun) -> Turns:
    job, incumbent = run.job, run.incumbent
    lp = PatternLP(job.items.copies, job.count, job.float_cost)
    lp.add(dict.fromkeys(incumbent.plan))
    centre = job.piece_area / job.sheet_area.max() * lp.unit
    for pricer in pricers(job):
        strength, smoothing = -1.0, SMOOTHING
        while (yield from lp.solve(incumbent.pool)):
            is_hopeless = lp.value <= incumbent.bound * (1 + 1e-7)
            if is_hopeless and pricer.is_bound and len(job.cost) == 1:
                return
            suggested = smoothing * centre + (1 - smoothing) * lp.prices
            prices, patterns = yield from pricer.best(suggested)
            if pricer.is_bound:
                incumbent.price(prices, ENGINE)
            if prices.strength > strength:
                strength = prices.strength
                centre = (
                    suggested * min(strength, lp.value) / max(suggested @ job.items.copies, 1e-9)
                    if len(job.cost) == 1
                    else suggested
                )
            added = add_improving(run, lp, pricer, patterns)
            if strength >= lp.value * (1 - (1e-6 if pricer.is_bound else 1e-3)) or not (added or smoothing):
                break
            smoothing = SMOOTHING if added else smoothing / 2 if smoothing > 0.2 else 0
            yield 4e-5 * len(patterns)
