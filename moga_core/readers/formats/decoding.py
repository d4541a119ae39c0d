"""Bytes to text."""

import codecs
import re
import unicodedata

from moga_core.readers.options import ENCODINGS
from moga_core.readers.report import ReadError
from moga_core.readers.values import vocabulary as words
from moga_core.readers.values.headings import role_count

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# The two-byte codes of each language's everyday characters. Korean comes first: its codes are all everyday
# Chinese too, while Chinese text soon leaves the Korean range.
_EVERYDAY = {
    "cp949": ((0xA1, 0xA3, 0xA1), (0xB0, 0xC8, 0xA1)),
    "gbk": ((0xA1, 0xA3, 0xA1), (0xB0, 0xD7, 0xA1)),
    "cp932": ((0x81, 0x83, 0x40), (0x88, 0x98, 0x40)),
}
_SHOP_WORDS = f"{words.MACHINE_NAMES}|{words.PART_NAMES}"
_SAMPLE = 20_000


def decode(name: str, data: bytes, encoding: str | None) -> tuple[str, str, tuple[str, ...]]:
    """The text, its encoding and any notes. A byte-order mark wins over the encoding asked for."""
    notes: tuple[str, ...] = ()
    chosen = next((marked for mark, marked in _MARKS if data.startswith(mark)), None)
    chosen = chosen or _unmarked_utf16(data) or encoding
    if chosen is None and not _is_utf8(data):
        chosen = _code_page(name, data)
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
    if data.startswith((b"\x89PNG", b"\xff\xd8\xff")) or re.search(r"[\0-\x08]", text[:_SAMPLE]) or "\0" in text:
        raise _not_text(name)
    return text.lstrip("\ufeff"), chosen, notes


def _not_text(name: str) -> ReadError:
    return ReadError(f"{name}: this is neither text nor a workbook, or it is damaged. Save it as CSV or xlsx.")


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


def _code_page(name: str, data: bytes) -> str:
    """Ranked by everyday characters and header words: general detectors need more text than a few names."""
    if b"\0" in data.rstrip(b"\0"):
        raise _not_text(name)
    start = re.search(rb"[\x80-\xff]", data)
    scores = {}
    for encoding in (*_EVERYDAY, "cp1252"):
        try:
            text = data.decode(encoding)
        except UnicodeError:
            continue
        sample = text[max(start.start() - 1, 0) if start else 0 :][:_SAMPLE]
        share = _western_share(sample) if encoding == "cp1252" else _everyday_share(sample, encoding)
        scores[encoding] = share + role_count(re.split(r"[,;\t\r\n]", text[:500]))
        scores[encoding] += 0.5 * bool(re.search(_SHOP_WORDS, re.sub(r"[\0-\x7f]+", " ", sample)))
        if share < 0.5 and encoding != "cp1252":
            scores[encoding] -= 0.5
    best = max(scores, key=scores.__getitem__, default=None)
    if best is not None and scores[best] > 0:
        return best
    from charset_normalizer import from_bytes

    match = from_bytes(data[: 10 * _SAMPLE]).best()
    return match.encoding if match else best or "utf-8"


def _everyday_share(text: str, encoding: str) -> float:
    codes = [char.encode(encoding, "replace") for char in text if not char.isascii()]
    everyday = sum(
        any(first <= code[0] <= last and code[1] >= trail for first, last, trail in _EVERYDAY[encoding])
        for code in codes
        if len(code) == 2
    )
    # Half-width katakana, the one-byte codes of Shift-JIS, are in use but are also what Korean decodes to.
    return (everyday + 0.55 * sum(len(code) == 1 for code in codes)) / max(len(codes), 1)


def _western_share(text: str) -> float:
    """Accented letters come singly or in pairs, inside words; symbols and punctuation come singly."""
    good = total = 0
    for run in re.finditer(r"[^\0-\x7f]+", text):
        beside = text[max(run.start() - 1, 0) : run.start()] + text[run.end() : run.end() + 1]
        in_word = any(char.isalpha() for char in beside)
        accents = all(unicodedata.category(char) in ("Ll", "Lu") and ord(char) < 0x180 for char in run[0])
        single = len(run[0]) == 1 and run[0] not in "ƒ‚„ˆ‰‹Š"
        total += len(run[0])
        good += len(run[0]) * (single or (len(run[0]) == 2 and accents and in_word) or not run[0].strip())
    # Just above the others, for a curly quote and the letter after it are also one Japanese character.
    return 1.01 * good / max(total, 1)
