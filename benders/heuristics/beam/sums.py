"""The lengths that a state's own pieces can add up to, as a set of 128 bits.

On a fine grid the lengths are rounded, which is good enough to rank by: the beam proves nothing.
"""

import numpy as np
from numba.cpython.unsafe.numbers import leading_zeros

from benders.heuristics.beam.state import Plan, States
from preprocess.jit import helper, routine
from preprocess.shapes import Ints

BITS = 128
Sums = tuple[np.uint64, np.uint64]
"""The low bits, and the high ones."""


@helper
def _cells(length: int, grain: int) -> int:
    return (length + (1 << grain >> 1)) >> grain


@helper
def _shifted(sums: Sums, by: int) -> Sums:
    low, high, bits, none = sums[0], sums[1], np.uint64(by & 63), np.uint64(0)
    if by >= 64:
        return none, low << bits if by < BITS else none
    return low << bits, high << bits | low >> np.uint64(1) >> (np.uint64(63) - bits)


@routine
def sums_of(plan: Plan, states: States, state: int, sides: Ints, shortest_first: Ints) -> Sums:
    """Of the shapes' widths or heights. Each piece counts at most once, either way up."""
    low, high, ones = np.uint64(1), np.uint64(0), ~np.uint64(0)
    for shape in shortest_first:
        copies, twin = states.left[state, plan.kind[shape]], plan.twin[shape]
        if copies == 0 or sides[twin] < sides[shape]:
            continue
        short, long = _cells(sides[shape], plan.grain), _cells(sides[twin], plan.grain)
        reach = _shifted((ones, ones), short)
        if not (reach[0] & ~low) | (reach[1] & ~high):  # Neither this piece nor any longer one can add a sum.
            break
        for _ in range(min(copies, BITS // max(1, short))):
            one, other = _shifted((low, high), short), _shifted((low, high), long)
            low, high = low | one[0] | other[0], high | one[1] | other[1]
    return low, high


@helper
def usable(sums: Sums, length: int, grain: int) -> int:
    """The most of a length that some sum fills. Past the set's end, that is taken to be all."""
    cells = _cells(length, grain)
    if cells >= BITS:
        return length
    low, high = _shifted(sums, BITS - 1 - cells)
    short_by = np.int64(leading_zeros(high)) if high else 64 + np.int64(leading_zeros(low))
    return max(0, length - int(short_by << grain))
