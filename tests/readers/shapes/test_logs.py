"""Logs, against what their orders say when they are counted one by one."""

import json
from collections import Counter
from dataclasses import asdict, replace
from datetime import datetime, timedelta
from itertools import groupby, pairwise

import numpy as np
import pytest

from moga_core import Rules, Source, TableOptions, plan_floor, read_plant, solve, tables
from moga_core.designs.grouping import Grouping
from moga_core.render.plant_file import plant_csv, plant_workbook
from moga_core.studies.file.plant_record import plant_from, plant_record
from tests.readers.samples import error_of, noted, plant_of, summary, text_of

MACHINES = ["Saw", "Lathe", "Mill", "Drill", "Grinder", "Press"]
HEAD = "order,part,machine,quantity,start,end\n"


def random_log(seed):
    """The text of a log with its rows shuffled, and each order's part, pieces, route and hours from start to end."""
    rng = np.random.default_rng(seed)
    rows, orders = [], {}
    for number in range(30):
        part, pieces = f"P{rng.integers(4)}", int(rng.integers(1, 90))
        reports = rng.choice(MACHINES[: rng.integers(2, 7)], rng.integers(1, 6)).tolist()
        first = now = datetime(2025, 3, 1) + timedelta(hours=int(rng.integers(900)))
        for machine in reports:
            end = now + timedelta(minutes=int(rng.integers(5, 200)))
            rows.append([f"WO{number}", part, machine, pieces, rng.choice(["Setup", "Run"]), now, end])
            now = end + timedelta(hours=int(rng.integers(30)))
        orders[f"WO{number}"] = part, pieces, [name for name, _ in groupby(reports)], (end - first) / timedelta(hours=1)
    rows = [rows[at] for at in rng.permutation(len(rows))]
    return [["order", "part", "machine", "order quantity", "kind", "start", "end"], *rows], orders


@pytest.mark.parametrize("seed", range(5))
def test_loads_batches_and_lead_times_are_those_of_the_orders(seed):
    rows, orders = random_log(seed)
    plant = plant_of(text_of(rows))
    minutes, setups = Counter(), 0
    for _, _, machine, _, kind, start, end in rows[1:]:
        minutes[machine] += (end - start) / timedelta(minutes=1)
        setups += (end - start) / timedelta(minutes=1) if kind == "Setup" else 0
    assert dict(zip(plant.machines, plant.loads, strict=True)) == pytest.approx(minutes)
    for part, name in enumerate(plant.parts):
        pieces = [order[1] for order in orders.values() if order[0] == name]
        assert (plant.volumes[part], plant.batch_sizes[part]) == pytest.approx((sum(pieces), np.mean(pieces)))
    routes = plant.by_route
    assert routes.setup_times @ (routes.volumes / routes.batch_sizes)[routes.step_parts] == pytest.approx(setups)
    lead_times = dict(zip(plant.orders.names, plant.orders.lead_times, strict=True))
    assert lead_times == pytest.approx({name: order[3] for name, order in orders.items()})
    assert plant.orders.work.sum() == pytest.approx(minutes.total() / 60)


@pytest.mark.parametrize("moves", ["cells", "route"])
def test_moves_and_trips_are_counted_order_by_order(moves):
    rows, orders = random_log(7)
    plant = plant_of(text_of(rows))
    result = solve(plant, Rules(2, moves=moves))
    best = result.best()
    cell = dict(zip(best.machines, best.cells, strict=True))
    visits = [(pieces, [cell[name] for name in route]) for _, pieces, route, _ in orders.values()]
    entered = set if moves == "cells" else lambda cells: list(groupby(cells))
    assert best.objectives[0] == pytest.approx(sum(pieces * (len(entered(cells)) - 1) for pieces, cells in visits))
    grouping = Grouping.of(result, best)
    whole = sum(pieces for pieces, cells in visits if len(set(cells)) == 1)
    assert grouping.in_one_cell == pytest.approx(whole / plant.volumes.sum())
    families = tables(result)["part_families"]
    assert (tuple(families["part"]), len(grouping.split_parts)) == (plant.parts, 0)
    assert families["moves"].sum() == pytest.approx(best.objectives[0])
    if moves == "route":
        trips = Counter(frozenset(pair) for order in orders.values() for pair in pairwise(order[2]))
        assert {frozenset(flow[:2]): flow.trips for flow in plan_floor(result).flows()} == pytest.approx(trips)


def test_routes_are_allocated_like_parts():
    plant = plant_of(text_of(random_log(2)[0])).with_counts({"Saw": 2})
    result = solve(plant, Rules(2), effort=0.03)
    shares = Counter()
    for lot in result.lots(result.best()):
        shares[lot.part] += lot.share
    assert shares == pytest.approx(dict.fromkeys(plant.parts, 1))
    assert sum(Grouping.of(result, result.best()).plant.loads) == pytest.approx(plant.loads.sum())


@pytest.mark.parametrize("write", [plant_csv, plant_workbook])
def test_the_plant_that_we_write_reads_back(write):
    plant = replace(plant_of(text_of(random_log(3)[0])), name="", notes=())
    again = replace(read_plant(Source("plant", write(plant))), name="", notes=())
    flat = [
        json.loads(json.dumps(plant_record(each)), parse_float=lambda x: f"{float(x):.10g}") for each in (plant, again)
    ]
    assert flat[0] == flat[1]
    np.testing.assert_equal(asdict(plant_from(json.loads(json.dumps(plant_record(plant))))), asdict(plant))


def test_a_log_without_orders_has_one_route_a_part_and_says_so():
    rows = [row[1:3] + row[5:] for row in random_log(1)[0]]
    plant = plant_of(text_of(rows))
    assert plant.routes is None and plant.orders is None and not plant.ordered
    assert noted(plant, "moves may be overstated")


