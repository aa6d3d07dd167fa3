"""The decorators of compiled code. A kernel may use helpers and constants of any module that it imports."""

from collections.abc import Callable
from typing import TypeVar, cast

import numba

from preprocess.compiling.kernels import Kernel

Function = TypeVar("Function", bound=Callable[..., object])


def _entry_point(function: Function, **options: object) -> Function:
    if numba.config.DISABLE_JIT:
        return function
    return cast(Function, Kernel(function, nogil=True, error_model="numpy", **options))


def kernel(function: Function) -> Function:
    """An entry point: compiled on first use, cached on disk, and run without the GIL."""
    return _entry_point(function)


def helper(function: Function) -> Function:
    """A part of a kernel that allocates no array, so it need not count references to those it is given."""
    compile_ = numba.njit(
        error_model="numpy", forceinline=True, no_cpython_wrapper=True, no_cfunc_wrapper=True, _nrt=False
    )
    return cast(Function, compile_(function))


def routine(function: Function) -> Function:
    """A helper that is not forced inline: for a large one that is called from several places."""
    compile_ = numba.njit(error_model="numpy", no_cpython_wrapper=True, no_cfunc_wrapper=True, _nrt=False)
    return cast(Function, compile_(function))


def lean_kernel(function: Function) -> Function:
    """An entry point that allocates no array and returns only numbers. Its loops count no references."""
    return _entry_point(function, _nrt=False)


def float_helper(function: Function) -> Function:
    """A large helper, compiled once and not inlined. It may add floats in any order, which lets it use vectors."""
    compile_ = numba.njit(
        error_model="numpy",
        fastmath={"reassoc", "contract", "nsz"},
        no_cpython_wrapper=True,
        no_cfunc_wrapper=True,
        _nrt=False,
    )
    return cast(Function, compile_(function))
