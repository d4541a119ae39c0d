"""The sensitivity and comparison pages show the core's numbers, on a paper's problem and on an upload."""

import pytest

from moga_core import Rules, example_plant, solve
from moga_core.analyses.comparison import Comparison, run_rivals
from moga_core.analyses.sensitivity import Robustness
from moga_core.decide.sensitivity import survey
from moga_core.decide.weights import PAPER_SETS
from moga_core.engines.job import Job
from moga_core.render.plant_file import plant_csv
from moga_core.solving.solver import Solver
from tests.support import paper_plant, random_plant


@pytest.fixture(params=["problem 2", "upload"])
def result(request, visitor):
    if request.param == "problem 2":
        visitor.example("Paper problem 2")
        return solve(paper_plant(2), Rules(2, 2, 7))
    plant = random_plant(5, machines=9, parts=20)
    visitor.bring(("plant.csv", plant_csv(plant)))
    return solve(plant, Rules(3))


def test_weight_sensitivity(visitor, result):
    robustness = Robustness(result, None, survey(result))
    visitor.go("Weight sensitivity").sees(robustness.first_change())
    assert visitor.main.locator(".moga-lead").inner_text() == robustness.verdict()
    visitor.sees(robustness.together_text())
    shown = [float(row["Closeness at your weights"]) for row in visitor.rows()]
    assert shown == pytest.approx(result.closeness()[robustness.survey.shortlist])
    visitor.click("B", "radio")
    assert sorted(map(tuple, visitor.cells().values())) == sorted(result.design(robustness.letters["B"]).groups)
    assert visitor.tab("How far weights can move").rows()[0]["Your weight"] == "60.0%"
    visitor.tab("Safest design").sees(f"at most {robustness.survey.safest_loss:.3f}")

    visitor.tab("Rerun with other weights").click("Run 4 sets").sees("re-ranking it is the rerun")
    expected = [result.best(weights).closeness for weights in PAPER_SETS.values()]
    assert [float(row["Closeness"]) for row in visitor.rows()] == pytest.approx(expected)
    visitor.pick("Engine", "The paper's MOGA").pick("Weights", "My own table").click("Run 4 sets")
    assert all(row["Generation found"].isdigit() for row in visitor.rows())

    counts = {int(row["Number of cells"]): row for row in visitor.tab("How many cells?").click("Solve for each").rows()}
    assert float(counts[result.problem.cells]["Moves between cells"]) == result.best().objectives[0]


def test_comparison(visitor, result):
    comparison = Comparison(result, None, run_rivals(result, result.weights, Solver(), Job()).entries)
    visitor.go("Comparison").sees(comparison.conclusion())
    bars = visitor.main.locator(".js-plotly-plot").first.locator(".bartext").all_text_contents()
    assert bars[: comparison.ranked] == [
        f"{design.closeness:.3f}" for design in comparison.designs[: comparison.ranked]
    ]
    visitor.sees("rebuilt from published outlines")
    scores = {row["Design"]: float(row["Closeness"]) for row in visitor.rows()}
    assert scores == pytest.approx(
        {name: comparison.design(name).closeness for name in comparison.names[: comparison.ranked]}
    )

    visitor.tab("Add your own").fill("The design", "M1, M2 | M33").click("Add the design")
    visitor.sees("no machine called 'M33'")
    worst = result.front()[-1]
    visitor.fill("The design", "".join(map(str, worst.cells))).fill("Name", "Mine").click("Add the design")
    visitor.fill("The design", "1" * len(worst.cells)).click("Add the design")
    after = {row["Design"]: float(row["Closeness"]) for row in visitor.tab("Ranking").rows()}
    assert after == pytest.approx(scores | {"Mine": worst.closeness})
    visitor.sees("It has 1 cell, and the rules ask for")

    assert visitor.press("The paper's F1 to F3").tab("3D view").space()["Mine"][0] == pytest.approx(worst.objectives)
    assert (
        "moves" in {row["Design"]: row for row in visitor.tab("On the rivals").rows()}["Gupta-style (moves)"]["Best on"]
    )
    assert any(row["Differs"] for row in visitor.tab("Difference between two").pick("Second", "Mine").rows())
    if comparison.printed:
        visitor.tab("The paper's designs").sees("Errata")
        assert visitor.rows()[4]["Marked as beating"].startswith("Logendran on F1")


def test_todays_cells_keep_their_names_on_every_page(visitor):
    plant = example_plant("pump-shop")
    today = dict(zip(plant.machines, plant.current, strict=True))
    moves = {row["machine"]: row["to"] for row in visitor.rows("Move list")}
    rows = visitor.go("Comparison").tab("Difference between two").rows()
    assert {row["Machine"]: row["Second: Today's layout"] for row in rows} == today
    assert {row["Machine"]: row["First: Our recommendation"] for row in rows if row["Differs"]} == moves

    other = visitor.go("Weight sensitivity").click("B", "radio").cells()
    arrivals = [item.split("from ") for item in visitor.main.locator(".moga-arrival").all_inner_texts()]
    assert arrivals and all(today[machine.strip()] == origin.strip() for machine, origin in arrivals)
    assert visitor.click("Make this the chosen design").go("Recommendation").cells() == other
