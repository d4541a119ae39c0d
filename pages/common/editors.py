"""The table editor of every page. It reads numbers as files are read, lists the changes, and keeps what was typed."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import asdict
from typing import Any

import pandas as pd
import streamlit as st

from moga_core.errors import InputError
from moga_core.readers import DECIMAL_MARKS
from moga_core.workspace.edits import EditableTable, Edits, UnclearNumber
from pages.common.session import Session
from pages.common.tables import grid, rounded_columns
from pages.common.widgets import action, plain, remembered

EDITS = "edits"  # In `Session.drafts`: what is typed and not yet used, by editor, as plain JSON.
_DECIMAL = "decimal mark"


def table_editor(
    session: Session,
    key: str,
    frame: pd.DataFrame,
    editable: Sequence[str],
    use: Callable[[pd.DataFrame], object] | None = None,
    button: str = "Use these changes",
    *,
    add_rows: bool = False,
    choices: Mapping[str, Sequence[str]] | None = None,
    units: Mapping[str, str] | None = None,
) -> pd.DataFrame | None:
    """Draw the editor. Returns the table as edited, with NaN for an empty number; None while a number is at fault.

    Args:
        session: Keeps what is typed, whatever tab or page is looked at meanwhile.
        key: The editor's name, the same for every plant.
        frame: The table as it is in use. Its first column names the rows.
        editable: The columns that can be typed over: numbers, text or ticks, by their dtype.
        use: Takes the edited table when `button` is pressed. An `InputError` is shown here, and the edits stay.
            Without it there is no button, and the caller uses what is returned.
        button: The button's label.
        add_rows: Whether rows can be added and deleted. The index still has each old row's place in `frame`.
        choices: For a column of text, the values to pick from.
        units: For a column of times, "s", "min" or "h", so that `1:30` or `90 min` can be typed into it.
    """
    table = EditableTable(frame, editable, units)
    kept: dict[str, Any] = session.drafts.setdefault(EDITS, {})
    _draw(key, table, kept, add_rows, choices or {})
    edited, changed = _review(session, key, table, Edits(**kept.get(key, {})))
    with st.container(horizontal=True):
        ready = changed and edited is not None
        pressed = use is not None and st.button(button, f"{key} use", type="primary", disabled=not ready)
        if changed:
            st.button("Discard these changes", f"{key} discard", on_click=action(kept.pop, key, None), type="tertiary")
    if pressed and use is not None and edited is not None:
        try:
            use(edited)
        except InputError as error:
            st.error(plain(str(error)), icon=":material/error:")
        else:
            kept.pop(key, None)
            st.rerun()
    return edited


def _draw(
    key: str, table: EditableTable, kept: dict[str, Any], add_rows: bool, choices: Mapping[str, Sequence[str]]
) -> None:
    """Streamlit's editor holds changes to the table that it started from, and forgets them when it leaves the page.

    So each change is copied to `kept`, and a new editor is started from there whenever the last is gone or outdated.
    """
    state = st.session_state
    last = state.setdefault(f"{key} editor", {"number": 0})
    if (
        f"{key} {last['number']}" not in state
        or last["edits"] != kept.get(key)
        or not last["texts"].equals(table.texts)
    ):
        start = table.typed(Edits(**kept.get(key, {})))
        last |= {"number": last["number"] + 1, "edits": kept.get(key), "texts": table.texts, "start": start}
    widget, start = f"{key} {last['number']}", last["start"]

    def keep() -> None:
        last["edits"] = kept[key] = asdict(table.edits(_with_changes(table, start, state[widget])))

    config = st.column_config
    columns = rounded_columns(start)
    # A number column would turn a pasted 1,4 into 14 before the server saw it.
    columns |= {name: config.TextColumn(alignment="right") for name in table.numeric}
    columns |= {name: config.SelectboxColumn(options=list(options)) for name, options in choices.items()}
    first = str(start.columns[0])
    if first not in table.editable:  # The rows' names stay in sight while a wide table is scrolled.
        columns[first] = config.Column(pinned=True)
    st.data_editor(
        start.reset_index(drop=True),
        key=widget,
        on_change=action(keep),
        disabled=[name for name in start.columns if name not in table.editable],
        num_rows="dynamic" if add_rows else "fixed",
        column_config=columns,
        hide_index=True,
        placeholder="",
    )


def _with_changes(table: EditableTable, start: pd.DataFrame, changes: Mapping[str, Any]) -> pd.DataFrame:
    typed = start.copy()
    for row, cells in changes["edited_rows"].items():
        for column, value in cells.items():
            typed.loc[start.index[int(row)], column] = table.cell(column, value)
    added = [{name: table.cell(name, row.get(name)) for name in table.editable} for row in changes["added_rows"]]
    first = len(table.frame) + len(start)
    new = pd.DataFrame(added, index=range(first, first + len(added)))
    return pd.concat([typed.drop(index=start.index[changes["deleted_rows"]]), new])


def _review(session: Session, key: str, table: EditableTable, edits: Edits) -> tuple[pd.DataFrame | None, bool]:
    """Show the changes as they are understood, or what is wrong. Gives the edited table, and whether it differs."""
    chosen = f"{key} {_DECIMAL}"
    try:
        try:
            edited, changes = table.read(edits)
        except UnclearNumber:
            options = {"options": list(DECIMAL_MARKS), "format_func": DECIMAL_MARKS.get, "horizontal": True}
            decimal = remembered(st.radio, "Decimal mark", session.drafts, chosen, None, **options)
            edited, changes = table.read(edits, decimal or "")
    except InputError as error:
        st.error(plain(str(error)), icon=":material/error:")
        return None, True
    if len(changes):
        st.caption("Your changes, as they are understood:")
        grid(changes)
    return edited, len(changes) > 0
