"""Proposing the parts of bin codes, and changing them as the Site page does."""

import itertools
import random

import pytest

from sbsrs import InputError
from sbsrs.files.stock.bin_parts import Cut, rack_size
from sbsrs.files.stock.bin_proposal import propose
from sbsrs.model.bins import BinCodes
from sbsrs.model.location import Location

LETTERS = "ABCDEFGHJKLMNPQRSTUVWXYZ"
# Each writes aisle, side (0 is left), tier and column as some site does.
STYLES = {
    "prefix": lambda a, s, t, c: f"SH{a:02}-{c:03}-{t:02}-{s + 1}",
    "letter tiers": lambda a, s, t, c: f"S{a}{'LR'[s]}-{c:02}-{LETTERS[t - 1]}",
    "tier first, unpadded": lambda a, s, t, c: f"{a}.{'LR'[s]}.{t}.{c}",
    "bays": lambda a, s, t, c: f"WH/Stock/{LETTERS[a - 1]}-{2 * c - 1 + s:03}-{t}",
    "racks": lambda a, s, t, c: f"{2 * a - 1 + s:02}-{c:02}-{t:02}",
    "no separators": lambda a, s, t, c: f"{a:02}{s + 1}{c:03}{t:02}",
    "lost zero": lambda a, s, t, c: f"{a}{c:03}{t:02}{s + 1}",
    "touching letters": lambda a, s, t, c: f"OSR{LETTERS[a - 1]}{'LR'[s]}{c:02}{t:02}",
    "named aisles, tiers in tens": lambda a, s, t, c: f"{a + 20}-{'GD'[s]}-{c:03}-{10 * t:03}",
    "tiers from 0": lambda a, s, t, c: f"A{a} {'ab'[s]} {c:02} {t - 1:02}",
}
OTHERS = ["RECEIVING", "9999", "", *(f"PAL-{row:02}-{place:02}" for row in range(1, 9) for place in range(1, 11))]


def random_site(style, seed):
    rng = random.Random(seed)
    size = {"aisles": rng.randint(2, 6), "tiers": rng.randint(5, 14), "columns": rng.randint(30, 48)}
    aisles, tiers, columns = (range(1, count + 1) for count in size.values())
    places = [place for place in itertools.product(aisles, (0, 1), tiers, columns) if rng.random() < 0.6]
    return size, {STYLES[style](*place): Location(place[0], "LR"[place[1]], *place[2:]) for place in places}


@pytest.mark.parametrize(("seed", "style"), list(enumerate(STYLES)))
def test_random_sites_are_read_unaided(style, seed):
    size, places = random_site(style, seed)
    proposal = propose([*places, *OTHERS])[0]
    bins = proposal.cut.bins()
    assert {code: bins.find(code) for code in places} == places
    assert [bins.name(place) for place in places.values()] == list(places)
    assert not any(map(bins.find, OTHERS)) and rack_size(bins, places) == size
    assert any("No part names the side" in doubt for doubt in proposal.doubts) == (style in ("racks", "bays"))
    assert Cut.of(bins).bins() == bins


def test_a_zone_of_the_same_shape_and_a_stray_aisle_are_not_the_rack():
    places = random_site("prefix", 0)[1]
    others = ["PL01-001-01-1", "PL01-002-01-1", "SH99-001-01-1"]
    first, second = propose([*places, *others])
    assert list(map(first.cut.bins().find, others)) == [None] * 3 and second.codes == others[:2]
    assert "A few bins have 99 in part 2" in first.doubts[-1]


def test_a_square_rack_is_called_a_guess():
    codes = [f"{a}-{s}-{t:02}-{c:02}" for a in (1, 2) for s in "LR" for t in range(1, 17) for c in range(1, 19)]
    assert propose(codes)[0].doubts == ("The values leave the meaning open, for parts 3, 4.",)


def test_codes_that_say_nothing_give_no_rack():
    assert not propose(["RECEIVING", "DOCK"])[0].sound and not propose(["", "--"])
    for count in (9, 900):
        assert not propose(f"P{number:04}" for number in random.Random(0).sample(range(10_000), count))[0].sound


def test_a_planner_exchanges_roles_and_cuts_anew():
    codes = list(random_site("racks", 0)[1])
    cut = propose(codes)[0].cut
    assert cut.with_role(1, "tier", codes).bins().pattern == "{rack:02}-{tier:02}-{column:02}"
    assert cut.with_role(0, "aisle", codes).bins().pattern == "{aisle:02}-{bay:02}-{tier:02}"
    with pytest.raises(InputError, match="No part of the bin code is the tier"):
        cut.with_role(2, "fixed", codes).bins()

    codes = ["R10203", "R20304"]
    cut = Cut.of(BinCodes(pattern="R{column:03}{tier:02}")).recut(("R", "102", "03"), "R 1 02 03", codes)
    assert len(cut.rows(codes)) == 2
    with pytest.raises(InputError, match="Say what part 2"):
        cut.bins()
    assert cut.with_role(1, "rack", codes).with_role(2, "column", codes).bins().find("R20304") == (1, "R", 4, 3)
    with pytest.raises(InputError, match="Only add or take out spaces"):
        cut.recut(("R", "1", "02", "03"), "R 1 02 04", codes)
