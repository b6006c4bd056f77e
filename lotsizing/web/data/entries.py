"""Appending to the shop's history, and undoing an entry of it."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from datetime import date
from typing import Any

from django.db import transaction
from django.db.models import Exists, F, OuterRef

from lotsizing.model.records import CLOSE, MORNING
from lotsizing.web.data import days
from lotsizing.web.models import Entry, Product, Record, Settings

UNDOABLE = ("sales", "count", "order", "delivery", "batch", "waste", "calendar", "edit")
"""The other kinds of entry only tell of a change to the settings, or of something that was retired."""


@contextmanager
def change() -> Iterator[None]:
    """One transaction, after which the orders are worked out again."""
    with transaction.atomic():
        if not Settings.objects.exists():
            Settings.load().save()
        yield
        Settings.objects.update(revision=F("revision") + 1)


def new_entry(kind: str, **fields: Any) -> Entry:
    return Entry.objects.create(kind=kind, entered=days.now(), **fields)


def record(kind: str, product: Product, day: date, quantity: float, **fields: Any) -> Record:
    """With the product's pack and price of this day, and with its topic if a later record can replace it."""
    purchase, topic = fields.get("purchase"), ""
    if kind == Record.COUNT:
        topic = f"count {product.pk} {day}" + " at close" * (fields.get("when", MORNING) == CLOSE)
    elif purchase and kind == Record.ORDER:
        topic = f"order {purchase.pk}"
    elif purchase and fields.get("is_awaited"):
        topic = f"promise {purchase.pk} {product.pk} {day}"
    fields = {"list_price": product.price, "pack": product.pack} | fields
    return Record(kind=kind, product=product, date=day, quantity=quantity, topic=topic, **fields)


def append(entry: Entry, records: Iterable[Record]) -> None:
    listed = list(records)
    for each in listed:
        each.entry, each.topic = entry, each.topic or f"entry {entry.pk}"
    Record.objects.bulk_create(listed)
    _mark_current(entry)


def append_by_day(records: Iterable[Record], title: str) -> None:
    """Into an empty history, with one entry for each day, kind and order, so that each can be undone."""
    groups: dict[tuple[date, str, int], list[Record]] = {}
    for each in records:
        groups.setdefault((each.date, each.kind, each.purchase_id or 0), []).append(each)
    keys = sorted(groups)
    entries = Entry.objects.bulk_create(Entry(kind=kind, entered=days.now(), title=title) for _, kind, _ in keys)
    for key, entry in zip(keys, entries, strict=True):
        for each in groups[key]:
            each.entry, each.topic = entry, each.topic or f"entry {entry.pk}"
    Record.objects.bulk_create(each for key in keys for each in groups[key])


def set_undone(entry: Entry, is_undone: bool) -> None:
    with change():
        Entry.objects.filter(pk=entry.pk).update(undone=days.now() if is_undone else None)
        _mark_current(entry)


def _mark_current(entry: Entry) -> None:
    """In each topic of an entry, only the records of the last entry that is not undone count."""
    same = Record.objects.filter(topic__in=Record.objects.filter(entry=entry).values("topic"))
    later = Record.objects.filter(topic=OuterRef("topic"), entry__gt=OuterRef("entry"), entry__undone=None)
    same.update(is_current=False)
    same.filter(~Exists(later), entry__undone=None).update(is_current=True)


def current(kind: str) -> Any:
    return Record.objects.filter(kind=kind, is_current=True)
