"""The trade-offs: the front between A* and A-."""

from itertools import combinations
from typing import Any, NamedTuple

import streamlit as st

from moga_core.analyses import front_tables
from moga_core.analyses.comparison import TODAY
from moga_core.arrays import Ints, Labels
from moga_core.decide.result import Result
from moga_core.designs.units import AIMS, measure_headings, rows_within
from moga_core.errors import InputError
from moga_core.model.allocation import Allocation
from moga_core.model.design import Design
from moga_core.plots.space import (
    DOMINATED,
    FRONT,
    SPACE_CAPTION,
    convergence_figure,
    drawn_rows,
    space_figure,
)
from moga_core.render.sheets import csv_bytes
from moga_core.words import count, number
from moga_core.workspace.floor_inputs import typed_number
from pages.common import memo
from pages.common.designs import alternative, chosen_notice
from pages.common.download import download
from pages.common.page import run_page
from pages.common.session import Session
from pages.common.space_chart import space_chart
from pages.common.tables import for_reading, grid
from pages.common.widgets import chart, in_paper_terms, plain, remembered, say, tabs
from pages.panels.formulas import formulas

TABLE_ROWS = 200


class Click(NamedTuple):
    """The design that was clicked or ticked: a row of the front, or else any cells."""

    result: Result
    row: int | None
    labels: Labels
    allocation: Allocation | None = None


def show(session: Session) -> None:
    study, result = session.study, session.result
    kind = "saved" if result.claimed else "proven" if result.proven else "best-found"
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
        "marked": {} if today is None else {TODAY: result.score(today, study.weights)},
        "paper_terms": in_paper_terms(),
    }

    def look_at(trace: str, point: int) -> None:
        if trace == FRONT:
            click_row(session, result, int(drawn_rows(result, rows)[point]))
        elif trace == DOMINATED:  # These were all scored with one allocation.
            session.drafts["clicked"] = Click(result, None, dominated[point], result.best().allocation)
        else:
            session.drafts["clicked"] = Click(result, None, today) if trace == TODAY and today is not None else None

    def flat() -> None:
        pairs = {f"{AIMS[a]}, against {AIMS[b].lower()}": (a, b) for a, b in combinations(range(3), 2)}
        pair = remembered(st.radio, "Aims", session.drafts, "flat view", next(iter(pairs)), options=list(pairs))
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
    st.markdown("**Show only designs with**")
    most = [
        limit(session, name, f"limit {place} {session.edition}")
        for place, name in enumerate(measure_headings(session.result.problem.cell_plant))
    ]
    rows = rows_within(session.result, session.study.weights, most)
    if not len(rows):
        st.warning("No design of the front is within these limits.")
    elif len(drawn_rows(session.result, rows)) < len(session.result.values):
        st.caption(f"{len(rows):,} designs are within the limits; {len(drawn_rows(session.result, rows)):,} are drawn.")
    return rows


def limit(session: Session, aim: str, key: str) -> float | None:
    """A text field, since a number field would take 1,4 for 14."""
    text = remembered(st.text_input, f"{plain(aim)}, at most", session.drafts, key, "", placeholder="no limit")
    try:
        return typed_number(text.strip().removesuffix("%"), aim)
    except InputError as error:
        st.error(plain(str(error)), icon=":material/error:")
        return None


def click_row(session: Session, result: Result, row: int | None) -> None:
    session.drafts["clicked"] = None if row is None else Click(result, row, result.labels[row])


def last_click(session: Session) -> Click | None:
    click: Click | None = session.drafts.get("clicked")
    return click if click and click.result is session.result else None


def looked_at(session: Session, rows: Ints) -> tuple[str, Design]:
    result, weights = session.result, session.study.weights
    if click := last_click(session):
        if click.row is None:
            return "The design you clicked", result.score(click.labels, weights, click.allocation)
        return "The design you clicked", result.design(click.row, weights)
    if 0 < len(rows) < len(result.values):
        return "The best design within your limits", result.design(int(rows[0]), weights)
    return "The chosen design", session.study.design


def ranked(session: Session, rows: Ints) -> None:
    result, weights, shown = session.result, session.study.weights, rows[:TABLE_ROWS].tolist()

    def tick() -> None:
        click_row(session, result, next((shown[place] for place in st.session_state["ranked"].selection.rows), None))

    # Streamlit's tick stays on a row number when the rows change, and ours must stay on the design.
    click = last_click(session)
    ticked = [shown.index(click.row)] if click and click.row in shown else []
    if ticked != st.session_state.get("ranked", {}).get("selection", {}).get("rows", []):
        st.session_state["ranked"] = {"selection": {"rows": ticked}}
    st.caption(f"The best {len(shown):,} of {len(rows):,}. Tick a row to see its design above.")
    ranking = front_tables.ranked_front(result, weights, rows[:TABLE_ROWS])
    grid(for_reading(ranking), key="ranked", on_select=tick, selection_mode="single-row")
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
        f"A* and A⁻ are {'as the file gives them' if result.claimed else 'exact' if result.proven else 'estimates'}."
    )
    formulas()


def convergence(session: Session) -> None:
    if session.result.trail is None:
        st.info(
            "The search over cells and allocations keeps no record of its progress. The paper's MOGA has one."
            if session.result.problem.has_choices
            else "The exact method accounts for every design, so there is no convergence to show. "
            "The search and the paper's MOGA have one: choose either under Solver settings."
        )
    else:
        chart(convergence_figure(session.result, session.study.weights), "convergence")


run_page("Objective space", show)
