"""Tables to read and to download."""

from typing import Any

import numpy as np
import pandas as pd
import streamlit as st

from moga_core.render import fragments
from moga_core.render.sheets import csv_bytes
from pages.common.download import download
from pages.common.widgets import in_paper_terms

_PAPER_COLUMNS = ["F1", "F2", "F3", "Cells"]


def for_reading(frame: pd.DataFrame) -> pd.DataFrame:
    """Without F1 to F3 and the cells as digits, unless the paper's terms are switched on."""
    return frame if in_paper_terms() else frame.drop(columns=_PAPER_COLUMNS, errors="ignore")


def grid(frame: pd.DataFrame, **options: Any) -> Any:
    """A table with its numbers rounded for reading."""
    return st.dataframe(frame, hide_index=True, column_config=rounded_columns(frame), placeholder="", **options)


def rounded_columns(frame: pd.DataFrame) -> dict[str, Any]:
    return {
        str(name): st.column_config.NumberColumn(format=f"%,.{_decimals(str(name), column)}f")
        for name, column in frame.items()
        if pd.api.types.is_float_dtype(column)
    }


def table(frame: pd.DataFrame, name: str, most: int = 2_000, wrapped: bool = False) -> None:
    """A table that also downloads, with all its columns, as `name`.csv. One with sentences should be `wrapped`."""
    if wrapped:
        shares = {name: 1 for name in frame.columns if str(name).endswith("(%)")}
        rows = fragments.table(for_reading(frame).round(shares), most)
        st.html(f'<div style="overflow: auto; max-height: 48rem">{rows}</div>')
    else:
        grid(for_reading(frame).head(most))
    text = "Download CSV" if len(frame) <= most else f"Download all {len(frame):,} rows"
    download(text, f"{name}.csv", lambda: csv_bytes(frame), type="tertiary")


def _decimals(name: str, column: pd.Series) -> int:
    sizes = np.abs(column.to_numpy(np.float64, na_value=np.nan))
    sizes = sizes[np.isfinite(sizes) & (sizes > 0)]
    if name.startswith("Closeness"):
        return 4
    if (sizes % 1 == 0).all():
        return 0
    if "(%" in name:
        return 1
    return int(np.clip(2 - np.floor(np.log10(np.median(sizes))), 0, 8))
