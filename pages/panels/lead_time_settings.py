"""What lead time needs to know beyond the files, and the levers."""

from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import streamlit as st

from moga_core.designs.units import a_period
from moga_core.flow.batches import assumed_batch_size
from moga_core.words import number
from pages.common.fields import number_field
from pages.common.session import Session
from pages.common.widgets import bound

_WIDTH = 230
# What each setting is called in "Undo the move wait".
_NAMES = {
    "move_wait": "the move wait",
    "batch_size": "the batch size",
    "variation": "the variation",
    "team_size": "the team size",
    "setup_saving": "the set-up saving",
    "batch_scale": "the batch scale",
    "overlap": "the overlap",
    "demand": "the demand",
    "hours_a_period": "the working hours",
    "hours_a_day": "the hours a day",
    "real_lead_time": "the real lead time",
}


def facts(session: Session, has_lead_time: bool) -> None:
    """A field for each thing that the plant's files do not say."""
    plant, field = session.result.problem.given_plant, partial(_field, session)
    with st.container(horizontal=True, vertical_alignment="top"):
        if plant.ordered and (plant.available is None) == bool(plant.time_unit):
            text = "Of the machine that works longest."
            field(f"Working hours {a_period(plant)}", "hours_a_period", help=text, unit="h", placeholder="not known")
        if not has_lead_time:
            return
        text = "How long a finished batch lies before it reaches the next department, cell or shared station."
        field("Wait for each move (hours)", "move_wait", help=text, unit="h", placeholder="not known")
        if plant.batch_sizes is None or np.isnan(plant.batch_sizes).any():
            text = "For the parts that have none of their own. The Plant page takes one for each part."
            assumed = f"{number(assumed_batch_size(plant))}, assumed"
            field("Batch size (pieces)", "batch_size", help=text, placeholder=assumed)
        text = "A move inside a cell or department of more machines waits too. The default of 15 is our assumption."
        field("Most machines in a team", "team_size", help=text, whole=True, optional=False)
        with st.container(width="content"):
            st.space("small")
            with st.popover("More about your shop"):
                text = "To show lead times in days."
                field("Working hours a day", "hours_a_day", help=text, unit="h", placeholder="not known")
                text = "What the model does not explain is added to today and to the cells alike."
                field("Real lead time (working hours)", "real_lead_time", help=text, unit="h")
                text = "The standard deviation of a batch's time on a machine, over its mean."
                field("Variation of times (%)", "variation", help=text, share=True, optional=False)


def levers(session: Session) -> None:
    has_setups = session.result.problem.given_plant.setup_times is not None
    with st.container(horizontal=True, gap="medium", vertical_alignment="center"):
        text = "How much less set-up a batch needs when it follows one of its own family, today and in cells."
        if not has_setups:
            text = "The plant gives no set-up times."
        _slider(session, "Set-up saving", "setup_saving", (0, 100), help=text, disabled=not has_setups)
        text = "Of every batch, today and in cells. Smaller batches need more set-ups."
        _slider(session, "Batch size", "batch_scale", (10, 200), help=text)
        _slider(session, "Demand", "demand", (70, 130), help="Of every part, with the design held.")
        text = "Inside a cell, the next step may start once the first transfer batch is ready. In today's cells too."
        change = partial(_change, session, "overlap")
        bound(st.toggle, "Overlap steps", "flow overlap", session.study.flow.overlap, change, help=text)


def _field(session: Session, label: str, setting: str, **options: Any) -> None:
    value = getattr(session.study.flow, setting)
    number_field(label, f"flow {setting}", value, partial(_change, session, setting), width=_WIDTH, **options)


def _slider(session: Session, label: str, setting: str, ends: tuple[int, int], **options: Any) -> None:
    """In per cent. Its ends give way to a value beyond them, which a study from the command line can hold."""
    shown = round(100 * getattr(session.study.flow, setting))

    def change(percent: int) -> None:
        _change(session, setting, percent / 100)

    limits = {"min_value": min(ends[0], shown), "max_value": max(ends[1], shown)}
    bound(st.slider, label, f"flow {setting}", shown, change, format="%d%%", width=_WIDTH, **limits, **options)


def _change(session: Session, setting: str, value: Any) -> None:
    study = session.study
    session.change(replace(study, flow=replace(study.flow, **{setting: value})), _NAMES[setting])
