"""A 3D Plotly chart that keeps its camera and reports clicks."""

from collections.abc import Callable
from pathlib import Path

import plotly
import plotly.graph_objects as go
import streamlit as st
from streamlit.components import v1, v2

from pages.common.widgets import CHART_OPTIONS, action

_SCRIPT = Path(__file__).with_suffix(".js").read_text(encoding="utf-8")


def space_chart(figure: go.Figure, key: str, on_click: Callable[[str, int], None] | None = None) -> None:
    """`on_click` gets the name of the trace and the number of the point."""

    def clicked() -> None:
        if on_click is not None and (click := st.session_state[key].get("clicked")):
            on_click(str(click["trace"]), int(click["point"]))

    # Declaring the folder makes the server serve it, so plotly.js comes from the installed package.
    folder = v1.declare_component("plotly", path=Path(plotly.__file__).parent / "package_data")
    mount = v2.component("moga_space", html='<div class="moga-space-place"></div>', js=_SCRIPT, isolate_styles=False)
    data = {
        "name": key,
        "figure": figure.to_json(validate=False),
        "options": CHART_OPTIONS,
        "plotly": f"component/{folder.name}/plotly.min.js",
    }
    mount(key=key, data=data, on_clicked_change=action(clicked))
