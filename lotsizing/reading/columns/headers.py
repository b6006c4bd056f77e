"""Guesses a column's content (a hint) from words in its header: "Lineitem quantity", "Best Before Date".

`vocabulary.role` knows a header only as a whole. A hint is weaker, and depends on the kind of the column's values:
"Expiration" is a date of expiry over dates, and a shelf life over numbers. The hint `aside` means irrelevant, `rule` a
planning rule of unclear kind, and `stamp` the date on which a record was made.
"""

import re
from collections.abc import Set
from functools import lru_cache
from typing import Literal

from lotsizing.model.names import words
from lotsizing.reading.vocabulary import TIME_UNITS, words_in

Kind = Literal["numbers", "dates", "times", "text", "empty"]

_ITEM = words(
    "item items product products article articles ingredient dish material goods listing producto articulo artigo "
    "produto produit artikel produkt ware zutat plat plato part"
)
_NAME = words("name title description desc detail label text nombre nome nom bezeichnung beschreibung descripcion")
_NAME |= words("descricao designation libelle kurztext")
_ID = words("id no nr nbr num number numero nummer code codigo ref reference referencia key uuid guid seq")
_BARCODE = words("sku barcode ean upc gtin plu asin fnsku")
_RECEIPT = words(
    "receipt ticket invoice transaction txn order check bill bon beleg transaktion rechnung factura pedido"
)
_CATEGORY = words("category cat categoria categorie kategorie group gruppe grupo subgroup class family dept department")
_TYPE = words("type typ tipo art kind")
_PLACE = words("store shop location branch outlet warehouse plant site tienda loja magasin filiale standort sucursal")
_ASIDE = words(
    "customer client buyer kunde cliente guest guests covers cashier server employee staff user seller kassierer "
    "supplier vendor lieferant payment tender card zahlung zahlungs pago paiement address street city zip postal "
    "country province phone email device register till pos table seat modifier modifiers option options size color "
    "colour brand channel url image tax taxable exempt vat currency shipping billing ship discount coupon promo "
    "promotion onpromotion marketing gift member loyalty deferred holiday weekend weather temperature temp hour "
    "minute weekday account company business online dining takeaway weight length width height rating"
)
_QUANTITY = words(
    "quantity quantities qty qnty qte quantite menge anzahl cantidad cant quantidade qtd qtde quantita aantal units "
    "unidades pieces pcs stuck stuckzahl kg kilos grams litres liters portions"
)
_SOLD = words(
    "sold demand forecast usage consumption consumed required requirement requirements vendido vendida vendidos "
    "vendidas vendu vendus vendue verkauft verkaufte absatz bedarf verbrauch demanda consumo"
)
PRICE = words(
    "price prices revenue turnover tax taxes vat gst mwst iva tva steuer tip tips gratuity fee fees discount discounts "
    "profit margin value cost costs cogs rate preis precio prix preco importe montant betrag umsatz rabatt wert valor"
)
_AMOUNT = words("amount amt total subtotal gross net brutto netto sales paid charge charges refunds")
_STOCK = words("stock inventory bestand lagerbestand existencias estoque inventario instock soh")
_LOT = words("order orders lot batch purchase purchasing bestell los losgrosse pedido lote commande")
_MIN = words("min minimum minimal mindest minimo minima")
MAX = words("max maximum maximal maximale hochst maximo maxima")
_BUYING = words("purchase purchasing buying vendor vendors supplier einkauf einkaufs ek compra achat")
_VOID = words(
    "void voided cancel cancelled canceled cancellation deleted deletion "
    "loschkennzeichen storno storniert anulado cancelado annule"
)
_REFUND = words("refund refunded return returns returned retoure erstattung ruckerstattung devolucion reembolso")
_EXPIRY = words(
    "expiry expiration expires expire exp sled bbd bbe mhd dlc dluo ddm caducidad vencimiento validade peremption "
    "verfall verfalls ablauf haltbar haltbarkeit haltbarkeits mindesthaltbarkeit"
)
_ARRIVAL = words(
    "arrival arrives arriving arrived eta expected delivery deliv received receiving incoming available in gr "
    "llegada entrega livraison arrivee liefer eingang wareneingang ankunft"
)
_UOM = words("uom um me mengeneinheit basismengeneinheit bun")
_CARRIAGE = words("delivery shipping freight carriage transport drop versand liefer envio entrega livraison port")
_DATE = words("date fecha data datum day timestamp")

RULE_HINTS = (
    *("shelf_life", "lead_time", "safety_stock", "min_lot", "lot_multiple"),
    *("production_capacity", "storage_capacity", "holding_cost", "setup_cost"),
)
"""The hints that are keys of an instance."""

_Pattern = tuple[str, list[Set[str]]]


def _pattern(meaning: str, *groups: Set[str] | str) -> _Pattern:
    """A header has this meaning if it holds a word of each group."""
    return meaning, [words(group) if isinstance(group, str) else group for group in groups]


