"""A file is not signed, so its word that a front is complete is checked by proving that front again."""

from dataclasses import replace

import numpy as np

from moga_core.decide.result import Result
from moga_core.engines import exact
from moga_core.engines.job import Job
from moga_core.solving.solver import Solver


def can_prove_again(result: Result) -> bool:
    """Whether the result is proven only on a file's word, and a proof would be quick."""
    return result.claimed and not result.problem.has_choices and exact.is_quick(result.problem)


def proved_again(result: Result, job: Job | None = None) -> Result:
    """The same front: proven if the claim holds, and "best found" if it does not.

    Args:
        result: That of an opened study. It comes back as it is, unless `can_prove_again` and the proof is finished.
        job: Gives the progress callback and the way to stop.
    """
    if not can_prove_again(result):
        return result
    true = Solver("exact").solve(
        result.problem.given_plant, result.problem.rules, None, job or Job(), result.problem.flow
    )
    if not true.proven:
        return result
    if _is_same_front(true, result):
        return replace(result, claimed=False, designs=true.designs)
    return replace(result, claimed=False, proven=False, designs=None)


def _is_same_front(true: Result, claimed: Result) -> bool:
    one, other = (np.sqrt(np.vstack([each.ideal, each.anti_ideal, each.values])) for each in (true, claimed))
    return one.shape == other.shape and np.allclose(one, other, rtol=1e-9, atol=1e5 * true.problem.root_noise)
