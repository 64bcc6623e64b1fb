"""The site file: settings, bin codes and rules, in TOML."""

import tomllib
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import tomli_w

from sbsrs.errors import InputError, listing
from sbsrs.files.formats.detect import FilePath, open_path, read_bytes
from sbsrs.files.formats.encoding import encoding_of
from sbsrs.files.stock.places import read_bin_table
from sbsrs.model.bins import NAME_LISTS, BinCodes
from sbsrs.model.location import Location
from sbsrs.model.rules import GoodRule, Rules
from sbsrs.model.scenario import Scenario

SITE_FORMAT = 3
_RULE_KINDS = {"pin": str, "group": str, "alone": bool, "max_tier": int, "oldest_first": bool}
_RULE_KEYS = ("goods", "blocked", "keep_apart")
_BIN_KEYS = ("bin_code", *NAME_LISTS, "bin_table")


class NeedsBinTable(InputError):
    """A site file came without the bin table that it names."""

    def __init__(self, file: str, path: str) -> None:
        super().__init__(f"The bin table of {file} is the separate file {path}, which did not come with it. Give both.")
        self.path = path


def read_site(path: FilePath) -> Scenario:
    """The scenario that a site file describes, with its rules and bin codes."""
    settings, rules, bins = parse_site(read_bytes(path), Path(path).name, Path(path).parent)
    return Scenario(rules=rules, bins=bins).changed(settings)


def parse_site(
    data: bytes, file: str, folder: Path | None = None, table: BinCodes | None = None
) -> tuple[dict[str, Any], Rules, BinCodes]:
    """The settings that the file gives, still unchecked since flags may replace them, its rules and its bin codes.

    A bin table in a file of its own is looked for from `folder`, unless it is given as `table`.
    """
    try:
        settings = tomllib.loads(data.decode(encoding_of(data, file, None)[0]))
    except (tomllib.TOMLDecodeError, UnicodeError) as error:
        raise InputError(f"{file} is not a site file: {error}. Write it in TOML, with lines like: aisles = 3") from None
    version = str(settings.pop("format", SITE_FORMAT)).strip().removesuffix(".0")
    if version not in map(str, range(1, SITE_FORMAT + 1)):
        raise InputError(f"{file} was written by a newer version of sbsrs. Upgrade sbsrs to open it.")
    if hasattr(settings.get("day_start"), "hour"):
        settings["day_start"] = f"{settings['day_start']:%H:%M}"
    rules, codes = ({key: settings.pop(key) for key in keys if key in settings} for keys in (_RULE_KEYS, _BIN_KEYS))
    path = codes.get("bin_table")
    if isinstance(path, str) and not table and not folder:
        raise NeedsBinTable(file, path)
    try:
        if isinstance(path, str):
            codes |= bins_as_data(table or _table_at(path, folder or Path()))
        bins = bins_from(codes)
        return settings, rules_from(rules, bins), bins
    except InputError as error:
        raise InputError(f"{file}: {error}") from None


def write_site(scenario: Scenario) -> str:
    settings = {name: value for name, value in scenario.settings().items() if value is not None}
    return tomli_w.dumps(
        {"format": SITE_FORMAT} | settings | bins_as_data(scenario.bins) | rules_as_data(scenario.rules)
    )


def _table_at(path: str, folder: Path) -> BinCodes:
    return BinCodes(table=read_bin_table(open_path(folder / path.replace("\\", "/"))))


def bins_as_data(bins: BinCodes) -> dict[str, Any]:
    data = {
        "bin_code": bins.pattern,
        **{key: list(getattr(bins, key)) for key in NAME_LISTS},
        "bin_table": {code: str(location) for code, location in bins.table},
    }
    return {name: value for name, value in data.items() if value}


def bins_from(data: Mapping[str, Any]) -> BinCodes:
    table = data.get("bin_table", {})
    if not isinstance(table, dict) or not _texts(list(table.values())):
        raise InputError('bin_table must name a file, like: bin_table = "bins.csv"')
    return BinCodes(
        pattern=data.get("bin_code", ""),
        table=tuple((code, Location.parse(name)) for code, name in table.items()),
        **{key: data.get(key, ()) for key in NAME_LISTS},
    )


def rules_as_data(rules: Rules) -> dict[str, Any]:
    data = {
        "blocked": [str(location) for location in rules.blocked],
        "keep_apart": [list(pair) for pair in rules.keep_apart],
        "goods": {rule.sku: rule.given() | ({"pin": str(rule.pin)} if rule.pin else {}) for rule in rules.goods},
    }
    return {name: value for name, value in data.items() if value}


def rules_from(data: Mapping[str, Any], bins: BinCodes | None = None) -> Rules:
    """With `bins`, locations may be written in the site's own codes."""
    blocked, pairs, goods = data.get("blocked", []), data.get("keep_apart", []), data.get("goods", {})
    if not _texts(blocked):
        raise InputError('blocked must be a list of locations, like: blocked = ["A1-L-T03-C05"]')
    if not isinstance(pairs, list) or not all(_texts(pair) and len(pair) == 2 for pair in pairs):
        raise InputError('keep_apart must be a list of pairs of groups, like: keep_apart = [["nuts", "baby food"]]')
    if not isinstance(goods, dict) or not all(isinstance(rule, dict) for rule in goods.values()):
        raise InputError('Each good needs a table of its own, like: [goods."004711"]')
    for sku, rule in goods.items():
        for name, value in rule.items():
            if type(value) is not _RULE_KINDS.get(name):
                raise InputError(
                    f"The good {sku} has {name} = {value!r}. The rules are {listing(_RULE_KINDS)}, "
                    'as in: pin = "A1-L-T03-C05", group = "nuts", alone = true, max_tier = 2, oldest_first = true'
                )
    return Rules(
        tuple(
            GoodRule(sku, **rule | ({"pin": located(rule["pin"], bins)} if "pin" in rule else {}))
            for sku, rule in goods.items()
        ),
        tuple(located(code, bins) for code in blocked),
        tuple((one, other) for one, other in pairs),
    )


def located(code: str, bins: BinCodes | None) -> Location:
    if not bins:
        return Location.parse(code)
    if (location := bins.find(code)) is None:
        raise InputError(f"'{code}' is no bin of this site. Write it like {bins.name(Location(1, 'L', 1, 1))}.")
    return location


def _texts(value: object) -> bool:
    return isinstance(value, list) and all(isinstance(item, str) for item in value)
