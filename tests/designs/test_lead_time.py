"""Today and a design under one rule, and what is said of them."""

from dataclasses import replace

import numpy as np
import pytest

from moga_core import FlowSettings, InputError, Plant, Rules, example_plant, lead_time, read_plant, solve
from moga_core.designs import lead_time_words as words
from moga_core.designs.grouping import Grouping
from moga_core.designs.lead_time import lead_times
from moga_core.designs.lead_time_growth import lone_machines, room_for_growth
from moga_core.examples import EXAMPLES
from moga_core.model.labels import labels_of
from moga_core.model.problem import Problem
from tests.flow.test_simulation import erlang_wait, shop
from tests.support import ROOT

EVERY_LEVER = FlowSettings(move_wait=4, setup_saving=0.5, batch_scale=0.8, overlap=True, demand=0.9)


def twins(volume=80, **facts):
    """Two parts that each go from a saw to a lathe, in a shop with two of each."""
    steps = [(part, centre, 1.0) for part in "AB" for centre in ("Saw", "Lathe")]
    return shop(steps, {"A": volume, "B": volume}, {"Saw": 2, "Lathe": 2}, **facts)


@pytest.fixture(scope="module")
def dealt():
    """A saw and a lathe in each of two cells."""
    result = solve(twins(), Rules(cells=2))
    assert result.best().cells in ((1, 2, 1, 2), (1, 2, 2, 1))
    return result


def given(plant, cells, **rules):
    labels = labels_of(cells)
    return Grouping(Problem(plant, Rules(cells=int(labels.max()) + 1, **rules)), labels)


def test_dealing_out_work_centres_loses_pooling_and_saves_a_move(dealt):
    times = lead_time(dealt, settings=FlowSettings(variation=1))
    today, in_cells = 2 * (1 + erlang_wait(2, 0.8, 1)), 2 / 0.2
    assert (times.today.hours, times.design.hours) == pytest.approx((today, in_cells), rel=0.03)
    assert times.break_even_move_wait == pytest.approx(in_cells - today, rel=0.06)
    assert (times.standing, times.is_surely_slower) == ("slower", False)
    assert words.headline(times).startswith("The cells are quicker if a batch now waits over 4.")


def test_the_break_even_is_where_the_two_are_as_quick(dealt):
    wait = lead_time(dealt).break_even_move_wait
    below, at, above = (lead_time(dealt, settings=FlowSettings(move_wait=wait * share)) for share in (0.5, 1, 2))
    assert [times.standing for times in (below, at, above)] == ["slower", "about as quick", "quicker"]
    assert below.is_surely_slower
    assert "The cells are slower: an order takes" in words.headline(below)
    assert "as quick as today if a batch waited" in words.what_would_help(below)
    assert f"{1 - above.ratio:.0%} less work in progress" in words.headline(above)


def test_a_slower_design_is_told_the_least_set_up_saving_that_would_do():
    plant = twins(setup_times=[0.5] * 4)
    result = solve(replace(plant, step_times=plant.step_times / 2), Rules(cells=2))
    saving = lead_time(result, settings=FlowSettings(move_wait=0)).break_even_setup_saving
    ratios = [lead_time(result, settings=FlowSettings(setup_saving=s)).ratio for s in (saving - 0.1, saving)]
    assert ratios[0] > 1 >= ratios[1]


@pytest.mark.parametrize("example", ["pump-shop", "job-shop"])
def test_today_s_cells_gain_nothing_under_any_names(example):
    result = solve(example_plant(example), EXAMPLES[example].rules, effort=0.02)
    renamed = [f"New {9 - cell}" for cell in result.problem.today.tolist()]
    times = lead_time(result, renamed, EVERY_LEVER)
    assert times.ratio == 1
    assert "today and in these cells alike" in words.headline(times)


def test_the_levers_help_today_s_shop_as_they_help_the_design():
    """The design differs from today only in where an idle machine stands."""
    steps = [("A", "Saw", 0.05), ("A", "Lathe", 0.05), ("B", "Lathe", 0.05), ("B", "Mill", 0.1), ("C", "Idle", 1)]
    plant = shop(steps, {"A": 300, "B": 300, "C": 0}, batch_sizes=[10] * 3, setup_times=[0.4] * 5)
    grouping = given(plant.with_current({"Saw": "X", "Lathe": "X", "Mill": "Y", "Idle": "X"}), [0, 0, 1, 1])
    times = lead_times(grouping, EVERY_LEVER)
    assert times.today is not times.design
    assert times.today.hours == times.design.hours < lead_times(grouping, FlowSettings(move_wait=4)).today.hours


def test_today_has_interchangeable_machines_and_no_bought_one():
    plant = shop([("A", "Lathe 1", 1.0), ("B", "Lathe 2", 1.0), ("C", "Saw", 1.0)], {"A": 80, "B": 80, "C": 0})
    settings = FlowSettings(variation=1)
    pooled = lead_times(given(plant, [0, 0, 0], interchangeable=[("Lathe 1", "Lathe 2")]), settings)
    assert pooled.today.hours == pooled.design.hours == pytest.approx(1 + erlang_wait(2, 0.8, 1), rel=0.03)
    bought = lead_times(given(plant, [0, 0, 0, 0], add=["Lathe 1"]), settings)
    assert bought.today.hours == pytest.approx(5, rel=0.03)
    assert bought.design.hours == pytest.approx((5 + 1 + erlang_wait(2, 0.4, 1)) / 2, rel=0.03)


