"""Stock, picking and totals worked out line by line, as the docs state them. It shares no code with the product."""

import datetime as dt
from collections import defaultdict
from fractions import Fraction


def replay(holdings, lines):
    """For one good: the turns, from 1, that each line needs, and those that it runs empty."""
    left, turn, needed, emptied = [held and Fraction(str(held)) for held in holdings], 0, [], []
    for quantity in (Fraction(str(line)) for line in lines):
        needed.append([])
        emptied.append([])
        while quantity > 0:
            needed[-1] += [turn + 1] * (turn + 1 not in needed[-1])
            if not holdings[turn]:
                break
            taken = min(quantity, left[turn])
            quantity, left[turn] = quantity - taken, left[turn] - taken
            if not left[turn]:
                emptied[-1].append(turn + 1)
                left[turn], turn = Fraction(str(holdings[turn])), (turn + 1) % len(holdings)
    return needed, emptied


def trips(orders, plan_rows, batch_of):
    """From the rows of a Plan sheet: the locations that each batch fetches, and the refill trips as (day, location).

    Both are in the order of the first line that needs each.
    """
    rows, lines, crowd = defaultdict(dict), defaultdict(list), defaultdict(int)
    for row in plan_rows:
        rows[row["sku"]][row["turn"]] = row
        crowd[row["location"]] += 1
    for line, good in enumerate(orders.good):
        lines[orders.goods[good].sku].append(line)
    draws, fetched, refills = [], defaultdict(list), []
    for sku, own in lines.items():
        holdings = [rows[sku][turn]["quantity"] for turn in sorted(rows[sku])]
        draws += zip(own, [sku] * len(own), *replay(holdings, orders.quantity[own].tolist()), strict=True)
    for line, sku, needed, emptied in sorted(draws):
        fetched[batch_of(line)] += [rows[sku][turn]["location"] for turn in sorted(needed)]
        places = (rows[sku][turn]["location"] for turn in emptied)
        refills += [(orders.time[line].item().date(), place) for place in places if crowd[place] > 1]
    return {batch: list(dict.fromkeys(own)) for batch, own in fetched.items()}, list(dict.fromkeys(refills))


def window_start(time, minutes):
    midnight = dt.datetime.combine(time.date(), dt.time())
    return midnight + (time - midnight) // dt.timedelta(minutes=minutes) * dt.timedelta(minutes=minutes)
