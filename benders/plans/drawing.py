"""Draws one view of a layout as SVG elements. Styles are attributes, so that none leaks into a notebook."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from fractions import Fraction
from html import escape
from itertools import product

from benders.model.problems import Pallet
from benders.model.result import Piece, Placement, Result
from benders.model.sizes import Size, size_text
from benders.plans.lettering import full_label, label_for, own_size, text_width
from benders.plans.views import MOST_LABELLED, Rectangle, View
from benders.plans.wording import length, printable

COLOURS = (
    *("#a9cce8", "#f8c98c", "#b3dcb0", "#f3b5b0", "#cdbfe6", "#f2e394"),
    *("#9fd9d3", "#e9bfdb", "#d9c3a5", "#c9dd92", "#b7c2f0", "#f6d5c0"),
)
INK, FAINT, WASTE, CUT, MARK = "#1f2933", "#616e7c", "#eceff1", "#c62828", "#1d4ed8"
FONT = 'font-family="Helvetica, Arial, sans-serif"'
RULER_FONT = 10
CELL = 6
BADGE_PLACES = (0.5, 0.4, 0.6, 0.3, 0.7, 0.2, 0.8, 0.12, 0.88, 0.06, 0.94)


def colour(result: Result, index: int, rotated: bool = False) -> str:
    """One for each item, or on a pallet for each orientation."""
    return COLOURS[rotated if isinstance(result.posed, Pallet) else index % len(COLOURS)]


def _rect(box: Rectangle, attributes: str, title: str = "") -> str:
    left, top, right, bottom = box
    start = f'<rect x="{left:.2f}" y="{top:.2f}" width="{right - left:.5g}" height="{bottom - top:.5g}"'
    return f"{start} {attributes}><title>{title}</title></rect>" if title else f"{start} {attributes}/>"


class Drawing:
    """With `zoomable`, every label is given in full, however small; else what cannot be read is shortened."""

    def __init__(self, result: Result, view: View, zoomable: bool, marked: Sequence[View] = ()) -> None:
        self._result, self._view, self._zoomable, self._marked = result, view, zoomable, marked
        self._labelled = len(result.placements) <= MOST_LABELLED
        self._taken: Counter[tuple[int, int]] = Counter()
        self._side_ticks, self._foot_ticks = (self._ticks(upright) for upright in (True, False))
        self.left = 14 + RULER_FONT * max((text_width(text) for _, text in self._side_ticks), default=0)
        overhang = RULER_FONT * text_width(self._foot_ticks[-1][1]) / 2 if self._foot_ticks else 0
        self.width, self.height = self.left + view.size[0] + max(12, overhang + 2), view.size[1] + 36

    def svg(self, top: float = 0) -> str:
        under = [*self._container(), *self._rulers(), *self._parts(), *self._outlines()]
        return (
            f'<g transform="translate({self.left:.1f} {top + 12})" {FONT} text-anchor="middle" fill="{INK}">\n'
            + "\n".join([*under, *self._cuts(), *self._marks()])
            + "\n</g>"
        )

    def _box(self, r: Placement | Piece) -> Rectangle | None:
        return self._view.project(float(r.x), float(r.y), float(r.width), float(r.height))

    def _container(self) -> Iterator[str]:
        yield _rect((0, 0, *self._view.size), f'class="stock" fill="{WASTE}" stroke="{FAINT}"')

    def _parts(self) -> Iterator[str]:
        result, labels = self._result, []
        crowded = math.sqrt(math.prod(self._view.size) / (len(result.placements) or 1))
        yield f'<g stroke="{INK}" stroke-width="{min(0.8, crowded / 25):.2g}">'
        for placed in result.placements:
            if not (box := self._box(placed)):
                continue
            title = ""
            if self._labelled:
                at = f"at {size_text(placed.x, result.unit)}, {length(placed.y, result.unit)}"
                turned = ", turned" if placed.rotated else ""
                title = escape(f"{printable(placed.item)}: {own_size(placed, result.unit)}{turned}, {at}")
                labels.append(self._label(placed, box))
            fill = colour(result, placed.index, placed.rotated)
            row = int(placed.rotated) if isinstance(result.posed, Pallet) else placed.index
            yield _rect(box, f'class="part" data-part="{row}" fill="{fill}"', title)
        yield '</g>\n<g pointer-events="none">'
        yield from filter(None, labels)
        yield "</g>"

    def _label(self, placed: Placement, box: Rectangle) -> str:
        left, top, right, bottom = box
        fit = full_label if self._zoomable else label_for
        if not (label := fit(placed, self._result.unit, right - left, bottom - top)):
            return ""
        x, y = (left + right) / 2, (top + bottom) / 2
        if self._result.cuts:
            self._taken.update(_cells(x, y, *label.extent))
        return label.svg(x, y)

    def _outlines(self) -> Iterator[str]:
        """The trim, and the pallet under boxes that overhang it."""
        result, posed = self._result, self._result.posed
        insets: list[tuple[Size, str]] = [
            (posed.trim, f'class="trim" stroke="{FAINT}" stroke-dasharray="3 3"')
        ]
        if isinstance(posed, Pallet):
            insets.append(
                (posed.overhang, 'class="pallet" stroke="#7c4a12" stroke-width="2.5" stroke-dasharray="9 5"')
            )
        for inset, style in insets:
            inner = Piece(inset, inset, (result.width or 0) - 2 * inset, (result.height or 0) - 2 * inset)
            if inset and (box := self._box(inner)):
                yield _rect(box, f'{style} fill="none" pointer-events="none"')

    def _cuts(self) -> Iterator[str]:
        if not self._labelled:
            return
        middle, lines = self._result.posed.kerf / 2, {}
        for number, cut in enumerate(self._result.cuts or (), 1):
            piece, at = cut.piece, float(cut.position + middle)
            if cut.direction == "vertical":
                at = min(max(at, float(piece.x)), float(piece.x + piece.width))
                line = self._view.project(at, float(piece.y), 0, float(piece.height))
            else:
                at = min(max(at, float(piece.y)), float(piece.y + piece.height))
                line = self._view.project(float(piece.x), at, float(piece.width), 0)
            if line:
                x0, y0, x1, y1 = line
                thickness = min(1.8 if cut.stage <= 1 else 1.1, _reach(line) / 40)
                yield (
                    f'<path class="cut" data-cut="{number}" d="M{x0:.2f} {y0:.2f}L{x1:.2f} {y1:.2f}" '
                    f'stroke="{CUT}" stroke-width="{thickness:.2g}" pointer-events="none"/>'
                )
                lines[number] = line
                # A number at a junction could belong to either cut.
                self._taken.update([*_cells(x0, y0, CELL, CELL), *_cells(x1, y1, CELL, CELL)])
        # Short cuts have the least choice, so they choose first.
        for number in sorted(lines, key=lambda number: _reach(lines[number])):
            if badge := self._badge(number, lines[number]):
                yield badge

    def _badge(self, number: int, line: Rectangle) -> str:
        """A cut's number, at the place on it that hides the least."""
        x0, y0, x1, y1 = line
        radius = min(8.0, _reach(line) / 3)
        left_to_details = self._marked and math.prod(self._view.size) < 2500 * len(self._result.cuts or ())
        if left_to_details or (radius < 4 and not self._zoomable):
            return ""
        wide = radius * max(2, 0.7 * len(str(number)) + 0.6)
        least = math.inf
        for along in BADGE_PLACES:
            place = x0 + (x1 - x0) * along, y0 + (y1 - y0) * along
            hidden = sum(self._taken.get(cell, 0) for cell in _cells(*place, wide, 2 * radius))
            if hidden < least:
                least, (x, y) = hidden, place
            if not hidden:
                break
        self._taken.update(dict.fromkeys(_cells(x, y, wide, 2 * radius), 4))
        pill = (x - wide / 2, y - radius, x + wide / 2, y + radius)
        return (
            f'<g class="step" data-cut="{number}">'
            + _rect(pill, f'rx="{radius:.2g}" fill="#fff" stroke="{CUT}" stroke-width="{radius / 8:.2g}"')
            + f'<text x="{x:.2f}" y="{y + radius * 0.43:.2f}" font-size="{radius * 1.2:.3g}" font-weight="bold" '
            f'fill="{CUT}">{number}</text></g>'
        )

    def _marks(self) -> Iterator[str]:
        """Where the details are."""
        taken: set[tuple[int, int]] = set()
        for number, detail in enumerate(self._marked, 1):
            left, bottom, right, top = detail.window
            if box := self._view.project(left, bottom, right - left, top - bottom):
                yield _rect(box, f'fill="none" stroke="{MARK}" stroke-dasharray="4 2" pointer-events="none"')
                x, y = (box[0] + box[2]) / 2, -3 if self._view.on_side else box[1] - 3
                if taken.isdisjoint(cells := list(_cells(x, y, 20, 10))):
                    taken.update(cells)
                    yield (
                        f'<text x="{x:.1f}" y="{y:.1f}" font-size="10" font-weight="bold" fill="{MARK}" '
                        f'stroke="#fff" stroke-width="3" paint-order="stroke" pointer-events="none">D{number}</text>'
                    )

    def _ticks(self, upright: bool) -> list[tuple[float, str]]:
        """The places on the screen and the texts of a ruler's marks: round numbers, and the container's end."""
        view, result = self._view, self._result
        axis = int(upright != view.on_side)
        low, high, end = view.window[axis], view.window[axis + 2], (result.width, result.height)[axis] or 0
        room = 40 if upright else 30 + RULER_FONT * text_width(size_text(end, result.unit))
        decade = Fraction(10) ** math.floor(math.log10(room / view.scale))
        step = next(decade * times for times in (1, 2, 5, 10) if decade * times * view.scale >= room)
        marks = [step * n for n in range(math.ceil(low / step), math.floor(high / step) + 1)]
        if high == float(end):
            marks = [*(mark for mark in marks if (end - mark) * view.scale >= room * 0.6), Fraction(end)]
        flipped = upright and not view.on_side
        return [((high - m if flipped else m - low) * view.scale, size_text(m, result.unit)) for m in marks]

    def _rulers(self) -> Iterator[str]:
        foot = self._view.size[1]
        strokes = [f"M-5 {y:.1f}h5" for y, _ in self._side_ticks]
        strokes += [f"M{x:.1f} {foot:.1f}v5" for x, _ in self._foot_ticks]
        yield f'<g font-size="{RULER_FONT}" fill="{FAINT}"><path d="{"".join(strokes)}" stroke="{FAINT}"/>'
        yield from (
            f'<text x="-8" y="{y + 3.5:.1f}" text-anchor="end">{t}</text>' for y, t in self._side_ticks
        )
        yield from (f'<text x="{x:.1f}" y="{foot + 18:.1f}">{t}</text>' for x, t in self._foot_ticks)
        yield "</g>"


def _reach(line: Rectangle) -> float:
    return line[2] - line[0] + line[3] - line[1]


def _cells(x: float, y: float, width: float, height: float) -> Iterator[tuple[int, int]]:
    """The cells of a coarse grid that a box around a point touches."""
    spans = ((x, width), (y, height))
    across, down = (
        range(int((at - side / 2) // CELL), int((at + side / 2) // CELL) + 1) for at, side in spans
    )
    return product(across, down)
