"""The search for advice: a ladder of changes, each of which is really solved."""

import contextlib
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from moga_core.analyses.advice.changes import Change, Changes, largest_cell
from moga_core.analyses.advice.rungs import MAX_RUNGS, Advice, Rung
from moga_core.analyses.floor import FLOOR, study_money
from moga_core.analyses.lead_time import LEAD_TIME
from moga_core.analyses.protocol import answered
from moga_core.decide.result import Result
from moga_core.designs.conclusions import share_at_shared_stations
from moga_core.designs.grouping import Grouping
from moga_core.designs.risks import slight_cells
from moga_core.engines.job import Job
from moga_core.errors import InputError
from moga_core.studies.study import Study

_EMPTY_CELL = 0.1  # What a cell with next to no parts takes off a design's merit, or share in one cell.
_NEARLY_IDLE = 0.25  # Of the average machine's load.
_AS_QUICK = 1.0  # The limit on lead time that is proposed: today's.


def ladder(study: Study, job: Job) -> Advice:
    """Each rung is the cheapest kind of change that gains. `job.offer` gets the rungs as they come."""
    # A search by the clock would take its full time for every rung, although nobody has asked for that.
    solver = replace(study.solver, seconds=None)
    search = _Search(replace(study.choosing(None), solver=solver), job)
    while len(search.rungs) < MAX_RUNGS and search.kinds and not search.rungs[-1].is_enough and not job.stopped():
        job.offer(Advice(tuple(search.rungs), stopped=True))
        done = len(search.rungs) - 1
        part = job.part(done / MAX_RUNGS, (done + 1) / MAX_RUNGS, f"Seeking change {done + 1}")
        part.report(0.0, "")
        if not search.limit_lead_time(part) and not search.raise_share(part):
            break
    return Advice(tuple(search.rungs), job.stopped())


class _Search:
    """`study` is that of the last rung, and `kinds` are the kinds of change that may still gain, the cheapest first."""

    def __init__(self, study: Study, job: Job) -> None:
        rules = study.result.problem.rules
        self.study, self.job = study, job
        self.changes = changes = Changes(study.grouping, rules.cells, study.solver.seed, job)
        self.kinds: list[Callable[[Result, Grouping, tuple[float, ...]], Change | None]] = [
            changes.more_weight,
            changes.other_cells,
            changes.leave_out,
            changes.interchangeable,
            changes.buy,
        ]
        self.rungs = [_rung(Change("The plant as it is", "start", rules, study.weights), study, job.part(0, 0))]
        self._has_tried_limit = rules.max_lead_time is not None

    def limit_lead_time(self, job: Job) -> bool:
        """Add a rung that keeps today's lead time, if the last one is slower. Later rungs keep that limit."""
        last = self.rungs[-1]
        if not last.slower or self._has_tried_limit:
            return False
        rules = replace(last.rules, max_lead_time=_AS_QUICK)
        try:
            change, study = self._solved(Change("Limit lead time to today's", "free", rules, last.weights), job)
        except InputError:  # No such design was found under these rules, but one may be after a further change.
            return False
        self._has_tried_limit = True
        return _is_buildable(study.grouping) and self._add(change, study, job)

    def raise_share(self, job: Job) -> bool:
        """Try the kinds of change in turn, until one gives a rung."""
        for kind in list(self.kinds):
            if job.stopped():
                return False
            change = kind(self.study.result, self.study.grouping, self.study.weights)
            if change is None:
                continue
            self.kinds.remove(kind)
            try:
                change, study = self._solved_for_gain(change, job)
            except InputError:  # As when the change makes the plant too large for the exact engine.
                continue
            if self._gains(study.grouping):
                # More of the same waits until all else has been tried, short of buying.
                self.kinds.append(kind)
                self.kinds.sort(key=lambda each: each == self.changes.buy)
                return self._add(change, study, job)
        return False

    def _add(self, change: Change, study: Study, job: Job) -> bool:
        rung = _rung(change, study, job.part(1, 1))
        if job.stopped():
            return False
        self.study = study
        self.rungs.append(rung)
        return True

    def _solved_for_gain(self, change: Change, job: Job) -> tuple[Change, Study]:
        """Where even load takes all that a change gives, more weight on moves comes with it."""
        change, study = self._solved(change, job.part(0, 0.6))
        if self._gains(study.grouping):
            return change, study
        heavier = self.changes.more_weight(study.result, study.grouping, change.weights)
        if heavier is None or not self._gains(replace(study, weights=heavier.weights).grouping):
            return change, study
        change = change._replace(text=f"{change.text}\n{heavier.text} as well", weights=heavier.weights)
        return self._solved(change, job.part(0.6, 1))

    def _solved(self, change: Change, job: Job) -> tuple[Change, Study]:
        """A change whose best design has too large a cell is solved again, with a limit on the size of cells."""
        start = self.study
        result = start.solver.solve(start.result.problem.given_plant, change.rules, change.weights, job, start.flow)
        study = replace(start, result=result, weights=result.weights, named=(), planned=(), answers={})
        most = largest_cell(result.problem)
        if np.bincount(study.design.labels).max() <= most:
            return change, study
        text = f"{change.text}\nAllow at most {most} machines in a cell"
        return self._solved(change._replace(text=text, rules=replace(change.rules, max_size=most)), job)

    def _gains(self, better: Grouping) -> bool:
        now = self.study.grouping
        if better.in_one_cell < now.in_one_cell or better.is_weak > now.is_weak or not _is_buildable(better):
            return False
        return self._merit(better) - self._merit(now) >= self.changes.least_gain / 2

    def _merit(self, grouping: Grouping) -> float:
        return self.changes.merit(grouping) - _EMPTY_CELL * (len(grouping.empty_cells) + len(slight_cells(grouping)))


def _is_buildable(grouping: Grouping) -> bool:
    """Whether it has two cells at least, and no machine that is bought only to stand nearly idle.

    A bought machine could change places with a like one, so every machine of its work centre must have work.
    """
    centres, loads = grouping.problem.cell_plant.work_centres.numbers, grouping.plant.loads
    like_bought = np.isin(centres, centres[grouping.problem.bought])
    return len(grouping.cells) >= 2 and bool((loads[like_bought] >= _NEARLY_IDLE * loads.mean()).all())


def _rung(change: Change, study: Study, job: Job) -> Rung:
    """The figures of a study's design, with the lead time and the money that its pages would show."""
    grouping, problem = study.grouping, study.result.problem
    rung = Rung(
        *change,
        moves=float(grouping.values[0]),
        in_one_cell=grouping.in_one_cell,
        shared_trips=problem.shared_trips,
        weak=grouping.is_weak,
        at_shared_stations=share_at_shared_stations(problem),
    )
    with contextlib.suppress(InputError):
        study = answered(study, LEAD_TIME, job)
    if (simulated := study.answer(LEAD_TIME)) is not None:
        times = simulated.times
        today, design = times.with_unexplained(times.today), times.with_unexplained(times.design)
        rung = replace(rung, slower=times.is_surely_slower)
        if today and design is not None:
            rung = replace(rung, lead_time=design / today)
    if study.rates.has_handling:
        with contextlib.suppress(InputError):
            study = answered(study, FLOOR, job)
    if (money := study_money(study)) is not None:
        rung = replace(rung, one_off=money.one_off, saving=money.saving, net_present_value=money.net_present_value)
    return rung
