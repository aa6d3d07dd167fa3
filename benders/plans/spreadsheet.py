"""A result's placements as a spreadsheet."""

from functools import cache

from benders.model.result import Result
from benders.model.sizes import size_text
from benders.plans.wording import printable
from benders.saved.exact_json import number_text

HEADER = "item,x,y,width,height,rotated,size,unit"
_STARTS_FORMULA = tuple("=+-@＝＋－＠")


def to_csv(result: Result) -> str:
    """A row for each piece. Numbers are decimals, since a spreadsheet takes 7/8 for a date."""
    unit, text, number = result.unit, cache(_text_cell), cache(number_text)
    size = cache(lambda width, height: f"{size_text(width, unit)} x {size_text(height, unit)}")
    rows = (
        f"{text(p.item)},{number(p.x)},{number(p.y)},{number(p.width)},{number(p.height)},"
        f"{'true' if p.rotated else 'false'},{size(p.width, p.height)},{unit or ''}"
        for p in result.placements
    )
    table = "\r\n".join([HEADER, *rows, ""])
    # Excel takes a file for UTF-8 only after a byte-order mark.
    return table if table.isascii() else "\ufeff" + table


def _text_cell(name: str) -> str:
    """Always quoted, so that it is one cell whichever separator the spreadsheet expects, and never a formula."""
    name = printable(name)
    guard = "'" if name.lstrip().startswith(_STARTS_FORMULA) else ""
    return '"' + guard + name.replace('"', '""') + '"'
