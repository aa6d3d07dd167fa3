"""What one line through a container can cross: a row of pieces side by side, or a column."""

from collections.abc import Iterator

from benders.model.proofs.certificate import Effort
from benders.model.proofs.pieces import Pieces, Sides, Way, fitting

MOST_CELLS = 4096
BITS_PER_WORK = 256


def _in_line(pieces: Pieces, room: Sides, axis: int) -> Iterator[tuple[list[Way], int]]:
    """The ways of each kind that fit, and the most copies that a line can cross."""
    for ways, copies in pieces.items():
        if usable := fitting(ways, room):
            yield usable, min(copies, room[axis] // min(way.sides[axis] for way in usable))


def longest_line(pieces: Pieces, room: Sides, axis: int, effort: Effort) -> int:
    """The largest sum of sides that fits. Pieces pushed to one end reach no further."""
    length = room[axis]
    effort.spend(length // 8)
    sums, within = 1, (2 << length) - 1  # Bit n is set if some pieces add up to n.
    for ways, copies in _in_line(pieces, room, axis):
        for _ in range(copies):
            effort.spend(10 + length // BITS_PER_WORK)
            before = sums
            for way in ways:
                sums |= before << way.sides[axis] & within
            if sums >> length:
                return length
            if sums == before:
                break
    return sums.bit_length() - 1


def richest_line(pieces: Pieces, room: Sides, axis: int, effort: Effort) -> int:
    """No line crosses pieces whose new sides add up to more: a knapsack, on lengths rounded down to cells."""
    cell = 1 << (room[axis] // MOST_CELLS).bit_length()
    last, passes = room[axis] // cell, []
    effort.spend(last + 40 * len(pieces))
    for ways, copies in _in_line(pieces, room, axis):
        if offers := [(way.sides[axis] // cell, way.new_sides[axis]) for way in ways if way.new_sides[axis]]:
            shortest = min(offers)[0]
            any_number = shortest > 0 and copies >= last // shortest
            effort.spend((2 if any_number else copies) * sum(last + 10 - size for size, _ in offers))
            passes += [(offers, True)] if any_number else [(offers, False)] * copies
    best = [0] * (last + 1)  # The most that so many cells hold.
    for offers, any_number in passes:
        before = best[:]
        for size, value in offers:
            if any_number:
                for cells in range(size, last + 1):
                    if (more := best[cells - size] + value) > best[cells]:
                        best[cells] = more
            else:
                pairs = zip(best[size:], before, strict=False)
                best[size:] = [old if old > (new := rest + value) else new for old, rest in pairs]
    return best[last]
