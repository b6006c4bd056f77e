"""An item's order with its dates, and the sentences about it and about its site's."""

from collections.abc import Iterator

from lotsizing.model.drivers import PRICE
from lotsizing.model.parties import Contact
from lotsizing.model.timeline import clock_text
from lotsizing.ordering.history import ItemHistory, SiteHistory
from lotsizing.ordering.order_results import BatchToMake, Effect, Order, OrderLine, Purchase, SiteOrder, history_of
from lotsizing.reports.formats import Day, money, rough
from lotsizing.reports.period_names import PeriodNames
from lotsizing.wording import counted, figure, listing

MAKE = "Make"
"""In sheets and file names, it stands in place of a supplier for what is made."""
_LONGEST_LIFE = 36_500
"""In periods. A date much further off cannot be written."""


class OrderedItem:
    """Its methods count periods from today, as the order's outlook does."""

    def __init__(self, order: Order) -> None:
        self.history: ItemHistory = history_of(order)
        self.order, self.instance = order, self.history.instance
        self.names = PeriodNames(self.instance)

    def day(self, ahead: int, *, year: bool = False) -> Day:
        return self.names.any_day(self.history.today + ahead, year=year)

    def title(self) -> str:
        return f"Orders for {self.day(0, year=True).text}"

    def use_by(self, ahead: int) -> Day | None:
        """The last period in which a lot that arrives then can be used."""
        life = self.instance.shelf_life
        return self.day(ahead + min(life, _LONGEST_LIFE) - 1) if life else None

    def cost(self, ahead: int, quantity: float) -> float:
        row, instance = self.history.row(self.history.today + ahead), self.instance
        return instance.setup_cost.item(row) + instance.unit_cost.item(row) * float(instance.billed(quantity))

    def on_order(self, ahead: int) -> float:
        """What earlier orders bring then. What comes today counts as on hand."""
        return sum(receipt.quantity for receipt in self.instance.receipts if receipt.period == ahead > 0)

    def stock_text(self) -> str:
        """This morning's stock, and then what is due today and what comes later."""
        order = self.order
        parts = [
            _short(order.on_hand - order.due_today),
            *(figure(each) for each in (order.due_today, order.on_order) if each),
        ]
        return " + ".join(parts)

    def reasons(self) -> str:
        order = self.order
        stock = f"{_short(order.on_hand - order.due_today)} on hand"
        stock += f", {figure(order.due_today)} due today" * bool(order.due_today)
        stock += f" and {figure(order.on_order)} on order" * bool(order.on_order)
        if order.expiring > 0.02 * (order.on_hand + order.on_order):
            stock += f", of which about {rough(order.expiring)} will go to waste"
        mean, low, high = map(rough, order.demand)
        span = f"{counted(order.covers, self.names.step)} to {self.day(order.covers - 1).text}"
        text = f"{stock}. The {span} should {'use' if self.history.is_used else 'sell'} {mean} (from {low} to {high})."
        text = " ".join([text, *map(self._effect_text, order.effects)])
        if not order.orders:
            return f"{text} Nothing can be ordered today."
        if not any(self.history.largest_lot(self.history.today + ahead) for ahead, _ in order.orders):
            return f"{text} Nothing can arrive on {self.day(order.orders[0][0]).text}."
        return text

    def _effect_text(self, effect: Effect) -> str:
        """Such as "Promotion from Thu 11 Mar: about 3 times the usual."."""
        names = [
            f"a price of {money(value)}"
            if name == PRICE
            else {0.0: f"no {name}", 1.0: name}.get(value, f"{name} at {figure(value)}")
            for name, value in effect.drivers.items()
        ]
        what = listing(names) + f" for {effect.sold}" * (effect.sold != self.order.instance.name)
        when = f"from {self.day(effect.start).text}" if effect.start else f"until {self.day(effect.stop - 1).text}"
        return f"{what[0].upper()}{what[1:]} {when}: {effect.size}."


