"""The words that name a column's role or a unit, in English, Spanish, Portuguese, French and German.

A role is what a column holds, such as `date`, `item`, `demand` or a key of an instance. `role` finds it for a header.
"""

import re
from functools import lru_cache

from lotsizing.model.keys import KEYS
from lotsizing.model.measures import is_measure
from lotsizing.model.names import by_word, plain, words

FLAT_KEYS = {
    "opening_stock": "Fresh stock on hand in the first period.",
    "decay_by_age": "Decay in a lot's first period, its second, and so on: 1%,3%,8%. The last repeats.",
    "holding_cost_by_age": "Holding cost in a lot's first period, its second, and so on.",
    "no_delivery": "Weekdays on which nothing arrives: Sat,Sun.",
    "delivery_days": "The only weekdays on which something arrives: Mon,Thu.",
    "no_order": "Weekdays on which nothing can be ordered: Sat,Sun. An order then falls on the working day before.",
}
"""The spellings that tables and `--set` take beside the keys of an instance file."""

# A role's words stand in order of preference. A phrase is joined by underscores.
_ROLES = {
    "date": "date fecha data datum timestamp datetime",
    "day": "day dia jour tag weekday wochentag",
    "week": "week semana semaine woche kw kalenderwoche wk",
    "month": "month mes mois monat",
    "period": "period periodo periode zeitraum t time quarter trimestre quartal",
    "year": "year ano annee jahr",
    "item": "item product article ingredient articulo producto ingrediente artigo produto produit artikel produkt "
    "zutat name nombre nome nom bezeichnung sku material reference referencia description descripcion descricao",
    "demand": "demand demanda demande procura bedarf nachfrage forecast prevision pronostico previsao prognose "
    "requirement quantity qty cantidad cant quantidade qtd qtde quantite qte menge anzahl sold vendido vendidas "
    "vendidos vendu vendus verkauft units unidades unites stuck usage used consumption consumo consommation "
    "verbrauch absatz sales ventas venta vendas venda ventes vente verkauf verkaufe",
    "total": "total totals totales totais totaux subtotal sum suma soma somme summe gesamt gesamtsumme insgesamt "
    "zwischensumme gesamtergebnis average mean promedio moyenne durchschnitt mittelwert",
    "index": "index id no nr n num row line fila linha ligne zeile indice unnamed_0 ticket receipt invoice hour hora "
    "heure uhrzeit",
    "notes": "notes note comment comments remarks remark notas nota comentarios comentario observaciones "
    "observacoes remarques remarque commentaire commentaires notizen notiz bemerkung bemerkungen kommentar",
    "other": "price prices precio preco prix preis revenue turnover ingresos importe receita faturamento umsatz "
    "unit_price sale_price selling_price temperature temperatura temperatur store tienda loja magasin filiale "
    "category categoria categorie kategorie",
    "setup_cost": "setup delivery_fee order_cost ordering_cost fixed_cost delivery_cost costo_fijo coste_fijo "
    "costo_pedido coste_pedido costo_preparacion coste_preparacion custo_fixo custo_pedido cout_fixe cout_commande "
    "cout_lancement rustkosten bestellkosten fixkosten",
    "unit_cost": "cost_unit purchase_price purchase_cost costo_unitario coste_unitario precio_compra custo_unitario "
    "preco_compra cout_unitaire prix_achat stuckkosten einkaufspreis",
    "holding_cost": "holding carrying_cost storage_cost costo_almacenamiento coste_almacenamiento costo_mantenimiento "
    "coste_mantenimiento custo_armazenagem custo_estocagem cout_stockage cout_possession lagerkosten",
    "decay": "decay_rate spoilage deterioro merma deterioracao deterioration verderb schwund",
    "shelf_life": "shelflife expires_after vida_util duree_vie duree_conservation haltbarkeit",
    "storage_capacity": "storage storage_limit fridge_space max_stock capacidad_almacenamiento "
    "capacidade_armazenagem capacite_stockage lagerkapazitat",
    "production_capacity": "max_lot max_order capacidad_produccion capacidade_producao capacite_production "
    "produktionskapazitat",
    "min_lot": "min_order minimum_order minimum_lot moq pedido_minimo lote_minimo commande_minimum mindestmenge",
    "lot_multiple": "pack pack_size case_size multiplo colisage packungsgrosse",
    "lead_time": "plazo_entrega prazo_entrega delai_livraison lieferzeit",
    "safety_stock": "stock_seguridad estoque_seguranca stock_securite sicherheitsbestand",
    "opening_stock": "initial_stock on_hand stock_inicial estoque_inicial stock_initial anfangsbestand",
    "order_of_use": "removal_strategy",
    "sold_out": "stockout out_stock agotado esgotado epuise ausverkauft",
    "discounts": "descuentos descontos remises rabatte",
    "unit": "unidad unidade unite einheit uom",
    "currency": "moneda moeda devise wahrung",
    "ordered": "order_date order ordered order_on fecha_pedido data_pedido date_commande bestelldatum",
    "arrival": "arrives arrived arrival_date received delivery delivery_date due llegada fecha_llegada entrega "
    "fecha_entrega chegada data_chegada arrivee date_arrivee livraison ankunft eingang lieferdatum",
    "expiry": "expires expiry_date expiration expiration_date use_by best_before last_period caducidad "
    "fecha_caducidad vencimiento fecha_vencimiento validade data_validade peremption date_peremption dlc ablauf "
    "ablaufdatum verfallsdatum mhd",
    "age": "edad idade alter",
    "stock": "inventory existencias inventario estoque inventaire bestand lagerbestand",
    "calendar": "calendario calendrier kalender",
    "items": "products articles articulos productos artigos produtos produits produkte",
    "orders": "pedidos commandes bestellungen production lot lots",
}
_LINKS = words("of the per in de del la el da do du des d l par por pro")
_MODIFIERS = words(
    "daily weekly monthly expected sale business start starting ending number code diaria semanal mensual prevista "
    "previsto vendida vendue verkaufte numero codigo general grand geral"
)

