"""The controls that carry across pages: the cells, the weights and, folded away, the solver."""

from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from moga_core.engines.paper.settings import MAX_POPULATION
from moga_core.solving.solver import METHOD_NAMES
from moga_core.words import count
from pages.common.navigation import page_named
from pages.common.session import Session
from pages.common.weights import weights_panel
from pages.common.widgets import PAPER_TERMS, action, bound, plain, remembered

_SCALINGS = {"range": "Range (A⁻ − A*)", "vector": "Vector, as in the paper"}


def sidebar(session: Session) -> None:
    plant = session.plant
    with st.sidebar:
        size = f"{count(len(plant.machines), 'machine')}, {count(len(plant.parts), 'part')}"
        proof = "said to be proven" if session.result.claimed else "proven best"
        found = "chosen by hand" if session.study.chosen else proof if session.result.proven else "best found"
        standing = " · provisional" if session.is_provisional else "" if session.lags else f" · {found}"
        st.markdown(f"**{plain(plant.name.strip() or 'Your plant')}**  \n:small[{size}{standing}]")
        st.page_link(page_named("plant"), label="Use your own data", icon=":material/upload:")
        _undo(session)
        _cells(session)
        weights_panel(session)
        about = "Charts and tables then have the paper's objectives, of which F2 and F3 are sums of squares."
        remembered(st.toggle, "The paper's F1 to F3", session.drafts, PAPER_TERMS, False, help=about)
        with st.expander("Solver settings", key="solver settings", on_change="rerun") as folded:
            if folded.open:
                _solver(session)


def _undo(session: Session) -> None:
    with st.container(horizontal=True, wrap=False):
        looks: dict[str, Any] = {"type": "tertiary", "width": "content"}
        st.button("Undo", icon=":material/undo:", on_click=action(session.undo), disabled=not session.earlier, **looks)
        st.button("Redo", icon=":material/redo:", on_click=action(session.redo), disabled=not session.undone, **looks)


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

    number("Number of cells", "cells")
    least, most = rules.sizes(session.result.problem.size)
    with st.container(horizontal=True, wrap=False):
        number("Smallest cell", "min_size", optional=True, placeholder=f"auto: {least}", width=110)
        number("Largest cell", "max_size", optional=True, placeholder=f"auto: {most}", width=110)


def _solver(session: Session) -> None:
    solver = session.solver

    def change(field: str, value: Any) -> None:
        session.ask(solver=replace(session.solver, **{field: value}))

    def change_paper(field: str, value: Any) -> None:
        change("paper", replace(session.solver.paper, **{field: value}))

    def rescale(scaling: Any) -> None:
        study = session.study
        session.change(
            replace(study, result=study.result.rescaled(scaling), solver=replace(study.solver, scaling=scaling))
        )
        session.solver = replace(session.solver, scaling=scaling)
        if session.is_solving:
            session.ask()

    def number(label: str, field: str, **options: Any) -> None:
        owner, setter = (solver, change) if hasattr(solver, field) else (solver.paper, change_paper)
        bound(st.number_input, label, field, getattr(owner, field), partial(setter, field), **options)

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
    number("Seed", "seed", min_value=0, step=1)
    if solver.method != "exact":
        number(
            "Effort",
            "effort",
            min_value=0.0,
            step=0.5,
            help="Times the default work of a search.",
        )
        number(
            "Or search for (seconds)",
            "seconds",
            min_value=0.0,
            step=5.0,
            optional=True,
            placeholder="by effort",
            help="The answer then depends on the computer's speed.",
        )
    if solver.method == "paper":
        number("Population", "population", min_value=2, max_value=MAX_POPULATION)
        number("Generations", "generations", min_value=0, step=500, optional=True, placeholder="as in the paper")
        for label, field in (
            ("Crossover", "crossover"),
            ("Mutation", "mutation"),
            ("Share drawn from the front", "front_share"),
        ):
            number(label, field, min_value=0.0, max_value=1.0, step=0.01)
    bound(
        st.selectbox,
        "Scaling",
        "scaling",
        solver.scaling,
        rescale,
        options=list(_SCALINGS),
        format_func=_SCALINGS.get,
    )
