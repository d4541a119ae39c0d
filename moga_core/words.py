"""Numbers and lists as a person would write them."""

import math
from collections.abc import Iterable
from difflib import get_close_matches


def number(value: float, digits: int = 3) -> str:
    """Whole, with decimals only up to `digits` significant digits; powers of ten only for absurd sizes."""
    size = abs(value)
    if size == 0:
        return "0"
    if not 1e-6 <= size < 1e15:
        return f"{value:.{digits}g}"
    decimals = digits - 1 - math.floor(math.log10(size))
    return f"{value:,.{decimals}f}".rstrip("0").rstrip(".") if decimals > 0 else f"{value:,.0f}"


def percent(share: float) -> str:
    """In whole points, but never rounded to none, to half or to all."""
    for near, text in ((0, "under 1%"), (0.495, "49%"), (0.995, "over 99%")):
        if near <= share < near + 0.005 and share != 0:
            return text
    return f"{share:.0%}"


def count(amount: int, noun: str, plural: str = "") -> str:
    """'1 machine', '1,200 machines'."""
    if amount == 1:
        return f"{amount:,} {noun}"
    return f"{amount:,} {plural or noun + 's'}"


def listing(names: Iterable[str], most: int = 6) -> str:
    """'A, B and C', cut short after `most` names."""
    items = list(names)
    if len(items) > most + 1:
        items = [*items[:most], f"{len(items) - most:,} more"]
    return " and ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))


def suggestion(name: str, known: Iterable[str]) -> str:
    """' Did you mean ...?' for the known name nearest to a mistyped one, or nothing."""
    by_folded = {candidate.casefold(): candidate for candidate in known}
    near = get_close_matches(name.casefold(), list(by_folded), n=1, cutoff=0.6)
    return f" Did you mean '{by_folded[near[0]]}'?" if near else ""


def distinct(names: list[str]) -> list[str]:
    """The names, with a number after each repeat."""
    unique: list[str] = []
    for name in names:
        options = (name if n == 1 else f"{name} ({n})" for n in range(1, len(names) + 2))
        unique.append(next(option for option in options if option not in unique))
    return unique
