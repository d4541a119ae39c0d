"""Views of a design that several pages show."""

from collections.abc import Iterable

import streamlit as st

from moga_core.analysis.conclusions import from_today, trade_off
from moga_core.analysis.grouping import Grouping
from moga_core.analysis.units import MEASURES, plain_texts
from moga_core.model.design import Design
from moga_core.reports import fragments
from moga_core.reports.downloads import REPORT, WORKBOOK, files
from moga_core.words import count
from pages.common.session import Session
from pages.common.widgets import action, download, plain, say

_FILES = {
    "machine_cells.csv": "Machine cells (CSV)",
    "part_families.csv": "Part families (CSV)",
    "ranked_front.csv": "Ranked front (CSV)",
    "move_list.csv": "Move list (CSV)",
    WORKBOOK: "Workbook (Excel)",
    REPORT: "Report (HTML)",
}


def downloads(session: Session) -> None:
    offered = files(session.study)
    with st.container(horizontal=True):
        for name, label in _FILES.items():
            if name in offered:
                download(label, name, offered[name])


def choose(session: Session, design: Design) -> None:
    is_best = design.cells == session.result.best(session.study.weights).cells
    session.note(chosen=None if is_best else design.cells)


def chosen_notice(session: Session) -> None:
    if session.study.chosen is not None:
        st.button("Back to the recommendation", icon=":material/undo:", on_click=action(session.note, chosen=None))


def alternative(
    session: Session, design: Design, key: str, base: Grouping | None = None, grouping: Grouping | None = None
) -> None:
    """A design set against the chosen one, or against `base`, with a button that makes it the chosen one."""
    base = base or session.study.grouping
    grouping = grouping or Grouping.of(session.result, design, session.study.weights, like=base)
    with st.container(horizontal=True, gap="medium"):
        closeness = "none" if design.closeness is None else f"{design.closeness:.3f}"
        texts = plain_texts(grouping.plant, design.objectives, len(grouping.slots))
        for name, text in zip(("Closeness", *MEASURES), (closeness, *texts), strict=True):
            st.metric(name, text, width="content")
    if design.broken:
        st.warning(plain(f"This design breaks the rules, so it has no closeness. {' '.join(design.broken)}"))
    if moves := grouping.moves_from(base):
        say(f"It places {count(len(moves), 'machine')} differently, which {trade_off(base, grouping)}.")
        say("" if design.broken else from_today(grouping), "quiet")
    st.html(fragments.cell_cards(grouping, base))
    if design.cells == session.study.design.cells:
        st.caption("This is the chosen design.")
    elif not design.broken:
        st.button(
            "Make this the chosen design",
            type="primary",
            key=f"choose {key}",
            on_click=action(choose, session, design),
        )


def offer_take_in(session: Session, message: str, designs: Iterable[Design]) -> None:
    """For designs that the front lacks, or that lie beyond the estimated A* or A-."""
    st.info(
        plain(f"{message} Taking that in adds it to the front, widens A* and A⁻ if need be, and re-scores everything.")
    )
    found = list(designs)
    st.button("Take it in and re-score", on_click=action(lambda: session.note(result=session.result.taking_in(found))))
