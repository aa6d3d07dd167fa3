"""How kernels are compiled. Numba's cache notices edits to a kernel's own file only, not to its callees'."""

from collections.abc import Callable
from typing import TypeVar, cast

import numba

Function = TypeVar("Function", bound=Callable[..., object])


def kernel(function: Function) -> Function:
    """An entry point: compiled on first use, cached on disk, and run without the GIL."""
    return cast(Function, numba.njit(cache=True, nogil=True, error_model="numpy")(function))


def helper(function: Function) -> Function:
    """A part of a kernel that allocates no array, so it need not count references to those it is given."""
    compile_ = numba.njit(
        error_model="numpy", forceinline=True, no_cpython_wrapper=True, no_cfunc_wrapper=True, _nrt=False
    )
    return cast(Function, compile_(function))


def lean_kernel(function: Function) -> Function:
    """An entry point that allocates no array and returns only numbers. Its loops count no references."""
    return cast(Function, numba.njit(cache=True, nogil=True, error_model="numpy", _nrt=False)(function))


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
