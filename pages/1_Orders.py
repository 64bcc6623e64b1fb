"""Orders: was my export read correctly, and what is in it?"""

from sbsrs.ui.frame import page
from sbsrs.ui.parts import orders, upload

with page("Orders") as space:
    upload.files(space)
    upload.open_questions(space)
    if space.orders:
        orders.summary(space, space.orders)
        orders.details(space, space.orders)
