"""The ladder of changes for a plant whose cells are weak or slow."""

import streamlit as st

from moga_core.analyses.advice import ADVICE, Advice, figures_text
from moga_core.analyses.advice.rungs import KINDS, to_confirm, without
from moga_core.studies.study import Study
from pages.common.answers import answer_of
from pages.common.session import Session
from pages.common.widgets import action, plain, remembered, say

_BADGES = {"free": "green", "confirm": "orange", "buy": "violet"}


def advice(session: Session, unasked: bool) -> None:
    st.subheader("What would help", anchor=False)
    found = answer_of(session, ADVICE, unasked=unasked, button="Seek changes that give better cells")
    if found is None:
        return
    say(found.conclusion())
    if len(found.rungs) == 1:
        return
    st.caption("Each line includes the changes above it.")
    unconfirmed: list[tuple[str, ...]] = []
    for place in range(len(found.rungs)):
        with st.container(horizontal=True, vertical_alignment="center", border=True):
            with st.container(gap="xsmall"):
                unconfirmed += _rung(session, found, place)
            _button(session, found, place, unconfirmed)


def _rung(session: Session, found: Advice, place: int) -> list[tuple[str, ...]]:
    """Show a rung, with a box for each station and each group. Gives those that are not ticked."""
    rung, unconfirmed = found.rungs[place], []
    badge = f":{_BADGES[rung.kind]}-badge[{KINDS[rung.kind]}] " if rung.kind in _BADGES else ""
    st.markdown(f"{badge}{plain(rung.change)}  \n**{plain(figures_text(session.study, rung))}**")
    still_open = to_confirm(rung.rules, session.rules)
    for names, claim in to_confirm(rung.rules, found.rungs[max(place - 1, 0)].rules).items():
        if names in still_open and not remembered(st.checkbox, plain(claim), session.drafts, claim, False):
            unconfirmed.append(names)
    return unconfirmed


def _button(session: Session, found: Advice, place: int, unconfirmed: list[tuple[str, ...]]) -> None:
    rung, study = found.rungs[place], session.study
    here = found.place_of(session.rules, study.weights)
    if place == here and study.chosen is None:
        st.markdown(":material/check: In use", width="content")
        return
    rules = without(rung.rules, unconfirmed)

    def applied(solved: Study) -> Study:
        """The ladder stays only where its figures hold, which takes every tick."""
        solved = solved.choosing(None)
        return solved.with_answer(ADVICE, found) if rules == rung.rules else solved

    label = "Apply"
    if here is not None and place <= here:
        label = "Go back to this"
    elif rules != rung.rules:
        label = "Apply what is ticked"
    st.button(
        label,
        key=f"rung {place}",
        type="primary" if label == "Apply" else "secondary",
        disabled=rules != rung.rules and not to_confirm(rules, session.rules),
        on_click=action(session.ask, rules=rules, weights=rung.weights, what="the advice", then=applied),
    )
