"""A small exact search for the y-check, after Côté, Dell'Amico and Iori (2014).

It fills a niche of the skyline: some piece is the leftmost on the niche's floor, or none lies there. Of all
solutions take one whose offsets have the least sum, so that each piece rests on another or on the ground. Floor
left bare is then empty up to the lower of its two walls, and no piece still to come would fit in that hollow.
"""

from typing import NamedTuple

import numpy as np

from benders.model.question import Verdict
from preprocess.jit import helper, lean_kernel
from preprocess.shapes import Ints

WALL = 2**62
FOUND, EXHAUSTED, GAVE_UP = range(3)


class _Pieces(NamedTuple):
    """In order of their first column. A piece not yet placed has the offset -1."""

    first: Ints
    end: Ints
    length: Ints
    offset: Ints


class _Columns(NamedTuple):
    """The first and the last hold nothing, and a column with nothing `to_come` acts as a wall."""

    level: Ints
    to_come: Ints
    first_piece: Ints


class _Path(NamedTuple):
    """At each depth: the niche, and the piece tried in it."""

    left: Ints
    right: Ints
    floor: Ints
    piece: Ints


def columns_of(starts: Ints, spans: Ints, lengths: Ints) -> tuple[Ints, Ints, Ints]:
    """Each piece's first column and end, and each column's load. Pieces overlap if one covers the other's start."""
    edges = np.unique(starts)
    first, end = np.searchsorted(edges, starts) + 1, np.searchsorted(edges, starts + spans) + 1
    change = np.zeros(len(edges) + 2, np.int64)
    np.add.at(change, first, lengths)
    np.subtract.at(change, end, lengths)
    return first, end, change.cumsum()


def stack(starts: Ints, spans: Ints, lengths: Ints, limit: int, rank: Ints, nodes: int) -> Ints | Verdict:
    """Search at most so many nodes. Of pieces with one start, those of low `rank` are tried first."""
    first, end, loads = columns_of(starts, spans, lengths)
    if loads.max() > limit:
        return Verdict.IMPOSSIBLE
    order = np.lexsort((lengths, end, rank, first))
    pieces = _Pieces(first[order], end[order], lengths[order], np.full(len(order), -1, np.int64))
    columns = _Columns(np.zeros_like(loads), loads, np.searchsorted(pieces.first, np.arange(len(loads))))
    # A piece adds at most two steps to the skyline, and raising a niche takes one away.
    path = _Path(*np.zeros((4, 3 * len(order) + 2), np.int64))
    outcome = _search(pieces, columns, path, limit, nodes)
    if outcome != FOUND:
        return Verdict.IMPOSSIBLE if outcome == EXHAUSTED else Verdict.UNKNOWN
    return pieces.offset[np.argsort(order)]


@helper
def _level(columns: _Columns, column: int) -> int:
    return columns.level[column] if columns.to_come[column] else WALL


@helper
def _open_niche(columns: _Columns, path: _Path, depth: int) -> bool:
    """Choose the niche with the least room to spare. There is none once all pieces are placed."""
    tightest, left = -1, 1
    while left < len(columns.level) - 1:
        floor, right, load = _level(columns, left), left + 1, columns.to_come[left]
        if floor < _level(columns, left - 1):
            while _level(columns, right) == floor:
                load = max(load, columns.to_come[right])
                right += 1
            if floor < _level(columns, right) and floor + load > tightest:
                tightest = floor + load
                path.left[depth], path.right[depth], path.floor[depth] = left, right, floor
                path.piece[depth] = columns.first_piece[left] - 1
        left = right
    return tightest >= 0


@helper
def _leave_bare(pieces: _Pieces, columns: _Columns, left: int, right: int, top: int, limit: int) -> bool:
    """Raise these columns to `top`, unless that overfills one or leaves a hollow that a piece would fit in."""
    for column in range(left, right):
        if top + columns.to_come[column] > limit:
            return False
    for piece in range(columns.first_piece[left], columns.first_piece[right]):
        is_inside = pieces.offset[piece] < 0 and pieces.end[piece] <= right
        if is_inside and columns.level[left] + pieces.length[piece] <= top:
            return False
    for column in range(left, right):
        columns.level[column] = top
    return True


@helper
def _follows_twin(pieces: _Pieces, piece: int) -> bool:
    """Whether an equal piece before it is still to come. Equal pieces can swap, so they go in order."""
    twin = piece - 1
    if twin < 0 or pieces.offset[twin] >= 0 or pieces.length[twin] != pieces.length[piece]:
        return False
    return pieces.first[twin] == pieces.first[piece] and pieces.end[twin] == pieces.end[piece]


@helper
def _next_choice(pieces: _Pieces, columns: _Columns, path: _Path, depth: int, limit: int) -> bool:
    """Undo the choice at this depth, and make the next one. The last is to leave the whole niche bare."""
    left, right, floor, tried = path.left[depth], path.right[depth], path.floor[depth], path.piece[depth]
    no_piece = columns.first_piece[right]
    for column in range(left, right):
        columns.level[column] = floor
    if columns.first_piece[left] <= tried < no_piece:
        pieces.offset[tried] = -1
        for column in range(pieces.first[tried], pieces.end[tried]):
            columns.to_come[column] += pieces.length[tried]
    wall = _level(columns, left - 1)
    for piece in range(tried + 1, no_piece):
        if pieces.offset[piece] >= 0 or pieces.end[piece] > right or _follows_twin(pieces, piece):
            continue
        top = floor + pieces.length[piece]
        if _leave_bare(pieces, columns, left, pieces.first[piece], min(wall, top), limit):
            path.piece[depth], pieces.offset[piece] = piece, floor
            for column in range(pieces.first[piece], pieces.end[piece]):
                columns.level[column] = top
                columns.to_come[column] -= pieces.length[piece]
            return True
    path.piece[depth] = no_piece
    top = min(wall, _level(columns, right))
    return tried < no_piece and _leave_bare(pieces, columns, left, right, top, limit)


@lean_kernel
def _search(pieces: _Pieces, columns: _Columns, path: _Path, limit: int, nodes: int) -> int:
    depth = -1
    for _ in range(nodes):
        depth += 1
        if not _open_niche(columns, path, depth):
            return FOUND
        while not _next_choice(pieces, columns, path, depth, limit):
            depth -= 1
            if depth < 0:
                return EXHAUSTED
    return GAVE_UP
