from dataclasses import replace

import pytest

from moga_core.readers import Source
from moga_core.readers.upload import Upload
from moga_core.workspace.arrival import Arrival
from moga_core.workspace.workspace import Workspace
from tests.readers.samples import routes_of
from tests.readers.test_mapping import JUNE, VERSION_1
from tests.workspace.test_workspace import file, opening

ROUTES, DEMAND = file("routes.csv", "part,machine\nA,Saw\nA,Mill\n"), file("may.csv", "part,volume\nA,1\n")


def holding(*files):
    return Workspace.of(opening()).with_upload(Upload.of(files), starts_plant=True)


@pytest.mark.parametrize(
    ("arrives", "ways"),
    [
        (
            file("routes.csv", "part,machine\nA,Saw 1\nA,Mill\n"),
            {"Replace routes.csv, and keep may.csv": ["may.csv", "routes.csv"]},
        ),
        (
            file("hours.csv", "machine,available\nSaw,5\nMill,5\n"),
            {"Keep routes.csv and may.csv": ["routes.csv", "may.csv", "hours.csv"]},
        ),
        (
            file("june.csv", "part,volume\nA,2\n"),
            {
                "Replace may.csv, and keep routes.csv": ["routes.csv", "june.csv"],
                "Add to the earlier files": ["routes.csv", "may.csv", "june.csv"],
            },
        ),
        (
            file("new.csv", "part,machine\nB,Drill\n"),
            {
                "Replace routes.csv, and keep may.csv": ["may.csv", "new.csv"],
                "Add to the earlier files": ["routes.csv", "may.csv", "new.csv"],
                "Replace all the earlier files": ["new.csv"],
            },
        ),
    ],
)
def test_what_a_further_file_replaces(arrives, ways):
    arrival = Arrival.of([arrives], holding(ROUTES, DEMAND))
    offered = [(words, [each.name for each in arrival.update(words).files]) for words in arrival.ways]
    assert offered == list(ways.items())
    assert arrival.is_likely_update == (arrives.name != "new.csv")


def test_remembered_choices_are_used_only_for_an_update_that_they_fit():
    workspace = replace(holding(ROUTES), mapping=VERSION_1)
    arrival = Arrival.of([JUNE], workspace)
    assert arrival.update().plant.machines == ("Mill", "Saw") and not arrival.alone.has_choices
    other = Arrival.of([Source("may.csv", ROUTES.data)], workspace).update()
    assert (other.plant.machines, other.has_choices) == (("Saw", "Mill"), False)
    assert "for other tables" in str(Arrival.of([ROUTES, file("m.json", VERSION_1)], workspace).alone.error)


def test_halves_of_a_routing_that_arrive_one_by_one_are_joined():
    first = holding(file("operation.csv", "name,item,duration per unit\nCut A,A,2\nMill A,A,3\n"))
    arrival = Arrival.of([file("operationresource.csv", "operation,resource\nCut A,Saw\nMill A,Mill\n")], first)
    assert routes_of(arrival.update().plant) == {"A": [("Saw", 2), ("Mill", 3)]} and not arrival.must_ask
