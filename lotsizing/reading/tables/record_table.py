"""A table of dated records: counts, deliveries or waste."""

import re
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from lotsizing.errors import InputError, located
from lotsizing.model.measures import conversion, is_named
from lotsizing.model.records import CLOSE, MORNING, Record, when_of
from lotsizing.model.shop_rows import ShopItem
from lotsizing.model.timeline import Timeline, minute_of
from lotsizing.reading.cells.numbers import as_text, is_blank
from lotsizing.reading.cells.spellings import is_marked
from lotsizing.reading.cells.units import split_value
from lotsizing.reading.columns.listed import Headers, headed
from lotsizing.reading.columns.roles import UnrecognisedTable
from lotsizing.reading.columns.statuses import read_statuses
from lotsizing.reading.columns.table import Table
from lotsizing.reading.tables.item_rows import RECEIVED, Codes, ItemRows
from lotsizing.reading.tables.times import DAY, time_in
from lotsizing.reading.vocabulary import PERIOD_ROLES

_TEXTS: dict[str, Headers] = {
    "counts": {
        "when": "time hora uhrzeit",
        "place": "location area shelf storage store lugar ort",
        "asked": "count_today",
    },
    "deliveries": {"price": "unit_price unit_cost precio preis prix", "extra": "fetched"},
    "waste": {"reason": "cause motivo grund", "item": "dish"},
}
_STAMPS = {"counts": ("stamp",), "deliveries": ("arrival", "receipt", "sold"), "waste": ("stamp",)}
"""The hints of a header that dates the record."""


def has_records(table: Table) -> bool:
    """Whether a sheet with such a name is ours."""
    is_dated = any(table.values(column).kind == "dates" for column in table.filled_columns())
    return is_dated and bool(table.with_role("item") or headed(table, "dish", "")) and not table.across


