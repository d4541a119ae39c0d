"""Files that have just arrived. The user says whether they update the plant in use or start another."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from moga_core.examples import origin_of
from moga_core.readers import Source
from moga_core.readers.mapping import is_mapping
from moga_core.readers.upload import Upload, Ways
from moga_core.workspace.carry_over import is_same_place
from moga_core.workspace.workspace import Workspace


@dataclass(frozen=True, eq=False)
class Arrival:
    """What could be done with some files, and which of it to offer first. Its methods read files, and so take time.

    `alone` is their reading by themselves. `ways` are the sets of files that an update could read, the likeliest
    first, and `joined` is the reading of that one. Where files wait that gave no plant, an update joins those.
    """

    alone: Upload
    joined: Upload
    ways: Ways
    given_mapping: Source | None
    remembered_mapping: Source | None
    is_likely_update: bool = False
    must_ask: bool = True

    @classmethod
    def of(cls, arrived: Sequence[Source], workspace: Workspace) -> "Arrival":
        """`arrived` may include a mapping, which then goes before the choices that the workspace remembers."""
        given = next(filter(is_mapping, arrived), None)
        files = tuple({file.name: file for file in arrived if not is_mapping(file)}.values())
        earlier = workspace.latest_upload.read()
        alone = Upload.of(files, mapping=given)
        arrival = cls(alone, alone, {}, given, remembered_mapping(workspace))
        mapped = arrival._reading(files)
        ways = earlier.ways_to_add(mapped)
        likeliest, *others = ways
        joined = arrival._reading(ways[likeliest], mapped)
        if others and joined.error and earlier.error:
            # Tables that are each refused alone may be the halves of one routing.
            both = arrival._reading(ways[others[0]], mapped)
            if both.plant is not None:
                ways, joined = {others[0]: both.files}, both
        arrival = replace(arrival, joined=joined, ways=ways)
        if workspace.refused is not None and workspace.refused_starts_plant:
            return replace(arrival, is_likely_update=True, must_ask=len(ways) > 1)
        plant = mapped.plant or joined.plant
        if plant is None:
            is_likely_update = bool({file.name for file in earlier.files} & {file.name for file in joined.files})
        else:
            is_likely_update = is_same_place(plant, workspace.plant)
        is_example = bool(origin_of(workspace.plant)) and not workspace.link
        # Files that look nothing like a bundled example are no update of it.
        return replace(arrival, is_likely_update=is_likely_update, must_ask=is_likely_update or not is_example)

    def update(self, way: str = "") -> Upload:
        """The reading for an update, in one of the `ways`. Default: the likeliest."""
        return self._reading(self.ways.get(way, self.joined.files), self.joined)

    def _reading(self, files: tuple[Source, ...], known: Upload | None = None) -> Upload:
        if known is not None and known.files == files:
            return known
        if self.given_mapping is None and self.remembered_mapping is not None:
            return Upload.as_before(files, self.remembered_mapping)
        if files == self.alone.files:
            return self.alone
        return Upload.of(files, mapping=self.given_mapping)


def remembered_mapping(workspace: Workspace) -> Source | None:
    """The last choices of columns that were made for this plant, or for the files that wait."""
    text = workspace.mapping
    if workspace.refused_starts_plant:
        text = ""
    refused = workspace.refused
    if refused is not None and refused.has_choices and refused.tables:
        text = refused.mapping
    if not text:
        return None
    return Source("Your earlier choices", text.encode(errors="replace"))
