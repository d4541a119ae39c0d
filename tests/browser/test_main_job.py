import io
import json

import openpyxl
import pytest

from moga_core import Rules, example_plant, solve
from moga_core.cli import main
from pages.common.navigation import TITLES
from tests.browser.driver import Visitor
from tests.support import PAPER, rows_of, shared

PAGES = [*list(TITLES.values())[1:], "Recommendation"]
FIRST_LOAD = {"problem3": 761.2, "automotive": 331_400}  # Of M1: its times by the volumes.
ODD_NAMES = ["=1+1", "선반", "Fräse", "<b>x</b>", "**a** $b$ :red[c] :tada:", "007"]


@pytest.fixture(scope="module")
def opening():
    return solve(example_plant("pump-shop"), Rules(4))


def groups(visitor):
    return sorted(map(tuple, visitor.cells().values()))


@pytest.mark.parametrize(("plant", "largest"), [("problem3", "15"), ("automotive", "6")])
def test_from_upload_to_download(visitor, capsys, plant, largest):
    """The automotive supplier's files are other people's, so that case needs `../shared`."""
    files = [PAPER / "problem3.csv"]
    if plant == "automotive":
        files = [shared(f"outside/automotive/{name}.csv") for name in ("process_times", "demand")]
    keys = {(row["plant"], row["cells"], row["min_size"]): row for row in rows_of(PAPER / "exact.csv")}
    key = keys[plant, "4", "2"]
    visitor.bring(*files).fill("Largest cell", largest).go("Recommendation")
    visitor.sees(f"proven best of {int(key['designs']):,} possible designs")
    assert len(visitor.cells()) == 4

    drawn = visitor.go("Objective space").press("The paper's F1 to F3").space()
    for trace, column in (("A* (ideal)", "ideal"), ("A⁻ (anti-ideal)", "anti_ideal")):
        assert drawn[trace][0] == pytest.approx([float(key[f"{column}_f{i}"]) for i in (1, 2, 3)], abs=5e-5, rel=1e-6)
    assert len(drawn["Front"]) == int(key["front"])
    ends = [points for name, points in drawn.items() if "the distance" in name]
    assert ends == [drawn["Chosen design"] + drawn[name] for name in ("A* (ideal)", "A⁻ (anti-ideal)")]

    rows = visitor.go("Share").rows("Machine cells")
    assert [row["machine"] for row in rows] == [f"M{i}" for i in range(1, 16)]
    assert " ".join(row["cell"] for row in rows) == key["best_I"]
    assert float(rows[0]["load"]) == pytest.approx(FIRST_LOAD[plant])
    assert main(["solve", *map(str, files), "--cells", "4", "--max-size", largest, "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["best"]["cells"] == [int(row["cell"]) for row in rows]


def test_weights_and_rules_carry_across_pages(visitor, opening):
    assert groups(visitor) == sorted(opening.best().groups)
    visitor.slide("Load gap between cells", "End")
    assert groups(visitor) == sorted(opening.best((60, 30, 100)).groups) != sorted(opening.best().groups)
    visitor.fill("Number of cells", 3)
    for page in PAGES:
        visitor.go(page)
        assert visitor.page.get_by_label("Number of cells", exact=True).input_value() == "3"
        assert "32% / 16% / 53%" in visitor.sidebar.inner_text()
        assert "proven best" in visitor.sidebar.inner_text()
        assert "100" in visitor.sidebar.get_by_test_id("stSlider").nth(2).inner_text()
    assert len(visitor.cells()) == 3
    assert all(url.startswith((visitor.url, "blob:", "data:")) for url in visitor.requests)


def test_fields_that_are_drawn_late_keep_their_values(browser, address):
    visitor, held = Visitor(browser, address).open().fill("Largest cell", 5), []
    before = visitor.cells()
    visitor.page.route("**/NumberInput.*.js", lambda request: held.append(request))
    visitor.page.reload()
    visitor.page.get_by_text("Sets", exact=True).click()
    visitor.page.get_by_text("Set III: between cells first").wait_for()
    [script] = held
    script.continue_()
    visitor.settle().press("Sliders")
    fields = [visitor.page.get_by_label(label, exact=True) for label in ("Number of cells", "Largest cell")]
    assert [field.input_value() for field in fields] == ["4", "5"]
    assert visitor.cells() == before
    visitor.fill("Largest cell", "").sees("proven best of 6,509,503 possible designs")
    visitor.context.close()


def test_the_papers_sets_and_pairwise_questions(visitor, opening):
    visitor.press("Sets").press("Set III: between cells first")
    assert groups(visitor) == sorted(opening.best((1, 3, 6)).groups)
    visitor.press("Questions")
    assert "contradict" not in visitor.sidebar.inner_text()
    visitor.slide("Moves between cells, or load gap within", "Home")
    assert "contradict each other" in visitor.sidebar.inner_text()


def test_bad_input_is_named_and_the_last_good_result_stays(visitor):
    before = visitor.cells()
    visitor.fill("Smallest cell", 5)
    visitor.sees("4 cells of at least 5 machines would need 20 machines, and the plant has 14")
    assert visitor.cells() == before
    visitor.click("Go back to those settings")
    assert "would need" not in visitor.text()

    visitor.bring(("empty.csv", b""))
    visitor.sees("empty.csv")
    visitor.sees("The plant below stays in use")
    visitor.go("Recommendation").bring(("bad.csv", b"part,machine,time\nP1,Saw,-2\nP1,Mill,abc\nP2,Saw,1\n"))
    visitor.sees("negative")
    visitor.sees("abc")
    assert visitor.go("Recommendation").cells() == before

    for aim in ("Load gap between cells", "Load gap within cells", "Moves between cells"):
        before = visitor.cells()
        visitor.slide(aim, "Home")
    assert "All weights are zero" in visitor.sidebar.inner_text()
    assert visitor.cells() == before


def test_names_stay_text_on_every_page_and_in_the_workbook(visitor):
    rows = [f"{ODD_NAMES[i]},{ODD_NAMES[(i + step) % 6]},{i + 1},9" for i in range(6) for step in (0, 1)]
    visitor.bring(("_odd_ [1](x).csv", "\n".join(["part,machine,time,volume", *rows]).encode()))
    for page in PAGES:
        visitor.go(page)
        assert visitor.main.locator("b:text-is('x'), strong:text-is('a'), .katex").count() == 0
    assert sorted(name for names in visitor.cells().values() for name in names) == sorted(ODD_NAMES)
    assert "_odd_ [1](x)" in visitor.sidebar.inner_text()
    book = openpyxl.load_workbook(io.BytesIO(visitor.go("Share").download("Workbook")))
    assert [(cell.value, cell.data_type) for cell in book["Machine cells"]["A"][1:]] == [(n, "s") for n in ODD_NAMES]
    visitor.go("Comparison").tab("Your own designs")
    assert f"<b>x</b>, {ODD_NAMES[4]} and 007" in visitor.text()


def test_stop_keeps_what_a_search_found_and_new_weights_offer_another(visitor):
    visitor.press("Solver settings").pick("Method", "Search")
    visitor.sees("best found")
    visitor.slide("Load gap between cells", "End")
    visitor.sees("was steered by weights of 60% / 30% / 10%")
    visitor.fill("Or search for (seconds)", 500, settle=False)
    visitor.page.get_by_test_id("stProgress").wait_for()
    visitor.page.wait_for_timeout(1500)
    visitor.click("Stop")
    visitor.sees("best found before the search was stopped")
    assert len(visitor.cells()) == 4
    visitor.go("Objective space").tab("How it is scored").sees("Best closeness so far")


def test_dark_theme_at_a_tablets_width(browser, address):
    visitor = Visitor(browser, address, width=820, height=1100, color_scheme="dark").open()
    assert visitor.main.evaluate("main => main.scrollWidth <= main.clientWidth")
    ink = visitor.main.locator(".moga-name").first.evaluate("name => getComputedStyle(name).color")
    visitor.open("/objective_space").space()
    visitor.tab("Parts and moves").sees("Exceptional")
    visitor.sees("also go to")
    assert visitor.page.locator(".moga-space").bounding_box()["width"] > 0.8 * visitor.main.bounding_box()["width"]
    assert int(ink.removeprefix("rgb(").split(",")[0]) > 200
    visitor.context.close()
