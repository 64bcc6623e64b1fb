"""Trade-offs: which N^GMax, shuttle count and window should I choose?"""

from sbsrs.ui.orders.upload import ask_for_orders
from sbsrs.ui.tradeoffs import form, outcome
from sbsrs.ui.widgets.frame import page

with page("Trade-offs") as space:
    if space.orders:
        kind, grid, aims = form.form(space)
        outcome.show(space, kind, grid, aims)
    else:
        ask_for_orders(space)
