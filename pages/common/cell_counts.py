"""How many cells? Solves for other numbers of cells, and offers the best."""

import streamlit as st

from moga_core.analyses.cell_counts import CELL_COUNTS, CellCountsAnalysis, best_count, nearby_counts
from moga_core.words import count
from pages.common.sections import answer_on_request, show_piece
from pages.common.session import Session
from pages.common.widgets import action


def how_many_cells(session: Session) -> None:
    if st.session_state.get("download cell_counts.csv"):
        st.rerun()  # A click in a dialog redraws the dialog alone, and only the whole page can hand over a file.
    nearby, machines = nearby_counts(session.study), session.result.problem.size
    with st.container(horizontal=True):
        first = st.number_input("From", key="From cells", value=nearby[0], min_value=1, width=140)
        last = st.number_input("To", key="To cells", value=nearby[-1], min_value=1, width=140)
    least, most = sorted((min(first, machines), min(last, machines)))
    done = answer_on_request(session, CellCountsAnalysis(range(least, most + 1)), "Solve for each number of cells")
    if done is None:
        return
    verdict, *evidence = CELL_COUNTS.section(session.study, done).pieces
    show_piece(verdict, "cell counts")
    best = best_count(session.study, done)
    if best is not None and best != session.rules.cells:
        st.button(f"Use {count(best, 'cell')}", type="primary", on_click=action(session.change_rules, cells=best))
    for piece in evidence:
        show_piece(piece, "cell counts")
