"""Runs calls in a child process, so that a crash or a hang costs one call and no more.

Not `multiprocessing`: Dask's workers are daemons, which it forbids to have children, and it would run a script
that has no main guard once more.
"""

import os
import pickle
import queue
import signal
import subprocess
import sys
import threading
import traceback
from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeVar

Value = TypeVar("Value")
_START = f"import sys; sys.path[:] = sys.argv[1:]; from {__name__} import serve; serve()"
# On Windows, what a session of its own does elsewhere: Ctrl-C reaches only the parent.
_OWN_GROUP = getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0) | getattr(subprocess, "CREATE_NO_WINDOW", 0)


def available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class Child:
    """A process that starts on the first call, and again after it has died. For one thread at a time."""

    def __init__(self, quiet: bool = False) -> None:
        self._errors = subprocess.DEVNULL if quiet else None
        self._process: subprocess.Popen[bytes] | None = None

    def call(self, patience: float, function: Callable[..., Value], *arguments: object) -> Value:
        """`function(*arguments)`. Raises `ChildProcessError` if it crashes, or takes over `patience` seconds."""
        request = pickle.dumps((function, arguments))
        if self._process is None or self._process.poll() is not None:
            self.close()
            command = [sys.executable, "-c", _START, *map(str, sys.path)]
            self._process = subprocess.Popen(
                command,
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=self._errors,
                start_new_session=True,
                creationflags=_OWN_GROUP,
            )
        process = self._process
        assert process.stdin and process.stdout
        overdue = threading.Event()

        def give_up() -> None:
            overdue.set()
            process.kill()

        watchdog = threading.Timer(min(patience, threading.TIMEOUT_MAX), give_up)
        watchdog.daemon = True
        watchdog.start()
        try:
            process.stdin.write(request)
            process.stdin.flush()
            return pickle.load(process.stdout)
        except (OSError, EOFError, pickle.UnpicklingError):
            code = process.wait()
            ending = f"died: {signal.strsignal(-code)}" if code < 0 else f"ended with exit code {code}"
            cause = f"gave no answer in {patience:g} s" if overdue.is_set() else ending
            raise ChildProcessError(f"the solving process {cause}") from None
        finally:
            watchdog.cancel()

    def kill(self) -> None:
        """End the process, from any thread. A call under way raises its error."""
        if process := self._process:
            process.kill()

    def retire(self) -> None:
        """End the process, from any thread, and wait until it has gone."""
        if process := self._process:
            process.kill()
            process.wait()

    def close(self) -> None:
        if process := self._process:
            self._process = None
            process.kill()
            with suppress(OSError), process:  # Closes the pipes, and waits.
                pass


def serve() -> None:
    """The child's side: answer calls, and end at once when the parent has gone."""
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # Whatever a library prints must not mix with the answers.
    # On Windows, loading NumPy hangs while another thread reads standard input (numpy#24290). So move the pipe.
    requests = os.fdopen(os.dup(0), "rb")
    with open(os.devnull, "rb") as nothing:
        os.dup2(nothing.fileno(), 0)
    calls: queue.SimpleQueue[Any] = queue.SimpleQueue()

    def listen() -> None:
        try:
            while True:
                calls.put(pickle.load(requests))
        finally:
            os._exit(1)

    threading.Thread(target=listen, daemon=True).start()
    try:
        while True:
            function, arguments = calls.get()
            pickle.dump(function(*arguments), answers)
            answers.flush()
    except BaseException:
        traceback.print_exc()
    finally:
        os._exit(1)  # An orderly exit would wait for the pipe that the listener is reading.
