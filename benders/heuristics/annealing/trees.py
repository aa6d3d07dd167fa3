"""A guillotine sheet, as a cut tree.

A node is a slice of its parent, and is itself sliced the other way. It stores one size, its LENGTH along the parent's
axis; along its own axis it reaches as far as its parent's LENGTH. It may hold one piece and then its children,
which take up USED of that; the rest is its space. Parents come before their children, so no other link is needed.
"""

from benders.heuristics.annealing.shop import (
    NODE,
    NODES,
    NONE,
    SHAPE,
    SPACES,
    STOCK,
    Shop,
    add_space,
    drop_space,
    take_out,
    uniform,
    worth_of,
)
from preprocess.jit import helper, routine
from preprocess.shapes import Ints

PARENT, AXIS, LENGTH, USED, _, ROUNDS = range(6)
"""ROUNDS is how many more rounds of cuts may divide the node."""
FRAME, ROOT = 0, 1
"""The frame only gives the root its reach."""
# The chances: to take out a node's own piece only; to take out its parent too; to shrink all nodes, or widen some.
PIECE_ONLY, CLIMB, SHRINK, WIDEN = 0.3, 0.25, 0.5, 0.2


@helper
def _reach(nodes: Ints, node: int) -> int:
    """The length of a node's space."""
    return nodes[nodes[node, PARENT], LENGTH] - nodes[node, USED]


@helper
def _list_space(shop: Shop, row: int, node: int) -> None:
    nodes = shop.sheets.nodes[row]
    if nodes[node, ROUNDS]:
        along, across = _reach(nodes, node), nodes[node, LENGTH]
        width, height = (across, along) if nodes[node, AXIS] else (along, across)
        add_space(shop, row, width, height, node, 2 * nodes[node, ROUNDS] + nodes[node, AXIS])


@routine
def list_spaces(shop: Shop, row: int) -> None:
    shop.sheets.tally[row, SPACES] = 0
    for node in range(ROOT, shop.sheets.tally[row, NODES]):
        _list_space(shop, row, node)


@helper
def plant(shop: Shop, row: int) -> None:
    """An empty sheet."""
    nodes, tally = shop.sheets.nodes[row], shop.sheets.tally[row]
    axis = int(uniform(shop.seed) < 0.5) if shop.first_axis == NONE else shop.first_axis
    for node in range(ROOT + 1):
        axis = 1 - axis
        nodes[node, PARENT], nodes[node, AXIS], nodes[node, USED] = FRAME, axis, 0
        nodes[node, LENGTH] = shop.stock_sides[tally[STOCK], 1 - axis]
        nodes[node, SHAPE], nodes[node, ROUNDS] = NONE, shop.stages
    tally[NODES] = ROOT + 1


@helper
def ruin(shop: Shop, source: int, row: int, removals: int) -> None:
    """Copy a tree to a row, without a few pieces and subtrees."""
    old, new, count = shop.sheets.nodes[source], shop.sheets.nodes[row], shop.sheets.tally[source, NODES]
    marks, needs = shop.scratch[0], shop.scratch[1]
    for node in range(count):
        marks[node], needs[node] = 0, 0
    whole, own_piece = 1, 2
    for _ in range(removals * (count > 2)):
        node = 2 + int(uniform(shop.seed) * (count - 2))
        if uniform(shop.seed) < PIECE_ONLY:
            marks[node] = own_piece
            continue
        while old[node, PARENT] > ROOT and uniform(shop.seed) < CLIMB:
            node = old[node, PARENT]
        marks[node] = whole
    for node in range(2, count):
        if marks[old[node, PARENT]] == whole:
            marks[node] = whole
    for node in range(count - 1, ROOT, -1):
        if needs[node] or (old[node, SHAPE] != NONE and not marks[node]):
            needs[node] = needs[old[node, PARENT]] = 1
    kept = 0
    for node in range(count):
        shape = old[node, SHAPE]
        if marks[node] and shape != NONE:
            take_out(shop, shape)
            shape = NONE
        if needs[node] or node <= ROOT:
            marks[node] = kept  # From here on, the node's new place.
            new[kept, PARENT], new[kept, AXIS] = marks[old[node, PARENT]], old[node, AXIS]
            new[kept, LENGTH], new[kept, SHAPE], new[kept, ROUNDS] = (
                old[node, LENGTH],
                shape,
                old[node, ROUNDS],
            )
            new[kept, USED] = 0 if shape == NONE else shop.sides[shape, old[node, AXIS]]
            kept += 1
    shop.sheets.tally[row, NODES] = kept if kept > ROOT + 1 else 0
    _settle(shop, new, kept)


