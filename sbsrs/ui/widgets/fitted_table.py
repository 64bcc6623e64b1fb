"""A table whose columns all fit on a laptop's screen. Left to itself, Streamlit pushes the last ones out of sight."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
import streamlit as st

from sbsrs.arrays import Ints

PAGE_PIXELS = 1270  # of a screen of 1366, between the page's margins
_BORDERS = 24  # with the scroll bar
_LETTER, _PADDING, _NARROWEST = 6.9, 18, 50  # pixels. A letter is a digit here, which is wider than most
_FRACTION_LETTERS = 7
_ROW, _WRAPPED_ROW = 35, 65  # Streamlit wraps text only in rows of over 64 pixels
_WRAP_FROM = 0.1  # the share of a column's cells that would be cut short


def fitted_table(
    table: pd.DataFrame, columns: Mapping[str, Any] = {}, room: int = PAGE_PIXELS, most_rows: int = 12
) -> None:
    """`columns` are Streamlit's column configurations, and `room` is the table's width in pixels."""
    titles = {name: columns[name]["label"] if name in columns else name for name in table.columns}
    widths, wraps = fit(table, titles, room - _BORDERS)
    config = {name: columns.get(name, st.column_config.Column()) | {"width": widths[name]} for name in table.columns}
    row = _WRAPPED_ROW if wraps else _ROW
    height = _ROW + 3 + min(row * max(len(table), 1), _ROW * most_rows)
    st.dataframe(table, hide_index=True, column_config=config, placeholder="", row_height=row, height=height)


def fit(table: pd.DataFrame, titles: Mapping[str, str], room: int) -> tuple[dict[str, int], bool]:
    """Each column's width, and whether text must wrap. The widest columns give way."""
    needs = {name: _pixels(_letters(table[name])) for name in table.columns}
    wanted = np.array([own.max(initial=max(_NARROWEST, _pixels(len(titles[name])))) for name, own in needs.items()])
    limits = range(min(wanted.max(), room), _NARROWEST, -1)
    widest = next((limit for limit in limits if np.minimum(wanted, limit).sum() <= room), _NARROWEST)
    widths = dict(zip(table.columns, np.minimum(wanted, widest).tolist(), strict=True))
    return widths, any((own > widths[name]).sum() > _WRAP_FROM * len(table) for name, own in needs.items())


def _letters(column: pd.Series) -> Ints:
    if column.dtype.kind == "f":  # a fraction is shown rounded
        return np.full(len(column), max(len(f"{column.max():.0f}"), _FRACTION_LETTERS))
    return column.astype(str).str.len().fillna(0).to_numpy(np.int64)


def _pixels(letters: Any) -> Any:
    return np.ceil(letters * _LETTER + _PADDING).astype(int)
