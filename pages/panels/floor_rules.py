"""The rules that come from the floor, and those that give a choice of machine."""

from collections.abc import Sequence

import streamlit as st

from moga_core.designs.remaining import shared_stations
from moga_core.errors import InputError
from moga_core.model.choices import with_bought
from moga_core.model.kinds import look_alikes
from moga_core.words import listing
from pages.common.session import Session
from pages.common.widgets import action, bound, plain, remembered

_MOST_OFFERED = 6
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
            [] if unplaced else _names(session),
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


def machine_choices(session: Session) -> None:
    plant, rules = session.plant, session.rules
    left, right = st.columns(2, gap="large")
    with left:
        _groups(session, "interchangeable", "Interchangeable", "Machines that can do each other's steps")
        _look_alikes(session)
        _bought(session)
    with right:
        st.subheader("Keep whole", anchor=False)
        shop = with_bought(plant, rules.add)[0]
        several = [centre for centre, machines in shop.work_centres.items() if len(machines) > 1]
        label = "Work centres that stay in one cell" + " (needs one of several machines)" * (not several)
        _machines(session, "keep_whole", label, several)
        st.subheader("Load limit", anchor=False)
        bound(
            st.number_input,
            "The most work that a machine is given, in % of its available time",
            "max_load",
            round(100 * rules.max_load, 6),
            lambda most: session.change_rules(max_load=most / 100),
            min_value=0.0,
            max_value=200.0,
            step=5.0,
            format="%g",
            disabled=plant.available is None,
        )
        if plant.available is None:
            st.caption("This plant has no available times, so no machine gets more work than the busiest has now.")


def _names(session: Session) -> list[str]:
    """Work centres, each followed by its machines."""
    centres = with_bought(session.plant, session.rules.add)[0].work_centres
    return list(dict.fromkeys(name for centre, machines in centres.items() for name in (centre, *machines)))


def _machines(session: Session, rule: str, label: str, offered: list[str]) -> None:
    chosen = list(getattr(session.rules, rule))
    bound(
        st.multiselect,
        label,
        rule,
        chosen,
        lambda names: session.change_rules(**{rule: names}),
        options=list(dict.fromkeys([*offered, *chosen])),
        disabled=not offered and not chosen,
        placeholder="None",
        select_all=False,
    )


def _left_out(session: Session) -> None:
    st.subheader("Leave out", anchor=False)
    label = "Shared stations, such as paint or inspection, that belong to no cell"
    _machines(session, "leave_out", label, list(session.plant.work_centres))
    plant, gone = session.plant, session.rules.leave_out
    shared = {
        name: share
        for name, share in shared_stations(plant).items()
        if name not in gone and len(plant.work_centres[name]) < session.rules.cells
    }
    if shared := dict(list(shared.items())[: max(len(plant.work_centres) // 4 - len(gone), 0)]):
        st.caption(plain(f"Most parts visit {listing(f'{name} ({share:.0%})' for name, share in shared.items())}."))
        st.button("Leave these out", on_click=action(session.change_rules, leave_out=(*gone, *shared)))


def _look_alikes(session: Session) -> None:
    plant, rules = session.plant, session.rules
    taken = {name for group in rules.interchangeable for name in group} | set(rules.leave_out)
    groups = [[(plant.centres or plant.machines)[i] for i in group] for group in look_alikes(plant)]
    for place, group in enumerate([group for group in groups if taken.isdisjoint(group)][:_MOST_OFFERED]):
        with st.container(horizontal=True, vertical_alignment="center"):
            st.caption(plain(f"These look alike: {listing(group, 20)}."), width="stretch")
            confirm = action(session.change_rules, interchangeable=(*rules.interchangeable, group))
            st.button("They are", key=f"alike {place}", on_click=confirm)


def _bought(session: Session) -> None:
    bought, centres = session.rules.add, list(session.plant.work_centres)
    st.subheader("One more machine", anchor=False)
    _listed(session, "add", bought)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        name = remembered(st.selectbox, "Buy one more", session.drafts, "new add", centres[0], options=centres)
        st.button("Add machine", on_click=action(session.change_rules, add=(*bought, name)))


def _groups(session: Session, rule: str, heading: str, label: str) -> None:
    groups, key = getattr(session.rules, rule), f"new {rule}"

    def add() -> None:
        if len(picked := session.drafts.get(key, [])) < 2:
            raise InputError(f"{heading}: pick at least two machines.")
        session.change_rules(**{rule: (*groups, picked)})
        session.drafts[key] = []

    st.subheader(heading, anchor=False)
    _listed(session, rule, [listing(group, 20) for group in groups])
    with st.container(horizontal=True, vertical_alignment="bottom"):
        offered = list(session.plant.work_centres) if rule == "interchangeable" else _names(session)
        looks = {"placeholder": "Pick two or more", "select_all": False}
        remembered(st.multiselect, label, session.drafts, key, [], options=offered, **looks)
        st.button("Add rule", key=f"add {rule}", on_click=action(add))


def _listed(session: Session, rule: str, texts: Sequence[str]) -> None:
    """A rule's entries, each with a button that removes it."""
    entries = getattr(session.rules, rule)
    for place, text in enumerate(texts):
        with st.container(horizontal=True, vertical_alignment="center"):
            st.markdown(plain(text), width="stretch")
            fewer = {rule: entries[:place] + entries[place + 1 :]}
            st.button("Remove", key=f"remove {rule} {place}", on_click=action(session.change_rules, **fewer))
