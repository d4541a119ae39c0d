"""What a newly uploaded plant takes over from the one before it."""

import math
from dataclasses import replace

from moga_core.model.plant import Plant
from moga_core.model.rules import Rules


def carried_over(plant: Plant, previous: Plant, rules: Rules) -> tuple[Plant, Rules]:
    """With the same machines it is the same shop, so today's layout and the rules stay as far as they apply."""
    if not plant.is_same_shop(previous):
        return plant, Rules(cells=max(1, round(math.sqrt(len(plant.machines)))))
    notes = []
    if plant.current is None and previous.current is not None:
        plant = plant.with_current(dict(zip(previous.machines, previous.current, strict=True)))
        notes.append("These files give no layout for today, so the one that was in use is kept.")
    if plant.available is None and previous.available is not None:
        notes.append("These files give no available times, and the earlier ones are no longer used.")
    if rules.moves == "route" and not plant.ordered:
        rules = replace(rules, moves="cells")
        notes.append("These files give no order of steps, so moves are no longer counted as route crossings.")
    return replace(plant, notes=(*plant.notes, *notes)), rules
