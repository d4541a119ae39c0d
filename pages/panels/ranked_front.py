"""The front as a ranked table, and the design that was last clicked in it or in a chart."""

from typing import NamedTuple

import streamlit as st

from moga_core.analyses import front
from moga_core.arrays import Ints, Labels
from moga_core.decide.result import Result
from moga_core.model.allocation import Allocation
from moga_core.render.sheets import csv_bytes
from pages.common.download import download
from pages.common.session import Session
from pages.common.tables import for_reading, grid

TABLE_ROWS = 200
_CLICKED = "clicked design"


class Click(NamedTuple):
    """The design that was clicked or ticked: a row of the front, or else any cells."""

    result: Result
    row: int | None
    labels: Labels
    allocation: Allocation | None = None


def remember_click(click: Click | None) -> None:
    st.session_state[_CLICKED] = click


def click_row(result: Result, row: int) -> None:
    remember_click(Click(result, row, result.labels[row]))


def last_click(result: Result) -> Click | None:
    click: Click | None = st.session_state.get(_CLICKED)
    return click if click and click.result is result else None


def ranked_front(session: Session, rows: Ints) -> None:
    result, weights, shown = session.result, session.study.weights, rows[:TABLE_ROWS].tolist()

    def tick() -> None:
        remember_click(None)
        for place in st.session_state["ranked"].selection.rows:
            click_row(result, shown[place])

    # Streamlit's tick stays on a row number when the rows change, and ours must stay on the design.
    click = last_click(result)
    ticked = [shown.index(click.row)] if click and click.row in shown else []
    if ticked != st.session_state.get("ranked", {}).get("selection", {}).get("rows", []):
        st.session_state["ranked"] = {"selection": {"rows": ticked}}
    st.caption(f"The best {len(shown):,} of {len(rows):,}. Tick a row to see its design above.")
    ranking = front.ranked_front(result, weights, rows[:TABLE_ROWS])
    grid(for_reading(ranking), key="ranked", on_select=tick, selection_mode="single-row")
    download(
        "Download all as CSV",
        "ranked_front.csv",
        lambda: csv_bytes(front.ranked_front(result, weights, rows)),
        type="tertiary",
    )
