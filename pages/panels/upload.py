"""Uploaded or pasted tables, from bytes to the plant in use. A failure keeps the plant that was there."""

from dataclasses import dataclass, field, replace

import pandas as pd
import streamlit as st

from moga_core.analysis.carry_over import carried_over
from moga_core.readers import ReadError, ReadOptions, Source, TableReport, read
from moga_core.words import number
from pages.common.session import Session
from pages.common.widgets import action, plain
from pages.panels.overrides import overrides


@dataclass
class Upload:
    sources: list[Source] = field(default_factory=list)
    in_use: list[Source] = field(default_factory=list)  # The last that were read without an error.
    options: ReadOptions = field(default_factory=ReadOptions)
    tables: tuple[TableReport, ...] = ()
    error: ReadError | None = None
    is_read: bool = True
    attempt: int = 0  # Goes into the keys of the override widgets, which show each reading afresh.


def forget_upload(session: Session) -> None:
    session.drafts.pop("upload", None)


def upload(session: Session) -> None:
    state: Upload = session.drafts.setdefault("upload", Upload())
    if "plant files" not in st.session_state:  # The uploader forgets its files when it leaves the page.
        session.drafts["earlier files"] = state.in_use or state.sources
    earlier: list[Source] = session.drafts.get("earlier files", [])

    def gather() -> None:
        given = st.session_state
        sources = [Source(file.name, file.getvalue()) for file in given["plant files"]]
        if (pasted := given.get("pasted", "")).strip():  # Absent until the browser has drawn the folded box.
            sources.append(Source("Pasted cells", pasted.encode(errors="replace")))
        kept = set(given.get("add to earlier", ())) - {source.name for source in sources}
        if sources:
            state.sources = sources + [old for old in earlier if old.name in kept]
            state.options, state.is_read = ReadOptions(), False
        else:
            state.error, state.tables = None, ()

    st.file_uploader(
        "Your routings, with any tables of volumes, available times or today's cells",
        accept_multiple_files=True,
        key="plant files",
        on_change=action(gather),
        help="CSV, TSV, Excel or OpenDocument: one row per operation, one row per part, a matrix, or a shop-floor log.",
    )
    if earlier:
        st.multiselect(
            "Read together with these of your earlier files",
            [old.name for old in earlier],
            key="add to earlier",
            on_change=action(gather),
            placeholder="None: start a new plant",
            select_all=False,
        )
    with st.expander("Or paste cells from a spreadsheet"):
        st.text_area("Cells, with their headings", key="pasted", on_change=action(gather))


def upload_outcome(session: Session) -> None:
    """Read what is new, then show any errors and how each table was read."""
    state: Upload = session.drafts.get("upload", Upload())
    if not state.is_read:
        with st.spinner("Reading your files"):
            _read(session, state)
        st.rerun()
    if state.error is not None:
        problems = "\n".join(f"- {plain(problem)}" for problem in state.error.problems)
        hint = " To add to it, pick its files under **Read together**." * bool(session.drafts.get("earlier files"))
        st.error(
            f"{problems}\n\nThe plant below stays in use.{hint}",
            title="The upload could not be used",
            icon=":material/error:",
        )
        if state.error.unsettled_volumes:
            _settle_volumes(state, state.error.unsettled_volumes)
    if state.tables or state.error is not None:
        with st.expander("How your files were read, and how to change it", expanded=state.error is not None):
            if (options := overrides(state.tables, state.options, state.attempt)) is not None:
                state.options, state.is_read = options, False
                st.rerun()


def _read(session: Session, state: Upload) -> None:
    state.is_read, state.attempt = True, state.attempt + 1
    try:
        reading = read(*state.sources, options=state.options)
    except ReadError as error:
        state.tables, state.error = error.tables, error
        return
    state.tables, state.error, state.in_use = reading.tables, None, state.sources
    session.ask(*carried_over(reading.plant, session.plant, session.rules))


def _settle_volumes(state: Upload, unsettled: dict[str, tuple[float, ...]]) -> None:
    with st.form("settle"):
        st.markdown("**Settle the volumes here**")
        seen = [" or ".join(number(volume, 15) for volume in volumes) or "none" for volumes in unsettled.values()]
        table = pd.DataFrame({"Part": list(unsettled), "In your files": seen, "Volume to use": float("nan")})
        edited = st.data_editor(
            table,
            disabled=["Part", "In your files"],
            hide_index=True,
            placeholder="",
            key=f"settle {state.attempt}",
        )
        rest = st.number_input(
            "Volume for every part left empty above", min_value=0.0, value=None, step=1.0, format="%g"
        )
        if st.form_submit_button("Use these volumes", type="primary"):
            volumes = edited.set_index("Part")["Volume to use"]
            settled = (volumes if rest is None else volumes.fillna(rest)).dropna().to_dict()
            state.options, state.is_read = (
                replace(state.options, volumes={**state.options.volumes, **settled}),
                False,
            )
            st.rerun()
