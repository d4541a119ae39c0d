"""Further solves: across weights, and across numbers of cells."""

from collections.abc import Mapping
from dataclasses import replace

import pandas as pd
import streamlit as st

from moga_core.analyses.comparison import is_news
from moga_core.analyses.sweep import SWEEP, SweepAnalysis, grid_sets
from moga_core.decide.weights import PAPER_SETS, Weights
from moga_core.designs.units import AIMS
from moga_core.solving.solver import METHOD_NAMES
from moga_core.words import count
from pages.common.designs import offer_take_in
from pages.common.editors import table_editor
from pages.common.sections import answer_on_request, show_section
from pages.common.session import Session
from pages.common.widgets import remembered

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
    done = answer_on_request(session, SweepAnalysis(sets, seeds, solver), f"Run {count(len(sets), 'set')} of weights")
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
