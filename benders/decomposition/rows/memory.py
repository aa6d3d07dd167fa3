"""The row search's memory of refuted states, which all its threads share."""

import numpy as np

from benders.decomposition.rows.state import (
    CODE,
    NODES,
    NODES_AT,
    OWED,
    PIECES,
    ROW,
    STEPS,
    TICKET,
    Tree,
    Walk,
)
from preprocess.atomics import exchange
from preprocess.jit import helper
from preprocess.shapes import Ints

# An entry of the memory is a cache line: the ticket of the visit, or LOCKED while a thread uses it; the key; these.
KEY_WORDS, KEY_ROW, KEY_OWED, KEY_WORK, ENTRY = 4, 5, 6, 7, 8
LOCKED = -1
FEWEST_PIECES = 5
"""With fewer left, searching again is quicker than fetching an entry."""


@helper
def _find_entry(tree: Tree, walk: Walk, depth: int) -> int:
    """Write an event's whole state into `walk.key` and return its slot; or -1, as a ragged state seldom recurs."""
    frame, key = walk.frames[depth], walk.key
    if frame[CODE] == 0 or frame[STEPS] >= KEY_WORDS or frame[PIECES] < FEWEST_PIECES:
        return -1
    key[0] = frame[CODE]
    mixed = np.uint64(frame[CODE])
    for step in range(KEY_WORDS - 1):
        packed = ((walk.ends[depth, step] - frame[ROW]) << 31) | walk.widths[depth, step]
        key[step + 1] = packed if step < frame[STEPS] else 0
        mixed = ((mixed ^ (mixed >> np.uint64(31))) + np.uint64(key[step + 1])) * np.uint64(
            0x9E3779B97F4A7C15
        )
    return int(np.int64(mixed >> np.uint64(32))) & (len(tree.memory) - 1)


@helper
def _holds_key(entry: Ints, key: Ints) -> bool:
    different = 0
    for word in range(KEY_WORDS):
        different |= entry[1 + word] ^ key[word]
    return different == 0


@helper
def was_refuted(tree: Tree, walk: Walk, depth: int) -> bool:
    """Only a visit earlier in the order counts: under the strict rules, a later one may have relied on this."""
    slot, frame = _find_entry(tree, walk, depth), walk.frames[depth]
    if slot < 0:
        return False
    entry = tree.memory[slot]
    ticket = exchange(entry, LOCKED)
    if ticket == LOCKED:
        return False
    is_no_easier = (entry[KEY_ROW] <= frame[ROW]) & (entry[KEY_OWED] <= frame[OWED])
    refuted = _holds_key(entry, walk.key) & is_no_easier & (ticket <= walk.cursor[TICKET])
    exchange(entry, ticket)
    return bool(refuted)


@helper
def remember(tree: Tree, walk: Walk, depth: int) -> None:
    slot, frame = _find_entry(tree, walk, depth), walk.frames[depth]
    if slot < 0:
        return
    entry, work = tree.memory[slot], walk.cursor[NODES] - frame[NODES_AT]
    ticket = exchange(entry, LOCKED)
    if ticket == LOCKED:
        return
    if entry[KEY_WORK] > 4 * work and not _holds_key(entry, walk.key):
        entry[KEY_WORK] -= work
    else:
        for word in range(KEY_WORDS):
            entry[1 + word] = walk.key[word]
        entry[KEY_ROW], entry[KEY_OWED], entry[KEY_WORK] = frame[ROW], frame[OWED], work
        ticket = walk.cursor[TICKET]
    exchange(entry, ticket)
