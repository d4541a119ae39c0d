import pandas as pd
import plotly.graph_objects as go

from moga_core.cli.console import print_section
from moga_core.render.section_html import section_html
from moga_core.sections import Drawing, Figure, Section, Table, Text

SECTION = Section(
    "<i>Title</i>",
    [
        Text("<b>Saw</b> moves", "lead"),
        Text(""),
        Table("Loads", lambda: pd.DataFrame({"Machine": ["<u>Mill"], "Load": [1234.5678]})),
        Table("Raw", lambda: 1 / 0, "raw", for_files_only=True),
        Table("Nothing", pd.DataFrame),
        Figure("One", go.Figure),
        Section("Detail", [Text("Further"), Figure("Two", go.Figure), Drawing("Floor", lambda: "<svg></svg>")]),
    ],
)


def test_html_escapes_names_and_numbers_its_charts():
    html = section_html(SECTION)
    assert all(text in html for text in ("&lt;i&gt;Title", "&lt;b&gt;Saw", "&lt;u&gt;Mill", "1,235", "<svg></svg>"))
    assert all(text in html for text in ('id="chart0"', 'id="chart1"', "<h3>Detail</h3>", "<h4>Two</h4>"))
    assert "Raw" not in html and "Nothing" not in html and html.count("<p") == 2


def test_the_terminal_gets_sentences_and_tables_and_details_on_request(capsys):
    print_section(SECTION)
    assert capsys.readouterr().out.split() == ["<b>Saw</b>", "moves", "Loads:", "Machine", "Load", "<u>Mill", "1,235"]
    print_section(SECTION, details=True)
    assert capsys.readouterr().out.split()[-2:] == ["Detail", "Further"]