@helper
def _settle(shop: Shop, nodes: Ints, count: int) -> None:
    """Add up what the nodes use. Maybe shrink each to its contents, or widen some into their parents' spaces."""
    needs, shrink = shop.scratch[1], uniform(shop.seed) < SHRINK
    for node in range(count):
        needs[node] = 0
    for node in range(count - 1, ROOT, -1):
        parent, shape = nodes[node, PARENT], nodes[node, SHAPE]
        if shrink:
            nodes[node, LENGTH] = max(
                needs[node], 0 if shape == NONE else shop.sides[shape, 1 - nodes[node, AXIS]]
            )
        nodes[parent, USED] += nodes[node, LENGTH]
        needs[parent] = max(needs[parent], nodes[node, USED])
    if uniform(shop.seed) < WIDEN:
        chance = uniform(shop.seed) / 2
        for node in range(2, count):
            if uniform(shop.seed) < chance:
                spare = _reach(nodes, nodes[node, PARENT])
                nodes[node, LENGTH] += spare
                nodes[nodes[node, PARENT], USED] += spare


@helper
def _add_node(shop: Shop, row: int, parent: int, length: int, used: int, shape: int) -> int:
    nodes, node = shop.sheets.nodes[row], shop.sheets.tally[row, NODES]
    nodes[node, PARENT], nodes[node, AXIS] = parent, 1 - nodes[parent, AXIS]
    nodes[node, LENGTH], nodes[node, USED], nodes[node, SHAPE] = length, used, shape
    nodes[node, ROUNDS] = nodes[parent, ROUNDS] - 1
    nodes[parent, USED] += length
    shop.sheets.tally[row, NODES] += 1
    return node


@helper
def insert(shop: Shop, row: int, at: int, shape: int, crosswise: bool) -> None:
    """Put a piece in a space, as its next slice; or `crosswise`, as the first of a slice that takes it all."""
    nodes, host = shop.sheets.nodes[row], shop.sheets.spaces[row, at, NODE]
    drop_space(shop, row, at)
    if crosswise:
        host = _add_node(shop, row, host, _reach(nodes, host), 0, NONE)
    axis = nodes[host, AXIS]
    leaf = _add_node(shop, row, host, shop.sides[shape, axis], shop.sides[shape, 1 - axis], shape)
    for node in (host, leaf):
        _list_space(shop, row, node)


@helper
def worth(shop: Shop, row: int) -> float:
    nodes, total = shop.sheets.nodes[row], 0.0
    for node in range(ROOT, shop.sheets.tally[row, NODES]):
        total += worth_of(_reach(nodes, node), nodes[node, LENGTH]) if nodes[node, ROUNDS] else 0.0
    return total


@helper
def write_out(shop: Shop, row: int, rows: Ints) -> int:
    """Write (x, y, shape) for each piece. Every node shrinks to its contents. Returns the number of pieces."""
    nodes, count, written = shop.sheets.nodes[row], shop.sheets.tally[row, NODES], 0
    size, corner = shop.scratch[:2], shop.scratch[2:]
    for node in range(count):
        for axis in range(2):
            size[axis, node] = 0 if nodes[node, SHAPE] == NONE else shop.sides[nodes[node, SHAPE], axis]
            corner[axis, node] = 0
    for node in range(count - 1, ROOT, -1):
        parent, across = nodes[node, PARENT], nodes[node, AXIS]
        size[1 - across, parent] += size[1 - across, node]
        size[across, parent] = max(size[across, parent], size[across, node])
    for node in range(ROOT + 1, count):
        parent, axis, shape = nodes[node, PARENT], nodes[node, AXIS], nodes[node, SHAPE]
        corner[0, node], corner[1, node] = corner[0, parent], corner[1, parent]
        corner[1 - axis, parent] += size[1 - axis, node]
        if shape != NONE:
            rows[written, 0], rows[written, 1], rows[written, 2] = corner[0, node], corner[1, node], shape
            corner[axis, node] += shop.sides[shape, axis]
            written += 1
    return written
