"""The picking rule `fewest`, word for word and in exact fractions. It shares no code with the kernel."""

import math
from collections import Counter, defaultdict
from fractions import Fraction
from typing import NamedTuple


class Held(NamedTuple):
    sku: str
    turn: int
    quantity: float | None
    tote: object
    aisle: int


class Served(NamedTuple):
    """`totes` are in the order wanted. `emptied` has (line, holding, times), in the order of the lines."""

    totes: list
    emptied: list


def exact(quantity):
    return Fraction(str(quantity))


def served(holdings, lines, batches, oldest_first=()):
    """`lines` are (sku, quantity) in time order, and each of the `batches` has the numbers of its own."""
    return list(map(_Picker(holdings, lines, set(oldest_first)).serve, batches))


class _Picker:
    """Goods that go oldest first take their lines in time order, whatever the order of the batches."""

    def __init__(self, holdings, lines, oldest_first):
        self.of_good, self.in_tote = defaultdict(list), defaultdict(list)
        stocked = {held.sku for held in holdings if held.quantity != 0}
        for held in sorted(holdings, key=lambda held: held.turn):
            if held.sku in oldest_first:
                self.of_good[held.sku].append(held)
            elif held.quantity != 0 or held.sku not in stocked:
                self.of_good[held.sku].append(held)
                self.in_tote[held.tote].append(held)
        self.full = {held: exact(held.quantity) if held.quantity else math.inf for held in holdings}
        self.left, self.turn = dict(self.full), Counter()
        self.lines = [
            (sku, exact(quantity), self.draw_oldest(sku, exact(quantity)) if sku in oldest_first else None)
            for sku, quantity in lines
        ]

    def serve(self, batch):
        need, first_line, emptied, by_turn = Counter(), {}, [], []
        for line in batch:
            sku, quantity, oldest = self.lines[line]
            if oldest:
                by_turn += [(line, held) for held in sorted(oldest, key=lambda held: held.turn)]
                emptied += [(line, held, times) for held, times in oldest.items() if times]
            else:
                need[sku] += quantity
                first_line.setdefault(sku, line)
        wanted_at, trips = {}, Counter()

        def fetch(held, line=math.inf):
            wanted_at[held.tote] = line
            trips[held.aisle] += 1
            for mate in self.in_tote[held.tote]:
                if need[mate.sku] > 0:
                    drawn = min(need[mate.sku], self.left[mate])
                    need[mate.sku] -= drawn
                    self.left[mate] -= drawn
                    wanted_at[held.tote] = min(wanted_at[held.tote], first_line[mate.sku])
                    if self.left[mate] == 0:
                        emptied.append((first_line[mate.sku], mate, 1))
                        self.left[mate] = self.full[mate]

        def rank(held):
            needed = [mate for mate in self.in_tote[held.tote] if need[mate.sku] > 0]
            score = sum(min(1, self.left[mate] / need[mate.sku]) for mate in needed)
            return -round(score, 9), trips[held.aisle], self.left[held], held.turn

        for line, held in by_turn:
            if held.tote not in wanted_at:
                fetch(held, line)
        for sku in sorted(first_line, key=lambda sku: len(self.of_good[sku])):
            while need[sku] > 0 and (away := [held for held in self.of_good[sku] if held.tote not in wanted_at]):
                fetch(min(away, key=rank))
        return Served(sorted(wanted_at, key=wanted_at.get), sorted(emptied, key=lambda each: each[0]))

    def draw_oldest(self, sku, quantity):
        """The holdings that a line draws on, in that order, each with the times that it runs empty."""
        own, times = self.of_good[sku], {}
        whole_stock = sum(self.full[held] for held in own)
        if quantity > whole_stock:
            rounds, quantity = divmod(quantity, whole_stock)
            times = {own[(self.turn[sku] + i) % len(own)]: int(rounds) for i in range(len(own))}
        while quantity > 0:
            held = own[self.turn[sku] % len(own)]
            drawn = min(quantity, self.left[held])
            quantity -= drawn
            self.left[held] -= drawn
            times.setdefault(held, 0)
            if self.left[held] == 0:
                times[held] += 1
                self.left[held] = self.full[held]
                self.turn[sku] += 1
        return times
