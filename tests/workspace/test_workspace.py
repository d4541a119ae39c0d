"""The rules of the workspace, by case and under seeded random use."""

import random
from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from moga_core import InputError, Rules, Source, example_plant, solve
from moga_core.engines.job import Job
from moga_core.examples import example_flow, example_rates
from moga_core.floor.rates import Rates
from moga_core.model.flow_settings import FlowSettings
from moga_core.readers import ReadOptions, TableOptions
from moga_core.readers.upload import Upload
from moga_core.studies.study import Study
from moga_core.workspace.arrival import Arrival
from moga_core.workspace.history import UNDO_STEPS, History
from moga_core.workspace.records import STEPS_KEPT, Notes, history_from, notes_of
from moga_core.workspace.workspace import Workspace

MACHINES = ("Saw", "Lathe", "Mill", "Drill")
LAYOUT = dict(zip(MACHINES, "NNSS", strict=True))


def routings(factory, version=1):
    """All factories have the same machines and no part in common. The second version has one more part."""
    rows = [f"{factory}{j},{MACHINES[(j + s) % 4]},{s + version},10" for j in range(3 + version) for s in (0, 1)]
    return Source("routings.csv", "\n".join(["part,machine,time,volume", *rows]).encode())


def file(name, text):
    return Source(name, text.encode())


CELLS = file("machines.csv", "machine,cell\nSaw,N\nLathe,N\nMill,S\nDrill,S\n")


@cache
def opening():
    result = solve(example_plant("problem1"), Rules(2))
    return Study(result=result, weights=result.weights)


def solved(workspace):
    """Unless it cannot be."""
    if workspace.question is None:
        return workspace
    try:
        return workspace.with_result(workspace.solve(Job(workers=1)))
    except InputError:
        return workspace


def started(*files):
    return solved(Workspace.of(opening()).with_upload(Upload.of(files), starts_plant=True))


def updated(workspace, *files):
    return solved(workspace.with_upload(Arrival.of(files, workspace).update(), starts_plant=False))


class Browser:
    """Files by id, with no limit but that it refuses those in `too_large`."""

    def __init__(self, too_large=()):
        self.files, self.data, self.too_large = {}, {}, too_large

    def id_of(self, file):
        if file.key not in self.files:
            self.files[file.key] = (str(len(self.data)), file)
            self.data[str(len(self.data))] = file.make()
        file_id = self.files[file.key][0]
        return "" if self.data[file_id] in self.too_large else file_id

    def read(self, file_id, parse):
        if file_id not in self.data:
            raise InputError("Missing.")
        return parse(self.data[file_id])

    def holds(self, file_id, file):
        self.files[file.key] = (file_id, file)

    def reloaded(self, history):
        text = notes_of(history, self, lambda link: opening()).model_dump_json()
        return history_from(Notes.model_validate_json(text), self, lambda link: opening())


def seen(workspace):
    """What a user would see of it."""
    plant, study = workspace.plant, workspace.study
    return {
        "plant": (plant.machines, plant.parts, plant.volumes.tolist(), plant.current, plant.step_times.tolist()),
        "asked": (workspace.rules, workspace.solver, workspace.question is None),
        "files": (workspace.upload.files, workspace.refused and workspace.refused.files, workspace.edits),
        "study": (study.design.cells, study.weights, study.title, study.rates, [entry.name for entry in study.named]),
    }


