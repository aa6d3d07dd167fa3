"""The table of engines and methods. A new engine needs its own module and one line here; it loads when first run."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any

from benders.knapsack import engines as knapsack
from benders.model.errors import InputError
from benders.model.geometry import Rules
from benders.model.problems import Knapsack, Pallet, Problem, Sheets
from benders.problems import shares
from benders.search.compiling import Foresight
from benders.search.portfolio import Engine, engine
from benders.search.run import Run
from benders.sheets import shares as sheet_shares
from preprocess.compiling.kernels import Kernel, Signature


@dataclass(frozen=True)
class Method:
    opening: tuple[Engine[Any], ...]
    engines: tuple[Engine[Any], ...] = ()
    rotation: bool = True
    """Whether it is defined when items may turn."""
    guillotine: bool = False
    """Whether it can be held to edge-to-edge cuts."""
    foresight: Foresight | None = None
    polishing: tuple[Engine[Any], ...] = ()
    """They run once the objective is settled, or the time is nearly up."""


def _kernels_for_auto(run: Run) -> Iterable[tuple[Kernel, Signature]]:
    from benders.problems.kernels import for_auto

    return for_auto(run)


L1 = engine("l1", "heuristics.opening:simple_bound")
SHELVES = engine("shelves", "heuristics.opening:shelves")
BEST_FIT = engine("best-fit", "heuristics.opening:best_fit")
BFDH = engine("bfdh", "classic.bfdh:search")
LP = engine("row-lp", "search.pricing:lp_bound")
BEAM = engine("beam", "heuristics.beam.engine:search", per_worker=True)
STAIRCASE = engine("staircase", "heuristics.staircase:search")
ROWS = engine("rows", "decomposition.rows.engine:search", per_worker=True)
ARC_FLOW = engine("arc-flow", "decomposition.arcflow.drivers:arc_flow")
ARC_FLOW_HELPER = engine(
    "arc-flow-helper", "decomposition.arcflow.drivers:arc_flow_helper", shares.open_arc_tree, True
)
SCALES = engine("scales", "search.pricing:scale_bound", shares.scales)

AUTO = Method(
    (L1, SHELVES, BEST_FIT, LP),
    (
        BEAM,
        replace(ROWS, share=shares.rows),
        replace(ARC_FLOW, share=shares.arc_flow),
        replace(ARC_FLOW_HELPER, share=shares.arc_flow_helper),
        replace(STAIRCASE, share=shares.staircase),
        SCALES,
    ),
    foresight=_kernels_for_auto,
)
AUTO_GUILLOTINE = Method(
    (L1, SHELVES, LP),
    (
        engine("guillotine-layouts", "guillotine.layouts.engine:search", per_worker=True),
        engine("guillotine-blocks", "guillotine.exact.engine:search", shares.guillotine_exact),
        replace(ROWS, share=shares.for_its_bound(shares.rows), per_worker=False),
        replace(ARC_FLOW, share=shares.for_its_bound(shares.arc_flow)),
        SCALES,
    ),
    guillotine=True,
)
MOVES = (
    "sweep",
    "anneal-whole",
    "anneal-windows",
    "rebuild-windows",
    "dive-whole",
    "substrips",
)
"""The parts of `guillotine-layouts` that can be switched off by themselves."""
AUTO_SHEETS = Method(
    (
        engine("area", "sheets.bounds.scales:area_bound"),
        engine("shelves", "sheets.layouts.opening:search"),
        engine("repair", "sheets.layouts.repair:search"),
    ),
    (
        engine("scales", "sheets.bounds.scales:search", sheet_shares.scales),
        engine("annealing", "sheets.layouts.attempt:search", sheet_shares.annealing, per_worker=True),
        engine("diving", "sheets.layouts.diving:search", sheet_shares.diving, per_worker=True),
        engine("purchase-diving", "sheets.purchases.diving:search", sheet_shares.purchase_diving),
        engine("beam", "sheets.layouts.beam:search", sheet_shares.beam, per_worker=True),
        engine("table-pricing", "sheets.bounds.copies:search", sheet_shares.table_pricing),
        engine("set-pricing", "sheets.bounds.sets:search", sheet_shares.set_pricing),
        engine("purchases", "sheets.purchases.engine:search", sheet_shares.purchases),
        engine("assignment", "sheets.master.engine:search", sheet_shares.assignment),
    ),
    guillotine=True,
    polishing=(
        engine("last-sheet", "sheets.layouts.last_sheet:search", sheet_shares.last_sheet, True),
        engine("easy", "sheets.layouts.easy:search", sheet_shares.easy, True),
        engine("fill-up", "sheets.layouts.attempt:fill_up", lambda run: not run.incumbent.is_solved, True),
    ),
)


def _published(driver: str) -> Method:
    """The paper's steps: L1 and best-fit, then the decomposition, with a truncated staircase search beside it."""
    # A turn of the staircase takes about a third of its nominal cost, so this halves the time between the two.
    staircase = engine("staircase", "heuristics.staircase:truncated_search", lambda run: 3.0)
    return Method((L1, BEST_FIT), (staircase, engine(driver, f"decomposition.arcflow.drivers:{driver}")))


