"""Small pieces that every page uses. All of the user's text goes through `plain`, `say` or a table."""

import html
import logging
import re
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go
import streamlit as st

from moga_core.errors import InputError
from moga_core.hosting.queue import UNEXPECTED
from moga_core.reports import fragments
from moga_core.reports.sheets import csv_bytes
from pages.common import server

_log = logging.getLogger(__name__)
_COMPLAINT = "complaint"
PAPER_TERMS = "paper terms"  # The key of the switch that shows F1 to F3.
VARIATION = "is variation"  # The key of whether a visitor's own variation of a shared study is shown.
_BYTES = "application/octet-stream"
_PAPER_COLUMNS = ["F1", "F2", "F3", "Cells"]
CHART_OPTIONS = {"displaylogo": False, "modeBarButtonsToRemove": ["select2d", "lasso2d", "sendChartToCloud"]}
# Streamlit turns these into icons, links and arrows after it has read the Markdown, so escapes cannot stop it.
_MAGIC = re.compile(r"(:(?=\S*:|//)|www(?=\.)|@|-(?=[->])|[<>~](?=[-=]))", re.IGNORECASE)


def plain(text: str) -> str:
    """Text for a place that takes Markdown, to be shown exactly as it is."""
    escaped = re.sub(r"([!-/:-@\[-`{-~])", r"\\\1", _MAGIC.sub("\\1\u2060", text))
    return escaped.replace("\n", "  \n")


def say(text: str, style: str = "text") -> None:
    """A paragraph in one of the styles "lead", "text" and "quiet"."""
    if text:
        st.html(f'<p class="moga-text moga-{style}">{html.escape(text)}</p>')


def action(function: Callable[..., object], *args: Any, **kwargs: Any) -> Callable[[], None]:
    """A widget's callback whose errors are shown on the page, and never as a traceback."""

    def callback() -> None:
        try:
            function(*args, **kwargs)
        except InputError as error:
            st.session_state[_COMPLAINT] = str(error)
        except Exception:
            _log.exception("An action failed")
            st.session_state[_COMPLAINT] = UNEXPECTED

    return callback


def show_complaint() -> None:
    if complaint := st.session_state.pop(_COMPLAINT, ""):
        st.error(plain(complaint), icon=":material/error:")


def bound(
    widget: Callable[..., Any],
    label: str,
    key: str,
    value: Any,
    change: Callable[[Any], object],
    optional: bool = False,
    **options: Any,
) -> None:
    """A widget that shows `value`, wherever that was set, and hands the user's new one to `change`.

    A browser that is slow to draw a widget can miss a value that is sent once. It would start from the default, and
    report that as the user's choice. So the default is the value too. An `optional` widget can be emptied only if it
    has no default, and is sent its value on every run instead. Doing so for all would undo a drag that is under way.
    """
    state = st.session_state
    if key not in state or state[key] != value or (optional and value is not None):
        state[key] = value
    default = _default(widget, None if optional else value, options)
    widget(label, key=key, on_change=action(lambda: change(state[key])), **default, **options)


def _default(widget: Callable[..., Any], value: Any, options: dict[str, Any]) -> dict[str, Any]:
    """Each kind of widget takes it in its own way."""
    if widget in (st.selectbox, st.radio):
        return {"index": list(options["options"]).index(value) if value in options["options"] else None}
    if widget in (st.multiselect, st.segmented_control):
        return {"default": value}
    if widget == st.number_input and value is not None:
        least = options["min_value"]
        return {"value": type(least)(np.clip(value, least, options.get("max_value")))}
    return {"value": value}


def remembered(
    widget: Callable[..., Any], label: str, drafts: dict[str, Any], key: str, first: Any, **options: Any
) -> Any:
    """A widget whose value is kept in `drafts`, and so outlasts a change of tab or page, and a reload."""
    value = drafts.get(key, first)
    if (offered := options.get("options")) is not None:  # What was picked may have gone with a change of plant.
        value = (
            [one for one in value if one in offered]
            if isinstance(value, list)
            else value
            if value in offered
            else first
        )
    bound(widget, label, key, value, partial(drafts.__setitem__, key), **options)
    return value


