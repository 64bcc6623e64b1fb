"""A site's own bin codes, and the site file that describes them."""

import itertools

import pytest

from sbsrs import InputError, Scenario, Site, read_site
from sbsrs.files.site_file import parse_site, write_site
from sbsrs.model.bins import BinCodes
from sbsrs.model.location import Location
from tests.support import ROOT

SH = BinCodes(pattern="SH{aisle:02}-{column:03}-{tier:02}-{side}", side_names=("1", "2"))
DIGITS = BinCodes(pattern="{rack:02}{column:03}{tier:02}")
BAYS = BinCodes(pattern="WH/Stock/{aisle}-{bay:03}-{tier}", aisle_names=("A", "B", "AA"))
LETTERS = BinCodes(pattern="S{aisle}{side}{column:02}{tier}", tier_names=tuple("ABCDEFGH"))
ONE_AISLE = BinCodes(pattern="01 {side}.{column}.{tier}.{depth}")
TOUCHING = BinCodes(pattern="{aisle}{side}{column:02}{tier}", side_names=("1", "2"))
TABLE = BinCodes(table=(("P007", Location(1, "L", 1, 2)), ("0815", Location(2, "R", 3, 4))))


@pytest.mark.parametrize(
    ("bins", "code", "name", "also"),
    [
        (SH, "SH03-045-08-2", "A3-R-T08-C45", " sh3-45-8-2 "),
        (DIGITS, "0300512", "A2-L-T12-C05", "300512"),
        (BAYS, "WH/Stock/AA-014-2", "A3-R-T02-C07", "wh/stock/aa-14-02"),
        (LETTERS, "S12R05C", "A12-R-T03-C05", "s12r5c"),
        (ONE_AISLE, "01 R.7.3.2", "A1-R-T03-C07-D2", "1 2.07.3.2"),
        (TOUCHING, "112053", "A11-R-T03-C05", "0112053"),
        (TABLE, "0815", "A2-R-T03-C04", "815"),
        (BinCodes(), "A1-L-T03-C05", "A1-L-T03-C05", "a1-l-t3-c5"),
    ],
)
def test_worked_codes(bins, code, name, also):
    location = Location.parse(name)
    assert bins.name(location) == code
    assert bins.find(code) == bins.find(also) == bins.find(name) == location
    assert bins.find("PAL-01-01") is bins.find("") is bins.find(code + "X") is None


@pytest.mark.parametrize("bins", [SH, DIGITS, BAYS, LETTERS, ONE_AISLE, TOUCHING, TABLE])
def test_every_location_has_a_name_that_reads_back(bins):
    for parts in itertools.product((1, 2, 4, 11, 60), "LR", (1, 8, 9, 12, 100), (1, 10, 123, 2000), (1, 2)):
        assert bins.find(bins.name(Location.at(*parts))) == Location.at(*parts)


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ({"pattern": "{aisle}-{shelf}"}, "part {shelf}"),
        ({"pattern": "{aisle-{tier}"}, "braces"),
        ({"pattern": "{rack}-{bay}-{tier}"}, "side twice"),
        ({"pattern": "{aisle}-{column}"}, "no part for the tier"),
        ({"side_names": ("L",)}, "two different names"),
        ({"tier_names": ("a", "A")}, "different names"),
        ({"tier_names": "ABC"}, "a list"),
        ({"table": (*TABLE.table, ("p007", Location(1, "L", 1, 3)))}, "P007 in both"),
        ({"table": (*TABLE.table, ("X", Location(1, "L", 1, 2)))}, "both P007 and X"),
        ({"table": TABLE.table, "pattern": SH.pattern}, "Keep one"),
    ],
)
def test_bad_bin_codes_are_refused(given, words):
    with pytest.raises(InputError, match=words):
        BinCodes(**given)


def test_rules_may_use_the_sites_codes_in_a_windows_file():
    text = '# Süd\nformat = "1"\nbin_code = "Ü{rack}-{column}-{tier}"\nblocked = ["ü4-2-1"]\ngoods.X.pin = "Ü1-1-5"'
    _, rules, _ = parse_site(text.encode("cp1252"), "site.toml")
    assert (rules.blocked, rules.of("x").pin) == ((Location(2, "R", 1, 2),), Location(1, "L", 5, 1))
    with pytest.raises(InputError, match=r"'PAL' is no bin of this site. Write it like Ü1-1-1"):
        parse_site(text.replace("ü4-2-1", "PAL").encode(), "site.toml")


def test_a_written_site_file_needs_no_other_file(tmp_path):
    (tmp_path / "bins.csv").write_text("Lagerplatz;Gasse;Seite;Ebene;Spalte\nP007;1;links;1;2\n0815;2;R;3;4\nPAL;;;;\n")
    (tmp_path / "site.toml").write_text('bin_table = "bins.csv"')
    assert read_site(tmp_path / "site.toml").bins == TABLE
    with pytest.raises(InputError, match=r"separate file bins.csv"):
        parse_site((tmp_path / "site.toml").read_bytes(), "site.toml")
    (tmp_path / "bins.csv").unlink()
    for bins in (TABLE, BAYS):
        site = Site(tote_size=(600, 400, 300), compartments=(1, 2, 4))
        scenario = Scenario(site, max_totes=3, max_fill=0.8, bins=bins)
        (tmp_path / "site.toml").write_text(write_site(scenario))
        assert read_site(tmp_path / "site.toml") == scenario


def test_a_site_file_of_format_2_opens():
    scenario = read_site(ROOT / "tests" / "released" / "site_2.toml")
    assert (scenario.max_totes, scenario.max_fill, scenario.site.compartments) == (3, 0.8, (1, 2, 4))
    assert [scenario.bins.name(location) for location in scenario.rules.blocked] == ["01-02-A"]