def _classic(name: str, rotation: bool = False, guillotine: bool = False) -> Method:
    return Method(
        (L1, BFDH), (engine(name, f"classic.{name.replace('-', '_')}:search"),), rotation, guillotine
    )


METHODS = {
    "auto": AUTO,
    "single": _published("single"),
    "multi": _published("multi"),
    "dim": _published("dim"),
    "rows": Method((L1, BEST_FIT, LP), (ROWS,)),
    "arc-flow": Method((L1, BEST_FIT, LP), (ARC_FLOW, ARC_FLOW_HELPER)),
    "beam": Method((L1, BEST_FIT, LP), (BEAM,)),
    "staircase": Method((L1, BEST_FIT), (replace(STAIRCASE, per_worker=True),)),
    "best-fit": Method((L1, BEST_FIT)),
    "corner-point": _classic("corner-point"),
    "branch-and-price": _classic("branch-and-price"),
    "dichotomic": _classic("dichotomic", guillotine=True),
    "bfdh": Method((L1, BFDH), rotation=False, guillotine=True),
    "bshf": Method((L1, engine("bshf", "classic.bshf:search")), rotation=False, guillotine=True),
    "nshf": Method((L1, engine("nshf", "classic.nshf:search")), rotation=False, guillotine=True),
    "edge-labels": _classic("edge-labels", rotation=True, guillotine=True),
}
_PUBLISHED_PALLET = Method(
    (engine("pallet-opening", "pallets.engines:published_opening"),),
    (engine("multi", "decomposition.arcflow.drivers:multi"),),
)
PALLET_METHODS = {
    "auto": Method(
        (engine("pallet-opening", "pallets.engines:opening"),),
        (
            engine("pallet-layouts", "pallets.engines:layouts"),
            engine("pallet-bounds", "pallets.engines:bounds"),
        ),
        guillotine=True,
    ),
    "dim": _PUBLISHED_PALLET,
    "multi": _PUBLISHED_PALLET,
}


def _for_knapsack(rules: Rules) -> Method:
    return Method(knapsack.OPENING, knapsack.engines_for(rules), guillotine=True)


def check(name: str, without: Iterable[str] = ()) -> None:
    """Refuse a method that does not exist, and engines that cannot be switched off."""
    if not isinstance(name, str) or name not in METHODS:
        raise InputError(f"there is no method {name!r}; choose from {', '.join(METHODS)}", option="method")
    methods = [METHODS[name], *[AUTO_GUILLOTINE, AUTO_SHEETS, _for_knapsack(Rules())] * (name == "auto")]
    known = dict.fromkeys(
        [*(one.name for m in methods for one in (*m.engines, *m.polishing)), LP.name, *MOVES]
    )
    for unknown in sorted(set(without) - set(known)):
        raise InputError(f"there is no engine {unknown!r}; choose from {', '.join(known)}", option="without")


def choose(name: str, problem: Problem) -> Method:
    """The method of this name, if it is defined for the problem."""

    def refusal(lack: str, option: str = "method", advice: str = "") -> InputError:
        return InputError(f"the method {name} {lack}", option=option, advice=advice)

    check(name)
    if isinstance(problem, Sheets):
        if name != "auto":
            raise refusal("does not cut from several sheets; use auto")
        return AUTO_SHEETS
    if isinstance(problem, Knapsack):
        if name != "auto":
            raise refusal("does not choose among pieces; use auto")
        return _for_knapsack(problem._rules)
    if name != "auto" and problem._rules.stages:
        raise refusal("cannot keep to a limit on the stages", "stages", "; use auto, or drop {}")
    if isinstance(problem, Pallet):
        if name not in PALLET_METHODS:
            raise refusal(f"does not load pallets; choose from {', '.join(PALLET_METHODS)}")
        method = PALLET_METHODS[name]
    else:
        method = AUTO_GUILLOTINE if name == "auto" and problem.guillotine else METHODS[name]
    if problem.guillotine and not method.guillotine:
        raise refusal("cannot keep to guillotine cuts", "guillotine", "; use auto, or drop {}")
    if not method.rotation and any(item.rotatable and item.width != item.height for item in problem.items):
        raise refusal("is defined only without rotation", "rotation", "; add {}")
    return method
