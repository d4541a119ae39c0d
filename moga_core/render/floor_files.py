"""A floor plan's drawings as files. Its tables are those of its section."""

from collections.abc import Callable
from functools import partial

from moga_core.analyses.floor import example_note, fault_texts, study_money
from moga_core.designs import money_words
from moga_core.plots.floor.drawing import FloorDrawing
from moga_core.render.floor_dxf import floor_dxf
from moga_core.studies.study import Study

SVG, DXF = "floor.svg", "floor.dxf"


def floor_drawings(study: Study) -> dict[str, Callable[[], bytes]]:
    """By name, a function that makes each drawing; nothing until the floor is planned."""
    plan = study.floor_plan
    if plan is None:
        return {}
    title = study.title or f"Floor plan for {plan.shop.plant.name or 'the plant'}"

    def svg() -> bytes:
        money = study_money(study)
        sentences = [money and money_words.headline(money), money_words.travel_sentence(plan)]
        notes = [*sentences, plan.shop.doubt_about_unit, *fault_texts(plan), example_note(plan, study.rates)]
        return FloorDrawing.with_names(plan).svg(title, [note for note in notes if note]).encode()

    return {SVG: svg, DXF: partial(floor_dxf, plan, title)}
