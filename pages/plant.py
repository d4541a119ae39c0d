"""Bring in a plant, see what was read, edit its facts, and set the rules."""

from functools import partial

import streamlit as st

from moga_core.designs.plant_words import overload_warning
from moga_core.examples import EXAMPLES, TEMPLATES, template_bytes
from moga_core.render.plant_file import plant_csv, plant_workbook
from pages.common.download import download
from pages.common.navigation import PLANT_TAB, page_named
from pages.common.page import run_page
from pages.common.session import Session
from pages.common.widgets import action, plain, tabs
from pages.panels import plant_facts
from pages.panels.rules import rules
from pages.panels.upload import assumptions, understood, upload, upload_outcome


def show(session: Session) -> None:
    views = {"Files": files, "Parts": plant_facts.parts, "Machines": plant_facts.machines, "Rules": rules}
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


run_page("Plant", show)
