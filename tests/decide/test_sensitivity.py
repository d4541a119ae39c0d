import numpy as np
import pytest

from moga_core import Rules, solve
from moga_core.decide.sensitivity import lasting_groups, survey, weight_range
from tests.support import random_plant


@pytest.fixture(scope="module", params=[1, 2])
def result(request):
    return solve(random_plant(request.param, machines=10, parts=25), Rules(3))


def test_the_survey_agrees_with_ranking_at_each_weighting(result):
    found = survey(result)
    table = np.array([result.closeness(weights) for weights in found.grid])
    losses = table.max(axis=1, keepdims=True) - table
    assert found.winners.tolist() == [result.ranking(weights)[0] for weights in found.grid]
    assert found.safest_loss == pytest.approx(losses.max(axis=0).min())
    assert losses[:, found.safest].max() == pytest.approx(found.safest_loss)
    assert found.shortlist_loss == pytest.approx(losses[:, found.shortlist].min(axis=1).max())
    assert len(found.shortlist) <= 7 < len(set(found.winners))
    assert found.shortlist_loss < found.safest_loss / 3


@pytest.mark.parametrize("objective", range(3))
def test_the_winner_changes_just_at_each_turn(result, objective):
    start = np.array([0.4, 0.35, 0.25])

    def winner(share):
        weights = start * (1 - share) / (1 - start[objective])
        weights[objective] = share
        return result.ranking(weights)[0]

    found = weight_range(result, start, objective)
    assert found.down or found.up
    for turn, end, inward in ((found.down, 0, 1e-3), (found.up, 1, -1e-3)):
        inside = np.linspace(start[objective], turn.weight + inward if turn else end, 30)
        assert {winner(share) for share in inside} == {result.ranking(start)[0]}
        assert turn is None or winner(turn.weight) == turn.row != result.ranking(start)[0]


def test_lasting_groups_are_the_pairs_that_never_part(result):
    rows = result.ranking()[:3]
    always = {(a, b) for a in range(10) for b in range(a) if all(d[a] == d[b] for d in result.labels[rows])}
    assert {(a, b) for group in lasting_groups(result, rows) for a in group for b in group if b < a} == always != set()
