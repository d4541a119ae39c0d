"""The decision that a study supports: whether to build, what to do first, and what could go wrong."""

import contextlib
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

from moga_core.analyses.floor import FLOOR, study_money
from moga_core.analyses.key_figures import KeyFigure, key_figures
from moga_core.analyses.lead_time import LEAD_TIME, held_lead_times
from moga_core.analyses.protocol import Analysis, answered
from moga_core.analyses.rollout import ROLLOUT
from moga_core.analyses.verdict_risks import verdict_risks
from moga_core.designs import conclusions, lead_time_words, money_words
from moga_core.designs.lead_time import why_no_lead_time
from moga_core.designs.money import Money
from moga_core.designs.phases import WHOLE, Figures, Phase
from moga_core.designs.rollout import why_no_rollout
from moga_core.engines.job import Job
from moga_core.errors import InputError
from moga_core.floor.moves import Move
from moga_core.floor.plan import FloorPlan
from moga_core.studies.study import Study
from moga_core.words import count, listing

Decision = Literal["build", "build part", "do not build", "nothing to build", "open"]
_CLEARLY_MORE = 1.1  # Times the cells' net present value. A smaller lead is within what the rates can tell.


@dataclass(frozen=True)
class Verdict:
    """All in plain sentences. The decision is "open" where it needs something that the user has not given.

    `reason` says why, and `next_step` what to build first or else what to do instead. The gravest risk comes first.
    `figures` and `plan` are of the shop after `phases` or, where there are none, of the whole design built at once.
    """

    decision: Decision
    headline: str
    reason: str
    next_step: str
    figures: tuple[KeyFigure, ...]
    risks: tuple[str, ...]
    phases: tuple[Phase, ...]
    plan: FloorPlan | None
    needs_advice: bool  # The design is weak, or slower than today.

    @property
    def moves(self) -> list[Move]:
        """All that riggers would do, in order."""
        if self.phases:
            return [move for phase in self.phases for move in phase.moves]
        if self.plan is None or self.decision in ("do not build", "nothing to build"):
            return []
        if self.decision == "open" and self.plan.floor == "clear":  # It is not even known where the machines stand.
            return []
        return list(self.plan.move_order)


class _Answer(NamedTuple):
    decision: Decision
    headline: str
    reasons: list[str | None]
    next_step: str


def needed_analyses(study: Study) -> list[Analysis[Any]]:
    """Those that the verdict rests on and that the study allows, each after those that it builds on."""
    analyses: list[Analysis[Any]] = [FLOOR]
    if not why_no_lead_time(study.result.problem.given_plant, study.flow):
        analyses.insert(0, LEAD_TIME)
    if not why_no_rollout(study.grouping, study.rates):
        analyses.append(ROLLOUT)
    return analyses


def decided(study: Study, job: Job | None = None) -> Study:
    """The study with every answer that its verdict needs. The verdict names those that cannot be had."""
    job, analyses = job or Job(), needed_analyses(study)
    for place, analysis in enumerate(analyses):
        with contextlib.suppress(InputError):
            study = answered(study, analysis, job.part(place / len(analyses), (place + 1) / len(analyses)))
    return study


def verdict_of(study: Study) -> Verdict:
    """The verdict on the study's design. Its lead time, floor and roll-out are worked out if the study lacks them."""
    return held_verdict(decided(study))


def held_verdict(study: Study) -> Verdict:
    """The verdict from the answers that the study holds, for callers who have run `needed_analyses` themselves."""
    return study.remembered("verdict", lambda: _Evidence(study).verdict())


