"""The whole shop as an ordinary morning's folder, which gives the same orders."""

import json
from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import date, timedelta
from itertools import groupby
from math import isnan
from typing import Any

from lotsizing.model.drivers import PRICE, PROMOTION
from lotsizing.model.records import CLOSE, COLUMNS, MORNING
from lotsizing.model.timeline import clock_text
from lotsizing.reports.formats import TEXT
from lotsizing.reports.renderers.sheets import csv_file
from lotsizing.reports.structure import tuple_table
from lotsizing.web.data import days
from lotsizing.web.data.entries import current
from lotsizing.web.data.products import LIMIT_KEYS, Catalogue, limits_of
from lotsizing.web.data.sales import History, joined
from lotsizing.web.data.shops import RECORD_TABLES
from lotsizing.web.folders import SETTINGS_FILE
from lotsizing.web.models import Event, Product, RecipeLine, Record, Settings

Row = dict[str, Any]


def folder_files() -> dict[str, str]:
    """The text of each file, by its path. What is not ordered stands in unused/, which the settings do not name."""
    settings, catalogue = Settings.load(), Catalogue()
    today, items = days.today(settings), catalogue.items()
    history, everything = joined(settings.reading.get("overlap"), today), catalogue.by_id
    used = {pk: each for pk, each in everything.items() if each.is_ordered or each.kind == Product.DISH}
    lines = [each for each in RecipeLine.objects.order_by("id") if each.part_id in used and each.dish_id in used]
    lines = [each for each in lines if used[each.dish_id].has_recipe]
    while empty := {pk for pk in used if used[pk].kind == Product.DISH} - {each.dish_id for each in lines}:
        used = {pk: each for pk, each in used.items() if pk not in empty}
        lines = [each for each in lines if each.part_id in used]
    unused = {pk: each for pk, each in everything.items() if pk not in used}
    suppliers = sorted({item.supplier for item in items if item.supplier}, key=lambda each: each.pk)
    events = _events(used, [each.name for each in suppliers])
    tables: dict[str, list[Row]] = {
        "items": [catalogue.with_leftovers(item, _item_row(item, settings)) for item in items],
        "suppliers": [{"supplier": each.name, "delivery_cost": 0, **_with_days(each.keys)} for each in suppliers],
        **{kind: _limit_rows(kind, items, settings) for kind in LIMIT_KEYS},
        "recipes": [_recipe_row(each, everything) for each in lines],
        "calendar": [*map(_calendar_row, events)],
        **_records(used),
    }
    files = {f"{name}.csv": _csv(rows) for name, rows in tables.items() if rows}
    keys: Row = {"sales": "till/*.csv", **{name: f"{name}.csv" for name, rows in tables.items() if rows}}
    keys |= {"decimal": "point", **settings.method, "buyer": settings.buyer}
    keys |= {"set": {"currency": settings.currency}} if settings.currency else {}
    named = {name for pk in used for own in history.drivers.get(pk, ()) for name in own}
    named |= {name for event in events for name in event.drivers}
    if others := sorted(named - {PROMOTION, PRICE}):
        keys["column"] = [f"driver={name}" for name in others]
    if today != max([_end_of(history), *(_morning(row) for row in tables["counts"])]):
        keys["today"] = str(today)
    left = {"items": [_item_row(each, settings) for each in unused.values() if each.kind == Product.ITEM]}
    spare = RecipeLine.objects.exclude(pk__in=[each.pk for each in lines]) if unused else []
    left |= {"recipes": [_recipe_row(each, everything) for each in spare], **_records(unused)}
    left["sales"] = [row for _, rows in _sales(history, unused) for row in rows if row["quantity"]]
    return {
        SETTINGS_FILE: "".join(f"{key} = {_toml(value)}\n" for key, value in keys.items()),
        **{f"till/{first}.csv": _csv(rows) for first, rows in _sales(history, used)},
        **files,
        **{f"unused/{name}.csv": _csv(rows) for name, rows in left.items() if rows},
    }


def _end_of(history: History) -> date:
    return history.timeline.day(len(history.timeline.labels)) or date.min


def _morning(count: Row) -> date:
    return count["date"] + timedelta(count["when"] == "close")


def _sales(history: History, products: Mapping[int, Product]) -> Iterator[tuple[str, list[Row]]]:
    """One table for each run of days that the exports cover. Its first and last day name every product."""
    series = {pk: history.sold[pk].tolist() if pk in history.sold else None for pk in products}
    marks = {pk: {*own} for pk, own in history.sold_out.items()}
    for _, pairs in groupby(enumerate(history.covered), key=lambda pair: pair[1] - pair[0]):
        run, rows = [t for _, t in pairs], []
        for t, pk in ((t, pk) for t in run for pk in products):
            sold, is_out = own[t] if (own := series[pk]) else 0, t in marks.get(pk, ())
            drivers = _drivers_on(history, pk, t)
            if sold or is_out or drivers or t in (run[0], run[1 % len(run)], run[-1]):
                row = {"date": history.timeline.labels[t], "item": products[pk].name, "quantity": sold}
                rows.append(row | {"sold_out": is_out} | drivers)
        if any(own.observed for pk, own in history.drivers.items() if pk in products):
            rows.append(rows[-1] | {"quantity": 0})  # A second row makes it a log, whose prices are not known ahead.
        yield history.timeline.labels[run[0]], rows


