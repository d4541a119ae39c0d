"""A comparison in sentences, tables and figures. Without the other methods' designs, it needs no run."""

from functools import partial

from moga_core.allocation.routed_problem import HOW_ALLOCATED
from moga_core.analyses.comparison import tables
from moga_core.analyses.comparison.plots import CLOSENESS, closeness_figure
from moga_core.analyses.comparison.scores import OURS, REBUILT, Comparison, comparison_of
from moga_core.examples import ERRATA
from moga_core.sections import Figure, Piece, Section, Table, Text
from moga_core.studies.study import Study


def comparison_section(study: Study) -> Section:
    comparison = comparison_of(study)
    pieces: list[Piece] = [Text(comparison.verdict(), "lead")]
    if comparison.names != [OURS]:
        pieces.append(Figure(CLOSENESS, partial(closeness_figure, comparison)))
        pieces += ranking_section(study).pieces
    if study.rivals is None:
        pieces.append(Text("The other methods were not run for this study.", "quiet"))
    if comparison.ranked > 1:
        pieces.append(_further_checks(comparison))
    if comparison.printed:
        pieces.append(printed_section(comparison))
    return Section("Comparison", pieces)


def ranking_section(study: Study) -> Section:
    """Every design on our terms, and on each other method's own."""
    comparison = comparison_of(study)
    pieces: list[Piece] = [
        Text(comparison.remarks()),
        Table("Ranking", partial(tables.ranking, comparison)),
        Table("These break a rule, and so have no rank", partial(tables.rule_breakers, comparison), wrapped=True),
        Table("", partial(tables.every_design, comparison), "comparison", for_files_only=True),
    ]
    if study.rivals is not None and study.rivals.entries:
        pieces += [
            Text(comparison.fairness()),
            Table(
                "On each method's own terms: higher is better for efficacy, and lower for the rest",
                partial(tables.own_objectives, comparison),
                "own_objectives",
            ),
            Text(REBUILT, "quiet"),
        ]
    if study.result.problem.has_choices:
        pieces.append(Text(HOW_ALLOCATED, "quiet"))
    return Section("Ranking", pieces)


def printed_section(comparison: Comparison) -> Section:
    """For the paper's own plants."""
    title = "The paper's printed figures, beside what its formulas give on the reconstructed plant"
    table = Table(title, partial(tables.printed, comparison), "printed_designs", wrapped=True)
    return Section("The paper's designs", [table, *(Text(f"Erratum: {erratum}", "quiet") for erratum in ERRATA)])


def _further_checks(comparison: Comparison) -> Section:
    return Section(
        "Further checks",
        [
            Table(
                "The same designs, ranked under the paper's four sets of weights",
                partial(tables.ranks_by_set, comparison),
                "ranks_by_set",
            ),
            Text("One design dominates another if it is better on some aim and worse on none.", "quiet"),
            Table("Who dominates whom", partial(tables.dominance, comparison), "dominance", wrapped=True),
        ],
    )
