"""Seeded random instances: the ten published classes, and shop jobs.

Classes 1 to 6 are those of Berkey and Wang (1987), and 7 to 10 those of Martello and Vigo (1998).
"""

import random
import re
from itertools import product

from benders.model.errors import InputError
from benders.model.problems import Item, Strip
from benders.model.sizes import MAX_PIECES

PREFIX = "fresh:"
MOST_GENERATED = 100_000
SHOP_WIDTH, SHOP_HEIGHT = 1220, 2440

Span = tuple[int, int]
# By class: the strip's width, and the longest side of an item.
_UNIFORM = {1: (10, 10), 2: (30, 10), 3: (40, 35), 4: (100, 35), 5: (100, 100), 6: (300, 100)}
# Wide, tall, large and small items. Classes 7 to 10 each draw one type with 70% and the others with 10%.
_TYPES: list[tuple[Span, Span]] = [
    ((67, 100), (1, 50)),
    ((1, 50), (67, 100)),
    ((50, 100), (50, 100)),
    ((1, 50), (1, 50)),
]
_NUMBERS = r"\d{1,9}(?:-\d{1,9})?(?:,\d{1,9}(?:-\d{1,9})?)*"
_FORM = re.compile(rf"{PREFIX}(?:shop|class({_NUMBERS})):({_NUMBERS})(?::({_NUMBERS}))?", re.IGNORECASE)


def names(word: str) -> list[str]:
    """The instances that `fresh:KIND:PIECES[:SEEDS]` stands for. Each name has that form too."""
    if not (match := _FORM.fullmatch(word)):
        raise InputError(
            f"{word!r} is no generator: write fresh:KIND:PIECES[:SEEDS], as in fresh:shop:20,100 "
            "or fresh:class3-10:60:1-5"
        )
    classes = _numbers(match[1], "classes", 1, 10) if match[1] else []
    kinds = [f"class{number:02}" for number in classes] or ["shop"]
    sizes, seeds = _numbers(match[2], "pieces", 1, MAX_PIECES), _numbers(match[3] or "1", "seeds", 0, 10**9)
    if len(kinds) * len(sizes) * len(seeds) > MOST_GENERATED:
        raise InputError(f"{word!r} asks for more than {MOST_GENERATED:,} instances")
    return [f"{PREFIX}{kind}:{pieces}:{seed}" for kind, pieces, seed in product(kinds, sizes, seeds)]


def _numbers(text: str, what: str, least: int, most: int) -> list[int]:
    found: list[int] = []
    for part in text.split(","):
        first, last = int(part.split("-")[0]), int(part.split("-")[-1])
        if not least <= first <= last <= most:
            raise InputError(f"a generator's {what} go upward, from {least} to {most:,}; {part} does not")
        if len(found) + last - first >= MOST_GENERATED:
            raise InputError(f"a generator takes at most {MOST_GENERATED:,} {what}")
        found += range(first, last + 1)
    return found


def generate(name: str) -> Strip:
    """The instance of one of the `names`. It depends on the name alone."""
    _, kind, pieces, _ = name.split(":")
    stream = random.Random(name)

    def draw(least: int, most: int) -> int:
        # Only random() is promised to repeat across versions of Python.
        return least + int(stream.random() * (most - least + 1))

    items, left = [], int(pieces)
    if kind == "shop":
        while left:
            items.append(Item(draw(60, 620), draw(200, 1100), min(left, draw(1, 6))))
            left -= items[-1].copies
        return Strip(SHOP_WIDTH, items)
    number = int(kind.removeprefix("class"))
    if number in _UNIFORM:
        width, longest = _UNIFORM[number]
        urn = [((1, longest), (1, longest))]
    else:
        width, urn = 100, _TYPES + [_TYPES[number - 7]] * 6
    for _ in range(left):
        widths, heights = urn[draw(0, len(urn) - 1)]
        items.append(Item(draw(*widths), draw(*heights)))
    return Strip(width, items)


def sheet_height(strip: Strip) -> int:
    """As a job for sheets, a class has square ones, and a shop job the common panel."""
    return SHOP_HEIGHT if strip.width == SHOP_WIDTH else int(strip.width)
