"""One pass of the priced beam search.

A state is a skyline and the pieces left, and each step puts one piece in a pit. A quick score picks more moves than
the beam is wide. The states that they make are then ranked by what their own pieces can still fill.
"""

import numpy as np

from benders.heuristics.beam.losses import column_loss, room_taken, row_loss
from benders.heuristics.beam.skyline import (
    has_place_for_all,
    level_of,
    merge_equal_levels,
    open_gap,
    put_up_fence,
    roughness,
    signatures,
    trace_basin,
)
from benders.heuristics.beam.state import SURPLUS, Moves, Plan, States
from benders.heuristics.beam.sums import sums_of
from benders.heuristics.ranking import Heap, keep, mix, shortened, threshold
from preprocess.jit import helper, lean_kernel
from preprocess.shapes import Ints

STEP, BUILT, WORK = range(3)
"""The cursor: the steps taken, the states that the last one made, and the states looked at."""


@helper
def _smallest(plan: Plan, states: States, state: int) -> tuple[int, int]:
    """Of the pieces left: the narrowest shape, and the least height."""
    first = low = 0
    while states.left[state, plan.kind[first]] == 0:
        first += 1
    while states.left[state, plan.kind[plan.lowest_first[low]]] == 0:
        low += 1
    return first, plan.shape_height[plan.lowest_first[low]]


@helper
def _judge(plan: Plan, states: States, state: int, scratch: Ints, heap: Heap, kept: int, zeal: float) -> int:
    """Choose a state's pit, and offer it to the beam unless it is hopeless."""
    first, flattest = _smallest(plan, states, state)
    states.gap[state] = open_gap(plan, states, state, first, flattest)
    if states.gap[state] < 0 or states.segments[state] + 3 > states.edges.shape[1]:
        return kept
    widths = sums_of(plan, states, state, plan.shape_width, plan.narrowest_first)
    heights = widths if plan.all_turn else sums_of(plan, states, state, plan.shape_height, plan.lowest_first)
    loss, in_rows = row_loss(plan, states, state, widths, scratch)
    waste, in_columns = column_loss(plan, states, state, heights)
    if loss + in_rows > plan.budget or waste + in_columns > plan.area_budget:
        return kept
    states.loss[state] = loss
    unfilled = plan.weights.rows * in_rows + plan.weights.columns * in_columns
    score = zeal * states.bonus[state] - loss - unfilled - plan.per_segment * roughness(plan, states, state)
    if score <= threshold(heap, kept) or not has_place_for_all(plan, states, state):
        return kept
    return keep(heap, kept, score, state)


@helper
def _expand(plan: Plan, states: States, state: int, moves: Moves, heap: Heap, kept: int, zeal: float) -> int:
    """Offer every move from a state to the heap."""
    left, gap, loss = states.left[state], states.gap[state], states.loss[state]
    first, flattest = _smallest(plan, states, state)
    narrowest = plan.shape_width[first]
    trace_basin(states, state, gap, moves.scratch)
    start, end, y = states.edges[state, gap], states.edges[state, gap + 1], states.levels[state, gap]
    left_level, right_level = level_of(states, state, gap - 1), level_of(states, state, gap + 1)
    base = zeal * states.bonus[state] - loss - plan.per_segment * states.segments[state]
    plain, mirrored = signatures(plan, states, state)
    per_area = plan.fill[plan.width >> plan.shift] / plan.width
    for side in range(1 + plan.both_sides):
        at_left = (left_level >= right_level) == (side == 0)
        near, far = (left_level, right_level) if at_left else (right_level, left_level)
        for shape in range(first, len(plan.kind)):
            w, top = plan.shape_width[shape], y + plan.shape_height[shape]
            if w + side > end - start:
                break
            segments = (1 if w < end - start else -(top == far)) - (top == near)
            score = base + zeal * plan.bonus[shape] - plan.per_segment * segments
            worst = threshold(heap, kept)
            if (score <= worst) | (left[plan.kind[shape]] == 0) | (top > plan.height):
                continue
            x = start if at_left else end - w
            lost = room_taken(plan, moves.scratch, x, y, w, top, narrowest) - plan.price[shape]
            score -= lost + (per_area * w * (plan.height - top) if plan.height - top < flattest else 0.0)
            if score <= worst or loss + lost > plan.budget:
                continue
            rise = np.uint64(top - y)
            signature = (
                states.pieces[state]
                + mix(-2 - plan.kind[shape])
                + min(
                    plain + rise * (mix(x + w) - mix(x)),
                    mirrored + rise * (mix(plan.width - x) - mix(plan.width - x - w)),
                )
            )
            slot = (signature >> np.uint64(20)) & np.uint64(len(moves.seen) - 1)
            if moves.seen[slot] != signature:
                moves.seen[slot] = signature
                kept = keep(heap, kept, score, ((state * len(plan.kind) + shape) << 1) | at_left)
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
    merge_equal_levels(plan, after, child)
    left, left_before = after.left[child], before.left[parent]
    for kind in range(len(left)):
        left[kind] = left_before[kind]
    left[plan.kind[shape]] -= 1
    after.price[child] = before.price[parent] + plan.price[shape]
    after.area[child] = before.area[parent] + float(w) * plan.shape_height[shape]
    after.bonus[child] = before.bonus[parent] + plan.bonus[shape]
    after.pieces[child] = before.pieces[parent] + mix(-2 - plan.kind[shape])


@lean_kernel
def advance(plan: Plan, states: States, spare: States, moves: Moves, cursor: Ints, steps: int) -> bool:
    """Take up to so many steps, and say whether the pass goes on."""
    for step in range(cursor[STEP], min(cursor[STEP] + steps, len(moves.first) - 1)):
        before, after = (spare, states) if step & 1 else (states, spare)
        alive, offered, first = 0, 0, moves.first[step]
        zeal = (30 / (len(moves.first) + 9 - step)) ** plan.weights.zeal
        beam = shortened(moves.alive, max(1, (moves.first[step + 1] - first) // SURPLUS))
        offers = shortened(moves.offered, moves.first[step + 1] - first)
        for state in range(cursor[BUILT]):
            for fence in range(1, plan.chambers if step == plan.fence_step else 0):
                put_up_fence(plan, before, state, plan.width * fence // plan.chambers)
            alive = _judge(plan, before, state, moves.scratch[0], beam, alive, zeal)
        # A heap's last entries tend to be its best. Taking those first lets fewer onto the next heap.
        for at in range(alive - 1, -1, -1):
            offered = _expand(plan, before, beam.entry[at], moves, offers, offered, zeal)
        cursor[WORK] += alive
        if offered == 0:
            return False
        for child in range(offered):
            move = offers.entry[offered - 1 - child]
            _make_move(plan, before, move, after, child, moves.taken[first + child])
        cursor[STEP], cursor[BUILT] = step + 1, offered
    return cursor[STEP] < len(moves.first) - 1


@lean_kernel
def trace_back(plan: Plan, moves: Moves, state: int, layout: Ints) -> None:
    """Write the moves that led to a state of step `len(layout)`."""
    for step in range(len(layout) - 1, -1, -1):
        parent, shape, x, y = moves.taken[moves.first[step] + state]
        row = layout[step]
        row[0], row[1], row[2] = plan.kind[shape], x, y
        row[3], row[4] = plan.shape_width[shape], plan.shape_height[shape]
        state = parent
