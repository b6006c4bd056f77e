"""The warnings that a planner should read before sending an order, or before trusting a backtest."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import date

import numpy as np

from lotsizing.model.arrays import Floats
from lotsizing.model.shop import Shop
from lotsizing.model.shop_rows import Notice
from lotsizing.model.site import links_of
from lotsizing.model.timeline import Timeline
from lotsizing.ordering.history import ItemHistory, SiteHistory
from lotsizing.ordering.inventory import Inventory
from lotsizing.ordering.item_books import ItemBooks
from lotsizing.ordering.order_results import Order
from lotsizing.wording import counted, figure, listing, some

_RECENT = 56
"""An order and its forecast are compared with the sales of so many periods."""
_FAR = 2.0
"""The factor from which they are far from those sales."""
LIKELY_RISK = 0.5
"""From this risk, an item counts as selling out."""
_USED_UP = 0.1
"""An ingredient is used up if less than this share of a later day's use is left."""
_SOON = 4
"""A store is checked for so many periods from today."""


def about_keys(history: ItemHistory) -> Iterator[Notice]:
    """How an item's keys are taken, where that is not what they say."""
    item = history.instance
    has_price = "lost_sale_cost" in item.rules
    texts = []
    if not has_price and item.service_level is None and not history.is_only_used:
        texts.append("Neither lost_sale_cost nor service_level is given, so the aim is to serve 95% of demand.")
    if has_price and item.service_level:
        texts.append("service_level is not used, since lost_sale_cost is given.")
    if has_price and (item.lost_sale_cost <= item.unit_cost + history.ingredient_cost).all() and not item.discounts:
        texts.append(
            "lost_sale_cost is the whole price of a sale. Where it is not above unit_cost, nothing is worth ordering."
        )
    if "safety_stock" in item.rules and np.isinf(item.shortfall_cost).any():
        texts.append("safety_stock cannot be promised without a shortfall_cost. It is a floor on the expected stock.")
    if item.early_discard:
        texts.append("early_discard changes nothing here: what does not fit is thrown away in any case.")
    if share := history.assumed_holding:
        rate = f"{share:.1%} of their price a {'day' if history.is_daily else history.timeline.step}"
        texts.append(f"Goods that keep and have no holding_cost are ordered as if money cost {rate}.")
    return (Notice("keys", text, item.name) for text in texts)


def about_books(shop: Shop, books: Mapping[str, ItemBooks]) -> Iterator[Notice]:
    """The items that no count has named, in a shop that counts, and the records that look like slips."""
    missing = [name for name, own in books.items() if own.counted is None and own.is_worth_counting]
    if missing and (shop.stock or shop.counts):
        names = some(missing, 12)
        yield Notice("not-counted", f"Never counted, and so taken to have begun with no stock: {names}. Count them.")
    label = Timeline.of_labels(shop.periods).label
    for name, own in books.items():
        for kind, period, quantity in own.doubts:
            text = f"{name}: the {kind} of {figure(quantity)} on {label(period)} is far more than the books held."
            yield Notice("far-from-books", f"{text} Check its unit, and that all deliveries are recorded.", name)


def about_old_sales(items: Sequence[ItemHistory], is_today_given: bool) -> Iterator[Notice]:
    """Sales that end days before the day that is given, or else before the computer's date."""
    history, timeline = items[0], items[0].timeline
    ending, today = f"The sales end on {timeline.label(max(history.known - 1, 0))}", timeline.label(history.today)
    if is_today_given and history.known and _open_periods_without_sales(items) > 1:
        yield Notice("old-sales", f"{ending}, long before {today}. The forecast knows nothing of the time between.")
    elif not is_today_given and (end := timeline.day(history.today + 1)) and end <= date.today():
        text = f"{ending}, so this is the order of {today}. Add the later exports, or give --today {date.today()}."
        yield Notice("old-sales", text)


def _open_periods_without_sales(items: Sequence[ItemHistory]) -> int:
    """Between the last sales and today. A weekday on which nothing has sold lately is a closed one."""
    known, cycle = items[0].known, 7 if items[0].is_daily and items[0].known >= 7 else 1
    sold = np.flatnonzero(np.any([item.sales[-_RECENT:] for item in items], axis=0)) + max(known - _RECENT, 0)
    usual = {*(sold % cycle).tolist()}
    return sum(
        t % cycle in usual and any(item.events.get(t, 1) for item in items) for t in range(known, items[0].today)
    )


def about_short_history(history: ItemHistory) -> Iterator[Notice]:
    """For a backtest."""
    if history.today < _enough_periods(history):
        text = f"The replay begins after only {history.today} periods of sales, so its first orders rest on little."
        yield Notice("few-sales", text)


def _enough_periods(history: ItemHistory) -> int:
    return 14 if history.is_daily else 6


def about_order(history: ItemHistory, order: Order, lasts: int | None) -> list[Notice]:
    """On one item's order, which is meant to last for at most `lasts` periods, if that is known."""
    noun = "day" if history.is_daily else "period"
    sold, stock, found = np.flatnonzero(history.sales), order.on_hand + order.on_order, {}
    if (factor := history.books.factor) != 1:
        share = f"{abs(factor - 1):.0%} {'more' if factor > 1 else 'less'}"
        found["usage"] = f"Its counts show {share} use than its sales explain. The forecast and the books allow for it."
    is_new = any(part.series.launch for part in history.parts)  # The calendar says what to expect.
    if not len(sold) and not (history.is_used or is_new):
        found["no-sales"] = "It has no sales yet" + ("." if order.mean.any() else ", so none are expected.")
    elif (
        len(sold)
        and history.books.own_demand is None
        and (count := history.known - int(sold[0])) < _enough_periods(history)
    ):
        found["few-sales"] = f"It has only {counted(count, noun)} of sales, so the forecast is rough."
    if order.expiring > max(0.2 * stock, 0.25 * order.mean.mean()):
        rounded = figure(float(f"{order.expiring:.2g}"))
        found["waste"] = f"About {rounded} of its stock of {figure(stock)} will go to waste."
    if len(sold) and history.books.own_demand is None and not history.is_used:
        found |= _against_recent_sales(history, order, lasts, noun)
    return [Notice(kind, text, history.instance.name) for kind, text in found.items()]


