import json
from dataclasses import asdict

import numpy as np
import pandas as pd
import pytest

from moga_core import InputError
from moga_core.workspace.edits import EditableTable, Edits, UnclearNumber

FRAME = pd.DataFrame({"Part": ["A", "B", "C"], "Volume": [1 / 3, 20.0, np.nan], "Fixed": [True, False, False]})


def typing(*texts, units=None):
    """The table, and the edits of typing over the volumes from the second row on."""
    table = EditableTable(FRAME, ["Volume", "Fixed"], units)
    typed = table.typed(Edits())
    for row, text in enumerate(texts, 1):
        typed.loc[row, "Volume"] = text
    return table, table.edits(typed)


@pytest.mark.parametrize(
    ("text", "value"),
    [("1,4", 1.4), (".07", 0.07), (",07", 0.07), (" 1 200 ", 1200), ("1.234,5", 1234.5), ("2e3", 2000), ("-3", -3)],
)
def test_numbers_are_read_as_in_files_and_untouched_ones_stay_exact(text, value):
    table, edits = typing(text)
    edited, changes = table.read(edits)
    assert edited["Volume"].tolist()[:2] == [1 / 3, value]
    assert changes.to_numpy().tolist() == [["B", "Volume", "20", f"{value:g}"]]


def test_an_unclear_number_is_settled_by_its_neighbours_or_asked_about():
    table, edits = typing("1,400")
    with pytest.raises(UnclearNumber, match=r"Volume, 'B': '1,400' could be 1\.4 or 1400"):
        table.read(edits)
    assert table.read(edits, ".")[0].at[1, "Volume"] == 1400
    table, edits = typing("1,400", "2,5")
    assert table.read(edits, ".")[0]["Volume"].tolist()[1:] == [1.4, 2.5]


def test_durations_are_read_only_in_a_column_of_times():
    table, edits = typing("1:30", "45 min", units={"Volume": "h"})
    assert table.read(edits)[0]["Volume"].tolist()[1:] == [1.5, 0.75]
    for text in ("1:30", "many"):
        table, edits = typing(text)
        with pytest.raises(InputError, match=f"Volume, 'B': '{text}' is not a number"):
            table.read(edits)


def test_edits_follow_their_rows_and_lapse_when_the_cell_has_changed():
    _, edits = typing("5", "6")
    other = EditableTable(FRAME[::-1].assign(Volume=[np.nan, 21, 1]), ["Volume"])
    edited, changes = other.read(Edits(**json.loads(json.dumps(asdict(edits)))))
    assert edited["Volume"].tolist() == [6, 21, 1]
    assert changes["Row"].tolist() == ["C"]


def test_rows_are_added_removed_and_ticked():
    table = EditableTable(FRAME, list(FRAME))
    edits = Edits({"C": {"Fixed": [False, True]}}, [{"Part": "D", "Volume": "0,5", "Fixed": False}], ["A"])
    assert table.edits(table.typed(edits)) == edits
    edited, changes = table.read(edits)
    assert edited.fillna(0).to_numpy().tolist() == [["B", 20, False], ["C", 0, True], ["D", 0.5, False]]
    assert changes["Becomes"].tolist() == ["yes", "D; 0.5; no", ""]
