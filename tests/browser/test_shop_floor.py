from moga_core import Rules, example_plant, solve
from moga_core.designs.grouping import Grouping
from moga_core.render.plant_file import plant_csv
from tests.support import plain_relocations, random_plant


def test_from_an_uploaded_plant_and_layout_to_a_move_list(visitor):
    plant = random_plant(3, machines=9, parts=20)
    today = {f"M{i + 1}": ["Nord", "Süd", "동"][i % 3] for i in range(9)}
    grouping = "".join(f"{machine},{cell}\n" for machine, cell in today.items())
    visitor.bring(("plant.csv", plant_csv(plant))).go("Rules and moves").sees("needs today's layout")
    visitor.upload(("today.csv", f"machine,cell\n{grouping}".encode()))

    plant = plant.with_current(today)
    for budget in (None, 2):
        if budget:
            visitor.tab("Relocation budget").fill("Move at most this many machines", budget)
        best = solve(plant, Rules(3, max_relocations=budget)).best()
        moves = visitor.tab("Today and the move list").rows()
        assert len(moves) == plain_relocations(plant, Rules(3), best.labels.tolist()) > 0
        assert all(today[move["machine"]] == move["from"] for move in moves)
        after = today | {move["machine"]: move["to"] for move in moves}
        assert all(len({after[machine] for machine in group}) == 1 for group in best.groups)

    curve = [float(row["Closeness"]) for row in visitor.tab("Relocation budget").click("Show what each").rows()]
    assert curve == sorted(curve)
    assert curve[2] == best.closeness
    assert "Today's layout" in visitor.go("Objective space").space()


def test_rules_from_the_floor(visitor):
    visitor.go("Rules and moves").tab("Rules")
    visitor.pick("Machines that must share a cell", "Band saw", "Radial drill").click("Add rule")
    visitor.pick("Shared stations", "Balancer").pick("Machines that stay", "Keyway mill")
    visitor.press("Each crossing between cells on its route")
    rules = Rules(
        4, together=[["Band saw", "Radial drill"]], leave_out=["Balancer"], fixed=["Keyway mill"], moves="route"
    )
    expected = solve(example_plant("pump-shop"), rules).best()
    assert sorted(map(tuple, visitor.go("Recommendation").cells().values())) == sorted(expected.groups)
    visitor.sees("Band saw and Radial drill together; Keyway mill fixed in place; Balancer left out; moves counted as")

    visitor.go("Rules and moves").tab("Rules").pick("Machines that must be in different", "Band saw", "Radial drill")
    visitor.page.get_by_role("button", name="Add rule").last.click()
    visitor.sees("keep together Band saw and Radial drill; keep apart Band saw and Radial drill")


def test_what_if_and_the_moves_that_remain(visitor):
    result = solve(example_plant("pump-shop"), Rules(4))
    grouping = Grouping(result.problem, result.best().labels)
    target = next(cell for cell in grouping.cells if 0 not in cell.machines)
    tried = result.score([target.label, *grouping.labels[1:]])
    visitor.go("Rules and moves").tab("What if").pick("Its cell", target.name).sees(f"{tried.closeness:.3f}")
    assert "Band saw" in visitor.cells()[target.name]
    visitor.fill("Keep it for comparison and download, under the name", "Saw moved").click("Keep")
    assert result.score({row["machine"]: row["cell"] for row in visitor.rows("CSV")}) == tried

    moves = [float(row["Moves a period"]) for row in visitor.tab("Moves that remain").rows()]
    assert sum(moves) == result.best().objectives[0]
    assert "Saw moved" in [row["Design"] for row in visitor.go("Comparison").rows()]


def test_what_if_guards_a_fixed_machine_and_follows_the_rules(visitor):
    visitor.go("Rules and moves").tab("Rules").pick("Machines that stay", "Band saw")
    visitor.tab("What if").pick("Its cell", "Bay C").sees("Band saw must stay in today's cell")
    assert "Band saw" in visitor.cells()["Bay C"]
    assert len(visitor.fill("Number of cells", 3).cells()) == 3
    assert "breaks the rules" not in visitor.text()
