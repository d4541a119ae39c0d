"""Small invented exports, each with its right reading (model-labelled) and the likely misreading in `expect.json`."""

import json
from pathlib import Path

import pytest

from moga_core.readers import ReadError, ReadOptions, TableOptions, read_plant

CASES = sorted(path.parent for path in Path(__file__).parent.glob("exports/*/expect.json"))


@pytest.mark.parametrize("folder", CASES, ids=lambda folder: folder.name)
def test_export(folder):
    expected = json.loads((folder / "expect.json").read_text("utf-8"))
    files = [folder / name for name in expected["files"]]
    roles = dict(text.split("=")[::-1] for text in expected.get("args", [])[1::2])
    options = ReadOptions(tables={"*": TableOptions(roles=roles)})
    if "refuse" in expected and not expected.get("or_note"):
        with pytest.raises(ReadError, match=expected["refuse"]):
            read_plant(files, options=options)
        return
    plant = read_plant(files, options=options)
    if "refuse" in expected:
        assert expected["refuse"] in " ".join(plant.notes)
        return
    assert plant.available is None
    loads = dict(zip(plant.machines, plant.loads.tolist(), strict=True))
    assert loads == pytest.approx(expected["loads"])
    if "volumes" in expected:
        assert dict(zip(plant.parts, plant.volumes.tolist(), strict=True)) == expected["volumes"]
