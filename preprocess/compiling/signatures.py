"""A kernel's argument types, read from its annotations, so that it can be compiled before it is called."""

from collections.abc import Mapping
from typing import Any, get_args, get_origin, get_type_hints

import numba
import numpy as np
from numba import types

from preprocess.compiling.kernels import Kernel, Signature

_NUMBERS = {int: types.int64, float: types.float64, bool: types.boolean}


def declared(kernel: Kernel, dimensions: Mapping[str, int]) -> Signature:
    """Arrays are contiguous, and flat unless `dimensions` has their argument's name, or `Tuple.field`."""

    def type_of(name: str, hint: Any) -> Any:
        while hasattr(get_origin(hint) or hint, "__value__"):  # An alias made by a `type` statement.
            hint = get_origin(hint).__value__[get_args(hint)] if get_origin(hint) else hint.__value__
        if hint in _NUMBERS:
            return _NUMBERS[hint]
        if get_origin(hint) is np.ndarray:
            element = numba.from_dtype(np.dtype(get_args(get_args(hint)[1])[0]))
            return types.Array(element, dimensions.get(name, 1), "C")
        if get_origin(hint) is tuple:
            return types.BaseTuple.from_types([type_of(name, part) for part in get_args(hint)])
        if not hasattr(hint, "_fields"):
            raise TypeError(f"{kernel.__name__}: cannot tell Numba's type for {name}: {hint}")
        fields = [type_of(f"{hint.__name__}.{field}", part) for field, part in get_type_hints(hint).items()]
        return types.BaseTuple.from_types(fields, hint)

    hints = get_type_hints(kernel.py_func)
    return tuple(type_of(name, hint) for name, hint in hints.items() if name != "return")
