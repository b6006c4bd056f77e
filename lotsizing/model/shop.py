"""All that is known of a shop: what it sold, what it buys and from whom, what it has, and its calendar."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from functools import partial
from types import MappingProxyType
from typing import Any, Self, get_args

import numpy as np

from lotsizing.errors import InputError, located, shown, unknown
from lotsizing.model import shop_rows as rows
from lotsizing.model.arrays import Ints, frozen
from lotsizing.model.calendar import Event, demand_factors
from lotsizing.model.drivers import PRICE, PROMOTION, drivers_from
from lotsizing.model.levels import innermost_first
from lotsizing.model.parties import Buyer, Contact, buyer_from, contact_from
from lotsizing.model.recipes import RecipeChange, Recipes, amount_from, change_from, recipes_on
from lotsizing.model.records import COLUMNS, Record, check_dates, record_from
from lotsizing.model.shared import SHARED_KEYS, validated_shared
from lotsizing.model.shop_rows import Batch, Notice, ShopItem
from lotsizing.model.site import common_periods
from lotsizing.model.timeline import Step, Timeline, as_date, minute_of
from lotsizing.model.validation import checked_key, fields_of, sequence, text_of
from lotsizing.wording import counted

LONGEST_GAP = 1000
"""Today lies at most so many periods after the last sales."""
_BUILT = (Record, Batch, Event, RecipeChange)
_OF_DISHES = ("waste", "timed_sales")
"""The records that may name a dish."""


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
    drivers: Mapping[str, Any] = field(default_factory=dict)
    """By dish or item, and by driver, such as `promotion` or `price`: a value for each period that is known ahead."""
    observed_drivers: Mapping[str, Any] = field(default_factory=dict)
    """The same for values that are known only once their period is over, such as the mean price paid."""
    recipes: Recipes = field(default_factory=dict)
    """By dish: how much of each item, in its unit, or of another dish goes into one. A modifier's may be negative."""
    recipe_changes: Sequence[Any] = ()
    """Rows of `dish`, `item`, `quantity` and `date`. From that day on, the amount replaces the recipe's."""
    items: Sequence[Any]
    """Rows with the keys of an `Instance` but its demand, `code`, `pack_name`, `place`, and rules on weekdays.

    One that is `made` has its recipe in `recipes`, and is planned. It may have `leftovers_into` and `leftovers_yield`.
    """
    suppliers: Sequence[Any] | None = None
    """As in a `Site`, like `stores` and `lines`. One may also give `SUPPLY_KEYS`, and those of a `Contact`."""
    stores: Sequence[Any] | None = None
    lines: Sequence[Any] | None = None
    stock: Sequence[Any] = ()
    """Rows of `item` and `quantity`, and perhaps `expiry`, `age` or `arrival`."""
    orders: Sequence[Any] = ()
    """The lines of earlier orders: the same with an `arrival`, and perhaps `ordered`, `sent` and `number`."""
    counts: Sequence[Any] = ()
    """Like the next three, rows of `item`, `date` and `quantity`, with the columns of `records.COLUMNS`."""
    deliveries: Sequence[Any] = ()
    waste: Sequence[Any] = ()
    timed_sales: Sequence[Any] = ()
    """The single sales of the days on which a count has a time."""
    calendar: Sequence[Any] = ()
    """Rows of `date`, and `closed`, a `factor`, `extra`, `expect`, `promotion`, `price` or other `drivers`.

    A row may have `until`, and an `item` or a `supplier`.
    """
    buyer: Any = field(default_factory=Buyer)
    """The `name`, `address`, `phone` and `email` that head each order."""
    contacts: Mapping[str, Contact] = field(default_factory=dict)
    """By supplier. It is filled from their rows."""
    today: Any = None
    """By default, the period after the last sales, or that of the latest count if it is later."""
    time: Any = None
    """The time of day, for suppliers' deadlines. By default the clock's, if today is the computer's date."""
    notices: Sequence[Notice] = ()
    """The warnings from reading its files, which each order passes on."""

    def __post_init__(self) -> None:
        """Each field is replaced by its checked and immutable form."""
        for name in ("sales", "sold_out", "recipes", "drivers", "observed_drivers"):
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
        self._check_drivers({**names, **self.recipes})
        for kind in SHARED_KEYS:
            if (entries := getattr(self, kind)) is not None:
                self._set(**{kind: tuple(map(_read_only, validated_shared(kind, entries, names, len(self.periods))))})
        self._check_tables(timeline, names)
        self._check_today(timeline)
        with located("time"):
            self._set(time=self.time if self.time is None or type(self.time) is int else minute_of(self.time))
        self._set(buyer=buyer_from(self.buyer))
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
        """Move the contacts out of the suppliers' rows, and what they say for all their items. Gives that by item."""
        supplied: dict[str, dict[str, Any]] = {}
        entries, contacts = [], dict(self.contacts)
        for at, row in enumerate(sequence(self.suppliers or (), "suppliers")):
            entry = dict(
                fields_of(row, f"suppliers[{at}]", SHARED_KEYS["suppliers"] + rows.SUPPLY_KEYS + Contact._fields)
            )
            if keys := {key: entry.pop(key) for key in Contact._fields if key in entry}:
                with located(f"suppliers[{at}]"):
                    contacts[str(entry.get("name"))] = contact_from(keys)
            if keys := {key: entry.pop(key) for key in rows.SUPPLY_KEYS if key in entry}:
                supplied |= dict.fromkeys(map(str, sequence(entry.get("items", ()), f"suppliers[{at}].items")), keys)
            entries.append(entry)
        self._set(suppliers=entries or self.suppliers, contacts=MappingProxyType(contacts))
        return supplied

    def _check_menu(self, items: Mapping[str, int]) -> None:
        """Check the recipes and the sales."""
        known, n, recipes = {**items, **self.recipes}, len(self.periods), {}
        for item in (item for item in self.items if item.leftover):
            with located(f"leftovers_into of {shown(item.instance.name)}"):
                rows.check_name(item.leftover.into, items, "item")
        for dish, parts in self.recipes.items():
            with located(f"recipe of {shown(dish)}"):
                if (dish in items and not self.items[items[dish]].made) or not isinstance(parts, Mapping):
                    raise InputError(
                        "expected a dish that is no item, or a made item, with an amount for each of its parts"
                    )
                for part in parts:
                    rows.check_name(part, known, "item or dish")
                recipes[dish] = _read_only({part: amount_from(amount, part) for part, amount in parts.items()})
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

    def _check_drivers(self, known: Mapping[str, object]) -> None:
        for kind in ("drivers", "observed_drivers"):
            checked = {}
            for name, given in getattr(self, kind).items():
                with located(f"{kind} of {shown(name)}"):
                    rows.check_name(name, known, "item or dish")
                    checked[name] = drivers_from(given, len(self.periods))
            self._set(**{kind: _read_only(checked)})

    def _check_tables(self, timeline: Timeline, items: Mapping[str, int]) -> None:
        """Replace the rows of each table by their checked form."""
        with_dishes = {**items, **self.recipes}
        for table, columns, parse, known in (
            ("stock", Batch._fields[:5], rows.batch_from, items),
            ("orders", Batch._fields, rows.batch_from, items),
            ("calendar", (*Event._fields, "closed", PROMOTION, PRICE), rows.event_from, with_dishes),
            ("recipe_changes", RecipeChange._fields, change_from, with_dishes),
            *(
                (name, (*Record._fields[:3], *own), record_from, with_dishes if name in _OF_DISHES else items)
                for name, own in COLUMNS.items()
            ),
        ):
            self._set(**{table: _checked_rows(table, getattr(self, table), columns, parse, timeline, known)})
        suppliers = {entry["name"]: entry for entry in self.suppliers or ()}
        for event in (event for event in self.calendar if event.supplier is not None):
            with located("calendar"):
                rows.check_name(event.supplier, suppliers, "supplier")
        for change in self.recipe_changes:
            with located("recipe_changes"):
                rows.check_name(change.dish, self.recipes, "dish")
        innermost_first(recipes_on(self.recipes, self.recipe_changes, None))
        if undated := [at for at, batch in enumerate(self.orders) if batch.arrival is None]:
            raise InputError(f"orders[{undated[0]}]: the arrival is missing")

    def _check_today(self, timeline: Timeline) -> None:
        recorded = recorded_periods(self)
        if self.today is not None:
            with located("today"):
                self._set(today=rows.period_at(self.today, timeline))
                if not 0 <= self.today <= recorded + LONGEST_GAP:
                    raise InputError(f"it is far from the sales, {self.periods[0]} to {self.periods[-1]}")
        if self.counts or self.waste:
            closed = closed_periods(self) if self.today is None else range(self.today + 1)
            check_dates({"counts": self.counts, "waste": self.waste}, timeline, recorded, today_of(self), closed)


