"""The one way to compile a kernel."""

import contextlib
import hashlib
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba

Function = TypeVar("Function", bound=Callable[..., Any])


def kernel(function: Function) -> Function:
    """Compile on first use and cache on disk. Kernels release the interpreter lock, so threads run them."""
    return _compile(function, inline="never")


def inlined(function: Function) -> Function:
    """A kernel that is pasted into its callers: for tiny helpers of hot loops."""
    return _compile(function, inline="always")


def _compile(function: Function, inline: str) -> Function:
    compiled = numba.njit(nogil=True, error_model="numpy", inline=inline)(function)
    # numba caches beside the source or, where that is read-only, in the user's cache folder.
    # With neither writable it raises, and the kernel is compiled anew in each process.
    with contextlib.suppress(RuntimeError, AttributeError):
        compiled.enable_caching()
        # numba watches a kernel's own file only, and would keep stale copies of the kernels it calls.
        compiled._cache._cache_file._source_stamp = sorted(map(_digest, _sources(function, set())))
    return cast(Function, compiled)


def _sources(function: Callable[..., Any], seen: set[str]) -> set[str]:
    """The function's file, and those of all kernels that it can reach."""
    seen.add(function.__code__.co_filename)
    for value in list(function.__globals__.values()):
        if numba.extending.is_jitted(value) and value.py_func.__code__.co_filename not in seen:
            _sources(value.py_func, seen)
    return seen


@cache
def _digest(path: str) -> str:
    return hashlib.sha256(Path(path).read_bytes()).hexdigest()
