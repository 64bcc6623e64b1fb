"""What the Site page does to a workspace, and the site that is kept between visits, without a browser."""

import pandas as pd
import pytest

from sample_data import full_rack
from sbsrs import InputError, optimize, read_site
from sbsrs.app_files import FULL_RACK_SITE, FULL_RACK_STOCK
from sbsrs.files.store.site import recall_site
from sbsrs.ui.optimize import actions as run_actions
from sbsrs.ui.orders import actions as order_actions
from sbsrs.ui.session import uploads
from sbsrs.ui.session.stock_upload import StockUpload
from sbsrs.ui.session.workspace import workspace_for
from sbsrs.ui.site import actions as site_actions
from tests.support import random_orders

STOCK = b"Bin,SKU,Qty\nS1L-02-A,A,5\nS2R-31-C,B,7\nS1R-12-F,A,9\nS2L-07-B,C,1\nRECEIVING,B,100\n"


@pytest.fixture(autouse=True)
def home(tmp_path, monkeypatch):
    monkeypatch.setenv("SBSRS_HOME", str(tmp_path))
    return tmp_path


def load_orders(space, *skus):
    lines = "".join(f"2026-03-14 08:00,{sku}\n" for sku in skus)
    order_actions.load_orders(space, [uploads.file_of("orders.csv", f"timestamp,sku\n{lines}".encode())])


@pytest.fixture
def space():
    space = workspace_for("")
    site_actions.load_stock(space, StockUpload.of("stock.csv", STOCK))
    load_orders(space, "A", "B")
    return space


def test_a_stock_list_before_the_orders_gives_the_codes_and_the_size(space):
    space.settings |= {"max_repacks": 0, "missing": "skip"}
    request = run_actions.request_of(space)
    site = request.scenario.site
    assert (site.aisles, site.tiers, site.columns, request.max_repacks, request.missing) == (2, 6, 31, 0, "skip")
    assert request.current.by_key["b"] == (2, "R", 3, 31) and request.current.skipped == {"outside this rack": 1}


def test_codes_without_a_side_can_be_those_of_a_rack_with_one():
    space = workspace_for("")
    rows = (
        f"{aisle:02}-{tier:02}-{column:03},A\n" for aisle in (1, 2) for tier in (1, 2, 3) for column in range(1, 21)
    )
    site_actions.load_stock(space, StockUpload.of("stock.csv", f"Bin,SKU\n{''.join(rows)}".encode()))
    for one, place in ((True, (2, "L", 3, 20)), (False, (2, "R", 3, 10))):
        site_actions.set_cut(space, space.cut.with_one_side(one))
        assert space.bins.find("02-03-020")[:4] == place and space.scenario().bin_count == 120


def test_a_list_that_cannot_be_used_holds_up_the_run_and_is_read_anew_once_mended(space):
    whole, cut = space.rack, space.cut
    faults = {
        "31 columns would hold": (lambda: space.settings.update(columns=30), lambda: site_actions.fit_rack(space)),
        "shares no code": (lambda: load_orders(space, "X"), lambda: load_orders(space, "A")),
        "No part of the bin code is the tier": (
            lambda: site_actions.set_cut(space, cut.with_role(4, "fixed", space.stock.codes(space))),
            lambda: site_actions.set_cut(space, cut),
        ),
    }
    for words, (spoil, mend) in faults.items():
        spoil()
        with pytest.raises(InputError, match=words):
            run_actions.request_of(space)
        mend()
        assert run_actions.request_of(space).current == whole


def test_a_size_that_was_typed_and_known_codes_outlast_another_list(space):
    bins = space.bins
    site_actions.load_stock(space, StockUpload.of("other.csv", b"Bin,SKU,Qty\n01-02-03,A,5\n02-30-04,B,1\n"))
    assert space.bins == bins and "No bin of other.csv fits" in space.read_stock().problem
    space.settings["columns"] = 60
    site_actions.forget_bins(space)
    assert len(space.rack.rows) == 2 and space.settings["columns"] == 60


