"""The report's first page, which a manager can print alone: the verdict, the two floors, the money, the assumptions."""

from markupsafe import Markup

from moga_core.analyses import floor_tables
from moga_core.designs import allocation_words, conclusions, money_words
from moga_core.designs.money import money_of
from moga_core.examples import origin_of
from moga_core.floor.plan import FloorPlan
from moga_core.plots.floor.drawing import WIDTH, FloorDrawing
from moga_core.render import fragments
from moga_core.render.floor_files import example_note, fault_texts
from moga_core.studies.study import Study


def summary_page(study: Study, plan: FloorPlan | None, why_no_plan: str) -> Markup:
    result, problem = study.result, study.result.problem
    money = money_of(plan or study.grouping, study.rates)
    sentence = money_words.headline(money)
    findings = money_words.details(money) if sentence or money.break_even else []
    warnings = [*allocation_words.warnings(study.grouping), why_no_plan]
    assumptions = [
        conclusions.standing(result, study.design, study.weights),
        conclusions.rules_in_force(problem.rules),
        " ".join(money_words.assumptions(money)) if sentence else "No rates are given, so no saving is shown in money.",
    ]
    if sentence is None and study.rates.has_handling:
        assumptions[-1] = f"No saving is shown in money. {' '.join(money.missing)}"
    if plan is not None:
        findings.insert(0, money_words.travel_sentence(plan))
        if (plan.moved != plan.shop.relocated).any():
            findings.append(money_words.agreement(plan, study.rates))
        warnings.append(" ".join(fault_texts(plan)))
        assumptions += [
            " ".join(plan.notes),
            f"{origin_of(problem.given_plant)} {example_note(plan, study.rates)}".strip(),
        ]
    page = fragments.templates().get_template("summary.html")
    return Markup(
        page.render(
            verdict=conclusions.headline(study.grouping),
            sentence=sentence,
            drawing=plan and FloorDrawing(plan).html(),
            figures=floor_tables.key_figures(money),
            findings=" ".join(findings),
            warnings=filter(None, warnings),
            assumptions=filter(None, assumptions),
        )
    )


def enlarged(plan: FloorPlan) -> Markup:
    """One floor above the other, where two side by side have no room for the names; else nothing."""
    if not plan.today_places or not FloorDrawing(plan).tagged:
        return Markup()
    return Markup('<div class="moga-stacked">{}</div>').format(FloorDrawing(plan, width=2 * WIDTH).html())
