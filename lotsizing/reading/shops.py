"""Builds shops from the items that were read: their sales, recipes, stock, calendar and what they share."""

from collections.abc import Collection, Sequence
from functools import reduce
from typing import Any

import numpy as np

from lotsizing.errors import InputError, located
from lotsizing.model.arrays import Floats, written_sum
from lotsizing.model.calendar import Event
from lotsizing.model.instance import Instance
from lotsizing.model.names import name_key
from lotsizing.model.recipes import RecipeChange
from lotsizing.model.records import CLOSE, MORNING, Record
from lotsizing.model.shared import SHARED_KEYS
from lotsizing.model.shop import Shop, today_of
from lotsizing.model.shop_rows import Batch, ShopItem
from lotsizing.model.site import Site, entries_of, has_levels
from lotsizing.reading.assembly import Entry
from lotsizing.reading.columns.locations import at_shop
from lotsizing.reading.items import ReadItem
from lotsizing.reading.options import RECORDS, Options
from lotsizing.reading.tables.times import timed_sales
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
    site, levels = sharing.site(instances, [item.entry.spellings for item in group]), group[0].source.levels
    if levels and (vans := levels.vans([item.name for item in instances])):
        with located(site.name):
            return site.replace(suppliers=[*entries_of(site, "suppliers"), *vans])
    return site


def shop_of(
    group: Sequence[ReadItem], options: Options, site: Site | None = None, orders: Sequence[Batch] = ()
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
        for batch in item.source.stock.stock_of(item.entry.spellings, item.goods, item.timeline, today.period)
    ]
    menu, shared = _dishes(group, today), {kind: entries_of(site, kind) for kind in SHARED_KEYS if site}
    items, menu["recipes"] = _with_levels(group, site, menu["recipes"])
    contacts = first.source.sharing.contacts() if first.source.sharing else {}
    events = _calendar(group, contacts) if options.command != "run" else []
    present = {supplier.name for supplier in site.suppliers} if site else set()
    records = _records(group, options)
    with located(name):
        shop = Shop(
            name=name,
            periods=(site or first.instance).periods,
            step=first.timeline.unit,
            sales=sales | menu.pop("sales"),
            items=items,
            stock=stock,
            orders=orders,
            calendar=[event for event in events if event.supplier in (None, *present)],
            contacts=contacts,
            buyer=options.buyer,
            time=options.time,
            today=None if options.command == "order" and options.today is None else today.period,
            **dict[str, Any](menu | shared | records | _drivers(group)),
        )
    return shop if today_of(shop) == today.period else shop.replace(today=today.period)  # By another item's count.


def _with_levels(
    group: Sequence[ReadItem], site: Site | None, recipes: dict[str, Any]
) -> tuple[list[ShopItem], dict[str, Any]]:
    """The items and recipes, with what vans bring, and with the recipes and leftovers of a site file."""
    items, levels = [item.goods for item in group], group[0].source.levels
    if levels:
        names = {item.instance.name for item in items}
        return items, recipes | {name: {item: 1.0} for name, (item, _) in levels.sent.items() if name in names}
    if site and has_levels(site):
        items = [
            item._replace(made=item.instance.name in site.recipes, leftover=site.leftovers.get(item.instance.name))
            for item in items
        ]
    return items, recipes | dict(site.recipes if site else {})


def _owners(group: Sequence[ReadItem], *, with_dishes: bool) -> list[tuple[Sequence[str], ShopItem]]:
    """Each item, and perhaps each dish, with its names. A dish stands as an item without a unit."""
    owners = [(item.entry.spellings, item.goods) for item in group]
    for menu in dict.fromkeys(item.source.menu for item in group if item.source.menu and with_dishes):
        blank = Instance(demand=[0], unit="portions")
        owners += [([dish, *names], ShopItem(blank.replace(name=dish))) for dish, names in menu.dishes().items()]
    return owners


