"""A result as one self-contained page for the workshop."""

from collections.abc import Iterator, Sequence
from html import escape
from importlib.resources import files

from benders.model.problems import Pallet
from benders.model.result import Result
from benders.plans import page_tables, views, wording
from benders.plans.drawing import Drawing
from benders.plans.views import View

# Pointing at a part, a cut or a row lights up everything that stands for the same thing.
SCRIPT = """
let lit = [];
document.addEventListener("mouseover", (event) => {
  lit.forEach((element) => element.classList.remove("highlight"));
  const at = event.target.closest("[data-part], [data-cut]");
  const key = at && (at.dataset.part ? `[data-part="${at.dataset.part}"]` : `[data-cut="${at.dataset.cut}"]`);
  lit = key ? document.querySelectorAll(key) : [];
  lit.forEach((element) => element.classList.add("highlight"));
  const tables = document.querySelector(".tables"), row = key && tables.querySelector(key);
  if (row && !tables.contains(at)) {
    const box = tables.getBoundingClientRect(), place = row.getBoundingClientRect();
    if (place.top < box.top || place.bottom > Math.min(box.bottom, innerHeight))
      tables.scrollTop += place.top - box.top - 80;
  }
});
"""


def to_html(result: Result) -> str:
    kind = "Loading plan" if isinstance(result.posed, Pallet) else "Cutting plan"
    headline = escape(wording.headline(result))
    settled = result.status == "optimal" or (result.status == "feasible" and result.objective is None)
    lines = [
        '<!DOCTYPE html>\n<html lang="en">\n<head>\n<meta charset="utf-8">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        f"<title>{kind}: {headline}</title>",
        f"<style>\n{files('benders.plans').joinpath('page.css').read_text('utf-8')}</style>",
        f'</head>\n<body>\n<header>\n<p class="kind">{kind}</p>\n<h1>{headline}</h1>',
        f'<p class="terms">{escape(wording.terms(result))}</p>',
        f'<p class="verdict {"settled" if settled else "open"}">{escape(wording.verdict(result))}</p>\n<dl>',
        *(f"<div><dt>{caption}</dt><dd>{figure}</dd></div>" for caption, figure in wording.usage(result)),
        '</dl>\n</header>\n<main>\n<section class="drawings">',
        *_drawings(result),
        '</section>\n<section class="tables">',
        *page_tables.parts(result),
        *page_tables.rolls(result),
        *page_tables.cuts(result),
        *_notes(result),
        f"</section>\n</main>\n<script>{SCRIPT}</script>\n</body>\n</html>\n",
    ]
    return "\n".join(lines)


def _drawings(result: Result) -> Iterator[str]:
    if not views.has_container(result):
        return
    whole = views.overview(result)
    details = views.details(result, whole)
    unit = "inches" if result.unit == "in" else result.unit
    said = [f"To scale{f', in {unit}' if unit else ''}. Grey is left over."]
    if whole.on_side:
        said.append("The strip lies on its side here, and runs to the right.")
    if isinstance(result.posed, Pallet) and result.posed.overhang:
        said.append("The dashed brown line is the pallet's edge.")
    if len(result.placements) > views.MOST_LABELLED:
        said.append("There are too many pieces to label: point at one to find its row.")
    elif result.cuts:
        said.append("Red numbers give the order of the cuts.")
    if details:
        said.append("The dashed blue areas are enlarged below.")
    yield _figure(result, whole, " ".join(said), details)
    for number, detail in enumerate(details, 1):
        yield _figure(result, detail, f"<b>D{number}</b>")


def _figure(result: Result, view: View, caption: str, marked: Sequence[View] = ()) -> str:
    drawing = Drawing(result, view, zoomable=False, marked=marked)
    width, height = round(drawing.width), round(drawing.height)
    return (
        f'<figure class="{"detail" if caption.startswith("<b>") else "whole"}"><figcaption>{caption}</figcaption>'
        f'<svg role="img" aria-label="The layout" width="{width}" height="{height}" viewBox="0 0 {width} {height}">'
        f"{drawing.svg()}</svg></figure>"
    )


def _notes(result: Result) -> Iterator[str]:
    if result.notes:
        yield '<h2>Notes</h2>\n<ul class="notes">'
        yield from (f"<li>{escape(wording.printable(note))}</li>" for note in result.notes)
        yield "</ul>"
