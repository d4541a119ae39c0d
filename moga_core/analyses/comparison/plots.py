"""Bars that set designs side by side: their closeness, and each aim."""

from collections.abc import Sequence

import numpy as np
import plotly.graph_objects as go

from moga_core.analyses.comparison.scores import CHOSEN, OURS, Comparison
from moga_core.designs.units import gap_unit, measure_headings, plain_values, with_units
from moga_core.plots.style import ACCENT, MARK, NEUTRAL, figure, label, named_ticks

CLOSENESS = "Closeness: higher is better"
_COLOURS = {OURS: ACCENT, CHOSEN: MARK}


def closeness_figure(comparison: Comparison) -> go.Figure:
    closeness = [design.closeness for design in comparison.designs]
    texts = ["breaks a rule" if value is None else f"{value:.3f}" for value in closeness]
    return _bars(comparison, [value or 0.0 for value in closeness], texts)


def comparison_figures(comparison: Comparison) -> dict[str, go.Figure]:
    """By title, a figure of closeness and one for each aim. All list the designs in ranked order."""
    plant, designs = comparison.result.problem.cell_plant, comparison.designs
    figures = {CLOSENESS: closeness_figure(comparison)}
    plain = plain_values(plant, comparison.values, [max(design.cells) for design in designs])
    worded = [with_units(row, gap_unit(plant)) for row in plain.tolist()]
    for place, heading in enumerate(measure_headings(plant)):
        figures[f"{heading}: lower is better"] = _bars(
            comparison, plain[:, place].tolist(), [row[place] for row in worded]
        )
    return figures


def _bars(comparison: Comparison, values: Sequence[float], texts: Sequence[str]) -> go.Figure:
    names = comparison.names
    bars = {
        "type": "bar",
        "orientation": "h",
        "x": values,
        "y": list(range(len(names))),
        "text": [label(text) for text in texts],
        "textposition": "outside",
        "cliponaxis": False,
        "hovertext": [label(f"{name}: {text}", 120) for name, text in zip(names, texts, strict=True)],
        "hoverinfo": "text",
        "marker": {
            "color": [_COLOURS.get(name, NEUTRAL) for name in names],
            "opacity": np.where(np.arange(len(names)) < comparison.ranked, 1.0, 0.4),
        },
    }
    return figure(
        [bars],
        height=20 + 26 * len(names),
        margin={"l": 0, "r": 60, "t": 5, "b": 5},
        xaxis={"visible": False, "fixedrange": True, "range": [0, max(values) or 1]},
        yaxis=named_ticks(names, 28) | {"autorange": "reversed", "fixedrange": True, "showgrid": False},
    )