_LABELS = (
    _pattern("place", _PLACE),
    _pattern("category", _CATEGORY),
    _pattern("aside", _ASIDE),
    _pattern("id", _ITEM, _ID, "selection line transaction order"),
    _pattern("code", _BARCODE),
    _pattern("code", _ITEM | _STOCK, _ID),
    _pattern("code", "internal default", "reference code"),
)
_PATTERNS: dict[str, tuple[_Pattern, ...]] = {  # The first that fits counts.
    "numbers": (
        _pattern("money", _VOID | _REFUND, PRICE | _AMOUNT - {"total"}),
        _pattern("id", _VOID | _REFUND, _ID),
        _pattern("void", _VOID),
        _pattern("refund", _REFUND),
        _pattern("aside", "customer sale sales", "lead delay"),
        _pattern("rule", "safety security remaining rem", "time life leadtime"),
        _pattern("rule", _MIN, "restlaufzeit"),
        _pattern("shelf_life", "shelf", "life"),
        _pattern("shelf_life", _EXPIRY - {"exp"} | {"keeps", "restlaufzeit"}),
        _pattern("lead_time", "lead", "time days"),
        _pattern("lead_time", "deliv delivery", "time days"),
        _pattern("lead_time", "leadtime lieferzeit planlieferzeit delay delai plazo prazo"),
        _pattern("safety_stock", "safety buffer sicherheits", _STOCK | _QUANTITY),
        _pattern("rule", _MIN | MAX, _LOT, PRICE | _AMOUNT),
        _pattern("money", _MIN | MAX, PRICE),
        _pattern("min_lot", _MIN, _LOT | _BUYING | {"size"}),
        _pattern("min_lot", "moq"),
        _pattern("production_capacity", MAX, _LOT | {"size", "production"}),
        _pattern("storage_capacity", MAX, _STOCK | {"storage"}),
        _pattern("lot_multiple", "multiple multiples rundungswert"),
        _pattern("lot_multiple", "rounding", "value val qty quantity"),
        _pattern("lot_multiple", "pack case carton box", "size"),
        _pattern("lot_multiple", "pack case carton box", "per", _QUANTITY),
        _pattern("holding_cost", "holding carrying storage", "cost costs"),
        _pattern("setup_cost", "setup ordering changeover", "cost costs"),
        _pattern("rule", "reorder reordering meldebestand par threshold moq capacity limit scrap spoilage shrinkage"),
        _pattern("rule", _MIN | MAX),
        _pattern("rule", "re fixed low optimal", _LOT | _STOCK),
        _pattern("rule", "processing production replenishment removal use", "time"),
        _pattern("rule", "best", "before"),
        _pattern("rule", "house inhouse", "production"),
        _pattern("rule", "lot batch", "size"),
        _pattern("rule", "days weeks dias jours tage lagerkostensatz"),
        _pattern("rule", "vendor vendors supplier", _QUANTITY),
        _pattern("money", _STOCK, PRICE | {"amount"}),
        _pattern("purchase price", _BUYING, "price cost rate preis precio prix"),
        _pattern("money", "cost costs", "total goods shipping extended line"),
        _pattern("cost", "cost coste costo custo cout"),
        _pattern("valuation", "standard moving", "price"),
        _pattern("valuation", "valuation", "rate"),
        _pattern("money", PRICE),
        _pattern("aside", "reserved committed allocated blocked damaged restricted unsellable"),
        _pattern("aside", "outgoing forecasted projected"),
        _pattern("incoming", "incoming inbound transit backordered expected"),
        _pattern("incoming", "on", "order"),
        _pattern("available", "available free sellable fulfillable opening"),
        _pattern("on hand", "on in", "hand stock"),
        _pattern("on hand", "onhand unrestricted balance bal closing"),
        _pattern("code", _STOCK, _ID),
        _pattern("stock", _STOCK | {"counted", "remaining", "actual", "current"}, _STOCK | _QUANTITY),
        _pattern("aside", _QUANTITY | {"count"}, "guest guests customer covers modifier ref"),
        _pattern("demand", _QUANTITY),
        _pattern("", _SOLD, "amount"),
        _pattern("demand", _SOLD),
        _pattern("demand", _ITEM, "count"),
        _pattern("demand", "unit", "sales"),
        _pattern("money", _AMOUNT),
        *_LABELS,
        _pattern("receipt", _RECEIPT),
        _pattern("id", _ID | {"lot", "batch", "serial", "line", "charge"}),
        _pattern("status", "status"),
        _pattern("type", _TYPE),
    ),
    "text": (
        _pattern("aside", _VOID | _REFUND, _ID | {"by", "against", "policy"}),
        _pattern("void", _VOID),
        _pattern("refund", _REFUND),
        _pattern("status", "status estado statut etat stato situacao disposition"),
        _pattern("rule", "delivery order", "days"),
        _pattern("notes", "note notes comment comments memo remark remarks message tags"),
        _pattern("aside", _UOM | {"measure"}, "purchase sales weight order"),
        _pattern("unit", _UOM),
        _pattern("unit", "unit", "measure base"),
        _pattern("category", _ITEM, _TYPE),
        *_LABELS,
        _pattern("type", _TYPE | {"state"}),
        _pattern("variant", "variant variation variations"),
        _pattern("item", _ITEM),
        _pattern("receipt", _RECEIPT),
        _pattern("id", _ID | {"lot", "batch", "serial"}),
        _pattern("aside", _NAME, "point tab contact first last"),
        _pattern("name", _NAME),
    ),
    "dates": (
        _pattern("void", _VOID),
        _pattern(
            "stamp", _REFUND | words("updated update modified changed printed exported birth alert removal counted")
        ),
        _pattern("stamp", _STOCK | {"count", "snapshot"}),
        _pattern("expiry", _EXPIRY),
        _pattern("expiry", "best use sell good valid", "before by until thru"),
        _pattern("needed", "required requested requirement requirements reqd need needed demand bedarf bedarfs"),
        _pattern("receipt", "receipt"),
        _pattern("arrival", _ARRIVAL),
        _pattern("due", "due scheduled schedule promised"),
        _pattern("created", "created"),
        _pattern("made", "manufacturing manufactured manufacture mfg production produced made packed baked herstell"),
        _pattern("sold", _RECEIPT | words("sale sales sold purchase posting business trading verkaufs buchungs")),
    ),
    "terms": (  # Of a supplier.
        _pattern("", _QUANTITY | words("weight cases items lines km miles distance per")),
        _pattern("lead_time", "lead leadtime lieferzeit delai plazo prazo"),
        _pattern("lead_time", _CARRIAGE, "time", TIME_UNITS.keys() - {"h", "hour"}),
        _pattern("free_delivery_from", "free gratis gratuit gratuite gratuito franco frei kostenfrei"),
        _pattern("free_delivery_from", "carriage", "paid"),
        _pattern("delivery_cost", _CARRIAGE, words("fee fees cost costs charge charges price kosten frais gastos")),
        _pattern("min_order_value", _MIN, _LOT | _AMOUNT | _BUYING | _CARRIAGE | words("value spend wert")),
    ),
}

