import pytest

from moga_core.readers import ReadOptions, TableOptions, read
from tests.readers.samples import error_of, noted, plant_of, routes_of, sources, volumes_of, xlsx

TIMED = {"A": [("Saw", 1.5), ("Lathe", 2)], "B": [("Lathe", 3)]}
UNTIMED = {"A": [("Saw", 1), ("Lathe", 1)], "B": [("Lathe", 1)]}
STEPS = "part,machine,time\nA,Saw,1.5\nA,Lathe,2\nB,Lathe,3\n"
ROUTES = "Part,Step 1,Step 2\nA,Saw,Lathe\nB,Lathe,\n"


@pytest.mark.parametrize(
    "files",
    [
        ["qty,Cycle Time,Work Center,Op,Part No,Cost\n5,2,Lathe,100,A,9\n5,1.5,Saw,20,A,9\n6,3,Lathe,10,B,9\n"],
        ["part,machine,time,volume\nA,Saw,1.5,5\n,Lathe,2,\nB,Lathe,3,6\n"],
        ["part,machine,time,volume\nA,,,5\n,Saw,1.5,\n,Lathe,2,\nB,,,6\n,Lathe,3,\n"],
        ["part,machine,time,volume\nA,Saw,1.5,5\nA,Lathe,2,5\nA Total,,3.5,\nB,Lathe,3,6\nTotal,,6.5,11\n"],
        ["품번,공정순서,설비명,가공시간(분),수량\nA,2,Lathe,2,5\nA,1,Saw,1.5,5\nB,1,Lathe,3,6\n"],
        ["Artikelnr.;Arbeitsplatz;Stückzeit;Jahresbedarf\nA;Saw;1,5;5\nA;Lathe;2;5\nB;Lathe;3;6\n"],
        ["Material,Work center,Machine,Demand\nA,Saw,1.5,5\nA,Lathe,2,5\nB,Lathe,3,6\n"],
        ["Part,Machine 1,Time 1,Machine 2,Time 2,Qty\nA,Saw,1.5,Lathe,2,5\nB,Lathe,3,,,6\n"],
        ["Part,Route,Demand\nA,Saw (1.5) -> Lathe (2),5\nB,Lathe (3),6\n"],
        ['Part,Machines,Times,Demand\nA,"Saw, Lathe","1.5, 2",5\nB,Lathe,3,6\n'],
        [ROUTES, "Part,Step 1,Step 2\nB,3,\nA,1.5,2\n", "part,demand\nB,6\nA,5\n"],
        [ROUTES, "part,step,time,volume\nA,2,2,5\nA,1,1.5,5\nB,1,3,6\n"],
        [ROUTES, ",Lathe,Saw,Demand\nA,2,1.5,5\nB,3,0,6\n"],
        ["machine,A,B,Total\nSaw,1.5,,1.5\nLathe,2,3,5\nSum,3.5,3,6.5\nvolume,5,6,11\n"],
        ["Part,Description,Saw,Lathe,Volume\nA,Big shaft,1.5,2,5\nB,Gear,-,3,6\n"],
        [STEPS, "A,5\nB,6\n"],
        [STEPS, "part,B,A\nvolume,6,5\n"],
        [STEPS, "Item,Colour,Length,Demand\nB,1,2,6\nA,3,4,5\nC,1,1,7\n"],
        [STEPS + "\nVolumes\npart,volume\nB,6\nA,5\n"],
        ["part,machine,time,,part,volume\nA,Saw,1.5,,B,6\nA,Lathe,2,,A,5\nB,Lathe,3,,,\n"],
        ["part,machine,time,qty\nA,Saw,1.5,5\nA,Lathe,2,5\n", "part,machine,time,qty\nB,Lathe,3,6\n"],
    ],
)
def test_shapes_with_times(files):
    for order in (1, -1):
        plant = plant_of(*files[::order])
        assert routes_of(plant) == TIMED
        assert volumes_of(plant) == {"A": 5, "B": 6}


@pytest.mark.parametrize(
    "text",
    [
        ROUTES,
        "Part,Route\nA,Saw > Lathe\nB,Lathe\n",
        "Part,Route\nA,Saw-Lathe\nB,Lathe\n",
        "Part,Route\nA,Saw,Lathe\nB,Lathe\n",
        "Thing,Way\nA,Saw → Lathe\nB,Lathe\n",
        ",A,B\nSaw,x,\nLathe,X,✓\n",
        ",A,B\nSaw,O,X\nLathe,O,O\n",
        "part,Saw,Lathe\nA,1,1\nB,0,1\n",
    ],
)
def test_shapes_without_times(text):
    plant = plant_of(text)
    assert routes_of(plant) == UNTIMED
    assert noted(plant, "No times") and noted(plant, "No volumes")


def test_dashes_inside_names_survive():
    assert plant_of("Part,Routing\nA,CNC-1-SAW\nB,SAW-CNC-2\n").machines == ("CNC-1", "SAW", "CNC-2")


def test_a_second_visit_and_a_zero_time_are_steps():
    plant = plant_of("part,machine,time\nA,Saw,1\nA,Oven,0\nA,Saw,2\n")
    assert routes_of(plant) == {"A": [("Saw", 1), ("Oven", 0), ("Saw", 2)]}


