"""What the Site page does to a workspace, and how a sample's or a saved run's site stands in for the planner's."""

import contextlib
from dataclasses import replace

from sbsrs.errors import InputError
from sbsrs.files.formats.detect import open_file
from sbsrs.files.site_file import NeedsBinTable, parse_site
from sbsrs.files.stock.bin_parts import Cut, rack_size
from sbsrs.files.stock.bin_proposal import Proposal
from sbsrs.files.stock.known_codes import KnownCodes
from sbsrs.files.stock.places import has_parts, read_bin_table
from sbsrs.files.store.site import KeptSite, keep_site
from sbsrs.files.tables.table import mostly
from sbsrs.files.values.codes import read_codes
from sbsrs.model.bins import BinCodes
from sbsrs.model.options import Options
from sbsrs.model.rules import Rules
from sbsrs.model.scenario import SEQUENCINGS, Scenario
from sbsrs.model.site import RACK_RANGES, Site
from sbsrs.studies.report.words import LABELS
from sbsrs.ui.session.stock_upload import StockUpload
from sbsrs.ui.session.workspace import USUAL_TERMS, Loan, Workspace, settings_of

_CONTROLS = ("timing", "sequencing", "put_away")  # they make sense only together


def load_stock(space: Workspace, stock: StockUpload) -> None:
    if space.on_sample and not _lists_ordered_goods(space, stock):
        leave_sample(space, with_orders=True)
    if space.loan and not space.on_sample:  # the list is the planner's own, also once an opened run's site has gone
        space.loan.own.stock, space.loan.own.current = stock, None
    space.stock, space.current, space.cut = stock, None, None
    space.settings["use_current"] = True
    _propose_if_unknown(space, resize=True)


def _lists_ordered_goods(space: Workspace, stock: StockUpload) -> bool:
    """A few codes can match by chance."""
    found, known = stock.found(space), KnownCodes(space.orders)
    codes = [code for name in found.mapping["sku"] for code in read_codes([found.table.column(name)]).texts]
    return mostly(codes, lambda code: str(code) in known)


def choose_columns(space: Workspace, stock: StockUpload) -> None:
    """Bin codes that were proposed from a wrong column go with it."""
    before = space.stock.codes(space) if space.stock else []
    space.stock = stock
    if space.cut and stock.codes(space) != before:
        space.bins, space.cut, space.doubts = BinCodes(), None, ()
    _propose_if_unknown(space, resize=True)


def forget_stock(space: Workspace) -> None:
    space.stock = space.current = space.cut = None


def _propose_if_unknown(space: Workspace, resize: bool) -> None:
    """Bin codes that the site has are never replaced unasked, as the list may be the wrong one."""
    stock = space.stock
    if (
        not stock
        or space.bins
        or has_parts(stock.found(space).mapping)
        or any(map(space.bins.find, stock.codes(space)))
    ):
        return
    if proposals := stock.proposals(space):
        take_proposal(space, proposals[0], resize)


def take_proposal(space: Workspace, proposal: Proposal, resize: bool = True) -> None:
    set_cut(space, proposal.cut, resize)
    space.doubts = proposal.doubts


def set_cut(space: Workspace, cut: Cut, resize: bool = True) -> None:
    """Parts that give no location yet wait in the workspace, where they hold up any run."""
    space.cut, space.doubts = cut, ()
    with contextlib.suppress(InputError):
        _set_bins(space, cut.bins(), resize)


def _set_bins(space: Workspace, bins: BinCodes, resize: bool) -> None:
    """The rack's size follows the codes, unless the planner has set another."""
    size = {name: space.settings[name] for name in RACK_RANGES}
    needed = {name: count for name, count in needed_size(space).items() if name in size}
    follows = size in (needed, {name: getattr(Site(), name) for name in RACK_RANGES})
    space.bins = bins
    if resize and follows:
        fit_rack(space)


def needed_size(space: Workspace) -> dict[str, int]:
    if space.stock and not space.bins and (names := space.stock.plain_names(space)):
        return rack_size(space.bins, names)
    return rack_size(space.bins, space.stock.codes(space) if space.stock else ())


def fit_rack(space: Workspace) -> None:
    if size := needed_size(space):
        space.settings |= size | {"shuttles": min(space.settings["shuttles"] or 1, size["tiers"])}


def forget_bins(space: Workspace) -> None:
    space.bins, space.cut, space.doubts = BinCodes(), None, ()
    _propose_if_unknown(space, resize=True)


def load_bin_table(space: Workspace, name: str, data: bytes) -> str:
    bins = BinCodes(table=read_bin_table(open_file(data, name)))
    if space.waiting_site:
        return load_site(space, *space.waiting_site, bins)
    leave_sample(space)
    _set_bins(space, bins, resize=True)
    space.cut, space.doubts = None, ()
    return f"{name} is loaded, with {len(bins.table):,} bins."


