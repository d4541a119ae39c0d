"""Charts of what a change pays."""

import plotly.graph_objects as go

from moga_core.analyses.money_budgets import PricedBudgets
from moga_core.designs.money import Money
from moga_core.designs.money_words import duration
from moga_core.plots.style import ACCENT, BAD, GOOD, NEUTRAL, figure, label


def cash_figure(money: Money) -> go.Figure:
    """Cumulative cash by year: as it comes, discounted, and on a saving a quarter lower. It needs complete money."""
    years, cumulative, discounted = zip(*money.cash, strict=True)
    lines = [("Cumulative cash", cumulative, ACCENT, "solid"), ("Discounted", discounted, NEUTRAL, "dot")]
    if money.cautious_payback_years:
        lower = tuple(cumulative[0] * (1 - year / money.cautious_payback_years) for year in years)
        lines.append(("Saving a quarter lower", lower, BAD, "dash"))
    traces = [
        {"type": "scatter", "mode": "lines", "name": name, "x": years, "y": cash, "line": {"color": c, "dash": dash}}
        for name, cash, c, dash in lines
    ]
    marks = []
    if (payback := money.payback_years) and payback <= years[-1]:
        marks = [{"x": payback, "y": 0, "text": f"Paid back in {duration(payback)}", "ax": 20, "ay": 35}]
        marks[0] |= {"xanchor": "left" if payback < 0.6 * years[-1] else "right", "arrowcolor": NEUTRAL}
    across = {"title": "Years after the move", "dtick": 1 if len(years) < 16 else None}
    return figure(traces, 320, xaxis=across, yaxis=_amounts(money, ""), annotations=marks, hovermode="x unified")


def budgets_figure(priced: PricedBudgets) -> go.Figure:
    """The net present value of each budget, with the best picked out."""
    budgets, values = [step.budget for step in priced.steps], [step.money.net_present_value for step in priced.steps]
    colours = [GOOD if step is priced.best else NEUTRAL for step in priced.steps]
    bars = {"type": "bar", "x": budgets, "y": values, "marker": {"color": colours}, "name": "Net present value"}
    across = {"title": "Most machines that change cell", "tickvals": budgets}
    return figure([bars], 300, xaxis=across, yaxis=_amounts(priced.steps[0].money, "Net present value"))


def _amounts(money: Money, title: str) -> dict[str, object]:
    unit = ", ".join(filter(None, [title, label(money.rates.currency)]))
    return {"title": unit, "tickformat": ",~r", "hoverformat": ",.0f", "zeroline": True, "zerolinecolor": NEUTRAL}
