"""Today's orders as the pages show them: plain data by product, which the worker sends to the server."""

from dataclasses import dataclass, field
from datetime import date, timedelta
from typing import Any, NamedTuple

import numpy as np

from lotsizing.errors import describe
from lotsizing.model.arrays import Floats
from lotsizing.model.names import words
from lotsizing.model.shop import Shop
from lotsizing.model.shop_rows import Notice
from lotsizing.model.timeline import Timeline, minute_of
from lotsizing.ordering import service
from lotsizing.ordering.order_results import BatchToMake, Order, SiteOrder, history_of
from lotsizing.ordering.public_holidays import holidays_by_period
from lotsizing.ordering.stock_results import ItemStock, Variance, stock_from
from lotsizing.ordering.strategy import Strategy
from lotsizing.ordering.what_if import needed_quantities, stock_ahead
from lotsizing.web.data import days
from lotsizing.web.data.shops import shop_to_order
from lotsizing.web.models import Product, Settings, Supplier

_DAYS_SHOWN = 21
_SLIP_DAYS = 60


class Basis(NamedTuple):
    """A plan is fresh while all of this stays."""

    revision: int
    today: date
    late: frozenset[int]
    """The suppliers whose deadline has passed."""


class Lot(NamedTuple):
    """What can be ordered today for one day of arrival."""

    suggested: float
    needed: Floats
    """By scenario, the least that does not sell out."""

    def risk(self, quantity: float) -> float:
        return float((self.needed > quantity).mean())


@dataclass(frozen=True)
class ItemPlan:
    """The figures are those of an `Order`. The series begin today, but for `sales`, which end yesterday."""

    books: ItemStock
    lots: dict[date, Lot]
    figures: dict[str, Any]
    sales: Floats
    stock: Floats

    def __getattr__(self, name: str) -> Any:
        if name not in _FIGURES:
            raise AttributeError(name)
        return self.figures[name]

    def is_far_too_much(self, quantity: float, pack: float | None) -> bool:
        """Whether it would last for months, and so is probably meant in another unit."""
        return quantity > max(_SLIP_DAYS * self.mean.mean(), 3 * (pack or 0)) and bool(self.mean.any())

    @property
    def morning_stock(self) -> float:
        return max(self.books.on_hand - self.books.due_today, 0.0)


_FIGURES = words("mean low high outlook covers demand risk waste expiring count_today fetch effects")


@dataclass(frozen=True)
class Plan:
    basis: Basis
    items: dict[int, ItemPlan] = field(default_factory=dict)
    notices: tuple[Notice, ...] = ()
    variances: tuple[Variance, ...] = ()
    holidays: tuple[tuple[date, str], ...] = ()
    """The public ones of the next two weeks."""
    batches: tuple[tuple[int, date, float, list[tuple[int, float]]], ...] = ()
    """In working order: the item, when it is ready, how much, and what goes into one unit."""
    error: str = ""
    """Why there are no orders."""

    @property
    def short_ingredients(self) -> list[str | None]:
        return [notice.item for notice in self.notices if notice.kind == "short-ingredient"]


def basis_of(settings: Settings, today: date) -> Basis:
    minute = days.minute(settings)
    deadlines = Supplier.objects.filter(keys__has_key="order_by").values_list("pk", "keys") if minute else ()
    late = frozenset(pk for pk, keys in deadlines if (minute or 0) > minute_of(keys["order_by"]))
    return Basis(settings.revision, today, late)


def strategy_of(settings: Settings, **changes: Any) -> Strategy:
    keys = {key: settings.method[key] for key in ("policy", "forecaster", "country", "seed") if key in settings.method}
    return Strategy(**keys | {"options": settings.method.get("option", {})} | changes)


def make_plan() -> Plan:
    """Any failure becomes the plan's `error`. Rows that change meanwhile change the basis, so a new plan follows."""
    settings = Settings.load()
    basis = basis_of(settings, days.today(settings))
    try:
        shop, ids = shop_to_order(), dict(Product.objects.values_list("name", "pk"))
        method = settings.method
        outcomes = service.order(
            [shop], strategy_of(settings), method.get("ahead"), most_counts=method.get("most_counts")
        )
        sites = [each for each in outcomes if isinstance(each, SiteOrder)]
        stock = stock_from(shop, [history_of(site) for site in sites])
        orders = [order for site in sites for order in site.items]
        items = {
            ids[books.name]: _item(order, books, basis.today) for order, books in zip(orders, stock.items, strict=True)
        }
        notices = tuple(dict.fromkeys(notice for site in sites for notice in site.notices))
        coming = holidays_by_period(Timeline.of_dates(basis.today, "day", 1), method.get("country"), 14)
        holidays = tuple((basis.today + timedelta(ahead), name) for ahead, name in sorted(coming.items()))
        batches = tuple(_batch(batch, ids, basis.today) for site in sites for batch in site.batches)
        return Plan(basis, items, notices, stock.variances, holidays, batches)
    except Exception as error:
        return Plan(basis, error=describe(error))


def _batch(batch: BatchToMake, ids: dict[str, int], today: date) -> tuple[int, date, float, list[tuple[int, float]]]:
    parts = [(ids[each.item], each.quantity / batch.quantity) for each in batch.ingredients]
    return ids[batch.item], today + timedelta(batch.ahead), batch.quantity, parts


def _item(order: Order, books: ItemStock, today: date) -> ItemPlan:
    history = history_of(order)
    lots = {
        today + timedelta(ahead): Lot(quantity, needed_quantities(order, ahead))
        for ahead, quantity in order.orders
        if history.largest_lot(history.today + ahead)
    }
    sales = [
        history.sales[t] if 0 <= t < history.known else 0.0 for t in range(history.today - _DAYS_SHOWN, history.today)
    ]
    return ItemPlan(books, lots, {name: getattr(order, name) for name in _FIGURES}, np.array(sales), stock_ahead(order))


def warm_up() -> None:
    """Order for a made-up shop, so that the kernels are compiled while the user sets up the real one."""
    keys = {"unit_cost": 1, "lost_sale_cost": 4, "shelf_life": 5, "lead_time": 1, "lot_multiple": 2}
    terms = {"name": "supplier", "items": ["a", "b"], "delivery_cost": 5, "min_order_value": 20}
    items, sales = [{"name": name, **keys} for name in "ab"], dict.fromkeys("ab", [8, 12, 10, 9] * 7)
    service.order([Shop(start="2027-01-04", sales=sales, items=items, suppliers=[terms])], Strategy())
