"""The floor plan of a study's design, and its money."""

from dataclasses import replace
from functools import partial
from typing import Any

from moga_core.analyses import floor_tables
from moga_core.analyses.lead_time import held_lead_times
from moga_core.analyses.money_plots import cash_figure
from moga_core.designs import money_words
from moga_core.designs.floor_plan import plan_grouping, restored_plan, shop_of
from moga_core.designs.lead_time import why_no_lead_time
from moga_core.designs.money import Money
from moga_core.designs.pricing import money_of
from moga_core.engines.job import Job
from moga_core.examples import example_rates, origin_of
from moga_core.floor.assumed import prepared
from moga_core.floor.plan import FloorPlan
from moga_core.floor.planning import plan_again
from moga_core.floor.rates import Rates
from moga_core.sections import Figure, Piece, Section, Table, Text
from moga_core.studies import floor_plans
from moga_core.studies.floor_plans import Planned
from moga_core.studies.records.floor import LayoutRecord, restored_layout, stored_layout
from moga_core.studies.study import Study
from moga_core.words import count

_MOST_FAULTS = 5


class FloorAnalysis:
    """Its answer is the plan. A layout that the user has edited is that answer, and is not planned over."""

    name = floor_plans.ANSWER_NAME
    title = "the floor plan"
    version = 1

    def inputs(self, study: Study) -> tuple[object, ...]:
        return study.floor_inputs

    def run(self, study: Study, job: Job) -> FloorPlan:
        own = floor_plans.own_plan(study)
        if own is None or not own.layout.edited:
            plan = plan_grouping(study.grouping, floor_plans.floor_settings(study), study.rates, job)
        elif own.plan_again:
            plan = plan_again(_edited_plan(study, own, job), study.rates, job)
        else:
            plan = _edited_plan(study, own, job)
        money_words.rerouting(plan, money_of(plan, study.rates))  # Its routings are worked out here, not on a page.
        return plan

    def section(self, study: Study, answer: FloorPlan) -> Section:
        plan = study.floor_plan or answer
        return floor_section(plan, study_money(study) or money_of(plan, study.rates))

    def stored(self, study: Study, answer: FloorPlan) -> dict[str, Any]:
        return stored_layout(answer.layout)

    def restored(self, study: Study, record: dict[str, Any], version: int) -> FloorPlan:
        stored = LayoutRecord.model_validate(record)
        layout = restored_layout(study.result.problem, stored, max(study.design.cells), "layout")
        return restored_plan(study.grouping, floor_plans.floor_settings(study), layout)


FLOOR = FloorAnalysis()


def study_money(study: Study) -> Money | None:
    """The money of the study's plan; None until its floor is planned."""
    plan = study.floor_plan
    if plan is None:
        return None
    times = held_lead_times(study)
    return study.remembered("money", lambda: money_of(plan, study.rates, times))


def counts_stock(study: Study) -> bool:
    """Whether the rates price stock, and the plant has the lead times that this needs."""
    rates, plant = study.rates, study.result.problem.given_plant
    has_values = rates.piece_value is not None or plant.piece_values is not None
    return rates.carrying_rate is not None and has_values and not why_no_lead_time(plant, study.flow)


def floor_section(plan: FloorPlan, money: Money) -> Section:
    """All but the drawing, which a page and the report's first page each set in their own way."""
    pieces = [
        Text(plan.shop.doubt_about_unit, "warning"),
        Text(" ".join(fault_texts(plan)), "warning"),
        Text(money_words.headline(money) or "", "lead"),
        Text(money_words.travel_sentence(plan)),
        *money_pieces(plan, money),
        *move_pieces(plan, money),
        Text(floor_notes(plan, money.rates), "quiet"),
        Table("Positions", partial(floor_tables.positions, plan), "positions", for_files_only=True),
    ]
    if plan.shop.pooled_plant.has_choices:
        routings = partial(floor_tables.floor_routings, plan)
        pieces.append(Table("Routings on this floor", routings, "floor_routings", for_files_only=True))
    return Section("The floor and money", pieces)


def money_pieces(plan: FloorPlan, money: Money) -> list[Piece]:
    """The saving in its parts, the cash, and what was assumed. Without a saving, only break-even."""
    details = Text(" ".join([*money_words.details(money), money_words.rerouting(plan, money)]).strip())
    if money.saving is None:
        return [details]
    pieces: list[Piece] = [Table("", partial(floor_tables.saving_parts, money), "saving_parts"), details]
    if money.is_complete:
        pieces.append(Table("Cash", partial(floor_tables.cash, money), "cash", for_files_only=True))
        if money.costs or money.saving:
            pieces.append(Figure("", partial(cash_figure, money)))
    return [*pieces, Text(" ".join(money_words.assumptions(money)), "quiet")]


def move_pieces(plan: FloorPlan, money: Money) -> list[Piece]:
    """The one number and the one list."""
    pieces: list[Piece] = [Text(money_words.moves_sentence(plan))]
    if plan.move_order:
        moves = partial(floor_tables.machines_to_move, plan, money)
        pieces.append(Table("The moves, in order", moves, "machines_to_move"))
    return pieces


def floor_notes(plan: FloorPlan, rates: Rates) -> str:
    """What was assumed about the floor."""
    notes = [note for note in plan.notes if note != plan.shop.doubt_about_unit]
    return " ".join([*money_words.routing_notes(plan), *notes, example_note(plan, rates)]).strip()


def fault_texts(plan: FloorPlan) -> list[str]:
    """The first few things that are wrong with a plan."""
    texts = [fault.text for fault in plan.faults]
    more = len(texts) - _MOST_FAULTS
    return texts if more <= 0 else [*texts[:_MOST_FAULTS], f"And {count(more, 'more fault')}."]


def example_note(plan: FloorPlan, rates: Rates) -> str:
    """What a bundled shop's floor and money must be shown with; nothing for a user's own plant."""
    plant = plan.shop.given_plant
    if not origin_of(plant) or plant.site is None or example_rates(plant) == Rates():
        return ""
    if rates == example_rates(plant):
        return "The example's positions, sizes, costs and rates are synthetic."
    return "The example's positions, sizes and costs are synthetic."


def _edited_plan(study: Study, own: Planned, job: Job) -> FloorPlan:
    """Every machine stays where the user left it, in the hall that is now given."""
    settings, shop = floor_plans.floor_settings(study), shop_of(study.grouping)
    assumed = own.layout.assumed or prepared(shop, settings, job).assumed
    return FloorPlan(shop, settings, replace(own.layout, hall=settings.hall or own.layout.hall, assumed=assumed))
