"""The floor's settings: which floor, the hall, the reach and the free places. None changes the cells."""

from dataclasses import replace
from functools import partial
from typing import Any

import pandas as pd
import streamlit as st

from moga_core.analyses.floor import floor_notes
from moga_core.floor.settings import FLOOR_NAMES
from moga_core.workspace import floor_inputs
from pages.common.editors import table_editor
from pages.common.fields import number_field
from pages.common.navigation import page_named
from pages.common.session import Session
from pages.common.widgets import bound, say

_HALL = "hall typed"  # In the drafts: one side of the hall, until the other is typed too.
_REACH = "A trip between machines whose edges are at most this far apart is handed over. Any other is carried."


def floor_settings(session: Session) -> None:
    settings, plan = session.study.floor, session.study.floor_plan
    bound(
        st.radio,
        "Plan on",
        "floor kind",
        settings.floor or (plan.floor if plan else None),
        lambda floor: _change(session, "the kind of floor", floor=floor),
        options=list(FLOOR_NAMES),
        format_func=FLOOR_NAMES.get,
        captions=["Machines trade places, and aisles and services stay.", "Each cell is a rectangle in an empty hall."],
        horizontal=True,
    )
    with st.container(horizontal=True):
        _hall(session)
        _length(session, "Aisle on a clear floor (m)", "aisle")
        _length(session, "Reach (m)", "reach", _REACH)
    with st.container():
        if plan is not None and plan.layout.edited:
            st.caption("Your changes to the plan are kept. Plan again to lay it out anew with these settings.")
    _free_places(session)
    link = "Machines' positions, sizes and costs, and parts' batches and values, are on the Plant page"
    st.page_link(page_named("plant"), label=link, icon=":material/arrow_forward:")
    if plan is not None:
        say(floor_notes(plan, session.study.rates), "quiet")


def _change(session: Session, what: str, **fields: Any) -> None:
    changed = replace(session.study.floor, **fields)
    if changed != session.study.floor:
        session.change(session.study.with_floor(changed), what)


def _length(session: Session, label: str, field: str, tip: str = "") -> None:
    def change(metres: float) -> None:
        _change(session, f"the {field}", **{field: metres})

    value = getattr(session.study.floor, field)
    number_field(label, f"floor {field}", value, change, optional=False, help=tip, unit="m", width=190)


def _hall(session: Session) -> None:
    sides = list(session.study.floor.hall or session.drafts.get(_HALL) or (None, None))

    def change(side: int, metres: float | None) -> None:
        typed = [*sides[:side], metres, *sides[side + 1 :]]
        is_whole = None not in typed
        _change(session, "the hall", hall=tuple(typed) if is_whole else None)
        session.drafts[_HALL] = None if is_whole else typed

    for side, name in enumerate(("width", "depth")):
        waiting = "automatic" if sides == [None, None] else "needed too"
        typed = partial(change, side)
        number_field(f"Hall {name} (m)", f"hall {name}", sides[side], typed, unit="m", placeholder=waiting, width=190)


def _free_places(session: Session) -> None:
    def use(edited: pd.DataFrame) -> None:
        _change(session, "the free places", free_places=floor_inputs.free_places_of(edited))

    st.markdown("**Free places**")
    st.caption("The centres of places that are empty today. In today's places, each bought machine needs one.")
    places = floor_inputs.free_places_table(session.study.floor)
    table_editor(session, "free places", places, list(places.columns), use, "Use these places", add_rows=True)
