"""One pass of the priced beam search.

A state is a skyline and the pieces left. Each step puts one piece in a pit. A state's loss is the
value that its rows can no longer hold: a row is worth `fill[width]`, and a gap in it at most `fill[gap]`.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from preprocess.jit import helper, lean_kernel
from preprocess.row_patterns import Floats
from preprocess.shapes import Ints

WALL = 2**60
STEP, ALIVE, EXPANDED = range(3)


class Plan(NamedTuple):
    """What a pass packs, and how it ranks states. Shapes come narrowest first."""

    kind: Ints
    twin: Ints
    shape_width: Ints
    shape_height: Ints
    price: Floats
    bonus: Floats
    """Per shape, as is the price."""
    lowest_first: Ints
    """The shapes, by height."""
    fill: Floats
    """The most that a row's gap can hold, by its width shifted right by `shift`."""
    shift: int
    width: int
    height: int
    budget: float
    """The loss at which the pieces left can no longer fit."""
    per_segment: float
    both_sides: bool
    narrow_weight: float


class States(NamedTuple):
    """The states of one step. Segment s spans `edges[s]` to `edges[s + 1]`."""

    segments: Ints
    edges: Ints
    levels: Ints
    left: NDArray[np.int32]
    price: Floats
    bonus: Floats
    pieces: NDArray[np.uint64]
    """A hash of the pieces placed."""
    gap: Ints
    """The segment that the next piece goes on."""


class Moves(NamedTuple):
    """The best moves so far, as a heap with the worst on top, and the moves that every step took."""

    score: Floats
    move: Ints
    seen: NDArray[np.uint64]
    taken: Ints
    """By step and state: the parent state, the shape, x and y."""
    scratch: Ints


def new_states(count: int, segments: int, kinds: int) -> States:
    edges, levels = np.empty((2, count, segments + 2), np.int64)
    counts, gaps = np.empty((2, count), np.int64)
    left, (price, bonus) = np.empty((count, kinds), np.int32), np.zeros((2, count))
    return States(counts, edges, levels, left, price, bonus, np.zeros(count, np.uint64), gaps)


def new_moves(count: int, segments: int, steps: int) -> Moves:
    seen = np.zeros(1 << (16 * count + 64).bit_length(), np.uint64)
    taken, scratch = np.empty((steps, count, 4), np.int64), np.empty((3, segments + 3), np.int64)
    return Moves(np.empty(count), np.empty(count, np.int64), seen, taken, scratch)


@helper
def _mix(number: int) -> np.uint64:
    mixed = np.uint64(number + 1) * np.uint64(0x9E3779B97F4A7C15)
    mixed = (mixed ^ (mixed >> np.uint64(32))) * np.uint64(0xD6E8FEB86659FD93)
    return mixed ^ (mixed >> np.uint64(29))


@helper
def _level(states: States, state: int, segment: int) -> int:
    return states.levels[state, segment] if 0 <= segment < states.segments[state] else WALL


@helper
def _merge_equal_levels(states: States, state: int) -> None:
    edges, levels, kept = states.edges[state], states.levels[state], 0
    for segment in range(states.segments[state]):
        if edges[segment] < edges[segment + 1] and (kept == 0 or levels[segment] != levels[kept - 1]):
            edges[kept], levels[kept] = edges[segment], levels[segment]
            kept += 1
    edges[kept] = edges[states.segments[state]]
    states.segments[state] = kept


@helper
def _open_gap(plan: Plan, states: States, state: int, narrowest: int, flattest: int) -> int:
    """Raise what no piece left can use. Return the pit to go on in, or -1: a narrow one shows its waste soonest."""
    edges, levels = states.edges[state], states.levels[state]
    segment, chosen, least = 0, -1, np.inf
    while segment < states.segments[state]:
        rim = min(_level(states, state, segment - 1), _level(states, state, segment + 1), plan.height)
        level, span = levels[segment], edges[segment + 1] - edges[segment]
        is_too_high = level < plan.height < level + flattest
        if is_too_high or (level < rim and span < narrowest):
            levels[segment] = plan.height if is_too_high else rim
            _merge_equal_levels(states, state)
            segment, chosen, least = 0, -1, np.inf
            continue
        if level < rim and level + plan.narrow_weight * span < least:
            chosen, least = segment, level + plan.narrow_weight * span
        segment += 1
    return chosen


@helper
def _fill(plan: Plan, gap: int, narrowest: int) -> float:
    return plan.fill[gap >> plan.shift] if gap >= narrowest else 0.0


