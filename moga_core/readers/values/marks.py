"""The signs with which a matrix says that a part does, or does not, visit a machine."""

from moga_core.readers.values.numbers import BLANKS, is_amount

CROSSES = {"x", "×", "ｘ", "✗", "✘", "✕", "❌"}
TICKS = {"✓", "✔", "✔️", "√", "☑", "✅", "o", "○", "◯", "〇", "●", "◎"}
YES = {*TICKS, *CROSSES, "☒", "•", "■", "*", "+", "v", "y", "yes", "ja", "true", "wahr"}
NO = {*BLANKS - {""}, ".", "·", "☐", "n", "no", "nein", "false", "falsch"}


def is_entry(text: str) -> bool:
    """Whether a cell could be inside a matrix."""
    return text.casefold() in YES or text.casefold() in NO or is_amount(text)


def says_yes(text: str) -> bool | None:
    """What a cell of a column of flags says; None if it is neither."""
    word = text.casefold()
    if word in YES or word in ("1", "1.0", "j", "oui", "si", "sí", "예", "是", "fixed", "monument"):
        return True
    return False if word in NO or word in ("0", "0.0", "non", "아니오", "否", "movable") else None
