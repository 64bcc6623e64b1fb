"""Orders: was my export read correctly, and what is in it?"""

from sbsrs.ui.orders import account, upload
from sbsrs.ui.widgets.frame import page

with page("Orders") as space:
    upload.files(space)
    upload.open_questions(space)
    if space.orders:
        account.summary(space, space.orders)
        account.details(space, space.orders)
