"""Views of a design that several pages show."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np
import streamlit as st

from moga_core.designs.allocation_words import allocation_notes
from moga_core.designs.conclusions import from_today
from moga_core.designs.differences import change_text
from moga_core.designs.grouping import Grouping
from moga_core.designs.units import AIMS, plain_texts
from moga_core.model.design import Design
from moga_core.render import fragments
from moga_core.words import percent
from pages.common.session import Session
from pages.common.widgets import action, plain, say


def choose(session: Session, design: Design | None) -> None:
    session.change(session.study.choosing(design), "the choice of design")


def chosen_notice(session: Session) -> None:
    if session.study.chosen is not None:
        st.button("Back to the recommendation", icon=":material/undo:", on_click=action(choose, session, None))


def alternative(
    session: Session, design: Design, key: str, base: Grouping | None = None, grouping: Grouping | None = None
) -> None:
    """A design set against the chosen one, or the recommendation as `base`, with a button that chooses it."""
    study = session.study
    grouping = grouping or Grouping.of(session.result, design, study.weights, names=study.cell_names)
    figures = {
        "Closeness": "none" if design.closeness is None else f"{design.closeness:.3f}",
        "Made in one cell": percent(grouping.in_one_cell),
        **dict(zip(AIMS, plain_texts(grouping.plant, design.objectives, len(grouping.slots)), strict=True)),
    }
    with st.container(horizontal=True, gap="medium"):
        for name, text in figures.items():
            st.metric(name, plain(text), width="content")
    if design.broken:
        st.warning(plain(f"This design breaks the rules, so it has no closeness. {' '.join(design.broken)}"))
    if change := change_text(base or study.grouping, grouping):
        other = "the recommendation" if base or study.chosen is None else "the chosen design"
        say(f"Compared with {other}, it {change}.")
    say("" if design.broken else from_today(grouping), "quiet")
    say(allocation_notes(grouping), "quiet")
    st.html(fragments.cell_cards(grouping))
    if design.cells == study.design.cells and np.allclose(design.objectives, study.design.objectives, atol=0):
        st.caption("This is the chosen design.")
    elif not design.broken:
        st.button(
            "Make this the chosen design", f"choose {key}", type="primary", on_click=action(choose, session, design)
        )


def offer_take_in(session: Session, message: str, designs: Iterable[Design]) -> None:
    """For designs that the front lacks, or that lie beyond the estimated A* or A-."""
    st.info(
        plain(f"{message} Taking that in adds it to the front, widens A* and A⁻ if need be, and re-scores everything.")
    )
    found = list(designs)

    def take_in() -> None:
        session.change(replace(session.study, result=session.result.taking_in(found)), "the re-scoring")

    st.button("Take it in and re-score", on_click=action(take_in))
