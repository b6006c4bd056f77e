"""The first start in a morning's folder: reads it as `lotsizing order` does, and stores what that gives."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import date
from itertools import groupby
from statistics import mode
from typing import Any

import numpy as np

from lotsizing.errors import InputError
from lotsizing.model import calendar
from lotsizing.model.arrays import Ints
from lotsizing.model.names import name_key
from lotsizing.model.shop import Shop, recorded_periods, today_of
from lotsizing.model.shop_rows import Batch
from lotsizing.model.timeline import Timeline, clock_text
from lotsizing.reading.assembly import merged_keys
from lotsizing.reading.cells.spellings import overrides
from lotsizing.reading.columns.flags import has_column_of
from lotsizing.reading.items import ReadItem
from lotsizing.reading.read import shops_with_items
from lotsizing.reading.tables.drivers import ItemDrivers
from lotsizing.web.data import days
from lotsizing.web.data.entries import append_by_day, change, new_entry, record
from lotsizing.web.data.products import LIMIT_KEYS, WEEKDAY_KEYS, Catalogue, storable
from lotsizing.web.data.sales import add_days, check_daily, hours_from, is_stated
from lotsizing.web.data.shops import RECORD_TABLES
from lotsizing.web.data.watching import remember_files
from lotsizing.web.folders import SETTINGS_FILE, Folder
from lotsizing.web.models import Event, Product, Purchase, RecipeLine, Record, Settings, Supplier
from lotsizing.wording import some

_NOT_KEPT = ("name", "periods", "demand", "sold_out", "receipts", "opening_stock", "currency")
"""Of an item's keys. They become rows of other tables."""
_READING = ("sheet", "decimal", "dates", "encoding", "day_ends", "overlap")


def import_folder(folder: Folder, *, is_example: bool = False) -> None:
    """All or nothing. What the app cannot keep is named in the settings' `notes`."""
    found = shops_with_items(folder.sales, folder.options)
    if len(found) != 1:
        raise InputError(f"{SETTINGS_FILE}: the app is for one shop, but the sales are of {len(found):,}")
    if (levels := found[0][1][0].source.levels) and levels.shops:
        raise InputError(f"{SETTINGS_FILE}: the app is for one location. For a kitchen with shops, use lotsizing order")
    check_daily(found[0][1][0].timeline, SETTINGS_FILE)
    with change():
        _Import(folder, *found[0]).store(is_example)


