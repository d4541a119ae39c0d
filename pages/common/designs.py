"""Views of a design that several pages show."""

from collections.abc import Iterable

import streamlit as st

from moga_core.analysis.layout import Layout
from moga_core.analysis.story import from_today, trade_off
from moga_core.analysis.units import MEASURES, plain_texts
from moga_core.model.design import Design
from moga_core.reports import fragments
from moga_core.reports.downloads import REPORT, WORKBOOK, files
from moga_core.words import count
from pages.common.desk import Desk
from pages.common.widgets import action, download, plain, say

_FILES = {
    "machine_cells.csv": "Machine cells (CSV)",
    "part_families.csv": "Part families (CSV)",
    "ranked_front.csv": "Ranked front (CSV)",
    "move_list.csv": "Move list (CSV)",
    WORKBOOK: "Workbook (Excel)",
    REPORT: "Report (HTML)",
}


def downloads(desk: Desk) -> None:
    offered = files(desk.study)
    with st.container(horizontal=True):
        for name, label in _FILES.items():
            if name in offered:
                download(label, name, offered[name])


def choose(desk: Desk, design: Design) -> None:
    is_best = design.cells == desk.result.best(desk.study.weights).cells
    desk.note(chosen=None if is_best else design.cells)


def chosen_notice(desk: Desk) -> None:
    if desk.study.chosen is not None:
        st.button("Back to the recommendation", icon=":material/undo:", on_click=action(desk.note, chosen=None))


def alternative(desk: Desk, design: Design, key: str, base: Layout | None = None, layout: Layout | None = None) -> None:
    """A design set against the chosen one, or against `base`, with a button that makes it the chosen one."""
    base = base or desk.study.layout
    layout = layout or Layout(desk.result.problem, design.labels, like=base)
    with st.container(horizontal=True, gap="medium"):
        closeness = "none" if design.closeness is None else f"{design.closeness:.3f}"
        texts = plain_texts(layout.plant, design.objectives, len(layout.slots))
        for name, text in zip(("Closeness", *MEASURES), (closeness, *texts), strict=True):
            st.metric(name, text, width="content")
    if design.broken:
        st.warning(plain(f"This design breaks the rules, so it has no closeness. {' '.join(design.broken)}"))
    if moves := layout.moves_from(base):
        say(f"It places {count(len(moves), 'machine')} differently, which {trade_off(base, layout)}.")
        say("" if design.broken else from_today(layout), "quiet")
    st.html(fragments.cell_cards(layout, base))
    if design.cells == desk.study.design.cells:
        st.caption("This is the chosen design.")
    elif not design.broken:
        st.button(
            "Make this the chosen design",
            type="primary",
            key=f"choose {key}",
            on_click=action(choose, desk, design),
        )


def offer_take_in(desk: Desk, message: str, designs: Iterable[Design]) -> None:
    """For designs that the front lacks, or that lie beyond the estimated A* or A-."""
    st.info(
        plain(f"{message} Taking that in adds it to the front, widens A* and A⁻ if need be, and re-scores everything.")
    )
    found = list(designs)
    st.button("Take it in and re-score", on_click=action(lambda: desk.note(result=desk.result.taking_in(found))))
