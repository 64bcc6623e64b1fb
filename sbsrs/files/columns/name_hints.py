"""What a column's name tells beyond its role: how firmly it names one, or that it holds something else."""

import re

from sbsrs.files.columns.names import WHOLE_NAME, field_of, match, plain, words_of

SPECIFIC, GENERAL, VAGUE, BY_A_WORD = 4, 3, 2, 1  # as in Item Code, Item, Reference and WMS Item Key


def _any_of(parts: str, words: str = "") -> re.Pattern[str]:
    """Finds `parts` anywhere in a name, and the short `words` only whole."""
    return re.compile("|".join([*parts.split(), *(rf"\b{word}\b" for word in words.split())]))


_PURCHASE = _any_of(
    r"purchas\w*.?order einkauf compra achat acquist inkoop zakup satin.?alma 采购 ebeln work.?order production "
    r"fertigung prod.order",
    "po",
)
_PARTY = _any_of(
    """custom client kunde klant klient kontrahent odbiorc musteri vendor supplier lieferant fourniss proveedor
    fornitor fornecedor leverancier dostawc tedarik buyer billing ship.?to sold.?to sell.?to bill.?to partner contact
    picker operator employee benutzer carrier auftraggeber kunnr lifnr 客户 供应商""",
    "cust user cari",
)
_MONEY_OR_SIZE = _any_of(
    """price preis prix precio preco prezzo prijs fiyat cost kosten value valor valeur betrag importe importo montant
    bedrag wartosc kwota tutar discount rabat subtotal freight postage surcharge fracht gebuhr revenue refund 运费
    weight gewicht poids volume 价 金额 重量""",
    "cena wert fees? porto frais tax vat mwst iva btw kdv peso waga kg eur usd gbp",
)
_ON_HAND = _any_of("availab balance verfug disponib saldo bestand")
_HELD = _any_of("stock invent content pieces", "pcs units total sum")
_NOT_HELD = _any_of(
    "reorder safety minim maxim capacit velocit frequen reserv allocat melde mindest",
    "min max age days picks hits class rank lines",
)
_A_NUMBER = re.compile(r"(\b(no|nr|nbr|num|id|key|code|ref)|number|nummer|numero|reference|号)$")
_PLACE = _any_of(
    """locat lagerpl lagerort ubica emplacem lokaliz lokasyon warehouse plant aisle shelf rack zone route station
    lgnum lgtyp lgort 库位 货位""",
    "bin slot werks? tour dock door store site",
)
_OTHER = _any_of(
    """status type priorit postcode postal phone batch charge serial tracking trolley pallet year month week minute
    second durat categor version sequence expir birth verfall caduc scaden""",
    "lot zip typ tipo pos position posnr tapos line zeile row seq lp mhd bbd total sum net gross",
)
_FOREIGN = (_PURCHASE, _PARTY, _MONEY_OR_SIZE, _ON_HAND)
_VAGUE_CODES = """reference referencia ref riferimento referentie code codigo codice kod kodu symbol 编码 ean gtin upc
    asin barcode barkod kodkreskowy 条码 商品条码 no"""
_GENERAL_CODES = """material artikel article articulo artigo product produkt producto produit produto item part good
    goods articolo prodotto materiale towar artykul urun malzeme 物料 商品 产品"""
# These names count only where the values bear them out and no better name is there. The likeliest come first.
_MAYBE = {
    "order_id": """reference referenz referencia riferimento referentie referans ref name transfer picking pickingid
        number nummer numero numer no nr sourcedocument origin id""",
    "quantity": """done picked shipped delivered issued sold ordered demand erledigt fait hecho feito completato gereed
        wykonano bedarf eaches""",
}
_COUNTS = re.compile("quantit(?:y|ies|e|a)|qty|menge|cantidad|quantidade|qt[ade]|aantal|ilosc|miktari?|units|数量")
_OUT = """out outward outwards outbound outgoing issue issues issued abgang ausgang warenausgang entnahme salida salidas
    sortie sorties saida saidas uscita uscite scarico uit uitgaand uitgifte rozchod rozchodu wydanie wydana cikis cikan
    出库 发出"""
_IN = """in inward inwards inbound incoming receipt receipts received zugang eingang wareneingang entrada entradas
    entree entrees entrata entrate carico inkomend ontvangst ontvangen przychod przychodu przyjecie przyjeta giris giren
    入库 收入"""
_KINDS = re.compile(
    r"(movement|move|mvt|mvmt|entry|transaction|trans|txn|operation|picking|document|doc|order|line|record|activity"
    r"|task|event)?(type|typ|kind)(code|name|id|text)?|movement|transaction|operation|activity|action|direction|inout"
    r"|mvt|bwart|bwlvs|bwa|shkzg|debitcredit.*|(bewegungs|buchungs|beleg|auftrags|vorgangs|posten)art|vorgang|richtung"
    r"|(tipo|type|clase|soort|typ|rodzaj)(mov|mouv|mut|doc|dok|oper|trans|ruch).*|tipo|causale|sens|mutatiesoort|soort"
    r"|rodzaj|(hareket|islem|fis|belge)(tipi|turu)|.*(移动|单据|业务|出入库|交易)类型|类型"
)


def _says(pattern: re.Pattern[str], name: str) -> bool:
    return bool(pattern.search(" ".join(words_of(name))))


def is_purchase(name: str) -> bool:
    return _says(_PURCHASE, name)


def is_foreign(name: str, role: str) -> bool:
    """Whether a name that is not known for a role speaks of something else, as Customer Item or Qty Price do."""
    return match(name, role) < WHOLE_NAME and any(_says(pattern, name) for pattern in _FOREIGN)


def may_be_held(name: str) -> bool:
    """Whether a column of a stock list could hold the units in a bin, for all that its name says."""
    about_stock = _says(_ON_HAND, name) or _says(_HELD, name)
    return (about_stock or tells_nothing(name)) and not (_says(_MONEY_OR_SIZE, name) or _says(_NOT_HELD, name))


def names_a_number(name: str) -> bool:
    return _says(_A_NUMBER, name)


def goes_beyond(name: str, role: str) -> bool:
    """Order Shipping begins with the role's word and ends with another, while Shipping Order names the role."""
    words = words_of(name)
    return len(words) > 1 and match(name, role) < WHOLE_NAME and not match(words[-1], role)


def is_place(name: str) -> bool:
    return bool(match(name, "bin")) or _says(_PLACE, name)


def tells_nothing(name: str) -> bool:
    """Whether a column could hold anything, for all that its name says."""
    return not is_place(name) and not any(_says(p, name) for p in (*_FOREIGN, _OTHER))


def firmness(name: str) -> int:
    """How firmly a name says that its column holds the code of a good."""
    if match(name, "sku") < WHOLE_NAME:
        return BY_A_WORD
    field = field_of(name)
    return VAGUE if field in _VAGUE_CODES.split() else GENERAL if field in _GENERAL_CODES.split() else SPECIFIC


def maybe_named(names: list[str], role: str) -> list[str]:
    return [name for known in _MAYBE[role].split() for name in names if plain(name) == known]


def direction(name: str) -> str | None:
    """Out Qty and Abgang give "out"; Qty In and Zugang give "in"."""
    rest = _COUNTS.sub("", plain(name))
    forms = {rest, rest.removesuffix("s")}  # as in Abgangsmenge
    return "out" if forms & set(_OUT.split()) else "in" if forms & set(_IN.split()) else None


def names_a_kind(name: str) -> bool:
    return bool(_KINDS.fullmatch(plain(name)))
