"""The workspaces that Undo and Redo step through."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

from moga_core.workspace.cleared import cleared_text
from moga_core.workspace.workspace import Workspace

UNDO_STEPS = 20


class Step(NamedTuple):
    """A workspace to go back or forward to, and the change that lies between, as in "the weights"."""

    what: str
    workspace: Workspace


@dataclass(frozen=True, eq=False)
class History:
    """The nearest step is the last, both of `earlier` and of `undone`."""

    present: Workspace
    earlier: tuple[Step, ...] = ()
    undone: tuple[Step, ...] = ()

    @cached_property
    def cleared(self) -> str:
        """What the last change has cleared, in sentences. Empty if nothing, and after an Undo."""
        if not self.earlier or self.undone:
            return ""
        return cleared_text(self.earlier[-1].workspace, self.present)

    def changed(self, workspace: Workspace, what: str) -> "History":
        """After an action of the user's."""
        if workspace is self.present:
            return self
        earlier = (*self.earlier, Step(what, self.present))
        return History(workspace, earlier[-UNDO_STEPS:])

    def amended(self, workspace: Workspace) -> "History":
        """After what is no action and so no step, such as the end of a solve or of an analysis."""
        if workspace is self.present:
            return self
        return replace(self, present=workspace)

    def undo(self) -> "History":
        if not self.earlier:
            return self
        what, workspace = self.earlier[-1]
        return History(workspace, self.earlier[:-1], (*self.undone, Step(what, self.present)))

    def redo(self) -> "History":
        if not self.undone:
            return self
        what, workspace = self.undone[-1]
        return History(workspace, (*self.earlier, Step(what, self.present)), self.undone[:-1])

    def last_good(self) -> Workspace:
        """The present without its question: with the plant, the files and the rules that its study was solved for."""
        study = self.present.study
        latest_first = [self.present, *(step.workspace for step in reversed(self.earlier))]
        for workspace in latest_first:
            if workspace.plant is study.result.problem.given_plant:
                return replace(workspace, study=study, question=None)
        return self.present.opening(study)
