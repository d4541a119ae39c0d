import numpy as np
import pytest
from pymcdm import normalizations
from pymcdm.methods import TOPSIS
from pymcdm.weights.subjective import AHP

from moga_core import InputError, Rules, solve
from moga_core.decide.topsis import Yardstick, ranking
from moga_core.decide.weights import nearest_answers, pairwise, scaled
from tests.support import brute_force, paper_plant


@pytest.mark.filterwarnings("ignore:Alternative")
@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize("scaling", ["range", "vector"])
def test_closeness_agrees_with_pymcdm(scaling, seed):
    rng = np.random.default_rng(seed)
    values, weights = rng.uniform(1, 9, (12, 3)) * [1e2, 1e9, 1e-3], rng.dirichlet([1, 1, 1])
    normalise = normalizations.minmax_normalization if scaling == "range" else normalizations.vector_normalization
    theirs = TOPSIS(normalise)(values, weights, np.array([-1, -1, -1]))
    yardstick = Yardstick.of(values.min(axis=0), values.max(axis=0), scaling, values)
    assert yardstick.closeness(values, weights) == pytest.approx(theirs)
    assert yardstick.for_many_weights(values)(weights[None])[0] == pytest.approx(theirs)


def test_a_solve_scores_as_pymcdm_does_over_all_designs():
    plant, rules = paper_plant(2), Rules(3, 1, 7)
    designs, values = brute_force(plant, rules)
    theirs = TOPSIS()(values, np.array([0.2, 0.5, 0.3]), np.array([-1, -1, -1]), validation=False)
    result = solve(plant, rules)
    assert [result.score(design, (2, 5, 3)).closeness for design in designs] == pytest.approx(theirs)


def test_an_objective_without_a_range_drops_out_and_values_beyond_the_ends_are_clipped():
    yardstick = Yardstick.of(np.array([0.0, 5, 1]), np.array([10.0, 5, 1]))
    assert yardstick.closeness([[2, 5, 1], [-3, 5, 1], [12, 5, 1]], [0.2, 0.4, 0.4]) == pytest.approx([0.8, 1, 0])
    assert yardstick.closeness([7, 5, 1], [0, 0.5, 0.5]) == 1
    assert yardstick.is_beyond([-3, 5, 1])
    assert not yardstick.is_beyond([10, 5, 1])


def test_a_tie_goes_to_the_design_that_dominates():
    assert ranking(np.array([[1.0, 9, 2], [1, 3, 2], [0, 0, 9]]), np.array([0.5, 0.5, 0.4])).tolist() == [1, 0, 2]


@pytest.mark.parametrize(
    ("weights", "message"),
    [
        ((0, 0, 0), "All weights are zero"),
        ((1, float("nan"), 1), "Weight 2 is nan"),
        ((1, 1, float("inf")), "Weight 3 is inf"),
        ((-1, 1, 1), "cannot be negative"),
        ((1, 1), "Give 3 weights"),
        (("a", 1, 1), "must be numbers"),
    ],
)
def test_bad_weights(weights, message):
    with pytest.raises(InputError, match=message):
        scaled(weights)


def test_weights_of_any_size_are_scaled():
    assert scaled((1e308, 1e308, 0)) == scaled((1e-320, 1e-320, 0)) == (0.5, 0.5, 0)


@pytest.mark.parametrize(("answers", "consistent"), [((2, 6, 3), True), ((3, 5, 2), True), ((5, 1 / 5, 5), False)])
def test_pairwise_weights_agree_with_pymcdm(answers, consistent):
    a, b, c = answers
    theirs = AHP(matrix=np.array([[1, a, b], [1 / a, 1, c], [1 / b, 1 / c, 1]]))
    found = pairwise(*answers)
    assert found.weights == pytest.approx(theirs())
    assert found.consistency_ratio == pytest.approx(theirs.get_cr(), rel=1e-3, abs=1e-9)  # Its index is 0.5799.
    assert found.consistent is consistent


def test_set_one_as_pairwise_answers():
    assert nearest_answers((0.6, 0.3, 0.1)) == (2, 6, 3)
