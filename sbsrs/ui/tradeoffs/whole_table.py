"""A table whose headings wrap, so that its last column stays in sight. Streamlit's own grid cuts it off."""

from html import escape

import pandas as pd
import streamlit as st

_STYLE = """<style>
.whole-table {max-height: 38rem; overflow: auto}
.whole-table table {width: 100%; border-collapse: collapse; font-size: 0.875rem; font-variant-numeric: tabular-nums}
.whole-table :is(th, td) {padding: 0.3rem 0.4rem; text-align: right; border-bottom: 1px solid #8884}
.whole-table :is(th, td):first-child {text-align: left}
.whole-table td:first-child {white-space: nowrap}
.whole-table th {font-weight: 400; opacity: 0.75; vertical-align: bottom; line-height: 1.2}
.whole-table .advised {font-weight: 600; background: #e69f0026}
</style>"""


def whole_table(table: pd.DataFrame, advised: int | None = None) -> None:
    """Its cells are text. `advised` is the place of the row to set off."""
    head = "".join(f"<th>{escape(column)}</th>" for column in table.columns)
    body = "".join(
        ('<tr class="advised">' if place == advised else "<tr>")
        + "".join(f"<td>{escape(cell)}</td>" for cell in row)
        + "</tr>"
        for place, row in enumerate(table.itertuples(index=False))
    )
    st.html(
        f'{_STYLE}<div class="whole-table"><table><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table></div>'
    )
