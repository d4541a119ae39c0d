"""A search in rounds. Within one, tasks know only the front at its start, so threads cannot change the answer."""

import math
from functools import partial

import numpy as np

from moga_core.arrays import Floats, Ints, Labels
from moga_core.decide.weights import PAPER_SETS
from moga_core.engines.job import Job
from moga_core.engines.search import aims
from moga_core.engines.search.aims import Runs
from moga_core.engines.search.archive import Archive
from moga_core.engines.search.bands import bands
from moga_core.engines.search.crew import Crew, Haul, Mesh, Task, Walker
from moga_core.engines.search.effort import Allowance, capacity, seconds_to_report, sweep_work
from moga_core.engines.search.sieve import MOST_BOXES
from moga_core.engines.search.tables import Space

T = {
    "len": 0.5,
    "fresh": 0.1,
    "win": 0.3,
    "end": 0.08,
    "depth": 0.25,
    "hot": 0.35,
    "lo": 0.02,
    "hi": 0.25,
    "chill": 0.01,
    "explore": 0.3,
    "winfresh": 0.4,
    "lenient": 0.5,
    "boxes": 2.0,
    "rounds": 1.0,
    "endshare": 0.1,
    "winlen": 1.0,
    "open": 4,
    "endlen": 1.0,
    "short": 4.0,
    "ecost": 2.5,
    "close": 1.0,
    "v": 0,
    "fmin": 4,
    "flen": 0.7,
    "fheat": 1,
    "cross": 0,
    "xall": 0,
}
_ENDS_ORDER = np.array([0, 3, 1, 2, 4, 5, 0, 3, 0, 5, 0, 3])  # The harder ends get more runs.


