import json

import pytest

from moga_core.readers import ReadError, ReadOptions, Source, TableOptions, read, read_plant
from moga_core.readers.mapping import mapping_json
from tests.readers.samples import routes_of, volumes_of, xlsx

ROLES = {"F1": "part", "F2": "machine", "F4": "time"}
# As the first release wrote it. Never edit this: such files must always open.
VERSION_1 = """{"format": "moga-cells mapping", "version": 1, "decimal": ",", "tables": [{"label": "may.csv",
"headings": ["F1", "F2", "F3", "F4"], "header_row": 2, "roles": {"F1": "part", "F2": "machine", "F4": "time"},
"time_unit": "min"}]}"""
JUNE = Source("Export June.csv", b"Plant North\nJune\nF4;F1;F2;F3;F5\n1,250;B;Mill;Kim;x\n2;B;Saw;Lee;y\n")


def file(name, text):
    return Source(name, text.encode())


def saved(*files, **options):
    return file(
        "mapping.json", mapping_json(read(*files, options=ReadOptions(**options)).tables, ReadOptions(**options))
    )


def test_the_choices_fit_next_months_export_under_another_name_title_and_order(tmp_path):
    may = file("may.csv", "Plant North\nF1;F2;F3;F4\nA;Saw;Kim;1,500\nA;Mill;Lee;2\n")
    table = TableOptions(header_row=2, roles=ROLES, time_unit="min")
    mapping = saved(may, decimal=",", tables={"may.csv": table}, volumes={"A": 5})
    assert json.loads(mapping.data) == json.loads(VERSION_1)
    (path := tmp_path / "north.json").write_text(VERSION_1)
    for given in (mapping, path):
        plant = read_plant(JUNE, given)
        assert (routes_of(plant), plant.time_unit) == ({"B": [("Mill", 1.25), ("Saw", 2)]}, "min")


@pytest.mark.parametrize("label", ["*", JUNE.name])
def test_options_go_before_the_mapping(label):
    options = ReadOptions(decimal=".", tables={label: TableOptions(roles={"F3": "machine"}, time_unit="h")})
    plant = read_plant(JUNE, file("m.json", VERSION_1), options=options)
    assert (routes_of(plant), plant.time_unit) == ({"B": [("Kim", 1250), ("Lee", 2)]}, "h")


def test_choices_for_every_table_are_saved_with_the_tables_that_they_name():
    routings, demand = file("a.csv", "F1,F2,F3,F4\nA,Saw,x,1\nA,Mill,y,2\n"), file("b.csv", "part,volume\nA,7\n")
    mapping = saved(routings, demand, tables={"*": TableOptions(roles=ROLES)})
    assert volumes_of(read_plant(Source("d.csv", routings.data), Source("c.csv", demand.data), mapping)) == {"A": 7}


@pytest.mark.parametrize(
    ("old", "new", "unit"),
    [
        ("Time", "Time (min)", "min"),
        ("Time", "Run hours", "h"),
        ("Time", "Time", "s"),
        ("Time (min)", "Time (min)", "s"),
        ("Time (min)", "Time (h)", "h"),
    ],
)
def test_a_remembered_unit_gives_way_to_a_changed_heading(old, new, unit):
    may, june = (file(name, f"Part,Machine,{time}\nA,Saw,90\n") for name, time in (("may.csv", old), ("june.csv", new)))
    plant = read_plant(june, saved(may, tables={"may.csv": TableOptions(time_unit="s")}))
    assert (routes_of(plant), plant.time_unit) == ({"A": [("Saw", 90)]}, unit)


def test_a_remembered_unit_outlasts_a_new_column_with_another():
    mapping = saved(file("may.csv", "Part,Machine,Time\nA,Saw,90\n"), tables={"*": TableOptions(time_unit="s")})
    june = file("june.csv", "Part,Machine,Time,Labour time (h),Fitting (h)\nA,Saw,90,1,2\n")
    assert read_plant(june, mapping).time_unit == "s"


def test_sheets_with_the_same_headings_are_told_apart_by_name():
    book = xlsx(Old=[["part", "machine"], ["A", "Saw"]], New=[["part", "machine"], ["A", "Mill"]])
    mapping = saved(book, tables={"book.xlsx: Old": TableOptions(skip=True)})
    assert read_plant(Source("june.xlsx", book.data), mapping).machines == ("Mill",)


@pytest.mark.parametrize(
    ("export", "mapping", "message"),
    [
        (file("x.csv", "part,machine\nA,Saw\n"), VERSION_1, "for other tables, such as one with the headings 'F1'"),
        (file("x.csv", "F1;Place;F3;F4\nA;Saw;Kim;1\n"), VERSION_1, "no column called 'F2'"),
        (JUNE, VERSION_1.replace('"version": 1', '"version": 2'), "it has version 2"),
        (JUNE, VERSION_1.replace('"time"', '"tiem"'), "Did you mean 'time'"),
        (JUNE, VERSION_1[:-30], "damaged at line"),
        (JUNE, VERSION_1.replace('"time_unit"', '"unit"'), "damaged"),
        (JUNE, VERSION_1.replace('","', "5"), "decimal mark must be"),
    ],
)
def test_a_mapping_that_cannot_be_used_says_why(export, mapping, message):
    with pytest.raises(ReadError, match=message):
        read_plant(export, file("m.json", mapping))
