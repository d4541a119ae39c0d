"""`moga app`."""

import runpy
import sys

from moga_core.locations import ROOT


def start(flags: list[str]) -> int:
    """Hand this process to Streamlit, which finds the dashboard's settings beside `app.py`."""
    sys.argv = ["streamlit", "run", str(ROOT / "app.py"), *flags]
    runpy.run_module("streamlit", run_name="__main__")
    return 0
