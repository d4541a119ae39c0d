"""The decision that a study supports: whether to build, what to do first, and what could go wrong."""

import contextlib
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

from moga_core.analyses.floor import FLOOR, fault_texts, study_money
from moga_core.analyses.key_figures import KeyFigure, key_figures
from moga_core.analyses.lead_time import LEAD_TIME
from moga_core.analyses.protocol import Analysis, answered
from moga_core.designs import conclusions, lead_time_words, money_words
from moga_core.designs.lead_time import LeadTimes, why_no_lead_time
from moga_core.designs.money import Money
from moga_core.designs.risks import risks
from moga_core.engines.job import Job
from moga_core.errors import InputError
from moga_core.studies.study import Study
from moga_core.words import count, listing

Decision = Literal["build", "build part", "do not build", "nothing to build", "open"]
_CLEARLY_SLOWER = 1.06  # Times today's lead time: both margins of a simulation.


@dataclass(frozen=True)
class Verdict:
    """All in plain sentences. The decision is "open" where it needs something that the user has not given.

    `reason` says why, and `next_step` what to build first or else what to do instead. The gravest risk comes first.
    """

    decision: Decision
    headline: str
    reason: str
    next_step: str
    figures: tuple[KeyFigure, ...]
    risks: tuple[str, ...]
    needs_advice: bool  # The design is weak, or slower than today.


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
        self.rollout: Any = None
        simulated = study.answer(LEAD_TIME)
        self.times: LeadTimes | None = None if simulated is None else simulated.times

    def verdict(self) -> Verdict:
        answer = self._nothing_to_build() or self._build_part() or self._do_not_build() or self._open() or self._build()
        reason = " ".join(filter(None, answer.reasons))
        further_risks = tuple(risk for risk in self._risks(answer.decision) if risk and risk not in reason)
        figures = key_figures(self.study, self.times, self.money)
        needs_advice = self.grouping.is_weak or self._is_slower()
        return Verdict(answer.decision, answer.headline, reason, answer.next_step, figures, further_risks, needs_advice)

    def _nothing_to_build(self) -> _Answer | None:
        grouping, plan = self.grouping, self.plan
        if not self.plant.volumes.any():
            return _Answer("nothing to build", "There is nothing to build.", [conclusions.headline(grouping)], "")
        keeps_cells = grouping.today is not None and not grouping.relocations and not grouping.problem.rules.add
        if keeps_cells and not (self.money and self.money.costs and self.money.pays):
            return _Answer("nothing to build", "Keep today's layout.", [self._description()], "")
        if plan is not None and not plan.move_order and not grouping.is_weak:
            reasons = [self._money_sentence(), self._description()]
            return _Answer("nothing to build", "There is nothing to build: no machine moves.", reasons, "")
        return None

    def _build_part(self) -> _Answer | None:
        """Where some phases pay better than the whole design, or the capital does not reach to all of it."""
        if self.rollout is None or not 0 < self.rollout.advised < len(self.rollout.phases) or self.grouping.is_weak:
            return None
        advised = self.rollout.phases[: self.rollout.advised]
        last, currency = advised[-1], self.study.rates.currency
        if self._whole_pays_more_than(last) or self._is_slower_after(last):
            return None
        cost, saving = (money_words.amount(figure, currency) for figure in (last.one_off, last.saving))
        text = f"Building {listing((phase.name for phase in advised), 4)} costs {cost} and saves {saving} a year."
        if last.lead_hours is not None:
            text += f" An order then takes {lead_time_words.duration(last.lead_hours, self.study.flow)}."
        rest = "The other cells would not pay for themselves."
        if self.rollout.phases[-1].net_present_value > last.net_present_value or self._is_beyond_capital():
            rest = "The capital does not reach to more that pays."
        headline = f"Build {len(advised)} of the {len(self.grouping.cells)} cells."
        return _Answer("build part", headline, [text, rest], self.rollout.first_step())

    def _do_not_build(self) -> _Answer | None:
        loss = None if self.money is None else money_words.does_not_pay(self.money)
        weakness = conclusions.weakness(self.grouping) if self.grouping.is_weak else None
        slowness = self._lead_time_sentence() if self._is_slower() else None
        reasons = [loss, weakness, slowness]
        if loss and self.times is not None and self.times.standing == "quicker":
            reasons.append(self._lead_time_sentence())
            worth = "Build them only if the shorter lead time is worth the loss."
            return _Answer("do not build", "Do not build these cells to save money.", reasons, worth)
        if weakness:
            return _Answer("do not build", "Do not build these cells.", reasons, "See what would help.")
        if slowness:
            limit = "Set a limit on lead time, so that the search seeks cells that are no slower than today."
            return _Answer("do not build", "Do not build these cells: they are slower.", reasons, limit)
        if loss:
            return _Answer("do not build", "Do not build these cells.", reasons, "Try another number of cells.")
        if self._is_beyond_capital() and not (self.rollout and self.rollout.advised == len(self.rollout.phases)):
            reasons = [self._money_sentence(), "That is more than the capital, within which no phase is advised."]
            return _Answer("do not build", "Do not build these cells yet.", reasons, "Raise the capital.")
        return None

    def _open(self) -> _Answer | None:
        cells = count(len(self.grouping.cells), "cell")
        if self.times is not None and self.times.standing == "slower":  # Only because the move wait is left out.
            ask = "Give the hours that a batch now waits for a move, under Lead time."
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
        next_step = "Move the machines in one go: no single cell is worth building alone."
        if self.rollout is None:
            next_step = ""
        elif self.rollout.advised:
            next_step = self.rollout.first_step()
        return _Answer("build", headline, [self._money_sentence(), self._description()], next_step)

    def _risks(self, decision: Decision) -> list[str]:
        plan, money, found = self.plan, self.money, []
        if plan is not None:
            found.append(plan.shop.doubt_about_unit)
        if self.times is not None and self.times.standing in ("slower", "unknown"):
            whose = "With every cell built, the design is slower. " if decision == "build part" else ""
            found.append(whose + self._lead_time_sentence())
        found += risks(self.grouping, self.study.flow.team_size)
        if plan is not None:
            found += fault_texts(plan)[:1]
        if decision in ("do not build", "nothing to build"):
            return found
        if self.times is None:
            found.append(f"Cells can be slower than today, and that is not checked. {self._why_no_lead_time()}".strip())
        if money is not None and money.pays:
            if money.is_today_assumed:
                found.append("The saving rests on an assumed floor for today. Give the machines' real positions.")
            text = "The handling that is saved is cash only if its hours are freed."
            if money.cautious_payback_years:
                payback = money_words.duration(money.cautious_payback_years)
                text += f" If the saving is a quarter lower, payback takes {payback}."
            if not any(found):
                found.append(text)
        return found

    def _is_slower(self) -> bool:
        return self.times is not None and self.times.is_surely_slower

    def _is_slower_after(self, phase: Any) -> bool:
        if self.times is None or self.times.today.hours is None or self.study.flow.move_wait is None:
            return False
        return phase.lead_hours is None or phase.lead_hours > _CLEARLY_SLOWER * self.times.today.hours

    def _is_beyond_capital(self) -> bool:
        capital = self.study.rates.capital
        return capital is not None and self.money is not None and (self.money.one_off or 0.0) > capital

    def _whole_pays_more_than(self, phase: Any) -> bool:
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

    def _why_no_lead_time(self) -> str:
        return why_no_lead_time(self.plant, self.study.flow)