class Search:
    """The front under one relocation budget, which may be infinite, and the worst designs met."""

    def __init__(self, space: Space, crew: Crew, job: Job, allowance: Allowance, start: Labels, budget: float):
        self.space, self.crew, self.job, self.allowance, self.budget = space, crew, job, allowance, budget
        self.rng = np.random.default_rng([job.seed, budget < math.inf])
        self.weights = np.array([job.weights, *PAPER_SETS.values()])
        first = Haul(start, space.values(start), 0, 0)
        self.archive = Archive(first, capacity(space, allowance.seconds))
        self.worst = np.repeat(start[:1], 3, axis=0)
        self.ideal, self.anti_ideal = first.values[0].copy(), first.values[0].copy()
        self.evaluations = 0
        self.trail: dict[bytes, int] = {}
        ruled = space.sizes.max() > 1 or len(space.problem.conflicts) or budget < math.inf
        self._lenient_share = 0.5 if ruled else T["lenient"]
        self._take([first])

    @property
    def extremes(self) -> Labels:
        return np.vstack([self.archive.designs[self.archive.values.argmin(axis=0)], self.worst])

    def open(self) -> None:
        """A quick descent toward each end, so that even a search stopped at once has a yardstick."""
        runs = aims.ends(np.array([0, 1, 2, 4, 3, 5]))
        self._temper(runs, min(T["open"] * sweep_work(self.space), 1e7), fresh=0.0)
        starts = self.extremes
        if (banded := bands(self.space)) is not None:
            starts[[1, 5]] = banded
        self._take(self.crew.finish(self._annealing(runs, starts)))

    def find_ends(self, start: float, end: float) -> None:
        """Minimise and maximise each objective alone."""
        count = 1 if self._sweeps() < 3000 else 3
        for done, until, work in self.allowance.rounds(start, end, count):
            amount = max(6, round(work / (T["endlen"] * self._run_work())))
            which = np.resize(_ENDS_ORDER, amount)
            runs, starts = aims.ends(which), self.extremes[which]
            self._temper(runs, work / amount, fresh=1.0 if done == start and count > 1 else 0.5 * (count > 1))
            self._take(self._do(self._annealing(runs, starts), done, until, "Finding the best and worst"))
            if self.crew.stopped:
                return

    def find_front(self, start: float, end: float) -> None:
        count = int(min(max(T["rounds"] * 2 * math.log2(1 + self._sweeps() / 200), 3), 24))
        for done, until, work in self.allowance.rounds(start, end, count):
            if self.crew.stopped:
                return
            late = (until - start) / (end - start)
            rows = np.flatnonzero(~self.archive.explored)
            cost = T["ecost"] * sweep_work(self.space)
            closing = not self.archive.overflowed and len(rows) * cost < T["close"] * work * (
                1 + (end - until) / (until - done)
            )
            share = 0.9 if closing else T["explore"] * 2 * late
            rows = self.rng.permutation(rows)[: int(share * work / cost)]
            rows = rows[np.argsort(self.archive.values[rows, 1], kind="stable")]
            chunks = np.array_split(rows, min(len(rows), self._task_count(work))) if len(rows) else []
            mesh, designs = self._mesh(closing and done > start), self.archive.designs
            each = 1.3 * share * work / max(len(chunks), 1)
            tasks: list[Task] = [
                partial(Walker.explore, mesh=mesh, budget=self.budget, designs=designs[rows], work=each)
                for rows in chunks
            ]
            work -= len(rows) * cost
            hauls = self._do(tasks + self._annealing(*self._plan(work, late), mesh), done, until, "Searching")
            for rows, haul in zip(chunks, hauls, strict=False):
                self.archive.explored[rows[: haul.explored]] = True
            self._take(hauls)

    def _sweeps(self) -> float:
        return self.allowance.work / sweep_work(self.space)

    def _run_work(self) -> float:
        """More effort buys both more runs and longer ones."""
        sweeps = min(max(T["len"] * 0.5 * math.sqrt(self._sweeps()), T["short"]), T["len"] * 8.0 * self.space.units)
        return sweeps * sweep_work(self.space)

    def _plan(self, work: float, late: float) -> tuple[Runs, Labels]:
        front, rng = self.archive.values, self.rng
        long = min(self._run_work(), work * T["win"])
        short = min(sweep_work(self.space) * max(T["fmin"], T["flen"] * self._sweeps() ** 0.33), work / 4)
        winning, ending = (int(T[share] * work / long + rng.random()) for share in ("win", "end"))
        turns = rng.integers(30) + np.arange(winning)
        winners = self._winners(front)[np.maximum(turns % 6 - 1, 0)]
        ends = aims.ends(rng.choice([0, 0, 0, 0, 1, 2], ending))
        fillers = aims.fillers(
            round(work * (1 - T["win"] - T["end"]) / (short + 2 * self.space.pins)) + 1, front, T["depth"], rng
        )
        self._temper(winners, long, T["winfresh"] * 2 * (1 - late))
        self._temper(ends, long, T["winfresh"] * 2 * (1 - late))
        self._temper(fillers, short, T["fresh"] * 2 * (1 - late))
        fillers["heat"] *= T["fheat"]
        runs = np.concatenate([winners, ends, fillers], dtype=winners.dtype)
        starts = self._rehomed(self.archive.designs[aims.best_for(runs, front)])
        for i in range(len(runs) if T["xall"] else winning + ending):
            if not runs["shake"][i] and rng.random() < T["cross"]:
                n, k = self.space.units, self.space.cells
                a, b = starts[i, :n].copy(), self.archive.designs[rng.integers(len(front)), :n]
                for c in rng.integers(k, size=rng.integers(1, 4)):
                    members = b == c
                    target = np.argmax(
                        np.bincount(a[members], minlength=k) / np.maximum(np.bincount(a, minlength=k), 1)
                    )
                    out = np.flatnonzero((a == target) & ~members)
                    vac = a[members & (a != target)]
                    a[members] = target
                    a[out[: len(vac)]] = vac[: len(out)]
                if len(np.unique(a)) == k:
                    starts[i, :n] = a
                    runs["heat"][i] *= 0.5
        return runs, starts

    def _temper(self, runs: Runs, work: float, fresh: float) -> None:
        """A fresh run forgets its start; the others reheat it, some a little and some a lot."""
        draws = self.rng.random((3, len(runs)))
        is_fresh = draws[0] < fresh
        runs["work"] = work
        runs["heat"] = np.where(is_fresh, T["hot"], T["lo"] * (T["hi"] / T["lo"]) ** draws[1])
        runs["chill"] = T["chill"]
        runs["shake"] = is_fresh * min(
            2 * self.space.units, int(0.01 * self.space.units * work / sweep_work(self.space))
        )
        runs["lenient"] = draws[2] < self._lenient_share

    def _rehomed(self, designs: Labels) -> Labels:
        """Where today has more cells than the rules allow, some starts close another of them."""
        problem = self.space.problem
        if self.budget == math.inf or problem.today is None or len(problem.today_names) <= problem.cells:
            return designs
        pinned = np.isin(np.arange(len(problem.today_names) + 1), problem.today[problem.fixed])
        for design in designs[self.rng.integers(3) :: 3]:
            homes = design[self.space.units :]
            if len(loose := np.flatnonzero(~pinned[homes])):
                closed = np.setdiff1d(np.arange(len(problem.today_names)), homes)
                homes[self.rng.choice(loose)] = self.rng.choice(closed)
        return designs

    def _task_count(self, work: float) -> int:
        return self.crew.size if self.allowance.timed else 4 if work < 2e7 else 8 if work < 2e8 else 16

    def _annealing(self, runs: Runs, starts: Labels, mesh: Mesh | None = None) -> list[Task]:
        count, mesh = min(len(runs), self._task_count(runs["work"].sum())), mesh or self._mesh(False)
        return [
            partial(
                Walker.anneal,
                mesh=mesh,
                budget=self.budget,
                runs=runs[task::count].copy(),
                starts=starts[task::count],
                seed=seed,
            )
            for task, seed in enumerate(self.rng.integers(2**32, size=count).tolist())
        ]

    def _mesh(self, fine: bool) -> Mesh:
        boxes = min(MOST_BOXES, int(T["boxes"] * math.sqrt(self.archive.capacity)))
        if fine:
            boxes = min(MOST_BOXES, int(4 * math.sqrt(len(self.archive.values))) + 8)
        return Mesh(self.archive.values, boxes, fine)

    def _do(self, tasks: list[Task], done: float, until: float, stage: str) -> list[Haul]:
        return self.crew.run(
            tasks,
            self.allowance.deadline,
            lambda share: self.job.report(done + share * (until - done), stage),
        )

    def _winners(self, front: Floats) -> Runs:
        return aims.winners(self.weights, front, self.ideal, self.anti_ideal)

    def _precious(self, front: Floats) -> Ints:
        return np.append(aims.best_for(self._winners(front), front), front.argmin(axis=0))

    def _take(self, hauls: list[Haul]) -> None:
        for haul in hauls:
            self.evaluations += haul.evaluations
            if len(haul.values):
                self.ideal = np.minimum(self.ideal, haul.values.min(axis=0))
                tops = haul.values.max(axis=0)
                worse = tops > self.anti_ideal
                self.worst[worse] = haul.designs[haul.values.argmax(axis=0)[worse]]
                self.anti_ideal = np.maximum(self.anti_ideal, tops)
        self.archive.add(hauls, self._precious)
        for design in self.archive.designs[self._precious(self.archive.values)]:
            self.trail.setdefault(design.tobytes(), self.evaluations)
        self.allowance.reserve = (len(self.archive.values) + len(self.trail)) * seconds_to_report(self.space)
