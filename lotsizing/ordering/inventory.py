"""One item's stock in a replay: what orders and demand do to it in each period, and what that costs."""

from math import inf
from typing import Any, NamedTuple

import numpy as np

from lotsizing import tolerances
from lotsizing.model.values import Receipt
from lotsizing.ordering.history import ItemHistory
from lotsizing.ordering.lots import Lot, Lots
from lotsizing.wording import figure


class PeriodResult(NamedTuple):
    """What happened in one period. The costs are in the order of the fields of `Costs`."""

    production: float
    stock: Any
    lost: Any
    wasted: Any
    costs: tuple[Any, ...]
    used: float = 0.0
    """By recipes."""
    discarded: Any = 0.0
    """The waste without what decayed."""


_FIRST_RECEIPT = 1e9


class Inventory(Lots):
    """Begins on the history's `today`, with its receipts. Each period is one call of `serve`, and one of `close`."""

    def __init__(self, history: ItemHistory) -> None:
        instance = history.instance
        self.history = history
        super().__init__(instance, history.row, history.today)
        for k, receipt in enumerate(instance.receipts):
            arrival, last = self.today + receipt.period, instance.last_period(instance.n + k)
            expiry = inf if last is None else self.today + last
            self.lots.append(Lot(_FIRST_RECEIPT + k, arrival, arrival - receipt.age, expiry, receipt.quantity))
        self.ordered: dict[int, float] = {}
        """By arrival: the orders that were placed here, and have not come yet."""
        self.kept: list[Lot] = []
        """After `serve`: the lots that last into the next period, nearest to expiry first."""
        self._lost: Any = 0.0
        self._wasted: Any = 0.0
        self._used = 0.0
        self.use(history.books.started)
        self._longest_lead = max(
            [int((np.arange(instance.n) - instance.order_periods).max()), *history.lead_times.values()]
        )

    def due(self) -> list[int]:
        """The arrivals that must be ordered today, if at all."""
        leads = range(self._longest_lead + 1)
        return [self.today + lead for lead in leads if self.history.lead_time(self.today + lead) == lead]

    def stock(self) -> tuple[Receipt, ...]:
        """What is on hand and on its way, with periods counted from today."""
        today, found = self.today, []
        for lot in self.lots:
            since, last = max(lot.arrival, today), None if lot.last == inf else int(lot.last) - today
            found.append(Receipt(float(lot.quantity), since - today, since - lot.born, last))
        return tuple(found)

    def broken_rule(self, arrival: int, quantity: float) -> str | None:
        """The rule on lot sizes that an order would break, if any."""
        instance, row = self.history.instance, self.history.row(arrival)
        least, most, pack = instance.min_lot[row], self.history.largest_lot(arrival), instance.lot_multiple
        slack = tolerances.QUANTITY * quantity
        if quantity > most + slack:
            return f"at most {figure(most)} can arrive (production_capacity)"
        if 0 < quantity < least - slack:
            return f"a lot is at least {figure(least)} (min_lot)"
        if pack and abs(quantity - pack * round(quantity / pack)) > slack:
            return f"lots come in packs of {figure(pack)} (lot_multiple)"
        return None

    def place(self, arrival: int, quantity: float) -> Lot:
        """Order a lot."""
        lot = Lot(arrival, arrival, arrival, arrival + (self.history.instance.shelf_life or inf) - 1, quantity)
        if quantity:
            self.ordered[arrival] = quantity
            self.lots.append(lot)
        return lot

    def use(self, quantity: float) -> None:
        """Take some for the batches that begin today, before any sale."""
        if quantity:
            self._used += quantity - self.take(quantity)

    def receive(self, quantity: Any) -> None:
        """Leftovers of the period before."""
        last = self.today + (self.history.instance.shelf_life or inf) - 1
        self.lots.append(Lot(2 * _FIRST_RECEIPT + self.today, self.today, self.today, last, quantity))

    def serve(self, demand: Any) -> None:
        """Meet today's demand. Then discard what expires, and what does not fit the item's own storage."""
        t, instance = self.today, self.history.instance
        self._lost = self.take(demand)
        self._wasted = self.expire()
        self.kept = [lot for lot in self.usable("fefo") if lot.last > t]
        if (room := instance.storage_capacity[self.history.row(t)]) < inf:
            excess = np.maximum(sum(lot.quantity for lot in self.kept) - room, 0.0)
            for lot in self.kept:
                excess = excess - self.discard(lot, np.minimum(lot.quantity, excess))

    def discard(self, lot: Lot, quantity: Any) -> Any:
        """Add some of a lot to today's waste, and return that quantity."""
        self._wasted = self._wasted + lot.discard(quantity)
        return quantity

    def close(self) -> PeriodResult:
        """End the period: what is kept costs its holding cost, and decays."""
        t, instance, row = self.today, self.history.instance, self.history.row(self.today)
        kept, lost, wasted = self.kept, self._lost, self._wasted
        stock = sum(lot.quantity for lot in kept) + 0.0 * lost  # Adding zeros gives it a number for each scenario.
        holding = sum(lot.quantity * self.rate("holding_cost", lot) for lot in kept)
        discarded, wasted, used, self._used = wasted, wasted + self.end_period(), self._used, 0.0

        made = self.ordered.pop(t, 0.0)
        # No safety stock is owed before the first order can have arrived.
        floor = instance.safety_stock[row] * (t - self.history.lead_time(t) >= self.history.today)
        costs = (
            instance.setup_cost[row] * (made > 0),
            instance.unit_cost[row] * instance.billed(made),
            holding,
            instance.waste_cost[row] * wasted,
            _price(instance.lost_sale_cost[row]) * lost,
            0.0,  # Backlog: demand cannot wait here.
            _price(instance.shortfall_cost[row]) * np.maximum(floor - stock, 0.0),
        )
        return PeriodResult(made, stock, lost, wasted + 0.0 * lost, costs, used, discarded)


def _price(price: float) -> float:
    """An infinite price stands for one that is not given."""
    return price if price < inf else 0.0