_FIELD_NAMES = (
    "matnr=material_number maktx=material_description meins=uom werks=plant lgort=location charg=batch "
    "bwart=movement_type budat=posting_date bdter=requirement_date bdmng=quantity bstmi=minimum_lot bstma=maximum_lot "
    "bstfe=fixed_lot bstrf=rounding_value mabst=maximum_stock eisbe=safety_stock minbe=reorder_point "
    "plifz=delivery_time webaz=processing_time dzeit=production_time mhdhb=shelf_life mhdrz=minimum_remaining_life "
    "docstatus=doc_status iprkz=period_indicator shkzg=debit_credit stprs=standard_price verpr=moving_price "
    "peinh=price_unit labst=unrestricted clabs=unrestricted speme=blocked umlme=transit vfdat=expiry "
    "hsdat=manufacture"
)
_FIELDS = dict(pair.split("=") for pair in _FIELD_NAMES.split())
"""The technical field names of SAP, as its data browser exports them, and one of ERPNext."""

_KNOWN = _DATE.union(*(group for patterns in _PATTERNS.values() for _, groups in patterns for group in groups))


def _split_compound(word: str) -> list[str]:
    """A compound as its two words: lineitem, unitprice, Transaktionsnummer."""
    if word not in _KNOWN and word not in _FIELDS:
        for cut in range(3, len(word) - 1):
            head, tail = word[:cut], word[cut:]
            head = head if head in _KNOWN else head.removesuffix("s")
            if tail in _KNOWN and (head in _KNOWN or len(tail) >= 5):
                return [head, tail]
    return _FIELDS.get(word, word).split("_")


@lru_cache(maxsize=4096)
def header_words(header: str) -> tuple[str, ...]:
    """A header's words, with compounds split, and without a prefix such as Odoo's "Order Lines/"."""
    header = re.sub(r"(?i)^(?:pos )?(?:order|invoice)?[ _]?lines?(?:_ids)?/", "", header[:100]).replace("#", " no ")
    return tuple(part for word in words_in(header) for part in _split_compound(word))


@lru_cache(maxsize=4096)
def hint(header: str, kind: Kind | Literal["terms"]) -> str:
    """What a header suggests for a column with values of this kind, or the empty text."""
    found = set(header_words(header))
    if found in ({"amount"}, {"value"}):  # It may be money or a quantity.
        return ""
    return next((meaning for meaning, groups in _PATTERNS.get(kind, ()) if all(found & group for group in groups)), "")


def is_all_known(header: str) -> bool:
    """Whether every word of a header is known. "Par stock" is a rule, but "Par baked rolls" is an item."""
    return all(word in _KNOWN or word in TIME_UNITS or len(word) < 3 for word in header_words(header))


def suggests_dates(header: str) -> bool:
    """Whether numbers such as 20270320 are dates under this header."""
    found = header_words(header)
    return bool({*found} & (_DATE | _EXPIRY | {"arrival", "eta", "before"})) or found[-1:] in (("at",), ("on",))


def ends_in_id(header: str) -> bool:
    """Whether a header names an identifier, like "Sales number" and unlike "Number sold"."""
    found = header_words(header)
    return len(found) > 1 and found[-1] in _ID and not {*found} & (_QUANTITY | _SOLD)
