"""A section of the core, drawn on a page."""

import re

import streamlit as st

from moga_core.analyses.protocol import Analysis, Answer
from moga_core.sections import Drawing, Figure, Piece, Section, Table, Text
from pages.common.answers import answer_of, is_running, run_again
from pages.common.session import Session
from pages.common.tables import table
from pages.common.widgets import action, chart, plain, say


def show_section(section: Section, heading: bool = False) -> None:
    """Its pieces in order. A section inside it is folded away, and is made only once it is opened."""
    if heading:
        st.subheader(plain(section.title), anchor=False)
    for place, piece in enumerate(section.pieces):
        show_piece(piece, f"{section.title} {place}")


def show_piece(piece: Piece, key: str) -> None:
    """`key` tells it from the page's other pieces."""
    if isinstance(piece, Text):
        _show_text(piece)
    elif isinstance(piece, Table):
        _show_table(piece)
    elif isinstance(piece, Figure):
        _show_title(piece.title)
        chart(piece.make(), f"{key} {piece.title}", tools=False)
    elif isinstance(piece, Drawing):
        _show_title(piece.title)
        # `st.html` strips SVG. Markdown keeps it, as long as no blank line ends the block of HTML.
        drawing = " ".join(piece.make().splitlines())
        st.markdown(f"<div>{drawing}</div>", unsafe_allow_html=True)
    else:
        fold = st.expander(plain(piece.title), key=f"fold {piece.title}", on_change="rerun")
        if fold.open:
            with fold:
                show_section(piece)


def answer_on_request(session: Session, analysis: Analysis[Answer], label: str) -> Answer | None:
    """The answer, under a button that stays, since the user may ask for other runs than those that it holds."""
    done = answer_of(session, analysis, unasked=False, button=label)
    if done is not None and not is_running(session, analysis):
        st.button(label, f"rerun {analysis.name}", on_click=action(run_again, session, analysis))
    return done


def _show_text(piece: Text) -> None:
    if piece.style != "warning":
        say(piece.text, piece.style)
    elif piece.text:
        st.warning(plain(piece.text), icon=":material/warning:")


def _show_table(piece: Table) -> None:
    if piece.for_files_only:
        return
    frame = piece.make()
    if len(frame):
        _show_title(piece.title)
        name = piece.file_name or "_".join(re.findall(r"[a-z0-9]+", piece.title.lower())) or "table"
        table(frame, name, wrapped=piece.wrapped)


def _show_title(title: str) -> None:
    if title:
        st.markdown(f"**{plain(title)}**")
