import pytest

from moga_core.errors import InputError
from moga_core.readers import typed_number


@pytest.mark.parametrize(
    ("text", "field", "value"),
    [
        (" ", {}, None),
        ("1,000", {}, 1000),
        ("12,500", {}, 12_500),
        ("1,4", {}, 1.4),
        ("1.125", {}, 1.125),
        ("0.250", {}, 0.25),
        ("0,250", {}, 0.25),
        ("2.000,50 €", {}, 2000.5),
        ("1.200.000", {}, 1_200_000),
        ("$2 000", {}, 2000),
        ("-3,5", {}, -3.5),
        ("50 pcs", {}, 50),
        ("8%", {"share": True}, 0.08),
        ("7,5 %", {"share": True}, 0.075),
        ("35", {"share": True}, 0.35),
        ("0.35", {"share": True}, 0.35),
        ("0.5%", {"share": True}, 0.005),
        ("90 s", {"unit": "min"}, 1.5),
        ("30 m", {"unit": "h"}, 0.5),
        ("1:30", {"unit": "h"}, 1.5),
        ("250 cm", {"unit": "m"}, 2.5),
    ],
)
def test_what_is_typed(text, field, value):
    assert typed_number(text, "Cost", **field) == pytest.approx(value)


@pytest.mark.parametrize(
    ("text", "field", "message"),
    [
        ("2.000", {}, "Cost: '2.000' could be 2 or 2000"),
        ("€ 12.500", {}, "could be 12.5 or 12500"),
        ("-2.000", {}, "could be -2 or -2000"),
        ("1", {"share": True}, "could be 1% or 100%"),
        ("8%", {}, "is a percentage"),
        ("3 h", {"unit": "m"}, "does not fit"),
        ("nan", {}, "not a number"),
        ("1e999", {}, "not a number"),
        ("lots", {}, "not a number"),
    ],
)
def test_what_is_refused(text, field, message):
    with pytest.raises(InputError, match=message):
        typed_number(text, "Cost", **field)
