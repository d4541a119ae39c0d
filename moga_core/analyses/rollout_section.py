"""The roll-out in sentences, tables, a chart of cash and drawings of its floors."""

from collections.abc import Sequence
from functools import partial

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from moga_core.analyses.floor_tables import point_text, target_text
from moga_core.analyses.money_plots import cash_lines
from moga_core.designs.lead_time_words import unit_for
from moga_core.designs.money_words import duration
from moga_core.designs.phases import ADVISED, FIRST, REARRANGE, WHOLE, Figures, Phase, Rollout
from moga_core.model.flow_settings import FlowSettings
from moga_core.plots.floor.drawing import FloorDrawing
from moga_core.plots.floor.view import FloorView
from moga_core.plots.style import ACCENT, BAD, GOOD, NEUTRAL
from moga_core.sections import Drawing, Figure, Piece, Section, Table, Text
from moga_core.studies.floor_plans import own_plan
from moga_core.studies.study import Study
from moga_core.words import count, number

_MOST_DRAWN = 6  # Phases, in a report.
_MOST_FAULTS = 3


def rollout_section(study: Study, rollout: Rollout) -> Section:
    drawn = []
    for place, phase in enumerate(rollout.phases[: min(rollout.advised, _MOST_DRAWN)], 1):
        drawn.append(Drawing(f"Phase {place}: {phase.name}", partial(phase_drawing, phase)))
    pieces = [*advice_pieces(study, rollout), *option_pieces(study, rollout)]
    pieces.append(Table("The moves of each phase", partial(moves_table, rollout), "rollout_moves", for_files_only=True))
    if drawn:
        pieces.append(Section("The floors of the advised phases", drawn))
    return Section("The roll-out", pieces)


def advice_pieces(study: Study, rollout: Rollout) -> list[Piece]:
    """What to do first, how far to go, and the phases."""
    pieces: list[Piece] = []
    if not rollout.is_complete:
        pieces.append(Text("The roll-out is not finished: its order and its figures may change.", "warning"))
    pieces += [Text(rollout.first_step(), "lead"), Text(rollout.conclusion())]
    if rollout.phases:
        pieces.append(
            Table("Phases, with the totals up to each", partial(phases_table, rollout, study.flow), "rollout")
        )
        pieces.append(Text(shape_warning(rollout), "warning"))
    return pieces


def option_pieces(study: Study, rollout: Rollout) -> list[Piece]:
    """The options beside each other, their cash, and what was assumed."""
    if not rollout.phases:
        return []
    return [
        Table("Options", partial(options_table, rollout, study.flow), "rollout_options", wrapped=True),
        Figure("Cash over time", partial(cash_figure, rollout)),
        Text(" ".join(assumptions(study, rollout)), "quiet"),
    ]


def assumptions(study: Study, rollout: Rollout) -> list[str]:
    rates, notes = rollout.rates, list(rollout.notes)
    if rollout.phases and rollout.phases[0].plan.is_today_assumed:
        notes.insert(0, "Every figure rests on an assumed floor for today, as positions are not given.")
    if own_plan(study) is not None or study.floor.floor == "clear":
        notes.append("The roll-out is planned on today's places, without pins or changes by hand.")
    notes.append(
        f"Savings count for {count(rates.years, 'year')} at a discount of {number(100 * rates.discount)}%, as if the "
        "phases followed each other at once. A machine that moves twice is paid for twice."
    )
    return notes


def shape_warning(rollout: Rollout) -> str:
    """The cells that are not compact, as of the phase in which that first shows."""
    texts = []
    for place, phase in enumerate(rollout.phases, 1):
        texts += [f"Phase {place}: {text}" for text in phase.faults]
    if len(texts) > _MOST_FAULTS:
        texts[_MOST_FAULTS:] = [f"And {count(len(texts) - _MOST_FAULTS, 'more such cell')}."]
    return " ".join(texts)


def phases_table(rollout: Rollout, flow: FlowSettings) -> pd.DataFrame:
    phases = rollout.phases
    own = {
        "Phase": range(1, len(phases) + 1),
        "Cell": [phase.name for phase in phases],
        "Advised": [_advice(rollout, place) for place in range(len(phases))],
        "Moves": [len(phase.moves) for phase in phases],
        _in_money("Cost of the phase", rollout): [round(phase.cost, 0) for phase in phases],
    }
    return pd.DataFrame(own | _figure_columns(rollout, phases, flow))


