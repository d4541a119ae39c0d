"""The machine x part matrix, before and after grouping."""

from typing import Any

import numpy as np
import plotly.graph_objects as go

from moga_core.arrays import Ints
from moga_core.designs.grouping import Grouping
from moga_core.model import measures
from moga_core.model.plant import Plant
from moga_core.plots.style import NEUTRAL, cell_colour, figure, label, named_ticks

MOST_DRAWN = 30_000  # Operations. Beyond that an even sample is drawn: more would only overlap.
_MOST_NAMED = 50  # Machines or parts along an axis.


def matrix_before(plant: Plant) -> go.Figure:
    rows, columns = np.arange(len(plant.machines)), np.arange(len(plant.parts))
    trace = _dots(plant, np.arange(len(plant.operations.parts)), rows, columns, "Operation", NEUTRAL, "square")
    return _matrix(plant, [trace], rows, columns)


def matrix_after(grouping: Grouping) -> go.Figure:
    plant, cells = grouping.plant, grouping.cells
    place = np.full(len(cells) + 1, len(cells))  # The last entry puts parts without a family at the end.
    place[[cell.label for cell in cells]] = np.arange(len(cells))
    rows = np.argsort(np.argsort(place[grouping.labels], kind="stable"))
    columns = np.argsort(np.argsort(place[grouping.families], kind="stable"))
    outside = measures.exceptional(plant, grouping.labels, grouping.families)
    home = grouping.families[plant.operations.parts]
    traces, blocks, middles = [], [], []
    left = 0
    for cell in cells:
        colour, width = cell_colour(cell.slot), int((grouping.families == cell.label).sum())
        inside = np.flatnonzero(~outside & (home == cell.label))
        traces.append(
            _dots(plant, inside, rows, columns, cell.name, colour, "square") | {"showlegend": len(cells) <= 8}
        )
        top, bottom = rows[cell.machines].min() - 0.5, rows[cell.machines].max() + 0.5
        corners = {"x0": left - 0.5, "x1": left + width - 0.5, "y0": top, "y1": bottom}
        blocks.append(
            corners | {"type": "rect", "fillcolor": colour, "opacity": 0.16, "line": {"width": 0}, "layer": "below"}
        )
        middles.append((top + bottom) / 2)
        left += width
    name = "Exceptional: outside its family's cell"
    traces.insert(0, _dots(plant, np.flatnonzero(outside), rows, columns, name, NEUTRAL, "x") | {"legendrank": 2000})
    by_cell = {"tickvals": middles, "ticktext": [label(cell.name, 24) for cell in cells]} if len(cells) <= 40 else {}
    return _matrix(plant, traces, rows, columns, blocks, by_cell)


def _dots(plant: Plant, chosen: Ints, rows: Ints, columns: Ints, name: str, colour: str, symbol: str) -> dict[str, Any]:
    total = len(plant.operations.parts)
    chosen = chosen[:: -(-total // MOST_DRAWN) or 1]
    parts, machines = plant.operations.parts[chosen], plant.operations.machines[chosen]
    size = float(np.clip(min(420 / len(rows), 620 / len(columns)), 2.5, 13))
    part_names = {j: label(plant.parts[j]) for j in set(parts.tolist())}
    machine_names = [label(machine) for machine in plant.machines]
    return {
        "type": "scatter" if total <= 2_500 else "scattergl",
        "mode": "markers",
        "name": label(name),
        "x": columns[parts],
        "y": rows[machines],
        "marker": {"color": colour, "symbol": symbol, "size": size},
        "hovertext": np.array(
            [f"{part_names[j]} on {machine_names[i]}" for j, i in zip(parts.tolist(), machines.tolist(), strict=True)],
            dtype=object,
        ),
        "hoverinfo": "text",
    }


def _matrix(
    plant: Plant,
    traces: list[dict[str, Any]],
    rows: Ints,
    columns: Ints,
    blocks: list[dict[str, Any]] | None = None,
    by_cell: dict[str, Any] | None = None,
) -> go.Figure:
    m, n = len(rows), len(columns)
    unnamed = {"showticklabels": False}
    machines = named_ticks([plant.machines[i] for i in np.argsort(rows)]) if m <= _MOST_NAMED else by_cell or unnamed
    parts = named_ticks([plant.parts[j] for j in np.argsort(columns)], 18) if n <= _MOST_NAMED else unnamed
    sampled = " (a sample of their operations)" if len(plant.operations.parts) > MOST_DRAWN else ""
    return figure(
        traces,
        height=int(np.clip(170 + 18 * m, 300, 760)),
        shapes=blocks or [],
        showlegend=blocks is not None,
        xaxis=parts | {"range": [-0.6, n - 0.4], "showgrid": False, "tickangle": -60, "title": f"{n:,} parts{sampled}"},
        yaxis=machines | {"range": [m - 0.4, -0.6], "showgrid": False, "title": f"{m:,} machines"},
    )
