import datetime
from pathlib import Path

import pytest

from moga_core.readers import read_plant
from tests.readers.samples import error_of, noted, ods, plant_of, routes_of, xlsx

NAMES = {
    "cp1252": ("Größe", "Säge", "Fräse"),
    "cp949": ("축", "선반", "밀링"),
    "cp932": ("軸", "旋盤", "フライス"),
    "gbk": ("轴", "车床", "铣床"),
    "cp1251": ("Вал", "Токарный станок", "ЧПУ"),
    "cp1250": ("Wałek", "Piła", "Gięcie"),
}


@pytest.mark.parametrize("page", NAMES)
@pytest.mark.parametrize("encoding", [None, "utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be"])
def test_encodings(page, encoding):
    part, one, other = NAMES[page]
    plant = plant_of(f"part,machine\n{part},{one}\n{part},{other}\n".encode(encoding or page))
    assert (plant.parts, plant.machines) == ((part,), (one, other))
    assert noted(plant, "encoding") == (encoding is None)


@pytest.mark.parametrize(
    ("page", "names"),
    [
        ("gbk", ["飞轮", "丙"]),
        ("gbk", ["打磨", "喷漆"]),
        ("gbk", ["法兰"]),
        ("cp949", ["보링", "받침"]),
        ("cp949", ["도장"]),
        ("cp1251", ["Пила"]),
        ("cp1252", ["Ø20", "Såg"]),
    ],
)
def test_a_name_or_two_show_the_code_page(page, names):
    assert list(plant_of(("part,machine\n" + "".join(f"A,{name}\n" for name in names)).encode(page)).machines) == names


@pytest.mark.parametrize("encoding", ["utf-8", "cp1252", "utf-16"])
@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
def test_a_nul_in_a_name_gets_its_row(encoding, end):
    text = end.join(["part,machine", "A,Säge", "A,Mi\0ll", "B,Saw"])
    assert "row 3: there is a NUL" in str(error_of(text.encode(encoding)))


@pytest.mark.parametrize(
    "text",
    [
        "part;machine;time;volume\n007;NA;1,5;1.250\n007;Saw;2;1.250\n",
        'part,machine,time,volume\r007,NA,1.5,"1,250"\r007,Saw,2,"1,250"',
        "part\tmachine\ttime\tvolume\n007\tNA\t1.5\t1 250\n007\tSaw\t2\t1'250\n",
        "sep=|\npart|machine|time|volume\n007|NA|1.5|1250\n007|Saw|2|1.25e3\n",
        "Routings, 2024\nPlant:,North\n\n PART , Machine ,TIME,Volume\n"
        " 007 ,NA,1.5,1250\n\n007,Saw ,2,1250\n\nSource: ERP\n",
        'part,machine,time,volume\n="007",NA,0:01:30,1250 pcs\n="007",Saw,120 s,1250 pcs\n',
        "part,machine,time,volume\n,,min,pcs\n007,NA,1.5,1250\npart,machine,time,volume\n007,Saw,2,1250\n",
        "| part | machine | time | volume |\n|---|---|---|---|\n| 007 | NA | 1.5 | 1250 |\n| 007 | Saw | 2 | 1250 |\n",
        "part machine time volume\n007 NA 1.5 1250\n007 Saw 2 1250\n",
    ],
)
def test_spellings_of_one_table(text):
    plant = plant_of(text)
    assert (routes_of(plant), plant.volumes.tolist()) == ({"007": [("NA", 1.5), ("Saw", 2)]}, [1250])


def test_workbook_formats():
    head = ["part", "machine", "time", "volume"]
    minutes = [head, ["007", "Säge", 1.5, 1250], ["007", "NA", 2, 1250]]
    clock = [head, ["007", "Säge", datetime.time(0, 1, 30), 1250], ["007", "NA", datetime.timedelta(minutes=2), 1250]]
    for source in (ods(minutes), xlsx(Data=clock), Path(__file__).with_name("routing.xls")):
        plant = read_plant(source)
        assert (routes_of(plant), plant.volumes.tolist()) == ({"007": [("Säge", 1.5), ("NA", 2)]}, [1250])
