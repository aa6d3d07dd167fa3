"""The kernel that ruins and recreates a cut tree in a fixed container (after Gardeyn and Wauters, 2022).

A node is a slice of its parent, and is itself sliced the other way. It stores one size, its LENGTH along the parent's
axis; along its own axis it reaches as far as its parent's LENGTH. It may hold one piece and then its children,
which take up USED of that; the rest is its offcut. Parents come before their children, so no other link is needed.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from preprocess.jit import helper, lean_kernel
from preprocess.shapes import Ints

Floats = NDArray[np.float64]
PARENT, AXIS, LENGTH, USED, SHAPE = range(5)
FRAME, ROOT = 0, 1
"""The frame only gives the root its reach."""
NONE = -1
MOST_REMOVALS = 5
# The chances: to take out a node's own piece only; to take out its parent too; to shrink all nodes, or widen some,
# after a ruin; to put heavy pieces back first rather than long ones; and to overlook a place.
PIECE_ONLY, CLIMB, SHRINK, WIDEN, HEAVY_FIRST, BLINK = 0.3, 0.25, 0.5, 0.2, 0.7, 0.02
WEIGHT_GAIN = 1e-4
"""The part of its area that a piece gains in weight for each round that it stays out."""


class Tree(NamedTuple):
    nodes: Ints
    absent: Ints
    """The kind of each piece that is left out."""
    counts: Ints
    """Of nodes, and of absent pieces."""


class Workshop(NamedTuple):
    sides: Ints
    """For each shape, its width and height."""
    kind: Ints
    first_shape: Ints
    area: Floats
    weight: Floats
    """What it costs to leave out a piece of each kind. It grows while the piece stays out."""
    tree: Tree
    trial: Tree
    marks: Ints
    needs: Ints
    offcuts: Ints
    keys: Floats
    seed: Ints


@helper
def uniform(seed: Ints) -> float:
    seed[0] = seed[0] * 6364136223846793005 + 1442695040888963407
    return ((seed[0] >> 24 & 0xFFFFFFFFFF) + 0.5) / 2.0**40


@helper
def _ruin(shop: Workshop) -> None:
    """Copy the tree to the trial, without a few pieces and subtrees."""
    old, new, marks = shop.tree.nodes, shop.trial.nodes, shop.marks
    count, absent = shop.tree.counts[0], shop.tree.counts[1]
    for at in range(absent):
        shop.trial.absent[at] = shop.tree.absent[at]
    for node in range(count):
        marks[node], shop.needs[node] = 0, 0
    whole, own_piece = 1, 2
    for _ in range((count > 2) * (1 + int(uniform(shop.seed) * MOST_REMOVALS))):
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
        if shop.needs[node] or (old[node, SHAPE] != NONE and not marks[node]):
            shop.needs[node] = shop.needs[old[node, PARENT]] = 1
    kept = 0
    for node in range(count):
        shape = old[node, SHAPE]
        if marks[node] and shape != NONE:
            shop.trial.absent[absent], shape = shop.kind[shape], NONE
            absent += 1
        if shop.needs[node] or node <= ROOT:
            marks[node] = kept  # From here on, the node's new place.
            new[kept, PARENT], new[kept, AXIS] = marks[old[node, PARENT]], old[node, AXIS]
            new[kept, LENGTH], new[kept, SHAPE] = old[node, LENGTH], shape
            new[kept, USED] = 0 if shape == NONE else shop.sides[shape, old[node, AXIS]]
            kept += 1
    shop.trial.counts[0], shop.trial.counts[1] = kept, absent


@helper
def _settle(shop: Workshop) -> None:
    """Add up what the trial's nodes use. Maybe shrink each to its contents, or widen some into offcuts."""
    nodes, needs, count = shop.trial.nodes, shop.needs, shop.trial.counts[0]
    shrink = uniform(shop.seed) < SHRINK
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
                parent = nodes[node, PARENT]
                spare = nodes[nodes[parent, PARENT], LENGTH] - nodes[parent, USED]
                nodes[node, LENGTH] += spare
                nodes[parent, USED] += spare


@helper
def _sort_absent(shop: Workshop) -> int:
    """Put the absent pieces in a noisy order, heaviest first. Returns the shortest side among them."""
    absent, keys, shortest = shop.trial.absent, shop.keys, 1 << 62
    noise, way = uniform(shop.seed), uniform(shop.seed)
    for at in range(shop.trial.counts[1]):
        kind = absent[at]
        width, height = shop.sides[shop.first_shape[kind], 0], shop.sides[shop.first_shape[kind], 1]
        shortest = min(shortest, width, height)
        key = shop.weight[kind] if way < HEAVY_FIRST else float(max(width, height))
        key *= 1 + noise * uniform(shop.seed)
        place = at
        while place and keys[place - 1] < key:
            keys[place], absent[place] = keys[place - 1], absent[place - 1]
            place -= 1
        keys[place], absent[place] = key, kind
    return shortest


