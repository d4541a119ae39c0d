"""The rules that a design must obey, the move list, changes by hand, and the moves that remain."""

import streamlit as st

from moga_core.analyses import sensitivity_tables, series
from moga_core.designs import allocation_words, conclusions, design_tables
from moga_core.designs.grouping import Grouping
from moga_core.designs.units import measure_headings
from moga_core.plots.series import panels
from moga_core.words import count, number
from pages.common.navigation import TITLES
from pages.common.page import run_page
from pages.common.session import Session
from pages.common.tables import table
from pages.common.widgets import action, bound, chart, plain, say, tabs
from pages.panels.floor_rules import floor_rules, machine_choices
from pages.panels.today import today_layout
from pages.panels.what_if import what_if


def show(session: Session) -> None:
    say(conclusions.headline(session.study.grouping), "lead")
    tabs(
        "shop floor",
        {
            "Today and the move list": lambda: today(session),
            "Rules": lambda: floor_rules(session),
            "Choices of machine": lambda: machine_choices(session),
            "Relocation budget": lambda: budget(session),
            "What if": lambda: what_if(session),
            "Moves that remain": lambda: remaining(session),
        },
    )


def today(session: Session) -> None:
    left, right = st.columns(2, gap="large")
    with right:
        st.subheader("Today's layout", anchor=False)
        today_layout(session)
    with left:
        st.subheader("Move list", anchor=False)
        grouping = session.study.grouping
        if grouping.today is None:
            st.info(plain(f"A move list needs today's layout. {grouping.problem.why_no_today}"))
        elif grouping.relocations:
            st.caption("Cells are matched to today's so that the fewest machines move.")
            table(design_tables.move_list(grouping.relocations), "move_list")
        else:
            st.success("No machine has to move.")


def budget(session: Session) -> None:
    result, weights, solver, done = session.result, session.study.weights, session.solver, session.study.budget_curve
    if result.problem.today is None and session.rules.max_relocations is None:
        st.info(plain(f"Relocations are counted from today's layout. {result.problem.why_no_today}"))
        return
    with st.container(horizontal=True, vertical_alignment="bottom"):
        bound(
            st.number_input,
            "Move at most this many machines",
            "budget",
            session.rules.max_relocations,
            lambda most: session.change_rules(max_relocations=most),
            min_value=0,
            step=1,
            optional=True,
            placeholder="no limit",
            width=260,
        )
        start = action(
            session.start,
            "Trying each budget",
            lambda job: series.budget_curve(result, weights, solver, job),
            lambda found: session.note(budget_curve=found),
        )
        st.button("Show what each further move buys", type="primary", on_click=start, disabled=session.is_busy)
    if done is not None and done.steps:
        curve = sensitivity_tables.budget_curve(result, done)
        st.caption(
            f"The best within each budget, at weights of {conclusions.weights_text(done.weights)}, on one yardstick."
        )
        chart(
            panels(curve, "Most relocations", ["Closeness", *measure_headings(result.problem.cell_plant)]),
            "budget curve",
        )
        table(curve.drop(columns="Cells"), "relocation_budget", wrapped=True)


def remaining(session: Session) -> None:
    grouping = session.study.grouping
    if overload := allocation_words.overloads(grouping):
        st.warning(plain(overload), icon=":material/warning:")
    if (parts := design_tables.remaining_moves(grouping)).empty:
        st.success("No part moves between cells.")
        return
    st.subheader("The parts that cause them", anchor=False)
    causing = int((parts["Running total (%)"] < 80).sum()) + 1
    say(
        f"Of {number(grouping.values[0])} moves a period, "
        f"at least 80% come from {causing:,} of the plant's {count(len(grouping.problem.cell_plant.parts), 'part')}."
    )
    table(parts, "remaining_moves")
    if grouping.problem.cell_plant.has_choices:
        st.caption("For what further machines would save, see the advice on the Recommendation page.")
    else:
        second_copies(grouping)


def second_copies(grouping: Grouping) -> None:
    st.subheader("What a second machine would save", anchor=False)
    if (copies := design_tables.second_copies(grouping)).empty:
        say("No single further machine would save a move.")
        return
    machine, _, cell, saved, share = copies.iloc[0]
    say(f"A second {machine}, in {cell}, would save the most: {number(saved)} moves a period, or {share:.0f}%.")
    st.caption("These cells are kept as they are. To form them anew around a machine, buy it under Choices of machine.")
    table(copies, "second_copies")


run_page(TITLES["shop_floor"], show)
