"""The report: one HTML file that needs no network. It prints as a proposal, and keeps the method for the screen."""

from functools import partial
from itertools import count

from markupsafe import Markup
from plotly.offline import get_plotlyjs

from moga_core.analyses import proposal
from moga_core.analyses.advice import ADVICE
from moga_core.analyses.cell_sections import loads_section, parts_section
from moga_core.analyses.comparison import TODAY, comparison_section
from moga_core.analyses.registry import answer_sections
from moga_core.analyses.scenarios import scenarios_section
from moga_core.analyses.sensitivity import sensitivity_section
from moga_core.analyses.settings import settings_section
from moga_core.analyses.verdict import decided, held_verdict
from moga_core.designs import conclusions
from moga_core.designs.dominated import dominated_sample
from moga_core.plots.floor.drawing import STYLE, FloorDrawing
from moga_core.plots.space import SPACE_CAPTION, space_figure
from moga_core.render import fragments
from moga_core.render.section_html import section_html
from moga_core.sections import Drawing, Figure, Section, Text
from moga_core.studies.study import Study

_BRIEF_NOTE = 300  # Characters. A longer note would push the decision off its page, so it joins the assumptions.
_MOVES_IN_ONE_COLUMN = 30


def report_html(study: Study) -> str:
    """Whatever the verdict needs and the study lacks, such as the floor plan, is worked out first."""
    study = decided(study)
    verdict, html = held_verdict(study), partial(section_html, chart_numbers=count())
    is_brief = len(study.note) <= _BRIEF_NOTE and study.note.count("\n") < 3
    schedule = proposal.schedule_section(study, verdict)
    advice = study.answer(ADVICE) if verdict.needs_advice else None
    page = fragments.templates().get_template("report.html")
    return page.render(
        title=study.title or f"Machine cells for {study.result.problem.given_plant.name or 'the plant'}",
        brief_note=study.note if is_brief else "",
        long_note="" if is_brief else study.note,
        verdict=fragments.verdict(verdict),
        advice=advice and advice.conclusion(),
        floors=verdict.plan and FloorDrawing(verdict.plan).html(),
        cell_sheets=[html(section) for section in proposal.cell_sections(study, verdict)],
        schedule=html(schedule) if schedule.pieces else "",
        is_long_schedule=len(verdict.moves) > _MOVES_IN_ONE_COLUMN,
        assumptions=html(proposal.assumptions_section(study, verdict)),
        evidence=[html(section) for section in _evidence(study) if section.pieces],
        stylesheet=fragments.stylesheet() + Markup(STYLE),
        plotly=Markup(get_plotlyjs()),
    )


def _evidence(study: Study) -> list[Section]:
    answers = answer_sections(study)
    sections = [*answers.values(), loads_section(study.grouping), parts_section(study.grouping), _trade_offs(study)]
    sections.append(sensitivity_section(study))
    if study.rivals is None:
        sections.append(comparison_section(study))
    return [*sections, scenarios_section(study), settings_section(study)]


def _trade_offs(study: Study) -> Section:
    result, today = study.result, study.grouping.today
    marked = {} if today is None else {TODAY: result.score(today.labels, study.weights)}
    dominated = dominated_sample(result)[1]
    pieces = (
        Text(conclusions.standing(result, study.design, study.weights)),
        Drawing("", partial(fragments.gauges, result, study.grouping)),
        Text(SPACE_CAPTION, "quiet"),
        Figure("", partial(space_figure, result, study.weights, study.design, dominated=dominated, marked=marked)),
    )
    return Section("The trade-offs", pieces)
