"""The goods sheet: figures and rules for each good."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from sbsrs.errors import InputError, listing
from sbsrs.files import size_limits
from sbsrs.files.columns.mapping import FIGURE_ROLES, RULE_ROLES, SIZE_ROLES, Mapped
from sbsrs.files.columns.names import says_total
from sbsrs.files.formats.sheet import is_error, text_of
from sbsrs.files.goods.columns import (
    codes_in,
    part_columns,
)
from sbsrs.files.goods.figures import Figures
from sbsrs.files.values.codes import without_zeros
from sbsrs.model.bins import BinCodes
from sbsrs.model.goods import Good, code_key
from sbsrs.model.rules import GoodRule

_YES = {"1", "true", "yes", "y", "x", "ja", "j", "wahr", "si", "sí", "oui", "vrai", "sim", "是"}
_NO = {"0", "false", "no", "n", "-", "nein", "falsch", "non", "faux", "não", "nao", "否"}
_YES |= {"sì", "vero", "waar", "tak", "prawda", "evet"}
_NO |= {"falso", "nee", "onwaar", "nie", "fałsz", "hayır"}
_BY_AGE = {"fifo", "fefo"}
_RULE_CELLS = ("pin", "group", "alone", "max_tier", "oldest_first")
_LIKE_AN_ERROR = re.compile(r"#(N/[ABDEV]|I/T|YOK|Н/Д|\D\S*[!?]|#{2,})", re.IGNORECASE)  # in other languages

_Lot = tuple[tuple[str, ...], float]  # what tells it from the good's other lots, and its quantity


@dataclass
class Listed:
    """The goods, their rules and their lots by key. The other fields are as in `Orders`."""

    goods: dict[str, Good] = field(default_factory=dict)
    rules: dict[str, GoodRule] = field(default_factory=dict)
    lots: dict[str, set[_Lot]] = field(default_factory=dict)
    pins: dict[str, str] = field(default_factory=dict)
    unread: dict[str, str] = field(default_factory=dict)
    converted: set[str] = field(default_factory=set)
    notices: list[str] = field(default_factory=list)


def rule_from_text(sku: str, pin: str, group: str, alone: str, max_tier: str, oldest_first: str) -> GoodRule:
    """A rule that cannot be read is refused, since a plan would silently break it. A pin counts if it is plain."""
    for name, text in zip(_RULE_CELLS, (pin, group, alone, max_tier, oldest_first), strict=True):
        if is_error(text) or _LIKE_AN_ERROR.fullmatch(text):
            raise InputError(
                f"The good {sku} has the error {text} under {name}. Mend the formula, or empty the cell if the good "
                "has no such rule."
            )
    in_turn = oldest_first.casefold() in _BY_AGE or _is_yes(sku, "oldest_first", oldest_first)
    if max_tier and not re.fullmatch(r"\d{1,6}(\.0)?", max_tier):
        raise InputError(f"The good {sku} has '{max_tier}' under max_tier. Write a whole number of 1 or more.")
    location = BinCodes().find(pin)
    tier = int(max_tier.removesuffix(".0")) if max_tier else None
    return GoodRule(sku, location, group or None, _is_yes(sku, "alone", alone), tier, in_turn)


def _is_yes(sku: str, name: str, text: str) -> bool | None:
    if text and text.casefold() not in _YES | _NO:
        raise InputError(f"The good {sku} has '{text}' under {name}. Write yes or no.")
    return text.casefold() in _YES or None


def read_tables(tables: Sequence[Mapped], decimal: str | None) -> Listed:
    listed = Listed()
    for mapped in tables:
        _read_table(mapped, decimal, listed)
    for key, lots in listed.lots.items():
        _add(listed, key, replace(listed.goods[key], stock_quantity=_stock_in(lots)))
    return listed


def _texts(mapped: Mapped, role: str) -> list[str]:
    table, names = mapped.table, mapped.mapping[role]
    return table.column(names[0]).each(text_of, object).tolist() if names else [""] * len(table.rows)


def _skus(mapped: Mapped, names: list[str], notices: list[str]) -> list[str]:
    """Each row's code. A repeated header and a total have none."""
    table, mapping = mapped
    codes, header = codes_in(table, mapping["sku"]), mapping["sku"][0].casefold()
    texts = ["" if text.casefold() == header else text for text in codes.texts]
    skus = [texts[index] for index in codes.of_row.tolist()]
    if says_total(skus[-1]) and not names[-1]:
        skus[-1] = ""
    described = [table.column(name).filled() for role in (*FIGURE_ROLES, *RULE_ROLES) for name in mapping[role]]
    if described and len(lost := table.rows[codes.blank() & np.any(described, axis=0)]):
        notices.append(f"{table.label}: these rows have no code, and were not read: {listing(lost + 1, 5)}.")
    return skus


