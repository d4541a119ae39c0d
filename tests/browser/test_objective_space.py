import pytest
from playwright.sync_api import expect

from moga_core import Rules, solve
from tests.support import paper_plant

CAMERA = "document.querySelector('.moga-space')._fullLayout.scene._scene.getCamera().eye"
PROJECT = """point => {
    const scene = document.querySelector('.moga-space')._fullLayout.scene._scene;
    const {model, view, projection} = scene.glplot.cameraParams;
    const times = (m, v) => [0, 1, 2, 3].map(i => v.reduce((sum, x, j) => sum + m[4 * j + i] * x, 0));
    const scaled = [...point.map((x, i) => x * scene.dataScale[i]), 1];
    const [x, y, , w] = times(projection, times(view, times(model, scaled)));
    const box = scene.glplot.canvas.getBoundingClientRect();
    return [box.x + (1 + x / w) * box.width / 2, box.y + (1 - y / w) * box.height / 2];
}"""


@pytest.fixture(scope="module")
def result():
    return solve(paper_plant(1), Rules(2, 2, 5))


@pytest.fixture
def viewer(visitor):
    visitor.example("Paper problem 1").go("Objective space").space()
    return visitor


def test_the_camera_stays_put_when_weights_change(viewer):
    first, chosen = viewer.page.evaluate(CAMERA), viewer.space()["Chosen design"]
    box = viewer.page.locator(".moga-space").bounding_box()
    viewer.page.mouse.move(box["x"] + 200, box["y"] + 200)
    viewer.page.mouse.down()
    viewer.page.mouse.move(box["x"] + 330, box["y"] + 240, steps=5)
    viewer.page.mouse.up()
    viewer.settle()
    turned = viewer.page.evaluate(CAMERA)
    assert turned != pytest.approx(first, abs=0.05)
    viewer.slide("Moves between cells", "Home")
    assert viewer.space()["Chosen design"] != chosen
    assert viewer.page.evaluate(CAMERA) == pytest.approx(turned, abs=0.01)


def test_a_click_shows_a_design_and_can_choose_it(viewer, result):
    viewer.press("The paper's F1 to F3")
    other = result.best((0, 1, 0))
    x, y = viewer.page.evaluate(PROJECT, list(other.objectives))
    viewer.page.mouse.move(x, y, steps=3)
    viewer.page.wait_for_timeout(500)
    viewer.page.mouse.click(x, y, delay=100)
    viewer.sees("The design you clicked")
    assert sorted(map(tuple, viewer.settle().cells().values())) == sorted(other.groups)
    viewer.click("Make this the chosen design")
    assert viewer.space()["Chosen design"][0] == pytest.approx(other.objectives)
    viewer.go("Recommendation").sees("chosen by hand")
    assert tuple(int(row["cell"]) for row in viewer.go("Share").rows("Machine cells")) == other.cells
    viewer.go("Recommendation").click("Back to the recommendation").sees("proven best of 10 possible designs")


def test_limits_the_ranked_table_and_the_arithmetic(viewer, result):
    viewer.fill("Load gap within cells, at most", "2.000").sees("could be")
    viewer.fill("Load gap within cells, at most", "200,0")
    within = [design for design in result.front() if (design.objectives[1] / 5) ** 0.5 <= 200]
    assert 0 < len(within) == len(viewer.space()["Front"]) < len(result.values)
    viewer.sees("The best design within your limits")
    shown = [float(row["Closeness"]) for row in viewer.rows("Download all")]
    assert shown == pytest.approx([design.closeness for design in within])
    viewer.tab("How it is scored").sees("S⁻ / (S* + S⁻) = 0.6708")
    gaps = sorted((design.objectives[1] / 5) ** 0.5 for design in within)
    drawn = viewer.space()
    assert sorted(point[1] for point in drawn["Front"]) == pytest.approx(gaps)
    assert drawn["A* (ideal)"] and drawn["A⁻ (anti-ideal)"]
    viewer.tab("2D views").press("Load gap within cells, against load gap between cells")
    viewer.press("The paper's F1 to F3").sees("F3: load gap between cells, squared")
    viewer.fill("Moves between cells, at most", 1).sees("No design of the front is within these limits")


def test_the_tick_follows_its_design_when_the_weights_change(viewer, result):
    table = viewer.main.get_by_test_id("stDataFrame")
    table.scroll_into_view_if_needed()
    viewer.settle()
    table.click(position={"x": 15, "y": 35 * 1.5}, delay=100)
    viewer.sees("The design you clicked")
    ticked = viewer.settle().cells()
    assert sorted(map(tuple, ticked.values())) == sorted(result.best().groups)

    viewer.slide("Moves between cells", "Home")
    place = [design.cells for design in result.front((0, 3, 1))].index(result.best().cells)
    assert place > 0 and viewer.cells() == ticked
    expect(table.locator("tbody tr").nth(place)).to_have_attribute("aria-selected", "true")
    expect(table.locator("tbody tr[aria-selected='true']")).to_have_count(1)
