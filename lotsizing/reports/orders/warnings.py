"""The warnings on an order, each with what to do about it. Those of one kind are merged."""

from collections.abc import Iterator, Sequence

from lotsizing.ordering.notices import LIKELY_RISK
from lotsizing.reports.formats import chance
from lotsizing.reports.orders.ordered import OrderedItem, OrderedSite
from lotsizing.reports.structure import Text
from lotsizing.wording import some

_MOST_NAMED = 8
_KINDS = {
    "sells-out": ("Likely to sell out", "If that is too often, raise the lost_sale_cost."),
    "large-order": ("Far more is ordered than usual", "Check the unit and the pack."),
    "unusual-forecast": ("The forecast is far from recent sales", "Check the last days' sales."),
    "waste": ("Much of the stock will go to waste", "Use it first, or make it a special."),
    "not-selling": ("Not sold for a while", "If it is off the menu, or the shop was closed, say so in the calendar."),
    "no-sales": ("No sales yet", "If it is new, put what you expect in the calendar. If never sold, count it twice."),
    "few-sales": ("Too few sales for a good forecast", "Look over the order."),
    "usage": (
        "Counts show another use than the recipes, which is allowed for",
        "To see how much, run lotsizing stock.",
    ),
}
"""By kind, the most urgent first: what several items have in common, and what to do."""


def warnings_of(sites: Sequence[OrderedSite], *, merged: bool) -> list[Text]:
    """Those on the sites but for their input, and then those on the items."""
    on_input = {notice.text for site in sites for notice in site.history.warnings}
    texts = [text for site in sites for text in site.order.warnings if text not in on_input]
    by_kind: dict[str, list[tuple[str, str]]] = {kind: [] for kind in _KINDS}
    for item in (item for site in sites for item in site.items):
        for kind, text in _of_item(item):
            by_kind.setdefault(kind, []).append((item.instance.name, text))
    for kind, found in by_kind.items():
        summary, advice = _KINDS.get(kind, ("", ""))
        if merged and summary and len(found) > 1:
            texts.append(f"{summary}: {some([name for name, _ in found], _MOST_NAMED)}. {advice}")
        else:
            texts += [f"{name}: {text} {advice * (kind != 'not-selling')}".strip() for name, text in found]
    return [Text(text, "warning") for text in texts]


def _of_item(item: OrderedItem) -> Iterator[tuple[str, str]]:
    order = item.order
    kinds = {notice.text: notice.kind for notice in order.notices}
    yield from ((kinds.get(text, ""), text) for text in order.warnings)
    if (
        order.risk >= LIKELY_RISK
        and not order.fetch
        and item.instance.production_capacity.any()
        and not item.history.is_only_used
    ):
        yield "sells-out", f"{chance(order.risk)} risk of selling out by {item.day(order.covers - 1).text}."
