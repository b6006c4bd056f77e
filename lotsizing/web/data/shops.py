"""Turns the database's rows into the `Shop` that the readers make of files."""

from collections.abc import Mapping
from datetime import date
from typing import Any

import numpy as np
from django.db.models import Field, Func

from lotsizing.errors import InputError
from lotsizing.model import calendar, records
from lotsizing.model.recipes import RecipeChange
from lotsizing.model.sales_checks import about_last_day
from lotsizing.model.shop import Shop, replay_start
from lotsizing.model.shop_rows import SUPPLY_KEYS, Batch
from lotsizing.model.timeline import Timeline
from lotsizing.web.data import days
from lotsizing.web.data.entries import current
from lotsizing.web.data.products import LIMIT_KEYS, Catalogue, item_keys, limits_of
from lotsizing.web.data.sales import DRIVER_FIELDS, joined
from lotsizing.web.models import Event, Product, RecipeLine, Record, Settings, Supplier

RECORD_TABLES = {"counts": Record.COUNT, "deliveries": Record.DELIVERY, "waste": Record.WASTE}
_UNFINISHED = "If the day was not over, export it again."
_FEWEST_DAYS = 21
"""A shorter history gets empty days after it, so that weekdays and orders on their way have their periods."""


def shop_to_order(today: date | None = None, time: str | int | None = None) -> Shop:
    """By default, on the shop's date and at its time."""
    settings = Settings.load()
    rows = _Rows(settings, day := today or days.today(settings))
    totals = np.nansum([*rows.history.sold.values(), np.zeros(rows.known)], axis=0)
    unfinished = about_last_day(totals, rows.history.timeline, is_today=True)[1]
    return Shop(
        **rows.description() | {table: rows.records(kind, day) for table, kind in RECORD_TABLES.items()},
        orders=rows.orders(),
        today=rows.period(day),
        time=days.minute(settings) if time is None and today is None else time,
        notices=[unfinished._replace(text=f"{unfinished.text.partition('. ')[0]}. {_UNFINISHED}")]
        if unfinished
        else [],
    )


def shop_to_replay(test: int | None) -> Shop:
    settings = Settings.load()
    rows = _Rows(settings, days.today(settings))
    return Shop(**rows.description(), today=replay_start(rows.known, test, "day"))


