"""The tables of a Markdown page. The prose around them becomes comments."""

import re
from collections.abc import Iterator
from itertools import pairwise

from benders.reading.cutlists.headers import Row

_RULE = re.compile(r"(?=.*\|)(?=.*-)[-:|\s]+")
_MARKUP = re.compile(r"(\*{1,3}|_{2,3}|`)(\S(?:.*\S)?)\1")
_STRUCK_OUT = re.compile(r"[\s|]*~~[^|~]+~~\s*\|")
_WITHIN = 2000


def is_markdown(lines: list[str]) -> bool:
    return any("|" in above and _is_rule(line) for above, line in pairwise(lines[:_WITHIN]))


def _is_rule(line: str) -> bool:
    return _RULE.fullmatch(line[:2000]) is not None


def markdown_rows(lines: list[str]) -> Iterator[Row]:
    in_table = False
    for number, (line, below) in enumerate(zip(lines, [*lines[1:], ""], strict=True), 1):
        in_table = "|" in line and (in_table or _is_rule(below) or line.lstrip().startswith("|"))
        if not in_table:
            if line.strip():
                yield number, [f"# {line.strip('#* ')}"]
        elif _STRUCK_OUT.match(line):
            yield number, ["# struck out"]
        else:
            yield number, [_plain(cell.strip()) for cell in re.split(r"(?<!\\)\|", line)]


def _plain(cell: str) -> str:
    marked = _MARKUP.fullmatch(cell) if cell[:1] in "*_`" and len(cell) < 1000 else None
    return (marked[2] if marked else cell).replace("\\|", "|")