def _drivers(group: Sequence[ReadItem]) -> dict[str, Any]:
    """The fields of a shop that hold those of the sales. A timeline may have grown since they were read."""
    fields: dict[str, dict[str, Any]] = {"drivers": {}, "observed_drivers": {}}
    read, n = group[0].source.drivers, group[0].instance.n
    for names, item in _owners(group, with_dishes=True) if any(map(any, read.values())) else ():
        if found := next((read[key] for key in map(name_key, names) if key in read), None):
            for field, own in zip(fields.values(), found, strict=True):
                padded = {name: np.append(series, np.full(n, np.nan))[:n] for name, series in own.items()}
                field |= {item.instance.name: padded} if own else {}
    return fields


def _records(group: Sequence[ReadItem], options: Options) -> dict[str, Any]:
    """By table, the records of these items, and the single sales of the days on which a count has a time."""
    source, timeline = group[0].source, group[0].timeline
    found: dict[str, list[Record]] = {kind: [] for kind in RECORDS}
    for table in source.records:
        kind = table.table.purpose
        found[kind] += table.records(_owners(group, with_dishes=kind == "waste"), timeline)
    for kind in RECORDS:
        if sum(table.table.purpose == kind for table in source.records) > 1:
            _warn_of_copies(found[kind], options)
    if source.sales and (days := {count.date for count in found["counts"] if count.when not in (MORNING, CLOSE)}):
        names = {name_key(name): item.instance.name for own, item in _owners(group, with_dishes=True) for name in own}
        sold = (each for each in timed_sales(source.sales, timeline, days) if name_key(each.item) in names)
        found["timed_sales"] = [each._replace(item=names[name_key(each.item)]) for each in sold]
    return found


def _warn_of_copies(records: Sequence[Record], options: Options) -> None:
    """Rows add up, so a file that is there twice would double them."""
    first: dict[object, Record] = {}
    for record in records:
        other = first.setdefault(record[:-1], record)
        if record.quantity and record.origin and other.origin and record.origin[0] != other.origin[0]:
            text = f"{other.origin[0]} and {record.origin[0]} have rows alike, and both count. Remove any copy."
            options.warn("copied-record", text)


def _sales(demand: Any, entry: Entry, today: Today) -> Floats:
    """NaN after the last sales, but for the periods in which the user wrote an expectation."""
    sales = np.array(demand, dtype=np.float64)
    if entry.filled is not None:
        is_written = np.arange(len(sales)) < today.known
        is_written[list(entry.filled)], is_written[list(entry.missing)] = True, False
        sales[~is_written] = np.nan
    return sales


def _dishes(group: Sequence[ReadItem], today: Today) -> dict[str, Any]:
    """The fields of a shop that are about dishes. Items that were left out are taken from the recipes."""
    recipes, sales, sold_out, changes = {}, {}, {}, list[RecipeChange]()
    for menu in dict.fromkeys(item.source.menu for item in group if item.source.menu):
        names = {item.entry.spellings[0]: item.instance.name for item in group} | {dish: dish for dish in menu.recipes}
        changes += [change._replace(item=names[change.item]) for change in menu.changes if change.item in names]
        for dish, parts in menu.recipes.items():
            recipes[dish] = {names[part]: amount for part, amount in parts.items() if part in names}
            entries = menu.sold.get(dish, ())
            if sold := [size * _sales(entry.keys["demand"], entry, today) for entry, size in entries]:
                sales[dish] = written_sum(sold)
            if marks := [entry.keys["sold_out"] for entry, _ in entries if entry.keys.get("sold_out")]:
                sold_out[dish] = reduce(np.logical_or, marks, np.zeros(len(sales[dish]), dtype=bool)).tolist()
    return {"recipes": recipes, "recipe_changes": changes, "sales": sales, "sold_out": sold_out}


def _calendar(group: Sequence[ReadItem], suppliers: Collection[str]) -> list[Event]:
    """A week or a month that the sales cover only in part is an event too."""
    first, table = group[0], group[0].source.calendar
    owners, levels = _owners(group, with_dishes=True), first.source.levels
    names = [item.instance.name for _, item in owners]
    for name in (at_shop("", shop) for shop in (levels.shops if levels else ())):
        owners.append(([name], ShopItem(Instance(name=name, demand=[0]))))
    events = [*table.events(owners, suppliers, first.timeline)] if table else []
    events = levels.at_all_shops(events, names[: len(group)], names[len(group) :]) if levels else events
    return [*events, *(Event(t, t, share) for t, share in first.entry.shares.items() if t < first.today.known)]
