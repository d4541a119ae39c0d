"""Tables as CSV and Excel files in which names stay as they were typed."""

import io
import re
from collections.abc import Mapping

import pandas as pd
import xlsxwriter

from moga_core.errors import TooLarge

# The most that Excel holds in a sheet, and in a cell. xlsxwriter drops the rest without a word.
_MOST_ROWS, _MOST_COLUMNS, _MOST_CHARACTERS = 1_048_576, 16_384, 32_767
_FORMULA_LIKE = re.compile(r"'*[=+\-@\t\r]")


def csv_bytes(frame: pd.DataFrame) -> bytes:
    """UTF-8 with the byte-order mark that Excel needs. Text that it would run gets a leading apostrophe."""
    guarded = frame.rename(columns=_guard)
    for position, kind in enumerate(frame.dtypes):
        if not pd.api.types.is_numeric_dtype(kind):
            guarded.isetitem(position, frame.iloc[:, position].astype(object).map(_guard))
    text = guarded.to_csv(index=False, lineterminator="\r\n", float_format=_shortest)
    return text.encode("utf-8-sig", errors="replace")


def workbook_bytes(sheets: Mapping[str, pd.DataFrame]) -> bytes:
    """One sheet a table. Text is stored as text, so it needs no apostrophe. Raises `TooLarge` if one does not fit."""
    for title, frame in sheets.items():
        _check_fit(title, frame)
    output = io.BytesIO()
    with xlsxwriter.Workbook(output, {"in_memory": True}) as book:
        bold = book.add_format({"bold": True})
        for title, frame in sheets.items():
            sheet = book.add_worksheet(title)
            sheet.freeze_panes(1, 0)
            for column, (heading, series) in enumerate(frame.items()):
                values = series.tolist()
                sheet.write_string(0, column, str(heading), bold)
                widest = max(len(str(value)) for value in [heading, *values[:200]])
                sheet.set_column(column, column, min(widest + 3, 60))
                # Not `write`, which takes text such as {=1+1} for a formula whatever its options say.
                for row, value in enumerate(values, 1):
                    if isinstance(value, str):
                        sheet.write_string(row, column, value)
                    elif isinstance(value, bool):
                        sheet.write_boolean(row, column, value)
                    elif not pd.isna(value):
                        sheet.write_number(row, column, value)
    return output.getvalue()


def _check_fit(title: str, frame: pd.DataFrame) -> None:
    texts = (value for _, column in frame.select_dtypes(exclude="number").items() for value in column.unique())
    for amount, most, what in (
        (len(frame) + 1, _MOST_ROWS, "rows"),
        (frame.shape[1], _MOST_COLUMNS, "columns"),
        (
            max((len(text) for text in texts if isinstance(text, str)), default=0),
            _MOST_CHARACTERS,
            "characters in a cell",
        ),
    ):
        if amount > most:
            raise TooLarge(f"The sheet '{title}' needs {amount:,} {what}, and Excel holds {most:,}. Take the CSV.")


def _guard(value: object) -> object:
    return f"'{value}" if isinstance(value, str) and _FORMULA_LIKE.match(value) else value


def _shortest(value: float) -> str:
    return repr(float(value)).removesuffix(".0")
