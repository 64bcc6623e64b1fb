"""Native Excel charts. Each reads its figures from cells, so the reader can check and restyle it."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import pandas as pd
from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
from openpyxl.chart import BarChart, Reference, ScatterChart, Series
from openpyxl.chart.data_source import AxDataSource, NumData, NumVal, StrData, StrRef, StrVal
from openpyxl.chart.label import DataLabelList
from openpyxl.chart.shapes import GraphicalProperties
from openpyxl.chart.text import RichText, Text
from openpyxl.chart.title import Title
from openpyxl.drawing.line import LineProperties
from openpyxl.drawing.text import CharacterProperties, Paragraph, ParagraphProperties, RegularTextRun

from sbsrs.files.formats.sheet import text_of

_COLOURS = ("1F4E79", "E69F00", "009E73", "CC79A7", "56B4E9", "D55E00", "7F7F7F")  # apart for the colour-blind too
_GRID = "D9D9D9"
_LINE_WIDTH = 22_000  # in EMU, of which 12,700 make a point


class Axis(NamedTuple):
    title: str = ""
    number_format: str = "General"
    least: float | None = None
    most: float | None = None


class Line(NamedTuple):
    """Points that are not `joined` stand alone, and are drawn larger."""

    name: str
    x: Reference
    y: Reference
    joined: bool = True


def cells(sheet: Any, column: int, first_row: int, count: int) -> Reference:
    """`count` cells down a column. Rows and columns count from 1, so a table's first value is in row 2."""
    return Reference(sheet, column, first_row, column, first_row + count - 1)


def line_chart(title: str, x: Axis, y: Axis, lines: Sequence[Line]) -> ScatterChart:
    """Both axes are numbers, so uneven steps are drawn to scale."""
    chart = ScatterChart(scatterStyle="lineMarker", varyColors=False)
    for number, line in enumerate(lines):
        series, colour = Series(line.y, line.x, title=line.name), _COLOURS[number % len(_COLOURS)]
        series.smooth = False
        series.graphicalProperties.line = (
            LineProperties(solidFill=colour, w=_LINE_WIDTH) if line.joined else LineProperties(noFill=True)
        )
        series.marker.symbol, series.marker.size = ("circle", 5) if line.joined else ("diamond", 11)
        series.marker.graphicalProperties = GraphicalProperties(solidFill=colour, ln=LineProperties(solidFill=colour))
        chart.series.append(series)
    _dress(chart, title, x, y)
    return chart


def bar_chart(title: str, x: Axis, y: Axis, labels: Reference, bars: Sequence[tuple[str, Reference]]) -> BarChart:
    """Upright bars, each with its value above it as its cell shows it. `bars` are named series of such cells."""
    chart = BarChart(gapWidth=70, varyColors=False)
    for number, (name, values) in enumerate(bars):
        series = Series(values, title=name)
        series.cat = AxDataSource(strRef=StrRef(str(labels)))
        series.graphicalProperties.solidFill = _COLOURS[number % len(_COLOURS)]
        series.invertIfNegative = False
        hidden = dict.fromkeys(("showSerName", "showCatName", "showLegendKey", "showPercent"), False)
        series.dLbls = DataLabelList(showVal=True, **hidden)
        chart.series.append(series)
    _dress(chart, title, x, y)
    return chart


def place(sheet: Any, chart: Any, corner: str, width_cm: float = 16, height_cm: float = 8) -> None:
    """`corner` is the cell at the top left, such as "A12". It may be on any sheet, written yet or not."""
    chart.width, chart.height = width_cm, height_cm
    sheet.add_chart(chart, corner)


def store_values(chart: Any, read: Callable[[str], tuple[list[Any], str]]) -> None:
    """A viewer that does not calculate, as in Protected View or a mail preview, draws the chart from these alone."""
    for source in (source for series in chart.series for source in (series.xVal, series.yVal, series.val, series.cat)):
        if source is not None and source.numRef is not None:
            values, number_format = read(source.numRef.f)
            points = [NumVal(i, v=value) for i, value in enumerate(values) if not pd.isna(value)]
            source.numRef.numCache = NumData(number_format, len(values), points)
        elif source is not None:
            values, _ = read(source.strRef.f)
            texts = (ILLEGAL_CHARACTERS_RE.sub("", text_of(value)) for value in values)
            source.strRef.strCache = StrData(len(values), [StrVal(i, text) for i, text in enumerate(texts)])


def _dress(chart: Any, title: str, x: Axis, y: Axis) -> None:
    chart.title, chart.roundedCorners = _title(title, 11, bold=True), False
    for drawn, axis in ((chart.x_axis, x), (chart.y_axis, y)):
        drawn.title = _title(axis.title, 9, bold=False) if axis.title else None
        drawn.number_format, drawn.scaling.min, drawn.scaling.max = axis.number_format, axis.least, axis.most
        drawn.delete, drawn.tickLblPos = False, "low"  # Excel hides an axis unless it is told not to
    chart.x_axis.axPos, chart.x_axis.majorGridlines = "b", None
    chart.y_axis.majorGridlines.spPr = GraphicalProperties(ln=LineProperties(solidFill=_GRID))
    if len(chart.series) > 1:
        chart.legend.position, chart.legend.overlay = "b", False
    else:
        chart.legend = None


def _title(text: str, points: int, bold: bool) -> Title:
    font = CharacterProperties(sz=points * 100, b=bold)
    paragraph = Paragraph(pPr=ParagraphProperties(defRPr=font), r=[RegularTextRun(font, text)])
    return Title(Text(rich=RichText(p=[paragraph])), overlay=False)
