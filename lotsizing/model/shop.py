"""All that is known of a shop: what it sold, what it buys and from whom, what it has, and its calendar."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from functools import partial
from types import MappingProxyType
from typing import Any, Self, get_args

import numpy as np

from lotsizing.errors import InputError, located, shown, unknown
from lotsizing.model import shop_rows as rows
from lotsizing.model.arrays import frozen
from lotsizing.model.calendar import Event
from lotsizing.model.recipes import Recipes, innermost_first
from lotsizing.model.shared import SHARED_KEYS, validated_shared
from lotsizing.model.shop_rows import Batch, Notice, ShopItem
from lotsizing.model.site import common_periods
from lotsizing.model.timeline import Step, Timeline, as_date
from lotsizing.model.validation import checked_key, fields_of, number, sequence, text_of
from lotsizing.wording import counted

LONGEST_GAP = 1000
"""Today lies at most so many periods after the last sales."""


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Shop:
    """A shop as `order` and `backtest` take it: immutable, and validated once.

    A row of a table is a mapping. A day is a date, its ISO text, a period's label, or a period's number from 0.
    """

    name: str = "shop"
    start: Any = None
    """The date of the first sales, where periods are days."""
    periods: Sequence[Any] = ()
    """Or else a label for each period."""
    step: str | None = None
    """`day`, `week` or `month`, where the labels do not show it."""
    sales: Mapping[str, Any] = field(default_factory=dict)
    """By dish or item, a number for each period. From today on, one that is not `None` is an expectation."""
    sold_out: Mapping[str, Any] = field(default_factory=dict)
    """By dish or item: whether it sold out, for each period."""
    recipes: Recipes = field(default_factory=dict)
    """By dish: how much of each item, in its unit, or of another dish goes into one. A modifier's may be negative."""
    items: Sequence[Any]
    """Rows with the keys of an `Instance` but its demand, and `code`, `no_delivery` and `no_order`."""
    suppliers: Sequence[Any] | None = None
    """As in a `Site`, like `stores` and `lines`. One may give its items' `lead_time`, `no_delivery` and `no_order`."""
    stores: Sequence[Any] | None = None
    lines: Sequence[Any] | None = None
    stock: Sequence[Any] = ()
    """Rows of `item` and `quantity`, and perhaps `expiry`, `age` or `arrival`."""
    open_orders: Sequence[Any] = ()
    """The same, with an `arrival` of today or later."""
    calendar: Sequence[Any] = ()
    """Rows of `date`, and `closed` or a `factor` on demand; perhaps with `until` and an `item`."""
    today: Any = None
    """By default, the period after the last sales."""
    notices: Sequence[Notice] = ()
    """The warnings from reading its files, which each order passes on."""

    def __post_init__(self) -> None:
        """Each field is replaced by its checked and immutable form."""
        for name in ("sales", "sold_out", "recipes"):
            if not isinstance(given := getattr(self, name), Mapping):
                raise InputError(f"{name}: expected an object with an entry for each dish or item, not {shown(given)}")
        timeline = self._own_timeline()
        supplied = self._take_supply_keys()
        items = tuple(_item(at, row, supplied, timeline) for at, row in enumerate(sequence(self.items, "items")))
        if not items:
            raise InputError("items: a shop needs at least one")
        self._set(items=items, periods=common_periods([item.instance for item in items]), start=None)
        timeline, names = Timeline.of_labels(self.periods), {item.instance.name: at for at, item in enumerate(items)}
        if self.step not in (None, *get_args(Step)):
            raise unknown("step", self.step, get_args(Step))
        self._set(name=text_of(self.name, "name"), step=self.step or timeline.unit)
        self._check_menu(names)
        for kind in SHARED_KEYS:
            if (entries := getattr(self, kind)) is not None:
                self._set(**{kind: tuple(map(_read_only, validated_shared(kind, entries, names, len(self.periods))))})
        self._check_rows("stock", Batch._fields, rows.batch_from, timeline, names)
        self._check_rows("open_orders", Batch._fields, rows.batch_from, timeline, names)
        self._check_rows("calendar", (*Event._fields, "closed"), rows.event_from, timeline, names)
        self._check_today(timeline)
        if not all(isinstance(each, Notice) for each in sequence(self.notices, "notices")):
            raise InputError("notices: expected those of a shop that was read from files")
        self._set(notices=tuple(self.notices))

    def replace(self, /, **changes: Any) -> Self:
        """A copy with some fields changed."""
        return replace(self, **changes)

    def __repr__(self) -> str:
        return f"<Shop {self.name!r}, {len(self.items)} items, {len(self.periods)} periods>"

    def __reduce__(self) -> tuple[Any, ...]:
        return partial(Shop, **{each.name: _plain(getattr(self, each.name)) for each in fields(self)}), ()

    def _set(self, **values: Any) -> None:
        """Change fields of the frozen object, while it is being made."""
        self.__dict__.update(values)

    def _own_timeline(self) -> Timeline:
        """The periods that `start` or `periods` describe, which the items that are given as mappings get."""
        if sequence(self.periods, "periods"):
            if self.start is not None:
                raise InputError("start and periods both say when the sales were. Give one of them")
            return Timeline.of_labels(checked_key("periods", self.periods, len(self.periods)))
        n = max((len(sequence(each, f"sales of {shown(name)}")) for name, each in self.sales.items()), default=0) or 1
        with located("start"):
            dated = self.start is not None and Timeline.of_dates(as_date(self.start), "day", n)
        return dated or Timeline([str(period + 1) for period in range(n)])

    def _take_supply_keys(self) -> dict[str, dict[str, Any]]:
        """Move what suppliers say for all their items out of their rows. Gives it by item."""
        supplied: dict[str, dict[str, Any]] = {}
        entries = []
        for at, row in enumerate(sequence(self.suppliers or (), "suppliers")):
            entry = dict(fields_of(row, f"suppliers[{at}]", SHARED_KEYS["suppliers"] + rows.SUPPLY_KEYS))
            if keys := {key: entry.pop(key) for key in rows.SUPPLY_KEYS if key in entry}:
                supplied |= dict.fromkeys(map(str, sequence(entry.get("items", ()), f"suppliers[{at}].items")), keys)
            entries.append(entry)
        self._set(suppliers=entries or self.suppliers)
        return supplied

    def _check_menu(self, items: Mapping[str, int]) -> None:
        """Check the recipes and the sales."""
        known, n, recipes = {**items, **self.recipes}, len(self.periods), {}
        for dish, parts in self.recipes.items():
            with located(f"recipe of {shown(dish)}"):
                if dish in items or not isinstance(parts, Mapping):
                    raise InputError("expected a dish that is no item, with an amount for each of its parts")
                for part in parts:
                    rows.check_name(part, known, "item or dish")
                recipes[dish] = _read_only({part: _signed(amount, part) for part, amount in parts.items()})
        sales, sold_out = {}, {}
        for name, series in self.sales.items():
            with located(f"sales of {shown(name)}"):
                rows.check_name(name, known, "item or dish")
                sales[name] = rows.sales_from(series, n)
        for name, marks in self.sold_out.items():
            with located(f"sold_out of {shown(name)}"):
                rows.check_name(name, known, "item or dish")
                sold_out[name] = frozen(np.full(n, checked_key("sold_out", marks, n)))
        self._set(recipes=_read_only(recipes), sales=_read_only(sales), sold_out=_read_only(sold_out))
        innermost_first(recipes)  # Refuses a circle.

    def _check_today(self, timeline: Timeline) -> None:
        if self.today is not None:
            with located("today"):
                self._set(today=rows.period_at(self.today, timeline))
                if not 0 <= self.today <= recorded_periods(self) + LONGEST_GAP:
                    raise InputError(f"it is far from the sales, {self.periods[0]} to {self.periods[-1]}")
        for at, batch in enumerate(self.open_orders):
            if batch.arrival is None or batch.arrival < today_of(self):
                raise InputError(f"open_orders[{at}]: expected an arrival of today or later. What has come is stock")

    def _check_rows(
        self,
        table: str,
        columns: Sequence[str],
        parse: Callable[..., Any],
        timeline: Timeline,
        items: Mapping[str, int],
    ) -> None:
        """Replace the rows of one table by what `parse` makes of them."""
        parsed = []
        for at, row in enumerate(sequence(getattr(self, table), table)):
            given = fields_of(row._asdict() if isinstance(row, Batch | Event) else row, f"{table}[{at}]", columns)
            with located(f"{table}[{at}]"):
                parsed.append(parse(given, timeline))
                if parsed[-1].item is not None:
                    rows.check_name(parsed[-1].item, items, "item")
        self._set(**{table: tuple(parsed)})


