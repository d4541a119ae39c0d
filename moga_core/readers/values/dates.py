"""Whether a cell looks like a date or a time of day. This tells columns apart, and reads neither."""

import re

_DATE = re.compile(
    r"\d+([-./]) ?\d+\1 ?\d+|\d ?[年년] ?\d"
    r"|\b\d\d?(\.| de)?[ -]?[^\W\d]{3,10}\.?(,| de)?[ -]?\d{2,4}\b|\b[^\W\d]{3,10}\.? \d\d?(st|nd|rd|th)?,? \d{4}\b"
    r"|^(19|20)\d\d[01]\d[0-3]\d|^[45]\d{4}([.,]\d+)?$"  # The last is a spreadsheet's count of days.
)
_CLOCK = re.compile(r"\d:\d\d")


def has_date(text: str) -> bool:
    return bool(_DATE.search(text[:60]))


def has_clock(text: str) -> bool:
    return bool(_CLOCK.search(text[:60]))


def says_when(text: str) -> bool:
    """For a column whose heading says nothing, where plain digits are more likely a code."""
    return has_clock(text) or (has_date(text) and not text.isdecimal())