def options_table(rollout: Rollout, flow: FlowSettings) -> pd.DataFrame:
    options, meanings = rollout.options, []
    for option in options:
        if rollout.is_within_capital(option):
            meanings.append(option.means)
        else:
            meanings.append(f"{option.means}. Beyond the capital")
    names = {"Option": [option.name for option in options], "Means": meanings}
    return pd.DataFrame(names | _figure_columns(rollout, options, flow))


def moves_table(rollout: Rollout, only: int | None = None) -> pd.DataFrame:
    """The riggers' list of every phase, or of `only` the one of that number."""
    rows = []
    for place, phase in enumerate(rollout.phases, 1):
        if only not in (None, place):
            continue
        shop, cells = phase.plan.shop, {each.machine: each.cell for each in phase.plan.places}
        costs = dict(zip(shop.machines, phase.machine_costs(rollout.rates), strict=True))
        for step, move in enumerate(phase.moves, 1):
            origin, target = point_text(move.origin) or "Bought", target_text(move)
            cell, aside = cells[move.machine] or "", ", ".join(move.set_aside)
            rows.append((place, step, move.machine, cell, origin, target, costs[move.machine], aside))
    headings = ["Machine", "Cell", "From x, y (m)", "To x, y (m)", _in_money("Cost", rollout), "First set aside"]
    table = pd.DataFrame(rows, columns=["Phase", "Step", *headings])
    return table if only is None else table.drop(columns="Phase")


def cash_figure(rollout: Rollout) -> go.Figure:
    """The savings less the one-off cost, year by year, of each option that changes the floor."""
    styles = {ADVISED: (GOOD, "solid"), FIRST: (ACCENT, "solid"), WHOLE: (BAD, "dash"), REARRANGE: (NEUTRAL, "dot")}
    years, options = np.arange(rollout.rates.years + 1), {option.name: option for option in rollout.options}
    if rollout.advised <= 1:  # They are nothing, or the first cell.
        del options[ADVISED]
    lines = [
        (name, (options[name].saving * years - options[name].one_off).tolist(), colour, dash)
        for name, (colour, dash) in styles.items()
        if name in options
    ]
    return cash_lines(years.tolist(), lines, _in_money("Cumulative cash", rollout))


def phase_drawing(phase: Phase) -> str:
    """The floor before the phase beside the floor after it, for a page that has the floor drawing's style."""
    movers = frozenset(move.machine for move in phase.moves)
    before = FloorView(phase.plan, is_today=True, movers=movers)
    if phase.before is not None:
        before = FloorView(phase.before.plan, is_today=False, name="Before", movers=movers, is_left=True)
    after = FloorView(phase.plan, is_today=False, name="After", movers=movers)
    return FloorDrawing(phase.plan, views=[before, after]).html()


def _advice(rollout: Rollout, place: int) -> str:
    if place < len(rollout.advised_phases):
        return "yes"
    if rollout.is_within_capital(rollout.phases[place]):
        return "no"
    return "beyond the capital"


def _figure_columns(rollout: Rollout, rows: Sequence[Figures], flow: FlowSettings) -> dict[str, Sequence[object]]:
    columns: dict[str, Sequence[object]] = {
        _in_money("One-off cost", rollout): [round(row.one_off, 0) for row in rows],
        _in_money("Saving a year", rollout): [round(row.saving, 0) + 0.0 for row in rows],
        "Payback": [duration(row.payback_years) if row.one_off else "" for row in rows],
        _in_money("Net present value", rollout): [round(row.net_present_value, 0) + 0.0 for row in rows],
    }
    if hours := [row.lead_hours for row in (*rollout.phases, *rollout.others) if row.lead_hours is not None]:
        unit = unit_for(max(hours), flow)
        times = [np.nan if row.lead_hours is None else float(f"{row.lead_hours / unit.hours:.3g}") for row in rows]
        columns[f"Lead time ({unit.name})"] = times
    return columns


def _in_money(heading: str, rollout: Rollout) -> str:
    return f"{heading} ({rollout.rates.currency})" if rollout.rates.currency else heading
