"""What the terminal shows of orders."""

from collections.abc import Iterator, Sequence
from operator import attrgetter, methodcaller

from lotsizing.reports.formats import FIGURES, TEXT
from lotsizing.reports.orders import making, tables
from lotsizing.reports.orders.ordered import OrderedItem, OrderedSite
from lotsizing.reports.orders.warnings import warnings_of
from lotsizing.reports.structure import Column, Part, Section, Table, Text

_FEW_ITEMS, _FEW_LINES = 5, 30
"""Up to so many are shown one by one."""
_MOST_ITEMS, _MOST_WARNINGS = 60, 8
"""Longer lists are cut."""
_DAYS_ACROSS = 7


def by_item(items: Sequence[OrderedItem], warnings: Sequence[Text], *, full: bool) -> Iterator[Part]:
    """The orders, the warnings, and for a few items the reasons and the outlook."""
    most = None if full else _MOST_ITEMS
    table = Section("", [tables.orders_table(items[:most]), Text(tables.LEGEND, "note")])
    yield Section(items[0].title(), [table])
    if warnings:
        yield Section("", warnings[:most])
    if full or len(items) <= _FEW_ITEMS:
        yield from (Section("", [Text(f"{item.instance.name}: {item.reasons()}"), *_outlook(item)]) for item in items)
    else:
        more = f"the other {len(items) - _MOST_ITEMS:,} items and " * (len(items) > _MOST_ITEMS)
        yield Section(
            "", [Text(f"For {more}each outlook, add --full, or --out orders.xlsx or --out orders.html.", "note")]
        )


def by_supplier(site: OrderedSite, *, full: bool) -> Iterator[Part]:
    """The totals, the warnings, and then each order if they are short."""
    purchases = site.purchases
    idle = list(site.idle_suppliers()) or ["Nothing to order today."] * (not purchases)
    yield Section(site.items[0].title(), [Section("", [tables.purchases_table(site), *map(Text, idle)])])
    if warnings := warnings_of([site], merged=not full):
        if not full and len(warnings) > _MOST_WARNINGS:
            warnings[_MOST_WARNINGS:] = [Text(f"… and {len(warnings) - _MOST_WARNINGS:,} more", "note")]
        yield Section("Needs a look", warnings)
    yield from making.on_screen(site)
    is_short = sum(len(purchase.lines) for purchase in purchases) <= _FEW_LINES
    for purchase in purchases if full or is_short else ():
        title = f"{site.supplier(purchase)}, {site.day(purchase.ahead).text}"
        yield Section("", [tables.lines_table(tables.lines_of(site, purchase), first_title=title)])
    if not full:
        more = "each order and " * (not is_short)
        yield Section("", [Text(f"For {more}the reasons, add --full, or open the .html or .xlsx of --out.", "note")])


def _outlook(item: OrderedItem) -> Iterator[Part]:
    """The outlook's table with its periods across, a week at a time."""
    table = tables.outlook_table([item])
    period, *series = (column for column in table.columns if column.title and not column.page_only)
    for start in range(0, len(table.rows), _DAYS_ACROSS):
        days = [
            Column(" ".join(period.text(row).split()[:2]), None, FIGURES, methodcaller("text", row))
            for row in table.rows[start : start + _DAYS_ACROSS]
        ]
        yield Table(series, [Column("", None, TEXT, attrgetter("title")), *days])
