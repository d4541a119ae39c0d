import json

import pytest

from moga_core.cli import main


@pytest.mark.parametrize(("flag", "days"), [("day_first", 1), ("log.csv:month_first", 31)])
def test_the_flag_says_whether_the_day_or_the_month_comes_first(flag, days, tmp_path, capsys):
    log = tmp_path / "log.csv"
    log.write_text("Order,Part,Machine,Start,End\n1,Hub,Oven,03/04/2025 08:00,04/04/2025 08:00\n")
    assert main(["inspect", str(log), "--json"]) == 2
    assert "date_order=day_first" in capsys.readouterr().err
    assert main(["inspect", str(log), "--json", "--date-order", flag]) == 0
    assert json.loads(capsys.readouterr().out)["loads"] == [days * 1440]
