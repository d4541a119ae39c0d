"""Charts of what a change pays."""

from collections.abc import Sequence

import plotly.graph_objects as go

from moga_core.designs.money import Money
from moga_core.designs.money_words import duration
from moga_core.plots.style import ACCENT, BAD, NEUTRAL, figure, label


def cash_figure(money: Money) -> go.Figure:
    """Cumulative cash by year: as it comes, discounted, and on a saving a quarter lower. It needs complete money."""
    years, cumulative, discounted = zip(*money.cash, strict=True)
    lines = [("Cumulative cash", cumulative, ACCENT, "solid"), ("Discounted", discounted, NEUTRAL, "dot")]
    if money.cautious_payback_years:
        lower = tuple(cumulative[0] * (1 - year / money.cautious_payback_years) for year in years)
        lines.append(("Saving a quarter lower", lower, BAD, "dash"))
    marks = []
    if (payback := money.payback_years) and payback <= years[-1]:
        marks = [{"x": payback, "y": 0, "text": f"Paid back in {duration(payback)}", "ax": 20, "ay": 35}]
        marks[0] |= {"xanchor": "left" if payback < 0.6 * years[-1] else "right", "arrowcolor": NEUTRAL}
    return cash_lines(years, lines, money.rates.currency).update_layout(annotations=marks)


def cash_lines(years: Sequence[int], lines: Sequence[tuple[str, Sequence[float], str, str]], title: str) -> go.Figure:
    """Each line is a name, an amount for each year, a colour and a style of dashes."""
    traces = [
        {"type": "scatter", "mode": "lines", "name": name, "x": years, "y": cash, "line": {"color": c, "dash": dash}}
        for name, cash, c, dash in lines
    ]
    across = {"title": "Years after the move", "dtick": 1 if len(years) < 16 else None}
    amounts: dict[str, object] = {"title": label(title), "tickformat": ",~r", "hoverformat": ",.0f"}
    amounts |= {"zeroline": True, "zerolinecolor": NEUTRAL}
    return figure(traces, 320, xaxis=across, yaxis=amounts, hovermode="x unified")