def _against_recent_sales(history: ItemHistory, order: Order, lasts: int | None, noun: str) -> dict[str, str]:
    """The texts by kind. The recent sales are those up to the last period in which anything sold."""
    sold, found = np.flatnonzero(history.sales), {}
    recent = history.sales[max(sold[0], sold[-1] + 1 - _RECENT) : sold[-1] + 1]
    idle = sum(history.events.get(period, 1) > 0 for period in range(sold[-1] + 1, history.known))
    is_off_the_menu = any(part.series.factors.get(history.known - 1) == 0 for part in history.parts)
    if not is_off_the_menu and idle > max(2, 2 * np.diff(np.flatnonzero(recent)).max(initial=0)):
        found["not-selling"] = (
            f"It has not sold for {counted(idle, noun)}. If the shop was closed, say so in a calendar."
        )
    soon = range(history.today, history.today + len(order.mean))
    if (
        order.effects
        or any(t in history.extra or t in history.no_delivery for t in soon)
        or any(part.series.launch or part.series.factors != history.events for part in history.parts)
    ):
        return found  # The calendar explains an unusual order.
    recent = recent * history.books.factor
    if len(recent) >= 7 and lasts and lasts < _RECENT:
        usual = max(np.convolve(recent, np.ones(lasts))[: len(recent)].max(), recent.mean() * lasts)
        if sum(quantity for _, quantity in order.orders) > _FAR * max(usual, history.instance.smallest_lot.max()):
            found["large-order"] = (
                f"The order is far above the usual: {counted(lasts, noun)} sold at most {figure(usual)} lately."
            )
    if len(order.mean) >= (7 if history.is_daily else 1) and not 1 / _FAR < order.mean.mean() / recent.mean() < _FAR:
        now, lately = (figure(round(each.mean(), 1)) for each in (order.mean, recent))
        found["unusual-forecast"] = f"The forecast is far from the usual: {now} a {noun}, against {lately} lately."
    return found


def about_stores(history: SiteHistory, orders: Floats, mean: Floats) -> list[Notice]:
    """The stores that overflow in the next days if all sells as forecast. `orders` and `mean` go by item and period."""
    inventories, found = [Inventory(item) for item in history.items], dict[str, Notice]()
    for at in range(min(mean.shape[1], _SOON)):
        period = history.today + at
        for inventory, size, sold in zip(inventories, orders[:, at].tolist(), mean[:, at], strict=True):
            inventory.place(period, size)
            inventory.serve(sold)
        stock = np.array([inventory.close().stock for inventory in inventories])
        for store in history.instance.stores:
            used, room = float(store.per_stock @ stock[store.rows]), store.capacity[history.row(period)]
            if used > room:
                left = f"about {figure(round(used))} is left on {history.timeline.label(period)}"
                found.setdefault(
                    store.name,
                    Notice(
                        "full-store", f"{store.name} has room for {figure(room)}, but {left}. Make room, or order less."
                    ),
                )
    return list(found.values())


def about_room(history: SiteHistory, orders: Sequence[Order]) -> list[Notice]:
    """The stored items that are never ordered though they sell out: the least that can be ordered may not fit."""
    site, found = history.instance, []
    with_minimum = {name for supplier in site.suppliers if supplier.min_order_value.any() for name in supplier.items}
    for order in orders:
        item = order.instance
        stores = [store.name for store in site.stores if store.binds and store.volume.get(item.name)]
        least = ["its smallest lot"] * bool(item.smallest_lot.any())
        least += ["its supplier's minimum"] * (item.name in with_minimum)
        if stores and least and order.risk >= LIKELY_RISK and not order.outlook.any():
            text = f"{item.name} will likely sell out, and is not ordered. Check that {listing(stores)} can hold"
            found.append(Notice("no-room", f"{text} {listing(least)}.", item.name))
    return found


def about_ingredients(history: SiteHistory, orders: Sequence[Order], used: Floats) -> list[Notice]:
    """The bought ingredients that today's batches use up, where what is made from them is likely to sell out."""
    links, found = links_of(history.instance), []
    short_of = [{order.instance.name} if order.risk >= LIKELY_RISK else set[str]() for order in orders]
    for row in links.order:
        item, order = history.items[row], orders[row]
        short = {name for parent, _ in links.parents[row] for name in short_of[parent]}
        short_of[row] |= short
        there = order.on_hand - item.books.started + sum(size for at, size in order.orders if not at)
        if short and item.can_be_bought and there - used[row, 0] < _USED_UP * used[row, 1:].max(initial=0):
            text = f"There is too little {order.instance.name} to make enough of {some(sorted(short), 6)} today."
            advice = "Fetch some, record it as an extra delivery, and run this again."
            found.append(Notice("short-ingredient", f"{text} {advice}", order.instance.name))
    return found
