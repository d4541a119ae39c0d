"""The controls that carry across pages: the cells, the weights and, folded away, the solver."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from moga_core.solving.solver import METHOD_NAMES
from moga_core.words import count
from moga_core.workspace.history import Step
from pages.common.cell_counts import how_many_cells
from pages.common.fields import number_field
from pages.common.navigation import page_named
from pages.common.session import Session
from pages.common.weights import weights_panel
from pages.common.widgets import PAPER_TERMS, action, bound, plain, remembered

_COUNTING, _COUNTED = "is counting cells", "cells when counting began"
_SCALINGS = {"range": "Range, from best to worst", "vector": "Vector, as in the paper"}


def sidebar(session: Session) -> None:
    plant = session.plant
    with st.sidebar:
        facts = f"{count(len(plant.machines), 'machine')}, {count(len(plant.parts), 'part')}"
        if not session.lags:
            facts += f" · {_standing(session)}"
        st.markdown(f"**{plain(plant.name.strip() or 'Your plant')}**  \n:small[{facts}]")
        st.page_link(page_named("plant"), label="Use your own data", icon=":material/upload:")
        _cells(session)
        weights_panel(session)
        about = "Charts and tables then have the paper's objectives, of which F2 and F3 are sums of squares."
        remembered(st.toggle, "The paper's F1 to F3", session.drafts, PAPER_TERMS, False, help=about)
        with st.expander("Solver settings", key="solver settings", on_change="rerun") as folded:
            if folded.open:
                _solver(session)
    if st.session_state.get(_COUNTING):
        _how_many_cells(session)


def undo_and_redo(session: Session) -> None:
    """At the foot of the sidebar, where what it says can grow without moving a slider from under the pointer."""
    history = session.history
    with st.sidebar.container(key="history", gap=None):
        if cleared := history.cleared:
            st.caption(plain(cleared))
        if history.undone:
            _step_button("Redo", history.undone, session.redo)
        _step_button("Undo", history.earlier, session.undo)


def _step_button(verb: str, steps: tuple[Step, ...], go: Callable[[], None]) -> None:
    label = verb
    if steps:
        label = f"{verb} {steps[-1].what}"
    icon = f":material/{verb.lower()}:"
    st.button(plain(label), verb, icon=icon, type="tertiary", on_click=action(go), disabled=not steps)


def _standing(session: Session) -> str:
    if session.is_provisional:
        return "provisional"
    if session.study.chosen is not None:
        return "chosen by hand"
    if session.result.claimed:
        return "said to be proven"
    if session.result.proven:
        return "proven best"
    return "best found"


def _count_cells(is_open: bool) -> None:
    st.session_state[_COUNTING] = is_open


@st.dialog("How many cells?", width="large", on_dismiss=partial(_count_cells, False))
def _how_many_cells(session: Session) -> None:
    """It closes once a number is taken from it."""
    if st.session_state.get(_COUNTED) != session.rules.cells:
        _count_cells(False)
        st.rerun()
    how_many_cells(session)


def _cells(session: Session) -> None:
    rules = session.rules

    def number(label: str, field: str, **options: Any) -> None:
        value = getattr(rules, field)
        bound(
            st.number_input,
            label,
            field,
            value,
            lambda new: session.change_rules(**{field: new}),
            min_value=1,
            step=1,
            **options,
        )

    def count_cells() -> None:
        st.session_state[_COUNTED] = session.rules.cells
        _count_cells(True)

    with st.container(horizontal=True, wrap=False, vertical_alignment="bottom", gap="xsmall"):
        number("Number of cells", "cells", width=125)
        st.button("How many cells?", type="tertiary", on_click=count_cells, disabled=session.is_busy)
    least, most = rules.sizes(session.result.problem.size)
    with st.container(horizontal=True, wrap=False):
        number("Smallest cell", "min_size", optional=True, placeholder=f"auto: {least}", width=110)
        number("Largest cell", "max_size", optional=True, placeholder=f"auto: {most}", width=110)


def _solver(session: Session) -> None:
    solver = session.solver

    def change(field: str, value: Any) -> None:
        session.ask(solver=replace(session.solver, **{field: value}), what="the solver settings")

    def change_paper(field: str, value: Any) -> None:
        change("paper", replace(session.solver.paper, **{field: value}))

    def rescale(scaling: Any) -> None:
        study, solver = session.study, replace(session.solver, scaling=scaling)
        if session.is_busy:
            change("scaling", scaling)
        else:
            session.change(replace(study, result=study.result.rescaled(scaling), solver=solver), "the scaling")

    def number(label: str, field: str, optional: bool = False, **options: Any) -> None:
        if hasattr(solver, field):
            value, setter = getattr(solver, field), change
        else:
            value, setter = getattr(solver.paper, field), change_paper
        number_field(label, field, value, partial(setter, field), optional=optional, **options)

    about = "Automatic proves the best designs where that takes seconds, and searches otherwise."
    bound(
        st.selectbox,
        "Method",
        "method",
        solver.method,
        partial(change, "method"),
        options=list(METHOD_NAMES),
        format_func=METHOD_NAMES.get,
        help=about,
    )
    number("Seed", "seed", whole=True)
    if solver.method != "exact":
        number("Effort", "effort", help="Times the default work of a search.")
        about = "The answer then depends on the computer's speed."
        number("Or search for (seconds)", "seconds", optional=True, unit="s", placeholder="by effort", help=about)
    if solver.method == "paper":
        number("Population", "population", whole=True)
        number("Generations", "generations", optional=True, whole=True, placeholder="as in the paper")
        number("Crossover", "crossover", share=True)
        number("Mutation", "mutation", share=True)
        number("Share drawn from the best so far", "front_share", share=True)
    bound(
        st.selectbox,
        "Scaling",
        "scaling",
        solver.scaling,
        rescale,
        options=list(_SCALINGS),
        format_func=_SCALINGS.get,
    )
