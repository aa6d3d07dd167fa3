"""A result as a DXF drawing at full size, for CAD and CNC programs."""

import io
from collections.abc import Iterator

import ezdxf
from ezdxf import units, zoom

from benders.model.problems import Pallet
from benders.model.result import Piece, Placement, Result
from benders.plans.lettering import LINE_HEIGHT, full_label
from benders.plans.views import MOST_LABELLED

UNITS = {None: 0, "mm": units.MM, "cm": units.CM, "m": units.M, "in": units.IN}
LAYER_COLOURS = {"STOCK": 8, "TRIM": 9, "PALLET": 34, "PARTS": 7, "LABELS": 3, "CUTS": 1, "CUT_NUMBERS": 1}
# Capitals, by which DXF measures text, are about this much of a font's size.
CAPITAL_HEIGHT = 0.65
_ENTITIES = "  0\nSECTION\n  2\nENTITIES\n"

Entity = tuple[str, str, str]
"""The type, the layer, and the tags of the type's own."""


def to_dxf(result: Result) -> str:
    """ezdxf writes the document. The entities are added as text, which is ten times as fast on a large job."""
    document = ezdxf.new("R2010", units=UNITS[result.unit])
    for name, colour in LAYER_COLOURS.items():
        document.layers.add(name, color=colour)
    space = document.modelspace()
    if result.width and result.height:
        zoom.window(space, (0, 0), (float(result.width), float(result.height)))
    entities = list(_entities(result))
    first = int(document.entitydb.next_handle(), 16)
    document.entitydb.handles.reset(f"{first + len(entities):X}")
    frame, owner = io.StringIO(), space.layout_key
    document.write(frame)
    before, after = frame.getvalue().split(_ENTITIES)
    tags = (
        f"  0\n{kind}\n  5\n{handle:X}\n330\n{owner}\n100\nAcDbEntity\n  8\n{layer}\n{own}"
        for handle, (kind, layer, own) in enumerate(entities, first)
    )
    return "".join([before, _ENTITIES, *tags, after])


def _entities(result: Result) -> Iterator[Entity]:
    posed, width, height = result.posed, result.width, result.height
    if not (width and height):
        return
    yield _outline("STOCK", Piece(0, 0, width, height))
    for layer, inset in (
        ("TRIM", posed.trim),
        ("PALLET", posed.overhang if isinstance(posed, Pallet) else 0),
    ):
        if inset:
            yield _outline(layer, Piece(inset, inset, width - 2 * inset, height - 2 * inset))
    labelled = len(result.placements) <= MOST_LABELLED
    pixel = float(min(width, height)) / 700
    for placed in result.placements:
        yield _outline("PARTS", placed)
        if labelled:
            yield from _label(placed, result.unit, pixel)
    half_kerf = float(posed.kerf) / 2
    for number, cut in enumerate(result.cuts or (), 1):
        piece, at = cut.piece, float(cut.position) + half_kerf
        if cut.direction == "vertical":
            x0, y0, x1, y1 = at, float(piece.y), at, float(piece.y + piece.height)
        else:
            x0, y0, x1, y1 = float(piece.x), at, float(piece.x + piece.width), at
        yield "LINE", "CUTS", f"100\nAcDbLine\n 10\n{x0}\n 20\n{y0}\n 11\n{x1}\n 21\n{y1}\n"
        if labelled:
            tall = min(8 * pixel, (x1 - x0 + y1 - y0) / 5)
            yield _text("CUT_NUMBERS", str(number), (x0 + x1) / 2, (y0 + y1) / 2, tall, 0)


def _outline(layer: str, r: Placement | Piece) -> Entity:
    x0, y0, x1, y1 = (repr(float(size)) for size in (r.x, r.y, r.x + r.width, r.y + r.height))
    corners = f" 10\n{x0}\n 20\n{y0}\n 10\n{x1}\n 20\n{y0}\n 10\n{x1}\n 20\n{y1}\n 10\n{x0}\n 20\n{y1}\n"
    return "LWPOLYLINE", layer, f"100\nAcDbPolyline\n 90\n4\n 70\n1\n{corners}"


def _label(placed: Placement, unit: str | None, pixel: float) -> Iterator[Entity]:
    width, height = float(placed.width), float(placed.height)
    label = full_label(placed, unit, width / pixel, height / pixel)
    font, x, y = label.font * pixel, float(placed.x) + width / 2, float(placed.y) + height / 2
    for row, line in enumerate(label.lines):
        down = (row - (len(label.lines) - 1) / 2) * LINE_HEIGHT * font
        place = (x, y - down) if label.upright else (x + down, y)
        yield _text("LABELS", line, *place, font * CAPITAL_HEIGHT, 0 if label.upright else 90)


def _text(layer: str, text: str, x: float, y: float, height: float, angle: int) -> Entity:
    """Centred on a point. CAD programs act on ^J, \\U+0041, %%d and %<field>%, so those are escaped."""
    text = text.replace("^", "^ ").replace("\\", "\\U+005C")
    if "%%" in text or "%<" in text:
        text = text.replace("%", "%%%")
    start = f"100\nAcDbText\n 10\n{x}\n 20\n{y}\n 40\n{height}\n  1\n{text}\n 50\n{angle}\n"
    return "TEXT", layer, f"{start} 72\n1\n 11\n{x}\n 21\n{y}\n100\nAcDbText\n 73\n2\n"
