"""A plant: machines, parts, and each part's steps."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from moga_core.arrays import Bools, Floats, Ints, runs, starts_of
from moga_core.errors import InputError
from moga_core.model.alternatives import Alternatives as Alternatives
from moga_core.model.alternatives import checked_alternatives
from moga_core.model.checks import copied
from moga_core.model.facts import FACTS, Owner, PlantFact, facts_of
from moga_core.model.labelled import by_name, name_of, numbered_names
from moga_core.model.orders import Orders, Origins, Routes
from moga_core.model.plant_checks import SECONDS_IN as SECONDS_IN
from moga_core.model.plant_checks import check_plant
from moga_core.model.plant_fields import fields_of_facts, fields_of_matrix, fields_of_steps
from moga_core.model.site import SITE_FIELDS, Site
from moga_core.model.work_centres import WorkCentres, counted, members_given


class Operations(NamedTuple):
    """Distinct machine-part pairs, sorted by part and then machine. Repeat visits' times are summed.

    A step in a work centre is an operation on each of its machines, with that machine's share of the time.
    """

    parts: Ints
    machines: Ints
    times: Floats


_NAMES_OF_WORK = ("machines", "parts", "centres", "current", "ordered", "time_unit")


@dataclass(frozen=True, eq=False, repr=False)
class Plant:
    """Routings and volumes, stored sparsely. `from_steps` and `from_matrix` build one by name.

    Route r's steps are `starts[r]:starts[r + 1]` of `step_machines` and `step_times`, in route order if `ordered`.
    Route r is that of part r, unless `routes` gives some parts several. `by_route` then has a row for each route.
    In such a derived plant, `origins` says which of the user's parts each row is a share of.

    `step_times` are run times a piece, and `setup_times` are for a batch. They and `available` are in `time_unit`,
    which is "s", "min", "h" or unknown. Volumes and available times are for one `period`, such as "week", if known.

    `machines` are single machines, and `centres` names the work centre of each. Any machine of a work centre can do
    its steps, and its first machine stands for it in `step_machines` and in `alternatives`.
    `current` names each machine's cell today, and `activities` what it does most often in a log.
    `model.facts` lists all that is known of machines, parts and steps. NaN or "" marks a value that is not known.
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
    routes: Routes | None = None
    orders: Orders | None = None
    origins: Origins | None = None

    def __post_init__(self) -> None:
        for field in ("machines", "parts", "notes", "centres"):
            self._own(field, object)
        for field in ("starts", "step_machines"):
            self._own(field, np.int64)
        for fact in FACTS:
            if fact.field not in SITE_FIELDS:
                self._own(fact.field, fact.dtype)
        if self.setup_times is not None:
            self.setup_times[np.isnan(self.setup_times)] = 0.0
        if self.routes is not None:
            routes = Routes(*self.routes).checked(self.parts)
            object.__setattr__(self, "routes", routes if len(routes.parts) > len(self.parts) else None)
        check_plant(self)
        if self.centres == self.machines:
            object.__setattr__(self, "centres", None)
        if self.centres is not None:
            object.__setattr__(self, "step_machines", self.work_centres.first[self.step_machines])
        object.__setattr__(self, "alternatives", checked_alternatives(self))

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
        return cls(**fields_of_steps(steps, volumes, available), ordered=ordered)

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
        return cls(**fields_of_matrix(times, volumes, available, machines, parts))

    @property
    def all_centres(self) -> tuple[str, ...]:
        """`centres`, also where each machine is a work centre of its own."""
        return self.centres or self.machines

    @cached_property
    def work_centres(self) -> WorkCentres:
        """Each work centre's machines by its name. A machine on its own is a work centre too."""
        return WorkCentres(self.machines, self.all_centres)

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
    def all_routes(self) -> Routes:
        """`routes`, also where each part has only one."""
        return self.routes or Routes.one_each(len(self.parts))

    @cached_property
    def all_origins(self) -> Origins:
        """`origins`, also where each row is a whole part."""
        rows = np.arange(len(self.parts))
        return self.origins or Origins(rows, np.ones(len(rows)), rows)

    @cached_property
    def step_routes(self) -> Ints:
        return np.repeat(np.arange(len(self.starts) - 1), np.diff(self.starts))

    @cached_property
    def step_parts(self) -> Ints:
        return self.all_routes.parts[self.step_routes]

    @cached_property
    def piece_times(self) -> Floats:
        """Each step's time a piece, with its share of the set-up. Without a batch size, the set-up is left out."""
        return self.with_setup_shares(self.step_times, self.setup_times, self.step_routes)

    @cached_property
    def alternative_piece_times(self) -> Floats:
        """The same for `alternatives`."""
        if (others := self.alternatives) is None:
            return np.zeros(0)
        return self.with_setup_shares(others.times, others.setups, self.step_routes[others.steps])

    def with_setup_shares(self, times: Floats, setups: Floats | None, routes: Ints) -> Floats:
        """Run times on some routes, each with the share of its set-up that falls on one piece."""
        if setups is None or self.batch_sizes is None:
            return times
        batches = self.batch_sizes[self.all_routes.parts] * self.all_routes.batch_scales
        return times + np.nan_to_num(setups / batches[routes])

    @cached_property
    def by_route(self) -> "Plant":
        """The plant with a row for each route in place of each part, which is what designs are worked out on."""
        if (routes := self.routes) is None:
            return self
        rows = self.shared_out(routes.parts, routes.shares, "route")
        rows["origins"] = Origins(routes.parts, routes.shares, np.arange(len(routes.parts)))
        if self.batch_sizes is not None:
            rows["batch_sizes"] = rows["batch_sizes"] * routes.batch_scales
        if self.batch_sizes is not None and self.transfer_batches is not None:
            is_small = (routes.batch_scales < 1) & (rows["batch_sizes"] < rows["transfer_batches"])
            rows["transfer_batches"] = np.where(is_small, rows["batch_sizes"], rows["transfer_batches"])
        return replace(self, routes=None, **rows)

    def shared_out(self, parts: Ints, shares: Floats, noun: str) -> dict[str, Any]:
        """The fields of a plant whose rows are these shares of these parts, under names such as 'Hub (lot 2)'."""
        origins = self.all_origins
        fields = self._facts_at("part", parts)
        fields["volumes"] = fields["volumes"] * shares
        fields["parts"] = numbered_names(self.parts, parts, noun)
        fields["origins"] = Origins(origins.parts[parts], origins.shares[parts] * shares, origins.routes[parts])
        return fields

    @cached_property
    def operations(self) -> Operations:
        m = len(self.machines)
        pairs, pair_of_step = np.unique(self.step_parts * m + self.step_machines, return_inverse=True)
        times = self.piece_times * self.all_routes.shares[self.step_routes]
        times = np.bincount(pair_of_step, times, len(pairs)).astype(np.float64)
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
        work = self.piece_times * self.volumes[self.step_parts] * self.all_routes.shares[self.step_routes]
        first = self.work_centres.first
        return np.bincount(self.step_machines, work, len(first))[first] / np.bincount(first, self.capacities)[first]

    @cached_property
    def overloaded(self) -> Bools:
        """The machines with more work than available time; none where no such times are given."""
        return (self.loads > 1 + 1e-9) & (self.available is not None)

    def count_of(self, owner: Owner) -> int:
        return len({"machine": self.machines, "part": self.parts, "step": self.step_machines}[owner])

    def has(self, fact: PlantFact) -> bool:
        """Whether there are values of a fact. They may still all be unknown."""
        return getattr(self, "site" if fact.field in SITE_FIELDS else fact.field) is not None

    def values_of(self, fact: PlantFact) -> np.ndarray:
        """A value for each machine, part or step, and `fact.blank` where it is not known."""
        if not self.has(fact):
            return np.full(self.count_of(fact.owner), fact.blank, fact.dtype)
        return np.asarray(getattr(self.site if fact.field in SITE_FIELDS else self, fact.field), fact.dtype)

    def with_facts(self, values: Mapping[PlantFact, np.ndarray]) -> "Plant":
        """With other values of some facts, in the form of `values_of`."""
        return replace(self, **fields_of_facts(values, self.site))

    def has_same_work(self, other: "Plant") -> bool:
        """Whether every design has the same objectives in both, so that there is no need to solve again."""
        if any(getattr(self, name) != getattr(other, name) for name in _NAMES_OF_WORK):
            return False
        return all(map(np.array_equal, self._work(), other._work()))

    def machines_of(self, name: str, where: str = "") -> list[int]:
        """The positions of a work centre's machines, or of one machine. Stray spaces and letter case are forgiven."""
        return self.work_centres.find_centre_or_machine(name, where)

    def machine_index(self, name: str, where: str = "") -> int:
        """The position of a machine, or of the first machine of a work centre."""
        return self.work_centres.find_machine_or_centre(name, where)[0]

    def spread(self, values: Mapping[str, Any], where: str = "") -> dict[int, Any]:
        """Values by machine's position. That of a work centre goes to those of its machines that have none."""
        own: dict[int, Any] = {}
        shared: dict[int, Any] = {}
        for name, value in (by_name(values) or {}).items():
            shared |= dict.fromkeys(self.machines_of(name, where), value)
            if self.machines[machine := self.machine_index(name, where)].casefold() == name.strip().casefold():
                own[machine] = value
        return shared | own

    def with_current(self, cells: Mapping[str, str] | None) -> "Plant":
        """The same plant with today's layout: each machine's cell, under the user's own cell names."""
        if cells is None:
            return replace(self, current=None)
        if by_name(cells) is None:
            raise InputError("Give today's layout as each machine's cell, by the machine's name.")
        current = [""] * len(self.machines)
        spellings: dict[str, str] = {}  # As with machines, letter case and stray spaces make no new name.
        for machine, cell in self.spread(cells, "Today's layout").items():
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
        return self.rebuilt(kept, [self.machines[i] for i in kept], [self.all_centres[i] for i in kept])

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
            others = Alternatives(*(np.asarray(column)[stay] for column in others))
            others = others._replace(steps=places[others.steps], machines=heir[others.machines])
        return replace(
            self,
            machines=tuple(machines),
            centres=tuple(centres),
            starts=starts_of(np.bincount(self.step_routes[steps], minlength=len(self.starts) - 1)),
            step_machines=heir[self.step_machines[steps]],
            alternatives=others,
            site=None if self.site is None else self.site.of(origins),
            **self._facts_at("step", np.flatnonzero(steps)),
            **self._facts_at("machine", origins),
        )

    def __repr__(self) -> str:
        return f"Plant({self.name!r}, {len(self.machines)} machines, {len(self.parts)} parts)"

    def _centre_of(self, name: str, where: str) -> str:
        return self.all_centres[self.machines_of(name, where)[0]]

    def _own(self, field: str, dtype: type) -> None:
        """Keep a copy of a field: names as a tuple, and numbers as an array."""
        values = getattr(self, field)
        if values is not None:
            object.__setattr__(self, field, tuple(values) if dtype is object else copied(values, dtype, field))

    def _facts_at(self, owner: Owner, positions: Ints) -> dict[str, Any]:
        """The fields for some machines, parts or steps, but for the site."""
        facts = [fact for fact in facts_of(owner) if fact.field not in SITE_FIELDS and self.has(fact)]
        return {fact.field: self.values_of(fact)[positions] for fact in facts}

    def _work(self) -> list[Any]:
        others = (self.alternatives or ((), ()))[:2]
        steps = [self.starts, self.step_machines, self.piece_times, self.alternative_piece_times, *others]
        return [self.volumes, self.available is None, self.capacities, *self.all_routes[:2], *steps]
