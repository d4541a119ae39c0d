"""Moving machines by hand."""

import streamlit as st

from moga_core.analyses.comparison import is_news
from moga_core.designs.grouping import Grouping
from moga_core.designs.what_if import moved, scored
from moga_core.model.labels import labels_of
from moga_core.studies.study import MAX_TITLE
from pages.common.designs import alternative, offer_take_in
from pages.common.session import Session
from pages.common.widgets import action, bound, remembered


def what_if(session: Session) -> None:
    result, chosen = session.result, session.study.grouping
    start = [list(result.machines), [chosen.slots[label] for label in chosen.labels]]
    begun, slots = session.drafts.get("what if", (None, []))
    grouping, design = chosen, session.study.design
    if begun == start:
        grouping = Grouping(result.problem, labels_of(slots), slots=dict.fromkeys(slots), allocate=chosen.allocate)
        design = scored(result, grouping, session.study.weights)
    cells = {cell.name: cell.slot for cell in chosen.cells}

    def move(cell: str) -> None:
        after = moved(grouping, machine, cells[cell])
        session.drafts["what if"] = [start, [after.slots[label] for label in after.labels]]

    def keep() -> None:
        name = session.drafts.get("what if name", "").strip() or session.study.unused_name()
        session.change(session.study.keeping(name, design.cells, design.allocation), "keeping a design")
        session.drafts["what if name"] = ""

    caption = "Start from the chosen design, and put any machine in another cell."
    if result.problem.has_choices:
        caption += " The work is then shared out anew, as well as can be found at your weights."
    st.caption(caption)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        name = remembered(
            st.selectbox, "Machine", session.drafts, "what if machine", result.machines[0], options=result.machines
        )
        machine = result.machines.index(name)
        bound(
            st.selectbox,
            "Its cell",
            "what if cell",
            grouping.title(grouping.labels[machine]),
            move,
            options=list(cells),
        )
        st.button("Start again", on_click=action(session.drafts.pop, "what if", None))
    alternative(session, design, "what if", grouping=grouping)
    if is_news(result, design):
        offer_take_in(session, "You have found a design that the front lacks.", [design])
    with st.container(horizontal=True, vertical_alignment="bottom"):
        label = "Keep it for the Comparison page, under the name"
        looks = {"placeholder": session.study.unused_name(), "max_chars": MAX_TITLE}
        remembered(st.text_input, label, session.drafts, "what if name", "", **looks)
        st.button("Keep", on_click=action(keep))
