"""Collects columns and rows in the planner's units, and scales them into a `Program`."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from lotsizing import tolerances
from lotsizing.model.arrays import Flags, Floats, Ints
from lotsizing.program.program import Program


class Terms(NamedTuple):
    """A linear expression for each of some periods or lots: `value * column` is a term of expression `row`."""

    row: Ints
    column: Ints
    value: Floats

    @staticmethod
    def of(row: Ints, column: Ints, value: ArrayLike = 1.0) -> "Terms":
        return Terms(row, column, np.full(len(row), value, dtype=np.float64))

    @staticmethod
    def sum(*parts: "Terms") -> "Terms":
        return Terms(*map(np.concatenate, zip(*parts, strict=True)))


class Facts(NamedTuple):
    """What a given plan makes, holds and loses in each period."""

    production: Floats
    stock: Floats
    lost: Floats


class Columns(NamedTuple):
    """Some columns. Each runs from 0 to `most`, and the solver sees it in multiples of `unit`."""

    lot: Ints
    period: Ints
    cost: Floats
    most: Floats
    unit: Floats
    integer: Flags
    gated: Flags
    """Whether the column must be 0 unless its lot is set up."""


class Builder:
    """Column `t` is always the setup of period `t`, since those are added first."""

    def __init__(self) -> None:
        self.count = 0
        self.names: list[tuple[str, int]] = []
        self.readers: list[tuple[Ints, Callable[[Facts], Any]]] = []
        self._columns: list[Columns] = []
        self._terms: list[Terms] = []
        self._sides: list[tuple[Floats, Floats, Floats]] = []
        self._rows = 0

    def add(
        self,
        name: str,
        lot: ArrayLike,
        period: Ints,
        *,
        most: ArrayLike,
        cost: ArrayLike = 0.0,
        unit: ArrayLike = 1.0,
        integer: bool = False,
        gated: ArrayLike = False,
        read: Callable[[Facts], Any] | None = None,
    ) -> Ints:
        """Add a column for each of `period`. `read` gives their values in a known plan."""
        size = len(period)
        cost, most, unit = (np.full(size, field, dtype=np.float64) for field in (cost, most, unit))
        self._columns.append(
            Columns(np.full(size, lot), period, cost, most, unit, np.full(size, integer), np.full(size, gated))
        )
        added = np.arange(self.count, self.count + size)
        self.count += size
        self.names.append((name, size))
        if read:
            self.readers.append((added, read))
        return added

    def require(self, terms: Terms, lower: ArrayLike, upper: ArrayLike, scale: ArrayLike, where: Flags) -> None:
        """Add `lower <= expression <= upper` for each expression marked in `where`, divided by `scale`."""
        if not where.any():
            return
        if not where.all():
            kept = where[terms.row]
            terms = Terms((np.cumsum(where) - 1)[terms.row[kept]], terms.column[kept], terms.value[kept])
        self._terms.append(terms._replace(row=terms.row + self._rows))
        low, high, divisor = (np.full(len(where), side, dtype=np.float64)[where] for side in (lower, upper, scale))
        self._sides.append((low, high, divisor))
        self._rows += len(low)

    def find(self, name: str) -> tuple[Ints, Ints]:
        """The periods and the numbers of the columns of a name."""
        names, sizes = zip(*self.names, strict=True)
        found = np.flatnonzero(np.repeat([other == name for other in names], sizes))
        return self.columns().period[found], found

    def columns(self) -> Columns:
        """All columns so far."""
        if len(self._columns) > 1:
            self._columns = [Columns(*map(np.concatenate, zip(*self._columns, strict=True)))]
        return self._columns[0]

    def program(self, money: float, *, scaled: bool = True) -> Program:
        """The program so far, with costs in multiples of `money`."""
        columns, nothing = self.columns(), np.zeros(0, dtype=np.int64)
        terms = Terms.sum(Terms.of(nothing, nothing), *self._terms)
        lower, upper, scale = map(np.concatenate, zip((np.zeros(0),) * 3, *self._sides, strict=True))
        unit = columns.unit
        value = terms.value * unit[terms.column] / scale[terms.row]
        seen = np.abs(value) > tolerances.DUST  # Solvers take smaller entries for errors.
        if not scaled:
            value, unit, scale = terms.value, np.ones(len(unit)), np.ones(len(scale))
        return Program(
            cost=columns.cost * unit / money,
            lower=np.zeros(len(unit)),
            upper=columns.most / unit,
            integer=columns.integer,
            row_lower=lower / scale,
            row_upper=upper / scale,
            entry_row=terms.row[seen],
            entry_column=terms.column[seen],
            entry_value=value[seen],
        )
