"""What all figures share. Colours are chosen to show on light and dark backgrounds alike."""

import html
from collections.abc import Sequence
from typing import Any

import plotly.graph_objects as go

# Okabe and Ito's colour-blind-safe set, then Tol's. Past twelve they repeat, so cells are always named too.
CELL_COLOURS = (
    *("#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#D55E00"),
    *("#DDCC77", "#AA4499", "#44AA99", "#999933", "#CC6677", "#7766CC"),
)
NEUTRAL, ACCENT, GOOD, BAD = "#8A8F98", "#3B82C4", "#009E73", "#D55E00"
MARK = "#E0218A"  # The chosen design: a hue that the closeness scale does not use.
CLEAR = "rgba(0,0,0,0)"
GRID = "rgba(138,143,152,0.25)"


def cell_colour(slot: int) -> str:
    return CELL_COLOURS[slot % len(CELL_COLOURS)]


def label(text: str, longest: int = 60) -> str:
    """A user's text for a chart, where Plotly would otherwise read tags in it."""
    short = text if len(text) <= longest else text[: longest - 1] + "…"
    return html.escape(short, quote=False).replace("$", "&#36;").replace("%{", "%&#123;")


def named_ticks(names: Sequence[str], longest: int = 24) -> dict[str, Any]:
    """An axis of positions shown as names, so that a name such as 007 is never taken for a number."""
    return {"tickvals": list(range(len(names))), "ticktext": [label(name, longest) for name in names]}


def figure(traces: Sequence[dict[str, Any]], height: int, **grouping: Any) -> go.Figure:
    axis = {"gridcolor": GRID, "zeroline": False, "automargin": True, "separatethousands": True}
    shared = {
        "paper_bgcolor": CLEAR,
        "plot_bgcolor": CLEAR,
        "margin": {"l": 10, "r": 10, "t": 30, "b": 10},
        "legend": {"orientation": "h", "yanchor": "bottom", "y": 1.01, "x": 0, "itemsizing": "constant"},
        "modebar": {"bgcolor": CLEAR, "color": NEUTRAL, "activecolor": ACCENT},
        "height": height,
        "template": {"layout": {"xaxis": axis, "yaxis": axis}},
    }
    return go.Figure(list(traces), shared | grouping)