def _short(stock: float) -> str:
    """A stock that was worked out has more digits than it deserves."""
    return figure(round(max(stock, 0.0), 2 if stock < 100 else 1) or round(max(stock, 0.0), 9))


class OrderedSite:
    def __init__(self, order: SiteOrder) -> None:
        self.order, self.items = order, [OrderedItem(item) for item in order.items]
        self.day = self.items[0].day
        self.history: SiteHistory = history_of(order)
        self.pack_names = {item.instance.name: item.history.pack_name for item in self.items}
        made = {item.instance.name for item in self.items if item.history.made}
        self._vans = {
            each.name
            for each in order.instance.suppliers
            if each.items and all(map(self._is_sent, each.items)) and made >= {*each.items}
        }
        self.purchases = [each for each in order.orders if each.supplier not in self._vans]
        self.packing = [each for each in order.orders if each.supplier in self._vans]
        self.making = [self._as_purchase(batch) for batch in order.batches]
        """The batches as lines of a sheet, so that they are read back as any order is."""

    def item(self, name: str) -> OrderedItem:
        return self.items[self.order.instance.position(name)]

    def sent_item(self, name: str) -> str:
        """The kitchen's item that an item at a shop is."""
        return next(iter(self.history.recipes[name]))

    def _is_sent(self, name: str) -> bool:
        return [*self.history.recipes.get(name, {}).values()] == [1]

    def _as_purchase(self, batch: BatchToMake) -> Purchase:
        history = self.item(batch.item).history
        value = history.instance.unit_cost.item(history.row(history.today + batch.ahead)) * batch.quantity
        line = OrderLine(batch.item, history.code, batch.packs, batch.quantity, batch.unit, value)
        return Purchase(MAKE, batch.ready, batch.ahead, (line,), value, 0.0, 0.0)

    def supplier(self, purchase: Purchase) -> str:
        return purchase.supplier or ("No supplier" if self.order.instance.suppliers else "Order")

    def has_fee(self, purchase: Purchase) -> bool:
        """Whether its supplier charges for a delivery on that day, unless the order is large enough."""
        history = self.items[0].history
        row = history.row(history.today + purchase.ahead)
        return any(each.delivery_cost[row] for each in self.order.instance.suppliers if each.name == purchase.supplier)

    def idle_suppliers(self) -> Iterator[str]:
        """A sentence on each supplier from whom nothing is ordered."""
        for supplier in self.order.instance.suppliers:
            if all(purchase.supplier != supplier.name for purchase in self.order.orders):
                later = [at for row in supplier.rows for at in self.order.items[row].outlook.nonzero()[0].tolist()]
                outlook = f" Its next delivery will likely be on {self.day(min(later)).text}." if later else ""
                yield f"Nothing {'for' if supplier.name in self._vans else 'from'} {supplier.name} today.{outlook}"

    def heading(self, purchase: Purchase) -> list[tuple[str, str]]:
        """Who orders from whom, under which number, and for when."""
        buyer, contact = self.history.buyer, self.history.contacts.get(purchase.supplier, Contact())
        facts = {
            "Order no": purchase.number,
            "From": ", ".join(filter(None, buyer)),
            "To": ", ".join(filter(None, [purchase.supplier, contact.email, contact.phone])) * any(contact[:2]),
            "Account": contact.account,
            "Ordered": self.day(0, year=True).text,
            "Delivery": self.day(purchase.ahead, year=True).text,
        }
        return [(name, text) for name, text in facts.items() if text]

    def deadline(self, purchase: Purchase) -> str:
        """By when to send it, unless that time has passed."""
        minute = self.history.contacts.get(purchase.supplier, Contact()).order_by
        is_late = any(item.history.lead_times for item in self.items if item.instance.name == purchase.lines[0].item)
        return "" if minute is None or is_late else clock_text(minute)