def load_site(space: Workspace, name: str, data: bytes, table: BinCodes | None = None) -> str:
    """Give a note of what changed: a setting that the file leaves out goes back to its default.

    A file that names a bin table waits for it.
    """
    try:
        settings, rules, bins = parse_site(data, name, table=table)
    except NeedsBinTable as error:
        space.waiting_site = name, data
        return f"{name} names the bin table {error.path}. Upload that too. Nothing changes until then."
    new = Scenario().changed({key: space.settings[key] for key in ("ngmax", "window")} | settings).settings()
    if not bins or bins != space.bins:  # else it is the sample's own file, and goes with its stock list
        leave_sample(space)
    changes = [
        f"{LABELS[key]} from {_or_none(space.settings[key])} to {_or_none(value)}"
        for key, value in new.items()
        if value != space.settings[key]
    ] + ["the bin codes"] * (bins != space.bins)
    notes = " Its rules have replaced those that you had set." if space.rules and space.rules != rules else ""
    if settings.keys().isdisjoint(_CONTROLS) and new["timing"] != space.settings["timing"]:
        notes += (
            " The file does not say who decides the order of trips, so it is taken to be us. If it is the controller, "
            "choose that under Controller."
        )
    space.settings |= new
    space.followed_hour = space.followed_hour if space.on_sample else None
    space.rules, space.bins, space.cut, space.doubts = rules, bins, None, ()
    space.waiting_site, space.loan = None, space.loan if space.on_sample else None
    _propose_if_unknown(space, resize=False)
    return f"{name} is loaded. It changed {'; '.join(changes) or 'no setting'}.{notes}"


def _or_none(value: object) -> object:
    return "none" if value is None else value


def order_of_trips(space: Workspace) -> str:
    """Who decides it: one answer for the timing and the sequencing. It is dispatch, optimized, arrival or cycle."""
    return str(space.settings["sequencing" if space.settings["timing"] == "overlap" else "timing"])


def set_order_of_trips(space: Workspace, answer: str) -> bool:
    """Only the controller can give a tote a new bin. Give whether such a put-away rule had to go."""
    ours = answer in SEQUENCINGS
    space.settings |= {"timing": "overlap", "sequencing": answer} if ours else {"timing": answer}
    dropped = answer != "dispatch" and space.settings["put_away"] != "fixed"
    if dropped:
        space.settings["put_away"] = "fixed"
    return dropped


def set_picking(space: Workspace, answer: str) -> bool:
    """Portions need any tote to serve. Give whether they had to go."""
    dropped = answer == "oldest" and space.settings["portions"] != 1
    space.settings |= {"picking": answer} | ({"portions": 1} if dropped else {})
    return dropped


def keep(space: Workspace) -> None:
    follows = bool(space.follow_site())
    keep_site(KeptSite(space.scenario(), space.doubts, follows))
    space.followed_hour = space.followed_hour if follows else None
    space.loan, space.has_own_site, space.site_problem = None, True, ""


def borrow(space: Workspace, lender: str, scenario: Scenario) -> None:
    """The planner's own site and stock list wait, untouched, until `give_back`."""
    space.follow_site()
    own = space.loan.own if space.loan else replace(space, settings=dict(space.settings))
    space.loan = Loan(lender, scenario, own)
    space.take(scenario)


def give_back(space: Workspace, with_orders: bool = True) -> None:
    """The planner's own terms and search settings come back too, and any orders that the lender's have replaced."""
    if not space.loan:
        return
    own = space.loan.own
    space.settings |= {name: own.settings[name] for name in settings_of(Scenario(), Options()) | USUAL_TERMS}
    for name in ("rules", "bins", "cut", "doubts", "stock", "current"):
        setattr(space, name, getattr(own, name))
    if with_orders and (space.on_sample or (own.orders and not space.upload)):
        space.orders, space.upload, space.sheet_rules = own.orders, own.upload, own.sheet_rules
    space.loan = None


def leave_sample(space: Workspace, with_orders: bool = False) -> None:
    """The planner's own file has come. Someone without a site so far keeps what they have typed over the sample's."""
    if space.loan and space.on_sample:
        lent = space.loan.scenario.settings()
        typed = {name: space.settings[name] for name, value in lent.items() if space.settings[name] != value}
        if typed.keys() & _CONTROLS:
            typed |= {name: space.settings[name] for name in _CONTROLS}
        give_back(space, with_orders)
        space.settings |= {} if space.has_own_site else typed


def all_rules(space: Workspace) -> Rules:
    return space.orders.rules_in(space.bins, but=space.rules).overlaid(space.rules) if space.orders else space.rules


def set_rules(space: Workspace, edited: Rules) -> None:
    """The editor shows the goods sheet's rules too. Those left as they were stay the sheet's, and change with it."""
    orders, own = space.orders, space.rules
    if orders is None:
        space.rules = edited
        return
    given = orders.rules_in(space.bins, but=own)
    sheet = given.only(lambda sku, name, value: not value or name in edited.of(sku).given())
    space.rules = edited.only(
        lambda sku, name, value: value != getattr(sheet.of(sku), name) or value == getattr(own.of(sku), name)
    )
    if sheet != given:
        space.orders, space.sheet_rules = replace(orders, rules=sheet, pins=()), sheet
