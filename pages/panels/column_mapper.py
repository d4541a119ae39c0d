"""How each table was read, as widgets that change it. Only what the user changes becomes an override."""

import html
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import pandas as pd
import streamlit as st

from moga_core import readers
from moga_core.errors import InputError
from moga_core.readers import Question, ReadOptions, TableOptions, TableReport
from moga_core.words import count
from pages.common.tables import grid
from pages.common.widgets import plain

_MOST_TABLES, _MOST_COLUMNS, _MATRIX_COLUMNS, _MOST_BUTTONS = 12, 60, 6, 5
_AUTOMATIC = "Automatic"
_UNITS = {"time": "Unit of the times", "setup": "Unit of set-up", "available": "Unit of available time"}
# The roles that several columns can have at once: in any table, and in those of one shape.
_SHARED_ROLES = {"ignore", "route", "efficiency", "alternative", "alternative_time", "active"}
_SHARED_BY_SHAPE = {"routes": "time", "step_times": "time", "parts": "volume"}
_STYLE = """<style>
.moga-column div { overflow: hidden; white-space: nowrap; text-overflow: ellipsis; font-size: 0.85rem;
  height: 1.7rem; line-height: 1.7rem; padding: 0 0.5rem; border-bottom: 1px solid rgba(128, 128, 128, 0.25); }
.moga-column div:first-child { font-weight: 600; background: rgba(128, 128, 128, 0.12); }
.moga-column.moga-unused { opacity: 0.6; }
@media (max-width: 40rem) {
  [data-testid="stHorizontalBlock"]:has(.moga-column) { flex-wrap: nowrap; overflow-x: auto; }
  [data-testid="stHorizontalBlock"]:has(.moga-column) > div { flex-shrink: 0; }
}
</style>"""


def questions(asked: Sequence[Question], options: ReadOptions, key: str) -> ReadOptions:
    """A control for each question. Returns the options with any new answer."""
    for place, question in enumerate(asked):
        answers, words = list(question.choices), question.choices
        label, own = plain(f"{question.table}: {question.text}"), f"{key} question {place}"
        index = answers.index(question.taken) if question.taken in answers else None
        if len(answers) > _MOST_BUTTONS:
            answer = st.selectbox(label, answers, index, words.__getitem__, own, width=480)
        else:
            shown = {answer: plain(text) for answer, text in words.items()}
            answer = st.radio(label, answers, index, shown.__getitem__, own, horizontal=True)
        if answer not in (None, question.taken):
            options = options.answered(question, str(answer))
    return options


def column_mapper(tables: Sequence[TableReport], options: ReadOptions, key: str, troubled: set[str]) -> ReadOptions:
    """Each table's first rows under a chooser of roles. Returns the options with any change.

    Args:
        tables: As they were read.
        options: What they were read with.
        key: Differs from one reading to the next, so that the widgets show each afresh.
        troubled: The files that a refusal names, whose tables come first.
    """
    st.html(_STYLE)
    shown = sorted(tables, key=lambda table: (table.skipped, table.file not in troubled))
    if len(shown) > _MOST_TABLES:
        by_label = {table.label: table for table in shown}
        shown = [by_label[st.selectbox(f"Which of the {len(shown)} tables", list(by_label), key="mapped table")]]
    for table in shown:
        own = options.tables.get(table.label, TableOptions())
        with st.container(border=True):
            if (new := _table(table, own, f"{key} {tables.index(table)}")) != own:
                options = replace(options, tables={**options.tables, table.label: new})
    return options


def for_all_files(options: ReadOptions, key: str) -> ReadOptions:
    with st.grid(4, min_column_width=150):
        return replace(
            options,
            encoding=_pick("Encoding", readers.ENCODINGS, options.encoding, key),
            separator=_pick("Separator", readers.SEPARATORS, options.separator, key),
            decimal=_pick("Decimal mark", readers.DECIMAL_MARKS, options.decimal, key),
            batch_size=_batch_size(options.batch_size, key),
        )


def _batch_size(current: float | None, key: str) -> float | None:
    with st.container():
        shown = "" if current is None else f"{current:.12g}"
        typed = st.text_input("Batch size, for set-up times", shown, key=f"{key} batch")
        try:
            return ReadOptions(batch_size=readers.typed_number(typed, "The batch size")).batch_size
        except InputError as error:
            st.error(plain(str(error)))
            return current


