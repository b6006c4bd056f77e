"""An item's order with its dates, and the sentences about it and about its site's."""

from collections.abc import Iterator

from lotsizing.ordering.history import ItemHistory
from lotsizing.ordering.notices import LIKELY_RISK
from lotsizing.ordering.order_results import Order, Purchase, SiteOrder, history_of
from lotsizing.reports.formats import Day, chance, rough
from lotsizing.reports.period_names import PeriodNames
from lotsizing.wording import counted, figure

_LONGEST_LIFE = 36_500
"""In periods. A date much further off cannot be written."""


class OrderedItem:
    """Its methods count periods from today, as the order's outlook does."""

    def __init__(self, order: Order) -> None:
        self.history: ItemHistory = history_of(order)
        self.order, self.instance = order, self.history.instance
        self.names = PeriodNames(self.instance)

    def day(self, ahead: int, *, year: bool = False) -> Day:
        """Also past the last period of sales. Only days and weeks are real dates in a workbook."""
        period, timeline = self.history.today + ahead, self.names.timeline
        label, date = timeline.label(period), timeline.day(period)
        text = self.names.short(period, year=year) if date else label
        return Day(text, label, date if date and timeline.step != "month" else label)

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

    def warnings(self) -> list[str]:
        return [f"{self.instance.name}: {warning}" for warning in self.order.warnings]

    def reasons(self) -> str:
        order = self.order
        stock = f"{figure(order.on_hand)} on hand" + f" and {figure(order.on_order)} on order" * bool(order.on_order)
        if order.expiring > 0.02 * (order.on_hand + order.on_order):
            stock += f", of which about {rough(order.expiring)} will go to waste"
        mean, low, high = map(rough, order.demand)
        span = f"{counted(order.covers, self.names.step)} to {self.day(order.covers - 1).text}"
        text = f"{stock}. The {span} should sell {mean} (from {low} to {high})."
        if not order.orders:
            return f"{text} Nothing can be ordered today."
        if not any(self.history.largest_lot(self.history.today + ahead) for ahead, _ in order.orders):
            return f"{text} Nothing can arrive on {self.day(order.orders[0][0]).text}."
        return text


class OrderedSite:
    def __init__(self, order: SiteOrder) -> None:
        self.order, self.items = order, [OrderedItem(item) for item in order.items]
        self.day = self.items[0].day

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
                outlook = f" The next delivery is likely on {self.day(min(later)).text}." if later else ""
                yield f"Nothing from {supplier.name} today.{outlook}"

    def warnings(self) -> Iterator[str]:
        """The site's but those on the input, the items', and then the items that are likely to sell out."""
        on_input = {notice.text for notice in history_of(self.order).warnings}
        yield from (warning for warning in self.order.warnings if warning not in on_input)
        yield from (warning for item in self.items for warning in item.warnings())
        for item in sorted(self.items, key=lambda item: -item.order.risk):
            if item.order.risk >= LIKELY_RISK:
                last = self.day(item.order.covers - 1).text
                yield f"{item.instance.name}: {chance(item.order.risk)} risk of selling out by {last}."
