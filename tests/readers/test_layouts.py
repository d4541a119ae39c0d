import pytest

from moga_core.readers import ReadError, Source, read_layout
from tests.readers.samples import plant_of, sources, xlsx

STEPS = "part,machine,time\nShaft,Saw,1\nGear,Lathe,2\n"


@pytest.mark.parametrize(
    "file",
    [
        "machine,cell,load,cell today\nSaw,1,0.5,B\nLathe,Bay 2,0.25,B\n",
        "saw,1\nLATHE,Bay 2\n",
        "Zelle;Maschine\n1;Saw\nBay 2;Lathe\n".encode("utf-16"),
        xlsx(Front=[["design", "F1"], [1, 2]], Cells=[["machine", "cell"], ["Saw", 1], ["Lathe", "Bay 2"]]),
    ],
)
def test_layouts(file):
    assert read_layout(*sources(file), plant_of(STEPS)) == {"Saw": "1", "Lathe": "Bay 2"}


def test_layout_gaps_and_faults():
    plant = plant_of(STEPS)
    assert read_layout(Source("l", b"machine,cell\nSaw,\nLathe,2\n"), plant) == {"Lathe": "2"}
    with pytest.raises(ReadError, match=r"(?s)'Lahte'\. Did you mean 'Lathe'.*'Saw' is already listed in row 2"):
        read_layout(Source("l", b"machine,cell\nSaw,1\nLahte,2\nsaw,3\n"), plant)
