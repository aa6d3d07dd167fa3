"""Every kind of certificate gives each piece a worth, and shows that a container holds only so much worth."""

from collections.abc import Sequence
from itertools import combinations

from benders.model.errors import InputError
from benders.model.problems import Item
from benders.model.proofs.certificate import WORK_PER_ENTRY, Certificate, Effort
from benders.model.proofs.lines import richest_line
from benders.model.proofs.pieces import (
    ACROSS,
    ALONG,
    NEW_SIDES,
    Pieces,
    Ruler,
    Sides,
    Way,
    fitting,
    pieces_of,
)


class Measure:
    """Area; or new area, where the certificate gives new sides (Fekete and Schepers).

    Pieces that fit a container also fit with any new widths, if the container's width becomes the most new width
    that a row holds; and likewise with heights. Row prices are new widths alone, and column prices new heights.
    """

    def __init__(self, pieces: Pieces, certificate: Certificate, effort: Effort) -> None:
        self.pieces, self._effort = pieces, effort
        self._is_new = NEW_SIDES.get(certificate.kind, (None, None))

    def worth(self, way: Way) -> int:
        return way.new_sides[ACROSS] * way.new_sides[ALONG]

    def capacity(self, room: Sides) -> int:
        width, height = (
            richest_line(self.pieces, room, axis, self._effort) if self._is_new[axis] else room[axis]
            for axis in (ACROSS, ALONG)
        )
        return width * height

    def total(self, room: Sides) -> int | None:
        """The least that all pieces are worth, however they lie; `None` if one does not fit even alone."""
        total = 0
        for ways, copies in self.pieces.items():
            if not (usable := fitting(ways, room)):
                return None
            total += copies * min(map(self.worth, usable))
        return total


class Clique(Measure):
    """Pieces of which no two share a container: two that do lie side by side, or one above the other."""

    def worth(self, way: Way) -> int:
        return 1

    def capacity(self, room: Sides) -> int:
        self._effort.spend(40 * len(self.pieces))
        usable = [(fitting(ways, room), copies) for ways, copies in self.pieces.items()]
        ways = [
            (way.sides, (at, n))
            for at, (own, copies) in enumerate(usable)
            for n in range(min(copies, 2))
            for way in own
        ]
        self._effort.spend(len(ways) ** 2)
        for ((w1, h1), one), ((w2, h2), other) in combinations(ways, 2):
            if (w1 + w2 <= room[ACROSS] or h1 + h2 <= room[ALONG]) and one != other:
                return sum(self.pieces.values())
        return min(1, len(ways))


def measure_of(items: Sequence[Item], ruler: Ruler, certificate: Certificate, effort: Effort) -> Measure:
    effort.spend(WORK_PER_ENTRY * (5 + len(items)))
    if certificate.kind == "clique":
        members = set(certificate.numbers("items"))
        if max(members, default=0) >= len(items):
            raise InputError(
                f'the certificate\'s "items" must be less than {len(items):,}, the number of items'
            )
        return Clique(pieces_of([items[at] for at in members], ruler, certificate), certificate, effort)
    if certificate.kind not in ("area", *NEW_SIDES):
        raise InputError(f"there is no certificate of the kind {certificate.kind!r:.40} for this problem")
    return Measure(pieces_of(items, ruler, certificate), certificate, effort)
