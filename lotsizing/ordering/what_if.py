"""What follows from one item's order: its stock in the days to come, and its risk if a planner changes the quantity."""

import numpy as np

from lotsizing.model.arrays import Floats
from lotsizing.ordering.inventory import Inventory
from lotsizing.ordering.order_results import Order, history_of, scenarios_of


def stock_ahead(order: Order) -> Floats:
    """At the end of each period of the outlook, if all sells as forecast."""
    inventory, stock = Inventory(history := history_of(order)), []
    for at, size in enumerate(order.outlook.tolist()):
        inventory.place(history.today + at, size)
    for demand in order.mean.tolist():
        inventory.serve(demand)
        stock.append(inventory.close().stock)
    return np.array(stock)


def needed_quantities(order: Order, ahead: int) -> Floats:
    """By scenario, the least that must arrive `ahead` periods from today so that the item does not sell out.

    The share of them above a quantity is the `risk` of ordering that much. The lot is taken to be used after the stock.
    """
    history, demand = history_of(order), scenarios_of(order)
    without, fresh = Inventory(history), Inventory(history)
    for at, size in (each for each in order.orders if each[0] != ahead):
        without.place(history.today + at, size)
    fresh.lots = []
    unit = fresh.place(history.today + ahead, 1.0)
    needed, first = np.zeros(len(demand)), min([ahead, *(at for at, _ in order.orders)])
    for at, column in enumerate(demand.T):
        without.serve(column)
        lost, left = without.close().lost, unit.quantity * (at >= ahead)
        if at >= first:
            needed += lost / left if left else np.where(lost > 0, np.inf, 0.0)
        fresh.expire()
        fresh.end_period()
    return needed * (1 - 1e-6)