class User:
    """Acts at random, and keeps by the plainest means what the workspace must then hold."""

    def __init__(self, seed):
        self.chance, self.browser = random.Random(seed), Browser()
        self.history = History(started(routings("A")))
        self.made = {"factory": "A", "volume": 10, "layout": None, "title": "", "cost": None, "weights": None}
        self.before, self.after = [], []

    def act(self):
        moves = [self.start, self.update, self.type_volume, self.type_layout, self.title, self.price, self.weigh]
        self.chance.choice([*moves, self.rule, self.upload_rubbish, self.undo, self.undo, self.redo, self.reload])()
        if self.is_of_its_plant or self.chance.random() < 0.5:
            self.history = self.history.amended(solved(self.history.present))
        workspace, made = self.history.present, self.made
        assert {part[0] for part in workspace.plant.parts} == {made["factory"]}
        assert workspace.upload.read().plant.parts == workspace.plant.parts
        assert (workspace.plant.volumes[0], workspace.plant.current) == (made["volume"], made["layout"])
        if self.is_of_its_plant:
            assert (workspace.study.title, workspace.study.rates.cost_per_move) == (made["title"], made["cost"])
            assert workspace.study.weights == pytest.approx(made["weights"] or opening().weights)

    @property
    def is_of_its_plant(self):
        question = self.history.present.question
        return question is None or not question.starts_plant

    def change(self, workspace, **made):
        self.before = [*self.before, (seen(self.history.present), self.made)][-UNDO_STEPS:]
        self.history, self.made, self.after = self.history.changed(workspace, "it"), self.made | made, []

    def change_study(self, made, **changes):
        if self.is_of_its_plant:
            workspace = self.history.present
            self.change(workspace.with_study(replace(workspace.study, **changes)), **made)

    def start(self):
        factory = self.chance.choice("ABC")
        workspace = self.history.present.with_upload(Upload.of([routings(factory)]), starts_plant=True)
        self.change(workspace, factory=factory, volume=10, layout=None, title="", cost=None, weights=None)
        assert workspace.rules == Rules(2)

    def update(self):
        workspace = self.history.present
        arrival = Arrival.of([routings(self.made["factory"], self.chance.choice([1, 2]))], workspace)
        assert arrival.is_likely_update and arrival.must_ask
        self.change(workspace.with_upload(arrival.update(), starts_plant=False))

    def upload_rubbish(self):
        self.change(self.history.present.with_upload(Upload.of([file("routings.csv", "?")]), starts_plant=False))

    def type_volume(self):
        workspace, volume = self.history.present, self.chance.randrange(20, 90)
        plant = replace(workspace.plant, volumes=np.array([volume, *workspace.plant.volumes[1:]]))
        self.change(workspace.with_edited_plant(plant), volume=volume)

    def type_layout(self):
        workspace, cells = self.history.present, self.chance.sample("NNSS", 4)
        plant = workspace.plant.with_current(dict(zip(MACHINES, cells, strict=True)))
        self.change(workspace.with_edited_plant(plant), layout=tuple(cells))

    def title(self):
        title = f"Hall {self.chance.randrange(99)}"
        self.change_study({"title": title}, title=title)

    def price(self):
        cost = self.chance.randrange(1, 9)
        self.change_study({"cost": cost}, rates=Rates(cost_per_move=cost))

    def weigh(self):
        weights = self.chance.choice([(1.0, 0.0, 0.0), (0.25, 0.25, 0.5)])
        self.change_study({"weights": weights}, weights=weights)

    def rule(self):
        workspace = self.history.present
        self.change(workspace.asking(rules=Rules(self.chance.choice([1, 2, 3, 99]))))

    def undo(self):
        self.step(self.history.undo(), self.before, self.after)

    def redo(self):
        self.step(self.history.redo(), self.after, self.before)

    def step(self, history, source, target):
        if not source:
            assert history is self.history
            return
        target.append((seen(self.history.present), self.made))
        self.history, (expected, self.made) = history, source.pop()
        assert seen(history.present) == expected

    def reload(self):
        expected, self.history = seen(self.history.present), self.browser.reloaded(self.history)
        assert seen(self.history.present) == expected
        self.before, self.after = self.before[-STEPS_KEPT:], self.after[-STEPS_KEPT:]


@pytest.mark.parametrize("seed", range(8))
def test_under_random_use_nothing_is_lost_and_nothing_leaks(seed):
    user = User(seed)
    for _ in range(60):
        user.act()


def test_generic_machines_do_not_make_it_the_same_plant():
    workspace = started(routings("A"), CELLS)
    arrival = Arrival.of([routings("B")], workspace)
    assert arrival.must_ask and not arrival.is_likely_update
    other = solved(workspace.with_upload(arrival.alone, starts_plant=True))
    assert other.plant.current is None and [each.name for each in other.upload.files] == ["routings.csv"]
    assert updated(workspace, routings("B")).plant.current == tuple("NNSS")


def test_only_files_that_are_unlike_an_example_are_taken_without_a_question():
    assert not Arrival.of([routings("A")], Workspace.of(opening())).must_ask
    assert Arrival.of([routings("A")], Workspace.of(opening(), "a link")).must_ask
    arrival = Arrival.of([CELLS], started(routings("A")))
    assert arrival.must_ask and arrival.is_likely_update


