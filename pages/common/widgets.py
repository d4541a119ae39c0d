"""Small pieces that every page uses. All of the user's text goes through `plain`, `say` or a table."""

import html
import logging
import re
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import plotly.graph_objects as go
import streamlit as st
from streamlit.runtime.scriptrunner import get_script_run_ctx

from moga_core.errors import InputError
from moga_core.hosting.queue import UNEXPECTED
from moga_core.readers import Source

_log = logging.getLogger(__name__)
_COMPLAINT = "complaint"
PAPER_TERMS = "paper terms"  # The key of the switch that shows F1 to F3.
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
    """A widget's callback whose errors are shown at the top of the window, and never as a traceback."""
    return _guarded(_COMPLAINT, partial(function, *args, **kwargs))


def _guarded(complaint_key: str, function: Callable[[], object]) -> Callable[[], None]:
    def callback() -> None:
        try:
            function()
        except InputError as error:
            st.session_state[complaint_key] = str(error)
        except Exception:
            _log.exception("An action failed")
            st.session_state[complaint_key] = UNEXPECTED

    return callback


def show_complaint(key: str = _COMPLAINT) -> None:
    if complaint := st.session_state.pop(key, ""):
        st.error(plain(complaint), icon=":material/error:")


def is_partial_redraw() -> bool:
    """Whether only a fragment, such as a progress bar, is being redrawn.

    Its request carries every widget's value as the browser had it then, which may be from before the page last set
    it. Streamlit reports those as changes, though nobody touched them.
    """
    context = get_script_run_ctx(suppress_warning=True)
    return context is not None and bool(context.fragment_ids_this_run)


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

    An InputError from `change` is shown beside the widget. It does not work inside a fragment or a dialog.

    A browser that is slow to draw a widget can miss a value that is sent once. It would start from the default, and
    report that as the user's choice. So the default is the value too. An `optional` widget can be emptied only if it
    has no default, and is sent its value on every run instead. Doing so for all would undo a drag that is under way.
    """
    state, known, complaint = st.session_state, f"{key} known", f"{key} complaint"

    def changed() -> None:
        if is_partial_redraw():
            state[key] = state.get(known)
        elif state[key] != state.get(known):
            state[known] = state[key]
            change(state[key])

    if key not in state or state[key] != value or (optional and value is not None):
        state[key] = value
    state[known] = value
    default = _default(widget, None if optional else value, options)
    widget(label, key=key, on_change=_guarded(complaint, changed), **default, **options)
    show_complaint(complaint)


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
        if isinstance(value, list):
            value = [one for one in value if one in offered]
        elif value not in offered:
            value = first
    bound(widget, label, key, value, partial(drafts.__setitem__, key), **options)
    return value


def file_field(label: str, key: str, use: Callable[..., object], **options: Any) -> None:
    """An uploader that hands `use` each upload once, as Sources, and is then empty again. An error shows beside it."""
    state, uploads, complaint = st.session_state, f"{key} uploads", f"{key} complaint"
    number = state.get(uploads, 0)

    def uploaded() -> None:
        given = state.get(f"{key} {number}")
        if given and state.get(uploads, 0) == number:  # Streamlit may report one upload twice.
            state[uploads] = number + 1
            files = given if isinstance(given, list) else [given]
            use(*(Source(file.name, file.getvalue()) for file in files))

    st.file_uploader(label, key=f"{key} {number}", on_change=_guarded(complaint, uploaded), **options)
    show_complaint(complaint)


def in_paper_terms() -> bool:
    return bool(st.session_state.get(PAPER_TERMS))


def chart(figure: go.Figure, key: str, tools: bool = True) -> None:
    st.plotly_chart(figure, key=key, config=CHART_OPTIONS | ({} if tools else {"displayModeBar": False}))


def tabs(key: str, views: dict[str, Callable[[], None]]) -> None:
    """Only the open tab is drawn, which keeps a change of weights quick."""
    for tab, view in zip(st.tabs(list(views), key=key, on_change="rerun"), views.values(), strict=True):
        if tab.open:
            with tab:
                view()
