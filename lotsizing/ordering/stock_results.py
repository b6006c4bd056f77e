"""What `stock` returns: each item's books, and its real use beside that of its recipes."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from lotsizing.model.records import Record
from lotsizing.model.shop import Shop, today_of
from lotsizing.model.shop_items import demands_of
from lotsizing.model.shop_rows import Notice
from lotsizing.ordering.history import ItemHistory, SiteHistory
from lotsizing.ordering.inventory import Inventory
from lotsizing.ordering.item_books import ItemBooks, Stretch
from lotsizing.ordering.shop_books import ShopBooks
from lotsizing.ordering.shop_history import histories_of
from lotsizing.wording import counted

_SOON = 2
"""A lot whose last period is today or one of so many after it is to be used first."""


class StockLot(NamedTuple):
    quantity: float
    expiry: str | None
    """Its last usable period."""
    use_first: bool


class Variance(NamedTuple):
    """One item between two counts."""

    item: str
    start: str
    end: str
    used: float
    """The first count and the deliveries, less waste, expiry, decay and the second count."""
    expected: float
    """What the sales and the recipes say."""
    wasted: float
    value: float
    """Of what was used beyond that, at the last price paid. It is negative where less was used."""


@dataclass(frozen=True)
class ItemStock:
    name: str
    unit: str
    place: str
    counted: str | None
    """The date of its last count."""
    on_hand: float
    """This morning's stock plus what is due today."""
    due_today: float
    on_order: float
    value: float
    """Of what is on hand, at the last price paid."""
    factor: float
    """Its real use over that of its recipes, as far as its counts show it."""
    needs_a_count: bool
    """Whether it was never counted, or has sold more than the books held."""
    lots: tuple[StockLot, ...]


@dataclass(frozen=True, eq=False)
class Stock:
    """A shop's books this morning."""

    name: str
    today: str
    items: tuple[ItemStock, ...]
    variances: tuple[Variance, ...]
    """The largest in money come first."""
    notices: tuple[Notice, ...]
    _histories: tuple[ItemHistory, ...] = field(default=(), repr=False)

    def to_dict(self) -> dict[str, Any]:
        """The line that `lotsizing stock --json` prints."""
        return {
            "format": "lotsizing-stock/1",
            "name": self.name,
            "today": self.today,
            "warnings": [notice.text for notice in self.notices],
            "items": [{**vars(item), "lots": [lot._asdict() for lot in item.lots]} for item in self.items],
            "variances": [variance._asdict() for variance in self.variances],
        }


def histories_in(stock: Stock) -> tuple[ItemHistory, ...]:
    """What it was made from."""
    return stock._histories  # noqa: SLF001


def stock_of(shop: Shop) -> Stock:
    """The stock is that of `order`. The variances go back to the first count."""
    whole = ShopBooks(shop, today_of(shop), demands_of(shop), whole=True).items
    return stock_from(shop, histories_of(shop, is_replay=False), whole)


def stock_from(shop: Shop, sites: Sequence[SiteHistory], whole: Mapping[str, ItemBooks] | None = None) -> Stock:
    """Without the `whole` books, the variances go back as far as those of the histories: at least 12 weeks."""
    histories = tuple(item for site in sites for item in site.items)
    whole = whole or {item.instance.name: item.books for item in histories}
    paid: dict[str, list[Record]] = {}
    for row in sorted((row for row in shop.deliveries if row.price is not None), key=lambda row: (row.date, row.price)):
        paid.setdefault(row.item, []).append(row)
    items, variances = [], []
    for history in histories:
        name = history.instance.name
        items.append(_item(history, _price(history, paid.get(name, ()), history.today)))
        if history.books.own_demand is None:
            stretches = (each for each in whole[name].stretches if not each.is_estimated)
            variances += [_variance(history, each, _price(history, paid.get(name, ()), each.end)) for each in stretches]
    variances.sort(key=lambda each: (-abs(each.value), each.item, each.start))
    notices = tuple(each for each in sites[0].warnings if each.kind != "deadline")
    if count := sum(each.is_estimated for books in whole.values() for each in books.stretches):
        text = f"Left out of the real use, since some sales are missing: {counted(count, 'stretch')} between counts."
        notices += (Notice("missing-sales", text),)
    return Stock(
        shop.name, histories[0].timeline.label(histories[0].today), tuple(items), tuple(variances), notices, histories
    )


def _price(history: ItemHistory, paid: Sequence[Record], period: int) -> float:
    """The last that was paid up to that period, or else the list price; and for a made item, its ingredients."""
    last = next((row.price for row in reversed(paid) if row.date <= period), None)
    listed = history.instance.unit_cost.item(history.row(max(period, 0)))
    return history.ingredient_cost + (listed if last is None else last)


def _item(history: ItemHistory, price: float) -> ItemStock:
    today, label, books = history.today, history.timeline.label, history.books
    lots = sorted((lot for lot in Inventory(history).lots if lot.quantity), key=lambda lot: (lot.last, lot.born))
    here = [lot for lot in lots if lot.arrival <= today]
    on_hand = float(sum(lot.quantity for lot in here))
    return ItemStock(
        name=history.instance.name,
        unit=history.instance.unit,
        place=history.place,
        counted=None if books.counted is None else label(books.counted),
        on_hand=on_hand,
        due_today=float(books.due_today),
        on_order=float(sum(lot.quantity for lot in lots if lot.arrival > today)),
        value=on_hand * price,
        factor=books.factor,
        needs_a_count=books.needs_a_count,
        lots=tuple(
            StockLot(
                float(lot.quantity),
                label(int(lot.last)) if lot.last < today + 36_500 else None,
                lot.last <= today + _SOON,
            )
            for lot in here
        ),
    )


def _variance(history: ItemHistory, stretch: Stretch, price: float) -> Variance:
    used, expected, wasted = np.round([stretch.used, stretch.expected, stretch.wasted], 9).tolist()
    start, end = history.timeline.label(stretch.start), history.timeline.label(stretch.end)
    return Variance(history.instance.name, start, end, used, expected, wasted, (used - expected) * price)
