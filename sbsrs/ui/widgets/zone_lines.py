"""The zones, drawn over any picture of the rack that has its columns across."""

from collections.abc import Sequence
from typing import Any

from sbsrs.studies.report.wms_tables import Zone
from sbsrs.ui.widgets.chart_style import GREEN

_LABEL_PIXELS = 11


def with_zones(spec: dict[str, Any], zones: Sequence[Zone], columns: int) -> dict[str, Any]:
    """A line before each zone but the first, and the zones' names above. `columns` are those that are drawn."""
    if not zones:
        return spec
    starts = [{"column": zone.first, "zone": zone.name} for zone in zones if zone.first <= columns]
    at_start = {"x": {"field": "column", "type": "ordinal", "bandPosition": 0}}
    quiet = {"color": GREEN, "aria": False, "tooltip": None}
    lines = {"data": {"values": starts[1:]}, "mark": {"type": "rule", "strokeWidth": 2, **quiet}, "encoding": at_start}
    lettering = {"align": "left", "baseline": "bottom", "dx": 2, "fontSize": _LABEL_PIXELS, "fontWeight": "bold"}
    names = {
        "data": {"values": starts},
        "mark": {"type": "text", **lettering, **quiet},
        "encoding": at_start | {"y": {"value": -1}, "text": {"field": "zone"}},
    }
    picture = {key: spec[key] for key in ("mark", "layer", "encoding") if key in spec}
    return {key: value for key, value in spec.items() if key not in picture} | {"layer": [picture, lines, names]}
