"""Bring in a plant, see what was read, edit its facts, and set the rules."""

from dataclasses import replace
from functools import partial
from typing import Any

import pandas as pd
import streamlit as st

from moga_core.designs.plant_words import overload_warning
from moga_core.examples import EXAMPLES, TEMPLATES, template_bytes
from moga_core.render.plant_file import plant_csv, plant_workbook
from moga_core.workspace import plant_tables
from moga_core.workspace.carry_over import rules_for
from pages.common.download import download
from pages.common.editors import table_editor
from pages.common.navigation import PLANT_TAB, page_named
from pages.common.page import run_page
from pages.common.session import Session
from pages.common.widgets import action, plain, tabs
from pages.panels.rules import rules
from pages.panels.upload import assumptions, understood, upload, upload_outcome


def show(session: Session) -> None:
    views = {"Files": files, "Parts": volumes, "Machines": available, "Rules": rules}
    tabs(PLANT_TAB, {title: partial(view, session) for title, view in views.items()})


def files(session: Session) -> None:
    upload(session)
    with st.container():
        upload_outcome(session)
    in_use(session)
    examples(session)
    st.subheader("Templates", anchor=False)
    st.caption("Fill in one of the first three. The others are optional, and are uploaded beside it.")
    with st.container(horizontal=True):
        for name, label in TEMPLATES.items():
            download(label, name, partial(template_bytes, name), type="tertiary")


def in_use(session: Session) -> None:
    plant = session.plant
    st.header(plain(f"In use: {plant.name or 'your plant'}"), anchor=False)
    understood(plant)
    with st.container():
        assumptions(session)
        if plant.notes:
            st.info("\n".join(f"- {plain(note)}" for note in plant.notes))
        if overload := overload_warning(plant):
            st.warning(plain(overload), icon=":material/warning:")
    with st.container(horizontal=True, vertical_alignment="center"):
        if st.button("See the recommendation", type="primary", icon=":material/arrow_forward:"):
            st.switch_page(page_named("recommendation"))
        download("The plant as read (CSV)", "plant.csv", lambda: plant_csv(plant), type="tertiary")
        download("The same for Excel", "plant.xlsx", lambda: plant_workbook(plant), type="tertiary")


def examples(session: Session) -> None:
    st.subheader("Examples", anchor=False)
    with st.container(horizontal=True):
        for key, example in EXAMPLES.items():
            for offered in (example.rules, *example.other_rules):
                title = f"{example.title}, in {offered.cells} cells"
                st.button(title, help=example.origin, on_click=action(session.open_example, key, offered))


def volumes(session: Session) -> None:
    plant, column = session.plant, plant_tables.VOLUME

    def use(edited: pd.DataFrame) -> None:
        session.ask(replace(plant, volumes=edited[column].to_numpy()))

    table_editor(session, "volumes", plant_tables.parts(plant), [column], use, "Use these volumes")


def available(session: Session) -> None:
    plant, column = session.plant, plant_tables.available_heading(session.plant)

    def use(edited: pd.DataFrame) -> None:
        session.ask(plant_tables.with_available(plant, edited[column].to_numpy()))

    st.caption("Give an available time for every machine, or for none. With them, loads are shares of that time.")
    machines, units = plant_tables.machines(plant), {column: "h"} if plant.time_unit else {}
    table_editor(session, "available", machines, [column], use, "Use these available times", units=units)


def work_centres(session: Session) -> None:
    def use(edited: pd.DataFrame) -> None:
        plant = plant_tables.with_work_centres(session.plant, edited)
        rules, lapsed = rules_for(plant, session.plant, session.rules)
        session.ask(plant, rules)
        session.news = " ".join(lapsed)

    st.caption(
        "Any machine of a work centre can do its steps, so they can be dealt out among the cells. Change the number, "
        "or name the machines with semicolons between them. A machine named in another row moves to that work centre."
    )
    table, editable = plant_tables.work_centres(session.plant), [plant_tables.NUMBER, plant_tables.MEMBERS]
    table_editor(session, "work centres", table, editable, use, "Use these machines")


def alternatives(session: Session) -> None:
    plant = session.plant

    def use(edited: pd.DataFrame) -> None:
        session.ask(plant_tables.with_alternatives(plant, edited))

    st.caption(
        "Click the last row to add a step that another machine can do. Leave the part empty for every part, "
        "the time empty if it is the same, and the step empty for every visit."
    )
    table = plant_tables.alternatives(plant)
    choices = dict.fromkeys((plant_tables.USUAL, plant_tables.OTHER), tuple(plant.work_centres))
    options: dict[str, Any] = {"choices": choices, "units": {plant_tables.time_heading(plant): plant.time_unit}}
    table_editor(session, "alternatives", table, list(table), use, "Use these alternatives", add_rows=True, **options)


run_page("Plant", show)
