from csv import DictReader
from io import BytesIO
from zipfile import ZipFile

from moga_core import Rules, example_plant, solve
from moga_core.designs.grouping import Grouping
from moga_core.render.plant_file import plant_csv
from tests.support import plain_relocations, random_plant


def test_from_an_uploaded_plant_and_layout_to_a_move_list(visitor):
    plant = random_plant(3, machines=9, parts=20)
    today = {f"M{i + 1}": ["Nord", "Süd", "동"][i % 3] for i in range(9)}
    layout = "".join(f"{machine},{cell}\n" for machine, cell in today.items())
    visitor.bring(("plant.csv", plant_csv(plant))).tab("Rules").sees("give today's cells")
    visitor.tab("Machines").upload(("today.csv", f"machine,cell\n{layout}".encode()))

    plant = plant.with_current(today)
    for budget in (None, 2):
        if budget:
            visitor.go("Plant").tab("Rules").fill("Move at most this many machines", budget)
        best = solve(plant, Rules(3, max_relocations=budget)).best()
        with ZipFile(BytesIO(visitor.go("Share").download("zip"))) as files:
            moves = list(DictReader(files.read("move_list.csv").decode("utf-8-sig").splitlines()))
        assert len(moves) == plain_relocations(plant, Rules(3), best.labels.tolist()) > 0
        assert all(today[move["machine"]] == move["from"] for move in moves)
        after = today | {move["machine"]: move["to"] for move in moves}
        assert all(len({after[machine] for machine in group}) == 1 for group in best.groups)
    assert "Today's layout" in visitor.go("Objective space").space()


def test_the_released_address_of_the_rules_opens_them(visitor):
    visitor.open("/shop_floor").sees("Keep together")
    assert visitor.page.get_by_role("heading", level=1).inner_text() == "Plant"


def test_a_cell_can_be_renamed(visitor):
    visitor.click("Rename the cells").fill("Name of cell 1", "Flanges & <b>caps</b>")
    assert next(iter(visitor.cells())) == "Flanges & <b>caps</b>"


def test_rules_from_the_floor(visitor):
    visitor.go("Plant").tab("Rules")
    visitor.pick("Machines that must share a cell", "Band saw", "Radial drill").click("Add rule")
    visitor.pick("Shared stations", "Balancer").pick("Machines that stay", "Keyway mill")
    visitor.press("Each crossing between cells on its route")
    rules = Rules(
        4, together=[["Band saw", "Radial drill"]], leave_out=["Balancer"], fixed=["Keyway mill"], moves="route"
    )
    expected = solve(example_plant("pump-shop"), rules).best()
    assert sorted(map(tuple, visitor.go("Recommendation").cells().values())) == sorted(expected.groups)
    visitor.sees("Band saw and Radial drill together; Keyway mill fixed in place; Balancer left out; moves counted as")

    visitor.go("Plant").tab("Rules").pick("Machines that must be in different", "Band saw", "Radial drill")
    visitor.page.get_by_role("button", name="Add rule").nth(1).click()
    visitor.sees("keep together Band saw and Radial drill; keep apart Band saw and Radial drill")


def test_what_if_and_the_moves_that_remain(visitor):
    result = solve(example_plant("pump-shop"), Rules(4))
    grouping = Grouping(result.problem, result.best().labels)
    target = next(cell for cell in grouping.cells if 0 not in cell.machines)
    tried = result.score([target.label, *grouping.labels[1:]])
    visitor.go("Objective space").tab("What if").pick("Its cell", target.name).sees(f"{tried.closeness:.3f}")
    assert "Band saw" in visitor.cells()[target.name]
    visitor.fill("Keep it for the Comparison page, under the name", "Saw moved").click("Keep")

    moves = [float(row["Moves a period"]) for row in visitor.tab("Parts and moves").rows()]
    assert sum(moves) == result.best().objectives[0]
    assert "Saw moved" in [row["Design"] for row in visitor.go("Comparison").rows()]


def test_what_if_guards_a_fixed_machine_and_follows_the_rules(visitor):
    visitor.go("Plant").tab("Rules").pick("Machines that stay", "Band saw")
    visitor.go("Objective space").tab("What if").pick("Its cell", "Bay C").sees("Band saw must stay in today's cell")
    assert "Band saw" in visitor.cells()["Bay C"]
    assert len(visitor.fill("Number of cells", 3).cells()) == 3
    assert "breaks the rules" not in visitor.text()