class _Rows:
    """Only the sales before `today` are known."""

    def __init__(self, settings: Settings, today: date) -> None:
        self._settings, self._catalogue = settings, (catalogue := Catalogue())
        self.history = joined(settings.reading.get("overlap"), today)
        self.known = len(self.history.timeline.labels)
        self._first = (self.history.timeline.first or today).toordinal()
        self._items = catalogue.items()
        if not self._items:
            raise InputError("no item has a price yet")
        dishes = [each for each in catalogue.by_id.values() if each.kind == Product.DISH]
        self._dishes = {each.pk: each.name for each in dishes}
        self._item_names = {each.pk: each.name for each in self._items}
        self._names = self._item_names | self._dishes

    def period(self, day: date) -> int:
        return day.toordinal() - self._first

    def description(self) -> dict[str, Any]:
        """The fields that an order and a replay share."""
        settings, history, n = self._settings, self.history, max(self.known, _FEWEST_DAYS)
        none = np.full(self.known, np.nan)
        none[history.covered] = 0.0
        sales = {name: history.sold.get(pk, none) for pk, name in self._names.items()}
        marks = {self._names[pk]: own for pk, own in history.sold_out.items() if pk in self._names}
        suppliers = self._suppliers()
        return {
            "name": settings.buyer.get("name") or "shop",
            "periods": Timeline.of_dates(date.fromordinal(self._first), "day", n).labels,
            "sales": {name: np.r_[own, np.full(n - self.known, np.nan)] for name, own in sales.items()},
            "sold_out": {name: np.isin(np.arange(n), own).tolist() for name, own in marks.items()},
            **self._drivers(n),
            "items": [
                self._catalogue.with_leftovers(each, item_keys(each)) | {"currency": settings.currency}
                for each in self._items
            ],
            "suppliers": suppliers or None,
            **{kind: self._limits(kind) or None for kind in LIMIT_KEYS},
            **self._recipes(),
            "calendar": self._calendar({each["name"] for each in suppliers}),
            "buyer": settings.buyer,
        }

    def _drivers(self, n: int) -> dict[str, Any]:
        fields: dict[str, Any] = {field: {} for field in DRIVER_FIELDS}
        later = np.full(n - self.known, np.nan)
        for pk, name in self._names.items():
            for field, own in zip(fields.values(), self.history.drivers.get(pk, ()), strict=False):
                field |= {name: {driver: np.r_[series, later] for driver, series in own.items()}} if own else {}
        return fields

    def _suppliers(self) -> list[dict[str, Any]]:
        members: dict[int, list[str]] = {}
        for item in self._items:
            members.setdefault(item.supplier_id, []).append(item.name)
        return [
            {key: value for key, value in each.keys.items() if key not in (*SUPPLY_KEYS, "working_days")}
            | {"name": each.name, "items": members[each.pk]}
            for each in Supplier.objects.order_by("id")
            if each.pk in members
        ]

    def _limits(self, kind: str) -> list[dict[str, Any]]:
        found, (_, main, *others) = [], LIMIT_KEYS[kind]
        for name, capacity in self._settings.capacities.get(kind, {}).items():
            if members := [item for item in self._items if name in limits_of(item, kind)]:
                rates = {key: {each.name: each.keys[key] for each in members if key in each.keys} for key in others}
                rates[main] = {each.name: each.keys.get(main, 1.0) for each in members}
                found.append({"name": name, "capacity": capacity, **rates})
        return found

    def _recipes(self) -> dict[str, Any]:
        wholes = self._dishes | {each.pk: each.name for each in self._items if each.has_recipe}
        recipes: dict[str, dict[str, float]] = {name: {} for name in wholes.values()}
        changes = []
        lines = RecipeLine.objects.order_by("id").values_list("dish", "part", "quantity", "since")
        for dish, part, quantity, since in (row for row in lines if row[0] in wholes and row[1] in self._names):
            parts = recipes[self._names[dish]]
            parts[self._names[part]] = parts.get(self._names[part], 0.0) + quantity * (since is None)
            if since is not None:
                changes.append(RecipeChange(self._names[dish], self._names[part], quantity, self.period(since)))
        return {"recipes": recipes, "recipe_changes": changes}

    def _calendar(self, suppliers: set[str]) -> list[calendar.Event]:
        events = Event.objects.filter(entry__undone=None).select_related("supplier").order_by("id")
        return [
            calendar.Event(
                self.period(each.date),
                self.period(each.until),
                each.factor,
                self._names.get(each.product_id),
                each.extra,
                each.expect,
                each.supplier and each.supplier.name,
                tuple(each.drivers.items()),
            )
            for each in events
            if each.product_id in (None, *self._names) and (not each.supplier or each.supplier.name in suppliers)
        ]

    def records(self, kind: str, today: date) -> Any:
        names: Mapping[int, str] = self._names if kind == Record.WASTE else self._item_names
        rows = current(kind) if kind == Record.DELIVERY else current(kind).filter(date__lte=today)
        day, expiry, ordered = map(self._in_periods, ("date", "expiry", "ordered"))
        columns = (day, "quantity", expiry, "place", "when", "price", ordered, "reason", "extra")
        make = records.Record._make
        return [make((names[pk], *row, None)) for pk, *row in rows.values_list("product", *columns) if pk in names]

    def _in_periods(self, column: str) -> Func:
        """SQLite counts the days, since making 100,000 dates in Python would take longer than the rest."""
        first = date.fromordinal(self._first)
        return Func(
            column, template=f"CAST(julianday(%(expressions)s) - julianday('{first}') AS INTEGER)", output_field=Field()
        )

    def orders(self) -> list[Batch]:
        lines = current(Record.ORDER).filter(quantity__gt=0).order_by("date", "id")
        return [
            Batch(
                self._item_names[pk],
                quantity,
                self.period(day),
                expiry and self.period(expiry),
                ordered=ordered and self.period(ordered),
                sent=True,
                number=number,
            )
            for pk, quantity, day, expiry, ordered, number in lines.values_list(
                "product", "quantity", "date", "expiry", "purchase__ordered", "purchase__number"
            )
            if pk in self._item_names
        ]
