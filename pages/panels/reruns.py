"""Further solves: across weights, and across numbers of cells."""

from collections.abc import Mapping
from dataclasses import replace

import pandas as pd
import streamlit as st

from moga_core.analyses.cell_counts import CELL_COUNTS, CellCountsAnalysis, best_count, nearby_counts
from moga_core.analyses.comparison import is_news
from moga_core.analyses.protocol import Analysis, Answer
from moga_core.analyses.sweep import SWEEP, SweepAnalysis, grid_sets
from moga_core.decide.weights import PAPER_SETS, Weights
from moga_core.designs.units import AIMS
from moga_core.solving.solver import METHOD_NAMES
from moga_core.words import count
from pages.common.answers import answer_of, is_running, run_again
from pages.common.designs import offer_take_in
from pages.common.editors import table_editor
from pages.common.sections import show_piece, show_section
from pages.common.session import Session
from pages.common.widgets import action, remembered

_OWN = "My own table"
_SOURCES: dict[str, Mapping[str, Weights]] = {
    "The paper's four sets": PAPER_SETS,
    "A grid, in steps of 25%": grid_sets(4),
    "A grid, in steps of 10%": grid_sets(10),
}


def reruns(session: Session) -> None:
    result, drafts = session.result, session.drafts
    with st.container(horizontal=True):
        sources = [*_SOURCES, _OWN]
        source = remembered(st.selectbox, "Weights", drafts, "rerun weights", sources[0], options=sources)
        engines = {"options": list(METHOD_NAMES), "format_func": METHOD_NAMES.get}
        method = remembered(st.selectbox, "Engine", drafts, "rerun engine", session.solver.method, **engines)
        seeds = remembered(st.number_input, "Seeds for each", drafts, "rerun seeds", 1, min_value=1, max_value=20)
    sets = _own_sets(session) if source == _OWN else _SOURCES[source]
    solver = replace(session.solver, method=method)
    done = _on_request(session, SweepAnalysis(sets, seeds, solver), f"Run {count(len(sets), 'set')} of weights")
    if done is None:
        if result.proven:
            st.caption("This front is proven, so with the automatic or exact engine, re-ranking it is the rerun.")
        return
    show_section(SWEEP.section(session.study, done))
    if news := [design for design in done.designs(result) if is_news(result, design)]:
        offer_take_in(session, f"{count(len(news), 'run')} found a design that the front lacks.", news)


def _own_sets(session: Session) -> dict[str, Weights]:
    start = pd.DataFrame([[round(100 * w, 1) for w in weights] for weights in PAPER_SETS.values()], columns=AIMS)
    edited = table_editor(session, "own weights", start, AIMS, add_rows=True)
    rows = () if edited is None else edited.dropna(how="all").to_numpy(dtype=float)
    return {f"Row {place}": row for place, row in enumerate(rows, 1)}


def how_many_cells(session: Session) -> None:
    """Solve for other numbers of cells, and offer the best. It fits a popover, a dialog or a page."""
    nearby, machines = nearby_counts(session.study), session.result.problem.size
    with st.container(horizontal=True):
        first = remembered(st.number_input, "From", session.drafts, "From cells", nearby[0], min_value=1, width=140)
        last = remembered(st.number_input, "To", session.drafts, "To cells", nearby[-1], min_value=1, width=140)
    least, most = sorted((min(first, machines), min(last, machines)))
    done = _on_request(session, CellCountsAnalysis(range(least, most + 1)), "Solve for each number of cells")
    if done is None:
        return
    verdict, *evidence = CELL_COUNTS.section(session.study, done).pieces
    show_piece(verdict, "cell counts")
    best = best_count(session.study, done)
    if best is not None and best != session.rules.cells:
        st.button(f"Use {count(best, 'cell')}", type="primary", on_click=action(session.change_rules, cells=best))
    for piece in evidence:
        show_piece(piece, "cell counts")


def _on_request(session: Session, analysis: Analysis[Answer], label: str) -> Answer | None:
    """The answer, under a button that stays, since the user may ask for other runs than those that it holds."""
    done = answer_of(session, analysis, unasked=False, button=label)
    if done is not None and not is_running(session, analysis):
        st.button(label, f"rerun {analysis.name}", on_click=action(run_again, session, analysis))
    return done
