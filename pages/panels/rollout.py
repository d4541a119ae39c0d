"""Which cell to build first: the phases as floors to step through, the capital, and the options."""

from dataclasses import replace
from functools import partial

import streamlit as st

from moga_core.analyses import rollout_section
from moga_core.analyses.rollout import ROLLOUT
from moga_core.designs.phases import Rollout
from moga_core.designs.rollout import why_no_rollout
from moga_core.plots.floor.drawing import STYLE
from moga_core.sections import Drawing, Section, Table
from pages.common.answers import answer_of
from pages.common.fields import number_field
from pages.common.sections import show_section
from pages.common.session import Session
from pages.common.widgets import plain, remembered, say

_THEME = """
.moga-floors .paper { fill: light-dark(#ffffff, #0e1117); }
.moga-floors .halo { stroke: light-dark(#ffffff, #0e1117); }
"""


def rollout(session: Session) -> None:
    study = session.study
    if why := study.remembered("why no roll-out", lambda: why_no_rollout(study.grouping, study.rates)):
        st.info(plain(why))
        return

    def change_capital(capital: float | None) -> None:
        session.change(session.study.with_rates(replace(session.study.rates, capital=capital)), "the capital")

    tip = "The most that the advised phases may cost."
    number_field("Capital", "capital", study.rates.capital, change_capital, help=tip, placeholder="No limit", width=200)
    found = answer_of(session, ROLLOUT)
    if found is None:
        return
    show_section(Section("Phases", rollout_section.advice_pieces(session.study, found)))
    if found.phases:
        _phase(session, found)
    show_section(Section("Options", rollout_section.option_pieces(session.study, found)))


def _phase(session: Session, found: Rollout) -> None:
    # Bare numbers, since a radio button whose label changes loses its mark.
    numbers = list(range(1, len(found.phases) + 1))
    number = remembered(st.radio, "Phase", session.drafts, "phase", 1, options=numbers, horizontal=True)
    phase = found.phases[number - 1]
    say(phase.sentence(found.rates))
    st.html(f"<style>{STYLE}{_THEME}</style>")
    drawing = session.study.remembered(f"phase {id(phase)}", lambda: (phase, rollout_section.phase_drawing(phase)))[1]
    moves = Table("The moves, in order", partial(rollout_section.moves_table, found, number), f"phase_{number}_moves")
    show_section(Section("Phase", [Drawing("", lambda: drawing), moves]))
