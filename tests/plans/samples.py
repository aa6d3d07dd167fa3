"""Results for the writers' tests, made without a solver."""

from pathlib import Path

import benders
from benders.model.problems import label

FORMAT_1 = Path(__file__).parent.parent / "saved" / "format1"
"""Files saved by the first release. Never write them again: every release must open them as they are."""

AWKWARD_NAMES = [
    "<script>document.title='hit'</script>",
    '"><img src=x onerror=alert(1)>',
    "=1+1",
    " @SUM(A1)",
    "a;=2,3",
    "two\nlines\x00\x1b[31m\ud800",
    "50%%d ^J \\U+0041",
    "Tür 棚 & Co",
]


def saved(kind):
    return benders.load_result(FORMAT_1 / f"{kind}.json")


def stacked(items, unit=None):
    """Every piece on top of the last."""
    placements, height = [], 0
    for index, item in enumerate(items):
        for _ in range(item.copies):
            placements.append(
                benders.Placement(label(item, index), 0, height, item.width, item.height, False, index)
            )
            height += item.height
    strip = benders.Strip(max(item.width for item in items), items, unit=unit)
    figures = {"objective": height, "bound": 0, "width": strip.width, "height": height}
    return benders.Result(
        posed=strip, status="feasible", seconds=0.25, placements=tuple(placements), **figures
    )


def awkward():
    return stacked([benders.Item(400, 100, name=name) for name in AWKWARD_NAMES])


def long_strip():
    return stacked(
        [
            benders.Item(280, 2400, 2, "Banner"),
            benders.Item(60, 40, 50, "Label"),
            benders.Item(6, 9, 3, "Tag"),
        ]
    )
