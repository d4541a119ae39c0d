"""The triangle of all weights, coloured by the shortlisted design that wins."""

from typing import Any

import numpy as np
import plotly.graph_objects as go
import scipy  # Its parts load on first use, which keeps the dashboard's start quick.

from moga_core.analyses.sensitivity.robustness import Robustness
from moga_core.arrays import Bools
from moga_core.decide.weights import PAPER_SETS
from moga_core.designs.conclusions import weights_text
from moga_core.designs.units import AIMS
from moga_core.plots.style import NEUTRAL, figure

# Tol's light set: apart from the cells' colours, and pale enough for dark labels under either theme.
DESIGN_COLOURS = ("#77AADD", "#EE8866", "#EEDD88", "#FFAABB", "#99DDFF", "#44BB99", "#BBCC33")
_CORNERS = np.array([[0.5, 3**0.5 / 2], [0.0, 0.0], [1.0, 0.0]])
_PIXELS, _INK = 180, "#1F2430"


def weight_map(robustness: Robustness) -> go.Figure:
    result, shortlist = robustness.result, robustness.survey.shortlist
    across, up = np.linspace(0, 1, _PIXELS), np.linspace(0, _CORNERS[0, 1], _PIXELS)
    x, y = np.meshgrid(across, up)
    first = y / _CORNERS[0, 1]
    weights = np.stack([first, 1 - x - first / 2, x - first / 2], axis=-1)
    inside = (weights >= -1e-9).all(axis=-1)
    winner = np.full(x.shape, np.nan, dtype=np.float32)
    winner[inside] = result.yardstick.for_many_weights(result.values[shortlist])(weights[inside]).argmax(axis=1)
    regions = {
        "type": "heatmap",
        "x": across,
        "y": up,
        "z": winner,
        "zmin": -0.5,
        "zmax": len(DESIGN_COLOURS) - 0.5,
        "colorscale": [
            [(place + edge) / len(DESIGN_COLOURS), colour]
            for place, colour in enumerate(DESIGN_COLOURS)
            for edge in (0, 1)
        ],
        "showscale": False,
        "hoverinfo": "skip",
    }
    marks = np.array([*PAPER_SETS.values(), robustness.weights]) @ _CORNERS
    is_clear = (np.hypot(x[..., None] - marks[:, 0], y[..., None] - marks[:, 1]) > 0.05).all(axis=-1)
    notes: list[dict[str, Any]] = []
    for place, letter in enumerate(robustness.letters):
        if (won := winner == place).any():
            spot = _roomiest(won & is_clear if (won & is_clear).any() else won)
            font = {"size": 20, "color": _INK}
            notes.append({"x": x.flat[spot], "y": y.flat[spot], "text": f"<b>{letter}</b>", "font": font})
    for aim, (left, bottom), anchor in zip(AIMS, _CORNERS, ("center", "left", "right"), strict=True):
        text = "Only " + aim.lower().replace("gap ", "gap<br>")
        notes.append({"x": left, "y": bottom + (0.04 if bottom else -0.06), "text": text, "xanchor": anchor})
    sets = _points("The paper's sets", PAPER_SETS, {"size": 7, "color": _INK}, "middle right")
    sets["text"] = [f"\u2002{name}" for name in PAPER_SETS]  # Clear of the star, which may stand on one.
    # The outline hides the steps in the picture's edge.
    outline = {"type": "path", "path": "M" + "L".join(f"{a},{b}" for a, b in _CORNERS) + "Z"}
    yours = _points(
        "Your weights",
        {"You": robustness.weights},
        {"size": 17, "color": "white", "symbol": "star", "line": {"color": _INK, "width": 2}},
        "top center",
    )
    hidden = {"visible": False, "fixedrange": True, "constrain": "domain"}
    return figure(
        [regions, yours, sets],
        height=500,
        annotations=[note | {"showarrow": False} for note in notes],
        shapes=[outline | {"line": {"color": NEUTRAL, "width": 4}}],
        showlegend=False,
        xaxis=hidden | {"range": [-0.03, 1.03]},
        yaxis=hidden | {"range": [-0.13, 0.95], "scaleanchor": "x"},
        margin=dict.fromkeys("lrtb", 0),
    )


def _roomiest(region: Bools) -> int:
    """The pixel that lies deepest inside a region."""
    return int(scipy.ndimage.distance_transform_edt(np.pad(region, 1))[1:-1, 1:-1].argmax())


def _points(name: str, weights: dict[str, tuple[float, ...]], marker: dict[str, Any], side: str) -> dict[str, Any]:
    x, y = (np.array(list(weights.values())) @ _CORNERS).T
    return {
        "type": "scatter",
        "mode": "markers+text",
        "name": name,
        "x": x,
        "y": y,
        "text": list(weights),
        "textposition": side,
        "textfont": {"color": _INK, "size": 13},
        "marker": marker,
        "hovertext": [f"{key}: {weights_text(value)}" for key, value in weights.items()],
        "hoverinfo": "text",
    }
