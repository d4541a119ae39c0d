"""What a heading says about its column: the role, the unit and the period."""

import re
import unicodedata
from dataclasses import dataclass, replace
from functools import lru_cache

from moga_core.readers.values import vocabulary as words
from moga_core.readers.values.languages import translated

# From this rank on, a role rests on one word of a longer heading.
LOOSE = 5
REPORTED = 3
UNIT_SUFFIX = re.compile(r"(?: time)? ?[(\[](?:s|sec|min|h|hrs?|hours|minutes|초|분|시간)[)\]]$", re.I)
_LONGEST = 80
_NAMES = [(role, rank, re.compile(pattern)) for role, rank, pattern in words.NAMES]
_SAYS_TOTAL = re.compile(words.SAYS_TOTAL)
_BRACKETS = re.compile(r"[(\[](.*?)[)\]]")
# Odoo and ERPNext put the child table's name before or after each of its fields.
_CHILD_TABLE = re.compile(r"^(operation_ids|operations|workorder_ids|vorgänge)/|\s\((operations?|time logs)\)$", re.I)
# Field names such as ITEMNUMBER and PROCESSTIME.
_RUN_TOGETHER = re.compile(r"[a-z]{4}(?=(number|id|code|name)\b)|\b(process(ing)?|setup|cycle|machine)(?=time\b)")
_ORDINALS = {"st", "nd", "rd", "th", "차", "번째", "제", "第"}
_COUNTING = {word: str(n) for n, word in enumerate(("first", "second", "third", "fourth", "fifth", "sixth"), 1)}


@dataclass(frozen=True)
class Meaning:
    """`step` is the number in 'Step 2' or 'Time 2'; `pieces` that in 'hours per 100' or 'demand (1000 pcs)'."""

    role: str = ""
    rank: int = 9
    unit: str = ""
    period: str = ""
    step: int | None = None
    pieces: float = 1
    per_piece: bool = False
    per_batch: bool = False

    @property
    def sure(self) -> bool:
        return self.rank < LOOSE and self.step is None


def unit_of(text: str) -> str:
    """The time unit that a cell or a bracket names, or nothing."""
    word = text.casefold().strip(" .()[]")
    return words.UNIT_WORDS.get(word) or words.BRACKETED_UNITS.get(word, "")


def without_units(headings: list[str]) -> list[str]:
    """Under 'Saw (min)' and 'Lathe (min)' are the times of the saw and the lathe."""
    return (
        [UNIT_SUFFIX.sub("", heading) for heading in headings] if all(map(UNIT_SUFFIX.search, headings)) else headings
    )


def is_child_field(text: str) -> bool:
    """Whether a heading is one of those that Odoo and ERPNext give to the operations inside a bill of materials."""
    return bool(_CHILD_TABLE.search(text)) and not re.search("workorder|time logs", text, re.I)


def period_named(text: str) -> str:
    """The period whose name heads a column, as in 'Fiscal year'; or nothing."""
    spare = {*words.FILLER, *words.BEFORE_PERIOD}
    tokens = [token for token in tokens_of(translated(text[:_LONGEST])) if token not in spare]
    return next(
        (period for period, pattern in words.PERIOD_NAMES.items() if re.fullmatch(pattern, "".join(tokens))), ""
    )


def period_of_label(text: str) -> str:
    """The kind of period that a label such as 'Jan', 'Week 3' or '2025' is one of; or nothing."""
    label = text[:_LONGEST].casefold().replace("_", " ")
    return next((period for period, pattern in words.PERIOD_LABELS.items() if re.fullmatch(pattern, label)), "")


def is_total(text: str) -> bool:
    return meaning_of(text).role == "total"


def says_total(text: str) -> bool:
    """Whether a word for a total is anywhere in a cell, as in 'Shaft total'."""
    return bool(_SAYS_TOTAL.search(text[:200].casefold()))


