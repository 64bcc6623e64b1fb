"""A table whose columns all fit on a laptop's screen. Left to itself, Streamlit pushes the last ones out of sight."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
import streamlit as st

from sbsrs.arrays import Ints

PAGE_PIXELS = 1270  # of a screen of 1366, between the page's margins
_BORDERS = 24  # with the scroll bar
_SMALL_LETTER, _CAPITAL = 6.1, 7.2  # pixels a letter: in ordinary text, and in codes and numbers
_PADDING, _NARROWEST = 18, 50
_FRACTION = "100.00%"  # as wide as a fraction is shown
_ROW, _WRAPPED_ROW = 35, 65  # Streamlit wraps text only in rows of over 64 pixels
_WRAP_FROM = 0.1  # the share of a column's cells that would be cut short. In the last column, one is enough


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
    needs, heads = (
        [_pixels(table[name]) for name in table],
        _pixels(pd.Series([titles[name] for name in table.columns])),
    )
    wanted = np.array([own.max(initial=max(head, _NARROWEST)) for own, head in zip(needs, heads, strict=True)])
    limits = range(min(wanted.max(), room), _NARROWEST, -1)
    widest = next((limit for limit in limits if np.minimum(wanted, limit).sum() <= room), _NARROWEST)
    cut = [(own > widest).sum() for own in needs]
    widths = dict(zip(table.columns, np.minimum(wanted, widest).tolist(), strict=True))
    return widths, bool(cut[-1] or max(cut) > _WRAP_FROM * len(table))


def _pixels(column: pd.Series) -> Ints:
    if column.dtype.kind == "f":
        column = pd.Series(max(_FRACTION, f"{column.max():.0f}", key=len), column.index)
    texts = column.astype(str).fillna("")
    letter = np.where(texts == texts.str.upper(), _CAPITAL, _SMALL_LETTER)
    return np.ceil(texts.str.len().to_numpy() * letter + _PADDING).astype(np.int64)
