"""Uploaded or pasted tables, from bytes to the plant in use. A failure keeps the plant that was there."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import partial

import pandas as pd
import streamlit as st

from moga_core.designs.plant_words import plant_summary, sample_routes
from moga_core.errors import InputError
from moga_core.model.plant import Plant
from moga_core.model.rules import Rules
from moga_core.readers import ReadOptions, Source
from moga_core.readers.mapping import is_mapping
from moga_core.readers.upload import Upload, Ways
from moga_core.words import number
from moga_core.workspace.carry_over import carried_over, is_same_place
from moga_core.workspace.plant_edits import with_edits
from pages.common import server
from pages.common.download import download
from pages.common.editors import EDITS, table_editor
from pages.common.session import Session
from pages.common.widgets import action, bound, plain, remembered, say
from pages.panels.column_mapper import column_mapper, for_all_files, questions

# In `Session.drafts`: the state; and, to outlive a reload, the last files and the last choices as a mapping's text.
_STATE, _FILES, _MAPPING = "upload", "uploaded files", "mapping"
_VOLUME = "Volume to use"
# The result stays at the foot of the window while the choosers above it scroll by.
_IN_SIGHT = """<style>
@media (min-width: 50rem) and (min-height: 40rem) {
  details:has(.st-key-resulting-plant) { overflow: clip; }
  div:has(> .st-key-resulting-plant) { position: sticky; bottom: 0; z-index: 1; }
  .st-key-resulting-plant { padding: 0.5rem 0.75rem 1rem; max-height: 11rem; overflow: auto; border-radius: 0.5rem;
    background: color-mix(in srgb, #3B82C4 12%, Canvas); }
  .st-key-resulting-plant li { white-space: nowrap; }
}
</style>"""


@dataclass
class _State:
    last: Upload = field(default_factory=Upload)
    good: Upload = field(default_factory=Upload)  # The last that gave a plant.
    pending: Callable[[], Upload] | None = None  # A reading that is still to be done.
    arrived: list[Source] = field(default_factory=list)
    ways: Ways = field(default_factory=dict)  # To combine the last files with earlier ones.
    before: tuple[Plant, Rules] | None = None  # What was in use when they arrived.
    was_refused: bool = False  # Keeps the mapper open until other files arrive.
    was_mapped: bool = False  # Whether the choices came from a mapping.
    uploads: int = 0  # Goes into the uploader's key: it is emptied each time, as it would pile files up.
    readings: int = 0  # Goes into the keys of the mapper's widgets, which show each reading afresh.


def forget_upload(session: Session) -> None:
    for key in (_STATE, _FILES):
        session.drafts.pop(key, None)


def upload(session: Session) -> None:
    state = _state(session)
    key = f"plant files {state.uploads}"

    def uploaded() -> None:
        state.arrived = [Source(file.name, file.getvalue()) for file in st.session_state[key]]
        state.uploads += 1

    def pasted(text: str) -> None:
        session.drafts["pasted"] = text
        state.arrived = [Source("Pasted cells", text.encode(errors="replace"))] if text.strip() else []

    st.file_uploader(
        "Your routings, with any tables of volumes, work centres or today's cells, and a saved mapping",
        accept_multiple_files=True,
        key=key,
        on_change=action(uploaded),
        help="CSV, TSV, Excel or OpenDocument: one row per operation, one row per part, a matrix, or a shop-floor log.",
    )
    with st.expander("Or paste cells from a spreadsheet"):
        bound(st.text_area, "Cells, with their headings", "pasted", session.drafts.get("pasted", ""), pasted)


def upload_outcome(session: Session) -> None:
    """Read what is new; then show the files, any errors and open questions, and the column mapper."""
    state = _state(session)
    if state.arrived or state.pending is not None:
        with st.spinner("Reading your files"):
            _read(session, state)
        st.rerun()
    last, key = state.last, f"read {state.readings}"
    with st.container():
        _files(session, state, key)
    with st.container():
        if last.error is not None:
            problems = "\n".join(f"- {plain(problem)}" for problem in last.error.problems)
            title, icon = "The upload could not be used yet", ":material/error:"
            st.error(f"{problems}\n\nThe plant below stays in use.", title=title, icon=icon)
            asked = [question for question in last.questions if not question.taken]
            _read_with(state, questions(asked, last.options, f"{key} open"))
            if last.error.unsettled_volumes:
                _settle_volumes(session, state, last.error.unsettled_volumes)
    if last.files:
        label, own = "How your files were read, and how to change it", f"mapper {state.uploads} {state.was_refused}"
        with st.expander(label, state.was_refused, key=own, on_change="rerun") as panel:
            if panel.open:  # A wide workbook has hundreds of choosers.
                _mapper(session, state, key)


def understood(plant: Plant) -> None:
    say(plant_summary(plant), "lead")
    _routes(plant)


def assumptions(session: Session) -> None:
    """The choices that the reader made for the files, each open to change."""
    state = _state(session)
    if state.last.plant is not None and is_same_place(state.last.plant, session.plant):
        taken = [question for question in state.last.questions if question.taken]
        _read_with(state, questions(taken, state.last.options, f"read {state.readings} taken"))


def _routes(plant: Plant) -> None:
    st.markdown("\n".join(f"- {plain(route)}" for route in sample_routes(plant)))


def _state(session: Session) -> _State:
    if _STATE not in session.drafts:
        packed = session.drafts.get(_FILES)
        last = server.in_turn(partial(Upload.unpacked, packed)) if packed else Upload()
        session.drafts[_STATE] = _State(last, Upload() if last.error else last, was_refused=last.error is not None)
    state: _State = session.drafts[_STATE]
    return state


def _files(session: Session, state: _State, key: str) -> None:
    """The files that are read together, each to be taken out by a click."""
    files = state.last.files
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
        for place, file in enumerate(files):
            if st.button(plain(file.name), f"{key} file {place}", "Take this file out", icon=":material/close:"):
                state.ways = {}
                _read_files(session, state, files[:place] + files[place + 1 :])
        if state.last.error is not None and state.good.files and st.button("Back to the files in use", type="tertiary"):
            state.ways, state.was_refused = {}, False
            _show(session, state, state.good)
            st.rerun()
    if len(state.ways) > 1:
        ways, label = list(state.ways), "What should the new files do to the earlier ones?"
        index = list(state.ways.values()).index(files)
        if (way := st.radio(label, ways, index, plain, f"{key} way", horizontal=True)) != ways[index]:
            _read_files(session, state, state.ways[way])
    if state.was_mapped:
        st.caption("These files were read with your earlier choices of columns and answers.")


def _mapper(session: Session, state: _State, key: str) -> None:
    last = state.last
    problems = last.error.problems if last.error is not None else ()
    troubled = {file.name for file in last.files if any(file.name in problem for problem in problems)}
    st.html(_IN_SIGHT)
    st.caption("Over each column, choose what it holds.")
    options = column_mapper(last.tables, last.options, key, troubled)
    with st.container(key="resulting-plant", gap="xsmall"):
        if last.plant is None:
            st.markdown(f"**The plant that results:** None yet. {plain(problems[0])}")
        else:
            st.markdown(f"**The plant that results:** {plain(plant_summary(last.plant))}")
            _routes(last.plant)
    st.markdown("**For all files**")
    _read_with(state, for_all_files(options, key))
    with st.container(horizontal=True, vertical_alignment="center"):
        download("Save this mapping", "mapping.json", last.mapping.encode, disabled=not last.has_choices)
        if last.has_choices and st.button("Undo my changes"):
            session.drafts.pop(_MAPPING, None)
            state.was_mapped = False
            _read_with(state, ReadOptions())
        st.caption("Upload it with your next export, and that is read the same way.")


def _settle_volumes(session: Session, state: _State, unsettled: dict[str, tuple[float, ...]]) -> None:
    st.markdown("**Settle the volumes here**")
    seen = [" or ".join(number(volume, 15) for volume in volumes) or "none" for volumes in unsettled.values()]
    table = pd.DataFrame({"Part": list(unsettled), "In your files": seen, _VOLUME: float("nan")})
    edited = table_editor(session, "settle", table, [_VOLUME])
    label = "Volume for every part left empty above"
    rest = remembered(
        st.number_input,
        label,
        session.drafts,
        "other volumes",
        None,
        optional=True,
        min_value=0.0,
        step=1.0,
        format="%g",
    )
    if st.button("Use these volumes", "settled", type="primary", disabled=edited is None) and edited is not None:
        volumes = edited.set_index("Part")[_VOLUME]
        settled = (volumes if rest is None else volumes.fillna(rest)).dropna().to_dict()
        try:
            options = replace(state.last.options, volumes={**state.last.options.volumes, **settled})
        except InputError as error:
            st.error(plain(str(error)), icon=":material/error:")
            return
        session.drafts[EDITS].pop("settle", None)
        _read_with(state, options)


def _read_with(state: _State, options: ReadOptions) -> None:
    if options != state.last.options:
        state.pending = partial(Upload.of, state.last.files, options)
        st.rerun()


def _read_files(session: Session, state: _State, files: Sequence[Source]) -> None:
    state.pending = partial(Upload.as_before, files, _mapping(session)) if files else Upload
    st.rerun()


def _mapping(session: Session) -> Source | None:
    text = session.drafts.get(_MAPPING)
    return Source("Your earlier choices", text.encode(errors="replace")) if text else None


def _read(session: Session, state: _State) -> None:
    """`arrived` and `pending` stay until the reading is taken in, since a click can abort this run."""
    if state.arrived and all(map(is_mapping, state.arrived)):
        session.drafts[_MAPPING] = state.arrived[0].data.decode("utf-8-sig", "replace")
        session.news = "The mapping is taken, and is used for the exports that it fits."
        if not state.last.files:
            state.arrived = []
            return
    if state.arrived:
        ways, read = server.in_turn(partial(state.last.followed_by, state.arrived, _mapping(session)))
        state.ways, state.before = ways, (session.plant, session.rules)
        state.was_refused, state.was_mapped = False, read.has_choices
    else:
        read = server.in_turn(state.pending or Upload)
    is_repeat = bool(state.arrived) and set(read.files) == set(state.good.files) and read.options == state.good.options
    state.arrived, state.pending = [], None
    _show(session, state, read)
    if read.has_choices and read.tables:
        session.drafts[_MAPPING] = read.mapping
    if (plant := read.plant) is not None:
        previous = session.plant, session.rules
        if not is_same_place(plant, session.plant):
            previous = state.before or previous  # A column chosen wrongly on the way must not cost the rules.
        elif state.good.plant is not None and is_same_place(plant, state.good.plant) and not is_repeat:
            plant = with_edits(plant, state.good.plant, session.plant)
        state.good = read
        session.ask(*carried_over(plant, *previous))


def _show(session: Session, state: _State, read: Upload) -> None:
    state.last, session.drafts[_FILES] = read, read.packed()
    state.was_refused |= read.error is not None
    state.readings += 1
