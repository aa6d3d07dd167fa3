"""The `pallet` command, for a file of boxes."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from benders.cli import terminal
from benders.cli.interrupt import interruptible
from benders.cli.parameters import Options, columns_of, search_options
from benders.model.errors import InputError
from benders.plans import saving
from benders.plans.load import table
from benders.problems.settings import Settings
from benders.reading.loading import choices_of
from benders.tasks.boxes import rows_for, solved
from benders.tasks.files import checked_outputs
from benders.tasks.pallet import PalletRequest


def load_each(request: PalletRequest, given: Options, began: float) -> int:
    """The exit code is 1 if some box cannot be loaded."""
    if given["initial"] is not None:
        raise InputError("a result is of one box, so a file of boxes cannot start from it", option="initial")
    for path in (outputs := checked_outputs(given["outputs"], [request.box])):
        if saving.format_of(path) not in table.WRITERS:
            raise InputError(
                f"cannot write {path}: a file of boxes gives a table, as {', '.join(table.WRITERS)}"
            )
    choices = choices_of(**{name: given[name] for name in ("unit", "decimal", "encoding", "sheet", "format")})
    rows, notes = rows_for(request, request.box, choices, columns_of(given))
    with interruptible() as stop:
        with _counting(len({row.pallet for row in rows if row.pallet})) as tell:
            rows = solved(rows, Settings(**search_options(given), stop=stop), began, tell)
        if given["json"]:
            terminal.emit(table.to_json(rows, notes, None))
            terminal.tell(notes if given["verbose"] or terminal.is_watched() else ())
        else:
            headline, verdict = table.outcome(rows)
            took = f"Took {time.monotonic() - began:.1f} s" + ", stopped by Ctrl-C" * stop.is_set()
            terminal.say([f"{headline}.", verdict, "", *table.lines(rows), "", *notes, f"{took}."])
        for path in outputs:
            saving.write_whole(
                path, table.WRITERS[saving.format_of(path)](rows, notes, given.get("title")).encode()
            )
            terminal.say([f"Wrote {path}"] * (not given["json"]))
    return 0 if all(row.result and row.result.objective for row in rows) else 1


@contextmanager
def _counting(total: int) -> Iterator[Callable[[int], None]]:
    if not terminal.is_watched():
        yield lambda done: None
        return
    from rich.live import Live

    with Live("starting", console=terminal.console(), transient=True, redirect_stdout=False) as live:
        yield lambda done: live.update(f"{done:,} of {total:,} boxes  Ctrl-C keeps the best so far")
