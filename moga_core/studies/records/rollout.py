"""A roll-out as a record."""

from dataclasses import replace
from typing import Annotated, Any

from pydantic import Field

from moga_core.designs.floor_plan import shop_of
from moga_core.designs.grouping import Grouping
from moga_core.designs.phases import DEDICATE, NOTHING, REARRANGE, WHOLE, Figures, Phase, Rollout, option_of
from moga_core.floor.plan import FloorPlan
from moga_core.floor.rates import Rates
from moga_core.floor.settings import FloorSettings
from moga_core.studies.records.faults import at, require
from moga_core.studies.records.fields import Amount, Many, Money, Place, Remark, Strict
from moga_core.studies.records.floor import LayoutRecord, restored_layout, stored_layout

_OPTIONS = {"nothing": NOTHING, "dedicate": DEDICATE, "rearrange": REARRANGE, "whole": WHOLE}


class FiguresRecord(Strict):
    one_off: Amount
    saving: Money
    net_present_value: Money
    lead_hours: Amount | None


class PhaseRecord(Strict):
    """Only the first phase's layout holds the floor that is assumed for today."""

    cell: Place
    figures: FiguresRecord
    layout: LayoutRecord


class RolloutRecord(Strict):
    phases: Annotated[Many[PhaseRecord], Field(max_length=1_000)]
    nothing: FiguresRecord
    dedicate: FiguresRecord | None = None
    rearrange: FiguresRecord | None = None
    whole: FiguresRecord | None = None
    notes: Annotated[Many[Remark], Field(max_length=100)]
    complete: bool


def stored_rollout(rollout: Rollout) -> dict[str, Any]:
    phases = []
    for phase in rollout.phases:
        layout = phase.plan.layout if phase.before is None else replace(phase.plan.layout, assumed=None)
        phases.append({"cell": phase.cell, "figures": _stored_figures(phase), "layout": stored_layout(layout)})
    keys = {name: key for key, name in _OPTIONS.items()}
    options = {keys[option.name]: _stored_figures(option) for option in rollout.others}
    return {"phases": phases, **options, "notes": list(rollout.notes), "complete": rollout.is_complete}


def restored_rollout(grouping: Grouping, settings: FloorSettings, rates: Rates, record: RolloutRecord) -> Rollout:
    shop, cells = shop_of(grouping), len(grouping.slots)
    settings = replace(settings, floor="today", pins=())
    built = [phase.cell for phase in record.phases]
    require(
        len(set(built)) == len(built) and max(built, default=0) <= cells, "phases", "Each should build another cell."
    )
    require(record.whole is not None or not record.complete, "whole", "A complete roll-out prices the whole design.")
    phases: list[Phase] = []
    for number, stored in enumerate(record.phases):
        place = f"phases.{number}.layout"
        require(stored.layout.floor == "today", f"{place}.floor", "A phase is planned on today's places.")
        with_today = stored.layout.model_copy(update={"assumed": record.phases[0].layout.assumed})
        layout = restored_layout(grouping.problem, with_today, cells, place, is_whole=False)
        with at(place):
            plan = FloorPlan(shop, settings, layout)
        shop, before = plan.shop, phases[-1] if phases else None
        phases.append(Phase(**stored.figures.model_dump(), cell=stored.cell, plan=plan, before=before))
    given = {name: getattr(record, key) for key, name in _OPTIONS.items()}
    others = tuple(option_of(name, Figures(**figures.model_dump())) for name, figures in given.items() if figures)
    notes = tuple(record.notes)
    return Rollout(phases=tuple(phases), others=others, rates=rates, notes=notes, is_complete=record.complete)


def _stored_figures(figures: Figures) -> dict[str, float | None]:
    return {name: getattr(figures, name) for name in FiguresRecord.model_fields}