def test_set_up_is_spread_over_the_batch():
    text = "part,machine,run (min),setup (h){}\nA,Saw,2,1{}\n"
    assert plant_of(text.format(",lot size", ",30")).piece_times.tolist() == [4]
    assert plant_of(text.format("", ""), batch_size=20).piece_times.tolist() == [5]
    assert plant_of(text.format("", ""), "part,batch size\nA,60\n").piece_times.tolist() == [3]
    plant = plant_of(text.format("", ""))
    assert plant.piece_times.tolist() == [2] and noted(plant, "Set-up", "left out")


def test_sap_times_are_for_the_base_quantity_in_each_rows_unit():
    plant = plant_of("MATNR;VORNR;ARBPL;VGW02;VGE02;BMSCH\n0012;0020;DR;2,000;H;100\n0012;0010;SG;1,5;MIN;1\n")
    assert (routes_of(plant), plant.time_unit) == ({"0012": [("SG", 1.5), ("DR", 1.2)]}, "min")


def test_a_log_sums_durations_and_counts_each_order_once():
    plant = plant_of("Order No,Part,Machine,Duration,Qty\nW1,A,S,1:00:00,10\nW1,A,S,0:30:00,10\nW2,A,L,2:00:00,5\n")
    assert (plant.volumes.tolist(), plant.loads.tolist(), plant.ordered) == ([15], [90, 120], False)


def test_a_log_of_starts_ends_and_good_pieces():
    plant = plant_of(
        "Job,Item,Machine,Start,End,Good qty\n"
        "W1,A,S,2024-01-01 08:00,2024-01-01 09:00,10\nW1,A,S,2024-01-02 08:00,2024-01-02 08:30,10\n"
    )
    assert (plant.volumes.tolist(), plant.loads.tolist()) == ([20], [90])


def test_benchmark_text():
    plant = plant_of("# demo, small\n\n2 4\n1 1 2\n2 2 3\n")
    assert routes_of(plant) == {"P1": [("M1", 1)], "P2": [("M1", 1), ("M2", 1)], "P3": [("M2", 1)], "P4": []}
    assert "row 3: '9' is not a part" in str(error_of("2 4\n1 1 2\n2 9\n"))


def test_an_unlabelled_matrix_is_noted_and_can_be_turned():
    text = "1,0,1\n0,1,1\n"
    assert len((plant := plant_of(text)).machines) == 2 and noted(plant, "orientation")
    assert len(plant_of(text, tables={"*": TableOptions(orientation="part_rows")}).machines) == 3


def test_other_tables_orient_a_matrix():
    text = ",a1,a2\nb1,1,2\nb2,3,4\n"
    assert plant_of(text, "part,volume\nb1,1\nb2,1\n").machines == ("a1", "a2")
    assert plant_of(text, "part,volume\na1,1\na2,1\n").machines == ("b1", "b2")


def test_a_matrix_of_step_numbers():
    plant = plant_of(",M1,M2,M3\nP1,1,2,\nP2,2,,1\nP3,3,1,2\n")
    assert routes_of(plant)["P3"] == [("M2", 1), ("M3", 1), ("M1", 1)] and plant.ordered


def test_a_machine_list_gives_order_hours_cells_and_idle_machines():
    plant = plant_of(
        STEPS.replace("time", "time (min)"), "machine,available (h),current cell\nlathe,2,Bay 1\nOven,1,\nSaw,3,07\n"
    )
    assert plant.machines == ("Lathe", "Oven", "Saw")
    assert (plant.available.tolist(), plant.current) == ([120, 60, 180], ("Bay 1", "", "07"))


def test_sheets_are_matched_and_a_sheet_of_prose_is_skipped():
    book = xlsx(
        About=[["Made by planning"], ["Ask before editing"]],
        Demand=[["part", "volume"], [7, 1250], ["007", 2]],
        Routing=[["Routings"], [], ["part", "machine", "time"], ["007", "NA", 1.125], [7, "NA", 2]],
    )
    reading = read(book)
    assert volumes_of(reading.plant) == {"007": 2, "7": 1250}
    assert reading.plant.piece_times.tolist() == [1.125, 2]
    assert [(t.sheet, t.shape, t.skipped, t.header_row) for t in reading.tables[1:]] == [
        ("Demand", "parts", False, 1),
        ("Routing", "operations", False, 3),
    ]
    assert reading.tables[0].skipped


def test_a_reports_choices_given_back_change_nothing():
    files = sources(ROUTES, ",Lathe,Saw,Demand\nA,2,1.5,5\nB,3,0,6\n", "machine,cell\nSaw,1\nLathe,2\n")
    first = read(files)
    tables = {
        t.label: TableOptions(shape=t.shape, orientation=t.orientation or None, header_row=t.header_row, roles=t.roles)
        for t in first.tables
    }
    again = read(files, options=ReadOptions(tables=tables))
    assert routes_of(again.plant) == routes_of(first.plant) == TIMED
    assert again.plant.current == first.plant.current == ("2", "1")
