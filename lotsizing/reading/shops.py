"""Builds shops from the items that were read: their sales, recipes, stock, calendar and what they share."""

from collections import Counter
from collections.abc import Sequence
from functools import reduce
from operator import and_
from typing import Any

import numpy as np

from lotsizing.errors import InputError, located
from lotsizing.model.arrays import Floats, written_sum
from lotsizing.model.calendar import Event
from lotsizing.model.instance import Instance
from lotsizing.model.shared import SHARED_KEYS
from lotsizing.model.shop import Shop
from lotsizing.model.shop_rows import Batch, ShopItem
from lotsizing.model.site import Site, entries_of
from lotsizing.reading.assembly import Entry
from lotsizing.reading.items import ReadItem
from lotsizing.reading.options import Options
from lotsizing.reading.today import Today
from lotsizing.wording import counted


def groups_of(items: Sequence[ReadItem], options: Options, *, in_sites: bool = True) -> list[list[ReadItem]]:
    """The items of each shop: those of one site, or else of one table. Any other item is a shop of its own."""
    groups: dict[object, list[ReadItem]] = {}
    for at, item in enumerate(items):
        is_of_table = (item.entry.timeline or item.source.menu) and "name" not in options.set
        sharing = (item.entry.site or item.source.sharing) if in_sites else None
        groups.setdefault(sharing or (item.source if is_of_table else at), []).append(item)
    return list(groups.values())


def site_of(group: Sequence[ReadItem], instances: Sequence[Instance], options: Options) -> Site | None:
    """The site of a group's instances, if its files have stores, suppliers or lines."""
    if (sharing := group[0].entry.site or group[0].source.sharing) is None:
        return None
    if options.only:
        count = counted(len(group), "item")
        options.note(f"--item: the site has only {count}, with all of each store, supplier and line")
    return sharing.site(instances, [item.entry.spellings for item in group])


def shop_of(
    group: Sequence[ReadItem], options: Options, site: Site | None = None, open_orders: Sequence[Batch] = ()
) -> Shop:
    """For a backtest, its `today` is the first period that is replayed."""
    first, name = group[0], site.name if site else group[0].source.name
    if len({item.today for item in group}) > 1:
        raise InputError(f"{name}: the sales of its items end in different periods. Give --today, or --to")
    today = Today(0, first.instance.n) if options.command == "run" else first.today
    sales = {item.instance.name: _sales(item.instance.demand, item.entry, today) for item in group}
    stock = [
        batch
        for item in group
        if item.source.stock
        for batch in item.source.stock.stock_of(item.entry.spellings, item.instance, item.timeline, today.period)
    ]
    recipes, dish_sales, sold_out = _dishes(group, today)
    calendar = _calendar(group) if options.command != "run" else ()
    with located(name):
        return Shop(
            name=name,
            periods=(site or first.instance).periods,
            step=first.timeline.unit,
            sales=sales | dish_sales,
            sold_out=sold_out,
            recipes=recipes,
            items=[ShopItem(item.instance, item.code) for item in group],
            stock=stock,
            open_orders=open_orders,
            calendar=calendar,
            today=None if options.command == "order" and options.today is None else today.period,
            **dict[str, Any]({kind: entries_of(site, kind) for kind in SHARED_KEYS if site}),
        )


def _sales(demand: Any, entry: Entry, today: Today) -> Floats:
    """NaN after the last sales, but for the periods in which the user wrote an expectation."""
    sales = np.array(demand, dtype=np.float64)
    if entry.filled is not None:
        is_written = np.arange(len(sales)) < today.known
        is_written[list(entry.filled)] = True
        sales[~is_written] = np.nan
    return sales


def _dishes(group: Sequence[ReadItem], today: Today) -> tuple[dict[str, Any], dict[str, Any], dict[str, Any]]:
    """By dish: its recipe, its sales, and when it sold out. Items that were left out are taken from the recipes."""
    recipes, sales, sold_out = {}, {}, {}
    for menu in dict.fromkeys(item.source.menu for item in group if item.source.menu):
        names = {item.entry.spellings[0]: item.instance.name for item in group} | {dish: dish for dish in menu.recipes}
        for dish, parts in menu.recipes.items():
            recipes[dish] = {names[part]: amount for part, amount in parts.items() if part in names}
            if sold := [size * _sales(entry.keys["demand"], entry, today) for entry, size in menu.sold[dish]]:
                sales[dish] = written_sum(sold)
            if marks := [entry.keys["sold_out"] for entry, _ in menu.sold[dish] if entry.keys.get("sold_out")]:
                sold_out[dish] = reduce(np.logical_or, marks, np.zeros(len(sales[dish]), dtype=bool)).tolist()
    return recipes, sales, sold_out


def _calendar(group: Sequence[ReadItem]) -> list[Event]:
    """An event that holds for every item names none. A week or month that the sales cover only in part is an event."""
    by_item = {}
    for item in group:
        events = item.source.calendar.events(item.entry.spellings, item.timeline) if item.source.calendar else ()
        partial = [
            Event(period, period, share) for period, share in item.entry.shares.items() if period < item.today.known
        ]
        by_item[item.instance.name] = Counter([*events, *partial])
    common = reduce(and_, by_item.values())
    own = [event._replace(item=name) for name, events in by_item.items() for event in (events - common).elements()]
    return [*common.elements(), *own]
