"""The page's frame: its head, its header and its script."""

from collections.abc import Iterator
from html import escape
from importlib.resources import files

from benders.model.problems import Pallet, Sheets
from benders.model.result import Result
from benders.model.verify_proof import checked_proof
from benders.plans import buying, wording
from benders.plans.page import job, tables
from benders.plans.page.figures import figures
from benders.plans.proof_wording import proof_text

# Pointing at a part, a cut or a row lights up everything that stands for the same thing.
SCRIPT = """
let lit = [];
document.addEventListener("mouseover", (event) => {
  lit.forEach((element) => element.classList.remove("highlight"));
  const at = event.target.closest("[data-part], [data-cut]");
  const key = at && (at.dataset.part ? `[data-part="${at.dataset.part}"]` : `[data-cut="${at.dataset.cut}"]`);
  lit = key ? (at.closest("main > .sheet, .overview") || document).querySelectorAll(key) : [];
  lit.forEach((element) => element.classList.add("highlight"));
  const tables = document.querySelector(".tables"), row = key && tables?.querySelector(key);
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
        f"<style>\n{files('benders.plans.page').joinpath('style.css').read_text('utf-8')}</style>",
        f'</head>\n<body>\n<header>\n<p class="kind">{kind}</p>\n<h1>{headline}</h1>',
        f'<p class="terms">{escape(wording.terms(result))}</p>',
        f'<p class="verdict {"settled" if settled else "open"}">{escape(wording.verdict(result))}</p>',
        *(
            f'<p class="terms">{escape(said)}</p>'
            for said in [proof_text(result, checked_proof(result))]
            if said
        ),
        *(f'<p class="verdict open">{warning}</p>' for warning in buying.warnings(result)),
        "<dl>",
        *(f"<div><dt>{caption}</dt><dd>{figure}</dd></div>" for caption, figure in wording.usage(result)),
        "</dl>\n</header>",
        *(job.body(result, result.posed) if isinstance(result.posed, Sheets) else _one_layout(result)),
        f"</main>\n<script>{SCRIPT}</script>\n</body>\n</html>\n",
    ]
    return "\n".join(lines)


def _one_layout(result: Result) -> Iterator[str]:
    yield '<main class="layout">\n<section class="drawings">'
    yield from figures(result)
    yield '</section>\n<section class="tables">'
    yield from tables.parts(result)
    yield from tables.rolls(result)
    yield from tables.cuts(result)
    yield from tables.notes(result.notes)
    yield "</section>"
