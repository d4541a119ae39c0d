"""What the floor is planned from: the hall, the machines' places and costs, and the batches. None changes the cells."""

from collections.abc import Callable
from dataclasses import replace

import pandas as pd
import streamlit as st

from moga_core.designs.floor_plan import restored_plan
from moga_core.errors import InputError
from moga_core.floor.settings import FLOOR_NAMES, FloorSettings
from moga_core.model.plant import Plant
from moga_core.readers import Source, read_positions
from moga_core.workspace import floor_inputs
from pages.common.editors import table_editor
from pages.common.session import Session
from pages.common.widgets import action, bound
from pages.panels.floor_plan_fields import number_fields


def hall(session: Session) -> None:
    settings, plan = session.study.floor, session.study.floor_plan

    def use(changed: FloorSettings) -> None:
        if changed != session.study.floor:
            session.change(session.study.with_floor(changed))

    def use_numbers(numbers: dict[str, float | None]) -> None:
        width, depth, aisle = numbers.values()
        size = None if width is None or depth is None else (width, depth)
        if size is None and (width, depth) != (None, None):
            raise InputError("Give both the hall's width and its depth, or neither.")
        use(replace(session.study.floor, hall=size, aisle=FloorSettings.aisle if aisle is None else aisle))

    bound(
        st.radio,
        "Plan on",
        "floor kind",
        settings.floor or (plan.floor if plan else None),
        lambda floor: use(replace(session.study.floor, floor=floor)),
        options=list(FLOOR_NAMES),
        format_func=FLOOR_NAMES.get,
        captions=["Machines trade places, and aisles and services stay.", "Each cell is a rectangle in an empty hall."],
        horizontal=True,
    )
    width, depth = settings.hall or (None, None)
    numbers = {"Hall width (m)": width, "Hall depth (m)": depth, "Aisle on a clear floor (m)": settings.aisle}
    number_fields(session, "hall", numbers, use_numbers, "Use this hall", empty="automatic")
    st.markdown("**Free places**")
    st.caption("The centres of places that are empty today. In today's places, each bought machine needs one.")
    places = floor_inputs.free_places_table(settings)
    table_editor(
        session,
        "free places",
        places,
        list(places.columns),
        lambda edited: use(floor_inputs.with_free_places(session.study.floor, edited)),
        "Use these places",
        add_rows=True,
    )


def machines(session: Session) -> None:
    def uploaded() -> None:
        if (file := st.session_state["positions file"]) is not None:
            plant = read_positions(Source(file.name, file.getvalue()), session.plant)
            (use_facts if plant.current == session.plant.current else Session.ask)(session, plant)

    st.caption(
        "Where each machine stands today: x and y are its centre, from a corner of the hall. Its width runs along x, "
        "and includes its working space. A fixed machine keeps its place, though it may join another cell."
    )
    headings = list(floor_inputs.SITE_HEADINGS.values())
    _facts_editor(session, "site", floor_inputs.site_table(session.plant), headings, floor_inputs.with_site)
    st.file_uploader("Or upload a table of positions", key="positions file", on_change=action(uploaded))


def batches(session: Session) -> None:
    st.caption("A trip carries a part's transfer batch; without one its batch size, and without either one piece.")
    headings = list(floor_inputs.BATCH_HEADINGS.values())
    _facts_editor(session, "batches", floor_inputs.batches_table(session.plant), headings, floor_inputs.with_batches)


def _facts_editor(
    session: Session, key: str, table: pd.DataFrame, headings: list[str], apply: Callable[[Plant, pd.DataFrame], Plant]
) -> None:
    table_editor(session, key, table, headings, lambda edited: use_facts(session, apply(session.plant, edited)))


def use_facts(session: Session, plant: Plant) -> None:
    """The cells stay. So does a plan that was edited by hand, unless today's positions are other ones."""
    if session.lags or session.is_solving:
        session.ask(plant)
        return
    before, study = session.study.floor_plan, session.study.with_floor_facts(plant)
    if before is not None and before.layout.edited:
        old, new = (floor_inputs.site_table(each)[["x (m)", "y (m)"]] for each in (session.plant, plant))
        if old.equals(new):
            study = study.with_plan(restored_plan(study.grouping, study.floor, before.layout))
        else:
            session.news = "Today's positions have changed, so the floor is planned anew. Undo brings your edits back."
    session.change(study)
