"""Kernels for the search's inner loops, where a call must cost nanoseconds."""

from collections.abc import Callable
from typing import Any, cast

import numpy as np

from moga_core.compiled import Function, kernel

# A row of a structured array. Its fields lie at fixed distances from one address, so it is cheap to pass,
# and the compiler can tell that they do not overlap, which lets it use vector instructions.
Record = Any
# Within a kernel `int` keeps a small or unsigned type as it is, and each type costs another compilation.
signed = cast(Callable[[Any], int], np.int64)


def record(layout: np.dtype[Any]) -> Record:
    return np.zeros(1, layout)[0]


def entry(function: Function) -> Function:
    """A kernel that allocates nothing, and so need not count references to arrays that threads share."""
    return _with(function, _nrt=False, no_cfunc_wrapper=True)


def inner(function: Function) -> Function:
    """The same, for one that only kernels may call: it compiles faster without a way in from Python."""
    return _with(function, _nrt=False, no_cfunc_wrapper=True, no_cpython_wrapper=True, forceinline=True)


def _with(function: Function, **options: bool) -> Function:
    compiled: Any = kernel(function)
    if hasattr(compiled, "targetoptions"):
        compiled.targetoptions.update(options)
    return compiled