def _item(at: int, row: Any, supplied: Mapping[str, Mapping[str, Any]], timeline: Timeline) -> ShopItem:
    """From a mapping with its supplier's keys added, or else an item that a reader or an earlier shop has built."""
    if isinstance(row, Mapping) and row.get("name"):
        with located(f"item {shown(row['name'])}"):
            return rows.item_from({**supplied.get(str(row["name"]), {}), **row}, timeline)
    if not isinstance(row, ShopItem):
        raise InputError(f"items[{at}]: expected an object with a name and costs, not {shown(row)}")
    if keys := supplied.get(row.instance.name):
        raise InputError(f"{min(keys)}: item {shown(row.instance.name)} is built already. Give its keys again")
    return row


def _signed(amount: Any, place: str) -> float:
    """A modifier, such as "no milk", takes an ingredient out of a dish."""
    return -number(-amount, place) if isinstance(amount, int | float) and amount < 0 else number(amount, place)


def _read_only(entry: Mapping[str, Any]) -> Mapping[str, Any]:
    """A mapping that cannot be changed, nor can the lists and mappings in it."""
    kinds: dict[type, Callable[[Any], Any]] = {list: tuple, dict: _read_only}
    return MappingProxyType({key: kinds.get(type(value), lambda same: same)(value) for key, value in entry.items()})


def _plain(value: Any) -> Any:
    """The same with ordinary dictionaries, which can be copied and pickled."""
    if isinstance(value, Mapping):
        return {key: _plain(each) for key, each in value.items()}
    return [_plain(each) for each in value] if type(value) is tuple else value


def recorded_periods(shop: Shop) -> int:
    """How many periods reach up to the last sales that are written."""
    written = np.flatnonzero(np.any([~np.isnan(series) for series in shop.sales.values()], axis=0))
    return int(written.max(initial=-1)) + 1


def today_of(shop: Shop) -> int:
    """The period that `order` orders in."""
    return recorded_periods(shop) if shop.today is None else shop.today


def is_site(shop: Shop) -> bool:
    """Whether it has a table of stores, suppliers or lines. Without any, each item is ordered on its own."""
    return any(getattr(shop, kind) is not None for kind in SHARED_KEYS)


def replay_start(recorded: int, test: int | None, step: str) -> int:
    """The first of the last `test` periods with sales. By default those are half of them, and at most a year."""
    test = min(recorded // 2, {"week": 52, "month": 12}.get(step, 365)) if test is None else test
    if recorded < 4:
        raise InputError(f"{counted(recorded, step)} of sales are too few to replay: it takes at least 4")
    if not 0 < test < recorded:
        raise InputError(f"--test {test}: give 1 to {recorded - 1:,}, so that some sales are left to learn from")
    return recorded - test
