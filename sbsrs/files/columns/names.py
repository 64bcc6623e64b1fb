"""The names that exports give their columns, in ten languages and in the field names of common systems."""

import functools
import re
import unicodedata

# For each role, whole names, the most telling first. They are compared in the form that `plain` gives.
_NAMES = {
    "order_id": """order_id order_number order_no order_nr order_num order_code order_ref order_reference order_key
        order sales_order sales_order_number so_number pick_order outbound_order invoice_no invoice_number invoice_id
        invoice auftragsnummer auftragsnr auftrag bestellnummer bestellnr bestellung kundenauftrag lieferung
        lieferschein lieferscheinnummer belegnummer beleg rechnungsnummer rechnung numero_pedido no_pedido n_pedido
        num_pedido id_pedido codigo_pedido cod_pedido pedido numero_orden orden albaran factura numero_commande
        no_commande n_commande num_commande id_commande n_cde no_cde vbeln commande bon_commande bon_livraison facture
        numero_encomenda encomenda ordem nota_fiscal fatura 订单号 订单编号 订单id 出库单号 销售单号 单据编号 单据号
        单号 订单 訂單號 訂單編號 出庫單號 單號 numero_ordine n_ordine nr_ordine num_ordine id_ordine codice_ordine
        ordine ordernummer bestelnummer verkooporder bestelling numer_zamowienia nr_zamowienia id_zamowienia zamowienie
        numer_zlecenia nr_zlecenia zlecenie siparis_no siparis_numarasi siparis_kodu siparis_id siparis amazon_order_id
        sales_order_no sales_document verkaufsbeleg delivery
        delivery_number delivery_no shipment shipment_id document document_no document_number pick_list transfer_order
        transfer_order_number to_number tanum transportauftrag ta_nummer material_document mat_doc materialbeleg mblnr
        documento_material document_article numero_documento n_documento documento ddt fattura pakbon pakbonnummer
        factuurnummer documentnummer numer_dokumentu nr_dokumentu dokument numer_faktury nr_faktury belge_no fis_no
        irsaliye_no fatura_no evrak_no
        ordnum shipment_no shipment_number pick_list_no picking_list picking_list_no customer_order customer_order_no
        customer_order_number""",
    "wave": """wave wave_id wave_number wave_no wave_nr wave_num wave_code pick_wave picking_wave welle wellennummer
        wellen_nr wellen_id kommissionierwelle pickwelle ola oleada numero_ola no_ola id_ola numero_oleada vague
        numero_vague no_vague n_vague id_vague vague_preparation onda numero_onda no_onda id_onda onda_separacao 波次
        波次号 波次编号 波次单号 波次號 波次編號 ondata numero_ondata golf golfnummer fala numer_fali nr_fali dalga
        dalga_no""",
    "timestamp": """timestamp date_time order_timestamp order_date_time order_time order_date ordered_at ordered_on
        pick_time pick_date picked_at release_time release_date released_at created_at created_on creation_date
        creation_time created_date created invoice_date transaction_date posting_date document_date date zeitstempel
        zeitpunkt datum_uhrzeit datum_zeit auftragsdatum bestelldatum buchungsdatum belegdatum erstellt_am angelegt_am
        erfasst_am erdat budat datum fecha_hora fecha_pedido marca_tiempo fecha_creacion fecha horodatage date_heure
        date_commande date_creation data_hora data_pedido data_encomenda data_criacao date_order purchase_date data_ora
        data_ordine data_documento orderdatum besteldatum datum_tijd tijdstip data_zamowienia data_i_godzina
        data_i_czas data_utworzenia data_dokumentu siparis_tarihi tarih_saat islem_tarihi tarih data 下单时间 订单时间
        出库时间 拣货时间 创建时间 日期时间 下单日期 订单日期 出库日期 单据日期 日期 时间戳 时间 下單時間 訂單時間
        出庫時間 訂單日期 時間 qdatu bdatu cpudt audat time zeit hora heure ora tijd czas saat zaman day tag dia jour
        giorno dag dzien gun ship_date shipped_at lieferdatum delivery_date""",
    "time": """time order_time time_day pick_time creation_time created_time entry_time uhrzeit zeit hora horario
        hora_pedido heure heure_commande 时间 时刻 下单时间 出库时间 時間 hour erzet time_of_entry qzeit bzeit cputm
        ora orario ora_ordine tijd tijdstip ordertijd godzina czas godzina_zamowienia saat siparis_saati""",
    "sku": """sku sku_id sku_code sku_no sku_number stock_code item_code item_number item_no item_nr item_id item_num
        product_code product_id product_number product_no article_number article_no article_code article_id part_number
        part_no material_number material_no material_code material_id goods_code goods_id artikelnummer artikelnr
        art_nr artikelcode materialnummer materialnr matnr produktnummer produktcode sachnummer teilenummer
        codigo_articulo cod_articulo codigo_producto cod_producto id_producto numero_articulo codigo_material
        code_article code_produit ref_article reference_article ref_produit reference_produit numero_article no_article
        n_article ugs codigo_produto cod_produto id_produto codigo_artigo codigo_item ref_art cod_art art_no cod_prod
        lineitem_sku variant_sku seller_sku 商家编码 物料编码 物料编号 物料号 物料代码 商品编码 商品编号 商品代码
        产品编码 产品编号 产品代码 货品编码 货品编号 货物编码 存货编码 sku编码 货号 料号 品号 物料編碼 商品編號
        商品編碼 產品編號 料號 貨號 default_code internal_reference interne_referenz reference_interne
        referencia_interna riferimento_interno interne_referentie merchant_sku codice_articolo cod_articolo
        codice_prodotto codice_materiale productcode productnummer kod_towaru kod_produktu kod_artykulu indeks_towaru
        symbol_towaru numer_artykulu nr_artykulu numer_katalogowy indeks stok_kodu urun_kodu malzeme_kodu malzeme_no
        urun_no stok_no material artikel article articulo artigo product produkt producto produit produto item articolo
        prodotto materiale towar artykul urun malzeme reference referencia ref code codigo part good goods 物料 商品
        产品 编码 codice kod kodu symbol riferimento referentie asin ean gtin upc barcode 条码 商品条码 kod_kreskowy
        barkod no""",
    "quantity": """quantity qty order_quantity order_qty ordered_quantity ordered_qty quantity_ordered qty_ordered
        pick_qty pick_quantity picked_qty qty_picked quantity_picked shipped_qty qty_shipped lineitem_quantity istmenge
        menge bestellmenge auftragsmenge liefermenge anzahl stuckzahl stueckzahl stuck stk cantidad cant
        cantidad_pedida uds unidades quantite qte quantite_commandee quantidade qtd qtde quant 数量 出库数量 订单数量
        订购数量 拣货数量 件数 數量 出庫數量 quantity_purchased product_uom_qty qty_done quantity_done
        qty_in_unit_of_entry lfimg kwmeng vsolm nista erfmg quantita qta quantita_ordinata pezzi aantal hoeveelheid
        besteld_aantal aantal_besteld stuks ilosc ilosc_zamowiona liczba_sztuk sztuk szt miktar miktari adet
        siparis_miktari units pieces pcs""",
    "name": """name description item_name item_description product_name product_description sku_name sku_description
        article_name material_description bezeichnung artikelbezeichnung artikelname materialkurztext kurztext
        beschreibung nombre descripcion nombre_producto nom designation libelle nome descricao nome_produto 名称 品名
        商品名称 物料名称 产品名称 物料描述 描述 名稱 商品名稱 商品全名 lineitem_name maktx descrizione
        descrizione_articolo nome_prodotto omschrijving artikelomschrijving productnaam naam nazwa nazwa_towaru
        nazwa_produktu opis urun_adi stok_adi malzeme_adi aciklama""",
    "stock_quantity": """stock_quantity stock_qty stock on_hand quantity_on_hand qty_on_hand on_hand_qty inventory
        single_input_quantity bestand lagerbestand bestandsmenge existencias cantidad_stock inventario quantite_stock
        quantite_en_stock estoque quantidade_estoque quantidade_em_estoque 库存 库存数量 库存量 庫存 庫存數量 giacenza
        scorta voorraad stan stan_magazynowy zapas stok stok_miktari""",
    "max_quantity": """max_quantity max_qty maximum_quantity max_per_tote tote_capacity capacity max_stock max_units
        units_per_tote qty_per_tote maximalbestand hochstbestand stock_max stock_maximo max maximum maximalmenge
        max_menge hochstmenge hoechstmenge kapazitat kapazitaet fassungsvermogen cantidad_maxima capacidad quantite_max
        quantite_maximale capacite quantidade_maxima capacidade 最大数量 最大容量 容量 最大數量 quantita_massima
        capacita maximum_aantal max_aantal capaciteit ilosc_maksymalna maks_ilosc pojemnosc maksimum_miktar
        azami_miktar kapasite""",
    "unit_volume": """unit_volume volume stuckvolumen volumen volumen_unitario volume_unitaire volume_unitario 单位体积
        体积 objetosc hacim birim_hacim""",
    "unit_weight": """unit_weight weight stuckgewicht gewicht peso_unitario peso poids_unitaire poids 单位重量 重量
        waga masa agirlik birim_agirlik""",
    "unit_length": """unit_length item_length length lange laenge longitud largo longueur comprimento 长度 长 長度
        lunghezza lengte dlugosc uzunluk""",
    "unit_width": """unit_width item_width width breite ancho anchura largeur largura 宽度 宽 寬度 larghezza breedte
        szerokosc genislik""",
    "unit_height": """unit_height item_height height hohe hoehe alto altura hauteur 高度 高 altezza hoogte wysokosc
        yukseklik""",
    "group": """group storage_group segregation_group separation_group allergen_group allergen hazard_class lagergruppe
        gruppe grupo groupe 存储组 分组 gruppo groep grupa grup""",
    "alone": """alone stay_alone keep_alone must_stay_alone store_alone allein solo seul sozinho 单独存放 da_solo
        alleen osobno tek_basina""",
    "max_tier": """max_tier highest_tier top_tier max_level hochste_ebene max_ebene nivel_maximo niveau_max 最高层
        livello_massimo max_niveau maks_poziom maksimum_kat""",
    "pin": """pin pinned pinned_to pinned_location pin_location fixed_location festplatz ubicacion_fija
        emplacement_fixe 固定库位 ubicazione_fissa vaste_locatie stala_lokalizacja sabit_lokasyon""",
    "oldest_first": """oldest_first fifo fefo strict_fifo strict_fefo fifo_required fefo_required fifo_fefo
        first_in_first_out first_expired_first_out perishable fifo_pflicht alteste_zuerst peps 先进先出""",
    "lot": "lot",
    "aisle": "aisle gasse gang pasillo allee corredor 巷道 corsia gangpad alejka korytarz koridor",
    "side": "side seite lado cote 侧 lato zijde kant strona taraf",
    "tier": "tier level ebene nivel niveau 层 livello poziom kat seviye",
    "column": "column bay spalte saule feld columna colonne coluna 列 colonna campata kolom kolumna sutun kolon",
    "depth": "depth tiefe profundidad profondeur profundidade 深度 profondita diepte glebokosc derinlik",
    "bin": """bin bin_code storage_bin bin_location bin_number bin_no bin_id bin_name storage_bin_code lgpla slot
        slot_code slot_id locator pick_location pick_face lagerplatz lagerplatzcode lagerfach stellplatz fach platz
        ubicacion codigo_ubicacion hueco emplacement code_emplacement casier adresse_stockage localizacao endereco
        posicao posicao_deposito 库位 货位 储位 仓位 库位编码 货位编码 库位号 货位号 庫位 儲位 貨位 vlpla nlpla
        ubicazione locatie magazijnlocatie lokalizacja miejsce_skladowania lokasyon raf_adresi goz location location_id
        location_name loc position location_code storage_location lagerort""",
    "tote": """tote tote_id tote_no tote_number tote_code handling_unit handling_unit_number hu hu_number storage_unit
        lenum lpn license_plate license_plate_number container container_id container_no container_number load_unit
        behalter behaelter behalternummer behalternr lagereinheit ladeeinheit contenedor unidad_manipulacion bac
        numero_bac contenant unite_manutention contentor unidade_manuseio 料箱 料箱号 料箱编码 周转箱 周转箱号 箱号
        容器 容器号 容器编码 contenitore cassetta bak baknummer krat pojemnik nr_pojemnika kasa kasa_no""",
    "turn": "turn fifo_rank fifo_order entnahmefolge ordine_prelievo pickvolgorde kolejnosc_pobrania toplama_sirasi",
    "received": """received receipt_date received_date received_at received_on date_received goods_receipt_date gr_date
        incoming_date in_date inbound_date putaway_date fifo_date wdatu wareneingangsdatum we_datum eingangsdatum
        einlagerungsdatum einlagerdatum fecha_entrada fecha_recepcion date_reception date_entree data_entrada
        data_recebimento data_rececao 入库日期 入库时间 收货日期 入庫日期 data_ricevimento data_carico ontvangstdatum
        data_przyjecia giris_tarihi""",
    "held": """quantity quantity_on_hand qty_on_hand on_hand_quantity on_hand_qty on_hand total_stock
        physical_inventory bin_quantity bin_qty qty stock_quantity stock_qty stock inventory gesamtbestand gesme
        bestand lagerbestand bestandsmenge menge existencias cantidad_stock cantidad quantite_stock quantite_en_stock
        quantite qte estoque quantidade_estoque quantidade_em_estoque quantidade qtd qtde saldo 库存数量 库存 库存量
        现存量 数量 庫存數量 庫存 數量 giacenza quantita qta voorraad aantal stan stan_magazynowy ilosc stok_miktari
        miktar stok adet available_stock available_quantity available_qty quantity_available qty_available available
        verfugbarer_bestand verf_bestand verme unrestricted frei_verwendbar disponible disponivel 可用数量 可用库存
        anzahl stuckzahl stuck stk unidades uds units pieces pcs 件数""",
}
# Where no whole name matches, a name that holds one of the first words and none of the second is taken.
_WORDS = {
    "order_id": (
        "order auftrag pedido commande ordine zamowien zlecen siparis 单号",
        """line pos item qty quant type status date time menge custom prior value total datum data tarih riga regel
        aantal ilosc miktar stato durum""",
    ),
    "timestamp": ("date time datum zeit fecha data tarih 时间 日期", "birth expir due"),
    "time": ("time zeit hora heure tijd godzin saat 时间", "lead zone"),
    "sku": (
        "sku artikel article articulo material produ item articolo prodott towar artykul urun malzeme 物料 商品",
        """desc name nom bez text group grup categ famil class type tipo artikelart materialart status qty quant count
        price preis prix prec cost weight line pos total unit naam omschr nazwa opis aantal ilosc miktar prezzo prijs
        cena fiyat groep grupp 名 数量 类""",
    ),
    "quantity": (
        "quant qty menge cantidad qtd qte qta aantal ilosc miktar 数量",
        """max min stock hand unit einheit back open offen return cancel storn annul reliquat rest remain pend short
        per prove pack 库存 取消 退""",
    ),
    "bin": (
        "bin lagerplatz location ubicacion emplacement 库位 货位",
        "typ tipo qty quant desc capac status zone class rank alloc combin cabin 类",
    ),
    "held": (
        "quant qty menge bestand onhand cantidad qtd qte 数量",
        "max min reserv alloc order pick count diff unit einheit per value wert date typ art safety melde 锁 冻",
    ),
}
_NO_RIVALS = ("received", "held", "wave")  # their names may still mean a time, a quantity or an order
_FILLERS = {"de", "del", "do", "da", "du", "la", "d", "l", "di", "of", "y", "et", "e", "und", "and"}
_BRACKETS = re.compile(r"(?<=\S)\s*[(\[（].*?[)\]）]")
_TELLING = re.compile(r"cod|desc|name|number|\b(no|nr|id)\b", re.IGNORECASE)
_TOTAL = re.compile(
    r"\W*((grand|sub|sous)[ -]?)?(totals?|totale|totaux|totales|sum|suma|soma|somme|(gesamt|zwischen|end)?summe|gesamt"
    r"|(gesamt)?ergebnis|(eind)?totaal|totali|razem|og[oó][lł]em|[lł][aą]cznie|(genel |ara )?toplam)\b.*"
    r"|.*\s(total|ergebnis)|.*(合计|总计|小计|合計|總計).*",
    re.IGNORECASE,
)


