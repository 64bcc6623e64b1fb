"""What the rack map's colours mean, and their legend."""

import numpy as np
import pandas as pd
import streamlit as st

from sbsrs.studies.report.heat import HEAT, Steps, count_steps

MEASURES = {"trips": "Trips", "fill": "Fill", "goods": "Goods"}
EMPTY, BLOCKED = "#dbe2ea", "#56616f"  # cool, as all heat is warm, and the same on a light and a dark page
_FILL = Steps([20, 40, 60, 80, 95, 100], ["to 20%", "to 40%", "to 60%", "to 80%", "to 95%", "over 95%"], list(HEAT))
_FALL_TO_RISE = ["#2166ac", "#8ec1de", "#ffffff", HEAT[2], HEAT[4]]
_KEY = (
    '<div style="min-width:2.9rem; text-align:center; white-space:nowrap"><div style="height:14px; line-height:13px; '
    'color:white; border:1px solid #8884; background:{}">{}</div><span style="padding:0 4px">{}</span></div>'
)


def values_of(totes: pd.DataFrame, measure: str) -> pd.Series:
    """As whole numbers: the fill is in percent."""
    return (totes[measure] * (100 if measure == "fill" else 1)).round().astype(int)


def steps_for(measure: str, *racks: pd.DataFrame) -> Steps:
    """One scale for all the racks, and for all their aisles."""
    return _FILL if measure == "fill" else count_steps(pd.concat(values_of(totes, measure) for totes in racks))


def change_steps(measure: str, difference: pd.DataFrame) -> Steps:
    """The larger half of the changes get the strong colours."""
    sizes, unit = values_of(difference, measure).abs(), "%" if measure == "fill" else ""
    usual = int(np.median(sizes[sizes > 0])) if sizes.any() else 1
    size = f"{usual:,}{unit}"
    labels = [f"below −{size}", f"to −{size}", "same", f"to +{size}", f"over +{size}"]
    return Steps([-usual - 1, -1, 0, usual, np.inf], labels, _FALL_TO_RISE)


def legend(steps: Steps, with_blocked: bool) -> None:
    keys = [(colour, "", label) for colour, label in zip(steps.colours, steps.labels, strict=True)]
    keys.append((EMPTY, "", "empty"))
    if with_blocked:
        keys.append((BLOCKED, "×", "blocked"))
    drawn = "".join(_KEY.format(*key) for key in keys)
    st.html(f'<div aria-label="Legend" style="display:flex; font-size:0.78rem">{drawn}</div>', width="content")
