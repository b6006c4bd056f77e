"""One item's planning problem."""

import json
from collections.abc import Mapping
from functools import cached_property
from typing import Any, NoReturn, Self

import numpy as np

from lotsizing import tolerances
from lotsizing.errors import InputError, shown
from lotsizing.model import keys
from lotsizing.model.arrays import Flags, Floats, Ints, frozen
from lotsizing.model.keys import KEYS, Key
from lotsizing.model.lots import Lots
from lotsizing.model.tables import Tables
from lotsizing.model.validation import validated
from lotsizing.model.values import Discounts, Receipt


class Instance:
    """One perishable item over `n` periods: immutable, and validated once.

    The keyword arguments are the keys of the instance file. A series reads back as a read-only array of `n`
    floats. Where it is off it holds infinity if that means "no limit" or "not allowed", and otherwise 0.
    Lot `t < n` is period `t`'s production, and lot `n + k` is receipt `k`.
    """

    n: int
    name: str
    periods: tuple[str, ...]
    unit: str
    currency: str
    notes: str
    demand: Floats
    setup_cost: Floats
    unit_cost: Floats
    storage_capacity: Floats
    shelf_life: int | None
    receipts: tuple[Receipt, ...]
    lead_time: int
    """The first period in which an order can arrive. Where the key is a list, see `order_periods`."""
    production_capacity: Floats
    min_lot: Floats
    lot_multiple: float | None
    safety_stock: Floats
    shortfall_cost: Floats
    early_discard: bool
    waste_cost: Floats
    lost_sale_cost: Floats
    backlog_cost: Floats
    discounts: Discounts | None
    order_of_use: str | None
    service_level: float | None
    sold_out: Flags
    rules: frozenset[str]
    """The planners' rules that are switched on."""
    _given: dict[str, Any]
    _tables: Tables

    def __init__(self, /, **given: Any) -> None:
        given = validated(given)
        n = len(given["demand"])
        values = {name: _attribute(key, given.get(name), n) for name, key in KEYS.items() if key.form != "rate"}
        rules = frozenset(name for name in keys.ALL_RULES & given.keys() if _is_on(KEYS[name], values[name]))
        self.__dict__.update(values, n=n, rules=rules, _given=given)
        self.__dict__["_tables"] = tables = Tables(
            n=n,
            shelf_life=self.shelf_life,
            receipts=self.receipts,
            unit_cost=self.unit_cost,
            backlog_cost=self.backlog_cost,
            given=given,
        )
        if self.receipts and len(self.receipts) * tables.receipt_width > keys.MOST_CELLS:
            raise InputError(f"receipts: their number × the longest life may be at most {keys.MOST_CELLS:,}")

    @classmethod
    def from_dict(cls, document: Mapping[str, Any]) -> Self:
        """The instance that a parsed instance file describes."""
        if not isinstance(document, Mapping):
            raise InputError(f"expected an object with the key demand, not {shown(document)}")
        return cls(**{str(name): value for name, value in document.items()})

    def to_dict(self) -> dict[str, Any]:
        """The instance file, ready for `json.dump`. It holds the keys that were given, as they were given."""
        return {"format": keys.FORMAT, **json.loads(json.dumps(self._given))}

    def replace(self, /, **changes: Any) -> Self:
        """A copy with some keys changed. `None` takes a key away."""
        return type(self)(**{**self._given, **changes})

    def label(self, period: int) -> str:
        """A period's name in a sentence: "Tuesday", or "period 3" where its label is a bare number."""
        label = self.periods[period]
        return f"period {label}" if label.isdecimal() else label

    @cached_property
    def scale(self) -> float:
        """The quantity that tolerances are relative to: the largest demand."""
        others = [float(self.safety_stock.max()), *(receipt.quantity for receipt in self.receipts)]
        return float(self.demand.max()) or max(others) or 1.0

    @cached_property
    def lots(self) -> Lots:
        """The tables of the `n` lots that could be produced."""
        return self._tables.lots

    @cached_property
    def receipt_lots(self) -> Lots:
        """The same tables for the receipts, which are free and have lives of their own."""
        return self._tables.receipt_lots

    @property
    def holding_cost(self) -> Floats:
        """By lot and age, however it was given: a unit of period `t`'s lot pays `[t, age]` in period `t + age`."""
        return self.lots.holding_cost

    @property
    def decay(self) -> Floats:
        """By lot and age, like `holding_cost`."""
        return self.lots.decay

    def last_period(self, lot: int) -> int | None:
        """The last period in which a lot can be used, even past the horizon. `None` if it never expires."""
        return self._tables.last_period(lot)

    @cached_property
    def turns(self) -> Ints:
        """By lot: its turn in the `order_of_use`, or else in `fefo`. Lots that tie have the same."""
        return frozen(self._tables.ranks(self.order_of_use or "fefo"))

    @cached_property
    def order_periods(self) -> Ints:
        """The period in which each period's lot has to be ordered. It is negative where that is too late."""
        return frozen(np.arange(self.n) - np.array(self._given.get("lead_time", 0), dtype=np.int64))

    @cached_property
    def smallest_lot(self) -> Floats:
        """The least that each period can make if it makes anything: `min_lot`, in whole packs."""
        if not (pack := self.lot_multiple):
            return self.min_lot
        return frozen(pack * np.maximum(np.ceil(self.min_lot / pack - tolerances.DUST), 1))

    @cached_property
    def largest_lot(self) -> Floats:
        """The most that each period can make, in whole packs. It is 0 wherever no lot is possible."""
        largest = self.production_capacity.copy()
        if pack := self.lot_multiple:
            largest = pack * np.floor(largest / pack + tolerances.DUST)
        largest[: self.lead_time] = 0.0
        largest[largest < self.smallest_lot] = 0.0
        return frozen(largest)

    @cached_property
    def least_stock(self) -> Floats:
        """The safety stock that applies: none until the first order can arrive."""
        return frozen(self.safety_stock * (np.arange(self.n) >= self.lead_time))

    def billed(self, size: Any) -> Any:
        """How many units at list price a lot pays for, after discounts. Takes a number or an array."""
        if not self.discounts:
            return size
        start, slope, base = self.discounts.tiers()
        tier = np.searchsorted(start, size + tolerances.QUANTITY * self.scale, side="right") - 1
        return (base[tier] + slope[tier] * size) * (size > 0)

    def __setattr__(self, name: str, value: object) -> NoReturn:
        raise AttributeError("an Instance is immutable: use replace()")

    def __delattr__(self, name: str) -> NoReturn:
        raise AttributeError("an Instance is immutable: use replace()")

    def __reduce__(self) -> tuple[Any, ...]:
        # Built anew, since pickling would copy the tables and lose the arrays' read-only flag.
        return type(self).from_dict, (self._given,)

    def __eq__(self, other: object) -> bool:
        return self is other or (isinstance(other, Instance) and self._given == other._given)

    def __hash__(self) -> int:
        return hash((self.name, self.n))

    def __repr__(self) -> str:
        return f"<Instance {self.name!r}, {self.n} periods>"