def _drivers_on(history: History, pk: int, period: int) -> Row:
    given = (each for own in reversed(history.drivers.get(pk, ())) for each in own.items())
    return {name: value for name, series in given if not isnan(value := series.item(period))}


def _with_days(keys: Mapping[str, Any]) -> Row:
    row = {key: ",".join(value) if isinstance(value, list) else value for key, value in keys.items()}
    return row | ({"lead_time": f"{row['lead_time']:g} working days"} if row.pop("working_days", None) else {})


def _item_row(item: Product, settings: Settings) -> Row:
    """A store or a line without a capacity limits nothing."""
    row = {"item": item.name, "supplier": item.supplier and item.supplier.name, **_with_days(item.keys)}
    row.pop("working_days", None)
    for kind, (noun, *rates) in LIMIT_KEYS.items():
        row[noun] = "; ".join(name for name in limits_of(item, kind) if name in settings.capacities.get(kind, {}))
        row |= {} if row[noun] else dict.fromkeys(rates)
    return row


def _limit_rows(kind: str, items: Sequence[Product], settings: Settings) -> list[Row]:
    named = {name for item in items for name in limits_of(item, kind)}
    capacities = settings.capacities.get(kind, {}).items()
    return [{LIMIT_KEYS[kind][0]: name, "capacity": capacity} for name, capacity in capacities if name in named]


def _recipe_row(line: RecipeLine, products: Mapping[int, Product]) -> Row:
    dish, part = products[line.dish_id].name, products[line.part_id].name
    return {"dish": dish, "item": part, "quantity": line.quantity, "from": line.since}


def _events(products: Mapping[int, Product], suppliers: Sequence[str]) -> list[Event]:
    return [
        each
        for each in Event.objects.filter(entry__undone=None).select_related("product", "supplier").order_by("id")
        if each.product_id in (None, *products) and (not each.supplier or each.supplier.name in suppliers)
    ]


def _calendar_row(event: Event) -> Row:
    item, supplier = event.product and event.product.name, event.supplier and event.supplier.name
    row = {"date": event.date, "until": event.until, "item": item, "supplier": supplier}
    return row | {"factor": event.factor, "extra": event.extra or None, "expect": event.expect, **event.drivers}


def _records(products: Mapping[int, Product]) -> dict[str, list[Row]]:
    tables = {}
    for table, kind in RECORD_TABLES.items():
        rows = current(kind).order_by("date", "id").values("date", "product", "quantity", *COLUMNS[table])
        tables[table] = [
            {"date": row["date"], "item": products[pk].name} | row
            for row in rows
            if (pk := row.pop("product")) in products and (kind == Record.WASTE or products[pk].kind != Product.DISH)
        ]
    for row in tables["counts"]:
        row["when"] = {MORNING: None, CLOSE: "close"}.get(row["when"], clock_text(min(row["when"], 24 * 60 - 1)))
    lines = current(Record.ORDER).filter(quantity__gt=0).order_by("date", "id")
    tables["orders"] = [
        {"item": products[pk].name, "quantity": quantity, "order date": ordered, "delivery date": day}
        | {"order no": number, "sent": True}
        for pk, quantity, ordered, day, number in lines.values_list(
            "product", "quantity", "purchase__ordered", "date", "purchase__number"
        )
        if pk in products
    ]
    return tables


def _csv(rows: Iterable[Row]) -> str:
    """A column without any value is left out."""
    cells = [{key: cell for key, value in row.items() if (cell := _cell(value)) is not None} for row in rows]
    headers = dict.fromkeys((key for row in cells for key in row), TEXT)
    return csv_file(tuple_table([[row.get(key) for key in headers] for row in cells], headers))


def _cell(value: Any) -> Any:
    if isinstance(value, bool):
        return "yes" if value else None
    if isinstance(value, float) and value.is_integer():
        return int(value)
    return (
        json.dumps(value)
        if isinstance(value, dict)
        else str(value)
        if isinstance(value, date)
        else None
        if value == ""
        else value
    )


def _toml(value: Any) -> str:
    if isinstance(value, dict):
        return "{" + ", ".join(f"{json.dumps(key)} = {_toml(each)}" for key, each in value.items()) + "}"
    return json.dumps(value, ensure_ascii=False)
