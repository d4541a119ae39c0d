"""The objective space, in three dimensions and in two."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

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
    "from A⁻, the worst."
)
_SYMBOLS = ("square", "cross", "diamond-open", "circle-open", "square-open")
_NO_MARGIN = dict.fromkeys("lrtb", 0)
# It lies above the chart, since a phone has no width to spare beside it.
_COLOUR_BAR = {
    "title": {"text": "Closeness", "side": "right"},
    "orientation": "h",
    "thickness": 10,
    "lenmode": "pixels",
    "len": 260,
    "x": 0,
    "xanchor": "left",
    "y": 1,
    "outlinewidth": 0,
}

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
    space = _Space(result, tuple(axes), paper_terms)
    traces = []
    if dominated is not None and len(dominated):
        marker = space.dot(2.2, len(dominated)) | {"color": NEUTRAL, "opacity": 0.45}
        traces.append(space.trace(DOMINATED, dominated, marker=marker))
    traces.append(_front(space, weights, drawn_rows(result, rows), faint))
    if not faint:
        traces += _distances(space, chosen, weights)
    landmarks = [
        _Landmark("A* (ideal)", "A* (best of each)", result.ideal, GOOD, "diamond", (75, -5)),
        _Landmark("A⁻ (anti-ideal)", "A⁻ (worst of each)", result.anti_ideal, BAD, "diamond", (-45, -25)),
        _Landmark("Chosen design", "Ours" if faint else "Chosen", chosen.objectives, MARK, "circle", (-10, -60)),
    ]
    for place, (name, design) in enumerate((marked or {}).items()):
        colour, symbol = CELL_COLOURS[place % len(CELL_COLOURS)], _SYMBOLS[place % len(_SYMBOLS)]
        marker = space.dot(7) | {"color": colour, "symbol": symbol}
        traces.append(space.trace(label(name, 40), design.objectives, max(design.cells), marker=marker))
    for landmark in landmarks:
        marker = space.dot(7) | {"color": landmark.colour, "symbol": landmark.symbol}
        traces.append(space.trace(landmark.name, landmark.objectives, marker=marker, showlegend=False))
    labels = [_label(space, landmark) for landmark in landmarks]
    legend = {"orientation": "h", "yanchor": "top", "itemsizing": "constant"}
    if not space.is_solid:
        titles = {f"{key}axis": {"title": title} for key, title in zip("xy", space.titles, strict=True)}
        return figure(traces, 520, legend=legend | {"y": -0.18}, annotations=labels, **titles)
    # Annotations are drawn over the scene, so this dot shows even where the front lies before the chosen design.
    on_top = space.position(chosen.objectives) | {"text": "●", "showarrow": False, "font": {"color": MARK, "size": 20}}
    scene = _scene(space.titles, traces) | {"annotations": [on_top, *labels]}
    return figure(traces, 620, scene=scene, uirevision="camera", legend=legend | {"y": 0}, margin=_NO_MARGIN)


class _Landmark(NamedTuple):
    name: str
    text: str
    objectives: Sequence[float]
    colour: str
    symbol: str
    offset: tuple[int, int]  # Of its label, in pixels. Labels point inwards, so that a narrow screen cuts none off.


@dataclass(frozen=True)
class _Space:
    """The axes of one figure, and how designs are placed on them."""

    result: Result
    axes: tuple[int, ...]
    paper_terms: bool

    @property
    def is_solid(self) -> bool:
        return len(self.axes) == 3

    @property
    def titles(self) -> list[str]:
        headings = PAPER_AIMS if self.paper_terms else measure_headings(self.result.problem.cell_plant)
        return [label(headings[axis]) for axis in self.axes]

    def coordinates(self, objectives: Any, cells: int | None = None) -> dict[str, Floats]:
        problem = self.result.problem
        values = np.reshape(objectives, (-1, self.result.values.shape[1]))
        if not self.paper_terms:
            values = plain_values(problem.cell_plant, values, cells or problem.cells)
        return {key: values[:, axis].copy() for key, axis in zip("xyz", self.axes, strict=False)}

    def position(self, objectives: Sequence[float]) -> dict[str, Any]:
        return {key: float(values[0]) for key, values in self.coordinates(objectives).items()}

    def dot(self, size: float, how_many: int = 1) -> dict[str, Any]:
        if not self.is_solid:
            return {"size": 1.7 * size}  # Markers of one nominal size are drawn larger in 3D.
        # In 3D each round dot is dozens of triangles. A tiny square draws several times as fast.
        return {"size": size, "symbol": "square" if how_many > 1_000 else "circle"}

    def trace(self, name: str, objectives: Any, cells: int | None = None, more: str = "", **style: Any) -> Trace:
        """`more` is added to the text that hovering shows."""
        coordinates = self.coordinates(objectives, cells)
        lines = [
            f"{title}: %{{{key}:,.{self._digits(values)}~r}}"
            for title, (key, values) in zip(self.titles, coordinates.items(), strict=True)
        ]
        kind = "scatter3d"
        if not self.is_solid:
            kind = "scattergl" if len(coordinates["x"]) > 1_500 else "scatter"
        hover = f"<b>{name}</b><br>{'<br>'.join(lines)}{more}<extra></extra>"
        return {"type": kind, "name": name, "mode": "markers", "hovertemplate": hover, **coordinates, **style}

    def _digits(self, values: Floats) -> int:
        """As `words.number` writes figures: every digit before the decimal point, and three at least."""
        least = 6 if self.paper_terms else 3
        return min(max(least, len(f"{values.max(initial=0):.0f}")), 15)


def _front(space: _Space, weights: Weights, rows: Ints, faint: bool) -> Trace:
    size = float(np.interp(len(rows), (50, 3_000), (5, 2.2)))
    if faint:
        rows = rows[:: 1 + len(rows) // 1_000]  # A dense cloud would hide the marked designs.
        marker = space.dot(0.8 * size) | {"color": NEUTRAL, "opacity": 0.25}
        return space.trace(FRONT, space.result.values[rows], marker=marker)
    closeness = space.result.closeness(weights)[rows].astype(np.float32)
    marker = space.dot(size, len(rows)) | {"color": closeness, "colorscale": "Viridis", "colorbar": _COLOUR_BAR}
    return space.trace(FRONT, space.result.values[rows], marker=marker, more="<br>Closeness %{marker.color:.3f}")


def _distances(space: _Space, chosen: Design, weights: Weights) -> list[Trace]:
    """The lines from the chosen design to A* and to A-."""
    steps, traces = space.result.arithmetic(chosen, weights), []
    for name, end, colour in (
        (f"S*, the distance to A*: {steps.to_ideal:.3f}", space.result.ideal, GOOD),
        (f"S⁻, the distance to A⁻: {steps.to_anti_ideal:.3f}", space.result.anti_ideal, BAD),
    ):
        line = {"color": colour, "width": 5 if space.is_solid else 2}
        traces.append(
            space.trace(name, [chosen.objectives, end], mode="lines", line=line, hovertemplate=None, hoverinfo="skip")
        )
    return traces


def _label(space: _Space, landmark: _Landmark) -> dict[str, Any]:
    return space.position(landmark.objectives) | {
        "text": landmark.text,
        "font": {"color": "white", "size": 12, "weight": "bold"},
        "bgcolor": landmark.colour,
        "borderpad": 3,
        "arrowcolor": landmark.colour,
        "arrowwidth": 1.5,
        "arrowhead": 0,
        "ax": landmark.offset[0],
        "ay": landmark.offset[1],
    }


def _scene(titles: Sequence[str], traces: Sequence[Trace]) -> dict[str, Any]:
    scene: dict[str, Any] = {
        "aspectmode": "cube",
        "camera": {"eye": {"x": 1.1, "y": -1.85, "z": 0.6}, "center": {"x": 0, "y": 0, "z": -0.2}},
    }
    for key, title in zip("xyz", titles, strict=True):
        values = np.concatenate([trace[key] for trace in traces])
        room = 0.08 * (np.ptp(values) or 1)  # It keeps A* and A- off the edges, where the axes' numbers are.
        scene[f"{key}axis"] = {
            "title": {"text": title, "font": {"size": 12}},
            "range": [values.min() - room, values.max() + room],
            "tickfont": {"size": 11},
            "nticks": 5,
            "backgroundcolor": CLEAR,
            "gridcolor": NEUTRAL,
            "zeroline": False,
            "showspikes": False,
        }
    return scene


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
