"""What a state has lost. A row is worth `fill[width]`, and a gap in it at most `fill[gap]`."""

from benders.heuristics.beam.skyline import level_of
from benders.heuristics.beam.state import Plan, States
from benders.heuristics.beam.sums import Sums, usable
from preprocess.jit import helper
from preprocess.shapes import Ints


@helper
def row_loss(plan: Plan, states: States, state: int, widths: Sums, stack: Ints) -> tuple[float, float]:
    """The price that the rows can no longer hold, and what more they lose where no sum of widths fills a gap.

    The stack holds the segments that still face an open gap.
    """
    edges, levels = states.edges[state], states.levels[state]
    room, unfilled, depth = 0.0, 0.0, 0
    for segment in range(states.segments[state] + 1):
        level = min(level_of(states, state, segment), plan.height)
        while depth and levels[stack[depth - 1]] <= level:
            depth -= 1
            rows = (min(level, levels[stack[depth - 1]]) if depth else level) - levels[stack[depth]]
            gap = edges[segment] - (edges[stack[depth - 1] + 1] if depth else 0)
            room += rows * plan.fill[gap >> plan.shift]
            unfilled += rows * (
                plan.fill[gap >> plan.shift] - plan.fill[usable(widths, gap, plan.grain) >> plan.shift]
            )
        stack[depth] = segment
        depth += 1
    return plan.height * plan.fill[plan.width >> plan.shift] - room - states.price[state], unfilled


@helper
def column_loss(plan: Plan, states: States, state: int, heights: Sums) -> tuple[float, float]:
    """In rows: the waste under the skyline, and the room above it that no sum of heights fills."""
    under = unfilled = 0.0
    for segment in range(states.segments[state]):
        span = float(states.edges[state, segment + 1] - states.edges[state, segment])
        room = plan.height - states.levels[state, segment]
        under += span * states.levels[state, segment]
        unfilled += span * (room - usable(heights, room, plan.grain))
    return (under - states.area[state]) / plan.width, unfilled / plan.width


@helper
def _fill(plan: Plan, gap: int, narrowest: int) -> float:
    return plan.fill[gap >> plan.shift] if gap >= narrowest else 0.0


@helper
def room_taken(plan: Plan, basin: Ints, x: int, y: int, w: int, top: int, narrowest: int) -> float:
    """The worth that the rows of a basin lose to a piece."""
    taken, at = 0.0, 0
    while y < top:
        rim, left, right = min(basin[0, at], top), basin[1, at], basin[2, at]
        beside = _fill(plan, x - left, narrowest) + _fill(plan, right - x - w, narrowest)
        taken += (rim - y) * (plan.fill[(right - left) >> plan.shift] - beside)
        y = rim
        at += 1
    return taken
