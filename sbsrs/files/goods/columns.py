"""Which column of a goods sheet holds what. The code is the column whose values occur in the orders."""

import re
from collections.abc import Collection, Iterable, Sequence

from sbsrs.errors import InputError, listing
from sbsrs.files.columns.mapping import GOODS_ROLES, SIZE_ROLES, Mapping, candidates, free_columns, guess
from sbsrs.files.columns.names import WHOLE_NAME, match, plain
from sbsrs.files.formats.sheet import text_of
from sbsrs.files.goods.units import MEASURES, QUALIFIERS, is_unit, size_of, words_of
from sbsrs.files.orders.columns import WhichColumn
from sbsrs.files.tables.table import Table, mostly
from sbsrs.files.values.codes import Codes, codes_and_names, read_codes, without_zeros
from sbsrs.files.values.numbers import is_number
from sbsrs.model.goods import code_key

# Further names, as `plain` gives them once units and qualifiers are gone.
_NAMES = {
    "stock_quantity": """unrestricted(use)?(stock|qty|quantity)?|labst|clabs|lbkum|freiverwendbar|librutilizacion
        |libreutilizacion|utilisationlibre|utilizacaolivre|(qty|quantity|units)?instock|stock(onhand|level)|soh
        |(variant)?inventory(qty|quantity)|availablephysical|giacenza|voorraad|stan(magazynowy)?|stok(miktar[iı])?""",
    "unit_weight": """(brutto|netto|bruto|einzel|artikel)?gewicht|(gross|net|item|unit)?(weight|wt|wgt)|brgew|ntgew
        |mass[ae]?|waga|ag[iı]rl[iı]k|毛重|净重|淨重|单重""",
    "unit_volume": "volum|vol|cubage|cube|objetosc|hacim|inhoud|體積",
    "unit_length": "laeng|len|lunghezza|lengte|d[lł]ugosc|uzunluk",
    "unit_width": "breit|larghezza|breedte|szerokosc|genislik|宽",
    "unit_height": "altezza|hoogte|wysokosc|yukseklik",
}
_PATTERNS = {role: re.compile(names, re.VERBOSE) for role, names in _NAMES.items()}
_GROSS = re.compile("gross|brut|lordo|brgew|毛重")
_NET = re.compile("net|ntgew|liquido|净|淨")
_LOT = re.compile(
    r"\b(lot[es]?|charg|lotto|los|batch|charge?n?|serial|serie|parti[aej]?|partii|partida|seri)(n[or]|num\w*|id|code)?\b|批[次号號]"
)
_ABOUT_LOTS = re.compile("size|gro(ss|ß)e|taille|tama|manage|pflicht|track|control|qty|quant|menge")
_OTHER_PART = re.compile(
    "^(plant|werks?|warehouse(code|id|name)?|whse?|sloc|lgort|lager|almacen|entrepot|magazzino|magazijn|magazyn|depo"
    "|仓库|mhd|bbd|sled|dlc|dluo|pallet(id|no)?)$|expir|bestbefore|verfall|haltbar|caducidad|peremption|validade|scadenza"
)
_UNIT_COLUMNS = {
    "weight": re.compile("weight|wt|gew|wun|poids|peso|wag[ai]|mas[sy]|rl[iı]k|重"),
    "volume": re.compile("vol|vun|obj|hacim|体积"),
    "length": re.compile("dim|abm|length|size|lange|mass?einheit|width|height|尺寸|长"),
}
_SAYS_UNIT = re.compile("unit|uom|einheit|unidad|eenheid|jedn|birim|单位|^(wun|vun|gewei|voleh|meabm)$")
_BASE_UNIT = re.compile("bas[ei]|bun|meins|bme|sales|purchas|order|stock|mengen")
_ALIKE = 0.9  # two columns that name this share of each other's number of ordered goods are about equally likely