@helper
def _loss(plan: Plan, states: States, state: int, stack: Ints) -> float:
    """Add up the gaps of every row, with a stack of the segments that still face an open gap."""
    edges, count = states.edges[state], states.segments[state]
    top = 0
    for segment in range(count):
        top = max(top, states.levels[state, segment])
    room, depth = 0.0, 0
    for segment in range(count + 1):
        level = min(_level(states, state, segment), top)
        while depth and states.levels[state, stack[depth - 1]] <= level:
            depth -= 1
            rim = min(level, states.levels[state, stack[depth - 1]]) if depth else level
            gap = edges[segment] - (edges[stack[depth - 1] + 1] if depth else 0)
            room += (rim - states.levels[state, stack[depth]]) * plan.fill[gap >> plan.shift]
        stack[depth] = segment
        depth += 1
    return top * plan.fill[plan.width >> plan.shift] - room - states.price[state]


@helper
def _has_place(plan: Plan, states: States, state: int, shape: int) -> bool:
    highest, start = plan.height - plan.shape_height[shape], 0
    for segment in range(states.segments[state]):
        if states.levels[state, segment] > highest:
            start = states.edges[state, segment + 1]
        elif states.edges[state, segment + 1] - start >= plan.shape_width[shape]:
            return True
    return False


@helper
def _has_place_for_all(plan: Plan, states: States, state: int) -> bool:
    """Whether each piece left, on its own, still fits between the skyline and the top."""
    headroom = plan.height
    for segment in range(states.segments[state]):
        headroom = min(headroom, plan.height - states.levels[state, segment])
    for at in range(len(plan.kind) - 1, -1, -1):
        shape = plan.lowest_first[at]
        if plan.shape_height[shape] <= headroom:
            break
        twin = plan.twin[shape]
        if (
            states.left[state, plan.kind[shape]] > 0
            and plan.shape_height[twin] > headroom
            and not (_has_place(plan, states, state, shape) or _has_place(plan, states, state, twin))
        ):
            return False
    return True


@helper
def _trace_basin(states: States, state: int, gap: int, basin: Ints) -> None:
    """The nested gaps above a segment: up to level `basin[0, i]`, it spans `basin[1, i]` to `basin[2, i]`."""
    left, right = gap - 1, gap + 1
    for at in range(states.segments[state]):
        rim = min(_level(states, state, left), _level(states, state, right))
        basin[0, at], basin[1, at], basin[2, at] = (
            rim,
            states.edges[state, left + 1],
            states.edges[state, right],
        )
        if rim == WALL:
            return
        while _level(states, state, left) <= rim:
            left -= 1
        while _level(states, state, right) <= rim:
            right += 1


@helper
def _room_taken(plan: Plan, basin: Ints, x: int, y: int, w: int, top: int, narrowest: int) -> float:
    taken, at = 0.0, 0
    while y < top:
        rim, left, right = min(basin[0, at], top), basin[1, at], basin[2, at]
        beside = _fill(plan, x - left, narrowest) + _fill(plan, right - x - w, narrowest)
        taken += (rim - y) * (plan.fill[(right - left) >> plan.shift] - beside)
        y = rim
        at += 1
    return taken


@helper
def _signatures(plan: Plan, states: States, state: int) -> tuple[np.uint64, np.uint64]:
    """Hashes of a state and of its mirror image. Both are linear in the skyline, so a move just adds a term."""
    plain = mirrored = np.uint64(0)
    for segment in range(states.segments[state]):
        left, right = states.edges[state, segment], states.edges[state, segment + 1]
        level = np.uint64(states.levels[state, segment])
        plain += level * (_mix(right) - _mix(left))
        mirrored += level * (_mix(plan.width - left) - _mix(plan.width - right))
    return plain, mirrored


@helper
def _keep(moves: Moves, kept: int, score: float, move: int) -> int:
    """Put a move on the heap, in place of the worst once it is full."""
    if kept < len(moves.score):
        at = kept
        while at and moves.score[(at - 1) >> 1] > score:
            moves.score[at], moves.move[at] = moves.score[(at - 1) >> 1], moves.move[(at - 1) >> 1]
            at = (at - 1) >> 1
        kept += 1
    else:
        at = 0
        while 2 * at + 1 < kept:
            child = 2 * at + 1
            child += child + 1 < kept and moves.score[child + 1] < moves.score[child]
            if moves.score[child] >= score:
                break
            moves.score[at], moves.move[at] = moves.score[child], moves.move[child]
            at = child
    moves.score[at], moves.move[at] = score, move
    return kept


