"""What the words inside a header say of its column: "Lineitem quantity", `transaction_qty`, "Best Before Date".

`vocabulary.role` knows a header only as a whole. A hint is weaker, and depends on the kind of the column's values:
"Expiration" is a date of expiry over dates, and a shelf life over numbers.
"""

import re
from functools import lru_cache
from typing import Literal

from lotsizing.reading.vocabulary import TIME_UNITS, words, words_in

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
    "arrival arrives arriving arrived eta expected delivery deliv received incoming available in gr "
    "llegada entrega livraison arrivee liefer eingang wareneingang ankunft"
)
_UOM = words("uom um me mengeneinheit basismengeneinheit bun")
_DATE = words("date fecha data datum day timestamp")

RULE_HINTS = (
    *("shelf_life", "lead_time", "safety_stock", "min_lot", "lot_multiple"),
    *("production_capacity", "storage_capacity", "holding_cost", "setup_cost"),
)
"""The hints that are keys of an instance."""

_Sign = tuple[str, list[frozenset[str]]]


def _sign(says: str, *groups: frozenset[str] | str) -> _Sign:
    """A header says this if it has a word of each group."""
    return says, [words(group) if isinstance(group, str) else group for group in groups]


_LABELS = (
    _sign("place", _PLACE),
    _sign("category", _CATEGORY),
    _sign("aside", _ASIDE),
    _sign("id", _ITEM, _ID, "selection line transaction order"),
    _sign("code", _BARCODE),
    _sign("code", _ITEM | _STOCK, _ID),
    _sign("code", "internal default", "reference code"),
)
_SIGNS: dict[Kind, tuple[_Sign, ...]] = {  # The first that fits counts.
    "numbers": (
        _sign("money", _VOID | _REFUND, PRICE | _AMOUNT - {"total"}),
        _sign("id", _VOID | _REFUND, _ID),
        _sign("void", _VOID),
        _sign("refund", _REFUND),
        _sign("aside", "customer sale sales", "lead delay"),
        _sign("rule", "safety security remaining rem", "time life leadtime"),
        _sign("shelf_life", "shelf", "life"),
        _sign("shelf_life", _EXPIRY - {"exp"} | {"keeps", "restlaufzeit"}),
        _sign("lead_time", "lead", "time days"),
        _sign("lead_time", "deliv delivery", "time days"),
        _sign("lead_time", "leadtime lieferzeit planlieferzeit delay delai plazo prazo"),
        _sign("safety_stock", "safety buffer sicherheits", _STOCK | _QUANTITY),
        _sign("rule", _MIN | MAX, _LOT, PRICE | _AMOUNT),
        _sign("money", _MIN | MAX, PRICE),
        _sign("min_lot", _MIN, _LOT | _BUYING | {"size"}),
        _sign("min_lot", "moq"),
        _sign("production_capacity", MAX, _LOT | {"size", "production"}),
        _sign("storage_capacity", MAX, _STOCK | {"storage"}),
        _sign("lot_multiple", "multiple multiples rundungswert"),
        _sign("lot_multiple", "rounding", "value val qty quantity"),
        _sign("lot_multiple", "pack case carton box", "size"),
        _sign("lot_multiple", "pack case carton box", "per", _QUANTITY),
        _sign("holding_cost", "holding carrying storage", "cost costs"),
        _sign("setup_cost", "setup ordering changeover", "cost costs"),
        _sign("rule", "reorder reordering meldebestand par threshold moq capacity limit scrap spoilage shrinkage"),
        _sign("rule", _MIN | MAX),
        _sign("rule", "re fixed low optimal", _LOT | _STOCK),
        _sign("rule", "processing production replenishment removal use", "time"),
        _sign("rule", "best", "before"),
        _sign("rule", "house inhouse", "production"),
        _sign("rule", "lot batch", "size"),
        _sign("rule", "days weeks dias jours tage lagerkostensatz"),
        _sign("rule", "vendor vendors supplier", _QUANTITY),
        _sign("money", _STOCK, PRICE | {"amount"}),
        _sign("purchase price", _BUYING, "price cost rate preis precio prix"),
        _sign("money", "cost costs", "total goods shipping extended line"),
        _sign("cost", "cost coste costo custo cout"),
        _sign("valuation", "standard moving", "price"),
        _sign("valuation", "valuation", "rate"),
        _sign("money", PRICE),
        _sign(
            "aside", "reserved committed allocated blocked damaged restricted unsellable outgoing forecasted projected"
        ),
        _sign("incoming", "incoming inbound transit backordered expected"),
        _sign("incoming", "on", "order"),
        _sign("available", "available free sellable fulfillable opening"),
        _sign("on hand", "on in", "hand stock"),
        _sign("on hand", "onhand unrestricted balance bal closing"),
        _sign("code", _STOCK, _ID),
        _sign("stock", _STOCK | {"counted", "remaining", "actual", "current"}, _STOCK | _QUANTITY),
        _sign("aside", _QUANTITY | {"count"}, "guest guests customer covers modifier ref"),
        _sign("demand", _QUANTITY),
        _sign("", _SOLD, "amount"),
        _sign("demand", _SOLD),
        _sign("demand", _ITEM, "count"),
        _sign("demand", "unit", "sales"),
        _sign("money", _AMOUNT),
        *_LABELS,
        _sign("receipt", _RECEIPT),
        _sign("id", _ID | {"lot", "batch", "serial", "line", "charge"}),
        _sign("status", "status"),
        _sign("type", _TYPE),
    ),
    "text": (
        _sign("aside", _VOID | _REFUND, _ID | {"by", "against", "policy"}),
        _sign("void", _VOID),
        _sign("refund", _REFUND),
        _sign("status", "status estado statut etat stato situacao docstatus disposition"),
        _sign("rule", "delivery order", "days"),
        _sign("notes", "note notes comment comments memo remark remarks message tags"),
        _sign("aside", _UOM | {"measure"}, "purchase sales weight order"),
        _sign("unit", _UOM),
        _sign("unit", "unit", "measure base"),
        _sign("category", _ITEM, _TYPE),
        *_LABELS,
        _sign("type", _TYPE | {"state"}),
        _sign("variant", "variant variation variations"),
        _sign("item", _ITEM),
        _sign("receipt", _RECEIPT),
        _sign("id", _ID | {"lot", "batch", "serial"}),
        _sign("aside", _NAME, "point tab contact first last"),
        _sign("name", _NAME),
    ),
    "dates": (
        _sign("void", _VOID),
        _sign("stamp", _REFUND | words("updated update modified changed printed exported birth alert removal counted")),
        _sign("stamp", _STOCK | {"count", "snapshot"}),
        _sign("expiry", _EXPIRY),
        _sign("expiry", "best use sell good valid", "before by until thru"),
        _sign("needed", "required requested requirement requirements reqd need needed demand bedarf bedarfs"),
        _sign("receipt", "receipt"),
        _sign("arrival", _ARRIVAL),
        _sign("due", "due scheduled promised"),
        _sign("created", "created"),
        _sign("made", "manufacturing manufactured manufacture mfg production produced made packed baked herstell"),
        _sign("sold", _RECEIPT | words("sale sales sold purchase posting business trading verkaufs buchungs")),
    ),
}

