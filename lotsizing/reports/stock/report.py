"""The books in each medium: the stock, what to use first, and real use beside the recipes'."""

import json
from collections.abc import Iterator, Sequence
from datetime import date
from typing import Any, NamedTuple

from lotsizing.model.names import MONTHS, WEEKDAYS
from lotsizing.ordering.stock_results import ItemStock, Stock, StockLot, Variance
from lotsizing.reports.formats import DAY, ESTIMATE, FIGURES, MONEY, NAME, QUANTITY, TEXT, Day, money, rough, with_unit
from lotsizing.reports.structure import Column, Page, Part, Section, Table, Text

_FEW_VARIANCES, _MOST_VARIANCES = 10, 300
"""On the terminal, and on a page or with --full. The workbook has all."""
_VARIANCE = "Used is what went between two counts, without waste and expiry. Recipes is what the sales explain."


class _Lot(NamedTuple):
    item: ItemStock
    lot: StockLot


class StockReport:
    def __init__(self, shops: Sequence[Stock]) -> None:
        self._shops = shops
        self._items = [item for shop in shops for item in shop.items]
        self._variances = sorted((each for shop in shops for each in shop.variances), key=lambda each: -abs(each.value))

    def screen(self, *, full: bool) -> Iterator[Part]:
        yield Section("", self._warnings())
        yield Section(self._title(), [Section("", [self._stock(), *self._about_values()])])
        yield from self._details(_MOST_VARIANCES if full else _FEW_VARIANCES)

    def page(self) -> Page:
        return Page(
            [
                Section(
                    self._title(),
                    [*self._warnings(), self._stock(), *self._about_values(), *self._details(_MOST_VARIANCES)],
                )
            ]
        )

    def csv(self) -> Table[Any]:
        return self._stock()

    def sheets(self) -> dict[str, Table[Any]]:
        return {"Books": self._stock(), "Use first": self._use_first(), "Variance": self._variance(self._variances)}

    def documents(self) -> Iterator[dict[str, Any]]:
        return (shop.to_dict() for shop in self._shops)

    def json(self) -> str:
        return json.dumps(list(self.documents()), indent=1) + "\n"

    def _title(self) -> str:
        return f"Stock on the morning of {_day(self._shops[0].today).text}"

    def _warnings(self) -> list[Part]:
        return [Text(text, "warning") for text in dict.fromkeys(n.text for shop in self._shops for n in shop.notices)]

    def _about_values(self) -> list[Part]:
        return [Text("The values include what is due today.", "note")] if any(e.due_today for e in self._items) else []

    def _details(self, most: int) -> Iterator[Part]:
        if (lots := self._use_first()).rows:
            yield Section("Use first", [lots])
        if shown := [each for each in self._variances if abs(each.value) >= 0.005]:
            more = f" {len(shown) - most:,} smaller ones are in the .xlsx of --out." * (len(shown) > most)
            total = f"{money(sum(each.value for each in shown))} in all"
            yield Section(
                "Real use against the recipes", [self._variance(shown[:most]), Text(_VARIANCE + more, "note")], total
            )

    def _stock(self) -> Table[ItemStock]:
        def morning(item: ItemStock) -> float:
            return round(max(item.on_hand - item.due_today, 0.0), 9)

        def remark(item: ItemStock) -> str:
            learnt = f"uses {item.factor - 1:+.0%}" * (item.factor != 1)
            return ", ".join(filter(None, ["count it" * item.needs_a_count, learnt]))

        columns: list[Column[ItemStock]] = [
            Column("Item", "item", NAME, lambda item: item.name),
            Column("Place", "place", TEXT, lambda item: item.place, page_only=True, minor=True),
            Column("Counted", "counted", DAY, lambda item: _day(item.counted) if item.counted else None, minor=True),
            Column(
                "Stock",
                "stock",
                QUANTITY,
                morning,
                shown=lambda item: with_unit(float(f"{morning(item):.4g}"), item.unit),
            ),
            Column(None, "unit", TEXT, lambda item: item.unit),
            Column("Due today", "due today", QUANTITY, lambda item: item.due_today or None),
            Column("On order", "on order", QUANTITY, lambda item: item.on_order or None, minor=True),
            Column("Value", "value", MONEY, lambda item: round(item.value, 2)),
            Column("Note", "note", TEXT, remark),
        ]
        return Table(self._items, columns, [{"Item": "Total", "Value": money(sum(item.value for item in self._items))}])

    def _use_first(self) -> Table[_Lot]:
        lots = [_Lot(item, lot) for item in self._items for lot in item.lots if lot.use_first]
        columns: list[Column[_Lot]] = [
            Column("Item", "item", NAME, lambda row: row.item.name),
            Column("Place", "place", TEXT, lambda row: row.item.place),
            Column(
                "Quantity",
                "quantity",
                QUANTITY,
                lambda row: row.lot.quantity,
                shown=lambda row: f"{rough(row.lot.quantity)} {row.item.unit}".strip(),
            ),
            Column("Use by", "use by", DAY, lambda row: _day(row.lot.expiry or "")),
        ]
        return Table(sorted(lots, key=lambda row: row.lot.expiry or ""), columns)

    def _variance(self, rows: Sequence[Variance]) -> Table[Variance]:
        def share(row: Variance) -> str:
            return f"{row.used / row.expected - 1:+.0%}" if row.expected else ""

        columns: list[Column[Variance]] = [
            Column("Item", "item", NAME, lambda row: row.item),
            Column("From", "from", DAY, lambda row: _day(row.start), minor=True),
            Column("To", "to", DAY, lambda row: _day(row.end)),
            Column(
                "Used",
                "used",
                ESTIMATE,
                lambda row: row.used,
                shown=lambda row: "-" * (row.used < 0) + rough(abs(row.used)),
            ),
            Column("Recipes", "recipes", ESTIMATE, lambda row: row.expected),
            Column("More", None, FIGURES, share),
            Column("Wasted", "wasted", ESTIMATE, lambda row: row.wasted or None, minor=True),
            Column("Value", "value", MONEY, lambda row: round(row.value, 2)),
        ]
        return Table(rows, columns)


def _day(label: str) -> Day:
    try:
        day = date.fromisoformat(label if len(label) == 10 else "")
    except ValueError:
        return Day(label, label, label)
    return Day(f"{WEEKDAYS[day.weekday()][:3].title()} {day.day} {MONTHS[day.month - 1][:3].title()}", label, day)
