"""The objective space, in three dimensions and in two."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import plotly.graph_objects as go

from moga_core.arrays import Floats, Ints
from moga_core.decide.result import Result
from moga_core.decide.weights import Weights
from moga_core.designs.units import PAPER_AIMS, measure_headings, plain_values
from moga_core.model.design import Design
from moga_core.plots.style import (
    ACCENT,
    BAD,
    CELL_COLOURS,
    CLEAR,
    GOOD,
    MARK,
    NEUTRAL,
    figure,
    label,
)

MOST_DRAWN = 10_000
FRONT, DOMINATED = "Front", "Dominated designs"
SPACE_CAPTION = (
    "Each coloured dot is a design of the front: no other is known that is better on one aim without being worse "
    "on another. The recommendation is the one nearest to A*, the best value of every aim at once, and farthest "
    "from A⁻, the worst. Drag to turn the view."
)
_SYMBOLS = ("square", "cross", "diamond-open", "circle-open", "square-open")

Trace = dict[str, Any]


def drawn_rows(result: Result, rows: Ints | None = None) -> Ints:
    """The rows of the front that a figure shows, in its order: all, or an even sample of a very large front."""
    rows = np.arange(len(result.values)) if rows is None else np.sort(rows)
    return rows[:: -(-len(rows) // MOST_DRAWN) or 1]


def space_figure(
    result: Result,
    weights: Weights,
    chosen: Design,
    *,
    axes: Sequence[int] = (0, 1, 2),
    rows: Ints | None = None,
    dominated: Floats | None = None,
    marked: Mapping[str, Design] | None = None,
    faint: bool = False,
    paper_terms: bool = False,
) -> go.Figure:
    """The front by closeness, A* and A-, and the chosen design joined to both.

    Two `axes` give a flat view. `marked` designs are drawn by name, and `faint` greys the front behind them.
    The axes are in the aims' plain units, or with `paper_terms` in the paper's F1 to F3.
    """
    plant = result.problem.cell_plant
    titles = PAPER_AIMS if paper_terms else [label(heading) for heading in measure_headings(plant)]
    solid, shown = len(axes) == 3, drawn_rows(result, rows)
    grow = 1 if solid else 1.7  # Markers of one nominal size are drawn larger in 3D.

    def trace(name: str, points: Any, cells: int = result.problem.cells, **style: Any) -> Trace:
        values = np.reshape(points, (-1, result.values.shape[1]))
        values = values if paper_terms else plain_values(plant, values, cells)
        hover = "<br>".join(
            f"{titles[axis]}: %{{{key}:,.{6 if paper_terms else 3}~r}}" for key, axis in zip("xyz", axes, strict=False)
        )
        return {
            "type": "scatter3d" if solid else "scattergl" if len(values) > 1_500 else "scatter",
            "name": name,
            "mode": "markers",
            "hovertemplate": f"<b>{name}</b><br>{hover}{style.pop('more', '')}<extra></extra>",
            **{key: values[:, axis].copy() for key, axis in zip("xyz", axes, strict=False)},
            **style,
        }

    def landmark(name: str, text: str, point: Any, colour: str, symbol: str, side: str) -> Trace:
        marker = {"size": 7 * grow, "color": colour, "symbol": symbol}
        font = {"color": colour, "size": 14, "weight": "bold"}
        return trace(
            name,
            point,
            mode="markers+text",
            text=[text],
            textposition=side,
            textfont=font,
            marker=marker,
            showlegend=False,
            **({"cliponaxis": False} if not solid else {}),
        )

    size = float(np.interp(len(shown), (50, 3_000), (5, 2.2))) * grow
    # In 3D each round dot is dozens of triangles. A tiny square draws several times as fast.
    dot = {"symbol": "square" if solid and len(shown) > 1_000 else "circle"}
    traces = []
    if dominated is not None and len(dominated):
        traces.append(trace(DOMINATED, dominated, marker=dot | {"size": 2.2 * grow, "color": NEUTRAL, "opacity": 0.45}))
    if faint:
        sparse = result.values[shown[:: 1 + len(shown) // 1_000]]  # A dense cloud would hide the marked designs.
        traces.append(trace(FRONT, sparse, marker={"size": size * 0.8, "color": NEUTRAL, "opacity": 0.25}))
    else:
        bar = {"title": "Closeness", "thickness": 12, "len": 0.6, "outlinewidth": 0}
        closeness = result.closeness(weights)[shown].astype(np.float32)
        marker = dot | {"size": size, "color": closeness, "colorscale": "Viridis", "colorbar": bar}
        traces.append(trace(FRONT, result.values[shown], marker=marker, more="<br>Closeness %{marker.color:.3f}"))
    steps = result.arithmetic(chosen, weights)
    for name, end, distance, colour in (
        ("S*, the distance to A*", result.ideal, steps.to_ideal, GOOD),
        ("S⁻, the distance to A⁻", result.anti_ideal, steps.to_anti_ideal, BAD),
    ):
        line = {"color": colour, "width": 5 if solid else 2}
        joined = trace(f"{name}: {distance:.3f}", [chosen.objectives, end], mode="lines", line=line)
        traces += [] if faint else [joined | {"hovertemplate": None, "hoverinfo": "skip"}]
    traces.append(landmark("A* (ideal)", "A* (best of each)", result.ideal, GOOD, "diamond", "bottom center"))
    traces.append(landmark("A⁻ (anti-ideal)", "A⁻ (worst of each)", result.anti_ideal, BAD, "diamond", "top center"))
    for place, (name, design) in enumerate((marked or {}).items()):
        colour, symbol = CELL_COLOURS[place % len(CELL_COLOURS)], _SYMBOLS[place % len(_SYMBOLS)]
        traces.append(
            trace(
                label(name, 40),
                design.objectives,
                max(design.cells),
                marker={"size": 7 * grow, "color": colour, "symbol": symbol},
            )
        )
    side = "middle left" if solid else "top center"  # In 3D, dots above it would hide the word.
    traces.append(landmark("Chosen design", "Ours" if faint else "Chosen", chosen.objectives, MARK, "circle", side))
    legend = {"orientation": "h", "yanchor": "top", "y": 0 if solid else -0.18, "itemsizing": "constant"}
    if not solid:
        named = {f"{key}axis": {"title": titles[axis]} for key, axis in zip("xy", axes, strict=True)}
        return figure(traces, 520, legend=legend, **named)
    return figure(
        traces, 620, scene=_scene(titles), uirevision="camera", legend=legend, margin=dict.fromkeys("lrtb", 0)
    )


def _scene(titles: Sequence[str]) -> dict[str, Any]:
    look = {"backgroundcolor": CLEAR, "gridcolor": NEUTRAL, "zeroline": False, "showspikes": False, "nticks": 5}
    return {
        **{
            f"{key}axis": look | {"title": title, "tickfont": {"size": 11}}
            for key, title in zip("xyz", titles, strict=True)
        },
        "aspectmode": "cube",
        "camera": {"eye": {"x": 1.1, "y": -1.85, "z": 0.6}, "center": {"x": 0, "y": 0, "z": -0.12}},
    }


def convergence_figure(result: Result, weights: Weights) -> go.Figure:
    steps, best = result.convergence(weights)
    unit = result.trail.unit if result.trail else "step"
    trace = {
        "type": "scatter",
        "mode": "lines",
        "x": steps,
        "y": best,
        "line": {"shape": "hv", "color": ACCENT},
        "hovertemplate": f"Closeness %{{y:.4f}} at {unit} %{{x:,}}<extra></extra>",
    }
    return figure([trace], 340, xaxis={"title": f"{unit.capitalize()}s"}, yaxis={"title": "Best closeness so far"})
