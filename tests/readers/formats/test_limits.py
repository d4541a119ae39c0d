import re
import tracemalloc

import pytest

from moga_core.errors import TooLarge
from moga_core.readers import ReadError, limits, read_plant
from tests.readers.samples import edited, error_of, ods, xlsx

BOOK = xlsx(Data=[["part", "machine"], ["A", "Saw"]])
UNADDRESSED = b'<row r="1"><c><v>1</v></c></row><row r="900000">' + b"<c/>" * 9000 + b"<c><v>1</v></c></row>"


@pytest.mark.parametrize(
    "make",
    [
        lambda: "part,machine\n" + "".join(f"A,M{i}\n" for i in range(1001)),
        lambda: "part,machine\n" + "".join(f"P{j},M\n" for j in range(100_001)),
        lambda: "part,machine\n" + "A,M\n" * 1_001_000,
        lambda: "3 999999999\n1 1 2\n2 1\n3 1\n",
        lambda: edited(BOOK, lambda xml: xml.replace(b'r="B2"', b'r="XFD900000"')),
        lambda: edited(BOOK, lambda xml: re.sub(rb"<row .*</row>", UNADDRESSED, xml)),
        lambda: ods([["part", "machine"]], repeats=900_000_000),
    ],
)
def test_limits(make):
    assert isinstance(error_of(make()), TooLarge)


@pytest.mark.parametrize("limit", ["MAX_FILE_BYTES", "MAX_UNPACKED_BYTES"])
def test_size_limits(limit, monkeypatch):
    monkeypatch.setattr(limits, limit, 1000)
    assert isinstance(error_of(BOOK), TooLarge)


@pytest.mark.parametrize("kind", ["large file", "large when unpacked", "many rows", "wide row"])
def test_limits_are_met_before_memory_is_spent(kind, tmp_path):
    path = tmp_path / "plant"
    with path.open("wb") as file:
        if kind == "large file":
            file.truncate(limits.MAX_FILE_BYTES + 1)
        elif kind == "large when unpacked":
            # The size that the archive's directory gives for its last member.
            at = BOOK.data.rindex(b"PK\x01\x02") + 24
            file.write(BOOK.data[:at] + (limits.MAX_UNPACKED_BYTES + 1).to_bytes(4, "little") + BOOK.data[at + 4 :])
        elif kind == "many rows":
            file.write(b"part,machine\n" + b"A,M\n" * 1_500_000)
        else:
            file.write(b"part,machine\n" + b"A,M\n" * 5000 + b"," * 90_000 + b"x\n")
    tracemalloc.start()
    try:
        with pytest.raises(TooLarge, match="limit"):
            read_plant(path)
        assert tracemalloc.get_traced_memory()[1] < 50 * 2**20
    finally:
        tracemalloc.stop()


def test_a_missing_file(tmp_path):
    with pytest.raises(ReadError, match="no such file"):
        read_plant(tmp_path / "gone.csv")