def download(label: str, name: str, make: Callable[[], bytes], **options: Any) -> None:
    """The file is made only on a click."""
    options = {"key": f"download {name}", "icon": ":material/download:"} | options
    name = f"variation_{name}" if st.session_state.get(VARIATION) else name
    with st.container(width="content"):
        _download_button(label, name, server.later_in_turn(make), options)


@st.fragment
def _download_button(label: str, name: str, made: Callable[[], bytes], options: dict[str, Any]) -> None:
    """Streamlit fetches the file apart from the page, and hides the cause of a failure. So the click waits for it too.

    It is a fragment because a redraw of the whole page discards unsent messages, the file's address among them.
    """
    if st.download_button(label, made, file_name=name, mime=_BYTES, **options):
        try:
            _hold(made(), name)
        except InputError as error:
            st.error(plain(f"{name} could not be made. {error}"), icon=":material/error:")


def _hold(data: bytes, name: str) -> None:
    """Keep a file until this visitor's next redraw.

    Streamlit gives a file that is made on a click no owner, and drops it once any two redraws on the server have ended,
    which can be before the browser fetches it. It knows files by their content, so this one stands for that one.
    """
    if st.runtime.exists():
        st.runtime.get_instance().media_file_mgr.add(data, _BYTES, "last download", name, is_for_static_download=True)


def in_paper_terms() -> bool:
    return bool(st.session_state.get(PAPER_TERMS))


def for_reading(frame: pd.DataFrame) -> pd.DataFrame:
    """Without F1 to F3 and the cells as digits, unless the paper's terms are switched on."""
    return frame if in_paper_terms() else frame.drop(columns=_PAPER_COLUMNS, errors="ignore")


def grid(frame: pd.DataFrame, **options: Any) -> Any:
    """A table with its numbers rounded for reading."""
    return st.dataframe(frame, hide_index=True, column_config=rounded_columns(frame), placeholder="", **options)


def rounded_columns(frame: pd.DataFrame) -> dict[str, Any]:
    return {
        str(name): st.column_config.NumberColumn(format=f"%,.{_decimals(str(name), column)}f")
        for name, column in frame.items()
        if pd.api.types.is_float_dtype(column)
    }


def table(frame: pd.DataFrame, name: str, most: int = 2_000, wrapped: bool = False) -> None:
    """A table that also downloads, with all its columns, as `name`.csv. One with sentences should be `wrapped`."""
    if wrapped:
        shares = {name: 1 for name in frame.columns if str(name).endswith("(%)")}
        rows = fragments.table(for_reading(frame).round(shares), most)
        st.html(f'<div style="overflow: auto; max-height: 48rem">{rows}</div>')
    else:
        grid(for_reading(frame).head(most))
    text = "Download CSV" if len(frame) <= most else f"Download all {len(frame):,} rows"
    download(text, f"{name}.csv", lambda: csv_bytes(frame), type="tertiary")


def chart(figure: go.Figure, key: str, tools: bool = True) -> None:
    st.plotly_chart(figure, key=key, config=CHART_OPTIONS | ({} if tools else {"displayModeBar": False}))


def tabs(key: str, views: dict[str, Callable[[], None]]) -> None:
    """Only the open tab is drawn, which keeps a change of weights quick."""
    for tab, view in zip(st.tabs(list(views), key=key, on_change="rerun"), views.values(), strict=True):
        if tab.open:
            with tab:
                view()


def _decimals(name: str, column: pd.Series) -> int:
    sizes = np.abs(column.to_numpy(np.float64, na_value=np.nan))
    sizes = sizes[np.isfinite(sizes) & (sizes > 0)]
    if name.startswith("Closeness"):
        return 4
    if (sizes % 1 == 0).all():
        return 0
    if "(%" in name:
        return 1
    return int(np.clip(2 - np.floor(np.log10(np.median(sizes))), 0, 8))
