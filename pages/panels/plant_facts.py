"""The editors of what is known of the plant's parts and machines. Their columns come from the table of facts."""

from collections.abc import Callable
from typing import Any

import pandas as pd
import streamlit as st

from moga_core.arrays import Ints
from moga_core.model.facts import Owner
from moga_core.model.plant import Plant
from moga_core.readers import Source, read_layout, read_positions
from moga_core.workspace import fact_tables, plant_tables
from pages.common.editors import table_editor
from pages.common.session import Session
from pages.common.widgets import bound, file_field

_MOST_LISTED = 2_000  # Parts in a list to pick from. The name of any other can be typed.


def parts(session: Session) -> None:
    plant = session.plant
    periods = list(dict.fromkeys(["", *plant_tables.PERIODS_A_YEAR, plant.period]))
    bound(
        st.selectbox,
        "Volumes and available times are those of",
        "plant period",
        plant.period,
        lambda period: session.edit_plant(plant_tables.with_period(session.plant, period), "the period"),
        options=periods,
        format_func=lambda period: f"One {period}" if period else "A period that is not stated",
        width=320,
    )
    st.caption(
        "A batch shares one set-up. A trip carries a transfer batch, or else a whole batch, or else one piece. "
        "The value of a piece prices the stock."
    )
    _facts_editor(session, "part", fact_tables.parts(plant), "Use these parts", "the parts")
    _steps(session)
    _alternatives(session)


def machines(session: Session) -> None:
    st.caption(
        "Give an available time for every machine, or for none. Type today's cells under any names you like. "
        "A position is the machine's centre, from a corner of the hall. Its width runs along x, and includes its "
        "working space. A machine that is fixed in place may still join another cell."
    )
    _facts_editor(session, "machine", fact_tables.machines(session.plant), "Use these machines", "the machines")
    cells, positions = st.columns(2)
    with cells:
        _upload(session, "Or upload a table of machine and cell", "layout file", _with_layout, "today's cells")
    with positions:
        _upload(session, "Or upload a table of positions", "positions file", read_positions, "the positions")
    _work_centres(session)


def _facts_editor(
    session: Session, owner: Owner, table: pd.DataFrame, button: str, what: str, rows: Ints | None = None
) -> None:
    plant = session.plant
    facts = fact_tables.editable(plant, owner)
    units = {heading: fact_tables.time_unit_of(plant, fact) for heading, fact in facts.items()}

    def use(edited: pd.DataFrame) -> None:
        session.edit_plant(fact_tables.with_table(plant, owner, edited, rows), what)

    table_editor(session, f"{owner} facts", table, list(facts), use, button, units=units)


def _steps(session: Session) -> None:
    plant = session.plant
    st.subheader("Run and set-up times", anchor=False)
    name = st.selectbox(
        "Of the part",
        plant.parts[:_MOST_LISTED],
        key="part of the steps",
        accept_new_options=len(plant.parts) > _MOST_LISTED,
        width=320,
    )
    if name in plant.parts:
        st.caption("The time is that of one piece, and the set-up time that of one batch.")
        table = fact_tables.steps(plant, plant.parts.index(name))
        _facts_editor(session, "step", table, "Use these times", "the times", table.index.to_numpy())
    elif name:
        st.error("The plant has no part of that name.", icon=":material/error:")


def _alternatives(session: Session) -> None:
    plant = session.plant

    def use(edited: pd.DataFrame) -> None:
        session.edit_plant(plant_tables.with_alternatives(plant, edited), "the alternatives")

    st.subheader("Alternative machines", anchor=False)
    st.caption(
        "Click the last row to add a step that another machine can do. Leave the part empty for every part, "
        "a time empty if it is the same, and the step empty for every visit."
    )
    table = plant_tables.alternatives(plant)
    options: dict[str, Any] = {
        "choices": dict.fromkeys((plant_tables.USUAL, plant_tables.OTHER), tuple(plant.work_centres)),
        "units": dict.fromkeys(plant_tables.time_headings(plant), plant.time_unit),
    }
    table_editor(session, "alternatives", table, list(table), use, "Use these alternatives", add_rows=True, **options)


def _work_centres(session: Session) -> None:
    def use(edited: pd.DataFrame) -> None:
        session.edit_plant(plant_tables.with_work_centres(session.plant, edited), "the work centres")

    st.subheader("Work centres", anchor=False)
    st.caption(
        "Any machine of a work centre can do its steps, so they can be dealt out among the cells. Change the number, "
        "or name the machines with semicolons between them. A machine named in another row moves to that work centre."
    )
    table, editable = plant_tables.work_centres(session.plant), [plant_tables.NUMBER, plant_tables.MEMBERS]
    table_editor(session, "work centres", table, editable, use, "Use these work centres")


def _upload(session: Session, label: str, key: str, read: Callable[[Source, Plant], Plant], what: str) -> None:
    file_field(label, key, lambda source: session.edit_plant(read(source, session.plant), what))


def _with_layout(source: Source, plant: Plant) -> Plant:
    return plant.with_current(read_layout(source, plant))
