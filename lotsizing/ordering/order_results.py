"""What `order` returns."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

from lotsizing.errors import InputError
from lotsizing.model.arrays import Floats
from lotsizing.model.instance import Instance
from lotsizing.model.shop_rows import Notice
from lotsizing.model.site import Site
from lotsizing.ordering.history import ItemHistory, SiteHistory

ORDER_FORMAT = "lotsizing-order/1"


def packs_in(quantity: float, item: Instance) -> int | None:
    """How many packs a lot is. `None` for an item that does not come in packs."""
    return round(quantity / item.lot_multiple) if item.lot_multiple else None


@dataclass(frozen=True)
class Failure:
    """Why an item or a site has no result. It stands in for that result, so that the others still get theirs."""

    name: str
    policy: str
    reason: str
    interrupted: bool = False

    def to_dict(self) -> dict[str, Any]:
        """The line that `lotsizing order --json` prints."""
        return {
            "format": ORDER_FORMAT,
            "name": self.name,
            "policy": self.policy,
            "quantity": None,
            "reason": self.reason,
        }


class Effect(NamedTuple):
    """What some drivers do to the forecast of a dish or an item, in the periods from `start` up to `stop`."""

    sold: str
    start: int
    stop: int
    drivers: dict[str, float]
    """Those that are not as usual, with their values."""
    factor: float
    """The forecast, over that with the usual values."""

    @property
    def size(self) -> str:
        if self.factor >= 1.75:
            return f"about {float(f'{self.factor:.2g}'):g} times the usual"
        if abs(change := self.factor - 1) < 0.02:
            return "no effect is known, so none is applied"
        return f"about {abs(change):.0%} {'more' if change > 0 else 'less'} than usual"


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
    """How many periods pass before the next delivery that is not ordered today."""
    demand: tuple[float, float, float]
    """Of those periods together: the mean, the low and the high."""
    risk: float
    """The chance of selling out in them, once today's order can have arrived."""
    waste: float
    """How much of today's orders is expected to be wasted."""
    warnings: tuple[str, ...]
    notices: tuple[Notice, ...] = ()
    """Those warnings as data. An item that was ordered on its own also has those on its input."""
    counted: str | None = None
    """The date of its last count."""
    count_today: bool = False
    """Whether it is one of the few items to count now."""
    due_today: float = 0.0
    """The part of `on_hand` that is delivered today."""
    fetch: float = 0.0
    """How much to buy in a shop today, since it will probably run out before any order can arrive."""
    effects: tuple[Effect, ...] = ()
    _history: ItemHistory | None = field(default=None, repr=False)
    _scenarios: Floats | None = field(default=None, repr=False)
    """The demand of the periods that it `covers`, by scenario."""

    def to_dict(self) -> dict[str, Any]:
        """The line that `lotsizing order --json` prints."""
        return {
            "format": ORDER_FORMAT,
            "name": self.instance.name,
            **{name: getattr(self, name) for name in ("policy", "today", "arrives", "quantity")},
            "packs": packs_in(self.quantity, self.instance),
            "orders": [{"arrives": self.periods[at], "quantity": quantity} for at, quantity in self.orders],
            "periods": list(self.periods),
            "forecast": {name: getattr(self, name).tolist() for name in ("mean", "low", "high")},
            "outlook": self.outlook.tolist(),
            **{name: getattr(self, name) for name in ("on_hand", "on_order", "expiring", "covers", "risk", "waste")},
            **{name: getattr(self, name) for name in ("counted", "count_today", "due_today", "fetch")},
            "demand": dict(zip(("mean", "low", "high"), self.demand, strict=True)),
            "effects": [effect._asdict() for effect in self.effects],
            "warnings": list(self.warnings),
        }


class OrderLine(NamedTuple):
    """One item of a purchase."""

    item: str
    code: str
    packs: int | None
    quantity: float
    unit: str
    value: float
    """At the list price."""


@dataclass(frozen=True)
class Purchase:
    """One order to one supplier. The items without a supplier make one whose `supplier` is empty."""

    supplier: str
    arrives: str
    ahead: int
    """In how many periods from today it arrives."""
    lines: tuple[OrderLine, ...]
    value: float
    fee: float
    minimum: float
    number: str = ""
    """Today's date and the supplier's position, and a third part for a further order on one day."""

    def to_dict(self) -> dict[str, Any]:
        return {**vars(self), "lines": [line._asdict() for line in self.lines]}


class Ingredient(NamedTuple):
    item: str
    quantity: float
    unit: str


@dataclass(frozen=True)
class BatchToMake:
    """All of one made item that is begun today, and is ready in one period."""

    item: str
    ready: str
    ahead: int
    """In how many periods from today that is."""
    quantity: float
    unit: str
    packs: int | None
    """How many batches that is, if the item has a `lot_multiple`."""
    ingredients: tuple[Ingredient, ...]
    """For the whole quantity."""

    def to_dict(self) -> dict[str, Any]:
        return {**vars(self), "ingredients": [each._asdict() for each in self.ingredients]}


@dataclass(frozen=True, eq=False)
class SiteOrder:
    """What to order today, from whom, and each item's reasons."""

    instance: Site
    policy: str
    today: str
    orders: tuple[Purchase, ...]
    items: tuple[Order, ...]
    warnings: tuple[str, ...]
    """Those on the input, on the whole order, and on what the items share. Each item has its own besides."""
    notices: tuple[Notice, ...] = ()
    """Every warning as data: on the input, on the whole order, and on each item."""
    failures: tuple[Failure, ...] = ()
    """The items whose forecast failed. They are left out of all else."""
    _history: SiteHistory | None = field(default=None, repr=False)
    batches: tuple[BatchToMake, ...] = ()
    """What to make today, each after its ingredients. What a van takes to a shop is among the `orders`."""

    def to_dict(self) -> dict[str, Any]:
        """The line that `lotsizing order --json` prints."""
        return {
            "format": "lotsizing-site-order/1",
            "name": self.instance.name,
            **{name: getattr(self, name) for name in ("policy", "today", "warnings")},
            "orders": [order.to_dict() for order in self.orders],
            "batches": [batch.to_dict() for batch in self.batches],
            "items": [item.to_dict() for item in self.items] + [item.to_dict() for item in self.failures],
        }


def history_of(result: Any) -> Any:
    """What a result was made from: the `ItemHistory` of an item's order or backtest, or else the `SiteHistory`."""
    if (history := result._history) is None:  # noqa: SLF001
        raise InputError(f"this {type(result).__name__} was not made by order() or backtest()")
    return history


def scenarios_of(order: Order) -> Any:
    """The demand that its risk was estimated from."""
    return order._scenarios  # noqa: SLF001
