"""All that touches numba, on behalf of `compiled`. It uses numba's internals, hence the upper bound on its version."""

import contextlib
import hashlib
import pickle
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numba
from numba.core import caching, event

compiling: list[str] = []  # The kernels that this process is compiling now.
_OPTIONS = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}


def cached(function: Callable[..., Any], sources: list[str], options: dict[str, bool]) -> Any:
    """A kernel whose copy on disk serves for as long as its `sources` stay the same."""
    dispatcher = numba.njit(**_OPTIONS, **options)(function)
    # numba caches beside the source or, where that is read-only, in the user's cache folder.
    # With neither writable it raises, and the kernel is compiled anew in each process.
    with contextlib.suppress(RuntimeError):
        dispatcher._cache = _Cache(function, sources)
    return dispatcher


def inlined(function: Callable[..., Any]) -> Any:
    return numba.njit(**_OPTIONS, no_cpython_wrapper=True, forceinline=True)(function)


class _Cache(caching.FunctionCache):
    """Whatever is wrong with the cache costs a compilation, and nothing more."""

    def __init__(self, function: Callable[..., Any], sources: list[str]) -> None:
        super().__init__(function)
        # numba watches a kernel's own file only, and would keep stale copies of the kernels that it calls.
        stamp = repr((numba.__version__, sources)).encode()
        self._cache_file = _CheckedFiles(self.cache_path, self._impl.filename_base, stamp)

    def load_overload(self, signature: Any, context: Any) -> Any:
        with contextlib.suppress(OSError):
            return super().load_overload(signature, context)

    def save_overload(self, signature: Any, result: Any) -> None:
        with contextlib.suppress(OSError):
            super().save_overload(signature, result)


class _CheckedFiles(caching.IndexDataCacheFile):
    """A file a signature, under a checksum of its content and sources: damaged machine code would crash the process."""

    def save(self, key: Any, data: Any) -> None:
        content = self._dump(data)
        with self._open_for_write(self._path(key)) as file:
            file.write(self._checksum(content) + content)

    def load(self, key: Any) -> Any:
        stored = Path(self._path(key)).read_bytes()
        checksum, content = stored[:32], stored[32:]
        return pickle.loads(content) if checksum == self._checksum(content) else None

    def _path(self, key: Any) -> str:
        signature, processor, _ = key
        name = hashlib.sha256(repr((signature, processor)).encode()).hexdigest()[:12]
        return self._data_path(self._data_name(int(name, 16)))

    def _checksum(self, content: bytes) -> bytes:
        return hashlib.sha256(self._source_stamp + content).digest()


class _Activity(event.Listener):
    def on_start(self, started: Any) -> None:
        compiling.append(started.data["dispatcher"].py_func.__name__)

    def on_end(self, _: Any) -> None:
        compiling.pop()


event.register("numba:compile", _Activity())
