"""Compiles kernels in child processes: Numba uses one core in each, and only a process can be stopped midway."""

import atexit
import gc
import os
import queue
import sys
import threading
from concurrent import futures
from contextlib import suppress
from importlib import import_module

from preprocess.compiling import store
from preprocess.compiling.kernels import Kernel, Signature
from preprocess.isolation import Child, available_cores

MOST_CHILDREN = 4
"""Each takes some 250 MB."""
IDLE_SECONDS = 2.0
PATIENCE_SECONDS = 900.0

Order = futures.Future[None]


class _Pool:
    def __init__(self) -> None:
        self.lock = threading.Lock()
        self.orders: dict[str | None, Order] = {}
        self.queue: queue.SimpleQueue[tuple[Order, Kernel, Signature]] = queue.SimpleQueue()
        self.children: set[Child] = set()

    def order(self, kernel: Kernel, signature: Signature) -> Order:
        name = kernel.stored_name(signature)
        with self.lock:
            if name not in self.orders or self.orders[name].cancelled():
                self.orders[name] = Order()
                self.queue.put((self.orders[name], kernel, signature))
                undone = sum(not order.done() for order in self.orders.values())
                if len(self.children) < min(undone, available_cores(), MOST_CHILDREN):
                    self.children.add(child := Child(quiet=True))
                    threading.Thread(target=self._work, args=(child,), name="compiler", daemon=True).start()
            return self.orders[name]

    def _work(self, child: Child) -> None:
        while child in self.children:
            try:
                order, kernel, signature = self.queue.get(timeout=IDLE_SECONDS)
            except queue.Empty:
                with self.lock:
                    if self.queue.empty():
                        self.children.discard(child)
                continue
            if order.set_running_or_notify_cancel():
                # Whoever still lacks the kernel compiles it in this process, and then sees any error.
                with suppress(Exception):
                    _fetch(child, kernel, signature)
                order.set_result(None)
        child.close()


def _fetch(child: Child, kernel: Kernel, signature: Signature) -> None:
    # Where Python is embedded or frozen, `sys.executable` would start the host program once more.
    if os.path.basename(sys.executable).lower().startswith("python") and not getattr(sys, "frozen", False):
        name, code = child.call(PATIENCE_SECONDS, _compiled, kernel.__module__, kernel.__name__, signature)
        if name and code and name == kernel.stored_name(signature):
            store.write(name, code)


def _compiled(module: str, function: str, signature: Signature) -> tuple[str | None, bytes | None]:
    """In the child."""
    gc.set_threshold(100_000)
    kernel = getattr(import_module(module), function)
    kernel.compile(signature)
    name = kernel.stored_name(signature)
    return name, store.read(name) if name else None


_pool = _Pool()


def order(kernel: Kernel, signature: Signature) -> Order:
    """First come, first served. Once it is done the store has the kernel, unless no child could compile it."""
    return _pool.order(kernel, signature)


def finish() -> None:
    """Wait until no child is at work."""
    futures.wait([order for order in list(_pool.orders.values()) if order.running()])


@atexit.register
def _end() -> None:
    with _pool.lock:
        for order in _pool.orders.values():
            order.cancel()
        children, _pool.children = _pool.children, set()
    for child in children:
        child.retire()


def _forget() -> None:
    """A forked process has neither the threads nor the children of its parent."""
    global _pool
    _pool = _Pool()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_forget)
