"""The numbers behind a bound, as an engine has them: on the grid, by shape."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from preprocess.shapes import Ints, Shapes


@dataclass(frozen=True, eq=False)
class Evidence:
    """What becomes a certificate of this `kind`. Each of its `numbers` has one for each of the `shapes`."""

    kind: str
    shapes: Shapes | None = None
    numbers: Mapping[str, Ints] = field(default_factory=dict)

    @classmethod
    def of_scales(cls, shapes: Shapes, widths: Ints, heights: Ints) -> "Evidence":
        return cls("scales", shapes, {"widths": widths, "heights": heights})
