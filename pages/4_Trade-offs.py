"""Trade-offs: which N^GMax, shuttle count and window should I choose?"""

from sbsrs.ui.frame import page
from sbsrs.ui.parts import study_form, study_outcome
from sbsrs.ui.parts.upload import ask_for_orders

with page("Trade-offs") as space:
    if space.orders:
        kind, grid, aims = study_form.form(space)
        study_outcome.show(space, kind, grid, aims)
    else:
        ask_for_orders(space)
