"""Further solves: across weights, and across numbers of cells."""

from collections.abc import Mapping
from dataclasses import replace

import pandas as pd
import streamlit as st

from moga_core.analyses import sensitivity_tables, series, sweep
from moga_core.analyses.comparison import is_news
from moga_core.decide.weights import PAPER_SETS, Weights
from moga_core.designs.conclusions import weights_text
from moga_core.designs.units import AIMS, measure_headings
from moga_core.plots.series import panels
from moga_core.solving.solver import METHOD_NAMES
from moga_core.words import count
from pages.common.designs import offer_take_in
from pages.common.editors import table_editor
from pages.common.session import Session
from pages.common.tables import table
from pages.common.widgets import action, chart, remembered, say

_OWN = "My own table"
_SOURCES: dict[str, Mapping[str, Weights]] = {
    "The paper's four sets": PAPER_SETS,
    "A grid, in steps of 25%": sweep.grid_sets(4),
    "A grid, in steps of 10%": sweep.grid_sets(10),
}


def reruns(session: Session) -> None:
    result, done, drafts = session.result, session.study.sweep, session.drafts
    with st.container(horizontal=True):
        sources = [*_SOURCES, _OWN]
        source = remembered(st.selectbox, "Weights", drafts, "rerun weights", sources[0], options=sources)
        engines = {"options": list(METHOD_NAMES), "format_func": METHOD_NAMES.get}
        method = remembered(st.selectbox, "Engine", drafts, "rerun engine", session.solver.method, **engines)
        seeds = remembered(st.number_input, "Seeds for each", drafts, "rerun seeds", 1, min_value=1, max_value=20)
    sets = _own_sets(session) if source == _OWN else _SOURCES[source]
    solver = replace(session.solver, method=method)
    seed_list = range(solver.seed, solver.seed + seeds)
    start = action(
        session.start,
        "Rerunning",
        lambda job: sweep.sweep(result, sets, seed_list, solver, job),
        lambda found: session.note(sweep=found),
    )
    st.button(
        f"Run {count(len(sets), 'set')} of weights",
        type="primary",
        on_click=start,
        disabled=session.is_busy or not sets,
    )
    if done is None:
        if result.proven:
            st.caption("This front is proven, so with the automatic or exact engine, re-ranking it is the rerun.")
        return
    say(done.conclusion())
    if done.runs:
        table(sensitivity_tables.sweep_runs(result, done), "sweep")
    if news := [design for design in done.designs(result) if is_news(result, design)]:
        offer_take_in(session, f"{count(len(news), 'run')} found a design that the front lacks.", news)


def _own_sets(session: Session) -> dict[str, Weights]:
    start = pd.DataFrame([[round(100 * w, 1) for w in weights] for weights in PAPER_SETS.values()], columns=AIMS)
    edited = table_editor(session, "own weights", start, AIMS, add_rows=True)
    rows = () if edited is None else edited.dropna(how="all").to_numpy(dtype=float)
    return {f"Row {place}": row for place, row in enumerate(rows, 1)}


def cell_counts(session: Session) -> None:
    result, weights, solver, done = session.result, session.study.weights, session.solver, session.study.cell_counts
    cells, machines = result.problem.cells, result.problem.size
    with st.container(horizontal=True, vertical_alignment="bottom"):
        least, most = (
            min(
                machines,
                remembered(st.number_input, label, session.drafts, f"{label} cells", first, min_value=1, width=140),
            )
            for label, first in (("From", min(cells, max(2, cells - 2))), ("To", min(machines, cells + 2)))
        )
        counts = range(min(least, most), max(least, most) + 1)
        start = action(
            session.start,
            "Trying other numbers of cells",
            lambda job: series.cell_counts(result, counts, weights, solver, job),
            lambda found: session.note(cell_counts=found),
        )
        st.button("Solve for each number of cells", type="primary", on_click=start, disabled=session.is_busy)
    st.caption("Closeness is left out: each number of cells has its own best and worst, so it does not compare.")
    if done is None or not done.steps:
        return
    found = sensitivity_tables.cell_counts(result, done)
    if found[sensitivity_tables.EFFICACY].notna().any():
        clearest = found.loc[found[sensitivity_tables.EFFICACY].idxmax(), "Number of cells"]
        say(
            f"At weights of {weights_text(done.weights)}, "
            f"parts fall into the clearest families with {count(clearest, 'cell')}."
        )
        chart(
            panels(
                found, "Number of cells", [*measure_headings(result.problem.cell_plant), sensitivity_tables.EFFICACY]
            ),
            "cell counts",
        )
    table(found, "cell_counts")
