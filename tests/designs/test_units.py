import pytest

from moga_core import example_plant
from moga_core.designs.units import load_text, plain_texts


@pytest.mark.parametrize(("gap", "text"), [(0, "0%"), (0.000294, "under 0.1%"), (0.01234, "1.2%"), (0.2, "20%")])
def test_a_share_of_available_time_is_given_to_a_tenth_of_a_point(gap, text):
    plant = example_plant("pump-shop")
    assert plain_texts(plant, [1234.0, len(plant.machines) * gap**2, 4 * gap**2], 4) == ["1,234", text, text]
    assert load_text(plant, gap) == text
