"""Runs: how do my saved scenarios compare?"""

from sbsrs.ui.runs import saved
from sbsrs.ui.widgets.frame import page

with page("Runs") as space:
    saved.save_form(space)
    saved.saved(space)
