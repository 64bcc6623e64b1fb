"""A stand-in for the rule `fewest`: which holdings of a good serve its batches, while all other goods stay as they are.

A need is met from totes that come anyway. The rest falls to one holding, the good's *carrier*, whose row of bits then
shows all that the good could gain in another tote. The carrier changes again and again.
"""

from typing import NamedTuple

import numpy as np

from sbsrs.arrays import Bits, Bools, Floats, Ints
from sbsrs.compiled import inline, kernel
from sbsrs.search.by_trips.exchange import Contents
from sbsrs.search.runtime.rng import below


class Supply(NamedTuple):
    """Good `g` has the holdings from `first[g]` up to `first[g + 1]`, each with about so many `units` left.

    It needs `needed[i]` in `batch[i]`, for `i` from `needs[g]` up to `needs[g + 1]`. `good` is by holding.
    """

    first: Ints
    units: Floats
    good: Ints
    needs: Ints
    batch: Ints
    needed: Floats


class Sites(NamedTuple):
    """Scratch space. One good's tote `t` has `holdings[start[t]:start[t + 1]]`, `units[t]`, and `comes[t]` anyway."""

    holdings: Ints
    start: Ints
    units: Floats
    comes: Bits
    rng: Bits


@kernel
def serve(supply: Supply, contents: Contents, bits: Bits, sites: Sites, goods: Ints, carries: Bools) -> None:
    """Write the rows of these goods' holdings anew, and mark which of them `carries`."""
    for good in goods:
        totes = _list_totes(supply, contents, bits, sites, good)
        for holding in range(supply.first[good], supply.first[good + 1]):
            carries[holding] = holding == sites.holdings[0]
            for word in range(bits.shape[1]):
                bits[holding, word] = 0
        largest = 0
        for tote in range(totes):
            if sites.units[tote] > sites.units[largest]:
                largest = tote
        for i in range(supply.needs[good], supply.needs[good + 1]):
            word, need = supply.batch[i] >> 6, supply.needed[i] + 0.0
            bit = np.uint64(1) << np.uint64(supply.batch[i] & 63)
            for tote in range(totes - 1, -1, -1):
                if need > 0 and sites.comes[tote, word] & bit:
                    need = _draw(supply, sites, bits, tote, word, bit, need, True)
            tote = 0 if sites.units[0] >= need else largest
            for _ in range(totes):
                if need <= 0:
                    break
                if not sites.comes[tote, word] & bit:
                    need = _draw(supply, sites, bits, tote, word, bit, need, False)
                tote = tote + 1 if tote + 1 < totes else 0


@inline
def _list_totes(supply: Supply, contents: Contents, bits: Bits, sites: Sites, good: int) -> int:
    """Round from a holding drawn at random, which comes first of all."""
    low, count, listed, totes = supply.first[good], supply.first[good + 1] - supply.first[good], 0, 0
    turn = below(sites.rng, count)
    for step in range(count):
        holding = low + (turn + step) % count
        tote = contents.members[contents.where[holding], : contents.held[contents.where[holding]]]
        known = supply.units[holding] <= 0
        for mate in tote:
            known |= supply.good[mate] == good and (mate - low - turn + count) % count < step
        if known:
            continue
        sites.start[totes], sites.holdings[listed], sites.units[totes] = listed, holding, supply.units[holding]
        listed += 1
        comes = sites.comes[totes]
        for word in range(len(comes)):
            comes[word] = 0
        for mate in tote:
            if supply.good[mate] != good:
                for word in range(len(comes)):
                    comes[word] |= bits[mate, word]
            elif mate != holding:
                sites.holdings[listed] = mate
                sites.units[totes] += supply.units[mate]
                listed += 1
        totes += 1
    sites.start[totes] = listed
    return totes


@inline
def _draw(
    supply: Supply, sites: Sites, bits: Bits, tote: int, word: int, bit: np.uint64, need: float, from_last: bool
) -> float:
    """Gives what is still needed. Drawing `from_last` leaves a carrier free to go."""
    low, high = sites.start[tote], sites.start[tote + 1]
    for i in range(high - low):
        holding = sites.holdings[high - 1 - i if from_last else low + i]
        bits[holding, word] |= bit
        need -= supply.units[holding]
        if need <= 0:
            break
    return need
