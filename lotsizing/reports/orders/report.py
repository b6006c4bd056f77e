"""Orders in each medium."""

import json
import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from itertools import chain, count
from typing import Any

from lotsizing.ordering.order_results import Failure, Purchase, SiteOrder, history_of
from lotsizing.reports.orders import making, page, screen, tables
from lotsizing.reports.orders.first import first_tasks
from lotsizing.reports.orders.ordered import OrderedSite
from lotsizing.reports.orders.to_send import SupplierOrder
from lotsizing.reports.orders.warnings import warnings_of
from lotsizing.reports.stock.count_sheet import CountSheet
from lotsizing.reports.structure import Page, Part, Section, Table, Text

_RESERVED = ("To weigh", "Why", "Outlook", "History")
"""Names that no supplier's sheet may have. Excel keeps the last for itself."""


class OrderReport:
    """`by_supplier` chooses the formats for sites. Without it, each outcome is of one item."""

    def __init__(self, outcomes: Sequence[SiteOrder | Failure], *, by_supplier: bool) -> None:
        self._outcomes, self._by_supplier = outcomes, by_supplier
        self._sites = [OrderedSite(each) for each in outcomes if not isinstance(each, Failure)]
        self._items = [item for site in self._sites for item in site.items]
        self._lines = [line for site in self._sites for line in tables.lines_of(site, *site.making, *site.order.orders)]
        self._on_input = [*dict.fromkeys(each for site in self._sites for each in history_of(site.order).warnings)]
        self._failures = [each for each in outcomes if isinstance(each, Failure)]
        self._failures += [failure for site in self._sites for failure in site.order.failures]

    def screen(self, *, full: bool) -> Iterator[Part]:
        if self._on_input:
            yield Section("", self._first_warnings())
        yield from first_tasks(self._items)
        for site in self._sites if self._by_supplier else ():
            yield from screen.by_supplier(site, full=full)
        if self._items and (full or not self._by_supplier):
            warnings = [] if self._by_supplier else warnings_of(self._sites, merged=not full)
            yield from screen.by_item(self._items, warnings, full=full)

    def _first_warnings(self) -> list[Part]:
        """Those on the input come before the orders, since they may make all of them wrong."""
        return [Text(notice.text, "warning") for notice in self._on_input]

    def page(self) -> Page:
        return page.page(self._sites, self._failures, self._first_warnings(), by_supplier=self._by_supplier)

    def to_send(self) -> dict[str, SupplierOrder]:
        """By supplier, where the empty name stands for none."""
        found: dict[str, list[tuple[OrderedSite, Purchase]]] = {}
        for site in self._sites:
            for purchase in (*site.making, *site.order.orders):
                found.setdefault(purchase.supplier, []).append((site, purchase))
        return {supplier: SupplierOrder(purchases) for supplier, purchases in found.items()}

    def count_sheet(self) -> CountSheet:
        asked = {item.instance.name for item in self._items if item.order.count_today}
        return CountSheet([item.history for item in self._items], asked)

    def csv(self) -> Table[Any]:
        if self._by_supplier:
            return tables.lines_table(self._lines, with_supplier=True, with_marks=True)
        return tables.orders_table(self._items, only_ordered=True)

    def sheets(self) -> dict[str, Table[Any]]:
        """The orders, on a sheet for each supplier if there are sites, and then the reasons."""
        sheets: dict[str, Table[Any]] = {} if self._by_supplier else {"Orders": self.csv()}
        for supplier in dict.fromkeys(row.purchase.supplier for row in self._lines if self._by_supplier):
            lines = [row for row in self._lines if row.purchase.supplier == supplier]
            total = {"item": "Total", "value": sum(round(row.line.value, 2) for row in lines)}
            sheets[_sheet_name(supplier, sheets)] = replace(tables.lines_table(lines, with_marks=True), footer=[total])
        weighed = [
            making.Weighed(site, batch, each)
            for site in self._sites
            for batch in site.order.batches
            for each in batch.ingredients
        ]
        sheets |= {"To weigh": making.weighing_table(weighed)} if weighed else {}
        sheets["Why"] = tables.reasons_table(self._items, self._failures, [each.text for each in self._on_input])
        return sheets | {"Outlook": tables.outlook_table(self._items)}

    def documents(self) -> Iterator[dict[str, Any]]:
        for outcome in self._outcomes:
            yield (outcome if self._by_supplier or isinstance(outcome, Failure) else outcome.items[0]).to_dict()

    def json(self) -> str:
        return json.dumps(list(self.documents()), indent=1) + "\n"


def _sheet_name(supplier: str, others: Collection[str]) -> str:
    """A name that Excel allows, and that no other sheet has."""
    stem = re.sub(r"[\[\]:*?/\\\x00-\x1f]", " ", supplier)[:26].strip(" '") or "No supplier"
    taken = {name.casefold() for name in (*_RESERVED, *others)}
    return next(name for name in chain([stem], (f"{stem} {k}" for k in count(2))) if name.casefold() not in taken)
