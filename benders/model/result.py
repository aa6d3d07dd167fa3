"""What a solve returns. Sizes are exact, in the user's unit, from the bottom left corner."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import ClassVar, Literal

from benders.model.problems import Problem
from benders.model.sizes import Size

Status = Literal["optimal", "feasible", "infeasible", "unknown"]


@dataclass(frozen=True, slots=True)
class Placement:
    """One copy of an item, at its true size as placed. `index` is the item's place in `posed.items`."""

    item: str
    x: Size
    y: Size
    width: Size
    height: Size
    rotated: bool
    index: int


@dataclass(frozen=True, slots=True)
class Piece:
    """A rectangle of material, before it is cut."""

    x: Size
    y: Size
    width: Size
    height: Size


@dataclass(frozen=True, slots=True)
class Cut:
    """An edge-to-edge cut. The blade removes `position` to `position + kerf`: x if vertical, else y."""

    piece: Piece
    direction: Literal["horizontal", "vertical"]
    position: Size
    stage: int


@dataclass(frozen=True, slots=True)
class Roll:
    """How one of several widths did, by itself. A roll that is too narrow for some item is `infeasible`."""

    width: Size
    status: Status
    objective: Size | None
    bound: Size | None


@dataclass(frozen=True, kw_only=True)
class Result:
    """A verified layout, if one was found, and a proven bound."""

    format: ClassVar[int] = 1
    _draw: ClassVar[Callable[["Result"], str]]
    """Set by the public API, since the model knows nothing of drawing."""
    posed: Problem = field(repr=False)
    status: Status
    objective: Size | None
    bound: Size | None
    width: Size | None
    height: Size | None
    seconds: float
    placements: tuple[Placement, ...] = field(default=(), repr=False)
    cuts: tuple[Cut, ...] | None = field(default=None, repr=False)
    method: str = "auto"
    layout_engine: str | None = None
    bound_engine: str | None = None
    statistics: Mapping[str, float] = field(default_factory=dict, repr=False)
    notes: tuple[str, ...] = ()
    rolls: tuple[Roll, ...] = field(default=(), repr=False)

    @property
    def problem(self) -> str:
        """`strip`, `square`, `pallet` or `fit`."""
        return self.posed._kind

    @property
    def unit(self) -> str | None:
        return self.posed.unit

    def _repr_svg_(self) -> str:
        """The drawing that a notebook shows."""
        return Result._draw(self)


@dataclass(frozen=True, kw_only=True)
class Progress:
    """A running solve, as `solve` reports it about ten times a second."""

    objective: Size | None
    bound: Size | None
    seconds: float
    compiling: bool
    layout_engine: str | None
    bound_engine: str | None
    width: Size | None = None
    """The roll being tried, when several are compared."""