@pytest.mark.parametrize("starts_plant", [True, False])
def test_an_examples_rates_and_flow_settings_never_pass_to_an_upload(starts_plant):
    plant = example_plant("pump-shop")
    example = solved(Workspace.of(opening()).starting(plant, Rules(4)))
    assert (example.study.rates, example.study.flow) == (example_rates(plant), example_flow(plant))
    study = solved(example.with_upload(Upload.of([routings("A")]), starts_plant)).study
    assert (study.rates, study.flow) == (Rates(), FlowSettings())


def test_a_column_that_was_chosen_wrongly_costs_no_rule_and_leaves_nothing_behind():
    def read(workspace, **roles):
        options = ReadOptions(tables={"routings.csv": TableOptions(roles=roles)})
        return solved(workspace.with_reading(Upload.of(workspace.latest_upload.files, options)))

    rules = Rules(2, together=[["Saw", "Mill"]])
    text = "part,machine,time,where\nA0,Saw,1,N\nA0,Lathe,2,N\nA1,Mill,3,S\nA1,Drill,3,S\n"
    workspace = updated(solved(started(routings("A")).asking(rules=rules)), file("routings.csv", text))
    wrong = read(workspace, where="machine", machine="ignore")
    assert wrong.plant.machines == ("N", "S") and not wrong.rules.together
    placed = read(wrong, where="cell")
    assert (placed.rules, placed.plant.current) == (rules, tuple("NNSS"))
    assert read(placed, where="ignore").plant.current is None


def test_only_a_change_that_could_alter_the_designs_solves_again():
    workspace = started(routings("A"))
    assert workspace.with_edited_plant(replace(workspace.plant, transfer_batches=np.full(4, 5))).question is None
    assert workspace.with_edited_plant(replace(workspace.plant, volumes=np.full(4, 5))).question is not None
    slower = replace(workspace.study, flow=FlowSettings(move_wait=9))
    assert workspace.with_study(slower).question is None
    limited = workspace.asking(rules=Rules(2, max_lead_time=0.9))
    assert limited.with_study(slower).question.key is not limited.question.key


def test_what_a_change_clears_is_named():
    workspace = solved(started(routings("A")).asking(rules=Rules(2, apart=[["Saw", "Drill"]])))
    history = History(workspace.with_study(replace(workspace.study.keeping("Mine", (1, 1, 2, 2)), title="Hall 7")))
    renamed = Source("routings.csv", routings("A").data.replace(b"Drill", b"Press"))
    cleared = history.changed(updated(history.present, renamed), "the upload").cleared
    assert "Cleared: the design 'Mine'." in cleared and "no longer name Drill" in cleared
    cleared = history.changed(history.present.starting(example_plant("problem2")), "the example").cleared
    assert all(name in cleared for name in ("its files", "its rules", "your kept designs", "the title and note"))
    assert not history.changed(solved(history.present.asking(rules=Rules(2))), "the rules").cleared


def test_going_back_from_a_plant_that_cannot_be_solved_brings_back_the_files_too():
    history = History(started(routings("A")))
    other = history.present.with_upload(Upload.of([routings("B")]), starts_plant=True)
    stuck = history.changed(other, "the upload").changed(other.asking(rules=Rules(99)), "the cells")
    assert seen(stuck.last_good()) == seen(history.present)


def test_edits_outlast_a_reload_that_the_files_are_too_large_for():
    workspace = started(routings("A"))
    history = History(solved(workspace.with_edited_plant(workspace.plant.with_current(LAYOUT))))
    reloaded = Browser(too_large=[routings("A").data]).reloaded(history).present
    assert not reloaded.upload.files and reloaded.edits == history.present.edits
    assert updated(reloaded, routings("A", 2)).plant.current == tuple("NNSS")


def test_new_weights_and_titles_make_no_new_file():
    browser, history = Browser(), History(started(routings("A")))
    history = browser.reloaded(history)
    made, workspace = len(browser.data), history.present
    changed = workspace.with_study(replace(workspace.study, weights=(0.0, 0.5, 0.5), title="Hall 7"))
    browser.reloaded(history.changed(changed, "the weights"))
    assert len(browser.data) == made