def _read_table(mapped: Mapped, decimal: str | None, listed: Listed) -> None:
    table, mapping = mapped
    names, figures = _texts(mapped, "name"), Figures(mapped, decimal)
    skus = _skus(mapped, names, listed.notices)
    size_limits.refuse_over(
        len(set(skus) - {""}), size_limits.GOODS, f"{table.label} lists more than {{}} goods", "List fewer."
    )
    rules = list(zip(*(_texts(mapped, role) for role in _RULE_CELLS), strict=True))
    lots, ruled, repeated = _lots(mapped), False, []
    for row, good, cells, lot in zip(table.rows.tolist(), _goods(skus, names, figures), rules, lots, strict=True):
        if not good.sku:
            continue
        key = code_key(good.sku)
        try:
            rule = rule_from_text(good.sku, *cells) if any(cells) else None
            if _add_row(listed, key, good, lot):
                repeated.append(f"{good.sku} (row {row + 1})")
            if rule and cells[0] and not rule.pin:  # in the site's own code, which is not known yet
                if listed.pins.setdefault(key, cells[0]) != cells[0]:
                    raise InputError(f"The good {good.sku} is listed twice with different pins. Keep one row.")
                ruled = True
            if rule and rule.given():
                _add_rule(listed, key, rule)
                ruled = True
        except InputError as error:
            raise InputError(f"{table.label}, row {row + 1}: {error}") from None
    listed.converted |= figures.converted
    summed = [sku for sku in dict.fromkeys(skus) if len(listed.lots.get(code_key(sku), ())) > 1] if lots[0] else []
    notices = {
        f"the stock of these goods is the sum of their rows by {''.join(mapping['lot'])}, without totals": summed,
        "these goods are listed again with the same stock, which counts once. If the rows are lots, name the column "
        "that tells them apart (--map lot=NAME)": repeated,
        "these figures are not usable, and count as missing": _unusable(mapped, skus, figures),
        "site rules were read from these columns": [name for role in RULE_ROLES for name in mapping[role] if ruled],
    }
    listed.notices += figures.notices
    listed.notices += [f"{table.label}: {text}: {listing(which)}." for text, which in notices.items() if which]


def _goods(skus: list[str], names: list[str], figures: Figures) -> list[Good]:
    def column(role: str) -> list[float | None]:
        values = figures.values[role].tolist() if role in figures.values else [math.nan] * len(skus)
        return [None if math.isnan(value) else value for value in values]

    sizes = (size if size[0] else None for size in zip(*map(column, SIZE_ROLES), strict=True))
    return [
        Good(sku, name, stock_quantity=stock, max_quantity=most, unit_volume=volume, unit_weight=weight, unit_size=size)
        for sku, name, stock, most, volume, weight, size in zip(
            skus, names, *map(column, FIGURE_ROLES), sizes, strict=True
        )
    ]


def _lots(mapped: Mapped) -> list[tuple[str, ...]]:
    """For each row, what tells it from the good's other rows. Nothing, if the table is not by lot."""
    table, mapping = mapped
    if not mapping["lot"]:
        return [()] * len(table.rows)
    names = dict.fromkeys([*mapping["lot"], *part_columns(table, table.names)])
    return list(zip(*(table.column(name).each(text_of, object).tolist() for name in names), strict=True))


def _unusable(mapped: Mapped, skus: list[str], figures: Figures) -> list[str]:
    table, found = mapped.table, []
    for place, (role, values) in enumerate(figures.values.items()):
        column = table.column(mapped.mapping[role][0])
        found += [(i, place, text_of(column[i])) for i in np.flatnonzero(np.isnan(values) & column.filled()).tolist()]
    return [f"{skus[i]} (row {table.rows[i] + 1}: {text})" for i, _, text in sorted(found) if skus[i] and text]


def _add_row(listed: Listed, key: str, good: Good, lot: tuple[str, ...]) -> bool:
    """Say whether its stock is a mere repeat. That of lots is kept apart until all are known."""
    stock = good.stock_quantity
    if lot and stock:
        lots = listed.lots.setdefault(key, set())
        repeats = (lot, stock) in lots
        lots.add((lot, stock))
        good = replace(good, stock_quantity=None)
    else:
        repeats = bool(stock) and key in listed.goods and stock == listed.goods[key].stock_quantity
    _add(listed, key, good)
    return repeats


def _add(listed: Listed, key: str, good: Good) -> None:
    """A good may be listed again with further figures, but not with other ones."""
    old = listed.goods.setdefault(key, good)
    if old is good:
        return
    figures = {name: (getattr(old, name), getattr(good, name)) for name in (*FIGURE_ROLES, "unit_size")}
    for name in (name for name, (known, new) in figures.items() if known and new and known != new):
        cure = ", or, if the rows are lots, name the column that tells them apart (--map lot=NAME)"
        raise InputError(
            f"The good {good.sku} is listed twice with different figures for {name}. Keep one row"
            f"{cure * (name == 'stock_quantity')}."
        )
    added = {name: new for name, (known, new) in figures.items() if new is not None and not known}
    listed.goods[key] = replace(old, name=old.name or good.name, **added)


def _stock_in(lots: set[_Lot]) -> float:
    """A report may give a good's whole stock on a row without a lot. Beside one other row, that must name no place."""
    whole = math.fsum(quantity for _, quantity in lots)
    totals = (
        quantity for names, quantity in lots if says_total(names[0]) or not (names[0] if len(lots) > 2 else any(names))
    )
    has_total = any(names[0] for names, _ in lots) and any(math.isclose(2 * total, whole) for total in totals)
    return round(whole / 2 if has_total else whole, 9)


def _add_rule(listed: Listed, key: str, rule: GoodRule) -> None:
    old = listed.rules.setdefault(key, rule)
    if old is not rule:
        given = rule.given()
        if any(given.get(name, value) != value for name, value in old.given().items()):
            raise InputError(f"The good {rule.sku} is listed twice with different rules. Keep one row.")
        listed.rules[key] = replace(old, **given)  # type: ignore[arg-type]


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
        if code in listed.pins:
            listed.pins[full[code]] = listed.pins.pop(code)
        if code in listed.rules:
            listed.rules[full[code]] = replace(listed.rules.pop(code), sku=full[code])
    if full:
        pairs = listing((f"{code} as {other}" for code, other in sorted(full.items())), 4)
        notices.append(f"Codes that lost their leading zeros were matched: {pairs}.")
    return [full.get(code, code) for code in spellings]
