"""The kind of a machine, as far as its name or its activity in a log tells it."""

import re
from collections.abc import Sequence

from moga_core.model.plant import Plant

_GENERAL = r"machine|maschine|máquina|mc|m/c|station|work ?(station|cent(re|er))|wc|ws|resource|res|equipment|eq|no|nr"
_IDENTIFIER = re.compile(rf"\d+|(?<![^\W\d])({_GENERAL})(?![^\W\d])|기계|설비|호기|号機", re.IGNORECASE)
_SERIAL = re.compile(r"\(?([a-z]|ii|iii|iv)\)?", re.IGNORECASE)
_LETTER_CODE = re.compile(r"([^\W\d_])[\W_]*\d+")
_LONGEST_CODE = 3  # Letters. So short a name may be the plant's prefix for every machine.


def kind_of(name: str) -> str:
    """A name without what tells like machines apart: 'Lathe' of 'Machine 4 - Lathe', and 'L' of 'L-101'."""
    if code := _LETTER_CODE.fullmatch(name.strip()):
        return code[1]
    words = _IDENTIFIER.sub(" ", name.replace("_", " ")).split()
    kept = (word for word in words if word == "&" or (any(map(str.isalpha, word)) and not _SERIAL.fullmatch(word)))
    return " ".join(kept).strip("-–:#/,& ")


def common_kind(plant: Plant, machines: Sequence[int]) -> str:
    """What the machines' work centres, or else their activities, all call them; empty if they differ."""
    for names in filter(None, (plant.centres or plant.machines, plant.activities)):
        kinds = {(kind := kind_of(names[i])).casefold(): kind for i in machines}
        if len(kinds) == 1 and len(kind) > 1:
            return kind
    return ""


def look_alikes(plant: Plant) -> list[list[int]]:
    """Groups of work centres that seem to be of one kind, by their first machines. What they do counts before names."""
    waiting, groups = sorted(set(plant.work_centres.first.tolist())), []
    for names in filter(None, (plant.activities, plant.centres or plant.machines)):
        by_kind: dict[str, list[int]] = {}
        for machine in waiting:
            by_kind.setdefault(kind_of(names[machine]).casefold(), []).append(machine)
        for kind, group in by_kind.items():
            is_vague = len(kind) <= _LONGEST_CODE or names is plant.activities
            most = len(plant.work_centres) * (0.5 if is_vague else 0.8)
            if kind and 1 < len(group) <= most:
                groups.append(group)
                waiting = [machine for machine in waiting if machine not in group]
    return groups