def test_pieces_that_go_ahead_in_portions_make_no_second_visit():
    reports = [("Saw", 4), ("Lathe", 4), ("Saw", 6), ("Lathe", 6), ("Saw", 10)]
    rows = [f"1,Hub,{machine},10,{done},10,2025-05-{day + 13}\n" for day, (machine, done) in enumerate(reports)]
    plant = plant_of("work order,part,machine,order qty,qty completed,duration (min),date\n" + "".join(rows))
    assert summary(plant) == "Hub x10: Saw 2, Lathe 2, Saw 1 | min | ordered | batches 10"


def test_an_order_that_made_nothing_keeps_its_time_in_the_loads():
    plant = plant_of(
        "order,part,machine,good qty,duration (min),date\n1,Hub,Saw,50,30,2025-05-13\n2,Hub,Mill,0,45,2025-05-14\n"
    )
    assert (plant.volumes.tolist(), plant.loads.tolist()) == ([50], pytest.approx([30, 45]))


def test_orders_at_either_end_may_be_cut_off():
    days = {"1": (1, 2), "2": (5, 6), "3": (7, 8), "4": (19, 20)}
    rows = [
        f"{n},Hub,{m},5,2025-05-{d:02} 08:00,2025-05-{d:02} 10:00\n"
        for n in days
        for m, d in zip(MACHINES, days[n], strict=False)
    ]
    plant = plant_of(HEAD + "".join(rows))
    assert plant.orders.cut_off.tolist() == [True, False, False, True]
    assert (plant.orders.span, plant.orders.mean_lead_time) == (19 * 24 + 2, 26)
    assert noted(plant, "2 orders may be cut off")


@pytest.mark.parametrize(
    ("start", "end", "minutes"),
    [
        ("2025-03-29T23:00:00+01:00", "2025-03-30T05:00:00+02:00", 300),
        ("2025-03-30T05:00:00.250Z", "2025-03-30T01:30:00.250-0400", 30),
        ("28.02.2024 23:00", "01.03.2024 01:00", 1560),
        ("12/31/24 11:30 PM", "1/1/25 12:15 AM", 45),
        ("31-Dec-24 23:00", '"January 1, 2025 1:00"', 120),
        ("2025. 4. 14. 오전 11:00", "2025. 4. 14. 오후 1:00", 120),
        ("2025年4月14日 11:00", "2025年4月14日 11:20", 20),
        ("45000.25", "45001", 1080),
        ("22:00", "01:00", 180),
    ],
)
def test_stamps(start, end, minutes):
    assert plant_of(f"{HEAD}1,Hub,Saw,1,{start},{end}\n").loads.tolist() == pytest.approx([minutes])


@pytest.mark.parametrize(
    "end", ["2025-02-30 10:00", "2025-02-20 25:00", "2025-02-20 10:61", "2025-02-19 10:00", "10:00"]
)
def test_a_bad_end_is_named(end):
    good = "1,Hub,Saw,1,2025-02-20 08:00,2025-02-20 09:00\n"
    assert "row 5, column F" in str(error_of(f"{HEAD}{good * 3}1,Hub,Mill,1,2025-02-20 09:00,{end}\n"))


def test_the_order_of_day_and_month_is_asked_for_where_a_duration_depends_on_it():
    text = f"{HEAD}1,Hub,Saw,1,01/02/2025 08:00,02/02/2025 08:00\n"
    assert "Which comes first?" in str(error_of(text))
    for answer, days in (("day_first", 1), ("month_first", 31)):
        assert plant_of(text, tables={"*": TableOptions(answers={"date_order": answer})}).loads == [days * 1440]


def test_otherwise_it_is_assumed_aloud():
    text = f"{HEAD}1,Hub,Saw,1,03/01/2025 08:00,03/01/2025 09:00\n1,Hub,Mill,1,03/02/2025 08:00,03/02/2025 09:00\n"
    plant = plant_of(text)
    assert plant.orders.lead_times == [25] and noted(plant, "the month comes first")


def test_one_date_with_two_clocks_and_a_blank_duration():
    text = "order,part,machine,date,start time,end time,duration (h)\n1,Hub,Saw,2025-05-13,22:00,01:00,\n"
    plant = plant_of(text + "1,Hub,Mill,2025-05-13,08:00,09:00,0.5\n")
    assert summary(plant) == "Hub x1: Mill 0.5, Saw 3 | h | ordered"
    assert plant.orders.lead_times == [17]


def test_days_alone_give_routes_and_lead_times_but_no_durations():
    plant = plant_of(f"{HEAD}1,Hub,Mill,5,2025-05-15,2025-05-16\n1,Hub,Saw,5,2025-05-13,2025-05-13\n")
    assert summary(plant) == "Hub x5: Saw 1, Mill 1 | ordered | batches 5"
    assert plant.orders.lead_times == [72] and noted(plant, "no time of day")


@pytest.mark.parametrize(("minutes", "pause", "unit"), [(1, 0, "min"), (60, 0, "h"), (1 / 60, 0, "s"), (1, 333, "")])
def test_reports_that_follow_each_other_show_the_unit_of_their_durations(minutes, pause, unit):
    rows, now = [["order", "part", "machine", "duration", "end"]], datetime(2025, 5, 13)
    for number in range(20):
        now += timedelta(minutes=30 + 15 * number + pause)
        rows.append([f"WO{number}", "Hub", "Saw", f"{(30 + 15 * number) / minutes:g}", now])
    assert plant_of(text_of(rows)).time_unit == unit
