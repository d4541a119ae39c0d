"""Small charts side by side, for a table with one row for each value of a rule."""

from collections.abc import Sequence
from typing import Any

import pandas as pd
import plotly.graph_objects as go

from moga_core.plots.style import ACCENT, figure


def panels(table: pd.DataFrame, across: str, columns: Sequence[str]) -> go.Figure:
    """One panel for each of `columns`, two to a row, against the column `across`."""
    rows = -(-len(columns) // 2)
    grouping: dict[str, Any] = {"grid": {"rows": rows, "columns": 2, "pattern": "independent", "ygap": 0.4}}
    traces, titles = [], []
    for place, column in enumerate(columns):
        suffix = str(place + 1) if place else ""
        traces.append(
            {
                "type": "scatter",
                "mode": "lines+markers",
                "x": table[across].to_numpy(),
                "y": table[column].to_numpy(dtype=float),
                "xaxis": f"x{suffix}",
                "yaxis": f"y{suffix}",
                "line": {"color": ACCENT},
                "hovertemplate": f"{across}: %{{x}}<br>%{{y:,.4~r}}<extra></extra>",
            }
        )
        where = {
            "xref": f"x{suffix} domain",
            "yref": f"y{suffix} domain",
            "x": 0,
            "y": 1.02,
            "yanchor": "bottom",
        }
        titles.append(where | {"text": f"<b>{column}</b>", "showarrow": False, "xanchor": "left"})
        grouping[f"xaxis{suffix}"] = {"title": across, "tickvals": table[across].tolist(), "showgrid": False}
        grouping[f"yaxis{suffix}"] = {"rangemode": "normal" if column == "Closeness" else "tozero"}
    return figure(traces, 270 * rows, showlegend=False, annotations=titles, **grouping)
