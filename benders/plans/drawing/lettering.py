"""Fits a part's name and size into its box. Lengths are in pixels."""

import unicodedata
from dataclasses import dataclass
from functools import lru_cache
from html import escape

from benders.model.result import Piece, Placement
from benders.plans.wording import printable, sides

LARGEST_FONT = 14.0
LEGIBLE_FONT = 9.0
LINE_HEIGHT = 1.25
LONGEST_NAME = 28

Lines = tuple[str, ...]


@dataclass(frozen=True)
class Label:
    lines: Lines
    font: float
    upright: bool

    @property
    def extent(self) -> tuple[float, float]:
        along, across = (
            self.font * max(map(text_width, self.lines)),
            self.font * len(self.lines) * LINE_HEIGHT,
        )
        return (along, across) if self.upright else (across, along)

    def svg(self, x: float, y: float) -> str:
        """The label, centred on a point."""
        turn = "" if self.upright else f' transform="rotate(-90 {x:.2f} {y:.2f})"'
        first = y + self.font * (0.35 - LINE_HEIGHT * (len(self.lines) - 1) / 2)
        return "".join(
            f'<text x="{x:.2f}" y="{first + row * self.font * LINE_HEIGHT:.2f}" font-size="{self.font:.3g}"'
            f"{turn}>{escape(line)}</text>"
            for row, line in enumerate(self.lines)
        )


def shortened(text: str, most: int) -> str:
    return text if len(text) <= most else text[: most - 1] + "…"


@lru_cache(4096)
def text_width(text: str) -> float:
    """About how wide a text is in Helvetica, in font sizes. It errs on the wide side."""
    return sum(map(_letter_width, text))


@lru_cache(4096)
def _letter_width(letter: str) -> float:
    if letter in "MWmw@%…" or unicodedata.east_asian_width(letter) in "WF":
        return 1.0
    return 0.3 if letter in " .,:;/'!|iljtf" else 0.74 if letter.isupper() else 0.58


def own_size(placed: Placement, unit: str | None) -> str:
    """The size as it is in the cut list, whichever way the part lies."""
    width, height = (placed.height, placed.width) if placed.rotated else (placed.width, placed.height)
    return sides(width, height, unit, with_unit=False)


def full_label(placed: Placement, unit: str | None, width: float, height: float) -> Label:
    """The name and the size, as large as they fit. On a sheet, the part's number comes first."""
    name, size = shortened(printable(placed.item), LONGEST_NAME), own_size(placed, unit)
    number = f"#{placed.index + 1}"
    first = (number,) if placed.sheet is not None and name != number else ()
    ways: list[Lines] = [(*first, name, size), (" ".join([*first, f"{name} · {size}"]),)]
    if spaces := [at for at, letter in enumerate(name) if letter == " "]:
        middle = min(spaces, key=lambda at: abs(2 * at - len(name)))
        ways.append((*first, name[:middle], name[middle + 1 :], size))
    if first:
        ways.append((f"{number} {name}", size))
    return _largest(tuple(ways), width, height)


def leftover_label(piece: Piece, unit: str | None, width: float, height: float) -> Label:
    size = sides(piece.width, piece.height, unit, with_unit=False)
    return _largest((("Leftover", size), (f"Leftover · {size}",)), width, height)


def number_label(placed: Placement, width: float, height: float) -> Label:
    return _largest(((f"#{placed.index + 1}",),), width, height)


def label_for(placed: Placement, unit: str | None, width: float, height: float) -> Label | None:
    """The full label if it is legible; else the size under the part's number, or the number alone, or none."""
    number = f"#{placed.index + 1}"
    label = full_label(placed, unit, width, height)
    size = own_size(placed, unit)
    for shorter in ((number, size), (f"{number} · {size}",), (number,)):
        if label.font < LEGIBLE_FONT:
            label = _largest((shorter,), width, height)
    # A sheet has no enlargements, so there even a tiny number is better than none.
    return label if label.font >= LEGIBLE_FONT - 2 or placed.sheet is not None else None


@lru_cache(4096)
def _largest(ways: tuple[Lines, ...], width: float, height: float) -> Label:
    labels = [
        Label(
            lines,
            min(along / (max(map(text_width, lines)) + 0.6), across / (len(lines) * LINE_HEIGHT + 0.2)),
            up,
        )
        for up, along, across in ((True, width, height), (False, height, width))
        for lines in ways
    ]
    # Once there is room to spare, the plainest label wins: upright, on two lines.
    best = max(labels, key=lambda label: min(label.font, LARGEST_FONT - 3))
    return Label(best.lines, min(best.font, LARGEST_FONT), best.upright)


def legible_scale(placed: Placement, unit: str | None) -> float:
    """The pixels per unit at which a part's full label is legible."""
    width, height = float(placed.width), float(placed.height)
    tiny = 1 / (max(width, height) or 1)  # So small that the font is in proportion to the scale.
    font = full_label(placed, unit, width * tiny, height * tiny).font
    return 1.02 * LEGIBLE_FONT * tiny / font if font > 0 else 0.0
