"""The rules that come from the floor."""

import streamlit as st

from moga_core.analysis.remaining import shared_stations
from moga_core.errors import InputError
from moga_core.words import listing
from pages.common.session import Session
from pages.common.widgets import action, bound, plain

_COUNTINGS = {
    "cells": "Each further cell that a part visits",
    "route": "Each crossing between cells on its route",
}


def floor_rules(session: Session) -> None:
    left, right = st.columns(2, gap="large")
    with left:
        _groups(session, "together", "Keep together", "Machines that must share a cell")
        _groups(session, "apart", "Keep apart", "Machines that must be in different cells")
    with right:
        _left_out(session)
        st.subheader("Fixed in place", anchor=False)
        unplaced = session.plant.current is None
        _machines(
            session,
            "fixed",
            "Machines that stay in today's cell" + " (needs today's layout)" * unplaced,
            unplaced,
        )
        st.subheader("What counts as a move", anchor=False)
        unordered = not session.plant.ordered
        bound(
            st.radio,
            "What counts as a move",
            "moves",
            session.rules.moves,
            lambda moves: session.change_rules(moves=moves),
            options=list(_COUNTINGS),
            format_func=_COUNTINGS.get,
            disabled=unordered,
            label_visibility="collapsed",
        )
        if unordered:
            st.caption("Crossings need the order of each part's steps, which this plant's data lacks.")


def _machines(session: Session, rule: str, label: str, disabled: bool = False) -> None:
    chosen = [session.plant.machines[session.plant.machine_index(name)] for name in getattr(session.rules, rule)]
    bound(
        st.multiselect,
        label,
        rule,
        chosen,
        lambda names: session.change_rules(**{rule: names}),
        options=session.plant.machines,
        disabled=disabled,
        placeholder="None",
        select_all=False,
    )


def _left_out(session: Session) -> None:
    st.subheader("Leave out", anchor=False)
    _machines(session, "leave_out", "Shared stations, such as paint or inspection, that belong to no cell")
    shared = {
        name: share for name, share in shared_stations(session.plant).items() if name not in session.rules.leave_out
    }
    if shared:
        st.caption(plain(f"Most parts visit {listing(f'{name} ({share:.0%})' for name, share in shared.items())}."))
        st.button(
            "Leave these out", on_click=action(session.change_rules, leave_out=(*session.rules.leave_out, *shared))
        )


def _groups(session: Session, rule: str, heading: str, label: str) -> None:
    groups, key = getattr(session.rules, rule), f"new {rule}"

    def add() -> None:
        if len(st.session_state[key]) < 2:
            raise InputError(f"{heading}: pick at least two machines.")
        session.change_rules(**{rule: (*groups, st.session_state[key])})
        st.session_state[key] = []

    st.subheader(heading, anchor=False)
    for place, group in enumerate(groups):
        with st.container(horizontal=True, vertical_alignment="center"):
            st.markdown(plain(listing(group, 20)), width="stretch")
            fewer = {rule: groups[:place] + groups[place + 1 :]}
            st.button("Remove", key=f"remove {rule} {place}", on_click=action(session.change_rules, **fewer))
    with st.container(horizontal=True, vertical_alignment="bottom"):
        st.multiselect(label, session.plant.machines, key=key, placeholder="Pick two or more", select_all=False)
        st.button("Add rule", key=f"add {rule}", on_click=action(add))
