"""The goods sheet: figures and rules for each good."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from sbsrs.errors import InputError, listing
from sbsrs.files import size_limits
from sbsrs.files.formats.sheet import text_of
from sbsrs.files.reading.mapping import FIGURE_ROLES, RULE_ROLES, SIZE_ROLES
from sbsrs.files.reading.names import says_total
from sbsrs.files.reading.sorting import Mapped
from sbsrs.files.values.codes import read_codes, without_zeros
from sbsrs.files.values.numbers import read_numbers
from sbsrs.model.goods import Good, code_key
from sbsrs.model.location import Location
from sbsrs.model.rules import GoodRule

_MAY_BE_ZERO = ("stock_quantity", "unit_volume", "unit_weight")
_YES = {"1", "true", "yes", "y", "x", "ja", "j", "wahr", "si", "sí", "oui", "vrai", "sim", "是"}
_NO = {"0", "false", "no", "n", "-", "nein", "falsch", "non", "faux", "não", "nao", "否"}


@dataclass
class Listed:
    """The goods and their rules by key."""

    goods: dict[str, Good] = field(default_factory=dict)
    rules: dict[str, GoodRule] = field(default_factory=dict)
    notices: list[str] = field(default_factory=list)


def rule_from_text(sku: str, pin: str, group: str, alone: str, max_tier: str) -> GoodRule:
    """A rule that cannot be read is refused, since a plan would silently break it."""
    if alone and alone.casefold() not in _YES | _NO:
        raise InputError(f"The good {sku} has '{alone}' under alone. Write yes or no.")
    if max_tier and not re.fullmatch(r"\d{1,6}(\.0)?", max_tier):
        raise InputError(f"The good {sku} has '{max_tier}' under max_tier. Write a whole number of 1 or more.")
    try:
        location = Location.parse(pin) if pin else None
    except InputError as error:
        raise InputError(f"The pin of the good {sku} cannot be read. {error}") from None
    tier = int(max_tier.removesuffix(".0")) if max_tier else None
    return GoodRule(sku, location, group or None, alone.casefold() in _YES or None, tier)


def read_goods(tables: Sequence[Mapped], decimal: str | None) -> Listed:
    listed = Listed()
    for mapped in (mapped for mapped in tables if len(mapped.table.rows)):
        _read_table(mapped, decimal, listed)
    return listed


def _read_table(mapped: Mapped, decimal: str | None, listed: Listed) -> None:
    table, mapping = mapped
    size_limits.refuse_over(
        len(table.rows), size_limits.GOODS, f"{table.label} lists more than {{}} goods", "List fewer."
    )
    codes = read_codes([table.column(name) for name in mapping["sku"]])
    blank = np.full(len(table.rows), "")
    texts = {
        role: table.column(mapping[role][0]).each(text_of, object) if mapping[role] else blank
        for role in ("name", *FIGURE_ROLES, *SIZE_ROLES, *RULE_ROLES)
    }
    figures = {
        role: read_numbers(table.column(mapping[role][0]), f"the column {mapping[role][0]} of {table.label}", decimal)
        for role in (*FIGURE_ROLES, *(SIZE_ROLES if all(mapping[size] for size in SIZE_ROLES) else ()))
        if mapping[role]
    }
    unusable, ruled = [], False
    for i, sku in enumerate(codes.texts[index] for index in codes.of_row):
        is_total = says_total(sku) and i == len(table.rows) - 1 and not texts["name"][i]
        if not sku or sku.casefold() == mapping["sku"][0].casefold() or is_total:
            continue
        own = {role: float(values[i]) for role, values in figures.items()}
        own = {role: value for role, value in own.items() if value > 0 or (value == 0 and role in _MAY_BE_ZERO)}
        if not own.keys() >= set(SIZE_ROLES):
            own = {role: value for role, value in own.items() if role not in SIZE_ROLES}
        unusable += [f"{sku} (row {table.rows[i] + 1}: {texts[r][i]})" for r in figures if texts[r][i] and r not in own]
        size = (own["unit_length"], own["unit_width"], own["unit_height"]) if "unit_length" in own else None
        good = Good(
            sku, str(texts["name"][i]), unit_size=size, **{role: own[role] for role in FIGURE_ROLES if role in own}
        )
        rule = rule_from_text(sku, **{role: str(texts[role][i]) for role in RULE_ROLES})
        ruled |= bool(rule.given())
        _add(listed, good, rule, f"{table.label}, row {table.rows[i] + 1}")
    if unusable:
        listed.notices.append(
            f"{table.label}: these figures are not usable, and count as missing: {listing(unusable)}."
        )
    if ruled:
        names = listing(mapping[role][0] for role in RULE_ROLES if mapping[role])
        listed.notices.append(f"{table.label}: site rules were read from these columns: {names}.")


def _add(listed: Listed, good: Good, rule: GoodRule, where: str) -> None:
    """A good may be listed again, say once with figures and once with rules, but not with other values."""
    key = code_key(good.sku)
    old, old_rule = listed.goods.get(key, good), listed.rules.get(key, rule)
    figures = {name: (getattr(old, name), getattr(good, name)) for name in (*FIGURE_ROLES, "unit_size")}
    pairs = [(one or None, other or None) for one, other in figures.values()]
    pairs += [(value, rule.given().get(name)) for name, value in old_rule.given().items()]
    if any(one is not None and other is not None and one != other for one, other in pairs):
        raise InputError(
            f"The good {good.sku} is listed twice with different figures or rules ({where}). Keep one row."
        )
    added = {name: new for name, (known, new) in figures.items() if new is not None and not known}
    listed.goods[key] = good if old is good else replace(old, name=old.name or good.name, **added)
    if rule.given():
        listed.rules[key] = replace(old_rule, **rule.given())  # type: ignore[arg-type]


def with_zeros(spellings: list[str], listed: Listed, notices: list[str]) -> list[str]:
    """Excel drops a code's leading zeros. Put them back where the other of orders and goods has them."""
    ordered = set(spellings)
    lone = [code for code in (*ordered, *listed.goods) if (code in ordered) != (code in listed.goods)]
    padded: dict[str | None, list[str]] = {}
    for code in lone:
        padded.setdefault(without_zeros(code) if code.startswith("0") and code != "0" else None, []).append(code)
    full = {code: padded[code][0] for code in lone if len(padded.get(code, ())) == 1}
    full = {code: other for code, other in full.items() if (code in ordered) != (other in ordered)}
    for code in full.keys() & listed.goods.keys():
        listed.goods[full[code]] = replace(listed.goods.pop(code), sku=full[code])
        if code in listed.rules:
            listed.rules[full[code]] = replace(listed.rules.pop(code), sku=full[code])
    if full:
        pairs = listing((f"{code} as {other}" for code, other in sorted(full.items())), 4)
        notices.append(f"Codes that lost their leading zeros were matched: {pairs}.")
    return [full.get(code, code) for code in spellings]
