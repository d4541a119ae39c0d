"""A field for one number. It is a text field, since Streamlit's number field drops the comma of 3,5."""

from collections.abc import Callable
from typing import Any

import numpy as np
import streamlit as st

from moga_core.errors import InputError
from moga_core.readers import typed_number
from pages.common.widgets import action, is_partial_redraw, plain


def number_field(
    label: str,
    key: str,
    value: float | None,
    change: Callable[[Any], object],
    share: bool = False,
    optional: bool = True,
    help: str = "",
    *,
    whole: bool = False,
    unit: str = "",
    placeholder: str = "",
    width: int | None = None,
) -> None:
    """Show `value`, and hand a newly typed number to `change`. A fault is shown under the field, and the text stays.

    Args:
        label: What the field is for, with its unit.
        key: The widget's key.
        value: The number in use.
        change: Takes the new number, and may refuse it with an InputError.
        share: Whether the value is a share, such as 0.08, which is shown and typed in per cent.
        optional: Whether the field may be emptied, which gives None.
        help: A tooltip.
        whole: Whether only whole numbers are taken. `change` then gets an int.
        unit: For a time or a length, such as "h" or "m", so that `90 min` can be typed.
        placeholder: What an empty field shows.
        width: In pixels. Default: all that there is.
    """
    state, fault_key, shown = st.session_state, f"{key} fault", _number_text(value, share)

    def typed() -> None:
        if is_partial_redraw():
            return
        state.pop(fault_key, None)
        try:
            number = typed_number(state[key], label, share=share, unit=unit)
            if number is None and not optional:
                raise InputError("Type a number here.")
            if number is not None and whole:
                if not number.is_integer():
                    raise InputError("Type a whole number.")
                number = int(number)
            if number != value and state[key] != shown:
                change(number)
        except InputError as error:
            state[fault_key] = (shown, str(error))

    refused_beside, fault = state.get(fault_key, (None, ""))
    if key not in state or refused_beside != shown:
        state.pop(fault_key, None)
        fault = ""
        if state.get(key) != shown:
            state[key] = shown
    with st.container(width=width or "stretch", gap="xxsmall"):
        st.text_input(label, shown, key=key, on_change=action(typed), help=help or None, placeholder=placeholder)
        if fault:
            st.error(plain(fault))


def _number_text(value: float | None, share: bool) -> str:
    if value is None:
        return ""
    if share:
        return f"{_number_text(100 * value, False)}%"
    if isinstance(value, int):
        return str(value)
    return np.format_float_positional(value, 12, fractional=False, trim="-")
