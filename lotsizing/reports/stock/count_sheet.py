"""A sheet to count on, by place, which `--counts` reads back. It shows no book figure, so that none is copied."""

import json
from collections.abc import Collection, Iterator, Sequence
from itertools import groupby
from typing import Any, NamedTuple

from lotsizing.ordering.history import ItemHistory
from lotsizing.reports.formats import DAY, NAME, TEXT, WRITE_IN, with_unit
from lotsizing.reports.period_names import PeriodNames
from lotsizing.reports.structure import Column, Page, Section, Table, Text

_HOW = "Count before today's deliveries, and an item in all its places. A blank is not counted, and 0 is none."


class _Row(NamedTuple):
    place: str
    item: ItemHistory
    is_asked: bool

    def pack(self) -> str:
        item = self.item.instance
        if not item.lot_multiple or (item.lot_multiple == 1 and not self.item.pack_name):
            return ""
        return f"{self.item.pack_name or 'pack'} of {with_unit(item.lot_multiple, item.unit)}"


class CountSheet:
    """`asked` names the items to count today. Within a place, items keep the order of their table."""

    def __init__(self, items: Sequence[ItemHistory], asked: Collection[str]) -> None:
        rows = [
            _Row(place, item, item.instance.name in asked)
            for item in items
            for place in dict.fromkeys(item.books.places or [item.place])
        ]
        self._rows = sorted(rows, key=lambda row: (not row.place, row.place.casefold()))
        self._today = PeriodNames(items[0].instance).any_day(items[0].today, year=True)

    def page(self) -> Page:
        places = groupby(self._rows, key=lambda row: row.place.casefold())
        sections = [Section((own := list(rows))[0].place or "Anywhere", [self._table(own)]) for _, rows in places]
        return Page([Section(f"Count of {self._today.text}", [Text(_HOW, "note"), *sections])])

    def csv(self) -> Table[_Row]:
        return self._table(self._rows)

    def sheets(self) -> dict[str, Table[Any]]:
        return {"Counts": self.csv()}

    def documents(self) -> Iterator[dict[str, Any]]:
        for row in self._rows:
            yield {
                "date": self._today.label,
                "item": row.item.instance.name,
                "place": row.place,
                "count_today": row.is_asked,
            }

    def json(self) -> str:
        return json.dumps(list(self.documents()), indent=1) + "\n"

    def _table(self, rows: Sequence[_Row]) -> Table[_Row]:
        columns: list[Column[_Row]] = [
            Column(None, "date", DAY, lambda _: self._today),
            Column(None, "place", NAME, lambda row: row.place),
            Column("Item", "item", NAME, lambda row: row.item.instance.name),
            Column(
                "Today",
                "count today",
                TEXT,
                lambda row: "yes" * row.is_asked,
                shown=lambda row: "Count" if row.is_asked else " ",
            ),
            Column(
                "In", None, TEXT, lambda row: ", or ".join(filter(None, [row.item.instance.unit, row.pack()])) or " "
            ),
            Column("Quantity", "quantity", WRITE_IN, lambda _: None, shown=lambda _: " "),
            Column(None, "unit", TEXT, lambda row: row.item.instance.unit),
            Column("Use by", "use by", WRITE_IN, lambda _: None, shown=lambda _: " "),
        ]
        return Table(rows, columns)
