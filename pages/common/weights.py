"""Three ways to set the weights. A change re-ranks the front, and never searches."""

from dataclasses import replace
from functools import partial
from itertools import combinations

import numpy as np
import streamlit as st

from moga_core.decide.weights import (
    CONSISTENCY_LIMIT,
    PAPER_SETS,
    SAATY_SCALE,
    nearest_answers,
    pairwise,
    scaled,
)
from moga_core.designs.conclusions import weights_text
from moga_core.designs.units import AIMS
from moga_core.errors import InputError
from pages.common.session import Session
from pages.common.widgets import bound, plain, remembered

_SHORT = ("Moves", "Within", "Between")  # For the ends of a slider, under the full names.
_SET_NAMES = {"I": "moves first", "II": "within cells first", "III": "between cells first", "IV": "all equal"}


def weights_panel(session: Session) -> None:
    st.subheader("What matters most to cut?", anchor=False)
    ways = {"Sliders": _sliders, "Sets": _sets, "Questions": _questions}
    looks = {"required": True, "label_visibility": "collapsed", "width": "stretch", "wrap": False}
    way = remembered(
        st.segmented_control, "Weigh by", session.drafts, "weigh by", "Sliders", options=list(ways), **looks
    )
    ways[way](session)
    st.caption(f"Weights in use: **{weights_text(session.study.weights)}**")


def _weigh(session: Session, weights: tuple[float, ...]) -> None:
    session.change(replace(session.study, weights=weights), "the weights")


def _positions(session: Session) -> tuple[int, ...]:
    """Where the sliders were left, unless the weights have since been set some other way."""
    positions, made = st.session_state.get("sliders", ((), ()))
    weights = session.study.weights
    if made == weights:
        return tuple(positions)
    return tuple(round(100 * weight) for weight in weights)


def _sliders(session: Session) -> None:
    def move(place: int, position: int) -> None:
        moved = list(_positions(session))
        moved[place] = position
        if any(moved):
            _weigh(session, scaled(moved))
        st.session_state["sliders"] = (moved, session.study.weights)

    positions = _positions(session)
    for place, aim in enumerate(AIMS):
        bound(st.slider, aim, aim, positions[place], partial(move, place), min_value=0, max_value=100)
    try:
        scaled(positions)
    except InputError as error:
        st.error(plain(f"{error} The last weights stay in use."))


def _sets(session: Session) -> None:
    current = next((name for name, weights in PAPER_SETS.items() if np.allclose(weights, session.study.weights)), None)
    bound(
        st.radio,
        "The paper's four sets",
        "weight set",
        current,
        lambda name: _weigh(session, scaled(PAPER_SETS[name])),
        options=list(PAPER_SETS),
        format_func=lambda name: f"Set {name}: {_SET_NAMES[name]}",
        captions=[weights_text(weights) for weights in PAPER_SETS.values()],
    )


def _questions(session: Session) -> None:
    answers, made = st.session_state.get("answers", ((), ()))
    if made != session.study.weights:
        answers = nearest_answers(session.study.weights)

    def answer(place: int, ratio: float) -> None:
        given = (*answers[:place], ratio, *answers[place + 1 :])
        _weigh(session, pairwise(*given).weights)
        st.session_state["answers"] = (given, session.study.weights)

    for place, (first, second) in enumerate(combinations(range(3), 2)):
        bound(
            st.select_slider,
            f"{AIMS[first]}, or {AIMS[second].lower()}?",
            f"question {place}",
            answers[place],
            partial(answer, place),
            options=SAATY_SCALE,
            format_func=partial(_in_words, _SHORT[first], _SHORT[second]),
        )
    if not (found := pairwise(*answers)).consistent:
        st.warning(
            f"These answers contradict each other (consistency ratio {found.consistency_ratio:.2f}, "
            f"above {CONSISTENCY_LIMIT}). Look at them again."
        )


def _in_words(first: str, second: str, ratio: float) -> str:
    if ratio == 1:
        return "Equal"
    if ratio > 1:
        return f"{first} {ratio:.0f}×"
    return f"{second} {1 / ratio:.0f}×"
