"""The one way to make a kernel. numba is slow to import, so it is left until a kernel is first called."""

import hashlib
import threading
from collections.abc import Callable
from functools import cache, update_wrapper
from pathlib import Path
from typing import Any, TypeVar, cast

import numpy as np

Function = TypeVar("Function", bound=Callable[..., Any])
# A row of a structured array. Its fields lie at fixed distances from one address, so it is cheap to pass to a
# kernel, and the compiler can tell that they do not overlap.
Struct = Any
# Within a kernel `int` keeps a small or unsigned type as it is, and each type costs another compilation.
signed = cast(Callable[[Any], int], np.int64)

_CREATING = threading.Lock()
compiling: list[str] = []  # The kernels that this process is compiling now, as opposed to loading from disk.


def kernel(function: Function) -> Function:
    """Compile on first use and cache on disk. Kernels release the interpreter lock, so threads run them."""
    return cast(Function, _Kernel(function))


def allocation_free(function: Function) -> Function:
    """A kernel that makes no array, and so need not count references to arrays that threads share."""
    return cast(Function, _Kernel(function, _nrt=False))


def inlined(function: Function) -> Function:
    """A kernel that is pasted into the kernels that call it, which compiles faster. From Python it runs uncompiled."""
    return cast(Function, _Kernel(function, is_inlined=True))


def new_struct(layout: np.dtype[Any]) -> Struct:
    return np.zeros(1, layout)[0]


class _Kernel:
    def __init__(self, function: Callable[..., Any], is_inlined: bool = False, **options: bool) -> None:
        update_wrapper(self, function)
        self._function, self._is_inlined, self._options = function, is_inlined, options
        self._digest = _digest(function.__code__.co_filename)  # Now, as the file may change before the first call.
        self._dispatcher: Any = None

    def __call__(self, *arguments: Any, **named: Any) -> Any:
        return (self._function if self._is_inlined else self._dispatcher or self.dispatcher)(*arguments, **named)

    @property
    def dispatcher(self) -> Any:
        with _CREATING:
            if self._dispatcher is None:
                from moga_core import compiler

                if self._is_inlined:
                    self._dispatcher = compiler.inlined(self._function)
                else:
                    self._dispatcher = compiler.cached(self._function, sorted(self._sources(set())), self._options)
        return self._dispatcher

    @property
    def _numba_type_(self) -> Any:
        """What numba asks of an object that a kernel calls."""
        return self.dispatcher._numba_type_

    def _sources(self, seen: set[str]) -> set[str]:
        """Digests of the kernel's file, and of those of all kernels that it can reach."""
        seen.add(self._digest)
        for value in list(self._function.__globals__.values()):
            if isinstance(value, _Kernel) and value._digest not in seen:
                value._sources(seen)
        return seen


@cache
def _digest(path: str) -> str:
    return hashlib.sha256(Path(path).read_bytes()).hexdigest()
