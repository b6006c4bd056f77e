"""What to do before sending any order: the few items to count, and what to fetch from a shop."""

from collections.abc import Iterator, Sequence

from lotsizing.reports.formats import with_unit
from lotsizing.reports.orders.ordered import OrderedItem
from lotsizing.reports.structure import Part, Section, Text
from lotsizing.wording import some

_MOST_NAMED = 60
_WHY_FETCH = (
    "These will probably run out before any order can arrive. Record them as deliveries, with yes in the column extra."
)


def first_tasks(items: Sequence[OrderedItem]) -> Iterator[Part]:
    places: dict[str, list[str]] = {}
    for item in sorted((item for item in items if item.order.count_today), key=lambda item: item.history.place):
        places.setdefault(item.history.place, []).append(item.instance.name)
    if places:
        lines = [Text(f"{place}: " * bool(place) + some(names, _MOST_NAMED)) for place, names in places.items()]
        yield Section("Count today", [*lines, Text("Then run this again, before you send the orders.", "note")])
    if short := [item for item in items if item.order.fetch]:
        amounts = [f"{item.instance.name} {with_unit(item.order.fetch, item.instance.unit)}" for item in short]
        yield Section("Fetch today", [Text(some(amounts, _MOST_NAMED)), Text(_WHY_FETCH, "note")])
