"""The rules that come from the floor."""

import streamlit as st

from moga_core.analysis.remaining import shared_stations
from moga_core.errors import InputError
from moga_core.words import listing
from pages.common.desk import Desk
from pages.common.widgets import action, bound, plain

_COUNTINGS = {
    "cells": "Each further cell that a part visits",
    "route": "Each crossing between cells on its route",
}


def floor_rules(desk: Desk) -> None:
    left, right = st.columns(2, gap="large")
    with left:
        _groups(desk, "together", "Keep together", "Machines that must share a cell")
        _groups(desk, "apart", "Keep apart", "Machines that must be in different cells")
    with right:
        _left_out(desk)
        st.subheader("Fixed in place", anchor=False)
        unplaced = desk.plant.current is None
        _machines(
            desk,
            "fixed",
            "Machines that stay in today's cell" + " (needs today's layout)" * unplaced,
            unplaced,
        )
        st.subheader("What counts as a move", anchor=False)
        unordered = not desk.plant.ordered
        bound(
            st.radio,
            "What counts as a move",
            "moves",
            desk.rules.moves,
            lambda moves: desk.change_rules(moves=moves),
            options=list(_COUNTINGS),
            format_func=_COUNTINGS.get,
            disabled=unordered,
            label_visibility="collapsed",
        )
        if unordered:
            st.caption("Crossings need the order of each part's steps, which this plant's data lacks.")


def _machines(desk: Desk, rule: str, label: str, disabled: bool = False) -> None:
    chosen = [desk.plant.machines[desk.plant.machine_index(name)] for name in getattr(desk.rules, rule)]
    bound(
        st.multiselect,
        label,
        rule,
        chosen,
        lambda names: desk.change_rules(**{rule: names}),
        options=desk.plant.machines,
        disabled=disabled,
        placeholder="None",
        select_all=False,
    )


def _left_out(desk: Desk) -> None:
    st.subheader("Leave out", anchor=False)
    _machines(desk, "leave_out", "Shared stations, such as paint or inspection, that belong to no cell")
    shared = {name: share for name, share in shared_stations(desk.plant).items() if name not in desk.rules.leave_out}
    if shared:
        st.caption(plain(f"Most parts visit {listing(f'{name} ({share:.0%})' for name, share in shared.items())}."))
        st.button("Leave these out", on_click=action(desk.change_rules, leave_out=(*desk.rules.leave_out, *shared)))


def _groups(desk: Desk, rule: str, heading: str, label: str) -> None:
    groups, key = getattr(desk.rules, rule), f"new {rule}"

    def add() -> None:
        if len(st.session_state[key]) < 2:
            raise InputError(f"{heading}: pick at least two machines.")
        desk.change_rules(**{rule: (*groups, st.session_state[key])})
        st.session_state[key] = []

    st.subheader(heading, anchor=False)
    for place, group in enumerate(groups):
        with st.container(horizontal=True, vertical_alignment="center"):
            st.markdown(plain(listing(group, 20)), width="stretch")
            fewer = {rule: groups[:place] + groups[place + 1 :]}
            st.button("Remove", key=f"remove {rule} {place}", on_click=action(desk.change_rules, **fewer))
    with st.container(horizontal=True, vertical_alignment="bottom"):
        st.multiselect(label, desk.plant.machines, key=key, placeholder="Pick two or more", select_all=False)
        st.button("Add rule", key=f"add {rule}", on_click=action(add))
