"""What the page shows of orders: the orders first, and then each item's recent sales and forecast."""

from collections.abc import Sequence

import numpy as np

from lotsizing.ordering.order_results import Failure
from lotsizing.reports.drawing import BAND, DEMAND, FULL, LINE, LOT, MOST_BARS, Frame, Series
from lotsizing.reports.orders import making, tables
from lotsizing.reports.orders.first import first_tasks
from lotsizing.reports.orders.ordered import OrderedItem, OrderedSite
from lotsizing.reports.orders.to_send import purchase_section
from lotsizing.reports.orders.warnings import warnings_of
from lotsizing.reports.structure import Figure, Page, Part, Section, Text
from lotsizing.wording import counted

_RECENT = 35
"""The periods of sales that the chart shows."""
_FEW_ITEMS = 10
"""Up to so many are unfolded."""
_BASIS = "The orders rest on the costs that were given, and on past sales. Later orders are an outlook."


def page(
    sites: Sequence[OrderedSite], failures: Sequence[Failure], first: Sequence[Part], *, by_supplier: bool
) -> Page:
    """In print, each supplier's order has a sheet of its own, with nothing on it but what the supplier needs."""
    items = [item for site in sites for item in site.items]
    parts: list[Part] = [*first, *(Text(f"{each.name}: no order. {each.reason}", "error") for each in failures)]
    if tasks := [*first_tasks(items)]:
        parts += [*tasks, Section("Orders", [])]
    orders: list[Part] = [tables.orders_table(items), Text(tables.LEGEND, "note")]
    reasons: list[Part] = [_item(item, is_open=not by_supplier and len(items) <= _FEW_ITEMS) for item in items]
    reasons.append(Text(_BASIS, "note"))
    if by_supplier:
        for site in sites:
            parts += [tables.purchases_table(site), *map(Text, site.idle_suppliers())]
        parts += warnings_of(sites, merged=True)
        parts += [making.bake_sheet(site) for site in sites if site.making]
        parts += [purchase_section(site, purchase) for site in sites for purchase in (*site.packing, *site.purchases)]
        parts.append(Section("Why", [*orders, *reasons], layout="unprinted"))
    else:
        parts += [*orders, *warnings_of(sites, merged=True)]
        parts.append(Section("Why", reasons))
    ordered = sum(any(quantity for _, quantity in item.order.orders) for item in items)
    about = f"{ordered:,} of {counted(len(items) + len(failures), 'item')} to order"
    about += ", make or pack" * any(site.making or site.packing for site in sites)
    return Page([Section(items[0].title() if items else "Orders", parts, about)])


def _item(item: OrderedItem, *, is_open: bool) -> Section:
    figures = Section("", [_chart(item), Section("Outlook", [tables.outlook_table([item])])], layout="grid")
    about = ", ".join(lot.text() for lot in tables.lots_of(item))
    return Section(item.instance.name, [Text(item.reasons()), figures], about, "open" if is_open else "closed")


def _chart(item: OrderedItem) -> Figure:
    order, history = item.order, item.history
    first, ahead = max(history.today - _RECENT, 0), min(len(order.mean), MOST_BARS - _RECENT)
    past, sold = history.today - first, item.instance.demand[first : history.known]
    low, high, mean = (np.append(np.full(past, np.nan), each[:ahead]) for each in (order.low, order.high, order.mean))
    series = [
        Series("sales", DEMAND, np.pad(sold, (0, past + ahead - len(sold)))),
        Series("8 times in 10", BAND, high, FULL, base=low),
        Series("forecast", LOT, mean, LINE),
    ]
    return Frame(item.names, range(first, history.today + ahead)).figure("Recent sales and the forecast", series)
