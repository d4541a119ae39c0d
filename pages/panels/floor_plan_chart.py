"""The floor drawing on a page, where machines can be clicked and dragged. `st.html` would strip its SVG."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import streamlit as st
from streamlit.components import v2

from moga_core.floor.plan import FloorPlan
from moga_core.plots.floor.drawing import STYLE, WIDTH, FloorDrawing
from pages.common import memo
from pages.common.widgets import action

_SCRIPT, _STYLE = (Path(__file__).with_suffix(kind).read_text(encoding="utf-8") for kind in (".js", ".css"))
_HINT = "On the proposed floor, drag a machine to move it, or drop it squarely on another to swap them."


def floor_chart(
    plan: FloorPlan,
    key: str,
    *,
    parts: Sequence[str] = (),
    picked: str = "",
    zoom: int = 1,
    chosen: str = "",
    on_drop: Callable[[dict[str, Any]], None] | None = None,
) -> None:
    """A `zoom` above 1 magnifies the floors, which then stand one above the other.

    `on_drop` gets the "machine", and after a drag its "x" and "y" and any "other" machine that stands there.
    """

    def dropped() -> None:
        if on_drop is not None and (drop := st.session_state[key].get("dropped")):
            st.session_state["drops"] = st.session_state.get("drops", 0) + 1
            on_drop(drop)

    drawing = FloorDrawing(plan, parts, picked, WIDTH * zoom)
    html = str(drawing.html()) if parts or picked or zoom > 1 else memo.plain_drawing(plan)
    data: dict[str, Any] = {"drawing": html, "width": drawing.floor_width if zoom > 1 else 0}
    if on_drop is not None:
        # A drop that is refused changes nothing, and the browser must still be told to put the machine back.
        data |= {"names": plan.shop.machines, "chosen": chosen, "hint": _HINT, "drops": st.session_state.get("drops")}
    mount = v2.component(
        "moga_floor", html='<div class="frame"></div><div class="hint"></div>', css=STYLE + _STYLE, js=_SCRIPT
    )
    mount(key=key, data=data, on_dropped_change=action(dropped))
