"""Loads in each cell, and flows between cells."""

from typing import Any

import numpy as np
import plotly.graph_objects as go

from moga_core.designs.grouping import Grouping
from moga_core.designs.units import load_text, load_unit, shown_loads
from moga_core.model import measures
from moga_core.plots.style import BAD, NEUTRAL, cell_colour, figure, label, named_ticks
from moga_core.words import number


def loads_figure(grouping: Grouping) -> go.Figure:
    plant, cells = grouping.plant, grouping.cells
    loads, traces = shown_loads(plant, plant.loads), []
    order: list[int] = []
    mean_x: list[float | None] = []
    mean_y: list[float | None] = []
    for cell in cells:
        machines = cell.machines[np.argsort(-loads[cell.machines], kind="stable")].tolist()
        traces.append(
            {
                "type": "bar",
                "name": label(cell.name),
                "x": np.arange(len(machines)) + len(order),
                "y": loads[machines],
                "marker": {"color": cell_colour(cell.slot), "line": {"width": 0}},
                "hovertext": [f"{label(plant.machines[i])}: {load_text(plant, plant.loads[i])}" for i in machines],
                "hoverinfo": "text",
                "showlegend": len(cells) <= 8,
            }
        )
        mean_x += [len(order) - 0.45, len(order) + len(machines) - 0.55, None]
        mean_y += [loads[machines].mean()] * 2 + [None]
        order += machines
    lines: list[tuple[str, Any, Any, dict[str, Any]]] = [
        ("Cell average", mean_x, mean_y, {"color": NEUTRAL, "width": 3})
    ]
    if plant.available is not None:
        lines.append(
            (
                "Available time",
                [-0.5, len(order) - 0.5],
                [100, 100],
                {"color": BAD, "dash": "dash", "width": 1},
            )
        )
    traces += [
        {"type": "scatter", "mode": "lines", "name": name, "x": x, "y": y, "line": line, "hoverinfo": "skip"}
        for name, x, y, line in lines
    ]
    ticks = named_ticks([plant.machines[i] for i in order])
    if len(order) > 50:
        ends = np.cumsum([len(cell.machines) for cell in cells])
        middles = ends - (np.diff(ends, prepend=0) + 1) / 2
        ticks = named_ticks([cell.name for cell in cells]) | {
            "tickvals": middles,
            "showticklabels": len(cells) <= 50,
        }
    return figure(
        traces,
        height=430,
        barmode="overlay",
        xaxis=ticks | {"showgrid": False, "tickangle": -45},
        yaxis={"title": f"Load ({load_unit(plant)})", "rangemode": "tozero", "exponentformat": "none"},
    )


def flows_figure(grouping: Grouping) -> go.Figure:
    cells, counted_by = grouping.cells, grouping.problem.rules.moves
    order = [cell.label for cell in cells]
    flows = measures.flows(grouping.plant, grouping.labels, counted_by)[np.ix_(order, order)]
    names = [f"<span style='color:{cell_colour(cell.slot)}'>■</span> {label(cell.name, 20)}" for cell in cells]
    axis = {
        "tickvals": list(range(len(cells))),
        "ticktext": names,
        "showgrid": False,
        "showticklabels": len(cells) <= 40,
    }
    trace: dict[str, Any] = {
        "type": "heatmap",
        "z": np.where(np.eye(len(cells), dtype=bool), np.nan, flows),
        "colorscale": [[0, "#EEF0F3"], [1, "#4A5568"]],
        "zmin": 0,
        "zmax": flows.max() or 1,
        "xgap": 2 * (len(cells) <= 40),
        "ygap": 2 * (len(cells) <= 40),
        "hoverongaps": False,
        "hovertemplate": "%{z:,.0f} moves a period<extra></extra>",
        "colorbar": {"title": "Moves", "thickness": 12, "exponentformat": "none", "separatethousands": True},
    }
    if len(cells) <= 10:
        text = [[number(flow) if flow else "" for flow in row] for row in flows]
        trace |= {"text": text, "texttemplate": "%{text}", "showscale": False}
    origin = "From" if counted_by == "route" else "Parts of the family of"
    return figure(
        [trace],
        height=int(np.clip(140 + 45 * len(cells), 280, 680)),
        xaxis=axis | {"title": "To" if counted_by == "route" else "also go to"},
        yaxis=axis | {"title": origin, "autorange": "reversed"},
    )