def goods_columns(table: Table, chosen: Mapping) -> Mapping:
    """By the names. `code_column` then has the last word on the code."""
    mapping = guess(table, GOODS_ROLES, chosen)
    own = {role for role, names in chosen.items() if all(map(table.find, names))}
    mapping |= {role: () for role in (*_PATTERNS, "lot") if role not in own}
    for role in (role for role in _PATTERNS if role not in own):
        mapping[role] = tuple(_named(table, role, free_columns(table, mapping))[:1])
    if len(lacking := [role for role in SIZE_ROLES if not mapping[role]]) == 1 and lacking[0] not in own:
        deep = (name for name in free_columns(table, mapping) if _bare(name) and match(_bare(name), "depth"))
        mapping[lacking[0]] = tuple(deep)[:1]
    lots = part_columns(table, free_columns(table, mapping))
    if not (mapping["stock_quantity"] or "stock_quantity" in own) and (
        mapping["max_quantity"] or any(map(_says_lot, lots))
    ):
        free = free_columns(table, mapping)
        counts = [name for name in candidates(table, "quantity") if name in free]  # SKU, Qty, Max Qty
        mapping["stock_quantity"] = tuple(name for name in counts if match(name, "held"))[:1]
    if "lot" not in own:
        mapping["lot"] = tuple(lots[:1]) if mapping["stock_quantity"] else ()
    return {role: mapping[role] for role in GOODS_ROLES}


def _bare(name: str) -> str:
    return " ".join(word for word in words_of(name) if word not in QUALIFIERS and not is_unit(word))


def _named(table: Table, role: str, free: list[str]) -> list[str]:
    """A tote carries the gross weight, so that comes first."""

    def fits(name: str) -> bool:
        forms = (name, _bare(name)) if role in MEASURES else (name,)
        if match(name, role) > WHOLE_NAME:  # even with no figure in it, so that its cells are named as unusable
            return not mostly(table.sample(name), lambda cell: _only_unit(text_of(cell)))
        known = any(match(form, role) > WHOLE_NAME or _PATTERNS[role].fullmatch(plain(form)) for form in forms)
        if role == "stock_quantity":
            known |= match(name, "held") > WHOLE_NAME > match(name, "quantity")
        known |= role == "unit_weight" and plain(name) in ("grams", "variantgrams", "kg")
        return known and mostly(table.sample(name), is_number)

    def rank(name: str) -> tuple[bool, ...]:
        text = name.casefold()
        return not table.sample(name), plain(name) != plain(role), not _GROSS.search(text), bool(_NET.search(text))

    return sorted(sorted(filter(fits, free), key=lambda name: -match(name, role)), key=rank)


def _only_unit(text: str) -> bool:
    return not is_number(text) and any(map(is_unit, words_of(text)))


def _says_lot(name: str) -> bool:
    return bool(_LOT.search(" ".join(words_of(name)))) and not _ABOUT_LOTS.search(plain(name))


def part_columns(table: Table, names: Iterable[str]) -> list[str]:
    """Those that split a good's stock into parts: lots first, then places and dates."""
    parts = [
        name
        for name in names
        if _says_lot(name)
        or _OTHER_PART.search(plain(name))
        or any(match(name, role) > WHOLE_NAME for role in ("bin", "tote", "received"))
    ]
    return sorted(parts, key=lambda name: not _says_lot(name))


def unit_column(table: Table, mapping: Mapping, role: str) -> str | None:
    """The column that gives each row's unit for a figure. The unit in which a good is counted is not that."""
    measure, free = MEASURES[role], [name for name in free_columns(table, mapping) if table.sample(name)]
    texts = [name for name in free if not mostly(table.sample(name), is_number)]
    fitting = [name for name in texts if mostly(table.sample(name), lambda cell: size_of(text_of(cell), measure))]
    named = [
        name
        for name in texts
        if _UNIT_COLUMNS[measure.name].search(plain(name)) and _SAYS_UNIT.search(plain(name))
        if name in fitting or not any(_only_unit(text_of(cell)) for cell in table.sample(name))
    ]
    figures = [role] if role not in SIZE_ROLES else SIZE_ROLES
    after = [table.names[name] + 1 for own in (role, *figures) for name in mapping[own]]
    beside = [name for index in after for name in fitting if table.names[name] == index]
    beside = [name for name in beside if name in named or not _BASE_UNIT.search(plain(name))]
    return next(iter([name for name in beside if name in named] or named or beside), None)


