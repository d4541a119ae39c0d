"""A plant: machines, parts, and each part's steps."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from moga_core.arrays import Bools, Floats, Ints, starts_of
from moga_core.errors import InputError, TooLarge
from moga_core.words import listing, suggestion

MAX_MACHINES = 1_000
MAX_PARTS = 100_000
# Times, volumes and available times within these keep every squared load finite and above zero.
SMALLEST, LARGEST = 1e-30, 1e30
SECONDS_IN = {"s": 1.0, "min": 60.0, "h": 3600.0}


class Operations(NamedTuple):
    """Distinct machine-part pairs, sorted by part and then machine. Repeat visits' times are summed."""

    parts: Ints
    machines: Ints
    times: Floats


@dataclass(frozen=True, eq=False, repr=False)
class Plant:
    """Routings and volumes, stored sparsely. `from_steps` and `from_matrix` build one by name.

    Part j's steps are `starts[j]:starts[j + 1]` of `step_machines` and `step_times`, in route order if
    `ordered`. `available` is in the same unit as the times: `time_unit`, which is "s", "min", "h" or
    unknown. `current` names each machine's cell today, "" for one that has none.
    """

    machines: tuple[str, ...]
    parts: tuple[str, ...]
    volumes: Floats
    starts: Ints
    step_machines: Ints
    step_times: Floats
    ordered: bool = False
    available: Floats | None = None
    current: tuple[str, ...] | None = None
    time_unit: str = ""
    name: str = ""
    notes: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        for field in ("machines", "parts", "notes", "current"):
            if getattr(self, field) is not None:
                object.__setattr__(self, field, tuple(getattr(self, field)))
        for field in ("volumes", "step_times", "available"):
            self._own(field, np.float64)
        for field in ("starts", "step_machines"):
            self._own(field, np.int64)
        _check_names("machine", self.machines, MAX_MACHINES)
        _check_names("part", self.parts, MAX_PARTS)
        self._check_shapes()
        self._check_amounts()

    @classmethod
    def from_steps(
        cls,
        steps: Iterable[tuple[str, str, float]],
        volumes: Mapping[str, float] | None = None,
        available: Mapping[str, float] | None = None,
        *,
        ordered: bool = True,
    ) -> "Plant":
        """From (part, machine, time) rows, each part's in route order. Without volumes, each is 1."""
        routes: dict[str, list[tuple[int, float]]] = {}
        machines: dict[str, int] = {}
        for part, machine, time in steps:
            routes.setdefault(part, []).append((machines.setdefault(machine, len(machines)), time))
        flat = [step for route in routes.values() for step in route]
        return cls(
            machines=tuple(machines),
            parts=tuple(routes),
            volumes=np.ones(len(routes)) if volumes is None else _in_order(volumes, routes, "volume"),
            starts=starts_of(np.array([len(route) for route in routes.values()])),
            step_machines=np.array([machine for machine, _ in flat]),
            step_times=np.array([time for _, time in flat]),
            ordered=ordered,
            available=None if available is None else _in_order(available, machines, "available time"),
        )

    @classmethod
    def from_matrix(
        cls,
        times: ArrayLike,
        volumes: ArrayLike | None = None,
        available: ArrayLike | None = None,
        *,
        machines: Sequence[str] | None = None,
        parts: Sequence[str] | None = None,
    ) -> "Plant":
        """From a table of times with a row for each machine, 0 where the part skips it."""
        table = _array(times, np.float64, "times")
        if table.ndim != 2:
            raise InputError("The times must be a table: a row for each machine and a column for each part.")
        m, n = table.shape
        if (machines is not None and len(machines) != m) or (parts is not None and len(parts) != n):
            raise InputError(f"The table needs {m} machine names and {n} part names.")
        step_parts, step_machines = np.nonzero(table.T)
        return cls(
            machines=tuple(machines or (f"M{i + 1}" for i in range(m))),
            parts=tuple(parts or (f"P{j + 1}" for j in range(n))),
            volumes=np.ones(n) if volumes is None else np.asarray(volumes),
            starts=starts_of(np.bincount(step_parts, minlength=n)),
            step_machines=step_machines,
            step_times=table[step_machines, step_parts],
            available=None if available is None else np.asarray(available),
        )

    @cached_property
    def step_parts(self) -> Ints:
        return np.repeat(np.arange(len(self.parts)), np.diff(self.starts))

    @cached_property
    def operations(self) -> Operations:
        m = len(self.machines)
        pairs, pair_of_step = np.unique(self.step_parts * m + self.step_machines, return_inverse=True)
        times = np.bincount(pair_of_step, self.step_times, len(pairs)).astype(np.float64)
        return Operations(pairs // m, pairs % m, times)

    @cached_property
    def loads(self) -> Floats:
        """Each machine's work a period; as a share of its available time, where that is given."""
        work = self.step_times * self.volumes[self.step_parts]
        total = np.bincount(self.step_machines, work, len(self.machines)).astype(np.float64)
        return total if self.available is None else total / self.available

    @cached_property
    def overloaded(self) -> Bools:
        """The machines with more work than available time; none where no such times are given."""
        return (self.loads > 1 + 1e-9) & (self.available is not None)

    def machine_index(self, name: str, where: str = "") -> int:
        """The position of a machine named by a user. Stray spaces and letter case are forgiven."""
        if name in self._positions:
            return self._positions[name]
        folded = str(name).strip().casefold()
        matches = [i for i, machine in enumerate(self.machines) if machine.casefold() == folded]
        if len(matches) == 1:
            return matches[0]
        lead = f"{where}: there" if where else "There"
        raise InputError(f"{lead} is no machine called '{name}'.{suggestion(folded, self.machines)}")

    def is_same_shop(self, other: "Plant") -> bool:
        """Whether it has the same machines, in any order, so that rules and designs carry from one to the other."""
        return set(self.machines) == set(other.machines)

    def with_current(self, cells: Mapping[str, str] | None) -> "Plant":
        """The same plant with today's layout: each machine's cell, under the user's own cell names."""
        current = [""] * len(self.machines)
        spellings: dict[str, str] = {}  # As with machines, letter case and stray spaces make no new name.
        for machine, cell in (cells or {}).items():
            name = spellings.setdefault(" ".join(str(cell).split()).casefold(), str(cell).strip())
            current[self.machine_index(machine, "Today's layout")] = name
        return replace(self, current=tuple(current) if any(current) else None)

    def without(self, machines: Iterable[int]) -> "Plant":
        """The plant less some machines, whose neighbours on a route become consecutive."""
        keep = np.ones(len(self.machines), dtype=bool)
        keep[list(machines)] = False
        if keep.all():
            return self
        steps = keep[self.step_machines]
        kept = np.flatnonzero(keep)
        return replace(
            self,
            machines=tuple(self.machines[i] for i in kept),
            starts=starts_of(np.bincount(self.step_parts[steps], minlength=len(self.parts))),
            step_machines=(np.cumsum(keep) - 1)[self.step_machines[steps]],
            step_times=self.step_times[steps],
            available=None if self.available is None else self.available[keep],
            current=None if self.current is None else tuple(self.current[i] for i in kept),
        )

    def __repr__(self) -> str:
        return f"Plant({self.name!r}, {len(self.machines)} machines, {len(self.parts)} parts)"

    @cached_property
    def _positions(self) -> dict[str, int]:
        return {name: i for i, name in enumerate(self.machines)}

    def _own(self, field: str, dtype: type) -> None:
        """Copy an array, so that a caller's later edits cannot get past the checks or the caches."""
        if getattr(self, field) is not None:
            object.__setattr__(self, field, _array(getattr(self, field), dtype, field.replace("_", " ")))

    def _check_shapes(self) -> None:
        m, n, steps = len(self.machines), len(self.parts), self.step_machines.size
        if self.volumes.shape != (n,):
            raise InputError(f"There are {n} parts but {self.volumes.size} volumes.")
        if self.available is not None and self.available.shape != (m,):
            raise InputError(f"There are {m} machines but {self.available.size} available times.")
        if self.current is not None and len(self.current) != m:
            raise InputError(f"There are {m} machines but today's layout places {len(self.current)}.")
        if self.time_unit and self.time_unit not in SECONDS_IN:
            raise InputError(f"The time unit must be s, min or h, not '{self.time_unit}'.")
        if not (
            self.starts.shape == (n + 1,)
            and self.step_machines.shape == self.step_times.shape == (steps,)
            and (self.starts[0], self.starts[-1]) == (0, steps)
            and (self.starts[1:] >= self.starts[:-1]).all()
            and ((self.step_machines >= 0) & (self.step_machines < m)).all()
        ):
            raise InputError("The plant's steps do not match its machines and parts.")

    def _check_amounts(self) -> None:
        if (j := _first_bad(self.volumes, zero=True)) is not None:
            raise InputError(f"The volume of part '{self.parts[j]}' {_fault(self.volumes[j])}.")
        if (s := _first_bad(self.step_times, zero=True)) is not None:
            part, machine = self.parts[self.step_parts[s]], self.machines[self.step_machines[s]]
            raise InputError(f"The time of part '{part}' on '{machine}' {_fault(self.step_times[s])}.")
        if self.available is not None and (i := _first_bad(self.available, zero=False)) is not None:
            raise InputError(
                f"The available time of '{self.machines[i]}' {_fault(self.available[i])}. "
                "Give one for every machine, or for none."
            )


def _array(values: ArrayLike, dtype: type, what: str) -> np.ndarray:
    try:
        return np.array(values, dtype=dtype)
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(f"The plant's {what} must be numbers: {error}") from None


def _check_names(kind: str, names: tuple[str, ...], most: int) -> None:
    if not names:
        raise InputError(f"The plant has no {kind}s.")
    if len(names) > most:
        raise TooLarge(f"The plant has {len(names):,} {kind}s; the limit is {most:,}.")
    if not all(isinstance(name, str) and name.strip() for name in names):
        raise InputError(f"Every {kind} needs a name, as text.")
    if repeated := [f"'{name}'" for name, times in Counter(names).items() if times > 1]:
        raise InputError(f"Each {kind} may be named once only; repeated: {listing(repeated)}.")


def _first_bad(values: Floats, zero: bool) -> int | None:
    good = ((values >= SMALLEST) & (values <= LARGEST)) | ((values == 0) & zero)
    return None if good.all() else int(np.argmin(good))


def _fault(value: float) -> str:
    if np.isnan(value):
        return "is missing or not a number"
    if value <= 0:
        return f"is negative ({value:g})" if value else "is zero"
    return f"is {value:g}, outside the range of {SMALLEST:g} to {LARGEST:g}"


def _in_order(values: Mapping[str, float], names: Iterable[str], what: str) -> Floats:
    if missing := [f"'{name}'" for name in names if name not in values]:
        raise InputError(f"No {what} is given for {listing(missing)}.")
    return np.array([values[name] for name in names])
