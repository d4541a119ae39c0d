"""What version 2 added: choices of machine, the floor, money and scenarios."""

import json
import zlib
from base64 import b64decode, b64encode
from dataclasses import fields, is_dataclass, replace

import numpy as np
import pytest

from moga_core import InputError, Rules, TooLarge
from moga_core.engines.job import Job
from moga_core.solving.solver import Solver
from moga_core.studies.file import checks, question_bytes, read_question, read_study, schema, study_bytes
from moga_core.studies.file.records import RECORDS
from moga_core.studies.study import Study
from tests.studies.helpers import (
    VERSION_2,
    assert_round_trip,
    contents,
    document,
    edited,
    in_format_3,
    is_within,
    refusal,
    shorter,
)
from tests.studies.samples import RULES, full_study, job_shop


def test_the_version_2_file_opens_with_its_numbers():
    """Never write this file again: it stands for those that users have saved."""
    study = read_study(VERSION_2.read_bytes())
    problem = study.result.problem
    assert (contents(problem.given_plant), problem.rules) == (contents(job_shop()), RULES)
    assert (study.rates.cost_per_metre, study.rates.years, study.rates.currency) == (0.02, 7, "€")
    assert (study.floor.hall, study.floor_plan.settings.pins) == ((25, 20), (("Säge", 20, 15, False),))
    assert [scenario.name for scenario in study.scenarios] == ["2 cells, buying Drill"]


def test_a_version_2_file_is_saved_again_with_nothing_lost():
    def unzipped(fields):  # Another build of zlib may pack the same bytes otherwise.
        if "split_parts" in fields:
            fields["machines"] = zlib.decompress(b64decode(fields["machines"]))
        return fields

    saved = VERSION_2.read_bytes()
    old, new = (json.loads(data, object_hook=unzipped) for data in (saved, study_bytes(read_study(saved))))
    assert new["planned"][0]["pins"] == old["floor"].pop("pins")
    assert is_within(old["planned"][0]["layout"], new["answers"]["floor"]["record"])
    assert is_within(in_format_3(old), new)


@pytest.mark.parametrize(("kind", "record"), [*RECORDS.items(), (Study, schema.Study)])
def test_the_file_has_a_field_for_each_of_a_class(kind, record):
    names = (
        [field.name for field in fields(kind) if not field.name.startswith("_")] if is_dataclass(kind) else kind._fields
    )
    among_answers = {"sweep", "rivals", "cell_counts", "budget_curve"}
    assert set(names) - among_answers <= set(record.model_fields)


@pytest.mark.slow
def test_a_study_with_everything_in_it_comes_back():
    study = full_study()
    assert_round_trip(study)
    assert read_study(study_bytes(study)).floor_plan.places == study.floor_plan.places


@pytest.mark.slow
@pytest.mark.parametrize("method", ["auto", "exact", "paper"])
@pytest.mark.parametrize(
    "change",
    [{}, {"moves": "route", "max_load": 0.3}, {"max_relocations": 2}, {"cells": 1, "apart": (), "max_size": 9}],
)
def test_what_the_engines_give_for_a_plant_with_choices_comes_back(method, change):
    for plant in (job_shop(), replace(job_shop(), available=None)):
        result = Solver(method, effort=0.02).solve(plant, replace(RULES, **change), None, Job(workers=1))
        today = result.score(result.problem.today)
        assert_round_trip(Study(result=result, weights=result.weights).choosing(today))


def offsets(*values):
    return b64encode(zlib.compress(np.array(values, dtype="<i2").tobytes())).decode()


def whole_lots(*values):
    """An allocation with no split part. Without the wash, the plant has 12 steps."""
    return {"split_parts": [], "split_shares": [], "machines": offsets(*values, *[0] * (12 - len(values)))}


