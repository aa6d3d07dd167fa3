"""A result as one labelled drawing, to scale."""

from html import escape

from benders.model.result import Result
from benders.plans import views, wording
from benders.plans.drawing import FAINT, FONT, INK, Drawing
from benders.plans.lettering import text_width

CAPTION_HEIGHT = 66


def to_svg(result: Result, *, compact: bool = False) -> str:
    """Large enough to read; or, if `compact`, small enough for a notebook's cell."""
    captions = (
        (wording.headline(result), 16, f'font-weight="bold" fill="{INK}"'),
        (wording.verdict(result), 12, f'fill="{INK}"'),
        (wording.terms(result), 12, f'fill="{FAINT}"'),
    )
    width, height, body = 0.0, 0.0, ""
    if views.has_container(result):
        view = views.overview(result, 680, 480) if compact else views.poster(result)
        drawing = Drawing(result, view, zoomable=True)
        width, height, body = drawing.width, drawing.height, drawing.svg(CAPTION_HEIGHT)
    width = round(max(width, *(text_width(text) * font * 1.05 + 24 for text, font, _ in captions)))
    height = round(height + CAPTION_HEIGHT + 6)
    lines = [
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}">',
        f"<title>{escape(captions[0][0])}</title>",
        f'<path d="M0 0H{width}V{height}H0z" fill="#fff"/>',
        *(
            f'<text x="12" y="{y}" {FONT} font-size="{font}" {style}>{escape(text)}</text>'
            for y, (text, font, style) in zip((24, 43, 60), captions, strict=True)
        ),
        body,
        "</svg>\n",
    ]
    return "\n".join(lines)
