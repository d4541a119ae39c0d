"""What a simulation says of one layout. All times are working hours."""

from dataclasses import dataclass, field
from typing import NamedTuple

from moga_core.flow.queueing import FULL

WIDE_MARGIN = 0.03  # Of the lead time.


class Split(NamedTuple):
    """What the lead time of the average piece is spent on. With overlap, `run` leaves out what overlaps."""

    waiting: float
    setup: float
    run: float
    move_wait: float


@dataclass(frozen=True)
class Queue:
    """A pool: like machines of one cell or department, with one queue. `group` is -1 for a shared station."""

    name: str
    group: int
    machines: int
    load: float
    wait: float | None = None  # Of the average batch at each visit.
    added_hours: float | None = None  # To the lead time of the average piece.


@dataclass(frozen=True, kw_only=True)
class LeadTime:
    """The figures are None where a queue grows without end, or would not settle within the simulation's work.

    Attributes:
        hours: From a batch's release to the end of its last step, averaged over pieces.
        margin: Half the width of the 95% confidence interval of `hours`.
        p90_hours: Nine pieces in ten take no longer.
        pieces_in_progress: The mean number of pieces in the shop.
        pieces_by_part: The same for each part.
        split: What `hours` is spent on.
        family_splits: The same for each family that has a volume.
        moves: How many times the average piece waits for a move.
        queues: Every pool.
        unsettled: The pool whose queue would not settle, although its load is under 100%.
        steps: Steps of batches that were simulated.
        seconds: The time that took, without compiling.
    """

    hours: float | None = None
    margin: float | None = None
    p90_hours: float | None = None
    pieces_in_progress: float | None = None
    pieces_by_part: tuple[float, ...] | None = field(default=None, repr=False)
    split: Split | None = None
    family_splits: dict[int, Split] = field(default_factory=dict, repr=False)
    moves: float
    queues: tuple[Queue, ...] = field(repr=False)
    unsettled: Queue | None = None
    steps: int = 0
    seconds: float = field(default=0.0, compare=False)

    @property
    def overloaded(self) -> list[Queue]:
        """The pools whose queues grow without end, the busiest first."""
        return sorted((queue for queue in self.queues if queue.load >= FULL), key=lambda queue: -queue.load)

    @property
    def is_rough(self) -> bool:
        """Whether the margin is wider than 3%."""
        return self.hours is not None and self.margin is not None and self.margin > WIDE_MARGIN * self.hours
