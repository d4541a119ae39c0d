import csv
import io
import re
from dataclasses import replace

import ezdxf
import numpy as np
import pytest

from moga_core import InputError, Rules, Source, example_plant, read_plant, solve
from moga_core.analyses.money_plots import cash_figure
from moga_core.designs.floor_plan import shop_of
from moga_core.designs.grouping import Grouping
from moga_core.designs.money import money_of
from moga_core.examples import EXAMPLES, OPENING_EXAMPLE, example_rates
from moga_core.floor import edits
from moga_core.floor.rates import Rates
from moga_core.floor.settings import FloorSettings
from moga_core.locations import DATA
from moga_core.model.problem import Problem
from moga_core.readers import read_positions
from moga_core.render.floor_files import floor_files, floor_sheets, with_floor_plan
from moga_core.render.html import report_html
from moga_core.studies.study import Study
from moga_core.workspace import floor_inputs
from tests.plots.floors import HOSTILE, grid_plan


@pytest.fixture(scope="module")
def study():
    plant = example_plant(OPENING_EXAMPLE)
    result = solve(plant, EXAMPLES[OPENING_EXAMPLE].rules)
    return with_floor_plan(Study(result=result, weights=result.weights, rates=example_rates(plant)))


def first_page(study):
    return re.search("<header>(.*)</header>", report_html(study).split("<body>")[1], re.DOTALL)[1]


def test_the_opening_example_moves_its_move_list_and_pays(study):
    plan = study.floor_plan
    assert [p.machine for p in plan.places if p.moved] == [move.machine for move in study.grouping.relocations]
    assert not plan.faults
    assert 0.5 < money_of(plan, study.rates).payback_years < 2


@pytest.mark.parametrize("key", ["pump-shop", "gearbox-plant", "job-shop"])
def test_example_shops_have_all_that_a_floor_needs(key):
    plant = example_plant(key)
    problem = Problem(plant, EXAMPLES[key].rules)
    shop = shop_of(Grouping(problem, problem.today))
    gaps = np.abs(shop.centres[:, None] - shop.centres) - (shop.sizes[:, None] + shop.sizes) / 2
    assert (gaps.max(axis=2) < 0).sum() == len(plant.machines)  # Each overlaps only itself.
    assert np.isfinite([*plant.site.moving_cost, *plant.site.price, *plant.transfer_batches]).all()
    assert example_rates(plant).has_handling
    assert not example_rates(read_plant(*(DATA / file for file in EXAMPLES[key].files))).has_handling
    if key == "job-shop":
        assert 0.6 < plant.loads.min() < plant.loads.max() < 0.85
        assert plant.alternatives is not None


def test_positions_read_back_as_todays_layout(study):
    plan = edits.turn(study.floor_plan, "Balancer")
    file = Source("positions.csv", floor_files(plan, study.rates)["positions.csv"]())
    plant = read_plant(DATA / "shops" / "pump_routings.csv", file)
    problem = Problem(plant, Rules(4))
    assert shop_of(Grouping(problem, problem.today)).today_travel == pytest.approx(plan.travel)
    for place in plan.places:
        i = plant.machine_index(place.machine)
        assert (plant.current[i], plant.site.width[i], plant.site.x[i]) == (
            place.cell,
            place.width,
            pytest.approx(place.x),
        )


def test_names_stay_text_in_the_positions():
    plan = grid_plan(HOSTILE)
    data = floor_files(plan, Rates())["positions.csv"]()
    rows = list(csv.DictReader(io.StringIO(data.decode("utf-8-sig"))))
    assert list(rows[0]) == ["machine", "cell", "x (m)", "y (m)", "width (m)", "depth (m)", "fixed", "moved"]
    assert [row["machine"] for row in rows] == ["'=1+1", *HOSTILE[1:]]
    assert [row["moved"] for row in rows] == ["yes", "no", "no", "no", "no", "yes"]
    assert read_positions(Source("positions.csv", data), plan.shop.plant).site.x.tolist() == [p.x for p in plan.places]


