"""From a design to the real floor: today's layout, the rules, changes by hand, and the moves that remain."""

import streamlit as st

from moga_core.analysis import series, story
from moga_core.analysis.units import measure_headings
from moga_core.plots.series import panels
from moga_core.reports import design_tables, sensitivity_tables
from moga_core.words import count, number
from pages.common.desk import Desk
from pages.common.frame import run_page
from pages.common.widgets import action, bound, chart, plain, say, table, tabs
from pages.panels.floor_rules import floor_rules
from pages.panels.today import today_layout
from pages.panels.what_if import what_if


def show(desk: Desk) -> None:
    say(story.headline(desk.study.layout), "lead")
    tabs(
        "shop floor",
        {
            "Today and the move list": lambda: today(desk),
            "Rules": lambda: floor_rules(desk),
            "Relocation budget": lambda: budget(desk),
            "What if": lambda: what_if(desk),
            "Moves that remain": lambda: remaining(desk),
        },
    )


def today(desk: Desk) -> None:
    left, right = st.columns(2, gap="large")
    with left:
        st.subheader("Today's layout", anchor=False)
        today_layout(desk)
    with right:
        st.subheader("Move list", anchor=False)
        layout = desk.study.layout
        if layout.today is None:
            st.info(plain(f"A move list needs today's layout. {layout.problem.why_no_today}"))
        elif layout.relocations:
            st.caption("Cells are matched to today's so that the fewest machines move.")
            table(design_tables.move_list(layout.relocations), "move_list")
        else:
            st.success("No machine has to move.")


def budget(desk: Desk) -> None:
    result, weights, solver, done = desk.result, desk.study.weights, desk.solver, desk.study.budget_curve
    if result.problem.today is None and desk.rules.max_relocations is None:
        st.info(plain(f"Relocations are counted from today's layout. {result.problem.why_no_today}"))
        return
    with st.container(horizontal=True, vertical_alignment="bottom"):
        bound(
            st.number_input,
            "Move at most this many machines",
            "budget",
            desk.rules.max_relocations,
            lambda most: desk.change_rules(max_relocations=most),
            min_value=0,
            step=1,
            placeholder="no limit",
            width=260,
        )
        start = action(
            desk.start,
            "Trying each budget",
            lambda job: series.budget_curve(result, weights, solver, job),
            lambda found: desk.note(budget_curve=found),
        )
        st.button("Show what each further move buys", type="primary", on_click=start, disabled=desk.is_busy)
    if done is not None and done.steps:
        curve = sensitivity_tables.budget_curve(result, done)
        st.caption(
            f"The best within each budget, at weights of {story.weights_text(done.weights)}, all on one yardstick."
        )
        chart(panels(curve, "Most relocations", ["Closeness", *measure_headings(result.problem.plant)]), "budget curve")
        table(curve.drop(columns="Cells"), "relocation_budget", wrapped=True)


def remaining(desk: Desk) -> None:
    layout = desk.study.layout
    if overload := story.overload_warning(layout.problem.source):
        st.warning(plain(overload), icon=":material/warning:")
    parts, copies = design_tables.remaining_moves(layout), design_tables.second_copies(layout)
    if parts.empty:
        st.success("No part moves between cells.")
        return
    st.subheader("The parts that cause them", anchor=False)
    causing = int((parts["Running total (%)"] < 80).sum()) + 1
    say(
        f"Of {number(layout.values[0])} moves a period, "
        f"at least 80% come from {causing:,} of the plant's {count(len(layout.plant.parts), 'part')}."
    )
    table(parts, "remaining_moves")
    st.subheader("What a second machine would save", anchor=False)
    if copies.empty:
        say("No single further machine would save a move.")
        return
    machine, _, cell, saved, share = copies.iloc[0]
    say(f"A second {machine}, in {cell}, would save the most: {number(saved)} moves a period, or {share:.0f}%.")
    table(copies, "second_copies")


run_page("Shop floor", show)
