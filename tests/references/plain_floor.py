"""A floor that works through the move list's CSV, knowing only today's stock. It shares no code with the list."""

import csv
import io
import itertools
from collections import Counter

BY_HAND, WHOLE_TOTES = ("Repack", "Set aside", "New good"), ("Tote move", "Park tote")


def csv_rows(data):
    return list(csv.DictReader(io.StringIO(data.decode())))


def is_staging(place):
    return place.startswith("Staging ")


class PlainFloor:
    """`stock` has (bin, tote, sku, quantity). `goods` has the units of each code in each place, or None if unknown.

    `check` is called with each bin that has got something, and the codes that came.
    """

    def __init__(self, stock, check=lambda floor, place, arrived: None):
        self.totes, self.goods, self.check = {}, {}, check
        for place, tote, sku, quantity in stock:
            self.totes[place] = tote
            self.goods.setdefault(place, {})[sku] = quantity
        self.kinds, self.stops = Counter(), {}
        self.handlings = self.most_staged = self.longest_stretch = 0

    def run(self, rows):
        """Keeps the stock after each marked step in `stops`."""
        by_hand = 0
        steps = [(step, list(own)) for step, own in itertools.groupby(rows, lambda row: row["step"])]
        assert [step for step, _ in steps] == [str(i + 1) for i in range(len(steps))]
        for step, own in steps:
            row = own[0]
            assert all({**other, "sku": "", "quantity": ""} == {**row, "sku": "", "quantity": ""} for other in own)
            self.take(row, {each["sku"]: float(each["quantity"]) if each["quantity"] else None for each in own})
            self.kinds[row["kind"]] += 1
            self.handlings += row["kind"] in ("Repack", "Set aside") and row["quantity"] != "0"
            by_hand += row["kind"] in BY_HAND
            staged = sum(len(goods) for place, goods in self.goods.items() if is_staging(place))
            self.most_staged, self.longest_stretch = max(self.most_staged, staged), max(self.longest_stretch, by_hand)
            if row["stop"] == "yes":
                assert not any(map(is_staging, self.goods))
                by_hand, self.stops[int(step)] = 0, {place: dict(goods) for place, goods in self.goods.items()}
        assert not steps or len(steps) in self.stops
        return self

    def take(self, row, goods):
        kind, source, target = row["kind"], row["from_bin"], row["to_bin"]
        assert self.totes.get(source, "") == row["from_tote"]
        if kind == "Put in tote":
            assert goods == {"": None} and not source and target not in self.goods
            assert row["tote"] not in ("", *self.totes.values())
            self.totes[target], self.goods[target] = row["tote"], {}
        elif kind == "Take out tote":
            assert goods == {"": None} and not target and self.goods.pop(source) == {}
            del self.totes[source]
        elif kind in WHOLE_TOTES:
            assert target not in self.goods and goods == self.goods[source] and row["tote"] == row["from_tote"]
            self.totes[target], self.goods[target] = self.totes.pop(source), self.goods.pop(source)
        else:
            assert kind in BY_HAND and (kind == "New good") == (not source)
            self.repack(source, target, row["tote"], *goods.items())
        if goods != {"": None} and not is_staging(target):
            self.check(self, target, set(goods))

    def repack(self, source, target, tote, held):
        sku, quantity = held
        if source:
            had = self.goods[source].pop(sku)
            if had != quantity:
                assert had > quantity > 0
                self.goods[source][sku] = round(had - quantity, 9)
            if source not in self.totes:
                assert self.goods.pop(source) == {}
        if is_staging(target):
            assert target not in self.goods and not tote
            self.goods[target] = {}
        else:
            assert self.totes[target] == tote and sku not in self.goods[target]
        self.goods[target][sku] = quantity

    def stock(self):
        assert all(self.goods.values())
        return {(place, self.totes[place], *held) for place, goods in self.goods.items() for held in goods.items()}
