"""The drawing that can be changed: by dragging, or by typing."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import streamlit as st

from moga_core.errors import InputError
from moga_core.floor import edits
from moga_core.floor.plan import FloorPlan, Place
from moga_core.studies.floor_plans import planning_again
from moga_core.words import listing
from pages.common.fields import number_field
from pages.common.session import Session
from pages.common.widgets import action, bound, plain, remembered
from pages.panels.floor_plan import show_faults
from pages.panels.floor_plan_chart import floor_chart

_CHOSEN, _PATH, _FAULT = "floor machine", "floor path", "floor fault"
_CHANGE = "the change to the floor plan"
_ZOOMS = {"Fit": 1, "Zoom 2×": 2, "Zoom 4×": 4}
_MOST_PARTS = 2_000  # In the list. The others are found by typing their name.


def editable_floor(session: Session, plan: FloorPlan) -> None:
    drafts, names = session.drafts, plan.shop.machines
    if drafts.get(_CHOSEN) not in names:
        drafts[_CHOSEN] = None

    def dropped(drop: dict[str, Any]) -> None:
        machine = drafts[_CHOSEN] = str(drop["machine"])
        if drop.get("other") is not None:
            _edit(session, edits.swap, machine, str(drop["other"]))
        elif "x" in drop:
            _edit(session, edits.move, machine, drop["x"], drop["y"])

    with st.container(horizontal=True, vertical_alignment="bottom"):
        picked, parts = _path(session, plan)
        options = {"options": list(_ZOOMS), "required": True, "label_visibility": "collapsed"}
        zoom = remembered(st.segmented_control, "Size", drafts, "floor size", "Fit", **options)
    floor_chart(plan, "floor", parts=parts, picked=picked, zoom=_ZOOMS[zoom], chosen=drafts[_CHOSEN], on_drop=dropped)
    show_faults(plan)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        choice = {"options": names, "placeholder": "Click one, or type", "width": 220}
        machine = remembered(st.selectbox, "Machine to change", drafts, _CHOSEN, None, optional=True, **choice)
        if machine is not None:
            _typed_edits(session, plan, plan.places[names.index(machine)])
    with st.container():
        if fault := drafts.pop(_FAULT, ""):
            st.error(plain(fault), icon=":material/error:")
    _whole_plan(session, plan)


def _path(session: Session, plan: FloorPlan) -> tuple[str, tuple[str, ...]]:
    """What the user has picked, and its parts."""
    plant = plan.shop.given_plant
    busiest = np.sort(np.argsort(-plant.volumes, kind="stable")[:_MOST_PARTS])
    families = {f"Family of {cell}": parts for cell, parts in plan.families.items() if parts}
    if session.drafts.get(_PATH) not in (*families, *plant.parts):
        session.drafts[_PATH] = None
    offered = [*families, *(plant.parts[j] for j in busiest), session.drafts.get(_PATH)]
    options = {
        "options": list(dict.fromkeys(filter(None, offered))),
        "accept_new_options": len(plant.parts) > _MOST_PARTS,
        "placeholder": "Show the path of a part or a family",
        "label_visibility": "collapsed",
    }
    picked = remembered(st.selectbox, "Path", session.drafts, _PATH, None, optional=True, width=340, **options)
    return ("", ()) if picked is None else (picked, families.get(picked, (picked,)))


def _typed_edits(session: Session, plan: FloorPlan, place: Place) -> None:
    machine = place.machine
    if place.fixed and plan.shop.placed[plan.shop.machines.index(machine)]:
        st.caption("It is fixed in place.", width="content")
        return

    for axis, value in (("x", place.x), ("y", place.y)):
        move = partial(_move_along, session, machine, axis)
        number_field(f"{axis} (m)", f"floor {axis}", round(value, 3), move, optional=False, unit="m", width=110)
    others = [name for name in plan.shop.machines if name != machine]

    def swap(other: str | None) -> None:
        if other is not None:
            _edit(session, edits.swap, machine, other)

    bound(st.selectbox, "Swap with", "floor swap", None, swap, options=others, width=220)
    st.button("Turn", icon=":material/rotate_right:", on_click=action(_edit, session, edits.turn, machine))
    pin = action(_edit, session, edits.pin, machine, not place.pinned)
    st.button("Unpin" if place.pinned else "Pin", icon=":material/keep:", on_click=pin)


def _move_along(session: Session, machine: str, axis: str, value: float) -> None:
    if (plan := session.study.floor_plan) is not None:
        at = plan.positions[plan.shop.machines.index(machine)]
        x, y = (value, at.y) if axis == "x" else (at.x, value)
        session.change(session.study.with_plan(edits.move(plan, machine, x, y)), _CHANGE)


def _whole_plan(session: Session, plan: FloorPlan) -> None:
    pinned = [place.machine for place in plan.places if place.pinned]

    def again() -> None:
        session.change(planning_again(session.study), "the new floor plan")

    def unpin(now: FloorPlan) -> FloorPlan:
        return replace(now, settings=replace(now.settings, pins=()))

    with st.container(horizontal=True, vertical_alignment="center"):
        title = "Plan the rest again" if pinned else "Plan again"
        st.button(title, icon=":material/refresh:", on_click=action(again))
        if pinned:
            st.button("Unpin all", on_click=action(_edit, session, unpin))
        held = f"Pinned: {listing(pinned, 4)}." if pinned else "Pin a machine to hold it when the rest is planned."
        if plan.layout.edited:
            held = f"The plan has been changed by hand. {held}"
        st.caption(plain(held), width="content")


def _edit(session: Session, change: Callable[..., FloorPlan], *arguments: object) -> None:
    """Change the plan as it is now, which can be undone. A refusal is shown by the drawing, not at the page's top."""
    if (plan := session.study.floor_plan) is not None:
        try:
            session.change(session.study.with_plan(change(plan, *arguments)), _CHANGE)
        except InputError as error:
            session.drafts[_FAULT] = str(error)