@helper
def _expand(plan: Plan, states: States, state: int, moves: Moves, kept: int) -> int:
    """Offer every move from a state to the heap."""
    left = states.left[state]
    first = low = 0
    while left[plan.kind[first]] == 0:
        first += 1
    while left[plan.kind[plan.lowest_first[low]]] == 0:
        low += 1
    narrowest, flattest = plan.shape_width[first], plan.shape_height[plan.lowest_first[low]]
    states.gap[state] = gap = _open_gap(plan, states, state, narrowest, flattest)
    loss = _loss(plan, states, state, moves.scratch[0])
    if gap < 0 or loss > plan.budget or states.segments[state] + 3 > states.edges.shape[1]:
        return kept
    if not _has_place_for_all(plan, states, state):
        return kept
    _trace_basin(states, state, gap, moves.scratch)
    start, end, y = states.edges[state, gap], states.edges[state, gap + 1], states.levels[state, gap]
    left_level, right_level = _level(states, state, gap - 1), _level(states, state, gap + 1)
    base = states.bonus[state] - loss - plan.per_segment * states.segments[state]
    plain, mirrored = _signatures(plan, states, state)
    per_area = plan.fill[plan.width >> plan.shift] / plan.width
    for side in range(1 + plan.both_sides):
        at_left = (left_level >= right_level) == (side == 0)
        near, far = (left_level, right_level) if at_left else (right_level, left_level)
        for shape in range(first, len(plan.kind)):
            w, top = plan.shape_width[shape], y + plan.shape_height[shape]
            if w + side > end - start:
                break
            segments = (1 if w < end - start else -(top == far)) - (top == near)
            score = base + plan.bonus[shape] - plan.per_segment * segments
            worst = moves.score[0] if kept == len(moves.score) else -np.inf
            if (score <= worst) | (left[plan.kind[shape]] == 0) | (top > plan.height):
                continue
            x = start if at_left else end - w
            lost = _room_taken(plan, moves.scratch, x, y, w, top, narrowest) - plan.price[shape]
            score -= lost + (per_area * w * (plan.height - top) if plan.height - top < flattest else 0.0)
            if score <= worst or loss + lost > plan.budget:
                continue
            rise = np.uint64(top - y)
            signature = (
                states.pieces[state]
                + _mix(-2 - plan.kind[shape])
                + min(
                    plain + rise * (_mix(x + w) - _mix(x)),
                    mirrored + rise * (_mix(plan.width - x) - _mix(plan.width - x - w)),
                )
            )
            slot = (signature >> np.uint64(20)) & np.uint64(len(moves.seen) - 1)
            if moves.seen[slot] != signature:
                moves.seen[slot] = signature
                kept = _keep(moves, kept, score, ((state * len(plan.kind) + shape) << 1) | at_left)
    return kept


@helper
def _make_move(plan: Plan, before: States, move: int, after: States, child: int, taken: Ints) -> None:
    parent, shape = (move >> 1) // len(plan.kind), (move >> 1) % len(plan.kind)
    gap, count, w = before.gap[parent], before.segments[parent], plan.shape_width[shape]
    edges, levels = after.edges[child], after.levels[child]
    for segment in range(count + 1):
        edges[segment + (segment > gap)] = before.edges[parent, segment]
        levels[segment + (segment > gap)] = before.levels[parent, segment]
    y = levels[gap + 1] = levels[gap]
    edges[gap + 1] = edges[gap] + w if move & 1 else edges[gap + 2] - w
    covered = gap if move & 1 else gap + 1
    levels[covered] += plan.shape_height[shape]
    taken[0], taken[1], taken[2], taken[3] = parent, shape, edges[covered], y
    after.segments[child] = count + 1
    _merge_equal_levels(after, child)
    left, left_before = after.left[child], before.left[parent]
    for kind in range(len(left)):
        left[kind] = left_before[kind]
    left[plan.kind[shape]] -= 1
    after.price[child] = before.price[parent] + plan.price[shape]
    after.bonus[child] = before.bonus[parent] + plan.bonus[shape]
    after.pieces[child] = before.pieces[parent] + _mix(-2 - plan.kind[shape])


@lean_kernel
def advance(plan: Plan, states: States, spare: States, moves: Moves, cursor: Ints, steps: int) -> bool:
    """Take up to so many steps, and say whether the pass goes on. `cursor` is indexed by the names above."""
    for step in range(cursor[STEP], min(cursor[STEP] + steps, len(moves.taken))):
        before, after = (spare, states) if step & 1 else (states, spare)
        kept = 0
        for state in range(cursor[ALIVE]):
            kept = _expand(plan, before, state, moves, kept)
        cursor[EXPANDED] += cursor[ALIVE]
        if kept == 0:
            return False
        # The heap's last entries tend to be its best. Expanding those first lets fewer moves onto the next heap.
        for child in range(kept):
            _make_move(plan, before, moves.move[kept - 1 - child], after, child, moves.taken[step, child])
        cursor[STEP], cursor[ALIVE] = step + 1, kept
    return cursor[STEP] < len(moves.taken)


@lean_kernel
def trace_back(plan: Plan, moves: Moves, state: int, layout: Ints) -> None:
    """Write the moves that led to a state of step `len(layout)`."""
    for step in range(len(layout) - 1, -1, -1):
        parent, shape, x, y = moves.taken[step, state]
        row = layout[step]
        row[0], row[1], row[2] = plan.kind[shape], x, y
        row[3], row[4] = plan.shape_width[shape], plan.shape_height[shape]
        state = parent