@helper
def _add_node(tree: Tree, parent: int, length: int, used: int, shape: int) -> int:
    nodes, node = tree.nodes, tree.counts[0]
    nodes[node, PARENT], nodes[node, AXIS] = parent, 1 - nodes[parent, AXIS]
    nodes[node, LENGTH], nodes[node, USED], nodes[node, SHAPE] = length, used, shape
    nodes[parent, USED] += length
    tree.counts[0] += 1
    return node


@helper
def _recreate(shop: Workshop, allowed: float) -> tuple[float, int]:
    """Put each absent piece where it spoils the offcuts least. Returns the weight left out, and the work done."""
    trial, nodes, offcuts = shop.trial, shop.trial.nodes, shop.offcuts
    shortest, open_count = _sort_absent(shop), 0
    for node in range(ROOT, trial.counts[0]):
        offcuts[open_count] = node
        open_count += (
            min(nodes[nodes[node, PARENT], LENGTH] - nodes[node, USED], nodes[node, LENGTH]) >= shortest
        )
    left_out, absent, work = 0.0, 0, 0
    for at in range(trial.counts[1]):
        kind = trial.absent[at]
        least, host, chosen, crosswise = np.inf, NONE, NONE, False
        work += 4 + 2 * open_count
        for place in range(open_count):
            node = offcuts[place]
            axis, across = nodes[node, AXIS], nodes[node, LENGTH]
            along = nodes[nodes[node, PARENT], LENGTH] - nodes[node, USED]
            for shape in range(shop.first_shape[kind], shop.first_shape[kind + 1]):
                a, b = shop.sides[shape, axis], shop.sides[shape, 1 - axis]
                if a <= along and b <= across:
                    work += 4
                    before = _worth(along, across)
                    straight = before - _worth(along - a, across) - _worth(a, across - b)
                    turned = before - _worth(along, across - b) - _worth(along - a, b)
                    if straight < least and uniform(shop.seed) > BLINK:
                        least, host, chosen, crosswise = straight, node, shape, False
                    if turned < least and uniform(shop.seed) > BLINK:
                        least, host, chosen, crosswise = turned, node, shape, True
        if host == NONE:
            trial.absent[absent] = kind
            absent += 1
            left_out += shop.weight[kind]
            if left_out > allowed:
                break
            continue
        if crosswise:
            host = _add_node(trial, host, nodes[nodes[host, PARENT], LENGTH] - nodes[host, USED], 0, NONE)
            offcuts[open_count] = host
            open_count += 1
        axis = nodes[host, AXIS]
        offcuts[open_count] = _add_node(
            trial, host, shop.sides[chosen, axis], shop.sides[chosen, 1 - axis], chosen
        )
        open_count += 1
    trial.counts[1] = absent
    return left_out, work


@helper
def _worth(width: int, height: int) -> float:
    """One large offcut is worth more than two small ones."""
    area = float(width) * height
    return area * area


@helper
def _offcut_worth(tree: Tree) -> float:
    nodes, worth = tree.nodes, 0.0
    for node in range(ROOT, tree.counts[0]):
        worth += _worth(nodes[nodes[node, PARENT], LENGTH] - nodes[node, USED], nodes[node, LENGTH])
    return np.sqrt(worth)


@lean_kernel
def rebuild(shop: Workshop, heat: float, most: int) -> int:
    """Anneal at a fixed heat for about `most` work, or until no piece is absent. Returns the work done.

    The cost of a tree is the weight left out, less the worth of its offcuts.
    """
    tree, trial, work = shop.tree, shop.trial, 0
    worth = _offcut_worth(tree)
    while work < most and tree.counts[1]:
        left_out = 0.0
        for at in range(tree.counts[1]):
            kind = tree.absent[at]
            shop.weight[kind] += WEIGHT_GAIN * shop.area[kind]
        for at in range(tree.counts[1]):
            left_out += shop.weight[tree.absent[at]]
        allowed = left_out - heat * np.log(uniform(shop.seed))
        _ruin(shop)
        _settle(shop)
        work += 60 + 6 * tree.counts[0]
        if trial.counts[0] + 2 * trial.counts[1] > len(trial.nodes):
            continue
        left_out, steps = _recreate(shop, allowed)
        work += steps
        if left_out <= allowed:
            new_worth = _offcut_worth(trial)
            if left_out - (new_worth - worth) <= allowed or not trial.counts[1]:
                worth = new_worth
                for node in range(trial.counts[0]):
                    for column in range(SHAPE + 1):
                        tree.nodes[node, column] = trial.nodes[node, column]
                for at in range(trial.counts[1]):
                    tree.absent[at] = trial.absent[at]
                tree.counts[0], tree.counts[1] = trial.counts[0], trial.counts[1]
    return work
