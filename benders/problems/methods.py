"""The table of methods. A new engine is one file and one line here; its module loads when it first runs."""

from collections.abc import Iterable
from dataclasses import dataclass
from importlib import import_module

from benders.model.errors import InputError
from benders.model.problems import Pallet, Problem, Sheets, most_stages
from benders.problems import shares
from benders.search.compiling import Foresight
from benders.search.portfolio import Seat
from benders.search.run import Engine, Run, Turns
from preprocess.compiling.kernels import Kernel, Signature


def engine(path: str) -> Engine:
    """The engine `module:function` of this package."""
    module, function = path.split(":")

    def turns(run: Run) -> Turns:
        yield from getattr(import_module(f"benders.{module}"), function)(run)

    return turns


@dataclass(frozen=True)
class Method:
    opening: tuple[Engine, ...]
    seats: tuple[Seat, ...] = ()
    rotation: bool = True
    """Whether it is defined when items may turn."""
    guillotine: bool = False
    """Whether it can be held to edge-to-edge cuts."""
    foresight: Foresight | None = None


def _kernels_for_auto(run: Run) -> Iterable[tuple[Kernel, Signature]]:
    from benders.problems.kernels import for_auto

    return for_auto(run)


def _alone(path: str, *opening: Engine, rotation: bool = True, guillotine: bool = False) -> Method:
    return Method(opening, (Seat(engine(path)),), rotation, guillotine)


L1 = engine("heuristics.opening:simple_bound")
SHELVES = engine("heuristics.opening:shelves")
BEST_FIT = engine("heuristics.opening:best_fit")
BFDH = engine("classic.bfdh:search")
LP = engine("search.pricing:lp_bound")
BEAM = engine("heuristics.beam.engine:search")
STAIRCASE = engine("heuristics.staircase:search")
ROWS = engine("decomposition.rows.engine:search")
ARC_FLOW = engine("decomposition.arcflow.drivers:arc_flow")
ARC_FLOW_HELPER = engine("decomposition.arcflow.drivers:arc_flow_helper")
SCALES = Seat(engine("search.pricing:scale_bound"), shares.scales)

AUTO = Method(
    (L1, SHELVES, BEST_FIT, LP),
    (
        Seat(BEAM, per_worker=True),
        Seat(ROWS, shares.rows, per_worker=True),
        Seat(ARC_FLOW, shares.arc_flow),
        Seat(ARC_FLOW_HELPER, shares.arc_flow_helper, per_worker=True),
        Seat(engine("decomposition.arcflow.drivers:second_arc_flow"), shares.second_arc_flow),
        Seat(STAIRCASE, shares.staircase),
        SCALES,
    ),
    foresight=_kernels_for_auto,
)
AUTO_GUILLOTINE = Method(
    (L1, SHELVES, LP),
    (
        Seat(engine("guillotine.layouts.engine:search"), per_worker=True),
        Seat(engine("guillotine.exact.engine:search"), shares.guillotine_exact),
        Seat(ROWS, shares.for_its_bound(shares.rows)),
        Seat(ARC_FLOW, shares.for_its_bound(shares.arc_flow)),
        SCALES,
    ),
    guillotine=True,
)


def _published(driver: str) -> Method:
    """The paper's steps: L1 and best-fit, then the decomposition, with a truncated staircase search beside it."""
    seats = (
        Seat(engine("heuristics.staircase:truncated_search")),
        Seat(engine(f"decomposition.arcflow.drivers:{driver}")),
    )
    return Method((L1, BEST_FIT), seats)


METHODS = {
    "auto": AUTO,
    "single": _published("single"),
    "multi": _published("multi"),
    "dim": _published("dim"),
    "rows": Method((L1, BEST_FIT, LP), (Seat(ROWS, per_worker=True),)),
    "arc-flow": Method(
        (L1, BEST_FIT, LP), (Seat(ARC_FLOW), Seat(ARC_FLOW_HELPER, shares.open_arc_tree, per_worker=True))
    ),
    "beam": Method((L1, BEST_FIT, LP), (Seat(BEAM, per_worker=True),)),
    "staircase": Method((L1, BEST_FIT), (Seat(STAIRCASE, per_worker=True),)),
    "best-fit": Method((L1, BEST_FIT)),
    "corner-point": _alone("classic.corner_point:search", L1, BFDH, rotation=False),
    "branch-and-price": _alone("classic.branch_and_price:search", L1, BFDH, rotation=False),
    "dichotomic": _alone("classic.dichotomic:search", L1, BFDH, rotation=False, guillotine=True),
    "bfdh": Method((L1, BFDH), rotation=False, guillotine=True),
    "bshf": Method((L1, engine("classic.bshf:search")), rotation=False, guillotine=True),
    "nshf": Method((L1, engine("classic.nshf:search")), rotation=False, guillotine=True),
    "edge-labels": _alone("classic.edge_labels:search", L1, BFDH, guillotine=True),
}

PALLET_METHODS = {
    "auto": Method(
        (engine("pallets.engines:opening"),),
        (Seat(engine("pallets.engines:layouts")), Seat(engine("pallets.engines:bounds"))),
        guillotine=True,
    ),
    "dim": _alone("decomposition.arcflow.drivers:multi", engine("pallets.engines:published_opening")),
    "multi": _alone("decomposition.arcflow.drivers:multi", engine("pallets.engines:published_opening")),
}


def choose(name: str, problem: Problem) -> Method:
    """The method of this name, if it is defined for the problem."""
    if not isinstance(name, str) or name not in METHODS:
        raise InputError(f"there is no method {name!r}; choose from {', '.join(METHODS)}")
    if name != "auto" and (isinstance(problem, Sheets) or most_stages(problem)):
        lack = (
            "does not cut from several sheets" if isinstance(problem, Sheets) else "cannot keep to --stages"
        )
        raise InputError(f"the method {name} {lack}; use auto")
    if isinstance(problem, Pallet):
        if name not in PALLET_METHODS:
            raise InputError(
                f"the method {name} does not load pallets; choose from {', '.join(PALLET_METHODS)}"
            )
        method = PALLET_METHODS[name]
    else:
        method = AUTO_GUILLOTINE if name == "auto" and problem.guillotine else METHODS[name]
    if problem.guillotine and not method.guillotine:
        raise InputError(f"the method {name} cannot keep to guillotine cuts; use auto, or drop --guillotine")
    if not method.rotation and any(item.rotatable and item.width != item.height for item in problem.items):
        raise InputError(f"the method {name} is defined only without rotation; add --no-rotation")
    return method