class _Evidence:
    def __init__(self, study: Study) -> None:
        self.study, self.grouping, self.plan = study, study.grouping, study.floor_plan
        self.plant = study.result.problem.given_plant
        self.money: Money | None = study_money(study)
        self.times, rollout = held_lead_times(study), study.answer(ROLLOUT)
        self.rollout = rollout if rollout is not None and rollout.is_complete else None
        self.phases = self._phases_to_build()
        self.is_partial = 0 < len(self.phases) < len(self.grouping.cells)

    def verdict(self) -> Verdict:
        answer = self._nothing_to_build() or self._build_part() or self._objections() or self._open() or self._build()
        phases = self.phases if answer.decision in ("build", "build part") else ()
        found_risks = verdict_risks(self.study, answer.decision, phases)
        if answer.decision in ("build", "build part"):
            answer = self._against_no_cells(answer)
        reason = " ".join(filter(None, answer.reasons))
        return Verdict(
            decision=answer.decision,
            headline=answer.headline,
            reason=reason,
            next_step=answer.next_step,
            figures=key_figures(self.study, self.times, self.money, phases),
            risks=tuple(risk for risk in found_risks if risk and risk not in reason),
            phases=phases,
            plan=phases[-1].plan if phases else self.plan,
            needs_advice=self.grouping.is_weak or self._is_slower(),
        )

    def _phases_to_build(self) -> tuple[Phase, ...]:
        """The roll-out's advice, unless the user has laid the floor out, or all cells at once pay better than some."""
        rollout, plan = self.rollout, self.plan
        if rollout is None or not rollout.advised or self.grouping.is_weak:
            return ()
        if self.study.floor.floor == "clear" or (plan is not None and (plan.layout.edited or plan.pinned.any())):
            return ()
        advised = rollout.advised_phases
        if len(advised) < len(rollout.phases) and self._whole_pays_more_than(advised[-1]):
            return ()
        while advised and self.study.flow.move_wait is not None and rollout.is_slower_than_today(advised[-1]):
            advised = advised[:-1]
        return advised if advised and advised[-1].net_present_value > 0 else ()

    def _nothing_to_build(self) -> _Answer | None:
        grouping, plan = self.grouping, self.plan
        if not self.plant.volumes.any():
            return _Answer("nothing to build", "There is nothing to build.", [conclusions.headline(grouping)], "")
        keeps_cells = grouping.today is not None and not grouping.relocations and not grouping.problem.rules.add
        if keeps_cells and not (self.money and self.money.costs and self.money.pays):
            why = conclusions.weakness(grouping) if grouping.is_weak else self._description()
            return _Answer("nothing to build", "Keep today's layout.", [why], "")
        if plan is not None and not plan.move_order and not grouping.is_weak and not self._is_slower():
            reasons = [self._money_sentence(), self._description()]
            return _Answer("nothing to build", "There is nothing to build: no machine moves.", reasons, "")
        return None

    def _build_part(self) -> _Answer | None:
        if self.rollout is None or not self.is_partial:
            return None
        rest = "The other cells would not pay for themselves."
        if len(self.phases) < len(self.rollout.advised_phases):
            rest = "With more cells, orders would take longer than today."
        elif any(phase.net_present_value > self.phases[-1].net_present_value for phase in self.rollout.phases):
            rest = "Further cells would pay, but pass the capital."
        headline = f"Build {len(self.phases)} of the {len(self.grouping.cells)} cells: "
        headline += f"{listing((phase.name for phase in self.phases), 3)}."
        return _Answer("build part", headline, [rest], self.rollout.first_step())

    def _objections(self) -> _Answer | None:
        loss = None
        if self.money is not None and not self.phases:
            loss = money_words.does_not_pay(self.money)
        weakness = conclusions.weakness(self.grouping) if self.grouping.is_weak else None
        slowness = self._lead_time_sentence() if self._is_slower() else None
        reasons = [loss, weakness, slowness]
        if weakness and not slowness and self.money is not None and self.money.pays:
            reasons = [weakness, self._money_sentence()]
            return _Answer("open", "These cells pay, but are weak.", reasons, "Try the advice before you build.")
        if weakness:
            return _Answer("do not build", "Do not build these cells.", reasons, self._instead())
        if slowness:
            limit = "The advice seeks cells that are no slower than today."
            return _Answer("do not build", "Do not build these cells: they are slower.", reasons, limit)
        if loss and self.times is not None and self.times.standing == "quicker":
            worth = "Build them only if the shorter lead time is worth the loss."
            return _Answer("do not build", "These cells do not pay.", [loss, self._lead_time_sentence()], worth)
        if loss:
            return _Answer("do not build", "Do not build these cells.", reasons, self._instead())
        if self._is_beyond_capital() and not self.phases:
            reasons = [self._money_sentence(), "That is more than the capital, and no part of it is advised."]
            return _Answer("do not build", "Do not build these cells yet.", reasons, "")
        return None

    def _open(self) -> _Answer | None:
        cells = count(len(self.grouping.cells), "cell")
        if self.times is not None and self.times.standing == "slower":  # Only because the move wait is left out.
            ask = "Under Lead time, give the hours that a batch now waits for a move."
            headline = f"Check the lead time before you build {cells}."
            return _Answer("open", headline, [self._lead_time_sentence(), self._money_sentence()], ask)
        if self.money is not None and self.money.is_complete:
            return None
        ask = "A floor could not be planned: see Floor and money."
        if self.money is not None:
            ask = f"See Floor and money. {' '.join(self.money.missing)}"
        headline = f"The plant splits into {cells}. Whether they pay is not known yet."
        return _Answer("open", headline, [self._description(), self._lead_time_sentence()], ask)

    def _build(self) -> _Answer:
        headline = f"Build {count(len(self.grouping.cells), 'cell')}."
        if self.grouping.today is not None and not self.grouping.relocations:
            headline = "Keep today's cells, and rearrange the floor."
        if self.rollout is None or not self.phases:
            at_once = "Build them all at once."
            if self.rollout is not None and self.rollout.advised:
                at_once = f"They pay best all at once, but can be built one by one. {self.rollout.first_step()}"
            return _Answer("build", headline, [self._description(), self._money_sentence()], at_once)
        reasons: list[str | None] = [self._description()]
        if self.money is not None and self.money.one_off is not None and self.money.one_off < self.phases[-1].one_off:
            cost = money_words.amount(self.money.one_off, self.study.rates.currency)
            reasons.append(f"The figures are for building them one by one; all at once, they would cost {cost}.")
        return _Answer("build", headline, reasons, self.rollout.first_step())

    def _instead(self) -> str:
        """What pays without cells, if anything does."""
        if self.rollout is None:
            return ""
        other = self.rollout.best_without_cells()
        if other.net_present_value <= 0:
            return ""
        return self.rollout.worth_more(other)

    def _against_no_cells(self, answer: _Answer) -> _Answer:
        """Cells must beat the best that can be done without them, and not only today.

        A part of the design stands all the same, since the rest of the shop can still take the other course.
        """
        if self.rollout is None:
            return answer
        built: Figures = self.phases[-1] if self.phases else self.rollout.option(WHOLE)
        worth = built.net_present_value
        if not self.phases and self.money is not None:  # The user may have laid the floor out.
            worth = self.money.net_present_value or 0.0
        other = self.rollout.best_without_cells()
        if other.net_present_value <= _CLEARLY_MORE * max(worth, 0.0):
            return answer
        value = money_words.amount(worth, self.study.rates.currency)
        reasons = [*answer.reasons, f"The cells have a net present value of {value}.", self.rollout.worth_more(other)]
        if other.is_slower_than(built):
            return answer._replace(reasons=[*reasons, "But orders would take longer that way than in cells."])
        if self.is_partial:
            return answer._replace(reasons=reasons)
        with_cells = answer.next_step[:1].lower() + answer.next_step[1:]
        next_step = f"Do that, unless cells are worth the difference to you. If they are, {with_cells}"
        return _Answer("open", "These cells pay, but more can be had without them.", reasons, next_step)

    def _is_slower(self) -> bool:
        return self.times is not None and self.times.is_surely_slower

    def _is_beyond_capital(self) -> bool:
        capital = self.study.rates.capital
        return capital is not None and self.money is not None and (self.money.one_off or 0.0) > capital

    def _whole_pays_more_than(self, phase: Phase) -> bool:
        """Built at once, it moves no machine twice."""
        value = None if self.money is None else self.money.net_present_value
        if value is None or self._is_beyond_capital() or self._is_slower():
            return False
        return value >= phase.net_present_value

    def _description(self) -> str:
        share = conclusions.in_one_cell(self.grouping)
        text = f"In {conclusions.cell_sizes(self.grouping)}, {share}."
        return f"{text} {conclusions.purchases(self.grouping.problem)}".strip()

    def _money_sentence(self) -> str | None:
        return None if self.money is None else money_words.headline(self.money)

    def _lead_time_sentence(self) -> str:
        return "" if self.times is None else lead_time_words.headline(self.times)