PERIOD_ROLES = ("date", "period", "day", "week", "month", "year")
KEY_ROLES = frozenset({*KEYS, *FLAT_KEYS} - {"name", "periods", "demand", "notes"})

_RANKS = {
    word: (role, rank)
    for role in (*KEY_ROLES, *_ROLES)
    for rank, word in enumerate(dict.fromkeys([role, *_ROLES.get(role, "").split()]))
}


def split_unit(header: str) -> tuple[str, str]:
    """A header without the unit that follows it in brackets, and that unit."""
    found = re.fullmatch(r"(.*?\S)\s*(?:[(\[（]\s*([^()\[\]]{1,24}?)\s*[)\]）]|(%))", header[:200], re.DOTALL)
    if found:
        return found[1], found[2] or found[3]
    for count in (2, 1):  # Or without brackets, after a key or a quantity: "Lead time in working days", "Qty kg".
        pattern = rf"(.*?[^\W_])(?:[\s_]+(?:per|por|par|pro|in|en|em))?[\s_/]+((?:[^\W_]+[\s_]){{{count - 1}}}[^\W_]+)"
        if found := re.fullmatch(pattern, header[:200], re.IGNORECASE):
            unit = re.split(r"[\s_]", plain(found[2]))
            is_time = all(word in TIME_UNITS or word in WORKING for word in unit)
            is_size = count == 1 and is_measure(unit[0])
            if (is_time or is_size) and ranked_role(found[1])[0] in (*KEY_ROLES, *["demand"] * is_size):
                return found[1], found[2]
    return header, ""


def words_in(text: str) -> list[str]:
    """The plain words of a header: `unitPrice` and "Unit price" have the same two."""
    return re.findall(r"[^\W_]+", plain(re.sub(r"(?<=[a-z])(?=[A-Z][A-Za-z])", " ", text)))


@lru_cache(maxsize=4096)
def ranked_role(header: str) -> tuple[str | None, int]:
    """The role of a header made only of known words, and its word's rank among that role's (0 is the best)."""
    parts = words_in(split_unit(header)[0])
    if header in ("#", "№"):
        return "index", 0
    if len(parts) > 1 and parts[-1] in UNITS:
        parts.pop()
    for phrase in (parts, parts := [word for word in parts if word not in _LINKS]):
        if "_".join(phrase) in _RANKS:
            return _RANKS["_".join(phrase)]
    found = [_RANKS.get(word, (None, 0)) for word in parts if word not in _MODIFIERS]
    roles = {role for role, _ in found}
    for role, companions in _COMPOUNDS.items():
        if role in roles and roles <= {role, *companions}:
            return role, min(rank for other, rank in found if other == role) + 50 * ("index" in roles)
    return None, 0


def role(cell: object) -> str | None:
    """The role that a header cell names, if any."""
    return ranked_role(cell)[0] if isinstance(cell, str) and 0 < len(cell) < 100 else None


_TIME_WORDS = {
    "hour": "h hr hrs hour hours hora horas heure heures stunde stunden",
    "day": "d day days dia dias jour jours tag tage tagen werktage arbeitstage workdays",
    "week": "w wk wks week weeks semana semanas semaine semaines woche wochen",
    "month": "month months mes meses mois monat monate",
    "year": "yr year years ano anos an ans annee jahr jahre",
}
TIME_UNITS = by_word(_TIME_WORDS)
UNITS = words("kg g t lb lbs oz l ml pcs pc ea uds un stk eur usd gbp days dias jours tage")
"""The units that may follow a header without brackets."""
WORKING = words("working business work habiles laborables uteis ouvres ouvrables werktage arbeitstage workdays")
"""Words that make days working days."""

_COMPOUNDS: dict[str, tuple[str, ...]] = {
    "date": ("demand", "period", "index"),
    "day": ("week", "index"),
    "week": ("index", "date"),
    "month": ("index", "year"),
    "period": ("index",),
    "demand": ("total", "index"),
    "item": ("index",),
    "total": (),
}
"""Which other words a header of several may hold, and still have a role: "sales date", "total units sold"."""