def test_cells_that_are_read_back_as_today_are_not_sold_twice(dealt):
    cells = dict(zip(dealt.machines, map(str, dealt.best().cells), strict=True))
    settings = FlowSettings(move_wait=4)
    today = lead_times(given(twins().with_current(cells), [0, 0, 0, 0]), settings).today
    assert today.moves == 0
    assert today.hours == pytest.approx(lead_time(dealt, settings=settings).design.hours, rel=0.03)


def test_a_full_pool_is_named_in_the_headline(dealt):
    times = lead_time(dealt, settings=FlowSettings(demand=1.25))
    assert (times.ratio, times.break_even_move_wait, times.standing) == (None, None, "unknown")
    assert "Today's shop has no lead time: the queues grow without end at Saw at 100% and" in words.headline(times)
    assert "set the demand to 121%" in words.what_would_help(times)
    assert lead_time(dealt, settings=FlowSettings(demand=1.21)).ratio > 1


def test_the_unexplained_rest_is_added_to_both_and_no_lever_changes_it(dealt):
    settings = FlowSettings(move_wait=20, real_lead_time=240, hours_a_day=24)
    times = lead_time(dealt, settings=settings)
    assert times.with_unexplained(times.today) == pytest.approx(240)
    assert 240 - times.with_unexplained(times.design) == pytest.approx(times.today.hours - times.design.hours)
    assert words.headline(times).startswith("An order takes 10 days today and 9.")
    assert lead_time(dealt, settings=replace(settings, demand=0.7)).unexplained_hours == times.unexplained_hours
    short = replace(settings, real_lead_time=1)
    times = lead_time(dealt, settings=short)
    assert times.with_unexplained(times.today) == times.today.hours
    assert "The model gives today's shop longer" in words.against_the_record(dealt.problem, short, times)


@pytest.mark.parametrize(
    ("changes", "lack"),
    [({"ordered": False}, "order of each"), ({"time_unit": ""}, "its unit"), ({"available": None}, "working hours")],
)
def test_what_is_missing_is_named(changes, lack):
    with pytest.raises(InputError, match=lack):
        lead_times(given(replace(twins(), **changes), [0, 0, 1, 1]), FlowSettings())


def test_hours_a_period_stand_in_for_available_times_or_for_their_unit():
    known = lead_times(given(twins(), [0, 0, 0, 0]), FlowSettings()).design.hours
    for changes in ({"available": None}, {"time_unit": ""}):
        grouping = given(replace(twins(), **changes), [0, 0, 0, 0])
        assert lead_times(grouping, FlowSettings(hours_a_period=100)).design.hours == known


def test_a_missing_batch_size_is_a_quarter_of_the_median_volume_and_is_said():
    plant = Plant.from_steps([(part, "Saw", 1.0) for part in "ABC"], {"A": 40, "B": 80, "C": 1000}, {"Saw": 6000})
    grouping = given(replace(plant, time_unit="min", batch_sizes=[np.nan, np.nan, 60]), [0])
    times = lead_times(grouping, FlowSettings(variation=0))
    assert times.design.split.run == pytest.approx((120 * 20 + 1000 * 60) / 1120 / 60)
    assert any("20 is assumed" in note for note in words.assumptions(grouping.problem, FlowSettings(), times))


def test_room_for_growth_and_lone_machines(dealt):
    grouping = Grouping.of(dealt, dealt.best())
    room = room_for_growth(grouping, FlowSettings())
    assert room["Room for growth (%)"].tolist() == room["Growth that fills it (%)"].tolist() == pytest.approx([25, 25])
    assert room["Room today (%)"].tolist() == pytest.approx([50, 50])
    lone = lone_machines(grouping, FlowSettings())
    assert lone["Pieces a period that stop"].tolist() == [80] * 4
    for cell, other in lone[["Cell", "Who could take the work"]].to_numpy():
        assert other.endswith("which has time for 25% of it")
        assert not other.startswith(cell)
    assert lone_machines(given(twins(), [0, 0, 1, 1]), FlowSettings()).empty


def test_a_log_s_real_lead_time_stands_beside_the_model_s(tmp_path):
    rows = ["order,part,machine,quantity,duration (min),end"]
    for day in range(1, 21):
        rows.append(f"O{day},Hub,Saw,10,60,2026-03-{day:02} 09:00")
        rows.append(f"O{day},Hub,Lathe,10,120,2026-03-{day + 2:02} 08:00")
    (log := tmp_path / "log.csv").write_text("\n".join(rows))
    grouping = given(read_plant(log), [0, 0])
    times = lead_times(grouping, FlowSettings(variation=0))
    assert times.today.split.run == pytest.approx(3)
    assert times.today.hours + times.unexplained_hours == pytest.approx(48)
    assert "20 orders took 2 days on average" in words.against_the_record(grouping.problem, FlowSettings(), times)


def test_a_synthetic_job_shop_takes_what_simpy_gives():
    from benchmarks.flow_peers import SimPyShop

    files = [ROOT.parent / "shared" / "plants" / f"job_shop_18_{name}.csv" for name in ("routings", "work_centres")]
    if not files[0].exists():
        pytest.skip("../shared is not distributed")
    plant, settings = read_plant(files), FlowSettings(batch_size=20, move_wait=4, demand=0.85)
    sizes = np.full(len(plant.parts), 20)
    hours = replace(plant, step_times=plant.step_times / 60, available=plant.available / 60, batch_sizes=sizes)
    peer = SimPyShop(hours, plant.work_centres.numbers.tolist(), [0] * len(sizes), settings).run(15_000)
    assert lead_times(given(plant, [0] * 18), settings).today.hours == pytest.approx(peer.hours, rel=0.04)