def tables_of(instance: Instance) -> Tables:
    """An instance's internal tables, which are no part of the public API."""
    return instance._tables  # noqa: SLF001


def with_scale(instance: Instance, scale: float) -> Instance:
    """A copy whose tolerances are relative to another quantity, for one whose demand is only an upper bound."""
    copy = instance.replace()
    copy.__dict__["scale"] = scale
    return copy


def has_cost(instance: Instance) -> bool:
    """Whether any cost key was given."""
    return any(KEYS[key].cost for key in tables_of(instance).given)


def cut(instance: Instance, start: int, stop: int) -> Instance:
    """Only these periods. Receipts keep their period numbers, so those count from the new start."""
    given = dict(tables_of(instance).given)
    for name, value in given.items():
        if name == "receipts":
            given[name] = [receipt for receipt in value if receipt.get("period", 0) < stop - start]
        elif isinstance(value, list):
            given[name] = value[start:stop]
        elif isinstance(value, dict) and "by_lot" in value:
            given[name] = {"by_lot": value["by_lot"][start:stop]}
    return type(instance)(**{**given, "periods": instance.periods[start:stop]})


def _attribute(key: Key, value: Any, n: int) -> object:
    match key.form:
        case "demand" | "series":
            series = np.full(n, np.array(value, dtype=np.float64))
            return frozen(np.where(np.isnan(series), key.off, series))
        case "text":
            return value or ("item" if key.name == "name" else "")
        case "labels":
            return tuple(value or map(str, range(1, n + 1)))
        case "receipts":
            return tuple(Receipt(**receipt) for receipt in value or ())
        case "discounts":
            breaks = tuple(map(tuple, value["breaks"])) if value else ()
            return Discounts(value["kind"], breaks) if breaks else None
        case "marks":
            return frozen(np.full(n, value or False, dtype=bool))
        case "flag":
            return bool(value)
        case "delay" if isinstance(value, list):
            return max((t + 1 for t, lead in enumerate(value) if lead > t), default=0)
        case "delay":
            return value or 0
    return value


def _is_on(key: Key, value: Any) -> bool:
    return bool((value != key.off).any() if key.form == "series" else value)
