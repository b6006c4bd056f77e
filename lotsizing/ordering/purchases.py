"""Groups the items' orders into one purchase for each supplier and arrival, and lists what is to be made."""

from collections.abc import Sequence

import numpy as np

from lotsizing.ordering.history import ItemHistory, SiteHistory
from lotsizing.ordering.order_results import (
    BatchToMake,
    Ingredient,
    Order,
    OrderLine,
    Purchase,
    SiteOrder,
    history_of,
    packs_in,
)
from lotsizing.ordering.site_inventory import deliveries_of


def purchases_of(history: SiteHistory, orders: Sequence[Order]) -> tuple[Purchase, ...]:
    """`orders` has one for each item of the history. The items without a supplier come last."""
    site, purchases = history.instance, []
    sizes = [{at: quantity for at, quantity in order.orders if quantity} for order in orders]
    supplied = {row for supplier in site.suppliers for row in supplier.rows.tolist()}
    for supplier in (*site.suppliers, None):
        rows = (
            supplier.rows.tolist()
            if supplier
            else [row for row, item in enumerate(history.items) if row not in supplied and not item.made]
        )
        for at in sorted({at for row in rows for at in sizes[row]}):
            arrival, name = history.today + at, supplier.name if supplier else ""
            lines = tuple(_line(history.items[row], arrival, sizes[row][at]) for row in rows if at in sizes[row])
            lots = np.array([own.get(at, 0.0) for own in sizes])
            deliveries = deliveries_of(site, lots, arrival, history.row(arrival))
            purchases.append(
                Purchase(
                    supplier=name,
                    arrives=history.timeline.label(arrival),
                    ahead=at,
                    lines=lines,
                    value=sum(line.value for line in lines),
                    fee=sum(each.fee for each in deliveries if each.supplier == name),
                    minimum=supplier.min_order_value.item(history.row(arrival)) if supplier else 0.0,
                    number=history.numbers.get(name, ""),
                )
            )
    return tuple(purchases)


def batches_of(history: SiteHistory, orders: Sequence[Order]) -> tuple[BatchToMake, ...]:
    """Today's lots of the made items that have no supplier, from the last level to the first."""
    site, batches = history.instance, []
    supplied = {name for supplier in site.suppliers for name in supplier.items}
    for name in (name for level in site.levels[::-1] for name in level if name not in supplied):
        item, order = history.items[row := site.position(name)], orders[row]
        for ahead, size in (each for each in order.orders if each[1] and item.made):
            ingredients = tuple(
                Ingredient(part, float(f"{amount * size:.12g}"), site.items[site.position(part)].unit)
                for part, amount in history.recipes.get(name, {}).items()
            )
            unit, packs = item.instance.unit, packs_in(size, item.instance)
            batches.append(BatchToMake(name, order.periods[ahead], ahead, size, unit, packs, ingredients))
    return tuple(batches)


def _line(history: ItemHistory, arrival: int, quantity: float) -> OrderLine:
    item = history.instance
    value = item.unit_cost.item(history.row(arrival)) * quantity
    return OrderLine(item.name, history.code, packs_in(quantity, item), quantity, item.unit, value)


def as_site_order(order: Order) -> SiteOrder:
    """An item's order as that of a site of one."""
    history = SiteHistory.of_item(history_of(order))
    purchases = purchases_of(history, [order])
    return SiteOrder(history.instance, order.policy, order.today, purchases, (order,), (), order.notices, (), history)
