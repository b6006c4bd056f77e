"""Today's order for one item, with its reasons and the outlook."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from lotsizing.errors import InputError
from lotsizing.model.arrays import Floats, frozen
from lotsizing.model.history import History
from lotsizing.model.instance import Instance
from lotsizing.model.validation import whole
from lotsizing.replay import warnings
from lotsizing.replay.books import Books
from lotsizing.replay.desk import Desk
from lotsizing.replay.strategy import Strategy

FORMAT = "lotsizing-order/1"
MOST_AHEAD = 400

_SCENARIOS = 400
_AHEAD = {"week": 4, "month": 3}
_FOLLOWED = 28
"""Waste is followed for at most so many periods past the outlook."""


@dataclass(frozen=True, eq=False)
class Order:
    """What to order today, and why. The arrays run over the outlook, which begins today."""

    instance: Instance
    policy: str
    today: str
    arrives: str | None
    """`None` on a day on which nothing can be ordered."""
    quantity: float
    orders: tuple[tuple[int, float], ...]
    """Each order that is due today, by the period of the outlook in which it arrives. The first is `quantity`."""
    periods: tuple[str, ...]
    mean: Floats
    """The forecast, between `low` and `high` eight times in ten."""
    low: Floats
    high: Floats
    outlook: Floats
    """By arrival: today's orders, and the later ones if sales are as forecast."""
    on_hand: float
    on_order: float
    expiring: float
    """How much of those two is expected to be wasted."""
    covers: int
    """So many periods pass before the next delivery that is not ordered today."""
    demand: tuple[float, float, float]
    """Of those periods together: the mean, the low and the high."""
    risk: float
    """The chance of selling out in them, once today's order can have arrived."""
    waste: float
    """How much of today's orders is expected to be wasted."""
    warnings: tuple[str, ...]

    def to_dict(self) -> dict[str, Any]:
        """The line that `lotsizing order --json` prints."""
        pack = self.instance.lot_multiple
        return {
            "format": FORMAT,
            "name": self.instance.name,
            **{name: getattr(self, name) for name in ("policy", "today", "arrives", "quantity")},
            "packs": round(self.quantity / pack) if pack else None,
            "orders": [{"arrives": self.periods[at], "quantity": quantity} for at, quantity in self.orders],
            "periods": list(self.periods),
            "forecast": {name: getattr(self, name).tolist() for name in ("mean", "low", "high")},
            "outlook": self.outlook.tolist(),
            **{name: getattr(self, name) for name in ("on_hand", "on_order", "expiring", "covers", "risk", "waste")},
            "demand": dict(zip(("mean", "low", "high"), self.demand, strict=True)),
            "warnings": list(self.warnings),
        }


def check_ahead(ahead: int | None) -> None:
    if ahead is not None and whole(ahead, "--ahead", 1) > MOST_AHEAD:
        raise InputError(f"--ahead: the outlook has at most {MOST_AHEAD} periods")


def order_for(history: History, strategy: Strategy, ahead: int | None = None) -> Order:
    """The outlook has `ahead` periods, and reaches at least to the arrival of today's orders."""
    check_ahead(ahead)
    desk, today = Desk(history, strategy), history.today
    due = [arrival - today for arrival in Books(history).due()]
    latest = max([history.lead_time(today), *due])
    ahead = max(ahead or max(_AHEAD.get(desk.timeline.step, 7), latest + 3), latest + 1)
    span = max(ahead, latest + min(history.instance.shelf_life or 1, _FOLLOWED))
    scenarios = desk.forecast(desk.sales(today))(span, _SCENARIOS)
    orders = _orders_ahead(desk, scenarios.mean(axis=0), ahead)

    books = Books(history)
    stock = list(books.lots)
    on_hand, on_order = (sum(lot.quantity for lot in stock if (lot.arrival > today) == late) for late in (False, True))
    lots = [books.place(today + at, quantity) for at, quantity in enumerate(orders.tolist())]
    lost = np.array([books.run(demand).lost for demand in scenarios.T])
    following = next((at for at in range(latest + 1, len(orders)) if orders[at]), None)
    covers = following or ahead
    low, high = band(scenarios[:, :ahead])
    total = scenarios[:, :covers].sum(axis=1, keepdims=True)
    found = Order(
        instance=history.instance,
        policy=strategy.name,
        today=desk.timeline.label(today),
        arrives=desk.timeline.label(today + due[0]) if due else None,
        quantity=orders.item(due[0]) if due else 0.0,
        orders=tuple((at, orders.item(at)) for at in due),
        periods=tuple(desk.timeline.label(today + at) for at in range(ahead)),
        mean=frozen(scenarios[:, :ahead].mean(axis=0)),
        low=low,
        high=high,
        outlook=frozen(orders[:ahead]),
        on_hand=float(on_hand),
        on_order=float(on_order),
        expiring=float(sum(np.mean(lot.wasted) for lot in stock)),
        covers=covers,
        demand=(float(total.mean()), *(edge.item() for edge in band(total))),  # type: ignore[arg-type]
        risk=float((lost[min(due, default=0) : covers].sum(axis=0) > 1e-6 * total.mean()).mean()),
        waste=float(sum(np.mean(lots[at].wasted) for at in due)),
        warnings=(),
    )
    lasts = following - due[0] if following and due else history.instance.shelf_life
    facts = warnings.Facts(found.mean, sum(orders[due]), lasts, found.expiring, on_hand + on_order)
    return replace(found, warnings=tuple(warnings.about_order(history, desk.demand, facts)))


def _orders_ahead(desk: Desk, mean: Floats, ahead: int) -> Floats:
    """By arrival, what the policy orders if every period sells just its mean. It learns nothing from that."""
    books, today = Books(desk.history), desk.history.today
    sales, orders = desk.sales(today), np.zeros(len(mean))
    forecast = desk.forecast(sales)
    for k in range(ahead):
        if not k or any(arrival < today + ahead for arrival in books.due()):

            def scenarios(periods: int, count: int, k: int = k) -> Floats:
                return forecast(periods + ahead, count)[:, k : k + periods]

            for lot in desk.decide(books, desk.sales(today + k), scenarios if k else forecast, today + len(mean) - 1):
                orders[lot.arrival - today] = lot.quantity
        books.run(mean[k])
    return orders


def band(scenarios: Floats) -> tuple[Floats, Floats]:
    """By period, the 10% and 90% points. A whole number stands for all that round to it, or the band holds more."""
    edges = np.quantile(scenarios, [0.1, 0.9], axis=0, method="inverted_cdf")
    for edge, share in zip(edges, (0.1, 0.9), strict=True):
        below, at = (scenarios < edge).mean(axis=0), (scenarios == edge).mean(axis=0)
        is_count = (scenarios % 1 == 0).all(axis=0) & (at < 1)
        edge += is_count * ((share - below) / at - 0.5)
    mean = scenarios.mean(axis=0)
    return frozen(np.clip(edges[0], 0.0, mean)), frozen(np.maximum(edges[1], mean))
