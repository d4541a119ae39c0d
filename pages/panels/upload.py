"""Uploaded or pasted tables, from bytes to the plant in use. A failure keeps the plant that was there."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import pandas as pd
import streamlit as st

from moga_core.designs.plant_words import plant_summary, sample_routes
from moga_core.errors import InputError
from moga_core.model.plant import Plant
from moga_core.readers import ReadOptions, Source
from moga_core.readers.mapping import is_mapping
from moga_core.readers.upload import Upload
from moga_core.words import listing, number
from moga_core.workspace.arrival import Arrival, remembered_mapping
from moga_core.workspace.workspace import Workspace
from pages.common import server
from pages.common.download import download
from pages.common.editors import EDITS, table_editor
from pages.common.fields import number_field
from pages.common.session import Session
from pages.common.widgets import action, bound, file_field, plain, say
from pages.panels.column_mapper import column_mapper, for_all_files, questions

_PASTED, _VOLUME, _OTHER_VOLUMES = "Pasted cells", "Volume to use", "other volumes"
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


@dataclass(frozen=True, eq=False)
class _Reading:
    """A reading that is still to be done, and what then becomes of the workspace."""

    read: Callable[[], Upload]
    use: Callable[[Workspace, Upload], Workspace]
    what: str


@dataclass
class _State:
    """A click can cut a redraw short, so what was asked for stays here until it is in the workspace."""

    arrived: tuple[Source, ...] = ()  # Files whose purpose the user has yet to say.
    arrival: Arrival | None = None
    unfit: Source | None = None  # A mapping that was tried on the files that are here.
    pending: _Reading | None = None
    plant_id: str = ""
    latest: Upload | None = None  # The files that `arrival` and the keys below were made for.
    opens_mapper: bool = False  # After a refusal, until other files arrive.
    # Parts of the keys of widgets, which must show each arrival and each reading afresh.
    arrivals: int = 0
    readings: int = 0


def upload(session: Session) -> None:
    state = _state(session)

    def arrive(*files: Source) -> None:
        waiting = [file for file in state.arrived if is_mapping(file)]
        state.arrived, state.arrival, state.opens_mapper = (*files, *waiting), None, False
        state.arrivals += 1

    def pasted(text: str) -> None:
        if text.strip():
            arrive(Source(_PASTED, text.encode(errors="replace")))

    file_field(
        "Your routings, with any tables of volumes, work centres or today's cells, and a saved mapping",
        "plant files",
        arrive,
        accept_multiple_files=True,
        help="CSV, TSV, Excel or OpenDocument: one row per operation, one row per part, a matrix, or a shop-floor log.",
    )
    with st.expander("Or paste cells from a spreadsheet"):
        files = (*state.arrived, *session.workspace.latest_upload.files)
        text = next((file.data.decode(errors="replace") for file in files if file.name == _PASTED), "")
        bound(st.text_area, "Cells, with their headings", "pasted", text, pasted)


def upload_outcome(session: Session) -> None:
    """Read what is new and ask what it is for; then show the files, any errors, and the column mapper."""
    state = _state(session)
    with st.container():
        _read(session, state)
        if state.arrived:
            _ask_purpose(session, state)
    last, key = session.workspace.latest_upload, f"read {state.readings}"
    with st.container():
        _files(session, state, key)
    with st.container():
        if last.error is not None:
            state.opens_mapper = True
            problems = "\n".join(f"- {plain(problem)}" for problem in last.error.problems)
            title, icon = "The upload could not be used yet", ":material/error:"
            st.error(f"{problems}\n\nThe plant below stays in use.", title=title, icon=icon)
            asked = [question for question in last.questions if not question.taken]
            _read_with(state, last, questions(asked, last.options, f"{key} open"))
            if last.error.unsettled_volumes:
                _settle_volumes(session, state, last, last.error.unsettled_volumes)
    if last.files:
        label, own = "How your files were read, and how to change it", f"mapper {state.arrivals} {state.opens_mapper}"
        with st.expander(label, state.opens_mapper, key=own, on_change="rerun") as panel:
            if panel.open:  # A wide workbook has hundreds of choosers.
                _mapper(state, last, key)


def understood(plant: Plant) -> None:
    say(plant_summary(plant), "lead")
    _routes(plant)


def assumptions(session: Session) -> None:
    """The choices that the reader made for the files, each open to change."""
    state, last = _state(session), session.workspace.latest_upload
    if last.plant is not None:
        taken = [question for question in last.questions if question.taken]
        _read_with(state, last, questions(taken, last.options, f"read {state.readings} taken"))


def _routes(plant: Plant) -> None:
    st.markdown("\n".join(f"- {plain(route)}" for route in sample_routes(plant)))


def _state(session: Session) -> _State:
    state: _State = st.session_state.setdefault("upload", _State(plant_id=session.workspace.plant_id))
    workspace = session.workspace
    if state.plant_id != workspace.plant_id:
        state.plant_id, state.arrived, state.pending = workspace.plant_id, (), None
    if state.latest is not workspace.latest_upload:
        state.latest, state.arrival = workspace.latest_upload, None
        state.readings += 1
    return state


def _read(session: Session, state: _State) -> None:
    pending, last = state.pending, session.workspace.latest_upload
    if pending is not None:
        with st.spinner("Reading your files"):
            read = server.in_turn(pending.read)
        with session.lock:
            if state.pending is pending:
                session.act(lambda workspace: pending.use(workspace, read), pending.what)
                state.pending = None
        st.rerun()
    if not last.is_read:
        with st.spinner("Reading your files"):
            read = server.in_turn(last.read)
        session.amend(lambda workspace: workspace.with_files_read(last, read))
        st.rerun()


def _ask_purpose(session: Session, state: _State) -> None:
    arrived, workspace = state.arrived, session.workspace
    if all(map(is_mapping, arrived)):
        _use_mapping(state, workspace.latest_upload)
        return
    arrival = state.arrival
    if arrival is None:
        with st.spinner("Reading your files"):
            arrival = state.arrival = server.in_turn(partial(Arrival.of, arrived, workspace))
    names = listing([file.name for file in arrival.alone.files], 3)

    def take(is_update: bool, way: str = "") -> None:
        read: Callable[[], Upload] = arrival.alone.read
        starts_plant = True
        if is_update:
            read, starts_plant = partial(arrival.update, way), workspace.refused_starts_plant
        use = partial(Workspace.with_upload, starts_plant=starts_plant)
        with session.lock:
            if state.arrived is arrived:
                state.arrived, state.arrival, state.pending = (), None, _Reading(read, use, f"the upload of {names}")
        st.rerun()

    if not arrival.must_ask:
        take(arrival.is_likely_update)
    with st.container(border=True, key="purpose"):
        _question(state, workspace, arrival, names, take)


def _question(state: _State, workspace: Workspace, arrival: Arrival, names: str, take: Callable[..., None]) -> None:
    subject, update = workspace.plant.name or "your plant", "Update this plant"
    if workspace.refused_starts_plant:
        subject, update = "the files that could not be used yet", "Update those files"
    st.markdown(f"**{plain(names)}: an update of {plain(subject)}, or another plant?**")
    st.caption(
        "An update keeps your rules, edits, designs and rates, as far as they apply. Another plant takes nothing "
        "over, and Undo brings this one back."
    )
    way, *other_ways = arrival.ways
    if other_ways:
        label, key = "What an update does to the earlier files", f"way {state.arrivals}"
        way = st.radio(label, list(arrival.ways), format_func=plain, key=key, horizontal=True)
    elif way:
        st.caption(plain(f"An update would {way[0].lower()}{way[1:]}."))
    labels = {True: update, False: "Start another plant"}
    with st.container(horizontal=True):
        if st.button(labels[arrival.is_likely_update], type="primary"):
            take(arrival.is_likely_update, way)
        if st.button(labels[not arrival.is_likely_update]):
            take(not arrival.is_likely_update, way)
        st.button("Cancel", type="tertiary", on_click=setattr, args=(state, "arrived", ()))


def _use_mapping(state: _State, last: Upload) -> None:
    """A mapping that arrives alone is for the files that are here or, if it does not fit them, for the next."""
    mapping = state.arrived[0]
    if last.files and state.unfit is not mapping:
        read = server.in_turn(partial(Upload.of, last.files, mapping=mapping))
        if read.has_choices and read.tables:
            state.arrived, state.pending = (), _Reading(read.read, Workspace.with_reading, "the mapping")
            st.rerun()
        state.unfit = mapping
    with st.container(horizontal=True, vertical_alignment="center"):
        st.info(plain(f"The next files that you upload are read with {mapping.name}."))
        st.button("Cancel", type="tertiary", on_click=setattr, args=(state, "arrived", ()))


def _files(session: Session, state: _State, key: str) -> None:
    """The files that are read together, each to be taken out by a click."""
    workspace = session.workspace
    last = workspace.latest_upload
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
        for place, file in enumerate(last.files):
            if st.button(plain(file.name), f"{key} file {place}", "Take this file out", icon=":material/close:"):
                others = last.files[:place] + last.files[place + 1 :]
                read = partial(Upload.as_before, others, remembered_mapping(workspace)) if others else Upload
                state.pending = _Reading(read, Workspace.with_reading, f"taking out {file.name}")
                st.rerun()
        if workspace.refused is not None:
            label = "Back to the files in use" if workspace.upload.files else "Leave these files"
            back = action(session.act, Workspace.without_latest_files, "leaving the files")
            st.button(label, type="tertiary", on_click=back)
    if last.has_choices and last.plant is not None:
        st.caption("These files were read with your choices of columns and answers.")


def _mapper(state: _State, last: Upload, key: str) -> None:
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
    _read_with(state, last, for_all_files(options, key))
    with st.container(horizontal=True, vertical_alignment="center"):
        download("Save this mapping", "mapping.json", last.mapping.encode, disabled=not last.has_choices)
        if last.has_choices and st.button("Forget my choices"):
            _read_with(state, last, ReadOptions())
        st.caption("Upload it with your next export, and that is read the same way.")


def _settle_volumes(session: Session, state: _State, last: Upload, unsettled: dict[str, tuple[float, ...]]) -> None:
    st.markdown("**Settle the volumes here**")
    seen = [" or ".join(number(volume, 15) for volume in volumes) or "none" for volumes in unsettled.values()]
    table = pd.DataFrame({"Part": list(unsettled), "In your files": seen, _VOLUME: float("nan")})
    edited = table_editor(session, "settle", table, [_VOLUME])
    drafts, label = session.drafts, "Volume for every part left empty above"
    number_field(label, _OTHER_VOLUMES, drafts.get(_OTHER_VOLUMES), partial(drafts.__setitem__, _OTHER_VOLUMES))
    if st.button("Use these volumes", "settled", type="primary", disabled=edited is None) and edited is not None:
        volumes = edited.set_index("Part")[_VOLUME]
        if drafts.get(_OTHER_VOLUMES) is not None:
            volumes = volumes.fillna(drafts[_OTHER_VOLUMES])
        try:
            options = replace(last.options, volumes={**last.options.volumes, **volumes.dropna().to_dict()})
        except InputError as error:
            st.error(plain(str(error)), icon=":material/error:")
            return
        drafts[EDITS].pop("settle", None)
        _read_with(state, last, options)


def _read_with(state: _State, last: Upload, options: ReadOptions) -> None:
    if options != last.options:
        read = partial(Upload.of, last.files, options)
        state.pending = _Reading(read, Workspace.with_reading, "the choice of how the files are read")
        st.rerun()
