"""The trade-offs: the front between A* and A-."""

from itertools import combinations
from typing import Any

import streamlit as st

from moga_core.analysis.comparison import TODAY
from moga_core.analysis.units import measure_headings, rows_within
from moga_core.arrays import Ints
from moga_core.model.design import Design
from moga_core.plots.space import (
    DOMINATED,
    FRONT,
    SPACE_CAPTION,
    convergence_figure,
    drawn_rows,
    space_figure,
)
from moga_core.reports import front_tables
from moga_core.reports.sheets import csv_bytes
from moga_core.words import count, number
from pages.common import memo
from pages.common.designs import alternative, chosen_notice
from pages.common.formulas import formulas
from pages.common.page import run_page
from pages.common.session import Session
from pages.common.space_chart import space_chart
from pages.common.widgets import chart, download, grid, remembered, say, tabs

TABLE_ROWS = 200


def show(session: Session) -> None:
    study, result = session.study, session.result
    kind = "proven" if result.proven else "best-found"
    size = len(result.values)
    choice = "your weights pick one of them" if size > 1 else "no weights would change that"
    say(f"The {kind} front has {count(size, 'design')}, and {choice}.", "lead")
    say(f"{SPACE_CAPTION} Click a dot to see its design.", "quiet")
    view, side = st.columns([3, 1], gap="medium")
    with side:
        rows = limits(session)
        chosen_notice(session)
    dominated, dominated_values = memo.dominated_sample(result)
    today = result.problem.today
    drawing: dict[str, Any] = {
        "rows": rows,
        "dominated": dominated_values,
        "marked": {} if today is None else {TODAY: result.score(today)},
    }

    def look_at(trace: str, point: int) -> None:
        designs: dict[str, Any] = {FRONT: result.labels[drawn_rows(result, rows)], DOMINATED: dominated, TODAY: [today]}
        session.drafts["clicked"] = (result, designs[trace][point]) if trace in designs else None

    def flat() -> None:
        pairs = {f"F{a + 1} and F{b + 1}": (a, b) for a, b in combinations(range(3), 2)}
        pair = st.segmented_control("Objectives", list(pairs), default="F1 and F2", required=True)
        chart(space_figure(result, study.weights, study.design, axes=pairs[pair], **drawing), "flat")

    with view:
        space_chart(space_figure(result, study.weights, study.design, **drawing), "space", look_at)
    with st.container():
        heading, design = looked_at(session, rows)
        st.subheader(heading, anchor=False)
        alternative(session, design, "space")
    views = {"Ranked table": lambda: ranked(session, rows), "2D views": flat}
    tabs(
        "space views",
        views | {"TOPSIS arithmetic": lambda: arithmetic(session), "Convergence": lambda: convergence(session)},
    )


def limits(session: Session) -> Ints:
    st.markdown("**Show only designs with at most**")
    looks = {"min_value": 0.0, "step": 1.0, "format": "%g", "placeholder": "no limit"}
    most = [
        remembered(st.number_input, name, session.drafts, f"limit {place} {session.edition}", None, **looks)
        for place, name in enumerate(measure_headings(session.result.problem.plant))
    ]
    st.caption("The gaps are typical sizes, as in the table below. F2 and F3 in the chart are sums of their squares.")
    rows = rows_within(session.result, session.study.weights, most)
    if not len(rows):
        st.warning("No design of the front is within these limits.")
    elif len(drawn_rows(session.result, rows)) < len(session.result.values):
        st.caption(f"{len(rows):,} designs are within the limits; {len(drawn_rows(session.result, rows)):,} are drawn.")
    return rows


def looked_at(session: Session, rows: Ints) -> tuple[str, Design]:
    result, weights = session.result, session.study.weights
    clicked = session.drafts.get("clicked")
    if clicked and clicked[0] is result:
        return "The design you clicked", result.score(clicked[1], weights)
    if 0 < len(rows) < len(result.values):
        return "The best design within your limits", result.design(int(rows[0]), weights)
    return "The chosen design", session.study.design


def ranked(session: Session, rows: Ints) -> None:
    result, weights = session.result, session.study.weights

    def picked() -> None:
        selected = st.session_state["ranked"].selection.rows
        session.drafts["clicked"] = (result, result.labels[rows[selected[0]]]) if selected else None

    st.caption(f"The best {min(len(rows), TABLE_ROWS):,} of {len(rows):,}. Tick a row to see its design above.")
    grid(
        front_tables.ranked_front(result, weights, rows[:TABLE_ROWS]),
        key="ranked",
        on_select=picked,
        selection_mode="single-row",
    )
    download(
        "Download all as CSV",
        "ranked_front.csv",
        lambda: csv_bytes(front_tables.ranked_front(result, weights, rows)),
        type="tertiary",
    )


def arithmetic(session: Session) -> None:
    study, result = session.study, session.result
    steps = result.arithmetic(study.design, study.weights)
    sums = front_tables.arithmetic(result, study.design, study.weights)
    grid(sums.map(lambda value: value if isinstance(value, str) else number(value, 5)))
    download("Download CSV", "topsis.csv", lambda: csv_bytes(sums), type="tertiary")
    say(
        f"The lengths of the last two rows are S* = {steps.to_ideal:.4f} and S⁻ = {steps.to_anti_ideal:.4f}, so "
        f"closeness = S⁻ / (S* + S⁻) = {steps.closeness:.4f}. "
        f"A* and A⁻ are {'exact' if result.proven else 'estimates'}."
    )
    formulas()


def convergence(session: Session) -> None:
    if session.result.trail is None:
        st.info(
            "The exact method accounts for every design, so there is no convergence to show. "
            "The search and the paper's MOGA have one: choose either under Solver settings."
        )
    else:
        chart(convergence_figure(session.result, session.study.weights), "convergence")


run_page("Objective space", show)
