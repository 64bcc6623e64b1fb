"""From the tables of several files to one order history."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from sbsrs.arrays import Ints
from sbsrs.errors import InputError, Undecided, listing
from sbsrs.files import size_limits
from sbsrs.files.columns.choices import Choices
from sbsrs.files.columns.mapping import Mapped
from sbsrs.files.goods.sheet import Listed, with_zeros
from sbsrs.files.goods.with_orders import find_codes, read_goods
from sbsrs.files.orders.lines import FILTERED, REASONS, LineReader, Lines
from sbsrs.files.orders.movements import refuse_unknown_columns
from sbsrs.files.orders.scope import apply_scope
from sbsrs.files.orders.sheets import Sorted, refuse_unclear, sort_tables
from sbsrs.files.tables.account import Account
from sbsrs.files.tables.formulas import refuse_uncalculated
from sbsrs.files.tables.table import Table
from sbsrs.files.values.codes import Codes
from sbsrs.files.values.days import decide_order
from sbsrs.files.values.times import DAY
from sbsrs.model.goods import Good, code_key
from sbsrs.model.orders import LESS_BUSY, Orders
from sbsrs.model.rules import Rules


@dataclass(frozen=True, eq=False)
class Reading(Account):
    """An order history, with the account of how it was read."""

    orders: Orders
    reasons: list[tuple[Table, Ints]]
    tables: Sorted
    reason_names = REASONS

    def _mapped(self) -> list[Mapped]:
        return self.tables.orders + self.tables.goods


def read_tables(files: Sequence[Sequence[Table]], goods_files: Sequence[Sequence[Table]], choices: Choices) -> Reading:
    found = sort_tables(files, goods_files, choices)
    tables = [table for file in (*files, *goods_files) for table in file]
    find_codes(found, choices)
    for mapped in found.orders + found.unclear:
        refuse_uncalculated(mapped, choices.chosen_for(mapped.table.signature))
    refuse_unclear(found, tables, choices)
    refuse_unknown_columns([mapped.table for mapped in found.orders], choices.where)
    rows = sum(len(mapped.table.rows) for mapped in found.orders)
    size_limits.refuse_over(rows, size_limits.LINES, "The files hold more than {} rows")
    found.notices[:0] = [notice for table in tables for notice in table.sheet.notices]
    lines, own_files = _read_lines(found.orders, choices), {mapped.table.sheet.file for mapped in found.orders}
    forgiving = not goods_files and all(mapped.table.sheet.file in own_files for mapped in found.goods)
    return _assemble(lines, read_goods(found, choices, forgiving), found, choices)


def _read_lines(tables: list[Mapped], choices: Choices) -> list[Lines]:
    readers, parts = [LineReader(mapped) for mapped in tables], []
    for reader in readers:
        try:
            order = decide_order(reader.moments.texts, reader.what("timestamp"), choices.date_order)
        except Undecided:
            sisters = (other for other in readers if other.mapped.table.signature == reader.mapped.table.signature)
            order = decide_order(
                [text for other in sisters for text in other.moments.texts], reader.what("timestamp"), None
            )
        parts.append(reader.read(order, choices))
    return parts


def _joined(parts: Iterable[Codes]) -> tuple[Ints, list[str]]:
    indices, texts = [], list[str]()
    for part in parts:
        indices.append(part.of_row + len(texts))
        texts += part.texts
    return np.concatenate(indices), texts


def _numbered(texts: list[str]) -> tuple[Ints, list[str]]:
    """For each text, the rank of its key among the keys, and those keys."""
    number, keys = pd.factorize(np.array([code_key(text) for text in texts], object), sort=True)
    return number, keys.tolist()


def _assemble(parts: list[Lines], listed: Listed, found: Sorted, choices: Choices) -> Reading:
    seconds, quantity, reason = (
        np.concatenate([getattr(p, name) for p in parts]) for name in ("seconds", "quantity", "reason")
    )
    notices = found.notices + [notice for part in parts for notice in part.notices] + listed.notices
    spelling, spellings = _joined(part.sku for part in parts)
    spellings = with_zeros(spellings, listed, notices)
    number, keys = _numbered(spellings + [good.sku for good in listed.goods.values()])
    good = number[spelling]
    wanted = apply_scope(seconds, good, keys, reason, choices, notices)
    skipped = {REASONS[i]: int(count) for i, count in enumerate(np.bincount(reason)) if i and count}
    used = np.flatnonzero(reason == 0)
    if not len(used):
        why = "; ".join(f"{count:,} with the reason '{name}'" for name, count in skipped.items())
        cure = "Check the columns and the scope." if why else "Add order lines below the header."
        if "negative quantity (return)" in skipped and not choices.negative_picks:
            raise Undecided(
                f"{listing(p.mapped.table.label for p in parts)} has no usable lines: {why}. It seems to be a list of "
                "stock movements. Say which sign picks have: --negative-picks.",
                "negative_picks",
                ["negative"],
            )
        if FILTERED in skipped:
            cure = " ".join([*(n for part in parts for n in part.notices), "Check the filter (--where)."])
        raise InputError(
            f"{listing(p.mapped.table.label for p in parts)} has no usable lines: {why or 'no rows'}. {cure}"
        )

    used = np.flatnonzero((reason == 0) | (reason == REASONS.index(LESS_BUSY)))  # those are set aside at the end
    name, names = _joined(part.name for part in parts)
    ordered, first = np.unique(good[used], return_index=True)
    goods = {int(i): listed.goods[keys[i]] for i in number[len(spellings) :] if wanted[i]}
    for i, row in zip(ordered.tolist(), used[first].tolist(), strict=True):
        known = listed.goods.get(keys[i]) or Good("")
        goods[i] = replace(known, sku=spellings[spelling[row]], name=known.name or names[name[row]])
    size_limits.refuse_over(
        int(wanted[list(goods)].sum()),
        size_limits.GOODS,
        "The orders name more than {} goods",
        "Keep the busiest (--top).",
    )
    kept = np.array(sorted(goods))

    order, order_ids = _joined(part.order for part in parts)
    order_number, order_keys = _numbered(order_ids)
    notices += _repeats(parts, seconds, good, order_number[order], quantity, reason)
    used = used[np.argsort(seconds[used], kind="stable")]
    named = used[order_number[order[used]] >= (order_keys[0] == "")]
    _, first, numbers = np.unique(order_number[order[named]], return_index=True, return_inverse=True)
    order_of_row = np.full(len(reason), -1, np.int32)
    order_of_row[named] = numbers
    if not np.any(seconds[used] % DAY):
        notices.append(
            "The lines have dates but no times. By window, each day is then one batch, the batch window has no effect, "
            "and the saving comes out near zero. Batch by the export's waves (--batch-by wave) or by a number of "
            "orders (--batch-by orders) instead."
        )
    orders = Orders(
        time=seconds[used].astype("datetime64[s]"),
        good=np.searchsorted(kept, good[used]).astype(np.int32),
        quantity=quantity[used],
        order=order_of_row[used],
        order_ids=tuple(order_ids[i] for i in order[named[first]].tolist()),
        goods=tuple(goods[i] for i in kept.tolist()),
        source=", ".join(dict.fromkeys(mapped.table.sheet.file for mapped in found.orders + found.goods)),
        rules=Rules(tuple(rule for _, rule in sorted(listed.rules.items()))),
        skipped=skipped,
        notices=tuple(dict.fromkeys(notices)),
        beyond_scope=tuple(listed.goods[keys[i]] for i in sorted(number[len(spellings) :]) if i not in goods),
        wave=_waves(parts, used),
        converted=tuple(sorted(listed.converted)),
        pins=tuple((listed.goods[key].sku, code) for key, code in sorted(listed.pins.items())),
        unread=tuple(listed.unread.items()),
    ).busiest(wanted[kept])
    edges = np.cumsum([len(part.reason) for part in parts])[:-1]
    return Reading(
        orders, [(part.mapped.table, own) for part, own in zip(parts, np.split(reason, edges), strict=True)], found
    )


def _waves(parts: list[Lines], used: Ints) -> Ints | None:
    """One value is one wave, in whichever file it stands."""
    if not any(part.mapped.mapping["wave"] for part in parts):
        return None
    wave, texts = _joined(part.wave for part in parts)
    number, _ = _numbered(texts)  # every table has the blank, which comes first
    return (number[wave[used]] - 1).astype(np.int32)


def _repeats(
    parts: list[Lines], seconds: Ints, good: Ints, order: Ints, quantity: np.ndarray, reason: Ints
) -> list[str]:
    """Warn where a table has lines that an earlier one has too."""
    if len(parts) < 2:
        return []
    table = np.repeat(np.arange(len(parts)), [len(part.reason) for part in parts])
    lines = pd.DataFrame({"time": seconds, "good": good, "order": order, "quantity": quantity, "table": table})[
        reason == 0
    ]
    earliest = lines.groupby(["time", "good", "order", "quantity"], sort=False)["table"].transform("min")
    pairs, counts = np.unique((lines["table"] * len(parts) + earliest)[lines["table"] != earliest], return_counts=True)
    labels = [part.mapped.table.label for part in parts]
    return [
        f"{labels[pair // len(parts)]} seems to repeat {labels[pair % len(parts)]}: {count:,} of its lines have the "
        "same "
        "order, time, good and quantity. All were kept. If the exports overlap, leave one out."
        for pair, count in zip(pairs, counts, strict=True)
    ]
