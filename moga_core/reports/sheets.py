"""Tables as CSV and Excel files in which names stay as they were typed."""

import io
import re
from collections.abc import Mapping

import pandas as pd
import xlsxwriter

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
    """One sheet a table. Text is stored as text, so it needs no apostrophe."""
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


def _guard(value: object) -> object:
    return f"'{value}" if isinstance(value, str) and _FORMULA_LIKE.match(value) else value


def _shortest(value: float) -> str:
    return repr(float(value)).removesuffix(".0")
