"""The tables of an order. Each `Column` gives its title for people, its header in sheets, its type and value.

`lotsizing order --orders` reads the sheets of `orders_table` and `lines_table` back, by their headers.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from lotsizing.ordering.order_results import Failure, Order, OrderLine, Purchase, packs_in
from lotsizing.reports.formats import (
    CHANCE,
    COUNT,
    DAY,
    ESTIMATE,
    FIGURES,
    LOT_SIZE,
    MONEY,
    NAME,
    TEXT,
    int_if_whole,
    money,
    rough,
    with_unit,
)
from lotsizing.reports.orders.ordered import OrderedItem, OrderedSite
from lotsizing.reports.structure import Column, Table
from lotsizing.wording import counted, figure

LEGEND = (
    "Stock is on hand + due today + on order. Demand is from today until the next delivery, with the range that "
    "holds 8 times in 10. Sells out is the risk in that time, once the order is in. "
    "Waste is the part of this order likely to spoil."
)


class _Lot(NamedTuple):
    item: OrderedItem
    ahead: int
    quantity: float
    is_first: bool
    """Of an item's lots, the first shows the reasons."""

    @property
    def packs(self) -> int | None:
        return packs_in(self.quantity, self.item.instance)

    def text(self) -> str:
        return with_unit(self.quantity, self.item.instance.unit) if self.quantity else "none"


def lots_of(item: OrderedItem) -> list[_Lot]:
    """Those that are due today, or else one lot of nothing."""
    due = [(ahead, quantity) for ahead, quantity in item.order.orders if quantity] or [(0, 0.0)]
    return [_Lot(item, ahead, quantity, is_first=not at) for at, (ahead, quantity) in enumerate(due)]


def orders_table(items: Sequence[OrderedItem], *, only_ordered: bool = False) -> Table[_Lot]:
    """Today's lots by item."""

    def reason(title: str, value: Callable[[Order], str], *, minor: bool = True) -> Column[_Lot]:
        return Column(title, None, FIGURES, lambda lot: value(lot.item.order) if lot.is_first else None, minor=minor)

    columns: list[Column[_Lot]] = [
        Column("Item", "item", NAME, lambda lot: lot.item.instance.name),
        Column("Order", None, FIGURES, _Lot.text),
        Column(
            "Packs",
            None,
            FIGURES,
            lambda lot: _packs_text(lot.packs, lot.quantity, lot.item.history.pack_name),
            minor=True,
        ),
        Column(None, "order date", DAY, lambda lot: lot.item.day(0)),
        Column("Arrives", "arrival", DAY, lambda lot: lot.item.day(lot.ahead) if lot.quantity else None),
        Column(None, "quantity", LOT_SIZE, lambda lot: int_if_whole(lot.quantity)),
        Column(None, "cost", MONEY, lambda lot: round(lot.item.cost(lot.ahead, lot.quantity), 2)),
        Column(None, "use by", DAY, lambda lot: lot.item.use_by(lot.ahead)),
        Column(None, "packs", COUNT, lambda lot: lot.packs),
        Column(
            None,
            "unit" if any(item.instance.unit for item in items) else None,
            TEXT,
            lambda lot: lot.item.instance.unit,
        ),
        Column("Stock", None, FIGURES, lambda lot: lot.item.stock_text() if lot.is_first else None, minor=True),
        reason("Demand", lambda order: "{} ({}–{})".format(*map(rough, order.demand))),
        reason("Sells out", lambda order: CHANCE.show(order.risk), minor=False),
        reason("Waste", lambda order: rough(order.waste) if order.waste > 0.005 * order.quantity else ""),
    ]
    return Table([lot for item in items for lot in lots_of(item) if lot.quantity or not only_ordered], columns)


def _packs_text(packs: int | None, quantity: float, name: str) -> str:
    """As in 3 × 12, or 3 sacks × 25. Packs of one are not worth a mention unless they have a name."""
    if packs and name:
        return f"{counted(packs, name)} × {figure(quantity / packs)}"
    return f"{packs:,} × {figure(quantity / packs)}" if packs and abs(quantity / packs - 1) > 1e-9 else ""


class Line(NamedTuple):
    site: OrderedSite
    purchase: Purchase
    line: OrderLine


def lines_table(
    lines: Sequence[Line], *, first_title: str = "Item", with_supplier: bool = False, with_marks: bool = False
) -> Table[Line]:
    """What a supplier is sent. `with_marks` adds a column in which to mark it as sent."""
    has_names = any(row.site.pack_names[row.line.item] for row in lines)
    columns: list[Column[Line]] = [
        Column(None, "supplier" if with_supplier else None, NAME, lambda row: row.purchase.supplier),
        Column(first_title, "item", NAME, lambda row: row.line.item),
        Column("Code", "code", TEXT, lambda row: row.line.code),
        Column(
            "Packs",
            None,
            FIGURES,
            lambda row: _packs_text(row.line.packs, row.line.quantity, row.site.pack_names[row.line.item]),
        ),
        Column(None, "packs", COUNT, lambda row: row.line.packs),
        Column("Quantity", None, FIGURES, lambda row: with_unit(row.line.quantity, row.line.unit)),
        Column(None, "quantity", FIGURES, lambda row: int_if_whole(row.line.quantity)),
        Column(None, "unit", TEXT, lambda row: row.line.unit),
        Column("Value", "value", MONEY, lambda row: round(row.line.value, 2), shown=lambda row: money(row.line.value)),
        Column(None, "order date", DAY, lambda row: row.site.day(0)),
        Column(None, "delivery date", DAY, lambda row: row.site.day(row.purchase.ahead)),
        Column(None, "pack name" if has_names else None, TEXT, lambda row: row.site.pack_names[row.line.item]),
        Column(None, "order no", TEXT, lambda row: row.purchase.number),
        Column(None, "sent" if with_marks else None, TEXT, lambda _: None),
    ]
    return Table(lines, columns)