def test_the_dxf_is_sound_in_metres_and_on_layers():
    plan = grid_plan(HOSTILE)
    document = ezdxf.read(io.StringIO(floor_files(plan, Rates(), "Two\nlines")["floor.dxf"]().decode()))
    assert not document.audit().has_errors
    assert document.units == ezdxf.units.M
    layers = document.modelspace().groupby("layer")
    for layer, places in (("MACHINES", plan.places), ("TODAY_MACHINES", plan.today_places)):
        corners = np.array([line.get_points("xy") for line in layers[layer]])
        assert corners.mean(axis=1).tolist() == [[place.x, place.y] for place in places]
        assert (np.ptp(corners, axis=1) == (4, 3)).all()
        assert document.layers.get(layer).is_off() == layer.startswith("TODAY")
    assert [len(layers[name]) for name in ("HALL", "MOVED", "FIXED", "FLOWS")] == [1, 2, 1, 5]
    texts = {text.dxf.text for text in layers["LABELS"]}
    assert texts >= {*HOSTILE[:-1], "50%%%%%%d ^ J \\U+005CU+00B0", "Two lines - metres"}


def test_sheets_and_chart_agree_with_the_money(study):
    money = money_of(study.floor_plan, study.rates)
    sheets = {title: make() for title, make in floor_sheets(study.floor_plan, study.rates).items()}
    assert sheets["Machines to move"]["One-off cost"].sum() == money.one_off
    assert sheets["Cash"]["Discounted"].iloc[-1] == pytest.approx(money.net_present_value)
    cash, _, cautious = cash_figure(money).data
    assert (cash.y[2], cautious.y[2]) == pytest.approx([share * money.saving - money.one_off for share in (2, 1.5)])
    assert list(floor_sheets(study.floor_plan, Rates())) == ["Positions", "Machines to move"]
    assert floor_sheets(None, study.rates) == floor_files(None, study.rates) == {}


def test_the_report_opens_with_the_verdict_the_floors_and_the_money(study):
    page = first_page(study)
    marks = ["wholly in one cell", "Moving 8 machines costs", 'class="today"', 'class="proposed"', "Not counted"]
    assert sorted(marks, key=page.index) == marks
    assert "rates are synthetic" in page
    assert "No rates are given" in first_page(study.with_rates(Rates()))
    assert "cannot" not in page


def test_the_report_shows_an_overlap_and_survives_a_floor_that_cannot_be_planned(study):
    saw = study.floor_plan.places[0]
    assert "Band saw overlaps" in first_page(study.with_plan(edits.move(study.floor_plan, "Balancer", saw.x, saw.y)))
    page = first_page(study.with_floor(FloorSettings(hall=(5, 5))))
    assert "There is no floor plan" in page
    assert "wholly in one cell" in page


@pytest.mark.parametrize(
    ("text", "value"),
    [("3,5", 3.5), (".07", 0.07), ("2.125", 2.125), ("1,234.5", 1234.5), ("0,025", 0.025), (" ", None)],
)
def test_typed_numbers(text, value):
    assert floor_inputs.typed_number(text, "Cost") == value
    assert floor_inputs.typed_number(floor_inputs.number_text(value), "Cost") == value


@pytest.mark.parametrize(("text", "cause"), [("1,500", "could be 1500 or 1.5"), ("3 h", "not a"), ("nan", "not a")])
def test_unclear_numbers_are_refused(text, cause):
    with pytest.raises(InputError, match=f"Cost: .*{cause}"):
        floor_inputs.typed_number(text, "Cost")


def test_edited_tables_become_the_plant_or_name_the_fault():
    plant = replace(example_plant("pump-shop"), site=None, transfer_batches=None)
    site, batches = floor_inputs.site_table(plant), floor_inputs.batches_table(plant)
    site.loc[1, "x (m)"], batches.loc[2, "Batch size"] = 4.5, 30
    with pytest.raises(InputError, match="both x and y for 'Plasma cutter'"):
        floor_inputs.with_site(plant, site)
    site.loc[1, "y (m)"] = 2
    edited = floor_inputs.with_batches(floor_inputs.with_site(plant, site), batches)
    assert (edited.site.x[1], edited.site.y[1], edited.batch_sizes[2], edited.transfer_batches) == (4.5, 2, 30, None)

    places = floor_inputs.free_places_table(FloorSettings(free_places=[(1, 2)])).reindex([0, 1])
    assert floor_inputs.with_free_places(FloorSettings(), places).free_places == ((1, 2),)
    places.loc[1, "x (m)"] = 3
    with pytest.raises(InputError, match="both x and y"):
        floor_inputs.with_free_places(FloorSettings(), places)
