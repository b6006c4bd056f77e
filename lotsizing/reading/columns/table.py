"""The table inside a grid: its header, its units and its rows of data, without titles and totals."""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal

import numpy as np

from lotsizing.errors import InputError, shown
from lotsizing.model.arrays import Flags, Floats, Ints
from lotsizing.model.measures import is_unit
from lotsizing.model.names import name_key
from lotsizing.reading.cells.numbers import NumberColumn, NumberStyle, as_text, is_blank, is_number
from lotsizing.reading.columns import layout
from lotsizing.reading.columns.headers import RULE_HINTS, header_words, hint, is_all_known, suggests_dates
from lotsizing.reading.columns.values import SAMPLE, Values, approximate_number
from lotsizing.reading.grid import UNSAVED, Cell, Column, Grid, column_letters
from lotsizing.reading.options import Options
from lotsizing.reading.vocabulary import PERIOD_ROLES, ranked_role, role, split_unit

Purpose = Literal[
    "demand",
    "items",
    "stock",
    "orders",
    "calendar",
    "stores",
    "suppliers",
    "lines",
    "recipes",
    "locations",
    "counts",
    "deliveries",
    "waste",
]


@dataclass(eq=False)
class Table:
    """A column is given by its number in the grid, and a row by its position in `rows`."""

    grid: Grid
    options: Options
    purpose: Purpose
    header_row: int | None
    header: list[Cell]
    units: list[str]
    rows: Ints
    """The rows of the grid that are left."""
    across: list[int]
    """The columns whose headers are periods."""

    given: dict[str, list[int]] = field(default_factory=dict)
    """The columns that `--column` gives to each role. An empty list for `demand` means that rows are counted."""
    ignored: set[int] = field(default_factory=set)
    filtered: dict[int, set[str]] = field(default_factory=dict)
    """The columns of `--where`, each with the values that it asks for."""
    elsewhere: set[str] = field(default_factory=set)
    """The headers of the tables with another purpose."""

    location: int | None = None
    """The column of shops, where there is a table of locations. It is among the ignored."""
    is_wide: bool = False
    """Whether there may be a column for each item, so that a header can be any name."""

    _columns: dict[int, Column] = field(default_factory=dict)
    _values: dict[int, Values] = field(default_factory=dict)

    @classmethod
    def of(cls, grid: Grid, options: Options, purpose: Purpose = "demand") -> "Table":
        """Find the header, the units and the rows of data in a grid."""
        if not len(grid):
            raise InputError(f"{grid.name}: there is nothing to read")
        across = purpose == "demand"
        flagged = {name_key(text.partition("=")[2]) for text in options.column}
        at = layout.header_row(grid.head(layout.TOP), across, flagged - {""})
        if at is not None and not layout.names_a_bare_column(grid, at):
            first = at + int(grid.numbers[at + 1] > grid.numbers[at] + 1)
            options.note(f"{grid.name}: the table begins at row {grid.numbers[first]}, without a header")
            grid, at = grid.take(slice(first, None)), None
        header: list[Cell] = [""] * grid.codes.shape[1] if at is None else layout.without_prefix(grid.row(at))
        units = [split_unit(cell)[1] if isinstance(cell, str) else "" for cell in header]
        rows = np.arange(0 if at is None else at + 1, len(grid))
        if at is not None and len(rows) > 1 and layout.is_unit_row(below := grid.row(rows[0])):
            units = [unit or as_text(cell).strip("()[]").strip("-") for unit, cell in zip(units, below, strict=True)]
            rows = rows[1:]
        if at is not None:
            rows = rows[(grid.codes != grid.codes[at]).any(axis=1)[rows]]
        if at:
            options.note(f"{grid.name}: the table begins at row {grid.numbers[at]}; what is above it is skipped")
        columns = layout.periods_across(header, grid.row(rows[0])) if across and len(rows) else []
        table = cls(grid, options, purpose, at, header, units, rows, columns)
        table._check_width()
        return table

    def __len__(self) -> int:
        return len(self.rows)

    def note(self, text: str) -> None:
        self.options.note(f"{self.grid.name}: {text}")

    def error(self, text: str) -> InputError:
        return InputError(f"{self.grid.name}: {text}")

    def title(self, column: int) -> str:
        return as_text(self.header[column]) or f"column {column_letters(column)}"

    def place(self, at: int | np.integer, column: int) -> str:
        """Where the cell of the table's row `at` is."""
        return self.grid.place(self.rows[at], column, as_text(self.header[column])[:40])

    def column(self, column: int) -> Column:
        if column not in self._columns:
            self._columns[column] = Column(self.grid.known, self.grid.codes[self.rows, column])
        return self._columns[column]

    def block(self, rows: Sequence[int] | Ints | slice, columns: Sequence[int]) -> Column:
        """Several columns of some rows, row by row."""
        return Column(self.grid.known, self.grid.codes[self.rows[rows][:, None], np.array(columns, int)].ravel())

    def replace(self, column: int, cells: Column) -> None:
        self._columns[column] = cells
        self._values.pop(column, None)

    def values(self, column: int) -> Values:
        """The statistics of a column's first rows."""
        if column not in self._values:
            self._values[column] = Values(self.column(column), as_text(self.header[column]))
        return self._values[column]

    def filled_columns(self) -> list[int]:
        """The columns that hold anything, and are neither ignored nor headed by a period."""
        others = {*range(len(self.header))} - self.ignored - {*self.across}
        return [column for column in sorted(others) if self.column(column).codes.any()]

    def is_numeric(self, column: int) -> bool:
        return self.values(column).kind == "numbers"

    def role(self, column: int) -> str | None:
        """The role that the whole header names, if any."""
        return role(self.header[column])

    def hint(self, column: int) -> str:
        """What the words in the header suggest for this column's values. See `headers.hint`."""
        header, values = as_text(self.header[column]), self.values(column)
        found, as_date, as_number = (hint(header, kind) for kind in (values.kind, "dates", "numbers"))
        is_unknown_text = values.kind == "text" and not found
        if is_unknown_text and values.share(lambda cell: is_unit(str(cell)) and len(str(cell)) < 4) == 1:
            return "unit"
        if suggests_dates(header) and (values.kind == "dates" or self.purpose == "stock"):
            is_yes_or_no = values.kind != "dates" and not values.share(lambda cell: re.search(r"[2-9]|\d\d", str(cell)))
            return found if is_yes_or_no or as_date not in ("expiry", "arrival") else as_date
        if values.kind != "numbers" and as_number in ("rule", "cost", "purchase price", *RULE_HINTS):
            return as_number if values.has_figures else found  # "3-5 days"
        is_item = self.is_wide and values.kind == "numbers" and found in ("rule", "void", "refund", *RULE_HINTS)
        return "" if is_item and not is_all_known(header) else found

    def with_role(self, *roles: str) -> list[int]:
        """The columns of these roles: the best word for the first role first."""
        found = [c for c in range(len(self.header)) if self.role(c) in roles and c not in self.ignored]
        return sorted(found, key=lambda c: (roles.index(str(self.role(c))), ranked_role(self.title(c))[1]))

    def numbers(self, cells: Iterable[Cell], unit: str = "") -> NumberColumn:
        """A parser for these cells, which finds their decimal mark."""
        return NumberColumn(cells.distinct if isinstance(cells, Column) else cells, self._style, percent="%" in unit)

    def read_numbers(self, cells: Column, place: Callable[[int], str], *, signed: bool = False) -> Floats:
        """Parse cells as numbers, with 0 for a blank. `place` locates a cell for an error."""
        read = self.numbers(cells).read
        values = [0.0 if is_blank(cells[at]) else read(cells[at], place(at), signed=signed) for at in cells.firsts]
        return np.array(values)[cells.index]

    def approximate(self, column: int) -> Floats:
        """A column's numbers as evidence for its role, and NaN where there is none."""
        return self.column(column).each(approximate_number, float)

    def is_set(self, column: int) -> bool:
        """Whether a column holds anything but zeros, which an ERP system writes in a field that nobody has set."""
        return bool(np.any(self.approximate(column) != 0, where=self.column(column).filled))

    def words(self, column: int) -> set[str]:
        """The words in a column's header."""
        return set(header_words(self.title(column)))

    def keep(self, kept: Flags) -> None:
        if not kept.all():
            self.rows, self._values = self.rows[kept], {}
            self._columns = {at: cells.take(kept) for at, cells in self._columns.items()}

    def drop(self, dropped: Flags, why: str) -> None:
        """Leave out some rows, and say so."""
        if count := int(dropped.sum()):
            which = ", ".join(map(str, self.grid.numbers[self.rows[dropped][:5]]))
            more = f" and {count - 5:,} more" if count > 5 else ""
            self.note(f"skipped row{'s' * (count > 1)} {which}{more} ({why})")
            self.keep(~dropped)

    def check_saved(self, columns: Iterable[int]) -> None:
        """Refuse a formula without a value in a column that is used."""
        for column in columns if self.grid.sheet is not None else ():
            if UNSAVED in (cells := self.column(column)).distinct:
                raise InputError(
                    f"{self.place(cells.firsts[cells.distinct.index(UNSAVED)], column)}: this is {UNSAVED}. "
                    "Open the file in a spreadsheet program, and save it"
                )

    @cached_property
    def _style(self) -> NumberStyle:
        labels = {*self.with_role(*PERIOD_ROLES, "item", "notes", "index", "arrival", "expiry", "ordered")}
        columns = sorted({*range(self.grid.codes.shape[1])} - labels - self.ignored)
        cells = self.block(slice(SAMPLE), columns)
        return NumberStyle(cells.distinct, self.grid.separator, self.grid.name, self.options)

    def _check_width(self) -> None:
        """Refuse numbers beyond the last header of a CSV file: they mean that a number was split at its comma."""
        last = max((column for column, cell in enumerate(self.header) if cell != ""), default=None)
        if self.grid.separator == "," and last is not None:
            for column in range(last + 1, len(self.header)):
                cells = self.column(column)
                is_row_number = self.values(column).counts_up(max(min(len(self), SAMPLE), 3))
                if (numeric := cells.each(is_number)).any() and not is_row_number:
                    raise InputError(
                        f"{self.place(at := numeric.argmax(), column)}: {shown(cells[at])} stands beyond the header. "
                        "Put a number with a comma in quotation marks, or give the column a name"
                    )
