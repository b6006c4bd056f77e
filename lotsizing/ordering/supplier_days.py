"""What today means for each supplier: its holidays, whether its deadline has passed, and the number of its order."""

import re
from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime

from lotsizing.model.shop import Shop
from lotsizing.model.shop_rows import Notice
from lotsizing.model.site import Site
from lotsizing.model.timeline import clock_text
from lotsizing.ordering.history import ItemHistory

_LONGEST_WAIT = 200
"""Beyond any lead time that a replay takes."""


def with_supplier_days(
    shop: Shop, site: Site, items: Sequence[ItemHistory], *, is_replay: bool
) -> tuple[list[ItemHistory], list[Notice]]:
    """The items with their suppliers' holidays, and with the lead times that follow from a missed deadline."""
    items, notices, minute = list(items), [], None if is_replay else _time_of_day(shop, items[0])
    for supplier in site.suppliers:
        away = {t for each in shop.calendar if each.supplier == supplier.name for t in range(each.date, each.until + 1)}
        deadline = shop.contacts[supplier.name].order_by if supplier.name in shop.contacts else None
        is_late = minute is not None and deadline is not None and minute > deadline
        for row in supplier.rows.tolist() if away or is_late else ():
            item = replace(items[row], no_delivery=away)
            items[row] = replace(item, lead_times=_a_day_late(item)) if is_late else item
        due = {line.arrival for line in shop.orders if line.item in supplier.items and line.is_placed(items[0].today)}
        for day in sorted(day for day in away & due if day >= items[0].today and not is_replay)[:1]:
            text = f"An order from {supplier.name} is due on {items[0].timeline.label(day)}, when it does not deliver."
            notices.append(Notice("supplier-away", f"{text} It counts as coming. If it won't, record a delivery of 0."))
        if deadline is not None and any(items[row].lead_times for row in supplier.rows.tolist()):
            text = f"It is past {clock_text(deadline)}, the deadline of {supplier.name}, so its order arrives later."
            notices.append(Notice("deadline", f"{text} If you sent one in time, mark it as sent."))
    return items, notices


def _time_of_day(shop: Shop, item: ItemHistory) -> int | None:
    if shop.time is not None:
        return int(shop.time)
    now = datetime.now()
    return 60 * now.hour + now.minute if item.is_daily and item.timeline.day(item.today) == now.date() else None


def _a_day_late(item: ItemHistory) -> dict[int, int]:
    """By arrival: today's are too late to order, and those of the next day that takes an order are ordered now."""
    today = item.today
    ordered = {arrival: arrival - item.lead_time(arrival) for arrival in range(today, today + _LONGEST_WAIT)}
    days = {day for arrival, day in ordered.items() if day >= today and item.largest_lot(arrival)}
    if today not in days or len(days) < 2:
        return {}
    following = min(days - {today})
    return {t: t - today + (day < following) for t, day in ordered.items() if today <= day <= following}


def order_numbers(shop: Shop, item: ItemHistory) -> dict[str, str]:
    """By supplier, where the empty name stands for none: today's date and its position, and which order it is today."""
    day, numbers = re.sub(r"\W", "", item.timeline.label(item.today)), {}
    supplier_of = {name: entry["name"] for entry in shop.suppliers or () for name in entry.get("items", ())}
    sent = {
        (supplier_of.get(line.item, ""), line.number)
        for line in shop.orders
        if line.sent and line.ordered == item.today
    }
    for position, name in enumerate(["", *(entry["name"] for entry in shop.suppliers or ())]):
        earlier = sum(supplier == name for supplier, _ in sent)
        numbers[name] = f"{day}-{position}" + f"-{earlier + 1}" * bool(earlier)
    return numbers