class _Import:
    def __init__(self, folder: Folder, shop: Shop, items: Sequence[ReadItem]) -> None:
        self._folder, self._shop, self._items = folder, shop, items
        self._timeline, self._today = Timeline.of_labels(shop.periods), today_of(shop)
        self._notes = [notice.text for notice in shop.notices]
        self._products: dict[str, Product] = {}
        self._suppliers: dict[str, Supplier] = {}

    def _day(self, period: int | None) -> Any:
        return None if period is None else self._timeline.day(period)

    def store(self, is_example: bool) -> None:
        shop, settings = self._shop, Settings.load()
        keys = {item.instance.name: self._keys(item) for item in self._items}
        for entry in shop.suppliers or ():
            self._add_supplier(entry, [keys[name] for name in entry["items"]])
        self._add_products(keys)
        covered = self._add_sales()
        append_by_day(self._records(), SETTINGS_FILE)
        for event in [*self._planned_events(covered), *shop.calendar]:
            Event.objects.create(
                entry=new_entry("calendar"),
                date=self._day(event.date),
                until=self._day(event.until),
                product=self._products.get(event.item or ""),
                supplier=self._suppliers.get(event.supplier or ""),
                drivers=dict(event.drivers),
                **{key: getattr(event, key) for key in ("factor", "extra", "expect")},
            )
        settings.buyer, settings.currency = storable(shop.buyer._asdict()), self._items[0].instance.currency or ""
        settings.capacities = {
            kind: {each["name"]: each["capacity"] for each in getattr(shop, kind) or () if "capacity" in each}
            for kind in LIMIT_KEYS
        }
        settings.method, settings.reading, settings.notes = self._folder.method, self._reading(), self._notes
        settings.first_day, settings.is_example = self._day(self._today), is_example
        if not is_example:
            settings.till, settings.others = [*map(str, self._folder.till)], [*map(str, self._folder.others())]
            remember_files(settings)
        settings.save()
        days.follow_clock_if_recent(settings)

    def _keys(self, item: ReadItem) -> dict[str, Any]:
        name, options = item.instance.name, replace(self._folder.options, note=len, note_warning=len)
        keys = merged_keys(item.entry, item.source.item_table, overrides(options.set), options)
        keys = {key: value for key, value in keys.items() if key not in _NOT_KEPT}
        for key, value in keys.items():
            if series := value.get("by_lot") if isinstance(value, dict) else isinstance(value, list) and value:
                keys[key] = series[min(self._today, len(series) - 1)]
                self._notes.append(f"The {key} of {name} varies by day. The app keeps the latest, {keys[key]}.")
        for kind, (noun, *rates) in LIMIT_KEYS.items():
            limits = [each for each in getattr(self._shop, kind) or () if name in each[rates[0]]]
            keys[noun] = "; ".join(each["name"] for each in limits)
            for rate in rates:
                if len(values := {each.get(rate, {}).get(name) for each in limits}) > 1:
                    raise InputError(f"{name}: the app needs the capacities of its {kind} in one unit")
                keys[rate] = next(iter(values), None)
        counts = [each for each in self._shop.counts if each.item == name]
        last = max((each.date for each in counts), default=None)
        places = sorted({each.place for each in counts if each.date == last and each.place})
        texts = {key: getattr(item.goods, key) or None for key in ("code", "pack_name", "place", "made")}
        texts |= zip(("leftovers_into", "leftovers_yield"), item.goods.leftover or (), strict=False)
        texts |= {} if item.instance.production_capacity.any() else {"production_capacity": 0}
        return keys | texts | ({"place": "; ".join(places)} if len(places) > 1 else {})

    def _add_supplier(self, entry: Mapping[str, Any], items: Sequence[dict[str, Any]]) -> None:
        """The lead time of most of its items, and the closed weekdays of all, move from their keys to its own."""
        keys = {key: value for key, value in entry.items() if key not in ("name", "items")}
        for key in WEEKDAY_KEYS:
            keys[key] = frozenset.intersection(*(frozenset(each.get(key) or ()) for each in items))
            for each in items:
                each[key] = frozenset(each.get(key) or ()) - keys[key]
        leads = [(each.pop("lead_time", None) or 0, each.pop("working_days", None)) for each in items]
        for each, lead in [
            (keys, mode(leads)),
            *(own for own in zip(items, leads, strict=True) if own[1] != mode(leads)),
        ]:
            each["lead_time"], each["working_days"] = lead
        contact = self._shop.contacts[entry["name"]]
        keys |= contact._asdict() | {"order_by": None if contact.order_by is None else clock_text(contact.order_by)}
        self._suppliers[entry["name"]] = Supplier.objects.create(name=entry["name"], keys=storable(keys))

    def _add_products(self, keys: Mapping[str, dict[str, Any]]) -> None:
        shop, menu = self._shop, self._items[0].source.menu
        supplier_of = {name: self._suppliers[each["name"]] for each in shop.suppliers or () for name in each["items"]}
        for item in self._items:
            name, names = item.instance.name, dict.fromkeys(map(name_key, item.entry.spellings), 1.0)
            self._add(name, Product.ITEM, keys=storable(keys[name]), supplier=supplier_of.get(name), till_names=names)
        for dish, sold in menu.sold.items() if menu else ():
            names = {name_key(name): size for entry, size in sold for name in entry.spellings}
            self._add(
                dish, Product.DISH, keys=storable({"unit": menu and menu.made_in(name_key(dish))}), till_names=names
            )
        lines = [(dish, *part, None) for dish, parts in shop.recipes.items() for part in parts.items()]
        for dish, part, quantity, since in [*lines, *shop.recipe_changes]:
            RecipeLine.objects.create(
                dish=self._products[dish], part=self._products[part], quantity=quantity, since=self._day(since)
            )

    def _add(self, name: str, kind: str, **fields: Any) -> Product:
        product = Product.objects.create(name=name, kind=kind, position=len(self._products), **fields)
        return self._products.setdefault(name, product)

    def _add_sales(self) -> Ints:
        """One entry for each run of days that the exports cover. It gives those days.

        What the folder leaves out is kept, and ignored.
        """
        shop, source = self._shop, self._items[0].source
        sold = {self._products[name].pk: series for name, series in shop.sales.items()}
        marks = {self._products[name].pk: series for name, series in shop.sold_out.items()}
        marks |= {self._products[each.instance.name].pk: each.instance.sold_out for each in self._items}
        known = min(recorded_periods(shop), self._today)
        if later := [name for name, series in shop.sales.items() if np.nansum(series[known:])]:
            self._notes.append(f"The sales that you expect of {some(later, 8)} are not kept. Put them in the calendar.")
        is_covered = np.any([~np.isnan(series[:known]) for series in sold.values()], axis=0)
        read = {item.entry.spellings[0] for item in self._items}
        drivers = {
            product.pk: ItemDrivers(shop.drivers.get(name, {}), shop.observed_drivers.get(name, {}))
            for name, product in self._products.items()
        }
        for entry in (entry for entry in source.entries if entry.spellings[0] not in read):
            pk = self._add(entry.spellings[0], Product.IGNORED).pk
            sold[pk] = np.array(entry.keys["demand"])
            drivers[pk] = source.drivers.get(name_key(entry.spellings[0]), ItemDrivers({}, {}))
        hours = hours_from(source.sales, self._timeline) if source.sales else {}
        covered = np.flatnonzero(is_covered)
        for run in np.split(covered, np.flatnonzero(np.diff(covered) > 1) + 1):
            entry = new_entry("sales", title=some([path.name for path in self._folder.sales], 3))
            add_days(entry, self._timeline, run.tolist(), sold, marks, hours, drivers)
        return covered

    def _planned_events(self, covered: Ints) -> Iterator[calendar.Event]:
        """The drivers in the sales' rows of other days, such as those to come: one for each run of equal values."""
        for item, drivers in self._shop.drivers.items():
            for name, series in drivers.items():
                periods = np.setdiff1d(np.flatnonzero(is_stated(name, series)), covered).tolist()
                keyed = [(t - at, series.item(t), t) for at, t in enumerate(periods)]
                for (_, value), group in groupby(keyed, key=lambda each: each[:2]):
                    run = [t for *_, t in group]
                    yield calendar.Event(run[0], run[-1], 1.0, item, drivers=((name, value),))

    def _records(self) -> Iterator[Record]:
        """A table of stock becomes a count of this morning, which beats the others, and orders on their way."""
        shop, today = self._shop, self._today
        stock = [*shop.stock, *(batch for item in self._items for batch in _receipts(item, today))]
        counted = {batch.item for batch in stock if (batch.arrival or 0) <= today}
        lines: dict[tuple[str, int | None], list[Purchase]] = {}
        purchases: dict[object, Purchase] = {}
        for batch in [*shop.orders, *(batch for batch in stock if (batch.arrival or 0) > today)]:
            product = self._products[batch.item]
            fields = {"supplier": product.supplier, "ordered": self._day(batch.ordered), "number": batch.number}
            if (key := (*fields.values(), batch.arrival)) not in purchases:
                purchases[key] = Purchase.objects.create(arrives=self._day(batch.arrival), **fields)
            lines.setdefault((batch.item, batch.arrival), []).append(purchase := purchases[key])
            expiry = self._day(batch.expiry)
            yield record(Record.ORDER, product, purchase.arrives, batch.quantity, purchase=purchase, expiry=expiry)
        for batch in (batch for batch in stock if (batch.arrival or 0) <= today):
            yield self._count_of(batch)
        prices = Catalogue().prices()
        by_date = {(item, each.ordered): each for (item, _), own in lines.items() for each in own}
        for table, kind in RECORD_TABLES.items():
            for row in getattr(shop, table):
                if not (kind == Record.COUNT and row.item in counted and row.morning == today):
                    ordered, product = self._day(row.ordered), self._products[row.item]
                    own = [by_date.get((row.item, ordered))] if ordered else lines.get((row.item, row.date), [None])
                    fields = {key: getattr(row, key) for key in ("place", "when", "price", "reason", "extra")}
                    fields |= {"expiry": self._day(row.expiry), "ordered": ordered, "list_price": prices[product.pk]}
                    if kind == Record.DELIVERY and not row.extra:
                        fields |= {"purchase": own[0], "is_awaited": row.date > today}
                    yield record(kind, product, self._day(row.date), row.quantity, **fields)

    def _count_of(self, batch: Batch) -> Record:
        """A count has no age, so that of a batch becomes its expiry."""
        product, age = self._products[batch.item], int(batch.receipt(self._today)["age"])
        expiry, life = batch.expiry, product.keys.get("shelf_life")
        if expiry is None and age and life:
            expiry = self._today - age + int(life) - 1
        day: date = self._day(self._today)
        return record(Record.COUNT, product, day, batch.quantity, expiry=self._day(expiry))

    def _reading(self) -> dict[str, Any]:
        """The options that the next exports need: of those on columns, the ones about the sales."""
        options, sales = self._folder.options, self._items[0].source.sales
        reading = {key: getattr(options, key) for key in _READING}
        for flag in ("column", "ignore", "where") if sales else ():
            reading[flag] = [
                text for text in getattr(options, flag) if sales and has_column_of(sales.table, flag, text)
            ]
        if sales and sales.timeline.order in ("dmy", "mdy"):
            reading["dates"] = sales.timeline.order
        return storable(reading)


def _receipts(item: ReadItem, today: int) -> Iterator[Batch]:
    """The stock and the orders that stand in an item's own keys."""
    for each in item.instance.receipts:
        expiry = None if each.last_period is None else today + each.last_period
        yield Batch(item.instance.name, each.quantity, today + each.period, expiry, each.age)
