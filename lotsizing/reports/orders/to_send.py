"""One supplier's order as a file of its own. It says nothing of other suppliers, of the stock, or of any risk."""

import json
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from lotsizing.ordering.order_results import Purchase
from lotsizing.reports.formats import money
from lotsizing.reports.orders import making, tables
from lotsizing.reports.orders.ordered import OrderedSite
from lotsizing.reports.structure import Facts, Page, Part, Section, Table, Text


class SupplierOrder:
    """It has a purchase for each day of arrival."""

    def __init__(self, purchases: Sequence[tuple[OrderedSite, Purchase]]) -> None:
        self._purchases = purchases

    def page(self) -> Page:
        site, first = self._purchases[0]
        sections = (
            [making.bake_sheet(site)] if first in site.making else [purchase_section(*each) for each in self._purchases]
        )
        return Page([each._replace(layout="plain") for each in sections])

    def csv(self) -> Table[Any]:
        site, first = self._purchases[0]
        lines = [line for own, purchase in self._purchases for line in tables.lines_of(own, purchase)]
        heading = [f"{name}: {text}" for name, text in site.heading(first) if name not in ("Ordered", "Delivery")]
        return replace(tables.lines_table(lines), heading=heading)

    def sheets(self) -> dict[str, Table[Any]]:
        return {"Order": self.csv()}

    def documents(self) -> Iterator[dict[str, Any]]:
        for site, purchase in self._purchases:
            kept = {key: value for key, value in purchase.to_dict().items() if key not in ("minimum", "ahead")}
            yield {"buyer": site.history.buyer._asdict(), "ordered": site.order.today, **kept}

    def json(self) -> str:
        return json.dumps(list(self.documents()), indent=1) + "\n"


def purchase_section(site: OrderedSite, purchase: Purchase) -> Section:
    if purchase in site.packing:
        return making.packing_list(site, purchase)
    total = {"Item": "Total", "Value": money(purchase.value, site.order.instance.currency)}
    fee = f", plus {money(purchase.fee)} for the delivery" * bool(purchase.fee)
    parts: list[Part] = [
        Facts(site.heading(purchase)),
        replace(tables.lines_table(tables.lines_of(site, purchase)), footer=[total]),
        Text(f"At list prices{fee}.", "note"),
    ]
    title = f"Order to {purchase.supplier}" if purchase.supplier else site.supplier(purchase)
    return Section(title, parts, layout="own-sheet")
