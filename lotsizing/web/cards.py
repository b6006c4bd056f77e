"""Today's orders by supplier and day of arrival: those that were sent, and the suggestions with the user's changes."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date
from typing import NamedTuple

from lotsizing import tolerances
from lotsizing.ordering.notices import LIKELY_RISK
from lotsizing.web.data.purchases import lines_of
from lotsizing.web.models import Draft, Product, Purchase, Record, Supplier
from lotsizing.web.plans import Lot
from lotsizing.web.rendering import Now


class Line(NamedTuple):
    item: Product
    quantity: float
    lot: Lot

    @property
    def value(self) -> float:
        return self.quantity * self.item.price


class Totals(NamedTuple):
    """An order's value against its supplier's terms."""

    value: float
    fee: float
    below_minimum: float
    to_free_delivery: float

    @classmethod
    def of(cls, value: float, supplier: Supplier | None) -> "Totals":
        def missing(key: str) -> float:
            target = keys.get(key, 0.0)
            return target - value if value < target * (1 - tolerances.QUANTITY) else 0.0

        keys = supplier.keys if supplier and value else {}
        fee = (
            0.0 if "free_delivery_from" in keys and not missing("free_delivery_from") else keys.get("delivery_cost", 0)
        )
        return cls(value, fee, missing("min_order_value"), missing("free_delivery_from") if fee else 0.0)


@dataclass
class Card:
    supplier: Supplier | None
    ordered: date
    arrives: date
    lines: list[Line] = field(default_factory=list)
    others: list[Line] = field(default_factory=list)
    """What could be added."""
    draft: Draft | None = None
    purchase: Purchase | None = None
    sent: list[Record] = field(default_factory=list)
    """Its lines, if it was sent and is not cancelled."""

    @property
    def supplier_id(self) -> int:
        return self.supplier.pk if self.supplier else 0

    @property
    def topic(self) -> str:
        return f"{self.ordered}-{self.supplier_id}-{self.arrives}"

    @property
    def totals(self) -> Totals:
        values = [line.quantity * line.list_price for line in self.sent] or [line.value for line in self.lines]
        return Totals.of(sum(values), self.supplier)

    @property
    def short(self) -> list[Line]:
        """Once it is sent: what a later count, party or delivery has made likely to run out all the same."""
        return [
            line
            for line in (*self.lines, *self.others)
            if self.sent and line.lot.risk(0) >= LIKELY_RISK and line.lot.suggested
        ]

    @property
    def is_to_send(self) -> bool:
        return not self.sent and any(line.quantity for line in self.lines)


def cards_of(now: Now, products: Mapping[int, Product]) -> list[Card]:
    """By deadline. Of a supplier's cards without any line, at most the first is kept."""
    cards: dict[tuple[int, date], Card] = {}
    drafts = {each.topic: each for each in Draft.objects.filter(topic__startswith=str(now.today))}

    def card(supplier: Supplier | None, arrives: date) -> Card:
        if (key := (supplier.pk if supplier else 0, arrives)) not in cards:
            cards[key] = Card(supplier, now.today, arrives)
            cards[key].draft = drafts.get(cards[key].topic)
        return cards[key]

    for item in (products[pk] for pk in now.items if pk in products and not products[pk].is_made):
        for arrives, lot in now.items[item.pk].lots.items():
            own = card(item.supplier, arrives)
            changed = own.draft.quantities.get(str(item.pk)) if own.draft else None
            line = Line(item, lot.suggested if changed is None else changed, lot)
            (own.lines if lot.suggested or changed is not None else own.others).append(line)
    purchases = [*Purchase.objects.filter(ordered=now.today).select_related("supplier")]
    lines = lines_of(purchases)
    for purchase in purchases:
        own = card(purchase.supplier, purchase.arrives)
        if not own.sent:
            own.purchase, own.sent = purchase, [line for line in lines.get(purchase.pk, ()) if line.quantity]
    in_use = {each.supplier_id for each in cards.values() if each.sent or each.lines}
    spare = {key[0]: cards[key] for key in sorted(cards, reverse=True) if key[0] not in in_use and cards[key].others}
    shown = [*(each for each in cards.values() if each.sent or each.lines), *spare.values()]
    return sorted(shown, key=_urgency)


def _urgency(card: Card) -> tuple[object, ...]:
    deadline = card.supplier.keys.get("order_by", "24:00") if card.supplier else "25:00"
    return not (card.sent or card.lines), deadline, card.supplier_id, card.arrives
