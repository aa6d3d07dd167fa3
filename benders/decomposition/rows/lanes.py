"""The row search's view of the columns, though it gives no piece an abscissa.

If no row is overfull, the strip splits into lanes one unit wide: going up, give each piece any lanes that are free.
A lane then holds whole pieces, each at most once, one above another. So above the row where it comes free, it is
filled no higher than some of the pieces left can stack to. What all the lanes can hold must cover those pieces' area.
The same holds for any part of them, and may say more: one small piece makes many sums, though it fills few lanes.
"""

import numpy as np
from numba.cpython.unsafe.numbers import leading_zeros
from numpy.typing import NDArray

from benders.decomposition.rows.state import CODE, FREE, PIECES, ROW, STEPS, Tree, Walk
from preprocess.jit import helper

MOST_PIECES = 10
"""More can stack to nearly any height."""
MOST_PER_LANE = 6
"""Where a lane holds more pieces on average, the check costs more than it prunes."""
MOST_WORDS = 32
SLOT_BITS = 13
PARTS = 3
"""Part p is all the pieces left but the p smallest."""


@helper
def _stack_up(tree: Tree, walk: Walk, slot: int, pieces: int) -> None:
    parts, last = walk.sums[slot], walk.sums.shape[1] - 1
    for part in range(last + 1):
        for word in range(parts.shape[1]):
            parts[part, word] = word == 1
    for shape in tree.largest_first:
        for _ in range(walk.left[tree.kind[shape]]):
            before, after = parts[min(pieces, last)], parts[min(pieces - 1, last)]
            pieces -= 1
            after[0] = before[0] + np.uint64(tree.shape_width[shape] * tree.shape_height[shape])
            for word in range(len(after) - 1, 0, -1):
                reached = before[word]
                for height in (tree.shape_height[shape], tree.shape_height[tree.twin[shape]]):
                    source, bits = word - (height >> 6), np.uint64(height & 63)
                    if source > 0:
                        reached |= before[source] << bits
                    if source > 1:
                        reached |= before[source - 1] >> np.uint64(1) >> (np.uint64(63) - bits)
                after[word] = reached


@helper
def _highest_stack(sums: NDArray[np.uint64], room: int) -> int:
    """Past the last bit kept, any room is taken to be filled."""
    word = 1 + (room >> 6)
    if word >= len(sums):
        return room
    bits = sums[word] << np.uint64(63 - (room & 63))
    while bits == 0:
        word -= 1
        room, bits = 64 * word - 1, sums[word]
    return room - int(np.int64(leading_zeros(bits)))


@helper
def lanes_suffice(tree: Tree, walk: Walk, depth: int) -> bool:
    """Whether a frame's lanes can hold the pieces in stock."""
    frame = walk.frames[depth]
    if frame[PIECES] > tree.lanes_from or frame[CODE] == 0:
        return True
    scrambled = np.uint64(frame[CODE]) * np.uint64(0x9E3779B97F4A7C15) >> np.uint64(40)
    slot = int(np.int64(scrambled)) & (len(walk.sums) - 1)
    if walk.summed[slot] != frame[CODE]:
        walk.summed[slot] = frame[CODE]
        _stack_up(tree, walk, slot, frame[PIECES])
    for part in range(walk.sums.shape[1]):
        sums = walk.sums[slot, part]
        held = frame[FREE] * _highest_stack(sums, tree.height - frame[ROW])
        for step in range(frame[STEPS]):
            held += walk.widths[depth, step] * _highest_stack(sums, tree.height - walk.ends[depth, step])
        if held < np.int64(sums[0]):
            return False
    return True
