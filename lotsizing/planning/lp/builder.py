"""Collects columns and rows in the planner's units, and scales them into a `Program`.

Columns come in blocks, such as one for each item. They are numbered across all blocks, and whoever adds some
is handed their numbers. So no code counts on where a column lies, and a row may join the columns of any blocks.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from lotsizing import tolerances
from lotsizing.model.arrays import Flags, Floats, Ints
from lotsizing.planning.lp.program import Program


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

    def times(self, factor: float | Floats) -> "Terms":
        return self._replace(value=self.value * factor)

    def below(self, rows: int) -> "Terms":
        """The first so many expressions."""
        kept = self.row < rows
        return Terms(self.row[kept], self.column[kept], self.value[kept])


class Columns(NamedTuple):
    """Some columns. Each runs from 0 to `most`, and the solver sees it in multiples of `unit`."""

    lot: Ints
    period: Ints
    cost: Floats
    most: Floats
    unit: Floats
    integer: Flags
    gate: Ints
    """The whole-number column without which this one must be 0, or -1."""


class Builder:
    """All columns and rows of one program."""

    def __init__(self) -> None:
        self.count = 0
        self._columns: list[Columns] = []
        self._terms: list[Terms] = []
        self._sides: list[tuple[Floats, Floats, Floats]] = []
        self._rows = 0

    def extend(self, columns: Columns) -> Ints:
        """Add columns, and return their numbers."""
        self._columns.append(columns)
        self.count += len(columns.lot)
        return np.arange(self.count - len(columns.lot), self.count)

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

    def columns(self) -> Columns:
        """All columns so far."""
        if len(self._columns) > 1:
            self._columns = [Columns(*map(np.concatenate, zip(*self._columns, strict=True)))]
        return self._columns[0]

    def program(self, money: float, *, scaled: bool = True) -> Program:
        """The program so far, with costs in multiples of `money`."""
        columns = self.columns()
        nothing = np.zeros(0, dtype=np.int64)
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


class Block:
    """The columns of one item, or of one supplier, in groups by what they stand for."""

    def __init__(self, builder: Builder) -> None:
        self.builder = builder
        self.groups: list[tuple[str, Ints]] = []
        self._periods: dict[str, list[Ints]] = {}
        self.readers: list[tuple[Ints, Callable[[Any], Any]]] = []

    def add(
        self,
        kind: str,
        lot: ArrayLike,
        period: Ints,
        *,
        most: ArrayLike,
        cost: ArrayLike = 0.0,
        unit: ArrayLike = 1.0,
        integer: bool = False,
        gate: ArrayLike = -1,
        read: Callable[[Any], Any] | None = None,
    ) -> Ints:
        """Add a column for each of `period`, and return their numbers. `read` gives their values in a known plan."""
        size = len(period)
        cost, most, unit = (np.full(size, field, dtype=np.float64) for field in (cost, most, unit))
        columns = Columns(np.full(size, lot), period, cost, most, unit, np.full(size, integer), np.full(size, gate))
        self.groups.append((kind, added := self.builder.extend(columns)))
        self._periods.setdefault(kind, []).append(period)
        if read:
            self.readers.append((added, read))
        return added

    def find(self, kind: str) -> Ints:
        """The numbers of this block's columns of one kind."""
        return np.concatenate([np.zeros(0, dtype=np.int64), *(found for name, found in self.groups if name == kind)])

    def periods(self, kind: str) -> Ints:
        """The periods of those columns."""
        return np.concatenate([np.zeros(0, dtype=np.int64), *self._periods.get(kind, ())])
