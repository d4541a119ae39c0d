"""All that a user has made, as one value. Every action gives a new one, and none is ever changed."""

import secrets
from collections.abc import Callable
from dataclasses import dataclass, field, fields, replace

import numpy as np

from moga_core.decide.result import Result
from moga_core.engines.job import Job
from moga_core.examples import example_flow, example_rates
from moga_core.floor.rates import Rates
from moga_core.model.flow_settings import FlowSettings
from moga_core.model.plant import Plant
from moga_core.model.rules import Rules, usual_cells
from moga_core.readers.upload import Upload
from moga_core.solving.solver import Solver
from moga_core.studies.study import MAX_TITLE, Study
from moga_core.workspace.carry_over import is_same_place, rules_for
from moga_core.workspace.plant_edits import PlantEdits, with_earlier_facts

VARIATION_NOTE = "This is a visitor's own variation of a shared study, and not what its author sent."
_ANSWERS = ("answers", "sweep", "rivals", "cell_counts", "budget_curve")
# The fields of a study that the user or a solve has set, and no analysis.
SET_FIELDS = tuple(each.name for each in fields(Study) if each.name not in _ANSWERS and not each.name.startswith("_"))
# A visitor may change these and still be looking at the proposal that was sent. Weights are compared apart.
_NO_DECISIONS = ("title", "note", "named", "scenarios", "solver", "weights")


@dataclass(frozen=True, eq=False)
class Question:
    """What is to be solved. One that `starts_plant` takes nothing from the study before it.

    `then` amends the solved study, as by choosing a design. `key` stays the same while provisional results come in.
    """

    plant: Plant
    rules: Rules
    solver: Solver
    starts_plant: bool = False
    then: Callable[[Study], Study] | None = None
    is_partly_answered: bool = False
    key: object = field(default_factory=object)


