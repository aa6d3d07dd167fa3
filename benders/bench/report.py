"""Rows in words: a line for each, and a table by family beside the published counts."""

from collections.abc import Sequence
from statistics import fmean

from benders.bench import known
from benders.bench.rows import Row
from benders.model.sizes import size_text
from benders.plans.wording import printable

HEADINGS = ("Family", "Proven", "Published", "Mean gap", "Mean time", "No layout", "Failed", "Certified")


def line(row: Row) -> str:
    name = f"{row.instance} ({row.problem})" if row.problem in ("square", "sheets") else row.instance
    if row.failed:
        return printable(f"{name:<24} {row.status:<8} {row.fault}")
    objective, bound = ("-" if size is None else size_text(size) for size in (row.objective, row.bound))
    figures = f"{objective:>8}  bound {bound:>8}  gap {_percent(row.gap):>6} {row.seconds:7.2f} s"
    return printable(f"{name:<24} {row.status:<8} {figures}")


def mean_gap(rows: Sequence[Row]) -> float | None:
    """In percent, over the rows that have a layout."""
    gaps = [row.gap for row in rows if row.gap is not None]
    return fmean(gaps) if gaps else None


def by_family(rows: Sequence[Row]) -> dict[str, list[Row]]:
    families: dict[str, list[Row]] = {}
    for row in rows:
        families.setdefault(row.family, []).append(row)
    return families


def published(rows: Sequence[Row]) -> known.Published | None:
    """The published counts of these rows' whole families, if every one of them has one."""
    counts = [
        known.published(family, members[0].problem, members[0].settings)
        for family, members in by_family(rows).items()
    ]
    found = [count for count in counts if count]
    if not found or len(found) < len(counts):
        return None
    return known.Published(sum(count.proven for count in found), sum(count.instances for count in found))


def table(rows: Sequence[Row]) -> str:
    """A table for each kind of problem, in Markdown that reads well as it stands."""
    tables = []
    for problem in dict.fromkeys(row.problem for row in rows):
        posed = [row for row in rows if row.problem == problem]
        families = list(by_family(posed).items())
        groups = families + [("all", posed)] * (len(families) > 1)
        headings = (f"Family ({problem})", *HEADINGS[1:])
        lines = [headings, *(_summary(name, members) for name, members in groups)]
        if problem == "sheets":  # Papers compare the sheets in all.
            sums = [("Objectives", "Bounds"), *(_sums(members) for _, members in groups)]
            lines = [(*line, *more) for line, more in zip(lines, sums, strict=True)]
        tables.append(markdown(lines))
    return "\n\n".join(tables)


def legend(rows: Sequence[Row]) -> str:
    """What the table's figures were measured under."""
    settings = rows[0].settings
    threads = f", {settings.workers} thread{'s' * (settings.workers > 1)}" if settings.workers else ""
    text = f"Method {settings.method}, {settings.time_limit:g} s{threads} for each instance."
    if any(published([row]) for row in rows):
        text += " Published: the whole family, in an hour each."
    return text


def _summary(name: str, rows: Sequence[Row]) -> tuple[str, ...]:
    record = published(rows)
    times = [row.seconds for row in rows if not row.failed]
    return (
        printable(name),
        f"{sum(row.proven for row in rows)}/{len(rows)}",
        f"{record.proven}/{record.instances}" if record else "-",
        _percent(mean_gap(rows)),
        f"{fmean(times):.2f} s" if times else "-",
        str(sum(row.objective is None and not row.failed for row in rows)),
        str(sum(row.failed for row in rows)),
        str(sum(row.certified for row in rows)),
    )


def _sums(rows: Sequence[Row]) -> tuple[str, str]:
    return size_text(sum(row.objective or 0 for row in rows)), size_text(sum(row.bound or 0 for row in rows))


def _percent(value: float | None) -> str:
    return "-" if value is None else f"{value:.2f}%"


def markdown(lines: Sequence[Sequence[str]]) -> str:
    """A table whose first line is its heading, with the first column to the left and the others to the right."""
    first, *others = (max(3, *map(len, column)) for column in zip(*lines, strict=True))
    cells = [[name.ljust(first), *map(str.rjust, figures, others)] for name, *figures in lines]
    cells.insert(1, ["-" * first, *("-" * (width - 1) + ":" for width in others)])
    return "\n".join(f"| {' | '.join(row)} |" for row in cells)