def _checked_rows(
    table: str,
    given: Any,
    columns: Sequence[str],
    parse: Callable[..., Any],
    timeline: Timeline,
    known: Mapping[str, Any],
) -> tuple[Any, ...]:
    """What `parse` makes of each mapping. Rows that a reader or an earlier shop has built stand as they are."""
    parsed = []
    for at, row in enumerate(sequence(given, table)):
        if not isinstance(row, _BUILT):
            mapping = fields_of(row, f"{table}[{at}]", columns)
            with located(f"{table}[{at}]"):
                row = parse(mapping, timeline)
        if row is not None:
            parsed.append(row)
            if row.item is not None and not (isinstance(row.item, str) and row.item in known):
                raise InputError(f"{table}[{at}]: {unknown('item', row.item, known, listed=False, most=12)}")
    return tuple(parsed)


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


def missing_periods(shop: Shop, known: int) -> Ints:
    """Those before `known` without any number, unless most of that weekday have none: the shop is closed then."""
    is_missing = np.atleast_1d(np.all([np.isnan(series[:known]) for series in shop.sales.values()], axis=0))
    for weekday in range(min(7, len(is_missing))) if shop.step == "day" else ():
        is_missing[weekday::7] &= is_missing[weekday::7].mean() < 0.5
    return np.flatnonzero(is_missing & bool(shop.sales))


def today_of(shop: Shop) -> int:
    """The period that `order` orders in."""
    if shop.today is not None:
        return shop.today
    return max(recorded_periods(shop), max((count.morning for count in shop.counts), default=0))


def closed_periods(shop: Shop) -> set[int]:
    """Those in which the calendar closes the whole shop."""
    factors = demand_factors(event for event in shop.calendar if event.item is None and event.supplier is None)
    return {period for period, factor in factors.items() if not factor}


def is_site(shop: Shop) -> bool:
    """Whether it has stores, suppliers, lines, made items or leftovers. Else each item is ordered on its own."""
    has_levels = any(item.made or item.leftover for item in shop.items)
    return has_levels or any(getattr(shop, kind) is not None for kind in SHARED_KEYS)


def replay_start(recorded: int, test: int | None, step: str) -> int:
    """The first of the last `test` periods with sales. By default those are half of them, and at most a year."""
    test = min(recorded // 2, {"week": 52, "month": 12}.get(step, 365)) if test is None else test
    if recorded < 4:
        raise InputError(f"{counted(recorded, step)} of sales are too few to replay: it takes at least 4")
    if not 0 < test < recorded:
        raise InputError(f"--test {test}: give 1 to {recorded - 1:,}, so that some sales are left to learn from")
    return recorded - test