_SAP = {
    "matnr": "material number",
    "maktx": "material description",
    "meins": "uom",
    "werks": "plant",
    "lgort": "location",
    "charg": "batch",
    "bwart": "movement type",
    "budat": "posting date",
    "bdter": "requirement date",
    "bdmng": "quantity",
    "bstmi": "minimum lot",
    "bstma": "maximum lot",
    "bstfe": "fixed lot",
    "bstrf": "rounding value",
    "mabst": "maximum stock",
    "eisbe": "safety stock",
    "minbe": "reorder point",
    "plifz": "delivery time",
    "webaz": "processing time",
    "dzeit": "production time",
    "mhdhb": "shelf life",
    "mhdrz": "remaining life",
    "stprs": "standard price",
    "verpr": "moving price",
    "peinh": "price unit",
    "labst": "unrestricted",
    "clabs": "unrestricted",
    "speme": "blocked",
    "umlme": "transit",
    "vfdat": "expiry",
    "hsdat": "manufacture",
}
"""SAP's technical field names, as its data browser exports them."""

_KNOWN = (
    frozenset(word for signs in _SIGNS.values() for _, groups in signs for group in groups for word in group) | _DATE
)


def _parts(word: str) -> list[str]:
    """A compound as its two words: lineitem, unitprice, Transaktionsnummer."""
    if word not in _KNOWN:
        for cut in range(3, len(word) - 1):
            head, tail = word[:cut], word[cut:]
            head = head if head in _KNOWN else head.removesuffix("s")
            if tail in _KNOWN and (head in _KNOWN or len(tail) >= 5):
                return [head, tail]
    return _SAP.get(word, word).split()


@lru_cache(maxsize=4096)
def header_words(header: str) -> tuple[str, ...]:
    """In a path such as Odoo's "Order Lines/Product/Name", the words "Order Lines" say nothing of the column."""
    header = re.sub(r"(?i)^(?:pos )?(?:order|invoice)?[ _]?lines?(?:_ids)?/", "", header[:100]).replace("#", " no ")
    return tuple(part for word in words_in(header) for part in _parts(word))


@lru_cache(maxsize=4096)
def hint(header: str, kind: Kind) -> str:
    """What a header says of a column with values of this kind, or the empty text."""
    found = set(header_words(header))
    if found in ({"amount"}, {"value"}):  # It may be money or a quantity.
        return ""
    return next((says for says, groups in _SIGNS.get(kind, ()) if all(found & group for group in groups)), "")


def is_all_known(header: str) -> bool:
    """False for "Par baked rolls", which has a word of a rule in it, but also one that no header of a rule has."""
    return all(word in _KNOWN or word in TIME_UNITS or len(word) < 3 for word in header_words(header))


def speaks_of_dates(header: str) -> bool:
    """Whether numbers such as 20270320 under it are dates."""
    found = header_words(header)
    return bool({*found} & (_DATE | _EXPIRY | {"arrival", "eta", "before"})) or found[-1:] in (("at",), ("on",))


def ends_in_id(header: str) -> bool:
    """Whether it is headed like "Sales number", unlike "Number sold"."""
    found = header_words(header)
    return len(found) > 1 and found[-1] in _ID and not {*found} & (_QUANTITY | _SOLD)
