"""The rules that a design must obey."""

from collections.abc import Sequence
from functools import partial

import streamlit as st

from moga_core.designs import rule_hints
from moga_core.errors import InputError
from moga_core.model.choices import with_bought
from moga_core.words import listing
from pages.common.fields import number_field
from pages.common.session import Session
from pages.common.widgets import action, bound, plain, remembered

_MOST_OFFERED = 6
_COUNTINGS = {
    "cells": "Each further cell that a part visits",
    "route": "Each crossing between cells on its route",
}


def rules(session: Session) -> None:
    left, right = st.columns(2, gap="large")
    with left:
        _groups(session, "together", "Keep together", "Machines that must share a cell", _names(session))
        _groups(session, "apart", "Keep apart", "Machines that must be in different cells", _names(session))
        _left_out(session)
        _staying(session)
    with right:
        centres = list(session.plant.work_centres)
        _groups(session, "interchangeable", "Interchangeable", "Machines that can do each other's steps", centres)
        _look_alikes(session)
        _bought(session)
        _work_centres(session)
        _counting(session)


def _set(session: Session, rule: str, value: object) -> None:
    session.change_rules(**{rule: value})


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
        partial(_set, session, rule),
        options=list(dict.fromkeys([*offered, *chosen])),
        disabled=not offered and not chosen,
        placeholder="None",
        select_all=False,
    )


def _left_out(session: Session) -> None:
    st.subheader("Leave out", anchor=False)
    label = "Shared stations, such as paint or inspection, that belong to no cell"
    _machines(session, "leave_out", label, list(session.plant.work_centres))
    if stations := rule_hints.stations_to_share(session.plant, session.rules):
        st.caption(plain(f"Most parts visit {listing(f'{name} ({share:.0%})' for name, share in stations.items())}."))
        left_out = (*session.rules.leave_out, *stations)
        st.button("Leave these out", on_click=action(session.change_rules, leave_out=left_out))


def _staying(session: Session) -> None:
    st.subheader("What may move", anchor=False)
    if session.plant.current is None:
        st.caption("To fix machines in place or to limit how many move, give today's cells on the Machines tab.")
        return
    _machines(session, "fixed", "Machines that stay in today's cell", _names(session))
    most, change = session.rules.max_relocations, partial(_set, session, "max_relocations")
    number_field("Move at most this many machines", "budget", most, change, whole=True, placeholder="no limit")


def _look_alikes(session: Session) -> None:
    confirmed = session.rules.interchangeable
    for place, group in enumerate(rule_hints.groups_to_confirm(session.plant, session.rules)[:_MOST_OFFERED]):
        with st.container(horizontal=True, vertical_alignment="center"):
            st.caption(plain(f"These look alike: {listing(group, 20)}."), width="stretch")
            confirm = action(session.change_rules, interchangeable=(*confirmed, group))
            st.button("They are", key=f"alike {place}", on_click=confirm)


def _bought(session: Session) -> None:
    bought, centres = session.rules.add, list(session.plant.work_centres)
    st.subheader("One more machine", anchor=False)
    _listed(session, "add", bought)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        name = remembered(st.selectbox, "Buy one more", session.drafts, "new add", centres[0], options=centres)
        st.button("Add machine", on_click=action(session.change_rules, add=(*bought, name)))


def _work_centres(session: Session) -> None:
    st.subheader("Sharing out the work", anchor=False)
    centres = with_bought(session.plant, session.rules.add)[0].work_centres
    several = [centre for centre, machines in centres.items() if len(machines) > 1]
    _machines(session, "keep_whole", "Work centres of several machines that stay in one cell", several)
    if session.plant.available is None:
        st.caption("This plant has no available times, so no machine gets more work than the busiest has now.")
        return
    label = "The most work that a machine is given, in % of its available time"
    change = partial(_set, session, "max_load")
    number_field(label, "max_load", session.rules.max_load, change, share=True, optional=False)


def _counting(session: Session) -> None:
    heading = "What counts as a move"
    st.subheader(heading, anchor=False)
    bound(
        st.radio,
        heading,
        "moves",
        session.rules.moves,
        partial(_set, session, "moves"),
        options=list(_COUNTINGS),
        format_func=_COUNTINGS.get,
        disabled=not session.plant.ordered,
        label_visibility="collapsed",
    )
    if not session.plant.ordered:
        st.caption("Crossings need the order of each part's steps, which this plant's data lacks.")


def _groups(session: Session, rule: str, heading: str, label: str, offered: list[str]) -> None:
    groups, key = getattr(session.rules, rule), f"new {rule}"

    def add() -> None:
        if len(picked := session.drafts.get(key, [])) < 2:
            raise InputError(f"{heading}: pick at least two machines.")
        _set(session, rule, (*groups, picked))
        session.drafts[key] = []

    st.subheader(heading, anchor=False)
    _listed(session, rule, [listing(group, 20) for group in groups])
    with st.container(horizontal=True, vertical_alignment="bottom"):
        looks = {"placeholder": "Pick two or more", "select_all": False}
        remembered(st.multiselect, label, session.drafts, key, [], options=offered, **looks)
        st.button("Add rule", key=f"add {rule}", on_click=action(add))


def _listed(session: Session, rule: str, texts: Sequence[str]) -> None:
    """A rule's entries, each with a button that removes it."""
    entries = getattr(session.rules, rule)
    for place, text in enumerate(texts):
        with st.container(horizontal=True, vertical_alignment="center"):
            st.markdown(plain(text), width="stretch")
            others = entries[:place] + entries[place + 1 :]
            st.button("Remove", key=f"remove {rule} {place}", on_click=action(_set, session, rule, others))
