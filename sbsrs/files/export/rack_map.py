"""The sheet that draws the rack: one block for each aisle, side and depth, coloured by trips."""

import itertools
from typing import Any

import pandas as pd
from openpyxl.styles import Alignment, Border, Font, PatternFill, Side

from sbsrs.files.export.book import HEADER, Book, cell
from sbsrs.model.location import Location
from sbsrs.model.scenario import Scenario
from sbsrs.studies.report.heat import HEAT, count_steps
from sbsrs.studies.report.wms_tables import zones, zones_sentence

_EDGE = Side("thin", color="D9D9D9")
_BOX = {
    "alignment": Alignment(wrap_text=True, vertical="center", horizontal="center"),
    "border": Border(_EDGE, _EDGE, _EDGE, _EDGE),
}
_SHADES = {
    colour: {
        "fill": PatternFill("solid", start_color=colour.removeprefix("#")),
        "font": Font("Calibri", 9, color="FFFFFF" if i > 3 else "000000"),
    }
    | _BOX
    for i, colour in enumerate(HEAT)
}
_BLOCKED = {"fill": PatternFill("solid", start_color="BFBFBF"), "font": Font("Calibri", 9)} | _BOX
_ZONE_FILLS = {"A": "375623", "B": "7F6000", "C": "595959"}  # dark, for a header's white letters
_MOST_EMPTY_DRAWN = 50_000


def add_rack_map(book: Book, totes: pd.DataFrame, scenario: Scenario, blocked: set[Location]) -> None:
    site = scenario.site
    columns, steps = int(totes["column"].max()), count_steps(totes["trips"])
    titles = totes["bin"].where(totes["tote"] == totes["bin"], totes["bin"] + ": " + totes["tote"])
    if "class" in totes:
        titles += " (" + totes["class"] + ")"
    width = min(max(16, totes["codes"].str.len().max() / 2 + 2, titles.str.len().max() + 2), 40)
    sheet = book.sheet("Rack map", [16 if site.depth == 1 else 24] + [width] * max(columns, 6), "B3")
    sheet.sheet_format.defaultRowHeight, sheet.sheet_format.customHeight = 38, True  # the bin, and two lines of codes
    note = f"Column 1 is next to the lift. No tote stands beyond column {columns}."
    if scenario.totes_roam:
        note = f"Where the totes stand after the replay. The sheet Plan has where they start. {note}"
    sheet.append([cell(sheet, f"{note} {zones_sentence(scenario)}".strip(), number_format="General")])
    legend = [cell(sheet, label, **_SHADES[colour]) for label, colour in zip(steps.labels, steps.colours, strict=True)]
    sheet.append([cell(sheet, "Trips"), *legend])
    shades = [steps.colours[step] for step in steps.of(totes["trips"])]
    places = map(Location.at, totes["aisle"], totes["side"], totes["tier"], totes["column"], totes["depth"])
    drawn = dict.fromkeys(blocked, ("blocked", _BLOCKED))
    texts = titles + "\n" + totes["codes"]
    drawn |= {place: (text, _SHADES[shade]) for place, text, shade in zip(places, texts, shades, strict=True)}
    empty = ("", _BOX) if site.locations // site.columns * columns <= _MOST_EMPTY_DRAWN else None
    heads = _column_heads(scenario, columns)
    for aisle, side, depth in itertools.product(
        range(1, site.aisles + 1), scenario.used_sides, range(1, site.depth + 1)
    ):
        face = f"Aisle {aisle}, side {side}" + (", front", ", rear")[depth - 1] * (site.depth > 1)
        sheet.append([])
        sheet.append([cell(sheet, title, **style) for title, style in [(face, HEADER), *heads]])
        for tier in range(site.tiers, 0, -1):
            row = (drawn.get(Location.at(aisle, side, tier, column, depth), empty) for column in range(1, columns + 1))
            sheet.append([cell(sheet, f"Tier {tier}"), *(place and cell(sheet, place[0], **place[1]) for place in row)])


def _column_heads(scenario: Scenario, columns: int) -> list[tuple[str, dict[str, Any]]]:
    """Each column's title and style, which show its zone if there are zones."""
    zoned = [
        (f"Column {column}, zone {name}", HEADER | {"fill": PatternFill("solid", start_color=_ZONE_FILLS[name])})
        for name, first, last in zones(scenario)
        for column in range(first, last + 1)
    ]
    return zoned[:columns] or [(f"Column {column}", HEADER) for column in range(1, columns + 1)]
