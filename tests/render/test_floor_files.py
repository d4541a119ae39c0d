import csv
import io
import re
from dataclasses import replace

import ezdxf
import numpy as np
import pytest

from moga_core import InputError, Rules, Source, example_plant, read_plant, solve
from moga_core.analyses.floor import FLOOR, study_money
from moga_core.analyses.floor_tables import positions
from moga_core.analyses.money_plots import cash_figure
from moga_core.analyses.protocol import answered
from moga_core.designs.floor_plan import shop_of
from moga_core.designs.grouping import Grouping
from moga_core.designs.pricing import money_of
from moga_core.examples import EXAMPLES, OPENING_EXAMPLE, example_rates
from moga_core.floor import edits
from moga_core.floor.settings import FloorSettings
from moga_core.locations import DATA
from moga_core.model.problem import Problem
from moga_core.readers import read_positions
from moga_core.render.floor_dxf import floor_dxf
from moga_core.render.floor_files import floor_drawings
from moga_core.render.html import report_html
from moga_core.render.sheets import csv_bytes
from moga_core.studies.study import Study
from moga_core.workspace import floor_inputs
from tests.plots.floors import HOSTILE, grid_plan


@pytest.fixture(scope="module")
def study():
    plant = example_plant(OPENING_EXAMPLE)
    result = solve(plant, EXAMPLES[OPENING_EXAMPLE].rules)
    return answered(Study(result=result, weights=result.weights, rates=example_rates(plant)), FLOOR)


def first_page(study):
    return re.search("<header>(.*)</header>", report_html(study).split("<body>")[1], re.DOTALL)[1]


def test_the_opening_example_can_be_built_and_pays(study):
    plan = study.floor_plan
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
    file = Source("positions.csv", csv_bytes(positions(plan)))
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
    data = csv_bytes(positions(plan))
    rows = list(csv.DictReader(io.StringIO(data.decode("utf-8-sig"))))
    assert list(rows[0]) == ["machine", "cell", "x (m)", "y (m)", "width (m)", "depth (m)", "fixed", "moved"]
    assert [row["machine"] for row in rows] == ["'=1+1", *HOSTILE[1:]]
    assert [row["moved"] for row in rows] == ["yes", "no", "no", "no", "no", "yes"]
    assert read_positions(Source("positions.csv", data), plan.shop.plant).site.x.tolist() == [p.x for p in plan.places]


def test_the_dxf_is_sound_in_metres_and_on_layers():
    plan = grid_plan(HOSTILE)
    document = ezdxf.read(io.StringIO(floor_dxf(plan, "Two\nlines").decode()))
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


def test_sheets_chart_and_drawing_agree_with_the_money(study):
    money = study_money(study)
    sheets = {table.file_name: table.make() for table in FLOOR.section(study, study.floor_plan).tables()}
    assert sheets["machines_to_move"]["One-off cost"].sum() == money.one_off
    assert sheets["cash"]["Discounted"].iloc[-1] == pytest.approx(money.net_present_value)
    cash, _, cautious = cash_figure(money).data
    assert (cash.y[2], cautious.y[2]) == pytest.approx([share * money.saving - money.one_off for share in (2, 1.5)])
    assert f"{money.saving:,.0f}" in floor_drawings(study)["floor.svg"]().decode()
    assert floor_drawings(replace(study, answers={})) == {}


def test_the_report_has_the_floors_and_the_money(study):
    page = first_page(study)
    assert page.index('class="today"') < page.index('class="proposed"')
    assert f"{study_money(study).one_off:,.0f}" in page
    assert all(words in report_html(study) for words in ("The moves, in order", "Not counted", "rates are synthetic"))


def test_the_report_shows_an_overlap_and_survives_a_floor_that_cannot_be_planned(study):
    saw = study.floor_plan.places[0]
    assert "Band saw overlaps" in first_page(study.with_plan(edits.move(study.floor_plan, "Balancer", saw.x, saw.y)))
    assert "A floor could not be planned" in first_page(study.with_floor(FloorSettings(hall=(5, 5))))


def test_free_places_are_typed_as_a_table():
    places = floor_inputs.free_places_table(FloorSettings(free_places=[(1, 2)])).reindex([0, 1])
    assert floor_inputs.free_places_of(places) == [(1, 2)]
    places.loc[1, "x (m)"] = 3
    with pytest.raises(InputError, match="both x and y"):
        floor_inputs.free_places_of(places)