@dataclass(frozen=True, eq=False)
class Workspace:
    """`study` is the last good answer. While there is a `question`, it lags the plant and rules that are asked for.

    The plant is what `upload` reads to, with `edits` on top. `before_upload` has the plant and rules that those files
    updated, unless they started the plant. `refused` has newer files that give no plant yet, and `mapping` the last
    choices of columns. `link` and `shared` are the id of the shared study that this began as, and that study.
    `plant_id` is new for another plant, and `edition` for every change of the plant.
    """

    study: Study
    question: Question | None = None
    upload: Upload = field(default_factory=Upload)
    edits: PlantEdits = field(default_factory=PlantEdits)
    before_upload: tuple[Plant, Rules] | None = None
    refused: Upload | None = None
    refused_starts_plant: bool = False
    mapping: str = ""
    link: str = ""
    shared: Study | None = None
    plant_id: str = ""
    edition: int = 0

    @classmethod
    def of(cls, study: Study, link: str = "") -> "Workspace":
        """As a visit begins: with the opening example, or with the study of a shared link."""
        if link:
            return cls(study, link=link, shared=study)
        return cls(study)

    @property
    def plant(self) -> Plant:
        if self.question is not None:
            return self.question.plant
        return self.study.result.problem.given_plant

    @property
    def rules(self) -> Rules:
        if self.question is not None:
            return self.question.rules
        return self.study.result.problem.rules

    @property
    def solver(self) -> Solver:
        if self.question is not None:
            return self.question.solver
        return self.study.solver

    @property
    def latest_upload(self) -> Upload:
        return self.refused or self.upload

    @property
    def has_left_shared(self) -> bool:
        """Whether a shared study shows with other weights, cells, floor, rates or flow than were sent."""
        sent, study = self.shared, self.study
        if sent is None or sent is study:
            return False
        decisions = [name for name in SET_FIELDS if name not in _NO_DECISIONS]
        if [getattr(sent, name) for name in decisions] != [getattr(study, name) for name in decisions]:
            return True
        return not np.allclose(sent.weights, study.weights)

    def as_shown(self, study: Study) -> Study:
        """The study to show and hand on. A variation does not stand under the author's title and note."""
        if self.shared is None or not self.has_left_shared:
            return study
        title, note = study.title, study.note
        if title == self.shared.title:
            title = f"A variation of: {title or 'a shared study'}"[:MAX_TITLE]
        if note == self.shared.note:
            note = VARIATION_NOTE
        return replace(study, title=title, note=note)

    def with_study(self, study: Study) -> "Workspace":
        """With a changed study. Its flow settings call for a solve only where a rule limits the lead time."""
        changed = replace(self, study=study)
        if study.flow != self.study.flow and self.rules.max_lead_time is not None:
            return changed.asking()
        return changed

    def asking(
        self,
        plant: Plant | None = None,
        rules: Rules | None = None,
        solver: Solver | None = None,
        then: Callable[[Study], Study] | None = None,
    ) -> "Workspace":
        """To be solved for what is given, and otherwise for what was asked before."""
        starts_plant = self.question is not None and self.question.starts_plant
        question = Question(plant or self.plant, rules or self.rules, solver or self.solver, starts_plant, then)
        return replace(self, question=question)

    def with_edited_plant(self, plant: Plant) -> "Workspace":
        """With the user's changes to `self.plant`, which are kept by name for any files that update it."""
        edits = self.edits.then(PlantEdits.between(self.plant, plant))
        rules, _ = rules_for(plant, self.plant, self.rules)
        return replace(self._with_plant(plant, rules), edits=edits)

    def with_upload(self, upload: Upload, starts_plant: bool) -> "Workspace":
        """With files that were just read, as another plant or as an update. If they give no plant, they wait."""
        if upload.plant is None:
            return replace(self, refused=upload, refused_starts_plant=starts_plant)
        if starts_plant:
            return self.starting(upload.plant)._read_from(upload)
        updated = replace(self._without_example_settings(), before_upload=(self.plant, self.rules))
        return updated._updated(with_earlier_facts(upload.plant, self.plant), self.plant, self.rules)._read_from(upload)

    def with_reading(self, upload: Upload) -> "Workspace":
        """With the latest files read in another way, or with one of them taken out."""
        if not upload.files:
            return self.without_latest_files()
        if upload.plant is None:
            return replace(self, refused=upload)
        unmapped = replace(self, mapping="")
        if self.refused_starts_plant or self.latest_upload.files != self.upload.files:
            return unmapped.with_upload(upload, self.refused_starts_plant)
        # A column that was chosen wrongly on the way must neither leave its values behind nor cost the rules.
        previous, rules = self.before_upload or (upload.plant, _usual_rules(upload.plant))
        plant = with_earlier_facts(upload.plant, previous)
        if is_same_place(plant, self.plant):
            previous, rules = self.plant, self.rules
        return unmapped._updated(plant, previous, rules)._read_from(upload)

    def with_files_read(self, unread: Upload, read: Upload) -> "Workspace":
        """With the tables of files that came back from a browser. The plant stays as it is."""
        if self.refused is unread:
            return replace(self, refused=read)
        if self.upload is unread:
            return replace(self, upload=read)
        return self

    def without_latest_files(self) -> "Workspace":
        """Without the files that wait or, if none do, without those in use. The plant stays."""
        if self.refused is not None:
            return replace(self, refused=None, refused_starts_plant=False)
        return replace(self, upload=Upload())

    def starting(self, plant: Plant, rules: Rules | None = None) -> "Workspace":
        """Another plant, which inherits nothing. The study stays only until this one has a result."""
        question = Question(plant, rules or _usual_rules(plant), Solver(), starts_plant=True)
        return Workspace(self.study, question, plant_id=secrets.token_hex(8), edition=self.edition + 1)

    def opening(self, study: Study) -> "Workspace":
        """A saved study, which inherits nothing."""
        return Workspace(study, plant_id=secrets.token_hex(8), edition=self.edition + 1)

    def solve(self, job: Job) -> Result:
        """The answer to the question, for `with_result`."""
        if self.question is not None and self.question.starts_plant:
            return self.solver.solve(self.plant, self.rules, None, job, example_flow(self.plant))
        return self.solver.solve(self.plant, self.rules, self.study.weights, job, self.study.flow)

    def with_result(self, result: Result, is_final: bool = True) -> "Workspace":
        """With an answer to the question, and all of the study that still applies."""
        question = self.question
        if question is None:
            return self
        if question.starts_plant:
            plant = question.plant
            study = Study(result=result, weights=result.weights, rates=example_rates(plant), flow=example_flow(plant))
        else:
            study = self.study.after_solve(result, question.solver)
        if not is_final:
            return replace(self, study=study, question=replace(question, starts_plant=False, is_partly_answered=True))
        if question.then is not None:
            study = question.then(study)
        return replace(self, study=study, question=None)

    def with_proof(self, checked: Result) -> "Workspace":
        """With the study's result as it stands after its file's claim of a proof was checked."""
        study, shared = _proved(self.study, checked), self.shared
        if shared is not None and shared.result is self.study.result:
            shared = _proved(shared, checked)
        return replace(self, study=study, shared=shared)

    def _with_plant(self, plant: Plant, rules: Rules) -> "Workspace":
        changed = replace(self, edition=self.edition + 1)
        keeps_designs = rules == self.rules and rules.max_lead_time is None and plant.has_same_work(self.plant)
        if self.question is None and keeps_designs:
            return replace(changed, study=self.study.with_floor_facts(plant))
        return changed.asking(plant, rules)

    def _updated(self, read: Plant, previous: Plant, rules: Rules) -> "Workspace":
        """With the edits on top of a plant as it was read, and with the rules of `previous` that still apply."""
        plant = self.edits.applied_to(read)
        rules, lapsed = rules_for(plant, previous, rules)
        return self._with_plant(replace(plant, notes=(*plant.notes, *lapsed)), rules)

    def _read_from(self, upload: Upload) -> "Workspace":
        mapping = upload.mapping if upload.has_choices else self.mapping
        return replace(self, upload=upload, refused=None, refused_starts_plant=False, mapping=mapping)

    def _without_example_settings(self) -> "Workspace":
        """An example's synthetic rates and flow settings must not pass for those of an upload."""
        study = self.study
        if study.rates == example_rates(self.plant):
            study = replace(study, rates=Rates())
        if study.flow == example_flow(self.plant):
            study = replace(study, flow=FlowSettings())
        return replace(self, study=study)


def _usual_rules(plant: Plant) -> Rules:
    return Rules(cells=usual_cells(len(plant.machines), len(plant.parts)))


def _proved(study: Study, checked: Result) -> Study:
    """All who hold the same study get the same copy, so that what is worked out for one serves the rest."""
    return study.remembered(("proved", checked), lambda: replace(study, result=checked))
