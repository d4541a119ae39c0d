"""How each table was read, as widgets that change it. Only what the user changes becomes an override."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import pandas as pd
import streamlit as st

from moga_core import readers
from moga_core.readers import ReadOptions, TableOptions, TableReport
from pages.common.widgets import grid, plain

_MOST_TABLES, _MOST_COLUMNS = 12, 60
_AUTOMATIC = "Automatic"


def overrides(tables: Sequence[TableReport], options: ReadOptions, attempt: int) -> ReadOptions | None:
    """The new options, as soon as the user changes one."""
    changed = options
    for place, table in enumerate(tables[:_MOST_TABLES]):
        own = options.tables.get(table.label, TableOptions())
        with st.container(border=True):
            if (new := _table(table, own, f"read {attempt} {place}")) != own:
                changed = replace(changed, tables={**changed.tables, table.label: new})
    st.markdown("**For all files**")
    with st.grid(4, min_column_width=150):
        key = f"read {attempt}"
        changed = replace(
            changed,
            encoding=_pick("Encoding", readers.ENCODINGS, options.encoding, key),
            separator=_pick("Separator", readers.SEPARATORS, options.separator, key),
            decimal=_pick("Decimal mark", readers.DECIMAL_MARKS, options.decimal, key),
            batch_size=st.number_input(
                "Batch size, for set-up times",
                min_value=1.0,
                value=options.batch_size,
                step=1.0,
                format="%g",
                key=f"{key} batch",
            ),
        )
    if options != ReadOptions() and st.button("Undo my changes"):
        return ReadOptions()
    return None if changed == options else changed


def _table(table: TableReport, own: TableOptions, key: str) -> TableOptions:
    facts = [readers.ENCODINGS.get(table.encoding, table.encoding), f"{table.rows:,} rows"]
    st.markdown(f"**{plain(table.label)}** :small[{', '.join(filter(None, facts))}]")
    for note in table.notes:
        st.caption(plain(note))
    if table.preview:
        preview = pd.DataFrame([row[:_MOST_COLUMNS] for row in table.preview[:6]]).rename(columns=lambda c: str(c + 1))
        preview.insert(0, "Row", range(table.preview_row, table.preview_row + len(preview)))
        grid(preview)
    if not st.checkbox("Use this table", value=not own.skip, key=f"{key} use"):
        return replace(own, skip=True)
    changes: dict[str, Any] = {"skip": False}

    def offer(label: str, field: str, choices: Mapping[str, str]) -> None:
        found = getattr(own, field) or getattr(table, field) or None
        if (picked := _pick(label, choices, found, key)) != found:
            changes[field] = picked

    allowed = {role: readers.ROLES[role] for role in readers.SHAPE_ROLES.get(table.shape, readers.ROLES)}
    with st.grid(4, min_column_width=170):
        offer("Shape", "shape", readers.SHAPES)
        if table.shape == "matrix":
            offer("Orientation", "orientation", readers.ORIENTATIONS)
        header = st.number_input("Header row (0 for none)", min_value=0, value=table.header_row, key=f"{key} header")
        changes |= {"header_row": header} if header != table.header_row else {}
        used = {*table.roles.values(), *table.row_roles.values(), *["time"] * (table.shape == "matrix")}
        for role, label in (
            ("time", "Unit of the times"),
            ("setup", "Unit of set-up"),
            ("available", "Unit of available time"),
        ):
            if role in used:
                offer(label, f"{role}_unit", readers.UNITS)
    if "shape" in changes or "header_row" in changes:  # The columns' roles were for the old reading.
        return replace(own, roles={}, **changes)
    return replace(own, roles=_roles(table, own.roles, allowed, key) if allowed else {}, **changes)


def _roles(table: TableReport, chosen: Mapping[str, str], allowed: Mapping[str, str], key: str) -> dict[str, str]:
    found = {**table.roles, **table.row_roles, **chosen}
    is_matrix = table.shape == "matrix"
    names = list(found if is_matrix else dict.fromkeys([*found, *table.columns]))[:_MOST_COLUMNS]
    roles = dict(chosen)
    st.markdown("What each column holds" if not is_matrix else "Columns and rows that are neither machines nor parts")
    with st.grid(4, min_column_width=170):
        if is_matrix and (
            other := st.selectbox("Another", [c for c in table.columns if c not in found], None, key=f"{key} another")
        ):
            roles[other] = "ignore"
        for place, name in enumerate(names):
            was = found.get(name, "ignore")
            picked = _pick(plain(name or "(no heading)"), allowed, was, f"{key} {place}")
            if picked == was:
                continue
            if picked not in (None, "ignore", "route", "time"):  # A role that one column alone can have.
                roles = {column: role for column, role in roles.items() if role != picked}
            roles = {column: role for column, role in (roles | {name: picked or ""}).items() if role}
    return roles


def _pick(label: str, choices: Mapping[str, str], current: str | None, key: str) -> str | None:
    values = list(dict.fromkeys([None, *choices, current]))
    return st.selectbox(
        label,
        values,
        values.index(current),
        lambda value: choices.get(value or "", value or _AUTOMATIC),
        key=f"{key} {label}",
        placeholder=_AUTOMATIC,
    )
