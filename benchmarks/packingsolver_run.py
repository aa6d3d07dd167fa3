"""Runs in PackingSolver's own environment: a job as JSON on standard input, its layout on standard output.

PackingSolver's open dimension is x, so the axes are swapped on the way in and back on the way out.
"""

import json
import sys
from typing import Any

from packingsolver import rectangle, rectangleguillotine


def solve(job: dict[str, Any]) -> dict[str, Any]:
    library = rectangleguillotine if job["stages"] else rectangle
    builder = library.InstanceBuilder()
    builder.set_objective(library.Objective.OpenDimensionX)
    if job["stages"] == "unlimited":
        builder.set_number_of_stages_unlimited()
    elif job["stages"]:
        builder.set_number_of_stages(int(job["stages"]))
    builder.add_bin_type(sum(max(w, h) * copies for w, h, copies, _ in job["kinds"]), job["width"])
    for w, h, copies, turns in job["kinds"]:
        builder.add_item_type(h, w, copies=copies, oriented=not turns)
    output = _optimized(library, builder, job["seconds"])
    boxes = _boxes(output.solution.bin(0), job) if output.solution.full() else []
    return {"boxes": boxes, "bound": output.open_dimension_x_bound, "seconds": output.time}


def _optimized(library: Any, builder: Any, seconds: float) -> Any:
    parameters = library.OptimizeParameters()
    parameters.time_limit = seconds
    parameters.verbosity_level = 0
    return library.optimize(builder.build(), parameters)


def _boxes(sheet: Any, job: dict[str, Any]) -> list[tuple[int, ...]]:
    if job["stages"]:
        nodes = [node for node in sheet.nodes if node.item_type_id >= 0 and node.d > 0]
        return [(node.item_type_id, node.b, node.l, node.t - node.b, node.r - node.l) for node in nodes]
    sizes = [job["kinds"][item.item_type_id][:2][:: -1 if item.rotate else 1] for item in sheet.items]
    return [(item.item_type_id, item.y, item.x, *size) for item, size in zip(sheet.items, sizes, strict=True)]


def cut_sheets(job: dict[str, Any]) -> dict[str, Any]:
    """Each sheet comes back as its kind of stock and its boxes."""
    library = rectangleguillotine if job["stages"] else rectangle
    builder = library.InstanceBuilder()
    builder.set_objective(getattr(library.Objective, job["objective"]))
    if job["stages"]:
        builder.set_first_stage_orientation(library.CutOrientation.Any)
        builder.set_cut_type(library.CutType.NonExact)
    if job["stages"] == "unlimited":
        builder.set_number_of_stages_unlimited()
    elif job["stages"]:
        builder.set_number_of_stages(job["stages"])
    for width, height, count, cost in job["stock"]:
        builder.add_bin_type(height, width, cost=cost, copies=count)
    values = job.get("values")
    for at, (w, h, copies, turns) in enumerate(job["kinds"]):
        builder.add_item_type(h, w, copies=copies, oriented=not turns, profit=values[at] if values else None)
    output, sheets = _optimized(library, builder, job["seconds"]), []
    for number in range(
        output.solution.number_of_different_bins() if values or output.solution.full() else 0
    ):
        sheet = output.solution.bin(number)
        sheets += [(sheet.bin_type_id, _boxes(sheet, job))] * sheet.copies
    bound = output.variable_sized_bin_packing_bound if len(job["stock"]) > 1 else output.bin_packing_bound
    return {"sheets": sheets, "bound": output.knapsack_bound if values else bound, "seconds": output.time}


if __name__ == "__main__":
    given = json.load(sys.stdin)
    print(json.dumps(cut_sheets(given) if "stock" in given else solve(given)))
