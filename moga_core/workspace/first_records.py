"""Work that a browser has kept in format 1, which has its files and mapping among the drafts, and no edits."""

import io
import zlib
from base64 import b64decode
from dataclasses import replace
from typing import Any

from moga_core.examples import origin_of
from moga_core.readers import ReadOptions, Source
from moga_core.readers.upload import Upload
from moga_core.workspace.carry_over import is_same_place
from moga_core.workspace.plant_edits import PlantEdits
from moga_core.workspace.workspace import Workspace

_MOST_BYTES = 2**20


def upgraded(workspace: Workspace, drafts: dict[str, Any]) -> tuple[Workspace, dict[str, Any]]:
    """The workspace with the files, the mapping and the edits that it had; and the other drafts."""
    drafts = dict(drafts)
    upload = _unpacked(drafts.pop("uploaded files", None))
    workspace = replace(workspace, mapping=str(drafts.pop("mapping", "")))
    question, solved = workspace.question, workspace.study.result.problem.given_plant
    if question is not None and not is_same_place(question.plant, solved):
        workspace = replace(workspace, question=replace(question, starts_plant=True))
    if upload.error is not None:
        is_example = bool(origin_of(workspace.plant))
        return replace(workspace, refused=upload, refused_starts_plant=is_example), drafts
    if upload.plant is not None and is_same_place(upload.plant, workspace.plant):
        workspace = replace(workspace, upload=upload, edits=PlantEdits.between(upload.plant, workspace.plant))
    return workspace, drafts


def _unpacked(packed: Any) -> Upload:
    """What is absent or damaged gives no files."""
    try:
        data = io.BytesIO(zlib.decompressobj().decompress(b64decode(packed["data"]), _MOST_BYTES))
        files = [Source(str(name), data.read(size)) for name, size in packed["files"]]
        mapping = None
        if packed["mapping"]:
            mapping = Source("Your earlier choices", packed["mapping"].encode())
        options = ReadOptions(volumes=packed["volumes"])
    except (KeyError, TypeError, ValueError, AttributeError, zlib.error):
        return Upload()
    return Upload.of(files, options, mapping)
