"""Work centres: groups of machines, any of which can do the group's steps."""

from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from numbers import Real

import numpy as np

from moga_core.arrays import Ints, starts_of
from moga_core.errors import InputError
from moga_core.model.checks import MAX_MACHINES, check_count
from moga_core.words import suggestion


class WorkCentres(Mapping[str, tuple[str, ...]]):
    """The names of each work centre's machines, and the same as arrays.

    For each machine, `numbers` has its work centre and `first` that work centre's first machine.
    Work centre c holds the machines `members[starts[c]:starts[c + 1]]`.
    """

    def __init__(self, machines: Sequence[str], centres: Sequence[str]) -> None:
        self._machines = machines
        self._numbers = {name: number for number, name in enumerate(dict.fromkeys(centres))}
        self.numbers: Ints = np.array([self._numbers[name] for name in centres], dtype=np.int64)
        self.members: Ints = np.argsort(self.numbers, kind="stable")
        self.starts = starts_of(np.bincount(self.numbers))
        self.first: Ints = self.members[self.starts[self.numbers]]

    def positions(self, name: str) -> list[int]:
        number = self._numbers[name]
        return self.members[self.starts[number] : self.starts[number + 1]].tolist()

    def find_centre_or_machine(self, name: str, where: str) -> list[int]:
        """The positions for a name. It can be both a work centre's and a machine's, once a second machine is bought."""
        return _find(self._centres_first, name, where)

    def find_machine_or_centre(self, name: str, where: str) -> list[int]:
        return _find(self._machines_first, name, where)

    def __getitem__(self, name: str) -> tuple[str, ...]:
        return tuple(self._machines[i] for i in self.positions(name))

    def __iter__(self) -> Iterator[str]:
        return iter(self._numbers)

    def __len__(self) -> int:
        return len(self._numbers)

    def __repr__(self) -> str:
        return repr(dict(self))

    @cached_property
    def _centres_first(self) -> dict[str, list[int]]:
        return self._machines_first | {name: self.positions(name) for name in self}

    @cached_property
    def _machines_first(self) -> dict[str, list[int]]:
        centres = {name: self.positions(name) for name in self}
        return centres | {name: [i] for i, name in enumerate(self._machines)}


def _find(known: dict[str, list[int]], name: str, where: str) -> list[int]:
    if name in known:
        return known[name]
    folded = str(name).strip().casefold()
    matches = [machines for candidate, machines in known.items() if candidate.casefold() == folded]
    if len(matches) == 1:
        return matches[0]
    lead = f"{where}: there" if where else "There"
    raise InputError(f"{lead} is no machine called '{name}'.{suggestion(folded, known)}")


def counted(centres: WorkCentres, counts: Mapping[str, float]) -> dict[str, list[str]]:
    """The machines' names in each work centre whose number changes. Names that the user gave stay."""
    for name, amount in counts.items():
        if isinstance(amount, bool) or not isinstance(amount, Real) or not (amount >= 1 and amount % 1 == 0):
            shown = f"{amount:g}" if isinstance(amount, float) else repr(amount)
            raise InputError(f"The number of machines of '{name}' must be a whole number of at least 1, not {shown}.")
    check_count("machine", sum(int(counts.get(name, len(centres[name]))) for name in centres), MAX_MACHINES)
    members = {}
    for name, amount in counts.items():
        names = [] if centres[name] == (name,) else list(centres[name][: int(amount)])
        while len(names) < amount:
            names.append(further_name(name, names, centres))
        if amount != len(centres[name]):
            members[name] = [name] if names == [f"{name} #1"] else names
    return members


def further_name(centre: str, held: Sequence[str], centres: WorkCentres) -> str:
    """The name of one more machine in a work centre that holds these."""
    number = len(held) + 1
    while (name := f"{centre} #{number}") in held or name in centres:
        number += 1
    return name


def members_given(centres: WorkCentres, given: Mapping[str, Sequence[str]]) -> tuple[Ints, list[str], list[str]]:
    """All machines, in order, once some work centres hold those given: the one each comes from, its name and centre."""
    rows: list[tuple[int, int, str, str]] = []
    for centre in centres:
        positions, names = centres.positions(centre), given.get(centre, centres[centre])
        if isinstance(names, str) or not len(names):
            raise InputError(f"Work centre '{centre}' needs a list of one machine or more.")
        rows += [(positions[min(n, len(positions) - 1)], n, name, centre) for n, name in enumerate(names)]
    rows.sort()
    return np.array([row[0] for row in rows]), [row[2] for row in rows], [row[3] for row in rows]
