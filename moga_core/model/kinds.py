"""The kind of a machine, as far as its name or its activity in a log tells it."""

import re
from collections.abc import Sequence

from moga_core.model.plant import Plant

_GENERAL = r"machine|maschine|máquina|mc|m/c|station|work ?(station|cent(re|er))|wc|ws|resource|res|equipment|eq|no|nr"
_IDENTIFIER = re.compile(rf"\d+|(?<![^\W\d])({_GENERAL})(?![^\W\d])|기계|설비|호기|号機", re.IGNORECASE)
_SERIAL = re.compile(r"\(?([a-z]|ii|iii|iv)\)?", re.IGNORECASE)
_LETTER_CODE = re.compile(r"([^\W\d_])[\W_]*\d+")
_LONGEST_CODE = 3  # Letters. So short a name may be the plant's prefix for every machine.
_MOST_ALIKE, _MOST_IF_VAGUE = 0.8, 0.5  # Of the work centres. A word that more of them share tells nothing.


def kind_of(name: str) -> str:
    """A name without what tells like machines apart: 'Lathe' of 'Machine 4 - Lathe', and 'L' of 'L-101'."""
    if code := _LETTER_CODE.fullmatch(name.strip()):
        return code[1]
    words = _IDENTIFIER.sub(" ", name.replace("_", " ")).split()
    kept = (word for word in words if word == "&" or (any(map(str.isalpha, word)) and not _SERIAL.fullmatch(word)))
    return " ".join(kept).strip("-–:#/,& ")


def common_kind(plant: Plant, machines: Sequence[int]) -> str:
    """What the machines' work centres, or else their activities, all call them; empty if they differ."""
    for names in filter(None, (plant.all_centres, plant.activities)):
        kinds = {(kind := kind_of(names[i])).casefold(): kind for i in machines}
        if len(kinds) == 1 and len(kind) > 1:
            return kind
    return ""


def look_alikes(plant: Plant) -> list[list[int]]:
    """Groups of work centres that seem to be of one kind, by their first machines.

    What they do in a log counts before their names: two "Grinding" machines that do flat and round grinding differ.
    """
    firsts = sorted(set(plant.work_centres.first.tolist()))
    activities = [kind_of(activity).casefold() for activity in plant.activities or [""] * len(plant.machines)]
    names = [kind_of(name).casefold() for name in plant.all_centres]
    groups: list[list[int]] = []
    for activity, doing_it in _grouped(firsts, activities).items():
        if activity and 1 < len(doing_it) <= _MOST_IF_VAGUE * len(firsts):
            groups.append(doing_it)
            continue
        for name, named_so in _grouped(doing_it, names).items():
            most = _MOST_IF_VAGUE if len(name) <= _LONGEST_CODE else _MOST_ALIKE
            if name and 1 < len(named_so) <= most * len(firsts):
                groups.append(named_so)
    return groups


def _grouped(machines: Sequence[int], kinds: Sequence[str]) -> dict[str, list[int]]:
    groups: dict[str, list[int]] = {}
    for machine in machines:
        groups.setdefault(kinds[machine], []).append(machine)
    return groups
