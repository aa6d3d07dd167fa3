"""The kernel that anneals: take a few pieces off a few sheets, and put back as much as possible.

Sheets are opened as pieces need them, within a budget, and close when they are emptied.
"""

import numpy as np

from benders.heuristics.annealing import spaces, trees
from benders.heuristics.annealing.shop import (
    FREE,
    HEIGHT,
    NODES,
    NONE,
    ROUNDS_LEFT,
    SHAPE,
    SPACES,
    STOCK,
    TALLEST,
    WIDEST,
    WIDTH,
    Shop,
    take_out,
    uniform,
    worth_of,
)
from preprocess.jit import helper, lean_kernel, routine
from preprocess.shapes import Ints

# The chances: to put heavy pieces back first rather than long ones, and to overlook a place.
HEAVY_FIRST, BLINK = 0.7, 0.02
MOST_RUINED, MOST_REMOVALS = 3, 3
"""Sheets in one trial, and pieces or subtrees from each."""
EMPTYING = 8
"""A sheet is emptied with a chance of this over its nodes squared."""
WEIGHT_GAIN = 1e-4
"""The part of its area that a piece gains in weight with each trial that it is absent from."""


@helper
def _touch(shop: Shop, sheet: int) -> bool:
    """Switch a sheet to its spare row, unless this trial has done so already. Returns whether it did."""
    for at in range(1, shop.touched[0] + 1):
        if shop.touched[at] == sheet:
            return False
    shop.touched[0] += 1
    shop.touched[shop.touched[0]] = sheet
    shop.sheets.row[sheet] ^= 1
    row = shop.sheets.row[sheet]
    for column in range(TALLEST + 1):
        shop.sheets.tally[row, column] = shop.sheets.tally[row ^ 1, column]
    return True


@helper
def _take_stock(shop: Shop, stock: int, count: int) -> None:
    if stock != NONE:
        shop.stock_left[stock] -= count
        shop.budget[0] -= count * shop.stock_cost[stock]


@helper
def _measure(shop: Shop, row: int) -> None:
    tally, listed = shop.sheets.tally[row], shop.sheets.spaces[row]
    widest = tallest = 0
    for at in range(tally[SPACES]):
        widest, tallest = max(widest, listed[at, WIDTH]), max(tallest, listed[at, HEIGHT])
    tally[WIDEST], tally[TALLEST] = widest, tallest


@routine
def _survey(shop: Shop, row: int) -> None:
    if shop.sheets.tally[row, STOCK] == NONE:
        shop.sheets.tally[row, SPACES] = 0
    elif shop.stages == FREE:
        spaces.list_spaces(shop, row)
    else:
        trees.list_spaces(shop, row)
    _measure(shop, row)


@helper
def _rate(shop: Shop, row: int) -> None:
    shop.sheets.worth[row] = spaces.worth(shop, row) if shop.stages == FREE else trees.worth(shop, row)


@helper
def _total_worth(shop: Shop) -> float:
    total = 0.0
    for row in shop.sheets.row:
        total += shop.sheets.worth[row]
    return total**0.5


@helper
def _ruin(shop: Shop) -> int:
    """Returns the work done."""
    sheets, work = shop.sheets, 0
    for _ in range(1 + int(uniform(shop.seed) * MOST_RUINED)):
        sheet = int(uniform(shop.seed) * len(sheets.row))
        for _ in range(len(sheets.row)):
            if sheets.tally[sheets.row[sheet], STOCK] != NONE:
                break
            sheet = int(uniform(shop.seed) * len(sheets.row))
        if sheets.tally[sheets.row[sheet], STOCK] == NONE or not _touch(shop, sheet):
            continue
        row, removals = sheets.row[sheet], 1 + int(uniform(shop.seed) * MOST_REMOVALS)
        tally = sheets.tally[row]
        work += tally[NODES] * (12 + tally[NODES] if shop.stages == FREE else 6)
        if uniform(shop.seed) * tally[NODES] ** 2 < EMPTYING:
            for node in range(tally[NODES]):
                if sheets.nodes[row ^ 1, node, SHAPE] != NONE:
                    take_out(shop, sheets.nodes[row ^ 1, node, SHAPE])
            tally[NODES] = 0
        elif shop.stages == FREE:
            spaces.ruin(shop, row ^ 1, row, removals)
        else:
            trees.ruin(shop, row ^ 1, row, removals)
        if not tally[NODES]:
            _take_stock(shop, tally[STOCK], -1)
            tally[STOCK] = NONE
        _survey(shop, row)
    return work


