"""Builds blocks in levels, by their number of pieces, and keeps the most promising of each: a beam that widens.

Each block of a layout has a bound of at least the layout's value. So a pass finds every layout that is worth more
than the highest rank that it dropped, and a pass that drops nothing for want of room is a proof.
"""

from collections.abc import Generator

import numpy as np

from benders.guillotine.blocks.joining import Level
from benders.knapsack import joining as b
from benders.knapsack.guide import Guide, Guides
from benders.knapsack.incumbent import KnapsackRun
from benders.knapsack.tables import fine_bits
from benders.model.question import Layout
from benders.search.run import Turns
from preprocess.shapes import Ints

ENGINE = "blocks"
MOST_KINDS, MOST_PIECES = 600, 250
"""The pieces are those on one sheet."""
MOST_BYTES = 500_000_000
FIRST_WIDTH, FIRST_ROWS = 16, 1024
LENGTH_CLASSES = 6
GREEDS = (12, 30, 4, 8, 50)
WORK_PER_TURN, WORK_PER_CALL, WORK_PER_SORTED_BLOCK = 5_000_000, 8_000, 300
SECONDS_PER_WORK = 2e-9


class Pass:
    """Keeps about `width` blocks of each number of pieces."""

    def __init__(self, run: KnapsackRun, guide: Guide, width: int, greed: int) -> None:
        self._run, self._guide, self.width, self._greed = run, guide, width, greed
        self._fine, self._columns = fine_bits(run.job), b.PIECES + len(guide.sheet.bias)
        self._levels: dict[int, list[tuple[Ints, Ints]]] = {}
        """For each axis: the blocks in the order of partners, and their groups."""
        self._parts = np.zeros((0, 5), np.int64)
        """For each block by its number: its width and height, its join, and what that joins."""
        self.dropped = 0
        """No block that was dropped for want of room had a higher bound."""

    def turns(self) -> Turns:
        self._keep(1, self._single_pieces())
        pieces = 2
        while pieces <= 2 * max(self._levels):
            # A kept block is in two tables of partners. The level in the making needs five rows for each.
            room = (MOST_BYTES // (8 * self._columns) - 2 * len(self._parts)) // 5
            self.width = min(self.width, max(FIRST_WIDTH, room))
            level = yield from self._level(pieces)
            if len(level):
                self._keep(pieces, level)
            yield SECONDS_PER_WORK * (
                WORK_PER_SORTED_BLOCK * len(level) + 20 * WORK_PER_CALL * bool(len(level))
            )
            pieces += 1

    def _single_pieces(self) -> Ints:
        sheet, shapes = self._guide.sheet, self._run.job.shapes
        kind, rows = shapes.kind, np.arange(len(shapes.kind))
        blocks = np.zeros((len(kind), self._columns), np.int64)
        blocks[:, b.WIDTH], blocks[:, b.HEIGHT], blocks[:, b.LOWEST_KIND] = shapes.width, shapes.height, kind
        blocks[:, b.VALUE], blocks[:, b.PRICE] = sheet.value[kind], self._guide.priced.price[kind]
        blocks[:, b.JOIN], blocks[:, b.FIRST] = b.SINGLE, rows
        blocks[rows, b.PIECES + sheet.word[kind]] = 1 << sheet.offset[kind]
        return blocks

    def _level(self, pieces: int) -> Generator[float, None, Ints]:
        fresh, rank, owed = self._refilled(np.zeros((0, self._columns), np.int64)), 0, 0
        for in_first, own in self._levels.items():
            for axis, (partners, groups) in enumerate(self._levels.get(pieces - in_first, ())):
                firsts, done = own[axis][0], 0
                while done < len(firsts) and len(partners):
                    bar = b.Bar(self._run.incumbent.value + 1 << self._fine, rank, self._greed)
                    done, work = b.join(
                        *self._guide, bar, fresh, firsts, partners, groups, axis, done, WORK_PER_TURN
                    )
                    owed += work + WORK_PER_CALL
                    if fresh.filled[0] == len(fresh.blocks):
                        owed += 40 * len(fresh.blocks) + 5 * WORK_PER_CALL
                        best, rank = self._best_of(fresh, rank)
                        fresh = self._refilled(best)
                    if owed >= WORK_PER_TURN:
                        yield owed * SECONDS_PER_WORK
                        owed = 0
        yield owed * SECONDS_PER_WORK
        return self._best_of(fresh, rank)[0]

    def _best_of(self, fresh: Level, rank: int) -> tuple[Ints, int]:
        """The blocks that there is room for, and the rank that others must now reach."""
        blocks = fresh.blocks[: fresh.filled[0]]
        rows = np.flatnonzero(blocks[:, b.RANK] >= self._run.incumbent.value + 1 << self._fine)
        if len(rows) > self.width:
            rows = rows[np.argpartition(-blocks[rows, b.RANK], self.width)]
            dropped, rows = int(blocks[rows[self.width], b.RANK]), rows[: self.width]
            rank, self.dropped = max(rank, dropped + 1), max(self.dropped, dropped)
        return blocks[rows], rank

    def _refilled(self, blocks: Ints) -> Level:
        return Level.holding(blocks, max(FIRST_ROWS, 2 * len(blocks)), b.PIECES, b.NEXT)

    def _keep(self, pieces: int, level: Ints) -> None:
        level[:, b.NEXT] = len(self._parts) + np.arange(len(level))
        self._parts = np.concatenate((self._parts, level[:, [b.WIDTH, b.HEIGHT, b.JOIN, b.FIRST, b.SECOND]]))
        better = level[level[:, b.VALUE] >> self._fine > self._run.incumbent.value]
        if len(better):
            self._take(better)
        self._levels[pieces] = [self._partners(level, axis) for axis in (b.BESIDE, b.ABOVE)]

    def _take(self, better: Ints) -> None:
        self._run.incumbent.offer(self._layout(int(better[better[:, b.VALUE].argmax(), b.NEXT])), ENGINE)

    def _partners(self, level: Ints, axis: int) -> tuple[Ints, Ints]:
        """The blocks that have a round of cuts left for a join along an axis, and their groups."""
        (sheet, priced, _), rules = self._guide, self._run.job.rules
        rounds = level[:, b.STAGES + axis].clip(min=1)
        level[:, b.LAYER] = (2 * (rounds - 1) + axis) * (len(priced.inside) > 1)
        if rules.stages:
            level = level[rounds + (axis not in rules.first_axes) <= rules.stages]
        cells = (
            level[:, b.LAYER],
            level[:, b.HEIGHT] // sheet.step_along,
            level[:, b.WIDTH] // sheet.step_across,
        )
        bonus = (level[:, b.VALUE] >> 10) * self._greed
        level[:, b.SHORTFALL] = (
            (priced.inside[cells].astype(np.int64) << priced.shift) - level[:, b.PRICE] - bonus
        )
        return _grouped(level, axis, (sheet.width, sheet.height)[axis])

    def _layout(self, number: int) -> Layout:
        pending, rows = [(number, 0, 0)], []
        while pending:
            number, x, y = pending.pop()
            width, height, join, first, second = self._parts[number].tolist()
            if join == b.SINGLE:
                rows.append((self._run.job.shapes.kind[first], x, y, width, height))
            else:
                length = self._parts[first, join]
                pending += [
                    (first, x, y),
                    (second, x, y + length) if join == b.ABOVE else (second, x + length, y),
                ]
        return np.array(rows, np.int64)


def _grouped(blocks: Ints, axis: int, side: int) -> tuple[Ints, Ints]:
    """The blocks by their side across an axis, their class of length, and their shortfall; and their groups."""
    key = blocks[:, 1 - axis] * LENGTH_CLASSES + (blocks[:, axis] - 1) * LENGTH_CLASSES // side
    order = np.lexsort((blocks[:, b.SHORTFALL], key))
    blocks, starts = blocks[order], np.flatnonzero(np.diff(key[order], prepend=-1))
    across, along = blocks[starts, 1 - axis], np.minimum.reduceat(blocks[:, axis], starts)
    ends, next_across = np.append(starts, len(blocks))[1:], np.searchsorted(across, across, "right")
    least = np.minimum.accumulate(blocks[starts[::-1], b.SHORTFALL])[::-1]
    return blocks, np.column_stack((across, along, starts, ends, next_across, least))


def widening(
    run: KnapsackRun, greeds: tuple[int, ...] = (0,), growth: float = 4, kind: type[Pass] = Pass
) -> Turns:
    if run.job.items.kinds > MOST_KINDS or len(run.job.densest) > MOST_PIECES:
        return
    guides, width, count = run.shared(Guides), float(FIRST_WIDTH), 0
    while not (run.over or guides.is_proven):
        one = kind(run, (yield from guides.latest()), int(width), greeds[count % len(greeds)])
        for cost in one.turns():
            guides.credit += cost
            yield cost
            if guides.is_proven:
                return
        run.incumbent.count("block passes")
        if run.job.rules.guillotine:
            run.incumbent.cap(one.dropped >> fine_bits(run.job), ENGINE)
        guides.is_proven |= one.dropped >> fine_bits(run.job) <= run.incumbent.value
        if one.width < int(width) // 8:  # Memory holds no wider pass.
            return
        width, count = width * growth, count + 1


def search(run: KnapsackRun) -> Turns:
    return widening(run)


def greedy_search(run: KnapsackRun) -> Turns:
    """The tables promise more than the pieces keep, so these passes favour the value in hand."""
    return widening(run, GREEDS, 1.4)
