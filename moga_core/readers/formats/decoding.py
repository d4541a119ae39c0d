"""Bytes to text."""

import codecs
import re

from moga_core.readers.formats.code_pages import code_page
from moga_core.readers.options import ENCODINGS
from moga_core.readers.report import ReadError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CONTROL, _LINE_END = re.compile(r"[\0-\x08]"), re.compile(r"\r{0,2}\n|\r")
_SAMPLE = 20_000


def decode(name: str, data: bytes, encoding: str | None) -> tuple[str, str, tuple[str, ...]]:
    """The text, its encoding and any notes. A byte-order mark wins over the encoding asked for."""
    notes: tuple[str, ...] = ()
    chosen = next((marked for mark, marked in _MARKS if data.startswith(mark)), None)
    chosen = chosen or _unmarked_utf16(data) or encoding
    if chosen is None and not _is_utf8(data):
        _check_is_text(name, data.decode("latin-1").rstrip("\0"))
        chosen = code_page(data)
        notes = (
            f"The file does not state its encoding, and was read as {ENCODINGS.get(chosen, chosen)}. "
            "If names look wrong, choose another.",
        )
    chosen = chosen or "utf-8"
    try:
        text = data.decode(chosen)
    except UnicodeError as error:
        row = data[: getattr(error, "start", 0)].count(b"\n") + 1
        raise ReadError(
            f"{name}, row {row}: the text is not valid {chosen}. Choose its encoding, or save it as CSV UTF-8."
        ) from None
    text = text.rstrip("\0")
    _check_is_text(name, text)
    return text.lstrip("\ufeff"), chosen, notes


def _check_is_text(name: str, text: str) -> None:
    """Control characters come thickly in other kinds of file, and singly where a database let one into a name."""
    sample = text[:_SAMPLE]
    controls = len(_CONTROL.findall(sample))
    if text.startswith(("\x89PNG", "\xff\xd8\xff")) or controls > len(_LINE_END.findall(sample)):
        raise ReadError(f"{name}: this is neither text nor a workbook, or it is damaged. Save it as CSV or xlsx.")
    if controls or "\0" in text:
        at = next(_CONTROL.finditer(text)).start()
        row = len(_LINE_END.findall(text, 0, at)) + 1
        what = "a NUL character" if text[at] == "\0" else f"a control character (code {ord(text[at])})"
        raise ReadError(
            f"{name}, row {row}: there is {what}, which cannot be part of a name or a number. "
            "Delete it, or if the file is damaged, export it again."
        )


def _unmarked_utf16(data: bytes) -> str | None:
    even, odd = data[0:2000:2].count(0), data[1:2000:2].count(0)
    if max(even, odd) < max(2, min(len(data), 2000) // 10) or min(even, odd) * 4 > max(even, odd):
        return None
    return "utf-16-be" if even > odd else "utf-16-le"


def _is_utf8(data: bytes) -> bool:
    """True also of UTF-8 with a few damaged bytes, which a code page would garble throughout."""
    if data.isascii():
        return True
    text = data.decode("utf-8", "replace")
    damaged = text.count("\ufffd")
    return len(text) - len(text.encode("ascii", "ignore")) - damaged >= 3 * damaged
