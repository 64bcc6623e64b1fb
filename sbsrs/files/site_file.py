"""The site file: settings and rules, in TOML."""

import tomllib
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import tomli_w

from sbsrs.errors import InputError, listing
from sbsrs.files.formats.detect import FilePath, read_bytes
from sbsrs.model.location import Location
from sbsrs.model.rules import GoodRule, Rules
from sbsrs.model.scenario import Scenario

SITE_FORMAT = 1
_RULE_KINDS = {"pin": str, "group": str, "alone": bool, "max_tier": int}


def read_site(path: FilePath) -> Scenario:
    """The scenario that a site file describes, with its rules."""
    settings, rules = parse_site(read_bytes(path), Path(path).name)
    return Scenario(rules=rules).changed(settings)


def parse_site(data: bytes, file: str) -> tuple[dict[str, Any], Rules]:
    """The settings that the file gives, still unchecked since flags may replace them, and its rules."""
    try:
        settings = tomllib.loads(data.decode("utf-16" if data[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig"))
    except (tomllib.TOMLDecodeError, UnicodeError) as error:
        raise InputError(f"{file} is not a site file: {error}. Write it in TOML, with lines like: aisles = 3") from None
    if settings.pop("format", SITE_FORMAT) != SITE_FORMAT:
        raise InputError(f"{file} was written by a newer version of sbsrs. Upgrade sbsrs to open it.")
    if hasattr(settings.get("day_start"), "hour"):
        settings["day_start"] = f"{settings['day_start']:%H:%M}"
    try:
        return settings, rules_from(
            {name: settings.pop(name) for name in ("goods", "blocked", "keep_apart") if name in settings}
        )
    except InputError as error:
        raise InputError(f"{file}: {error}") from None


def write_site(scenario: Scenario) -> str:
    settings = {name: value for name, value in scenario.settings().items() if value is not None}
    return tomli_w.dumps({"format": SITE_FORMAT} | settings | rules_as_data(scenario.rules))


def rules_as_data(rules: Rules) -> dict[str, Any]:
    data = {
        "blocked": [str(location) for location in rules.blocked],
        "keep_apart": [list(pair) for pair in rules.keep_apart],
        "goods": {rule.sku: rule.given() | ({"pin": str(rule.pin)} if rule.pin else {}) for rule in rules.goods},
    }
    return {name: value for name, value in data.items() if value}


def rules_from(data: Mapping[str, Any]) -> Rules:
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
                    'as in: pin = "A1-L-T03-C05", group = "nuts", alone = true, max_tier = 2'
                )
    return Rules(
        tuple(
            GoodRule(sku, **rule | ({"pin": Location.parse(rule["pin"])} if "pin" in rule else {}))
            for sku, rule in goods.items()
        ),
        tuple(map(Location.parse, blocked)),
        tuple((one, other) for one, other in pairs),
    )


def _texts(value: object) -> bool:
    return isinstance(value, list) and all(isinstance(item, str) for item in value)
