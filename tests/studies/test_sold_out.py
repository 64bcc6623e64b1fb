"""A good that is sold out keeps room for its next delivery, and costs no minutes to move."""

from collections import Counter

import pytest

from sbsrs import Scenario, Site, evaluate, optimize, write_plan
from sbsrs.files.formats.detect import open_path
from sbsrs.files.stock.plans import read_plan
from sbsrs.model.check import placed_faults
from sbsrs.model.goods import Good
from sbsrs.model.location import Location
from sbsrs.model.plan import Holding, Plan
from sbsrs.model.stock import stock_of
from sbsrs.studies.report import verdict
from tests.studies.test_move_list import going, replayed
from tests.support import orders_of, sheet_rows

HERE, THERE = Location(1, "L", 1, 1), Location(1, "R", 1, 1)


@pytest.mark.parametrize(
    ("figures", "mates", "site", "sizes"),
    [
        ({"stock_quantity": 30, "max_quantity": 100, "unit_weight": 0.1}, [10], {}, (0.3, 3)),
        ({"stock_quantity": 900, "max_quantity": 100}, [], {}, (1, 0)),
        ({"stock_quantity": 30}, [10], {}, (0.5, 0)),
        ({"stock_quantity": 0, "max_quantity": 100, "unit_weight": 0.1}, [10], {}, (0.5, 5)),
        ({"max_quantity": 100}, [10, 10], {}, (1 / 3, 0)),
        ({"max_quantity": 100}, [10, 10], {"compartments": (1, 2, 4)}, (0.25, 0)),
        ({"max_quantity": 100}, [80], {}, (0.2, 0)),
        ({"max_quantity": 100, "unit_weight": 1}, [30], {"tote_weight": 40}, (0.25, 10)),
    ],
)
def test_the_room_that_it_keeps(figures, mates, site, sizes):
    goods = [Good("G0", **figures), *(Good(f"M{i}", max_quantity=100, unit_weight=1) for i in range(len(mates)))]
    rows = zip(goods, [0, *mates], strict=True)
    today = Plan.listing(Holding(good.sku, HERE, 1, units, room=1 / len(goods)) for good, units in rows)
    orders, scenario = orders_of([[0]], goods), Scenario(Site(**site))
    stock = stock_of(orders, scenario, today)
    assert (stock.quantity[0], stock.share[0], stock.weight[0]) == pytest.approx((0, *sizes))
    assert not placed_faults(today, orders, scenario)


@pytest.mark.parametrize("delivery", [40, 0, None])
def test_a_plan_keeps_that_room_and_so_does_the_plan_fed_back(delivery, tmp_path):
    """Each sold-out good is ordered with a good that fills its tote, and with one that leaves it just enough."""
    goods = [Good(f"G{i}", stock_quantity=delivery if i < 4 else None, max_quantity=100) for i in range(16)]
    orders = orders_of([[i, i + 8, i + 12] for i in range(4)] * 10, goods)
    rows = [f"G{i},A1-L-T01-C{i % 4 + 1 if i < 8 else i:02},{[0, 10, 100, 50][i // 4]}" for i in range(16)]
    (tmp_path / "stock.csv").write_text("\n".join(["SKU,Bin,Qty", *rows]))
    result = optimize(orders, current=tmp_path / "stock.csv", effort="quick", time_limit=0.2)
    write_plan(result, tmp_path / "plan.xlsx")
    room, fills = 0.4 if delivery else 0.5, Counter()
    for row in sheet_rows(tmp_path / "plan.xlsx", "Plan"):
        fills[row["bin"]] += row["quantity"] / 100 or room
    assert max(fills.values()) <= 1 and result.work.repacks and "(G0, G1, G2, G3) keep room" in str(result.notices)
    assert evaluate(orders, tmp_path / "plan.xlsx").stock.share[:4].tolist() == [room] * 4
    again = optimize(orders, current=tmp_path / "plan.xlsx", max_moves=0, time_limit=0.05)
    assert again.plan.rows == result.plan.rows and "breaks" not in str(again.notices)


def test_an_exported_room_is_kept_among_other_mates(tmp_path):
    """Half a tote stays half a tote, though the plan leaves the good a whole one."""
    orders = orders_of([[0]] * 5 + [[1]], [Good("G0"), Good("G1")])
    today = Plan.listing([Holding("G0", HERE, 1, 0, room=0.5), Holding("G1", HERE, 1, 5, room=0.5)])
    write_plan(optimize(orders, current=today, method="coi"), tmp_path / "plan.xlsx")
    plan = read_plan(open_path(tmp_path / "plan.xlsx"), orders, Scenario())
    assert len({held.location for held in plan.holdings}) == 2
    assert stock_of(orders, Scenario(), plan).share.tolist() == [0.5, 0.5]


def test_moving_no_units_is_a_repack_without_minutes():
    orders = orders_of([[0, 1], [2, 3]] * 9, [Good(f"G{i}") for i in range(4)])
    lying = [("G0", HERE, 5), ("G1", THERE, 0), ("G2", THERE, 5), ("G3", HERE, 5)]
    today = Plan.listing(Holding(sku, place, 1, units, room=0.5) for sku, place, units in lying)
    result = going(orders, Scenario(), today, {(f"G{i}", 1): [HERE, THERE][i // 2] for i in range(4)})
    assert replayed(result).kinds == {"Set aside": 1, "Repack": 2} and result.work.handlings == 1
    today = Plan.listing(Holding(sku, place, 1, 0, room=0.5) for sku, place, _ in lying)
    result = optimize(orders, Scenario(Site(aisles=1)), current=today, time_limit=0.1)
    assert result.payback.repacks and result.payback.repack_seconds == 0
    assert "for 0 handlings" in verdict.payback_sentence(result)
