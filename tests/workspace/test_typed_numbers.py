import pytest

from moga_core import InputError
from moga_core.workspace.typed_numbers import number_text, typed_number


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("1,000", 1000),
        ("3,5", 3.5),
        ("0.125", 0.125),
        ("1.234,5", 1234.5),
        ("€2,000", 2000),
        ("2 000", 2000),
        (" ", None),
    ],
)
def test_numbers_are_read_as_people_and_the_pages_write_them(text, value):
    assert typed_number(text) == value


@pytest.mark.parametrize("text", ["8", "8%", "8 %", "8,0%"])
def test_a_share_is_in_per_cent(text):
    assert typed_number(text, share=True) == 0.08


@pytest.mark.parametrize("text", ["1.5", "90 min", "1:30", "1h 30min"])
def test_a_time_may_bring_its_unit(text):
    assert typed_number(text, unit="h") == 1.5


@pytest.mark.parametrize(
    ("text", "share", "message"),
    [
        ("2.000", False, "could be 2 or 2000"),
        ("0.35", True, "could be 0.35% or 35%"),
        ("8%", False, "not a number"),
        ("1e999", False, "not a number"),
        ("5 h", False, "without a unit"),
    ],
)
def test_what_could_be_misread_is_refused(text, share, message):
    with pytest.raises(InputError, match=message):
        typed_number(text, share)


@pytest.mark.parametrize("share", [False, True])
@pytest.mark.parametrize("value", [0, 0.0035, 0.01125, 0.07, 1.125, 12.345, 2000, 1234567.5])
def test_a_field_reads_back_what_it_shows(value, share):
    assert typed_number(number_text(value, share), share) == pytest.approx(value)