@lru_cache(maxsize=4096)
def meaning_of(text: str) -> Meaning:
    if not text or len(text) > _LONGEST:
        return Meaning()
    # Odoo keeps its times in minutes.
    of_odoo = re.search(r"time_cycle|^operations/.*duration", text, re.I)
    text = _CHILD_TABLE.sub("", translated(unicodedata.normalize("NFKC", text)))
    # pandas tells repeated headings apart as Resource and Resource.1.
    text = re.sub(r"(?<=[^\W\d]{4})\.\d$", "", text)
    unit = _unit(text)
    if not unit and of_odoo:
        unit = "min"
    plain = text.casefold().replace("_", " ")
    if (rate := re.search(words.RATE, plain)) and not re.search("capacit|kapazit|능력|demand|bedarf", plain):
        return Meaning("rate", 0, unit_of(rate[3]))
    if re.fullmatch(r"(qty|quantity)[ /]per\b.{0,9}", plain) and not any(map(is_period, tokens_of(plain))):
        return Meaning("text", 1)
    text = re.sub(r"\b(hh?:mm(:ss)?|mm?:ss)\b", "", text, flags=re.I)
    tokens = tokens_of(text)
    spaced = " ".join(tokens)
    found = _numbered(tokens_of(_BRACKETS.sub(" ", text)), unit) or _role(tokens, unit, "%" in text)
    if not found.sure and found.role != "setup" and _BRACKETS.search(text) and "%" not in text:
        bare = _role(tokens_of(_BRACKETS.sub(" ", text)), unit, False)
        is_other = bare.role in ("time", "setup", "available") and re.search(words.NO_TIME, spaced)
        if bare.rank < found.rank and not is_other and not re.search(words.NO_AMOUNT, spaced):
            found = bare
    pieces = re.search(r"(?:\bper|\bpro|\bje|/)\s*(10{1,4})\b", plain.replace(",", ""))
    if found.role == "available" and not unit and re.search(words.IN_PIECES, plain):
        return Meaning("text", 1)
    if re.search(words.THOUSANDS, plain):
        counted = _role(tokens_of(_BRACKETS.sub(" ", re.sub(r"thousands?|tausend|tsd", " ", plain))), "", False)
        found = replace(counted, pieces=1000) if counted.role == "volume" else found
    period = next((period for period, pattern in words.PERIODS.items() if re.search(pattern, spaced)), "")
    # 'Demand 2025', or just '2025'.
    is_year = (found.sure or len(tokens) == 1) and any(period_of_label(token) == "year" for token in tokens)
    if not period and is_year:
        period = "year"
    return replace(
        found,
        unit=unit,
        period=period,
        pieces=float(pieces[1]) if pieces else found.pieces,
        per_batch=bool(re.search(words.PER_BATCH, spaced)),
        per_piece=bool(pieces or words.PIECE & set(tokens) or re.search(words.PER_PIECE, spaced)),
    )


def tokens_of(text: str) -> list[str]:
    text = re.sub(r"(?<=[a-z])(?=[A-Z][a-z]|ID\b)", " ", text)
    return re.findall(r"[^\W\d_]+|\d+", _RUN_TOGETHER.sub(r"\g<0> ", text.casefold()))


def _unit(text: str) -> str:
    """'s', 'min' or 'h'; '?' for a unit that cannot be converted."""
    if re.search(r"(?<![:h])\bmm?:ss", text.casefold()):
        return "min"
    for inside in _BRACKETS.findall(text):
        tokens = tokens_of(inside)
        if tokens and (unit := unit_of(tokens[0])):
            return unit
    tokens = tokens_of(text.replace("'s", ""))
    for token in tokens:
        if token in words.UNIT_WORDS:
            return words.UNIT_WORDS[token]
    if len(tokens) > 1 and (tokens[-1] == "std" or "in std" in " ".join(tokens)):
        return "h"
    if compound := re.search(r"(sekunden|minuten|stunden)\b", " ".join(tokens)):
        return words.UNIT_WORDS[compound[1]]
    return "?" if words.OTHER_UNITS & set(tokens) else ""


def _numbered(tokens: list[str], unit: str) -> Meaning | None:
    """'Step 2', '2nd process' and 'Time 2'."""
    if len(tokens) > 1:
        tokens = [_COUNTING.get(tokens[0], tokens[0]), *tokens[1:]]
    numbers = [token for token in tokens if token.isdecimal()]
    if len(numbers) != 1 or len(numbers[0]) > 4 or {"per", "pro", "je"} & set(tokens):
        return None
    rest = [token for token in tokens if token not in {*numbers, *_ORDINALS, *words.FILLER}]
    core = re.sub(r"^(차|번째)", "", "".join(rest))
    if re.fullmatch(f"({words.STEP_WORDS}){{1,2}}", core):
        return Meaning("route", 0, step=int(numbers[0]))
    is_rate = int(numbers[0]) in (100, 1000) and unit
    if rest and not is_rate and (found := _timed([t for t in rest if t != "step"], unit)) and found.sure:
        return replace(found, step=int(numbers[0]))
    return None


