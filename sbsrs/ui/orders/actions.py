"""Loading orders and goods into a workspace."""

import functools
from dataclasses import replace
from pathlib import Path

from sbsrs.app_files import FULL_RACK_ORDERS, FULL_RACK_SITE, FULL_RACK_STOCK, SAMPLE
from sbsrs.files.site_file import read_site
from sbsrs.model.scenario import Scenario
from sbsrs.ui.session.stock_upload import StockUpload
from sbsrs.ui.session.uploads import File, Upload, file_of
from sbsrs.ui.session.workspace import SAMPLE_SITE, USUAL_TERMS, Workspace
from sbsrs.ui.site import actions as site_actions


def load(space: Workspace, upload: Upload) -> None:
    """Use an upload if it can be read. Otherwise it waits as the draft, and the loaded data stays."""
    upload = upload.read()
    if not upload.reading:
        space.draft = upload
        return
    if not space.upload and space.has_own_site:  # any orders so far are an opened run's
        site_actions.give_back(space, with_orders=False)
    if not space.upload or upload.files[0] is not space.upload.files[0]:
        site_actions.leave_sample(space)
    same_files = space.upload and (space.upload.files, space.upload.goods) == (upload.files, upload.goods)
    space.upload, space.draft, space.orders = upload, None, upload.reading.orders
    if not same_files:
        space.sheet_rules = None
    elif space.sheet_rules is not None:
        space.orders = replace(space.orders, rules=space.sheet_rules, pins=())


def load_orders(space: Workspace, files: list[File]) -> None:
    """A goods file stays in use, unless the new files bring a goods sheet of their own."""
    earlier = space.draft if space.draft and space.draft.goods else space.upload
    upload = Upload(files)
    load(
        space,
        replace(upload, goods=earlier.goods) if earlier and earlier.goods and not upload.sorted().goods else upload,
    )


def load_goods(space: Workspace, files: list[File]) -> None:
    if upload := (space.draft if files else None) or space.upload:
        load(space, replace(upload, goods=files))
    elif files:
        why = " The loaded orders are a saved run's, whose goods cannot be changed." if space.orders else ""
        space.draft = Upload(goods=files, problem=f"{files[0].name} waits for its order history. Upload that too.{why}")


@functools.cache
def sample_file(path: Path) -> File:
    return file_of(path.name, path.read_bytes())


def load_sample(space: Workspace, full_rack: bool = True) -> None:
    """The full rack, or else the paper's small case. Each comes with its own site."""
    path = FULL_RACK_ORDERS if full_rack else SAMPLE
    site_actions.borrow(space, SAMPLE_SITE, read_site(FULL_RACK_SITE) if full_rack else Scenario())
    space.upload, space.sheet_rules = Upload([sample_file(path)]), None
    load(space, space.upload)
    space.stock = StockUpload.of(FULL_RACK_STOCK.name, FULL_RACK_STOCK.read_bytes()) if full_rack else None
    space.current = None
    space.settings |= USUAL_TERMS
