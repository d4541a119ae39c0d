"""The one way to make a kernel. numba is slow to import, so it is left until a kernel is first called."""

import hashlib
import sys
import threading
from collections.abc import Callable, Iterator
from functools import cache, update_wrapper
from pathlib import Path
from types import CodeType, ModuleType
from typing import Any, TypeVar, cast

import numpy as np

Function = TypeVar("Function", bound=Callable[..., Any])
# A row of a structured array. Its fields lie at fixed distances from one address, so it is cheap to pass to a
# kernel, and the compiler can tell that they do not overlap.
Struct = Any
# Within a kernel `int` keeps a small or unsigned type as it is, and each type costs another compilation.
signed = cast(Callable[[Any], int], np.int64)

_CREATING = threading.Lock()


def kernel(function: Function) -> Function:
    """Compile on first use and cache on disk. Kernels release the interpreter lock, so threads run them."""
    return cast(Function, _Kernel(function))


def allocation_free(function: Function) -> Function:
    """A kernel that makes no array, and so need not count references to arrays that threads share."""
    return cast(Function, _Kernel(function, _nrt=False))


def inlined(function: Function) -> Function:
    """A kernel that is pasted into the kernels that call it. From Python it runs uncompiled."""
    return cast(Function, _Kernel(function, is_inlined=True))


def is_compiling() -> bool:
    """Whether this process is compiling a kernel now, as opposed to loading one from disk."""
    internals = sys.modules.get("moga_core.numba_internals")  # To ask must not be to import numba.
    return bool(getattr(internals, "compiling", False))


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
                from moga_core import numba_internals

                if self._is_inlined:
                    self._dispatcher = numba_internals.inlined(self._function)
                else:
                    stamp = sorted(self._compiled_from(set()))
                    self._dispatcher = numba_internals.cached(self._function, stamp, self._options)
        return self._dispatcher

    @property
    def _numba_type_(self) -> Any:
        """What numba asks of an object that a kernel calls."""
        return self.dispatcher._numba_type_

    def _compiled_from(self, seen: set["_Kernel"]) -> set[str]:
        """All that its machine code depends on: its file, the constants that it reads, and the same of its callees."""
        seen.add(self)
        sources = {self._digest}
        for name, value in _globals_read(self._function):
            if isinstance(value, _Kernel):
                if value not in seen:
                    sources |= value._compiled_from(seen)
            elif isinstance(value, np.ndarray):
                sources.add(f"{name} = {value.dtype} {value.tolist()}")
            elif isinstance(value, int | float | str | tuple | np.generic | np.dtype):
                sources.add(f"{name} = {value!r}")
            elif hasattr(value, "_fields"):
                sources.add(f"{name} has {value._fields}")
        return sources


def _globals_read(function: Callable[..., Any]) -> Iterator[tuple[str, Any]]:
    """The globals that a function names, and those that it may reach through a module, as in `geometry.SNUG`."""
    names = _names_in(function.__code__)
    for name in names & function.__globals__.keys():
        value = function.__globals__[name]
        yield name, value
        if isinstance(value, ModuleType) and value is not np:
            for attribute in names & vars(value).keys():
                yield f"{name}.{attribute}", vars(value)[attribute]


def _names_in(code: CodeType) -> set[str]:
    inner = [_names_in(constant) for constant in code.co_consts if isinstance(constant, CodeType)]
    return set(code.co_names).union(*inner)


@cache
def _digest(path: str) -> str:
    return hashlib.sha256(Path(path).read_bytes()).hexdigest()
