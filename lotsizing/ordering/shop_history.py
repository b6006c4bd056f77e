"""Turns a shop into the histories that orders and backtests are made from."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from lotsizing.errors import InputError, located
from lotsizing.model.instance import Instance, tables_of
from lotsizing.model.shared import SHARED_KEYS
from lotsizing.model.shop import Shop, is_site, recorded_periods, today_of
from lotsizing.model.shop_items import batch_recipes, demands_of, instances_of, level_keys
from lotsizing.model.shop_rows import Notice
from lotsizing.model.site import Site, links_of
from lotsizing.ordering.demand_parts import DemandSplitter
from lotsizing.ordering.history import ItemHistory, SiteHistory, SoldSeries
from lotsizing.ordering.item_books import ItemBooks
from lotsizing.ordering.notices import about_books, about_keys, about_old_sales, about_short_history
from lotsizing.ordering.shop_books import ShopBooks
from lotsizing.ordering.supplier_days import order_numbers, with_supplier_days


def histories_of(
    shop: Shop, *, is_replay: bool, others: Sequence[Notice] = (), every_dish: bool = False
) -> list[SiteHistory]:
    """One for the whole shop if it is a site, and else one for each item.

    Sales from the shop's `today` on are replayed in a backtest. In an order, they are the planner's expectations.
    Each history also gets the notices in `others`.
    """
    if not recorded_periods(shop) and shop.today is None and not shop.counts:
        raise InputError("there are no sales to learn from. To order by your own expectations, give today")
    items, on_books, best_sellers = _item_histories(shop, is_replay=is_replay, every_dish=every_dish)
    for item in items:
        with located(item.instance.name):
            _check_whole_week(item)
    on_sales = [*(about_short_history(items[0]) if is_replay else about_old_sales(items, shop.today is not None))]
    warnings = (*on_sales, *shop.notices, *on_books)
    if not is_site(shop):
        notices = [(*about_keys(item), *on_sales, *others) for item in items]
        return [
            SiteHistory.of_item(
                item,
                notices=own,
                warnings=warnings,
                buyer=shop.buyer,
                numbers=order_numbers(shop, item),
                best_sellers=best_sellers,
            )
            for item, own in zip(items, notices, strict=True)
        ]
    shared = {kind: getattr(shop, kind) or None for kind in SHARED_KEYS}
    period = items[0].known if is_replay else items[0].today
    levels = level_keys(shop, period, {item.instance.name: item.books.factor for item in items})
    with located(shop.name):
        site = Site(name=shop.name, items=[item.instance for item in items], **shared, **levels)
    instances, on_lead_times = _with_common_lead_times(site)
    items = [replace(item, instance=instance) for item, instance in zip(items, instances, strict=True)]
    items = _with_recipes(site, items)
    items, on_deadlines = with_supplier_days(shop, site, items, is_replay=is_replay)
    return [
        SiteHistory(
            instance=site.replace(items=instances),
            items=tuple(items),
            notices=(*on_lead_times, *(each for item in items for each in about_keys(item)), *on_sales, *others),
            warnings=(*warnings, *on_deadlines),
            buyer=shop.buyer,
            contacts=dict(shop.contacts),
            numbers=order_numbers(shop, items[0]),
            recipes=batch_recipes(shop, period),
            best_sellers=best_sellers,
        )
    ]


def _item_histories(
    shop: Shop, *, is_replay: bool, every_dish: bool
) -> tuple[list[ItemHistory], list[Notice], tuple[SoldSeries, ...]]:
    """With the books' warnings and the best sellers. A replay goes by each day's recipes, and an order by today's."""
    today, recorded, demands = today_of(shop), recorded_periods(shop), demands_of(shop)
    books, batches, notices = dict[str, ItemBooks](), list(shop.stock), list[Notice]()
    if not is_replay:
        kept = ShopBooks(shop, today, demands)
        books, notices = kept.items, [*kept.notices, *about_books(shop, kept.items)]
        batches = [batch for own in books.values() for batch in own.batches]
        demands = demands_of(shop, today) if shop.recipe_changes else demands
    for name, own in books.items():
        if own.own_demand is not None:
            demands[name] = np.r_[own.own_demand, np.zeros(len(shop.periods))][: len(shop.periods)]
    known = recorded if is_replay else min(recorded, today)
    splitter, items = DemandSplitter(shop, today, known, is_replay=is_replay, every_dish=every_dish), []
    for instance, item in zip(instances_of(shop, today, demands, batches), shop.items, strict=True):
        name, own = instance.name, books.get(instance.name, ItemBooks())
        history = ItemHistory(
            instance=instance,
            today=today,
            known=known,
            is_daily=shop.step == "day",
            parts=splitter.parts(name, demands[name], instance.sold_out, own),
            extra=splitter.extra(name),
            events=splitter.factors(name),
            code=item.code,
            pack_name=item.pack_name,
            place=item.place,
            books=own,
            made=item.made,
        )
        items.append(history)
    return items, notices, splitter.best_sellers


def _with_recipes(site: Site, items: Sequence[ItemHistory]) -> list[ItemHistory]:
    """With what each item's place in the recipes says of it."""
    found, links = list(items), links_of(site)
    for row in reversed(links.order) if site.recipes else ():
        cost = sum(amount * found[part].worth for part, amount in links.ingredients[row])
        found[row] = replace(found[row], is_used=bool(links.parents[row]), ingredient_cost=cost)
    return found


def _check_whole_week(item: ItemHistory) -> None:
    """Rules by weekday are carried into the future by repeating the last week."""
    given = tables_of(item.instance).given
    varies = any(isinstance(given.get(key), list) for key in ("production_capacity", "lead_time"))
    if varies and item.is_daily and item.instance.n < 7:
        raise InputError("rules by weekday need a whole week of rows. Add rows with the next dates and no sales")


def _with_common_lead_times(site: Site) -> tuple[Sequence[Instance], list[Notice]]:
    """A delivery with a fee or a minimum is ordered all at once, so its items take the longest of their lead times."""
    items, notices = list(site.items), []
    for supplier in filter(lambda each: each.binds, site.suppliers):
        earliest = np.min([items[row].order_periods for row in supplier.rows], axis=0)
        early = [row for row in supplier.rows.tolist() if (items[row].order_periods != earliest).any()]
        for row in early:
            items[row] = items[row].replace(lead_time=np.arange(site.n) - earliest)
        if names := ", ".join(items[row].name for row in early[:8]):
            notices.append(
                Notice("ordered-early", f"Ordered early, with the rest of what {supplier.name} brings: {names}")
            )
    return items, notices
