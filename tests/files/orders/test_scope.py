"""Leaving goods out of a history."""

import random

import pytest

from sbsrs import Scenario, Site, evaluate, optimize, read_orders
from sbsrs.files.store.serialize import pack_request, unpack_request
from sbsrs.model.location import Location
from sbsrs.model.plan import Plan
from sbsrs.studies.run.request import Request

CODES = ["A", "B", "A,B", "M8,5", "BOLT, LONG", "POST"]


@pytest.mark.parametrize(
    ("exclude", "gone"),
    [
        (["M8,5"], {"M8,5"}),
        (["post, m8,5,Bolt, long,"], {"POST", "M8,5", "BOLT, LONG"}),
        (["B,A"], {"A", "B"}),
        (["A,B"], {"A,B"}),
        (['"A","B"'], {"A", "B"}),
        (['"A,B", POST'], {"A,B", "POST"}),
        (["BOLT, L*,P*"], {"BOLT, LONG", "POST"}),
    ],
)
def test_a_code_may_have_a_comma(tmp_path, exclude, gone):
    (tmp_path / "o.csv").write_text("timestamp;sku\n" + "".join(f"2026-03-14 08:00;{code}\n" for code in CODES))
    orders = read_orders(tmp_path / "o.csv", exclude=exclude)
    assert set(CODES) - {good.sku for good in orders.goods} == gone and "no good has it" not in str(orders.notices)


@pytest.fixture
def history(tmp_path):
    rng = random.Random(1)
    rows = [
        f"{rng.choice([order, order, ''])};2026-03-14 {8 + order % 5:02}:00;G{good};{rng.randint(1, 9)};W{order % 3}\n"
        for order in range(40)
        for good in rng.choices(range(12), range(24, 12, -1), k=4)
    ]
    (tmp_path / "o.csv").write_text("order;timestamp;sku;quantity;wave\n" + "".join(rows))
    return tmp_path / "o.csv"


def lines(orders):
    skus, ids = [good.sku for good in orders.goods], [*orders.order_ids, ""]
    columns = (orders.time, orders.good, orders.order, orders.quantity, orders.wave)
    return [(time, skus[good], ids[order], *rest) for time, good, order, *rest in zip(*columns, strict=True)]


def test_less_busy_goods_in_the_rack_get_their_lines_back_in_a_saved_run_too(history):
    everything, busiest = read_orders(history), read_orders(history, top=3)
    assert lines(busiest) == [line for line in lines(everything) if line[1] in {good.sku for good in busiest.goods}]
    today = Plan(tuple((f"G{good}", Location(1, "L", 1, good + 1)) for good in range(11)))
    request = Request(busiest, current=today)
    opened = unpack_request(pack_request(request))
    assert opened.key == request.key
    assert lines(request.stocked) == lines(opened.stocked) == [line for line in lines(everything) if line[1] != "G11"]
    assert opened.stocked.skipped == {"not among the busiest goods": len(everything) - len(opened.stocked)}


def test_a_plan_for_the_busiest_goods_is_no_slower_on_all_orders(history):
    everything, scenario = read_orders(history), Scenario(Site(aisles=1, tiers=2, columns=8, shuttles=1), ngmax=2)
    today = optimize(everything, scenario, effort="quick").plan
    result = optimize(read_orders(history, top=3), scenario, current=today, effort="quick")
    before, after = (evaluate(everything, plan, scenario).total_seconds for plan in (today, result.plan))
    assert after <= before * 1.001 and result.total_seconds == pytest.approx(after, rel=0.01)
    assert "timed after all" in " ".join(result.notices)
    given = evaluate(read_orders(history, top=3), today, scenario)
    assert given.total_seconds == pytest.approx(before, rel=0.01) and "timed after all" in " ".join(given.notices)