class RecordTable(ItemRows):
    COLUMNS = "date, item and quantity"

    def __init__(self, table: Table) -> None:
        super().__init__(table)
        self._latest: dict[object, int] = {}

    def _quantity_tiers(self) -> list[list[int]]:
        own = {"counts": self._counted(), "deliveries": self._worded(RECEIVED)}.get(self.table.purpose, [])
        return [own, *super()._quantity_tiers(), self._worded({"waste", "wasted"})]

    def _choose_others(self) -> None:
        table, roles = self.table, self.roles
        for role, others in _TEXTS[table.purpose].items():
            roles.choose(role, headed(table, role, others)[:1])
        self.item = roles.of("item")
        if table.purpose != "waste":
            roles.choose("expiry", roles.named("expiry")[:1], roles.hinted("expiry"))
            self._choose_packs()
        if table.purpose == "deliveries":
            roles.choose("ordered", [c for c in roles.named("ordered") if table.values(c).kind == "dates"][:1])
        hinted = [c for c in roles.hinted(*_STAMPS[table.purpose], "", "created") if table.values(c).kind == "dates"]
        named = [c for c in table.with_role(*PERIOD_ROLES, "arrival") if c not in roles.taken]
        if roles.choose("period", named[:1], hinted) is None:
            raise UnrecognisedTable(f"{table.grid.name}: no column holds dates. Expected: {self.COLUMNS}")

    def _finish_roles(self) -> None:
        void = read_statuses(self.roles, has_arrivals=True).void if self.table.purpose == "deliveries" else None
        self.roles.settle()
        if void is not None:
            self.table.drop(void, "cancelled")

    def check_items(self, items: Codes) -> None:
        if (rows := self.unknown_rows(items)) and not self.table.options.only:
            raise self.refuse(rows[0], items)

    def latest_morning(self, timeline: Timeline) -> int:
        """The period of the latest count, or 0."""
        if (key := (timeline.labels[0], timeline.step)) not in self._latest:
            moments = zip(*self._moments(timeline), strict=True)
            self._latest[key] = max((date + (when == CLOSE) for date, when in moments), default=0)
        return self._latest[key]

    def records(self, owners: Sequence[tuple[Sequence[str], ShopItem]], timeline: Timeline) -> Iterator[Record]:
        """The rows of these items or dishes, each of which comes with its names."""
        table, (dates, whens) = self.table, self._moments(timeline)
        expiries = self._each("expiry", lambda at: self.period(at, "expiry", timeline, "expiry"))
        placed = self._each("ordered", lambda at: self.period(at, "ordered", timeline))
        places, reasons = self._texts("place"), self._texts("reason")
        extras = self._each("extra", lambda at: is_marked(self.cell(at, "extra")))
        numbers, name = table.grid.numbers[table.rows].tolist(), table.grid.name
        plain, cells, make = self._plain, self._prices, Record._make
        for spellings, item in owners:
            prices, own = dict[object, float | None](), item.instance.name
            for at in self.rows_of(*spellings):
                if (quantity := plain[at]) is None:
                    quantity = self.with_packs(at, item)
                if (cell := cells[at]) not in prices:
                    prices[cell] = self._price(at, item)
                others = places[at], whens[at], prices[cell], placed[at], reasons[at], extras[at], (name, numbers[at])
                yield make((own, dates[at], quantity, expiries[at], *others))

    def _each(self, role: str, read: Callable[[int], Any]) -> list[Any]:
        """A value for each row. Each different cell of the role's column is read once, in its first row."""
        if (column := self.roles.of(role)) is None or not len(self.table):
            return [read(0)] * len(self.table) if len(self.table) else []
        cells = self.table.column(column)
        return [*map([read(at) for at in cells.firsts.tolist()].__getitem__, cells.index.tolist())]

    def _texts(self, role: str) -> list[str]:
        return self._each(role, lambda at: as_text(self.cell(at, role)))

    @cached_property
    def _prices(self) -> list[Any]:
        return self._each("price", lambda at: self.cell(at, "price"))

    @cached_property
    def _plain(self) -> list[float | None]:
        """The quantities that are bare numbers, and so the same for any item. The others are `None`."""

        def plain(at: int) -> float | None:
            amount = None if "+" in str(self.cell(at, "quantity")) else self.amount(at)
            return None if amount is None or amount.unit else amount.value

        is_simple = all(self.roles.of(role) is None for role in ("unit", "packs"))
        return self._each("quantity", plain) if is_simple else [None] * len(self.table)

    def _moments(self, timeline: Timeline) -> tuple[list[int], list[int]]:
        """Each row's period, and a count's `when`. A time before the day ends belongs to the day before."""

        def date(at: int) -> int:
            if (period := self.period(at, "period", timeline)) is None:
                raise InputError(f"{self.place(at, 'period')}: the date is missing")
            return period

        def when(at: int) -> int:
            with located(self.place(at, "when")):
                return when_of("" if is_blank(cell := self.cell(at, "when")) else as_text(cell))

        dates, ends = np.array(self._each("period", date), int), self.table.options.day_ends
        stamps = np.array(self._each("period", lambda at: time_in(self.cell(at, "period")) or MORNING), int)
        whens = np.where((whens := np.array(self._each("when", when), int)) == MORNING, stamps, whens)
        is_night = (whens >= 0) & (whens < minute_of(ends or "0:00"))
        whens = whens + DAY * is_night if self.table.purpose == "counts" else np.full(len(whens), MORNING)
        return (dates - is_night).tolist(), whens.tolist()

    def _price(self, at: int, item: ShopItem) -> float | None:
        """Of one of the item's units."""
        if is_blank(cell := self.cell(at, "price")):
            return None
        place, instance = self.place(at, "price"), item.instance
        with located(place):
            written = split_value("unit_cost", cell)
        read = self._price_reader
        price, unit = written.scale(read(written.number, place), read), re.sub(r"^(/|per ) ?", "", written.unit)
        unit = "pack" if item.pack_name and is_named(unit, item.pack_name) else unit
        return price / (
            conversion(unit, instance.unit or "units", f"{place}: the price", "the item", instance.lot_multiple)
            if unit
            else 1
        )

    @cached_property
    def _price_reader(self) -> Callable[..., float]:
        return self.table.numbers(self.table.column(self.roles.of("price") or 0)).read
