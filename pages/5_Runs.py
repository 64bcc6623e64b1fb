"""Runs: how do my saved scenarios compare?"""

from sbsrs.ui.frame import page
from sbsrs.ui.parts import runs

with page("Runs") as space:
    runs.save_form(space)
    runs.saved(space)
