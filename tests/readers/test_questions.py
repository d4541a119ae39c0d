import pytest

from moga_core.errors import InputError
from moga_core.readers import ReadOptions, TableOptions, read
from tests.readers.samples import error_of, noted, plant_of, sources, volumes_of, xlsx

STEPS = "part,machine,time\nShaft,Saw,1\nGear,Lathe,2\n"
BOOK = xlsx(Data=[["part", "machine"], ["A", "Saw"]])


@pytest.mark.parametrize(
    ("files", "message"),
    [
        ([""], "f1.csv: the file is empty"),
        (["part,machine,time\n"], "no rows of data"),
        (["part,volume\nA,1\n"], "no operations"),
        ([b"\x89PNG\r\n\x1a\n\0\0\0"], "neither text nor a workbook"),
        (["<html><table></table></html>"], "web page"),
        ([BOOK.data[:300]], "cannot be opened"),
        (["part,machine,time\nA,S,1,5\nB,L,2\n"], "row 2: the row has 4 cells"),
        (['part,machine,time\nA,"S,1\nB,L,2\n'], "row 2: a quotation mark"),
        (["part,machine\nA,S\nA,L\nA,M\n,N\n"], "row 5, column A ('part'): the part is missing"),
        (["part,machine,time\nA,S,inf\n"], "'inf' is not a number"),
        (["machine,P1,P2\nM1,1,x\nM2,2.5,\n"], "row 2, column C ('P2'): 'x' is a mark"),
        (["machine,P1,P2\nM1,1,2\nM1,2,\n"], "'M1' is named twice"),
        ([STEPS, "part,volume\nShaft,1\nGaer,2\n"], "'Gear' has operations but no volume. Did you mean 'Gaer'?"),
        ([STEPS, "machine,cell\nSaw,1\nLahte,2\n"], "row 3, column A ('machine'): no operation is on 'Lahte'. Did"),
        ([STEPS, "machine,available\nSaw,1\n"], "'Lathe' has no available time"),
        ([STEPS, STEPS.replace("2", "3")], "both give operations"),
        ([xlsx(Data=[["machine", "P1", "P2"], ["M1", 1, "#N/A"], ["M2", 2, 3]])], "sheet 'Data', row 2, column C"),
        ([xlsx(Data=[["machine", "P1", "P2"], ["M1", 1, "=1+1"], ["M2", 2, 3]])], "UNCALCULATED"),
    ],
)
def test_refusals_name_the_cause(files, message):
    assert message in str(error_of(*files))


def test_several_problems_come_at_once():
    error = error_of("part,machine,time\nA,S,abc\nB,L,-2\nC,,3\nD,S,\n")
    assert sorted(problem.split(",")[1] for problem in error.problems) == [" row 2", " row 3", " row 4", " row 5"]
    assert error.tables[0].roles == {"part": "part", "machine": "machine", "time": "time"}


def test_an_ambiguous_number_is_asked_about():
    text = "part\tmachine\tvolume\nA\tS\t1,250\n"
    assert "could be 1.25 or 1250" in str(error_of(text))
    assert [plant_of(text, decimal=mark).volumes[0] for mark in ".,"] == [1250, 1.25]
    assert noted(plant_of('part,machine,volume\nA,S,"1,250"\n'), "'1,250' was read as 1250")


def test_two_machine_columns_are_asked_about():
    text = "part,Resource,Resource.1\nA,a,x\nA,b,x\n"
    assert "could each be the machine" in str(error_of(text))
    assert plant_of(text, tables={"f1.csv": TableOptions(roles={"Resource.1": "machine"})}).machines == ("x",)


def test_a_table_without_a_header_is_read_once_its_columns_are_named():
    text = "A,S,1\nA,L,2\nB,S,3\n"
    assert "not clear" in str(error_of(text))
    roles = {"column A": "part", "column B": "machine", "column C": "time"}
    assert plant_of(text, tables={"*": TableOptions(header_row=0, roles=roles)}).loads.tolist() == [4, 2]


def test_volumes_can_be_settled():
    text = "part,machine,volume\nA,S,1\nA,L,2\nB,S,\nC,S,4\n"
    assert error_of(text).unsettled_volumes == {"A": (1, 2), "B": ()}
    assert volumes_of(plant_of(text, volumes={"A": 2, "B": 0})) == {"A": 2, "B": 0, "C": 4}


def test_a_volume_for_an_unrouted_part_is_a_note():
    assert noted(plant_of(STEPS, "part,volume\nShaft,1\nGear,2\nPin,3\n"), "'Pin'")


def test_overrides_that_name_nothing_are_refused():
    assert "no table called 'g.csv'" in str(error_of(STEPS, tables={"g.csv": TableOptions(skip=True)}))
    assert "Did you mean 'time'" in str(error_of(STEPS, tables={"*": TableOptions(roles={"tme": "time"})}))


@pytest.mark.parametrize(
    "bad", [{"encoding": "rot13"}, {"decimal": ";"}, {"batch_size": 0}, {"volumes": {"A": float("nan")}}]
)
def test_options_check_themselves(bad):
    with pytest.raises(InputError):
        ReadOptions(**bad)


def with_roles(label, **roles):
    return {label: TableOptions(roles=roles)}


def test_a_chosen_work_order_makes_a_log():
    text = "Ka,Kb,Kc,Kd,Ke\nW1,A,Saw,10,30\nW2,B,Saw,5,20\n"
    plant = plant_of(text, tables=with_roles("f1.csv", Ka="order", Kb="part", Kc="machine", Kd="volume", Ke="time"))
    assert plant.loads.tolist() == [50]


def test_a_chosen_part_and_volume_make_a_list_of_parts():
    files = "part,machine\n701,Saw\n702,Saw\n", "Ka,Kb,Kc,Kd\n1,701,2000,12\n2,702,2000,30\n"
    assert volumes_of(plant_of(*files, tables=with_roles("f2.csv", Kb="part", Kd="volume"))) == {"701": 12, "702": 30}


def test_a_list_whose_names_are_given_another_role_is_refused():
    assert "f2.csv" in str(error_of(STEPS, "Parts,Kb\nShaft,1\nGear,2\n", tables=with_roles("f2.csv", Parts="volume")))


def test_a_row_of_data_is_no_header_for_its_words():
    text = "Ka,Kb,Kc,Kd,Ke\nr_a,Etch,1.5,min,per_piece\nr_b,Etch,2,min,per_piece\n"
    assert error_of(text).tables[0].columns == ("Ka", "Kb", "Kc", "Kd", "Ke")


def test_periods_can_be_chosen():
    files = "part,machine,time (h),volume\nA,Saw,1,1200\n", "machine,available (h)\nSaw,200\n"
    tables = {"f1.csv": TableOptions(period="year"), "f2.csv": TableOptions(period="month")}
    reading = read(sources(*files), options=ReadOptions(tables=tables))
    assert reading.plant.loads.tolist() == [0.5]
    assert [table.period for table in reading.tables] == ["year", "month"]


def test_a_key_is_not_listed_as_unused():
    plant = plant_of("Part,Op code,Time,Colour\nA,CUT,2,red\nA,TRN,5,red\n", "Op code,Machine\nCUT,Saw\nTRN,Lathe\n")
    assert noted(plant, "Columns not used: 'Colour'.")