@helper
def _sort_trial(shop: Shop) -> None:
    """Put the absent pieces in a noisy order, heaviest or longest first."""
    absent, keys = shop.trial[1:], shop.keys
    noise, way = uniform(shop.seed), uniform(shop.seed)
    for at in range(shop.trial[0]):
        kind = absent[at]
        longest = max(shop.sides[shop.first_shape[kind], 0], shop.sides[shop.first_shape[kind], 1])
        key = (shop.weight[kind] if way < HEAVY_FIRST else float(longest)) * (1 + noise * uniform(shop.seed))
        place = at
        while place and keys[place - 1] < key:
            keys[place], absent[place] = keys[place - 1], absent[place - 1]
            place -= 1
        keys[place], absent[place] = key, kind


@helper
def _best_place(shop: Shop, kind: int, first: int, last: int) -> tuple[int, int, int, bool, int]:
    """Where a piece spoils the spaces least: the sheet, space, shape, whether crosswise, and the work done."""
    sheets, least, work = shop.sheets, np.inf, 0
    host, place, chosen, crosswise = NONE, NONE, NONE, False
    for shape in range(shop.first_shape[kind], shop.first_shape[kind + 1]):
        w, h = shop.sides[shape, 0], shop.sides[shape, 1]
        work += (last - first) // 2
        for sheet in range(first, last):
            row = sheets.row[sheet]
            if (w > sheets.tally[row, WIDEST]) | (h > sheets.tally[row, TALLEST]):
                continue
            work += 2 + sheets.tally[row, SPACES]
            for at in range(sheets.tally[row, SPACES]):
                space = sheets.spaces[row, at]
                if (w > space[WIDTH]) | (h > space[HEIGHT]):
                    continue
                work += 6
                rounds, axis = (3, 0) if shop.stages == FREE else divmod(space[ROUNDS_LEFT], 2)
                along, across, a, b = space[axis], space[1 - axis], h if axis else w, w if axis else h
                before = worth_of(along, across)
                straight = before - worth_of(along - a, across) - (rounds > 1) * worth_of(a, across - b)
                turned = before - worth_of(along, across - b) - (rounds > 2) * worth_of(along - a, b)
                if straight < least and uniform(shop.seed) > BLINK:
                    least, host, place, chosen, crosswise = straight, sheet, at, shape, False
                if rounds > 1 and turned < least and uniform(shop.seed) > BLINK:
                    least, host, place, chosen, crosswise = turned, sheet, at, shape, True
    return host, place, chosen, crosswise, work


@helper
def _open_sheet(shop: Shop, kind: int) -> int:
    """Open a sheet that holds a piece, of any stock that is left and affordable. Returns it, if there is one."""
    chosen, choices = NONE, 0
    for stock in range(len(shop.stock_left)):
        if shop.stock_left[stock] and shop.stock_cost[stock] <= shop.budget[0]:
            sides, holds = shop.stock_sides[stock], False
            for shape in range(shop.first_shape[kind], shop.first_shape[kind + 1]):
                holds |= shop.sides[shape, 0] <= sides[0] and shop.sides[shape, 1] <= sides[1]
            choices += holds
            if holds and uniform(shop.seed) * choices < 1:
                chosen = stock
    for sheet in range(len(shop.sheets.row) if choices else 0):
        if shop.sheets.tally[shop.sheets.row[sheet], STOCK] == NONE:
            _touch(shop, sheet)
            row = shop.sheets.row[sheet]
            shop.sheets.tally[row, STOCK] = chosen
            _take_stock(shop, chosen, 1)
            if shop.stages != FREE:
                trees.plant(shop, row)
            _survey(shop, row)
            return sheet
    return NONE


