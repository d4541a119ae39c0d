"""The trade-offs: the front between A* and A-."""

from functools import partial
from itertools import combinations
from typing import Any

import streamlit as st

from moga_core.analyses.cell_sections import parts_section
from moga_core.analyses.comparison import TODAY
from moga_core.arrays import Ints
from moga_core.designs import conclusions
from moga_core.designs.units import AIMS, measure_headings, rows_within
from moga_core.model.design import Design
from moga_core.plots.space import DOMINATED, FRONT, SPACE_CAPTION, drawn_rows, space_figure
from pages.common import memo
from pages.common.designs import alternative, chosen_notice
from pages.common.fields import number_field
from pages.common.page import run_page
from pages.common.sections import show_section
from pages.common.session import Session
from pages.common.space_chart import space_chart
from pages.common.widgets import chart, in_paper_terms, plain, remembered, say, tabs
from pages.panels.ranked_front import Click, click_row, last_click, ranked_front, remember_click
from pages.panels.scoring import scoring
from pages.panels.what_if import what_if


def show(session: Session) -> None:
    study, result, today = session.study, session.result, session.result.problem.today
    say(conclusions.front_size(result), "lead")
    view, side = st.columns([3, 1], gap="medium")
    with side:
        say(f"{SPACE_CAPTION} Drag to turn the view, and click a dot to see its design.", "quiet")
        rows = limits(session)
        chosen_notice(session)
    dominated, dominated_values = memo.dominated_sample(result)
    drawing: dict[str, Any] = {"rows": rows, "dominated": dominated_values, "paper_terms": in_paper_terms()}
    if today is not None:
        drawing["marked"] = {TODAY: result.score(today, study.weights)}

    def look_at(trace: str, point: int) -> None:
        if trace == FRONT:
            click_row(result, int(drawn_rows(result, rows)[point]))
        elif trace == DOMINATED:  # These were all scored with one allocation.
            remember_click(Click(result, None, dominated[point], result.best().allocation))
        elif trace == TODAY and today is not None:
            remember_click(Click(result, None, today))
        else:
            remember_click(None)

    def flat() -> None:
        pairs = {f"{AIMS[a]}, against {AIMS[b].lower()}": (a, b) for a, b in combinations(range(3), 2)}
        pair = remembered(st.radio, "Aims", session.drafts, "flat view", next(iter(pairs)), options=list(pairs))
        chart(space_figure(result, study.weights, study.design, axes=pairs[pair], **drawing), "flat")

    with view:
        space_chart(space_figure(result, study.weights, study.design, **drawing), "space", look_at)
    with st.container():
        heading, design = looked_at(session, rows)
        st.subheader(heading, anchor=False)
        say(conclusions.standing(result, design, study.weights) if design == study.design else "", "quiet")
        alternative(session, design, "space")
    views = {
        "Ranked table": lambda: ranked_front(session, rows),
        "2D views": flat,
        "Parts and moves": lambda: show_section(parts_section(study.grouping)),
        "What if": lambda: what_if(session),
        "How it is scored": lambda: scoring(session),
    }
    tabs("space views", views)


def limits(session: Session) -> Ints:
    st.markdown("**Show only designs with**")
    result, most = session.result, []
    for place, aim in enumerate(measure_headings(result.problem.cell_plant)):
        key = f"most of aim {place}"
        most.append(session.drafts.get(key))
        change = partial(session.drafts.__setitem__, key)
        number_field(f"{plain(aim)}, at most", key, most[-1], change, placeholder="no limit")
    rows = rows_within(result, session.study.weights, most)
    if not len(rows):
        st.warning("No design of the front is within these limits.")
    elif len(drawn_rows(result, rows)) < len(result.values):
        st.caption(f"{len(rows):,} designs are within the limits; {len(drawn_rows(result, rows)):,} are drawn.")
    return rows


def looked_at(session: Session, rows: Ints) -> tuple[str, Design]:
    result, weights = session.result, session.study.weights
    if click := last_click(result):
        if click.row is None:
            return "The design you clicked", result.score(click.labels, weights, click.allocation)
        return "The design you clicked", result.design(click.row, weights)
    if 0 < len(rows) < len(result.values):
        return "The best design within your limits", result.design(int(rows[0]), weights)
    return "The chosen design", session.study.design


run_page("Objective space", show)
