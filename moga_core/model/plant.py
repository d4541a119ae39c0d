"""A plant: machines, parts, and each part's steps."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from moga_core.arrays import Bools, Floats, Ints, runs, starts_of
from moga_core.errors import InputError
from moga_core.model.checks import MAX_MACHINES, MAX_PARTS, check_names, copied, fault, first_bad
from moga_core.model.labelled import by_name, in_order, labels_on, name_of
from moga_core.model.site import Site
from moga_core.model.work_centres import WorkCentres, counted, members_given
from moga_core.words import suggestion

SECONDS_IN = {"s": 1.0, "min": 60.0, "h": 3600.0}


class Operations(NamedTuple):
    """Distinct machine-part pairs, sorted by part and then machine. Repeat visits' times are summed.

    A step in a work centre is an operation on each of its machines, with that machine's share of the time.
    """

    parts: Ints
    machines: Ints
    times: Floats


class Alternatives(NamedTuple):
    """Other machines that can do a step, each in its own time. `steps` are positions in `Plant.step_machines`."""

    steps: Ints
    machines: Ints
    times: Floats


@dataclass(frozen=True, eq=False, repr=False)
class Plant:
    """Routings and volumes, stored sparsely. `from_steps` and `from_matrix` build one by name.

    Part j's steps are `starts[j]:starts[j + 1]` of `step_machines` and `step_times`, in route order if
    `ordered`. `available` is in the same unit as the times: `time_unit`, which is "s", "min", "h" or
    unknown. `current` names each machine's cell today, "" for one that has none.

    `machines` are single machines, and `centres` names the work centre of each. Any machine of a work centre can do
    its steps, and its first machine stands for it in `step_machines` and in `alternatives`.
    `transfer_batches` and `batch_sizes` are pieces, one a part, with NaN where they are not known.
    `activities` has what each machine does most often, if the plant is from a log.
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
    centres: tuple[str, ...] | None = None
    alternatives: Alternatives | None = None
    site: Site | None = None
    transfer_batches: Floats | None = None
    batch_sizes: Floats | None = None
    periods_a_year: float | None = None
    activities: tuple[str, ...] | None = None
    setup_times: Floats | None = None
    piece_values: Floats | None = None
    period: str = ""

    def __post_init__(self) -> None:
        for field in ("machines", "parts", "notes", "current", "centres", "activities"):
            if getattr(self, field) is not None:
                object.__setattr__(self, field, tuple(getattr(self, field)))
        for field in ("volumes", "step_times", "available", "transfer_batches", "batch_sizes"):
            self._own(field, np.float64)
        for field in ("starts", "step_machines"):
            self._own(field, np.int64)
        check_names("machine", self.machines, MAX_MACHINES)
        check_names("part", self.parts, MAX_PARTS)
        self._check_shapes()
        self._check_amounts()
        if self.centres == self.machines:
            object.__setattr__(self, "centres", None)
        if self.centres is not None:
            object.__setattr__(self, "step_machines", self.work_centres.first[self.step_machines])
        object.__setattr__(self, "alternatives", self._checked_alternatives())

    @classmethod
    def from_steps(
        cls,
        steps: Iterable[tuple[str, str, float]],
        volumes: Mapping[str, float] | None = None,
        available: Mapping[str, float] | None = None,
        *,
        ordered: bool = True,
    ) -> "Plant":
        """A plant from its steps.

        Args:
            steps: Rows of part, machine and time, each part's in route order; or a DataFrame of those columns.
            volumes: Pieces a period, by part. Without them, each is 1.
            available: Time a period, by machine, in the unit of the steps' times.
            ordered: Whether the order of each part's rows is that of its route.
        """
        routes: dict[str, list[tuple[int, float]]] = {}
        machines: dict[str, int] = {}
        for row in steps.itertuples(index=False) if hasattr(steps, "itertuples") else steps:
            if len(row) != 3:
                raise InputError(f"Each step is a part, a machine and a time, not {tuple(row)}.")
            machine = machines.setdefault(name_of(row[1]), len(machines))
            routes.setdefault(name_of(row[0]), []).append((machine, row[2]))
        flat = [step for route in routes.values() for step in route]
        return cls(
            machines=tuple(machines),
            parts=tuple(routes),
            volumes=np.ones(len(routes)) if volumes is None else in_order(volumes, routes, "volume"),
            starts=starts_of(np.array([len(route) for route in routes.values()])),
            step_machines=np.array([machine for machine, _ in flat]),
            step_times=np.array([time for _, time in flat]),
            ordered=ordered,
            available=in_order(available, machines, "available time"),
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
        """A plant from a table of times.

        Args:
            times: A row for each machine and a column for each part, 0 where the part skips the machine.
                A DataFrame brings its own labels, and its gaps are skips too.
            volumes: Pieces a period, in the order of the parts or by name. Without them, each is 1.
            available: Time a period, in the order of the machines or by name.
            machines: The rows' names. Default: the DataFrame's, or else M1, M2 and so on.
            parts: The columns' names. Default: the DataFrame's, or else P1, P2 and so on.
        """
        frame: Any = times if hasattr(times, "columns") else None
        table = copied(times if frame is None else frame.fillna(0), np.float64, "times")
        if table.ndim != 2:
            raise InputError("The times must be a table: a row for each machine and a column for each part.")
        m, n = table.shape

        def names(given: Sequence[str] | None, axis: int, letter: str) -> tuple[str, ...]:
            if given is not None:
                return tuple(map(name_of, given))
            own = None if frame is None else labels_on(frame.axes[axis])
            return own or tuple(f"{letter}{i + 1}" for i in range(table.shape[axis]))

        machines, parts = names(machines, 0, "M"), names(parts, 1, "P")
        if (len(machines), len(parts)) != (m, n):
            raise InputError(f"The table needs {m} machine names and {n} part names.")
        step_parts, step_machines = np.nonzero(table.T)
        return cls(
            machines=machines,
            parts=parts,
            volumes=np.ones(n) if volumes is None else in_order(volumes, parts, "volume"),
            starts=starts_of(np.bincount(step_parts, minlength=n)),
            step_machines=step_machines,
            step_times=table[step_machines, step_parts],
            available=in_order(available, machines, "available time"),
        )

    @cached_property
    def work_centres(self) -> WorkCentres:
        """Each work centre's machines by its name. A machine on its own is a work centre too."""
        return WorkCentres(self.machines, self.centres or self.machines)

    @property
    def has_choices(self) -> bool:
        """Whether more than one machine can do some steps."""
        return self.centres is not None or self.alternatives is not None

    @cached_property
    def capacities(self) -> Floats:
        """What a machine's work is divided by to give its load: its available time, or 1."""
        return np.ones(len(self.machines)) if self.available is None else self.available

    @cached_property
    def shares(self) -> Floats:
        """Each machine's share of the work of its work centre."""
        first = self.work_centres.first
        return self.capacities / np.bincount(first, self.capacities)[first]

    @cached_property
    def step_parts(self) -> Ints:
        return np.repeat(np.arange(len(self.parts)), np.diff(self.starts))

    @cached_property
    def piece_times(self) -> Floats:
        """Each step's time a piece, with its share of the set-up."""
        return self.step_times

    @cached_property
    def operations(self) -> Operations:
        m = len(self.machines)
        pairs, pair_of_step = np.unique(self.step_parts * m + self.step_machines, return_inverse=True)
        times = np.bincount(pair_of_step, self.step_times, len(pairs)).astype(np.float64)
        if self.centres is None:
            return Operations(pairs // m, pairs % m, times)
        centres = self.work_centres
        centre = centres.numbers[pairs % m]
        pair = np.repeat(np.arange(len(pairs)), np.diff(centres.starts)[centre])
        parts, machines = pairs[pair] // m, centres.members[runs(centres.starts, centre)]
        order = np.lexsort((machines, parts))
        return Operations(parts[order], machines[order], (times[pair] * self.shares[machines])[order])

    @cached_property
    def loads(self) -> Floats:
        """Each machine's work a period; as a share of its available time, where that is given.

        Steps are on their primary machines, and a work centre's machines share its work evenly.
        """
        work = self.step_times * self.volumes[self.step_parts]
        first = self.work_centres.first
        return np.bincount(self.step_machines, work, len(first))[first] / np.bincount(first, self.capacities)[first]

    @cached_property
    def overloaded(self) -> Bools:
        """The machines with more work than available time; none where no such times are given."""
        return (self.loads > 1 + 1e-9) & (self.available is not None)

    def machines_of(self, name: str, where: str = "") -> list[int]:
        """The positions of a work centre's machines, or of one machine. Stray spaces and letter case are forgiven."""
        return self._find(self._centres_first, name, where)

    def machine_index(self, name: str, where: str = "") -> int:
        """The position of a machine, or of the first machine of a work centre."""
        return self._find(self._machines_first, name, where)[0]

    def spread(self, values: Mapping[str, Any], where: str = "") -> dict[int, Any]:
        """Values by machine's position. That of a work centre goes to those of its machines that have none."""
        own: dict[int, Any] = {}
        shared: dict[int, Any] = {}
        for name, value in (by_name(values) or {}).items():
            shared |= dict.fromkeys(self.machines_of(name, where), value)
            if self.machines[machine := self.machine_index(name, where)].casefold() == name.strip().casefold():
                own[machine] = value
        return shared | own

    def is_same_shop(self, other: "Plant") -> bool:
        """Whether it has the same machines, in any order, so that rules and designs carry from one to the other."""
        return set(self.machines) == set(other.machines)

    def with_current(self, cells: Mapping[str, str] | None) -> "Plant":
        """The same plant with today's layout: each machine's cell, under the user's own cell names."""
        current = [""] * len(self.machines)
        spellings: dict[str, str] = {}  # As with machines, letter case and stray spaces make no new name.
        if cells is not None and by_name(cells) is None:
            raise InputError("Give today's layout as each machine's cell, by the machine's name.")
        for machine, cell in ({} if cells is None else self.spread(cells, "Today's layout")).items():
            name = name_of(cell).strip()
            current[machine] = spellings.setdefault(" ".join(name.split()).casefold(), name)
        return replace(self, current=tuple(current) if any(current) else None)

    def with_counts(self, counts: Mapping[str, int]) -> "Plant":
        """With so many identical machines in each work centre named: `Lathe #1`, `Lathe #2` and so on.

        Machines that are there keep their facts, and further ones copy those of the last.
        """
        given = {self._centre_of(name, "Number of machines"): n for name, n in (by_name(counts) or {}).items()}
        return self.with_members(counted(self.work_centres, given))

    def with_members(self, members: Mapping[str, Sequence[str]]) -> "Plant":
        """With these named machines in each work centre named, as in `{"Lathe": ["L-101", "L-102"]}`."""
        given = {self._centre_of(name, "Work centres"): names for name, names in members.items()}
        origins, machines, centres = members_given(self.work_centres, given)
        return self.rebuilt(origins, machines, centres)

    def without(self, machines: Iterable[int]) -> "Plant":
        """The plant less some machines. Steps that no machine is left for go, and their neighbours meet."""
        kept = np.setdiff1d(np.arange(len(self.machines)), list(machines))
        if len(kept) == len(self.machines):
            return self
        return self.rebuilt(kept, [self.machines[i] for i in kept], [(self.centres or self.machines)[i] for i in kept])

    def rebuilt(self, origins: Ints, machines: Sequence[str], centres: Sequence[str]) -> "Plant":
        """With other machines, each of which takes the facts, and can do the steps, of the one at `origins`."""
        first = self.work_centres.first
        heir = np.full(len(first), -1)
        heir[first[origins]] = np.arange(len(origins))
        steps = heir[self.step_machines] >= 0
        others = self.alternatives
        if others is not None:
            stay = steps[others.steps] & (heir[others.machines] >= 0)
            places = np.cumsum(steps) - 1
            others = Alternatives(places[others.steps[stay]], heir[others.machines[stay]], others.times[stay])
        return replace(
            self,
            machines=tuple(machines),
            centres=tuple(centres),
            starts=starts_of(np.bincount(self.step_parts[steps], minlength=len(self.parts))),
            step_machines=heir[self.step_machines[steps]],
            step_times=self.step_times[steps],
            alternatives=others,
            available=None if self.available is None else self.available[origins],
            current=None if self.current is None else tuple(self.current[i] for i in origins),
            activities=None if self.activities is None else tuple(self.activities[i] for i in origins),
            site=None if self.site is None else self.site.of(origins),
        )

    def __repr__(self) -> str:
        return f"Plant({self.name!r}, {len(self.machines)} machines, {len(self.parts)} parts)"

    @cached_property
    def _centres_first(self) -> dict[str, list[int]]:
        """A name can be both a machine's and its work centre's, once a second machine is bought."""
        return self._machines_first | {name: self.work_centres.positions(name) for name in self.work_centres}

    @cached_property
    def _machines_first(self) -> dict[str, list[int]]:
        centres = {name: self.work_centres.positions(name) for name in self.work_centres}
        return centres | {name: [i] for i, name in enumerate(self.machines)}

    def _find(self, known: dict[str, list[int]], name: str, where: str) -> list[int]:
        if name in known:
            return known[name]
        folded = str(name).strip().casefold()
        matches = [machines for candidate, machines in known.items() if candidate.casefold() == folded]
        if len(matches) == 1:
            return matches[0]
        lead = f"{where}: there" if where else "There"
        raise InputError(f"{lead} is no machine called '{name}'.{suggestion(folded, known)}")

    def _centre_of(self, name: str, where: str) -> str:
        return (self.centres or self.machines)[self.machines_of(name, where)[0]]

    def _own(self, field: str, dtype: type) -> None:
        if getattr(self, field) is not None:
            object.__setattr__(self, field, copied(getattr(self, field), dtype, field))

    def _check_shapes(self) -> None:
        m, n, steps = len(self.machines), len(self.parts), self.step_machines.size
        if self.volumes.shape != (n,):
            raise InputError(f"There are {n} parts but {self.volumes.size} volumes.")
        if self.available is not None and self.available.shape != (m,):
            raise InputError(f"There are {m} machines but {self.available.size} available times.")
        if self.current is not None and len(self.current) != m:
            raise InputError(f"There are {m} machines but today's layout places {len(self.current)}.")
        if self.activities is not None and len(self.activities) != m:
            raise InputError(f"There are {m} machines but {len(self.activities)} activities.")
        if self.centres is not None and (len(self.centres) != m or not all(self.centres)):
            raise InputError(f"Each of the {m} machines needs the name of its work centre.")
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
        if (j := first_bad(self.volumes, zero=True)) is not None:
            raise InputError(f"The volume of part '{self.parts[j]}' {fault(self.volumes[j])}.")
        if (s := first_bad(self.step_times, zero=True)) is not None:
            part, machine = self.parts[self.step_parts[s]], self.machines[self.step_machines[s]]
            raise InputError(f"The time of part '{part}' on '{machine}' {fault(self.step_times[s])}.")
        if self.available is not None and (i := first_bad(self.available, zero=False)) is not None:
            raise InputError(
                f"The available time of '{self.machines[i]}' {fault(self.available[i])}. "
                "Give one for every machine, or for none."
            )
        for what, pieces in (("transfer batch", self.transfer_batches), ("batch size", self.batch_sizes)):
            if pieces is not None and pieces.shape != self.volumes.shape:
                raise InputError(f"There are {len(self.parts)} parts but {pieces.size} values of {what}.")
            if pieces is not None and (j := first_bad(pieces, zero=False, unknown=True)) is not None:
                raise InputError(f"The {what} of part '{self.parts[j]}' {fault(pieces[j])}.")
        if self.periods_a_year is not None and first_bad(np.array([self.periods_a_year]), zero=False) is not None:
            raise InputError(f"The number of periods a year {fault(self.periods_a_year)}.")
        if self.site is not None:
            self.site.check(self.machines)

    def _checked_alternatives(self) -> Alternatives | None:
        """Sorted by step, each work centre once at its quickest, and never the step's own."""
        if self.alternatives is None:
            return None
        kinds = (np.int64, np.int64, np.float64)
        steps, machines, times = map(copied, self.alternatives, kinds, ["alternatives"] * 3)
        m = len(self.machines)
        if not (
            steps.shape == machines.shape == times.shape == (steps.size,)
            and ((steps >= 0) & (steps < len(self.step_times)) & (machines >= 0) & (machines < m)).all()
        ):
            raise InputError("The plant's alternatives do not match its steps and machines.")
        if (a := first_bad(times, zero=True)) is not None:
            part, machine = self.parts[self.step_parts[steps[a]]], self.machines[machines[a]]
            raise InputError(f"The time of part '{part}' on '{machine}' {fault(times[a])}.")
        machines = self.work_centres.first[machines]
        order = np.argsort(times, kind="stable")
        order = order[machines[order] != self.step_machines[steps[order]]]
        kept = order[np.unique((steps * m + machines)[order], return_index=True)[1]]
        return Alternatives(steps[kept], machines[kept], times[kept]) if len(kept) else None