def lines_of(site: OrderedSite, *purchases: Purchase) -> list[Line]:
    return [Line(site, purchase, line) for purchase in purchases for line in purchase.lines]


def purchases_table(site: OrderedSite) -> Table[Purchase]:
    """Each supplier's order against its terms, and their total."""
    columns: list[Column[Purchase]] = [
        Column("Supplier", None, NAME, site.supplier),
        Column("Arrives", None, DAY, lambda each: site.day(each.ahead)),
        Column("Send by", None, TEXT, site.deadline),
        Column("Items", None, COUNT, lambda each: len(each.lines), minor=True),
        Column("Value", None, MONEY, lambda each: each.value),
        Column("Minimum", None, MONEY, lambda each: each.minimum or None, minor=True),
        Column("Fee", None, FIGURES, lambda each: money(each.fee) if each.fee else "free" * site.has_fee(each)),
    ]
    purchases = site.purchases
    total = {"Supplier": "Total", "Items": f"{sum(len(each.lines) for each in purchases):,}"}
    total["Value"] = money(sum(each.value for each in purchases))
    if fees := sum(each.fee for each in purchases):
        total["Fee"] = money(fees)
    return Table(purchases, columns, [total] * (len(purchases) > 1))


def reasons_table(items: Sequence[OrderedItem], failures: Sequence[Failure], warnings: Sequence[str]) -> Table[Order]:
    columns: list[Column[Order]] = [
        Column(None, "item", NAME, lambda order: order.instance.name),
        Column(None, "on hand", ESTIMATE, lambda order: order.on_hand - order.due_today),
        Column(None, "on order", ESTIMATE, lambda order: order.on_order),
        Column(None, "expiring", ESTIMATE, lambda order: order.expiring),
        Column(None, "periods covered", ESTIMATE, lambda order: order.covers),
        Column(None, "demand", ESTIMATE, lambda order: order.demand[0]),
        Column(None, "low", ESTIMATE, lambda order: order.demand[1]),
        Column(None, "high", ESTIMATE, lambda order: order.demand[2]),
        Column(None, "sells out", CHANCE, lambda order: order.risk),
        Column(None, "waste", ESTIMATE, lambda order: order.waste),
        Column(None, "due today", ESTIMATE, lambda order: order.due_today),
        Column(None, "counted", TEXT, lambda order: order.counted),
        Column(None, "count today", TEXT, lambda order: "yes" * order.count_today),
        Column(None, "fetch", ESTIMATE, lambda order: order.fetch or None),
        Column(None, "note", NAME, lambda order: " ".join(order.warnings)),
    ]
    failed = [{"item": each.name, "note": each.reason} for each in failures]
    return Table([item.order for item in items], columns, failed + [{"note": text} for text in warnings])


class _Period(NamedTuple):
    item: OrderedItem
    ahead: int
    label: str
    mean: float
    low: float
    high: float
    arrives: float

    def range_text(self) -> str:
        return f"{rough(self.low)}–{rough(self.high)}" if self.high else ""


def outlook_table(items: Sequence[OrderedItem]) -> Table[_Period]:
    rows = []
    for item, order in ((item, item.order) for item in items):
        periods = zip(order.periods, order.mean, order.low, order.high, order.outlook, strict=True)
        rows += [_Period(item, ahead, *period) for ahead, period in enumerate(periods)]
    step = items[0].names.step.title() if items else None
    on_order = "On order" if any(row.item.on_order(row.ahead) for row in rows) else None
    columns: list[Column[_Period]] = [
        Column(None, "item", NAME, lambda row: row.item.instance.name),
        Column(step, "period", TEXT, lambda row: row.label, shown=lambda row: row.item.day(row.ahead).text),
        Column("Forecast", "forecast", ESTIMATE, lambda row: row.mean),
        Column("Range", None, FIGURES, _Period.range_text, page_only=True),
        Column(None, "low", ESTIMATE, lambda row: row.low),
        Column(None, "high", ESTIMATE, lambda row: row.high),
        Column(on_order, None, LOT_SIZE, lambda row: row.item.on_order(row.ahead) or None),
        Column("Arrives", None, LOT_SIZE, lambda row: row.arrives or None),
        Column(None, "arrives", ESTIMATE, lambda row: row.arrives),
    ]
    return Table(rows, columns)