def test_chosen_columns_are_remembered(space):
    data = b"Bin,SKU,Qty,Counted\nS1L-02-A,A,5,6\n"
    stock = StockUpload.of("first.csv", data)
    stock.with_columns(stock.found(space).table.signature, {"quantity": ("Counted",)})
    site_actions.load_stock(space, StockUpload.of("next.csv", data))
    assert space.rack.holdings[0].quantity == 6


def test_a_site_file_waits_for_its_bin_table_and_is_kept_with_it(space):
    site_actions.load_stock(space, StockUpload.of("stock.csv", b"Bin,SKU,Qty\nP7,A,5\n"))
    assert "names the bin table bins.csv" in site_actions.load_site(
        space, "s.toml", b'aisles = 7\nbin_table = "bins.csv"'
    )
    assert space.settings["aisles"] == 2
    site_actions.load_bin_table(space, "bins.csv", b"bin,aisle,side,tier,column\nP7,7,L,2,3\n")
    assert space.rack.rows == (("A", (7, "L", 2, 3)),)
    site_actions.keep(space)
    assert workspace_for("").scenario() == space.scenario()


@pytest.mark.parametrize("text", ["", "[1]", '{"format": 2}', '{"format": 1, "site": "aisles = 0", "doubts": []}'])
def test_a_damaged_kept_site_is_reported_and_set_aside(home, text):
    (home / "site.json").write_text(text)
    space = workspace_for("")
    assert "damaged" in space.site_problem and space.settings["aisles"] == 3
    site_actions.keep(space)
    assert recall_site().scenario == space.scenario() and (home / "site.unreadable.json").read_text() == text


def test_the_sample_is_a_full_rack_that_leaves_the_planners_site_alone(space):
    site_actions.keep(space)
    own = run_actions.request_of(space)
    order_actions.load_sample(space)
    sample = run_actions.request_of(space)
    assert sample.scenario == read_site(FULL_RACK_SITE) and recall_site().scenario == own.scenario
    assert round(len({place for _, place in sample.current.rows}) / sample.scenario.site.locations, 2) == 0.8
    site_actions.give_back(space)
    assert run_actions.request_of(space).key == own.key
    order_actions.load_sample(space, full_rack=False)
    load_orders(space, "A", "B")
    assert run_actions.request_of(space).key == own.key


def test_a_stock_list_of_other_goods_ends_the_sample():
    space = workspace_for("")
    order_actions.load_sample(space)
    site_actions.load_stock(space, StockUpload.of("again.csv", FULL_RACK_STOCK.read_bytes()))
    assert space.on_sample and run_actions.request_of(space).current
    space.settings["lift_speed"] = 5
    site_actions.load_stock(space, StockUpload.of("stock.csv", STOCK))
    assert (space.orders, space.loan, len(space.rack.rows), space.settings["lift_speed"]) == (None, None, 4, 5)


def test_the_sample_is_what_its_generator_makes():
    kept = pd.read_csv(FULL_RACK_STOCK, dtype=str, keep_default_na=False)
    assert kept.to_numpy().tolist() == full_rack.generate().stock.astype(str).to_numpy().tolist()


def test_an_opened_run_brings_its_site_and_limits(space):
    request = run_actions.request_of(space)
    result = optimize(space.orders, request.scenario, current=request.current, max_repacks=1, effort="quick")
    other = workspace_for("")
    run_actions.open_result(other, result)
    assert (other.bins, other.settings["max_repacks"]) == (space.bins, 1)
    assert not run_actions.is_out_of_date(other, other.result)
    site_actions.give_back(other)
    assert not other.bins and other.rack is None


def test_budgets_stay_with_their_own_warehouse(space):
    space.settings["max_repacks"] = 0
    order_actions.load_sample(space)
    assert run_actions.run_request_of(space).recommend
    space.settings |= {"max_repacks": 329, "max_moves": 5}
    load_orders(space, "A", "B")
    assert (space.settings["max_repacks"], space.settings["max_moves"]) == (0, None)


