"""The relocation-budget curve in money."""

from dataclasses import replace

from moga_core import Rates, Rules, solve
from moga_core.analyses.budget_curve import budget_curve
from moga_core.analyses.money_budgets import priced_budgets
from moga_core.engines.job import Job
from moga_core.solving.solver import Solver
from tests.floor.checker import plant_of

RATES = Rates(cost_per_move=2, periods_a_year=50, moving_cost=1_000)


def test_the_budget_that_pays_best_is_picked_and_none_moves_more_than_it_allows():
    volumes = {"AB": 500, "EF": 500, "CE": 100, "DA": 1}
    plant = plant_of(list(volumes), volumes, today=["ABC", "DEF"], x=[2, 8, 14, 20, 26, 32], y=2)
    result = solve(plant, Rules(2, 1, 5), (1, 0, 0))
    curve = budget_curve(result, result.weights, Solver(), Job())
    priced = priced_budgets(result, curve, RATES)
    assert all(len(step.money.costs) <= step.budget for step in priced.steps)
    assert priced.best.money.net_present_value == max(step.money.net_present_value for step in priced.steps)
    assert priced.conclusion().startswith(f"A budget of {priced.best.budget} machine")
    assert priced_budgets(result, curve, Rates()).conclusion().startswith("Not every budget can be priced. Give a cost")
    assert priced_budgets(result, curve, replace(RATES, moving_cost=1e6)).conclusion().startswith("No budget pays")
