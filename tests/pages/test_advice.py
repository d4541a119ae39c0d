from dataclasses import replace

from moga_core import Plant, Rules
from moga_core.engines.job import Job
from moga_core.solving.solver import Solver
from moga_core.studies.study import Study
from pages.common.navigation import PLANT_TAB
from tests.allocation.checker import two_lines
from tests.analyses.test_advice import RULES, STEPS
from tests.pages.app import click, opened, settled, text


def study_of(plant, rules):
    solver = Solver(effort=0.05)
    result = solver.solve(plant, rules, None, Job())
    return Study(result=result, weights=result.weights, solver=solver)


def buttons(app):
    return [(button.label, button.disabled) for button in app.button if button.key and button.key.startswith("rung")]


def test_a_weak_design_gets_a_ladder_whose_claims_are_confirmed_one_by_one():
    app = opened(study=study_of(Plant.from_steps(STEPS), RULES))
    session = app.session_state["session"]
    assert "This design is weak" in text(app)
    assert buttons(app) == [("Apply what is ticked", True)] * 2
    settled(app.checkbox[0].check().run())
    assert buttons(app) == [("Apply", False), ("Apply what is ticked", False)]
    settled(app.checkbox[1].check().run())
    settled(app.button(key="rung 2").click().run())
    assert (session.rules.leave_out, session.study.grouping.in_one_cell) == (("Paint",), 1)
    assert buttons(app) == [("Go back to this", False)] * 2
    session.undo()
    assert (session.rules, "This design is weak" in text(settled(app.run()))) == (RULES, True)


def test_other_weights_start_no_advice_until_it_is_asked_for():
    study = study_of(Plant.from_steps(STEPS), RULES)
    app = opened(study=replace(study, weights=(0.3, 0.2, 0.5)))
    assert "This design is weak" in text(app)
    assert "advice" not in app.session_state["session"].runs.by_name
    assert buttons(click(app, "Seek changes that give better cells"))


def test_no_rung_is_in_use_beside_a_design_chosen_by_hand_and_applying_one_gives_its_figures():
    study = study_of(Plant.from_steps(STEPS), RULES)
    by_hand = study.result.score([place % 2 for place in range(len(study.result.machines))])
    app = opened(study=study.choosing(by_hand))
    assert "In use" not in text(app)
    session = click(app, "Go back to this").session_state["session"]
    assert (session.study.design, "In use" in text(app)) == (study.design, True)


def test_the_rules_tab_sets_the_choices_of_machine():
    app = opened("plant", study_of(two_lines().plant(), Rules(2)), **{PLANT_TAB: "Rules"})

    def after(widget):
        app.session_state[PLANT_TAB] = "Rules"
        widget.run()
        app.session_state[PLANT_TAB] = "Rules"
        return app.session_state["session"].rules

    assert after(app.text_input(key="max_load").set_value("85%")).max_load == 0.85
    assert after(app.multiselect(key="keep_whole").select("Saw")).keep_whole == ("Saw",)
    assert after(next(button for button in app.button if button.label == "Add machine").click()).add == ("Saw",)
    assert "Saw #3" in settled(app).session_state["session"].result.machines