@helper
def _insert(shop: Shop, sheet: int, at: int, shape: int, crosswise: bool) -> int:
    """Returns the work done."""
    sheets, is_first = shop.sheets, _touch(shop, sheet)
    row = sheets.row[sheet]
    if is_first:
        for node in range(sheets.tally[row, NODES]):
            for column in range(trees.ROUNDS + 1):
                sheets.nodes[row, node, column] = sheets.nodes[row ^ 1, node, column]
        for space in range(sheets.tally[row, SPACES]):
            for column in range(ROUNDS_LEFT + 1):
                sheets.spaces[row, space, column] = sheets.spaces[row ^ 1, space, column]
    if shop.stages == FREE:
        spaces.insert(shop, row, at, shape)
    else:
        trees.insert(shop, row, at, shape, crosswise)
    _measure(shop, row)
    return 20 + sheets.tally[row, SPACES] * (8 if shop.stages == FREE else 1)


@helper
def _recreate(shop: Shop, allowed: float) -> tuple[float, int]:
    """Put back what fits, unless more than `allowed` stays out. Returns the weight left out, and the work done."""
    sheets, left_out, absent, work = shop.sheets, 0.0, 0, 0
    _sort_trial(shop)
    for turn in range(1, shop.trial[0] + 1):
        kind, first, last = shop.trial[turn], 0, len(sheets.row)
        while True:
            sheet, at, shape, crosswise, steps = _best_place(shop, kind, first, last)
            work += 6 + steps
            if sheet != NONE:
                break
            if last - first == len(sheets.row):
                first = _open_sheet(shop, kind)
                last = first + 1
            if first == NONE:
                break
        if sheet != NONE and sheets.tally[sheets.row[sheet], NODES] + 2 <= sheets.nodes.shape[1]:
            work += _insert(shop, sheet, at, shape, crosswise)
            continue
        absent += 1
        shop.trial[absent] = kind
        left_out += shop.weight[kind]
        if left_out > allowed:
            break
    shop.trial[0] = absent
    return left_out, work


@helper
def _undo(shop: Shop) -> None:
    for at in range(1, shop.touched[0] + 1):
        row = shop.sheets.row[shop.touched[at]]
        _take_stock(shop, shop.sheets.tally[row, STOCK], -1)
        _take_stock(shop, shop.sheets.tally[row ^ 1, STOCK], 1)
        shop.sheets.row[shop.touched[at]] = row ^ 1


@lean_kernel
def rebuild(shop: Shop, heat: float, most: int, rows: Ints) -> tuple[int, int]:
    """Anneal at a fixed heat for about `most` work, or until no piece is absent.

    The cost of a state is the weight left out, less the worth of its spaces. Writes (x, y, shape, sheet) to `rows`
    for each piece that is placed in the end, and returns their number and the work done.
    """
    for row in shop.sheets.row:
        _survey(shop, row)
        _rate(shop, row)
    worth, work = _total_worth(shop), 0
    while work < most and shop.absent[0]:
        allowed = -heat * np.log(uniform(shop.seed))
        shop.touched[0], shop.trial[0] = 0, shop.absent[0]
        for at in range(1, shop.absent[0] + 1):
            kind = shop.trial[at] = shop.absent[at]
            shop.weight[kind] += WEIGHT_GAIN * shop.area[kind]
        for at in range(1, shop.absent[0] + 1):
            allowed += shop.weight[shop.absent[at]]
        work += 60 + _ruin(shop)
        left_out, steps = _recreate(shop, allowed)
        work += steps
        if left_out <= allowed:
            for at in range(1, shop.touched[0] + 1):
                _rate(shop, shop.sheets.row[shop.touched[at]])
            new_worth = _total_worth(shop)
            if left_out - (new_worth - worth) <= allowed or not shop.trial[0]:
                worth = new_worth
                for at in range(shop.trial[0] + 1):
                    shop.absent[at] = shop.trial[at]
                continue
        _undo(shop)
    written = 0
    for sheet, row in enumerate(shop.sheets.row):
        rest = rows[written:]
        count = spaces.write_out(shop, row, rest) if shop.stages == FREE else trees.write_out(shop, row, rest)
        for at in range(count):
            rest[at, 3] = sheet
        written += count
    return written, work