@functools.lru_cache(maxsize=4096)
def plain(name: str) -> str:
    """A column name without case, accents, punctuation, filler words, or a unit in brackets."""
    name = _BRACKETS.sub(lambda part: part[0] if _TELLING.search(part[0]) else "", name[:200])
    return "".join(word for word in _split(name) if word not in _FILLERS)


def _split(name: str) -> list[str]:
    name = "".join(sign for sign in unicodedata.normalize("NFKD", name) if not unicodedata.combining(sign)).casefold()
    return re.findall(r"[^\W_]+", name.replace("ł", "l").replace("ı", "i"))


def words_of(name: str) -> list[str]:
    """The words of a name, also of one written like QtyOut."""
    return [word for word in _split(re.sub("(?<=[a-z])(?=[A-Z])", " ", name[:200])) if word not in _FILLERS]


@functools.lru_cache(maxsize=4096)
def field_of(name: str) -> str:
    """The plain name, or the known end of a path such as order_line/product_id/default_code."""
    if "/" not in name:
        return plain(name)
    steps = name[:200].split("/")
    ends = (plain(" ".join(steps[start:])) for start in range(len(steps)))
    of_a_line = re.search("line|move|produ|zeile|position|ligne|linea|righe|regel", plain("".join(steps[:-1])))
    return next((end for end in ends if of_a_line and end in _KNOWN), plain(name))


_RANKS = {role: {plain(name): i for i, name in enumerate(names.split())} for role, names in _NAMES.items()}
_KNOWN = {name for ranks in _RANKS.values() for name in ranks}
WHOLE_NAME = 2
SURE_NAME = WHOLE_NAME + 0.04  # the first two dozen of a role, such as Order No, which mean nothing else


def match(name: str, role: str) -> float:
    """How well a column's name fits a role: above WHOLE_NAME for a known name, 1 for a telling word, else 0."""
    name = field_of(name)
    if name in _RANKS[role]:
        return WHOLE_NAME + 1 / (1 + _RANKS[role][name])
    wanted, unwanted = (words.split() for words in _WORDS.get(role, ("", "")))
    if not any(word in name for word in wanted) or any(word in name for word in unwanted):
        return 0
    rivals = (other for other in _RANKS if other not in _NO_RIVALS and {other, role} != {"time", "timestamp"})
    return int(not any(name in _RANKS[other] for other in rivals))


def is_known(name: str) -> bool:
    return field_of(name) in _KNOWN


def says_total(text: str) -> bool:
    return bool(_TOTAL.fullmatch(text[:80]))
