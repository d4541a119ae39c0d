"""A few numbers that are typed together. They are text fields, since a number field drops the comma of 3,5."""

from collections.abc import Callable, Mapping

import streamlit as st

from moga_core.errors import InputError
from moga_core.workspace.floor_inputs import number_text, typed_number
from pages.common.session import Session
from pages.common.widgets import plain, remembered


def number_fields(
    session: Session,
    key: str,
    numbers: Mapping[str, float | None],
    use: Callable[[dict[str, float | None]], object],
    button: str,
    empty: str = "",
    helps: Mapping[str, str] | None = None,
) -> None:
    """`numbers` are those in use, by label. `use` gets those typed, and an error is shown here with nothing lost."""
    drafts, keys = session.drafts, {label: f"{key}: {label}" for label in numbers}
    with st.container(horizontal=True, vertical_alignment="bottom"):
        for label, value in numbers.items():
            shown, own = number_text(value), keys[label]
            if drafts.get(f"{own}, in use") != shown:  # What is typed stays until the number in use changes.
                drafts[f"{own}, in use"] = drafts[own] = shown
            tip = (helps or {}).get(label)
            remembered(st.text_input, label, drafts, own, shown, placeholder=empty, help=tip, width=170)
        pressed = st.button(button, type="primary")
    with st.container():
        if pressed:
            try:
                use({label: typed_number(drafts[own], label) for label, own in keys.items()})
            except InputError as error:
                st.error(plain(str(error)), icon=":material/error:")
            else:
                st.rerun()