def unread_measures(table: Table, mapping: Mapping) -> list[str]:
    """Columns of figures with a unit in their name, of a measure for which no column was taken."""
    lacking = [measure for role, measure in MEASURES.items() if not mapping[role]]
    return [
        name
        for name in free_columns(table, mapping)
        if any(word in measure.sizes and word not in QUALIFIERS for measure in lacking for word in words_of(name)[1:])
        and mostly(table.sample(name), is_number)
    ]


def codes_in(table: Table, names: Iterable[str]) -> Codes:
    return codes_and_names(read_codes([table.column(name) for name in names]))[0]


def loose_key(code: str) -> str:
    """The same for all spellings by which a goods sheet may mean an ordered good."""
    return without_zeros(code) or code_key(code)


def _ordered_in(table: Table, names: Iterable[str], ordered: Collection[str]) -> list[str]:
    """For each row, the ordered good that these columns name, if any."""
    codes = codes_in(table, names)
    keys = [key if key in ordered else "" for key in map(loose_key, codes.texts)]
    return [keys[index] for index in codes.of_row.tolist()]


def code_column(table: Table, mapping: Mapping, ordered: Collection[str]) -> tuple[str, ...]:
    """`ordered` are loose keys. Numbers match by chance, so one not named like a code must be far ahead."""
    if mapping["sku"] and plain(mapping["sku"][0]) == "sku" and any(_ordered_in(table, mapping["sku"], ordered)):
        return mapping["sku"]
    names = list(dict.fromkeys([*mapping["sku"], *free_columns(table, mapping), *mapping["name"]]))
    rows = {name: _ordered_in(table, [name], ordered) for name in names}
    shared = {name: len(set(rows[name]) - {""}) for name in names}
    trust = {name: 1 + min(match(name, "sku"), WHOLE_NAME) / WHOLE_NAME for name in names}
    best = max(names, key=lambda name: shared[name] * trust[name], default="")
    if not shared.get(best) or (trust[best] == 1 and _by_chance(rows[best], shared[best] / len(ordered))):
        return mapping["sku"]
    for name in names:
        rivals = shared[name] > shared[best] or (trust[name] == trust[best] and shared[name] >= _ALIKE * shared[best])
        differs = any(key not in ("", own) for key, own in zip(rows[name], rows[best], strict=True))
        if rivals and differs and (trust[name] > 1 or not _by_chance(rows[name], 1)):
            cause = f"both {best} and {name} hold codes of the orders, so either may be the code of the good."
            raise WhichColumn(table, "sku", cause, [(best,), (name,)])
    return (best,)


def _by_chance(keys: list[str], covered: float) -> bool:
    """Prices and counts are short numbers, like some codes. Codes would be most of the column, or of the orders."""
    found = [key for key in keys if key]
    return all(key.isdecimal() and len(key) < 4 for key in found) and min(covered, len(found) / len(keys)) < _ALIKE


def refuse_strangers(tables: Sequence[tuple[Table, Mapping]], ordered: Collection[str], examples: list[str]) -> None:
    if not tables or any(any(_ordered_in(table, mapping["sku"], ordered)) for table, mapping in tables):
        return
    table, mapping = tables[0]
    own = [code for code in codes_in(table, mapping["sku"]).texts if code]
    raise InputError(
        f"{table.label} shares no code with the orders. Its column {' + '.join(mapping['sku'])} has "
        f"{listing(own, 3) or 'no codes'}, and the orders have {listing(examples, 3)}. Check that both are of the same "
        "site, or choose the column of the code on the Orders page or with --sku-column."
    )
