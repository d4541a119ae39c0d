"""The sensitivity and comparison pages show the core's numbers, on a paper's problem and on an upload."""

import pytest

from moga_core import Rules, example_plant, solve, tables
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
    assert visitor.main.locator(".js-plotly-plot").first.bounding_box()["y"] < 400
    assert visitor.main.get_by_role("tab").count() == 2
    visitor.sees(robustness.together_text())
    visitor.sees(f"at most {robustness.survey.safest_loss:.3f}")
    paragraphs = visitor.main.locator(".moga-text").all_inner_texts()
    assert len(set(paragraphs)) == len(paragraphs)
    assert visitor.rows()[0]["Your weight"] == "60.0%"
    shown = [float(row["Closeness at your weights"]) for row in visitor.rows(place=1)]
    assert shown == pytest.approx(result.closeness()[robustness.survey.shortlist])
    visitor.click("B", "radio")
    assert sorted(map(tuple, visitor.cells().values())) == sorted(result.design(robustness.letters["B"]).groups)

    visitor.tab("Rerun with other weights").click("Run 4 sets").sees("re-ranking it is the rerun")
    expected = [result.best(weights).closeness for weights in PAPER_SETS.values()]
    assert [float(row["Closeness"]) for row in visitor.rows()] == pytest.approx(expected)
    visitor.pick("Engine", "The paper's MOGA").pick("Weights", "My own table").click("Run 4 sets")
    assert all(row["Generation found"].isdigit() for row in visitor.rows())

    counts = visitor.click("How many cells?").click("Solve for each").rows(place=-1)
    [own] = [row for row in counts if int(row["Number of cells"]) == result.problem.cells]
    assert float(own["Moves between cells"]) == result.best().objectives[0]
    clearest = max(counts, key=lambda row: float(row["Grouping efficacy"] or 0))
    assert f"families with {clearest['Number of cells']} cells" in visitor.page.get_by_role("dialog").inner_text()


def test_comparison(visitor, result):
    comparison = Comparison(result, None, run_rivals(result, result.weights, Solver(), Job()).entries)
    visitor.go("Comparison").sees(comparison.verdict())
    assert visitor.main.get_by_role("tab").count() == 3
    bars = visitor.main.locator(".js-plotly-plot").first.locator(".bartext").all_text_contents()
    assert bars[: comparison.ranked] == [
        f"{design.closeness:.3f}" for design in comparison.designs[: comparison.ranked]
    ]
    visitor.sees("rebuilt from published outlines")
    scores = {row["Design"]: float(row["Closeness"]) for row in visitor.rows()}
    assert scores == pytest.approx(
        {name: comparison.design(name).closeness for name in comparison.names[: comparison.ranked]}
    )

    visitor.tab("Your own designs").fill("The design", "M1, M2 | M33").click("Add the design")
    visitor.sees("no machine called 'M33'")
    worst = result.front()[-1]
    visitor.fill("The design", "".join(map(str, worst.cells))).fill("Name", "Mine").click("Add the design")
    visitor.fill("The design", "1" * len(worst.cells)).click("Add the design")
    after = {row["Design"]: float(row["Closeness"]) for row in visitor.tab("Ranking").rows()}
    assert after == pytest.approx(scores | {"Mine": worst.closeness})
    visitor.sees("It has 1 cell, and the rules ask for")

    assert visitor.press("The paper's F1 to F3").space()["Mine"][0] == pytest.approx(worst.objectives)
    on_their_terms = {row["Design"]: row for row in visitor.rows(place=2)}
    assert "moves" in on_their_terms["Gupta-style (moves)"]["Best on"]
    if comparison.printed:
        visitor.sees("Erratum")
        assert visitor.rows(place=3)[4]["Marked as beating"].startswith("Logendran on F1")

    assert any(row["Differs"] for row in visitor.tab("Your own designs").pick("Second", "Mine").rows())
    chosen = visitor.click("Choose it").go("Recommendation").cells()
    assert sorted(map(tuple, chosen.values())) == sorted(worst.groups)
    # A design that breaks a rule can be chosen too.
    assert len(visitor.go("Comparison").tab("Your own designs").click("Choose it").go("Recommendation").cells()) == 1


def test_todays_cells_keep_their_names_on_every_page(visitor):
    plant = example_plant("pump-shop")
    today = dict(zip(plant.machines, plant.current, strict=True))
    moves = {move["machine"]: move["to"] for move in tables(solve(plant, Rules(4)))["move_list"].to_dict("records")}
    rows = visitor.go("Comparison").tab("Your own designs").rows()
    assert {row["Machine"]: row["Second: Today's layout"] for row in rows} == today
    assert {row["Machine"]: row["First: Our recommendation"] for row in rows if row["Differs"]} == moves

    other = visitor.go("Weight sensitivity").click("B", "radio").cells()
    arrivals = [item.split("from ") for item in visitor.main.locator(".moga-arrival").all_inner_texts()]
    assert arrivals and all(today[machine.strip()] == origin.strip() for machine, origin in arrivals)
    assert visitor.click("Make this the chosen design").go("Recommendation").cells() == other
