"""What answers usually depend on, as values that compare by content and can be hashed.

An analysis adds its own to these: `(*design_inputs(study), study.flow)`. A plant compares by identity and an array not
at all, so pass them through `content_of`.
"""

from moga_core.studies.content import content_of, plant_content, problem_content
from moga_core.studies.study import Study


def front_inputs(study: Study) -> tuple[object, ...]:
    """The rules, and the facts that decide designs. Weights, positions, costs and rates are not among them."""
    return problem_content(study.result.problem)


def plant_inputs(study: Study, without: tuple[str, ...] = ()) -> tuple[object, ...]:
    """Every fact of the plant, but the fields named, such as "site"."""
    return plant_content(study.result.problem.given_plant, without)


def design_inputs(study: Study, without: tuple[str, ...] = ()) -> tuple[object, ...]:
    """The chosen design with its allocation, the rules, and every fact of the plant but the fields named."""
    design = study.design
    return (*front_inputs(study), plant_inputs(study, without), design.cells, content_of(design.allocation))
