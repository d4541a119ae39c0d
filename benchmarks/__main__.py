"""`python -m benchmarks [NAME...]`: run the named benchmarks, or all of them."""

import argparse
import importlib
import sys
import time
import traceback
from pathlib import Path

from moga_core.engines.job import all_cores

SEARCH = ("partitioner", "race", "accuracy", "agreement", "growth", "rules")
# A benchmark is a module with a `main`. None is imported to find that out, since some need a peer that may be absent.
NAMES = [file.stem for file in sorted(Path(__file__).parent.glob("[!_]*.py")) if b"\ndef main(" in file.read_bytes()]


def main() -> int:
    parser = argparse.ArgumentParser("python -m benchmarks", description="Results go to benchmarks/out/.")
    choices = f"{', '.join(NAMES)}; or search, for {', '.join(SEARCH)}"
    parser.add_argument("names", nargs="*", metavar="NAME", help=f"{choices} (default: all)")
    given = parser.parse_args().names or NAMES
    names = dict.fromkeys(part for name in given for part in (SEARCH if name == "search" else (name,)))
    if unknown := [name for name in names if name not in NAMES]:
        parser.error(f"there is no benchmark called {unknown[0]}. Choose from {choices}.")
    del sys.argv[1:]  # A benchmark may read options of its own.
    failed = [name for name in names if not _run(name)]
    if failed:
        print(f"Failed: {', '.join(failed)}", file=sys.stderr)
    return 1 if failed else 0


def _run(name: str) -> bool:
    """One failure does not cost the other measurements."""
    print(f"\n{name}, on {all_cores()} cores", flush=True)
    started = time.perf_counter()
    try:
        importlib.import_module(f"benchmarks.{name}").main()
    except Exception:
        traceback.print_exc()
        return False
    print(f"({time.perf_counter() - started:.0f} s)", flush=True)
    return True


if __name__ == "__main__":
    sys.exit(main())
