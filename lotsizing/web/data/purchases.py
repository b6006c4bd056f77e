"""The orders that were sent, and the deliveries that are still to be ticked off."""

from collections.abc import Iterable, Mapping
from datetime import date, timedelta
from typing import NamedTuple

from lotsizing.web.data.entries import append, current, record
from lotsizing.web.models import Entry, Product, Purchase, Record, Settings

_DAYS_ASKED = 3
"""A delivery that nobody ticked off is asked for so many days. It counts as complete in any case."""


class Due(NamedTuple):
    """What one order still brings on one day."""

    purchase: Purchase
    date: date
    lines: list[Record]


def lines_of(purchases: Iterable[Purchase]) -> dict[int, list[Record]]:
    """By purchase, its lines as last amended. One that was cancelled has lines of nothing."""
    found: dict[int, list[Record]] = {}
    for line in current(Record.ORDER).filter(purchase__in=purchases).select_related("product").order_by("id"):
        found.setdefault(line.purchase_id, []).append(line)
    return found


def set_lines(entry: Entry, purchase: Purchase, quantities: Mapping[Product, float]) -> None:
    """Send, amend or cancel. A line keeps the price and the pack with which it was first sent."""
    old = {line.product: line for line in lines_of([purchase]).get(purchase.pk, ())}
    kept = {
        item: {"list_price": line.list_price, "pack": line.pack, "expiry": line.expiry} for item, line in old.items()
    }
    lines = {**dict.fromkeys(old, 0.0), **{item: quantity for item, quantity in quantities.items() if quantity}}
    append(
        entry,
        (
            record(Record.ORDER, item, purchase.arrives, quantity, purchase=purchase, **kept.get(item, {}))
            for item, quantity in lines.items()
        ),
    )


def dues(settings: Settings, today: date) -> list[Due]:
    """By date, also those still to come."""
    since = max(today - timedelta(_DAYS_ASKED), settings.first_day or date.min)
    related = ("product", "purchase__supplier")
    lines = current(Record.ORDER).filter(date__gte=since, quantity__gt=0)
    came = {*current(Record.DELIVERY).filter(purchase__arrives__gte=since).values_list("purchase", "product")}
    awaited = current(Record.DELIVERY).filter(date__gte=since, is_awaited=True, quantity__gt=0, purchase__isnull=False)
    open_lines = [line for line in lines.select_related(*related) if (line.purchase_id, line.product_id) not in came]
    found: dict[tuple[date, int], Due] = {}
    for line in sorted([*open_lines, *awaited.select_related(*related)], key=lambda line: line.pk):
        found.setdefault((line.date, line.purchase_id), Due(line.purchase, line.date, [])).lines.append(line)
    return [found[key] for key in sorted(found)]


def delivery(line: Record, day: date, quantity: float, **fields: object) -> Record:
    """What came, or will come, of a line that was due."""
    kept = {"purchase": line.purchase, "list_price": line.list_price, "pack": line.pack}
    is_on_top = line.purchase.ordered is None and day != line.purchase.arrives
    return record(
        Record.DELIVERY, line.product, day, quantity, ordered=line.purchase.ordered, extra=is_on_top, **kept | fields
    )