def _role(tokens: list[str], unit: str, percent: bool) -> Meaning:
    spaced = " ".join(tokens)
    # A first or last "a" is a name, as in Machine A.
    kept = [t for i, t in enumerate(tokens) if t not in words.FILLER or (t == "a" and i in (0, len(tokens) - 1))]
    core = "".join(kept)
    if core == "material" and len(tokens) > 1:
        return Meaning("part", 0)
    if core in ("routing", "route", "arbeitsplan") and tokens[-1] in ("no", "nr", "number", "id", "code"):
        return Meaning("part", 3)
    if core == "order" and len(tokens) > 1:
        return Meaning("order", 0)
    if core == "" and tokens:
        return Meaning("text", 2)
    for role, rank, pattern in _NAMES:
        if pattern.fullmatch(core):
            return Meaning(role, rank)
    if re.fullmatch(words.TOTALS, core):
        return Meaning("total", 0)
    if percent or re.search(words.NO_AMOUNT, spaced):
        return Meaning()
    timed = None if re.search(words.NO_TIME, spaced) else _timed(kept, unit)
    if timed and not timed.sure and not unit and _is_about_another_thing(tokens):
        timed = None
    if timed and re.search(words.REQUIRED, spaced) and not spaced.startswith("avail"):
        # The hours that are needed in a week are a load, and not what a machine has.
        if timed.role == "available":
            return Meaning("total", 0)
        if re.search("zeit|stunden", spaced):
            return timed
    is_label = tokens[-1:] in (["id"], ["code"], ["name"], ["key"])
    if not is_label and (found := _counted(kept) or timed):
        return found
    for role, loose in words.LOOSE:
        if re.search(loose, spaced) and not re.search(words.NO_NAME, spaced):
            return Meaning(role, LOOSE)
    return Meaning()


def _is_about_another_thing(tokens: list[str]) -> bool:
    """The last word says what a column is, as in 'Set-up crew' and 'Available quantity'."""
    last = tokens[-1]
    if re.search(words.TIME, " ".join(tokens)) or {"per", "pro", "je", "of"} & set(tokens):
        return False
    is_known = last in {*words.TIME_WORDS, *words.ANY_AMOUNT, *words.QUALIFIERS} or is_period(last) or last.isdecimal()
    return not (is_known or re.search(f"{words.SETUP}|{words.AVAILABLE}", last))


def is_period(token: str) -> bool:
    return any(re.fullmatch(f"({pattern})(lich|e|간)?", token) for pattern in words.PERIODS.values())


def _counted(tokens: list[str]) -> Meaning | None:
    periods = [token for token in tokens if is_period(token) and token != "eau"]
    spare = {*words.PIECE, *words.QUALIFIERS, *periods}
    core = "".join(token for token in tokens if token not in spare and not re.fullmatch(r"20\d\d", token))
    for rank, pattern in words.VOLUMES:
        if re.fullmatch(pattern, core):
            return Meaning("volume", min(rank, 1) if periods else rank)
    if re.fullmatch(words.REPORTED_PIECES, core):
        return Meaning("volume", REPORTED)
    counts = {"pcs", "pieces", "units", "stück", "stk", "forecast", "sales"}
    if not core and (counts & set(tokens) or (periods and spare.difference(periods) & set(tokens))):
        return Meaning("volume", 2)
    return None


def _timed(tokens: list[str], unit: str) -> Meaning | None:
    spaced = " ".join(tokens)
    known = {*words.TIME_WORDS, *words.PIECE, *words.QUALIFIERS, *words.UNIT_WORDS, *words.BRACKETED_UNITS}
    other = [t for t in tokens if t not in known and not is_period(t) and not re.fullmatch(r"10+|0+", t)]
    doubt = 0 if all(map(_is_compound, other)) else LOOSE
    named = re.search(words.TIME, spaced)
    if re.search(words.SETUP, spaced):
        return None if any(map(is_period, tokens)) else Meaning("setup", doubt)
    if re.search(words.AVAILABLE, spaced):
        return Meaning("available", doubt)
    if not named:
        at = next((i for i, token in enumerate(tokens) if unit_of(token)), None)
        # Pieces an hour is a rate; and 'Machine H' is a machine.
        if not unit or at is None or (at > 0 and tokens[at - 1] in words.PIECE):
            return Meaning("time", 2) if tokens == ["run"] else None
        if len(tokens[at]) == 1 and tokens[0] not in ("run", "processing", "machining") and at == len(tokens) - 1:
            return None
    if any(map(is_period, tokens)):
        return Meaning("available", doubt + 1) if len(tokens) > 1 else None
    ranks = [rank for rank, pattern in words.TIME_KINDS if re.search(pattern, spaced)]
    if ranks:
        rank = max(ranks)
    elif tokens in (["hour"], ["minute"], ["second"]):
        rank = LOOSE + 2  # A bare 'hour' is more often the hour of the day.
    elif named:
        rank = 1
    else:
        rank = 2
    return Meaning("time", doubt + rank)


def _is_compound(token: str) -> bool:
    """German and the East Asian languages make one word of a time and its kind, with the time last."""
    if re.search(words.TIME, token):
        return bool(re.search(f"({words.TIME}){words.AFTER_TIME}$", token))
    return bool(re.search(f"stunden|kapazit|verfügbar|[^ -ɏ]|{words.SETUP}", token))


def role_count(cells: list[str]) -> int:
    """How many different roles a row names for sure: two or more make it a header."""
    found = [meaning_of(cell) for cell in cells[:60]]
    return len({item.role for item in found if item.rank < LOOSE} - {"text", "total"})