def _table(table: TableReport, own: TableOptions, key: str) -> TableOptions:
    facts = [readers.ENCODINGS.get(table.encoding, table.encoding), count(table.rows, "row")]
    is_set_aside = table.skipped and not own.skip
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown(f"**{plain(table.label)}** :small[{', '.join(filter(None, facts))}]", width="stretch")
        if not is_set_aside and not st.checkbox("Use this table", value=not own.skip, key=f"{key} use"):
            return replace(own, skip=True)
    if is_set_aside:
        st.caption(plain(" ".join(table.notes)))
        table = replace(table, shape="")  # So that choosing the shape that it seems to have is a change.
    roles = _roles(table, own, key)
    changes: dict[str, Any] = {"skip": False}

    def offer(label: str, field: str, choices: Mapping[str, str]) -> None:
        found = getattr(own, field) or getattr(table, field) or None
        if (picked := _pick(label, choices, found, key)) != found:
            changes[field] = picked

    with st.grid(4, min_column_width=170):
        offer("Shape", "shape", readers.SHAPES)
        if table.shape == "matrix":
            offer("Orientation", "orientation", readers.ORIENTATIONS)
        header = st.number_input("Header row (0 for none)", min_value=0, value=table.header_row, key=f"{key} header")
        if header != table.header_row:
            changes["header_row"] = header
        used = {*table.roles.values(), *table.row_roles.values()}
        if table.shape == "matrix":
            used.add("time")
        for role in filter(used.__contains__, _UNITS):
            offer(_UNITS[role], f"{role}_unit", readers.UNITS)
        if used & {"volume", "available"}:
            offer("Period of the amounts", "period", readers.PERIODS)
        if used & {"start", "end"}:
            changes["answers"] = _with_date_order(own.answers, key)
    with st.container(horizontal=True):
        with st.popover("The top of the file", type="tertiary"):
            top = pd.DataFrame(table.preview).rename(columns=lambda column: str(column + 1))
            top.insert(0, "Row", range(table.preview_row, table.preview_row + len(top)))
            grid(top)
        with st.popover("Keep only some rows", type="tertiary"):
            changes["only"] = _only(table, own.only, key)
    if "header_row" in changes:  # The choices named the old header's columns.
        return replace(replace(own, **changes), roles={}, only={})
    allowed = readers.SHAPE_ROLES.get(changes.get("shape") or "", readers.ROLES)
    return replace(own, roles={name: role for name, role in roles.items() if role in allowed}, **changes)


def _roles(table: TableReport, own: TableOptions, key: str) -> dict[str, str]:
    found, is_matrix = {**table.roles, **table.row_roles, **own.roles}, table.shape == "matrix"
    # Unless the shape is set, any role can be chosen: the reader takes the shape that has it.
    offered = [*readers.SHAPE_ROLES.get(table.shape, ()), *(() if own.shape else readers.ROLES)]
    choices = {role: readers.ROLES[role] for role in offered}
    most = _MATRIX_COLUMNS if is_matrix else _MOST_COLUMNS
    names = list(dict.fromkeys([*table.columns[:most], *list(found)[:_MOST_COLUMNS]]))
    places = {name: place for place, name in enumerate(table.columns)}
    roles = dict(own.roles)
    with st.container(horizontal=True, gap="xsmall"):
        for number, name in enumerate(names):
            was, place = found.get(name, None if is_matrix else "ignore"), places.get(name, len(places))
            with st.container(width=175, gap="xxsmall"):
                picked = _pick(plain(name), choices, was, f"{key} {number}", "collapsed")
                cells = [name, *(row[place] if place < len(row) else "" for row in table.first_rows)]
                rows = "".join(f"<div>{html.escape(cell[:60])}</div>" for cell in cells)
                classes = "moga-column moga-unused" if was == "ignore" else "moga-column"
                st.html(f'<div class="{classes}">{rows}</div>')
            if picked != was:
                if picked not in (*_SHARED_ROLES, _SHARED_BY_SHAPE.get(table.shape)):
                    roles = {column: role for column, role in roles.items() if role != picked}
                roles = {column: role for column, role in (roles | {name: picked or ""}).items() if role}
    others = [name for name in table.columns[most:] if name not in found]
    if others and (other := st.selectbox("Another column", others, None, key=f"{key} another", width=340)):
        roles[other] = "ignore"
    return roles


def _with_date_order(answers: Mapping[str, str], key: str) -> dict[str, str]:
    changed = {name: answer for name, answer in answers.items() if name != "date_order"}
    if order := _pick("Dates such as 03/04", readers.ANSWERS["date_order"], answers.get("date_order"), key):
        changed["date_order"] = order
    return changed


def _only(table: TableReport, only: Mapping[str, str], key: str) -> dict[str, str]:
    kept = {name: st.text_input(plain(name), value, key=f"{key} only {name}").strip() for name, value in only.items()}
    others = [name for name in table.columns[:_MOST_COLUMNS] if name not in only]
    if name := st.selectbox("Those whose column", others, None, key=f"{key} by"):
        kept[name] = st.text_input("holds", key=f"{key} holds").strip()
    return {name: value for name, value in kept.items() if value}


def _pick(label: str, choices: Mapping[str, str], current: str | None, key: str, shown: Any = "visible") -> str | None:
    values = list(dict.fromkeys(["", *choices, current or ""]))
    words = {value: choices.get(value, value or _AUTOMATIC) for value in values}
    index, own = values.index(current or ""), f"{key} {label}"
    return st.selectbox(label, values, index, words.__getitem__, own, label_visibility=shown) or None
