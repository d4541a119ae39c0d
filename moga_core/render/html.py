"""The report: one HTML file that needs no network."""

from itertools import count
from typing import TypeAlias

import pandas as pd
import plotly.graph_objects as go
from markupsafe import Markup
from plotly.offline import get_plotlyjs

from moga_core.allocation.routed_problem import HOW_ALLOCATED
from moga_core.analyses import comparison_tables, floor_tables, front_tables, sensitivity_tables
from moga_core.analyses.comparison import OURS, REBUILT, TODAY
from moga_core.analyses.comparison_plots import comparison_figures
from moga_core.analyses.money_plots import cash_figure
from moga_core.analyses.robustness import Robustness
from moga_core.analyses.weight_map import weight_map
from moga_core.decide.sensitivity import survey
from moga_core.designs import allocation_tables, allocation_words, conclusions, design_tables, money_words
from moga_core.designs.dominated import dominated_sample
from moga_core.designs.grouping import Grouping
from moga_core.designs.money import money_of
from moga_core.designs.scenarios import NO_CLOSENESS
from moga_core.designs.units import measure_headings
from moga_core.errors import InputError
from moga_core.floor.plan import FloorPlan
from moga_core.floor.rates import Rates
from moga_core.plots.cells import loads_figure
from moga_core.plots.floor.drawing import STYLE
from moga_core.plots.matrix import matrix_after
from moga_core.plots.series import panels
from moga_core.plots.space import SPACE_CAPTION, space_figure
from moga_core.render import fragments
from moga_core.render.floor_files import with_floor_plan
from moga_core.render.floor_page import enlarged, summary_page
from moga_core.studies.study import Study

Piece: TypeAlias = str | pd.DataFrame | go.Figure
_BRIEF_NOTE = 300  # Characters. A longer note would push the summary off its page, and so follows it.
_TOO_WIDE = ["F1", "F2", "F3", "Cells", "Machine cells", "Part families", "Best on"]  # For paper; the CSVs have them.


def report_html(study: Study) -> str:
    """The first page stands alone: the verdict, the two floors and the money. A floor not yet planned is planned."""
    result, grouping = study.result, study.grouping
    try:
        plan, why_no_plan = with_floor_plan(study).floor_plan, ""
    except InputError as error:
        plan, why_no_plan = None, f"There is no floor plan. {error}"
    marked = {} if grouping.today is None else {TODAY: result.score(grouping.today.labels)}
    space = space_figure(result, study.weights, study.design, dominated=dominated_sample(result)[1], marked=marked)
    is_brief = len(study.note) <= _BRIEF_NOTE and study.note.count("\n") < 3
    sections: dict[str, list[Piece]] = {
        "Note": [Markup('<p class="moga-text">{}</p>').format(study.note)] if study.note and not is_brief else [],
        "The three aims": [fragments.gauges(result, grouping)],
        "Move list": [design_tables.move_list(grouping.relocations)] if grouping.relocations else [],
        "The floor and the money": [] if plan is None else _floor(plan, study.rates),
        "Cells and part families": [
            fragments.cell_cards(grouping, fold=False),
            matrix_after(grouping),
            loads_figure(grouping),
        ],
        "How the work centres are dealt out": _allocation(grouping),
        "The trade-offs": [SPACE_CAPTION, space],
        "How firm the choice is": _sensitivity(study),
        "Comparison": _comparison(study),
        "Scenarios": [comparison_tables.scenarios(study.scenarios), NO_CLOSENESS] if study.scenarios else [],
        "Assumptions": [front_tables.settings(study)],
    }
    numbers = count()

    def as_html(piece: Piece) -> Markup:
        if isinstance(piece, pd.DataFrame):
            return fragments.table(piece.drop(columns=_TOO_WIDE, errors="ignore"))
        if isinstance(piece, go.Figure):
            options = {"displaylogo": False, "modeBarButtonsToRemove": ["sendChartToCloud"]}
            chart = piece.to_html(
                full_html=False, include_plotlyjs=False, div_id=f"chart{next(numbers)}", config=options
            )
            return Markup("<figure>{}</figure>").format(Markup(chart))
        return Markup(piece) if isinstance(piece, Markup) or not piece else Markup("<p>{}</p>").format(piece)

    return (
        fragments.templates()
        .get_template("report.html")
        .render(
            title=study.title or f"Machine cells for {result.problem.given_plant.name or 'the plant'}",
            note=study.note if is_brief else "",
            summary=summary_page(study, plan, why_no_plan),
            stylesheet=fragments.stylesheet() + Markup(STYLE),
            plotly=Markup(get_plotlyjs()),
            sections={heading: [as_html(piece) for piece in pieces] for heading, pieces in sections.items() if pieces},
        )
    )


def _floor(plan: FloorPlan, rates: Rates) -> list[Piece]:
    money = money_of(plan, rates)
    pieces: list[Piece] = [enlarged(plan), money_words.agreement(plan, rates)]
    if money.costs:
        pieces.append(floor_tables.one_off_costs(plan, money))
    if money.costs and money.is_complete:
        pieces.append(cash_figure(money))
    return pieces


def _allocation(grouping: Grouping) -> list[Piece]:
    if not grouping.problem.cell_plant.has_choices:
        return []
    pieces: list[Piece] = [allocation_tables.dealt_out(grouping), allocation_words.allocation_notes(grouping)]
    split = allocation_tables.split_parts(grouping)
    return [*pieces, *[split] * bool(len(split)), "Every part's new route is in routings_by_cell.csv and the workbook."]


def _sensitivity(study: Study) -> list[Piece]:
    result = study.result
    robustness = Robustness(result, study.weights, survey(result))
    pieces: list[Piece] = [
        "" if study.chosen is None else conclusions.NOT_THE_CHOSEN,
        robustness.conclusion(),
        sensitivity_tables.weight_ranges(robustness),
        robustness.shortlist_text(),
        weight_map(robustness),
        sensitivity_tables.shortlist(robustness),
        robustness.safest_text(),
        robustness.together_text(),
    ]
    if study.sweep:
        pieces += [study.sweep.conclusion(), sensitivity_tables.sweep_runs(result, study.sweep)]
    if study.cell_counts:
        pieces += [
            "The best design for other numbers of cells:",
            sensitivity_tables.cell_counts(result, study.cell_counts),
        ]
    if study.budget_curve:
        curve = sensitivity_tables.budget_curve(result, study.budget_curve)
        pieces += [
            "What each further relocation buys:",
            panels(curve, "Most relocations", ["Closeness", *measure_headings(result.problem.cell_plant)]),
        ]
    return pieces


def _comparison(study: Study) -> list[Piece]:
    comparison = study.comparison()
    pieces: list[Piece] = [comparison.conclusion()]
    if comparison.names != [OURS]:
        title, bars = next(iter(comparison_figures(comparison).items()))
        pieces += [f"{title}:", bars, comparison_tables.ranking(comparison)]
    if len(breakers := comparison_tables.rule_breakers(comparison)):
        pieces += ["These break a rule, and so have no rank:", breakers]
    if study.rivals is None:
        return [*pieces, "The other methods were not run for this study."]
    allocated = HOW_ALLOCATED if study.result.problem.has_choices else ""
    return [*pieces, comparison.fairness(), allocated, comparison_tables.own_objectives(comparison), REBUILT]
