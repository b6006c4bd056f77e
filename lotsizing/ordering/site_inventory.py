"""The stock of a site's items together, under the limits of its stores, lines and suppliers."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from lotsizing import tolerances
from lotsizing.model.arrays import Floats
from lotsizing.model.shared import Limit
from lotsizing.model.site import Site, links_of
from lotsizing.model.site_solution import Delivery
from lotsizing.ordering.history import SiteHistory
from lotsizing.ordering.inventory import Inventory, PeriodResult
from lotsizing.wording import figure


class SiteInventory:
    """An `Inventory` for each item, in the site's order. Items are named by that position."""

    def __init__(self, history: SiteHistory) -> None:
        self.items = [Inventory(item) for item in history.items]
        self._site = history.instance
        self._row = history.row

    @property
    def today(self) -> int:
        return self.items[0].today

    def free(self, name: str, arrival: int) -> float:
        """What the orders so far leave of a line."""
        line = next(line for line in self._site.lines if line.name == name)
        return max(line.capacity.item(self._row(arrival)) - _taken(line, self._sizes(arrival)), 0.0)

    def deliveries(self, arrival: int, more: Mapping[int, float] | None = None) -> list[Delivery]:
        """Each supplier's delivery of the orders that are placed, and of some `more`."""
        return deliveries_of(self._site, self._sizes(arrival, more), arrival, self._row(arrival))

    def broken_rule(self, arrival: int, quantities: Mapping[int, float]) -> str | None:
        """The line, the supplier's minimum or the lack of an ingredient that forbids these further orders."""
        sizes, row = self._sizes(arrival, quantities), self._row(arrival)
        for line in self._site.lines:
            if line.overflows(np.array(taken := _taken(line, sizes)))[row]:
                return f"it takes {figure(taken)} of {line.name}, whose capacity is {figure(line.capacity[row])}"
        least = {supplier.name: supplier.min_order_value[row] for supplier in self._site.suppliers}
        for name, _, value, _ in self.deliveries(arrival, quantities):
            if value < least[name] * (1 - tolerances.QUANTITY):
                return f"it is worth {figure(value)} to {name}, whose minimum is {figure(least[name])}"
        for part, needed in self._uses(quantities).items():
            item = self.items[part]
            there = sum(lot.quantity for lot in item.usable()) + quantities.get(part, 0.0) * (arrival == self.today)
            if needed > there + tolerances.QUANTITY * needed:
                return f"it uses {figure(needed)} of {item.history.instance.name}, and there is {figure(there)} today"
        return None

    def place(self, arrival: int, quantities: Mapping[int, float]) -> None:
        """Order lots today. Those that are made take their ingredients at once."""
        for row, size in quantities.items():
            self.items[row].place(arrival, size)
        for part, needed in self._uses(quantities).items():
            self.items[part].use(needed)

    def run(self, demands: Iterable[Any]) -> list[PeriodResult]:
        """Go through today's period, with a demand for each item."""
        for item, demand in zip(self.items, demands, strict=True):
            item.serve(demand)
        for store in self._site.stores:
            self._discard_excess(store)
        results, arriving = [item.close() for item in self.items], dict[int, Any]()
        for row in map(self._site.position, self._site.leftovers):
            for into, amount in links_of(self._site).into[row]:
                arriving[into] = arriving.get(into, 0.0) + amount * results[row].discarded
        for into, quantity in arriving.items():
            if np.any(quantity):
                self.items[into].receive(quantity)
        return results

    def _uses(self, quantities: Mapping[int, float]) -> dict[int, float]:
        """By position: what these lots use of each ingredient."""
        uses, links = dict[int, float](), links_of(self._site)
        for row, size in quantities.items():
            for part, amount in links.ingredients[row] if size else ():
                uses[part] = uses.get(part, 0.0) + amount * size
        return uses

    def _discard_excess(self, store: Limit) -> None:
        """What does not fit in a store is thrown away, nearest to expiry first."""
        stored = [(self.items[at], volume) for at, volume in zip(store.rows, store.per_stock, strict=True) if volume]
        lots = [(lot, item, volume) for item, volume in stored for lot in item.kept]
        used = sum(lot.quantity * volume for lot, _, volume in lots)
        if np.any(excess := np.maximum(used - store.capacity[self._row(self.today)], 0.0)):
            for lot, item, volume in sorted(lots, key=lambda each: (each[0].last, each[0].born)):
                excess = np.maximum(excess - volume * item.discard(lot, np.minimum(lot.quantity, excess / volume)), 0.0)

    def _sizes(self, arrival: int, more: Mapping[int, float] | None = None) -> Floats:
        return np.array([item.ordered.get(arrival, (more or {}).get(at, 0.0)) for at, item in enumerate(self.items)])


def deliveries_of(site: Site, sizes: Floats, arrival: int, row: int) -> list[Delivery]:
    """The value and the fee of each supplier's part of these lots. `row` is where the site holds their prices."""
    found = []
    for supplier in site.suppliers:
        if (lots := sizes[supplier.rows]).any():
            value = float(supplier.prices[:, row] @ lots)
            fee = supplier.fees(np.array(True), np.array(value)).item(row)
            found.append(Delivery(supplier.name, arrival, value, fee))
    return found


def _taken(line: Limit, sizes: Floats) -> float:
    """How much of a line these lots use."""
    return float(line.per_unit @ sizes[line.rows] + line.per_lot @ (sizes[line.rows] > 0))
