"""The tables and the bars of a lead time."""

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from moga_core.designs.grouping import Grouping
from moga_core.designs.lead_time import LeadTimes
from moga_core.designs.lead_time_words import unit_of
from moga_core.flow.lead_time import LeadTime, Split
from moga_core.model.measures import NO_FAMILY
from moga_core.plots.style import ACCENT, BAD, CELL_COLOURS, NEUTRAL, figure, label

_SHARES = {"Run": ACCENT, "Set-up": CELL_COLOURS[4], "Waiting at machines": BAD, "Move wait": CELL_COLOURS[1]}
_POOLS_SHOWN, _FAMILIES_DRAWN = 4, 12


def sides(times: LeadTimes) -> dict[str, LeadTime]:
    return {"Today": times.today, "In cells": times.design}


def totals(times: LeadTimes) -> pd.DataFrame:
    """The model's figures, a row for each layout. They leave out what is unexplained, which has a column of its own."""
    unit, rows = unit_of(times), []
    for name, side in sides(times).items():
        hours = np.array([side.hours, side.margin, side.p90_hours], dtype=np.float64) / unit.hours
        row = {"Layout": name, f"Lead time ({unit.name})": hours[0], f"Give or take ({unit.name})": hours[1]}
        row[f"9 in 10 within ({unit.name})"] = hours[2]
        row |= {"Pieces in progress": side.pieces_in_progress, "Move waits an order": side.moves}
        if times.unexplained_hours is not None:
            row[f"Unexplained besides ({unit.name})"] = max(times.unexplained_hours, 0.0) / unit.hours
        rows.append(row)
    return pd.DataFrame(rows).astype({"Pieces in progress": float})


def queues(times: LeadTimes) -> pd.DataFrame:
    """Every pool of each layout, with the one that adds most to the lead time first, or else the busiest."""
    rows = []
    for name, side in sides(times).items():
        for queue in sorted(side.queues, key=lambda queue: (-(queue.added_hours or 0.0), -queue.load)):
            rows.append((name, queue.name, queue.machines, 100 * queue.load, queue.wait, queue.added_hours))
    hours = ["Wait a visit (hours)", "Adds to the average order (hours)"]
    table = pd.DataFrame(rows, columns=["Layout", "Pool", "Machines", "Load (%)", *hours])
    return table.astype(dict.fromkeys(hours, float))


def longest_waits(times: LeadTimes) -> pd.DataFrame:
    table = queues(times).groupby("Layout").head(_POOLS_SHOWN)
    return table.dropna(axis="columns", how="all").reset_index(drop=True)


def families(grouping: Grouping, times: LeadTimes) -> pd.DataFrame:
    """The hours of all parts together, and then of each family, in each layout that has a lead time."""
    names = {cell.label: f"Parts of {cell.name}" for cell in grouping.cells} | {NO_FAMILY: "No family"}
    rows = []
    for layout, side in sides(times).items():
        if side.split is not None:
            rows.append(("All parts", layout, *_in_order(side.split)))
    for family, name in names.items():
        for layout, side in sides(times).items():
            if family in side.family_splits:
                rows.append((name, layout, *_in_order(side.family_splits[family])))
    return pd.DataFrame(rows, columns=["Family", "Layout", *(f"{share} (hours)" for share in _SHARES)])


def bars(grouping: Grouping, times: LeadTimes) -> go.Figure:
    """Stacked bars, today's above the design's for each family."""
    table, unit = families(grouping, times), unit_of(times)
    layouts = table["Layout"].nunique()
    table = table.head((_FAMILIES_DRAWN + 1) * layouts)
    rows = np.arange(len(table))
    places = rows + 0.6 * (rows // layouts)
    shares = {share: table[f"{share} (hours)"].to_numpy() for share in _SHARES}
    shares["Unexplained"] = np.full(len(table), max(times.unexplained_hours or 0.0, 0.0))
    traces = [
        {
            "type": "bar",
            "orientation": "h",
            "name": share,
            "x": hours / unit.hours,
            "y": places,
            "width": 0.85,
            "marker": {"color": _SHARES.get(share, NEUTRAL)},
            "hovertemplate": f"{share}: %{{x:,.3~r}} {unit.name}<extra></extra>",
        }
        for share, hours in shares.items()
        if hours.any()
    ]
    ends = sum(shares.values(), np.zeros(len(table)))
    texts = [f" {unit.figure(hours)}" for hours in ends.tolist()]
    at_ends = {"x": ends / unit.hours, "y": places, "text": texts, "textposition": "middle right", "cliponaxis": False}
    traces.append({"type": "scatter", "mode": "text", "showlegend": False, "hoverinfo": "skip", **at_ends})
    ticks = [f"{label(family, 30)}, {layout.lower()}" for family, layout in table[["Family", "Layout"]].to_numpy()]
    chart = figure(
        traces,
        110 + round(22 * (places[-1] + 1)),
        barmode="stack",
        xaxis={"title": f"Lead time ({unit.name})", "range": [0, 1.1 * ends.max() / unit.hours]},
        yaxis={"tickvals": places, "ticktext": ticks, "range": [places[-1] + 0.7, -0.7], "showgrid": False},
    )
    return chart.update_layout(legend_traceorder="normal")


def _in_order(split: Split) -> tuple[float, ...]:
    return split.run, split.setup, split.waiting, split.move_wait
