from moga_core import Plant, Rules
from moga_core.engines.job import Job
from moga_core.solving.solver import Solver
from moga_core.studies.study import Study
from tests.allocation.checker import two_lines
from tests.analyses.test_advice import RULES, STEPS
from tests.pages.app import click, opened, settled, text


def study_of(plant, rules):
    solver = Solver(effort=0.05)
    result = solver.solve(plant, rules, None, Job())
    return Study(result=result, weights=result.weights, solver=solver)


def test_a_weak_design_gets_a_ladder_whose_buttons_apply_and_undo():
    app = opened(study=study_of(Plant.from_steps(STEPS), RULES))
    assert "This design is weak" in text(app)
    session = click(app, "Confirm and apply").session_state["session"]
    assert (session.rules.leave_out, session.study.grouping.in_one_cell) == (("Paint",), 1)
    assert "1 × Lathe" in text(app)
    assert [button.label for button in app.button].count("Go back to this") == 2
    click(app, "Undo")
    assert (session.rules, "This design is weak" in text(app)) == (RULES, True)


def test_the_rules_page_sets_the_choices_of_machine():
    tab = {"shop floor": "Choices of machine"}
    app = opened("shop_floor", study_of(two_lines().plant(), Rules(2)), **tab)

    def after(widget):
        app.session_state["shop floor"] = tab["shop floor"]
        widget.run()
        app.session_state["shop floor"] = tab["shop floor"]
        return app.session_state["session"].rules

    assert after(app.number_input(key="max_load").set_value(85)).max_load == 0.85
    assert after(app.multiselect(key="keep_whole").select("Saw")).keep_whole == ("Saw",)
    assert after(next(button for button in app.button if button.label == "Add machine").click()).add == ("Saw",)
    assert "Saw #3" in settled(app).session_state["session"].result.machines