def test_the_planners_own_files_outlast_an_opened_run(space):
    site_actions.keep(space)
    own, other = run_actions.request_of(space), optimize(random_orders(1), method="seed")
    run_actions.open_result(space, other)
    site_actions.give_back(space)
    assert run_actions.request_of(space).key == own.key
    run_actions.open_result(space, other)
    site_actions.load_stock(space, newer := StockUpload.of("newer.csv", STOCK))
    load_orders(space, "A", "B")
    assert (space.loan, space.stock, space.scenario()) == (None, newer, own.scenario)


def test_a_row_is_planned_with_the_planners_own_effort(space):
    request = run_actions.request_of(space)
    row = optimize(space.orders, request.scenario.changed({"ngmax": 3}), current=request.current, effort="quick")
    space.settings["time_limit"] = 0.1
    run_actions.plan_like(space, row)
    space.job.running(60)
    asked = space.result.request
    assert (asked.scenario.ngmax, asked.options.effort, asked.options.time_limit) == (3, "standard", 0.1)


def controls(space):
    scenario = space.scenario()
    return scenario.timing, scenario.put_away


def test_only_a_site_that_is_started_in_the_app_has_the_usual_controller(space, home):
    assert controls(space) == ("dispatch", "fixed")
    order_actions.load_sample(space, full_rack=False)
    assert controls(space) == ("overlap", "fixed")
    site_actions.give_back(space)
    space.settings["put_away"] = "zones"
    assert "choose that under Controller" in site_actions.load_site(space, "s.toml", b"aisles = 2")
    assert controls(space) == ("overlap", "fixed")
    (home / "site.json").write_text('{"format": 1, "site": "format = 2\\naisles = 5", "doubts": []}')
    assert controls(workspace_for("")) == ("overlap", "fixed") and workspace_for("").settings["aisles"] == 5


def test_a_new_site_s_hour_follows_its_stations_or_aisles_until_one_is_typed(space):
    assert (workspace_for("").scenario().site_hour, space.scenario().site_hour) == (3, 2)
    space.settings["stations"] = 5
    order_actions.load_sample(space, full_rack=False)
    assert space.scenario().site_hour == 1
    site_actions.give_back(space)
    site_actions.keep(space)
    again = workspace_for("")
    assert (again.scenario().site_hour, again.follow_site()) == (5, "stations")
    again.settings |= {"stations": 0, "aisles": 4}
    assert (again.scenario().site_hour, again.follow_site()) == (4, "aisles")
    again.settings |= {"site_hour": 1.5, "aisles": 6}
    site_actions.keep(again)
    assert (workspace_for("").scenario().site_hour, workspace_for("").follow_site()) == (1.5, None)


def test_a_stored_site_keeps_an_hour_of_one(space, home):
    space.settings["aisles"] = 1
    assert space.scenario().site_hour == 1
    site_actions.load_site(space, "s.toml", b"aisles = 2")
    (home / "site.json").write_text('{"format": 1, "site": "format = 2\\naisles = 5", "doubts": []}')
    assert (space.scenario().site_hour, workspace_for("").scenario().site_hour) == (1, 1)


def test_no_answer_leaves_settings_that_clash(space):
    for answer, timing in (("optimized", "overlap"), ("arrival", "overlap"), ("cycle", "cycle")):
        assert not site_actions.set_order_of_trips(space, "dispatch")
        space.settings["put_away"] = "zones"
        assert site_actions.set_order_of_trips(space, answer)
        assert (controls(space), site_actions.order_of_trips(space)) == ((timing, "fixed"), answer)
    with pytest.raises(InputError, match="Set timing to dispatch"):
        site_actions.load_site(space, "s.toml", b'put_away = "nearest"')
    assert controls(space) == ("cycle", "fixed")


def test_a_controller_that_was_chosen_on_the_sample_is_taken_along_whole():
    space = workspace_for("")
    order_actions.load_sample(space, full_rack=False)
    site_actions.set_order_of_trips(space, "arrival")
    load_orders(space, "A")
    assert (space.loan, site_actions.order_of_trips(space)) == (None, "arrival")