FRONT = "result.front.allocations"
FAULTS = [
    (FRONT, None, f"At {FRONT}: The plant has choices of machine"),
    (FRONT, shorter, f"At {FRONT}: It has"),
    (f"{FRONT}.0.machines", "?", f"At {FRONT}[0].machines: It is damaged"),
    (f"{FRONT}.0.machines", "é", f"At {FRONT}[0].machines: It is damaged"),
    (f"{FRONT}.0.machines", offsets(*[0] * 10**6), f"At {FRONT}[0].machines: It is damaged, or not of"),
    (f"{FRONT}.0", whole_lots(-1), "a machine that the plant lacks"),
    (f"{FRONT}.0", whole_lots(1), f"At {FRONT}[0]: The allocation gives a step to a machine that cannot do it"),
    ("named.0.allocation.split_shares.0", 0.001, "At named[0].allocation.split_shares: The shares of part"),
    ("named.0.allocation.split_parts.0", 5, "At named[0].allocation.split_parts"),
    ("sweep.runs.0.allocation", whole_lots(1), "At sweep.runs[0].allocation: The allocation gives a step"),
    ("cell_counts.steps.0.cells", None, "At cell_counts.steps[0].allocation: It belongs to no design"),
    ("chosen", None, "At chosen_allocation: It belongs to no design"),
    ("plant.centres", shorter, "needs the name of its work centre"),
    ("plant.alternatives.steps.0", 15, "alternatives do not match"),
    ("plant.site.width.0", -1, "At plant: The width of 'Säge' is negative"),
    ("plant.transfer_batches.0", 0, "The transfer batch of part 'Welle' is zero"),
    ("rules.add", ["Nobody"], "At rules: There is no machine called 'Nobody'"),
    ("rules.max_load", 3, "At rules: The load limit"),
    ("rates.discount", 8, "At rates: The discount"),
    ("floor.pins.0.x", 1e9, "At floor: 'Säge': its x"),
    ("planned.0.layout.positions", shorter, "At planned[0].layout.positions: It should place each machine"),
    ("scenarios.0.rules.cells", 0, "At scenarios[0].rules.cells"),
    ("scenarios", lambda kept: kept * 2, "At scenarios: Two designs have the same name"),
]


@pytest.mark.parametrize(("path", "value", "words"), FAULTS, ids=[fault[0] for fault in FAULTS])
def test_a_fault_is_named_with_its_place(path, value, words):
    assert words in refusal(edited({path: value}, VERSION_2))


def test_an_allocation_above_the_load_limit_is_refused():
    """The lathes have 1,340 minutes of work and 800 each, so one cannot take it all."""
    parted = {"chosen": [1, 1, 2, 1, 2, 2, 2, 2, 2], "chosen_allocation": whole_lots()}
    message = refusal(edited(parted, VERSION_2))
    assert "At chosen_allocation: The allocation takes Lathe #1" in message and "above the load limit" in message


def test_objectives_are_checked_under_each_designs_own_allocation():
    stored = document(VERSION_2)["result"]["front"]["allocations"]
    row = next(row for row, each in enumerate(stored) if each["split_shares"])
    nudged = {f"{FRONT}.{row}.split_shares": lambda shares: [shares[0] + 1e-3, shares[1] - 1e-3, *shares[2:]]}
    assert "At result.front.objectives" in refusal(edited(nudged, VERSION_2))


def test_a_plan_of_todays_places_needs_todays_positions():
    changes = {"planned.0.layout.floor": "today", "plant.site": None}
    assert "At planned[0].layout.floor" in refusal(edited(changes, VERSION_2))


@pytest.mark.parametrize("limit", ["MAX_ALLOCATED", "MAX_PAIRS"])
def test_each_limit_is_stated(limit, monkeypatch):
    monkeypatch.setattr(checks, limit, 1)
    assert "the limit is 1." in refusal(VERSION_2.read_bytes(), TooLarge)


def test_a_question_comes_back_even_if_it_has_no_answer():
    asked = (job_shop(), Rules(cells=99, together=[("Nobody", "Säge")]), Solver(seed=5))
    assert contents(read_question(question_bytes(*asked))) == contents(asked)
    with pytest.raises(InputError, match="last settings cannot be opened"):
        read_question(VERSION_2.read_bytes())
