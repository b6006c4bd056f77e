"""Finds the table in a grid: its header, its units and its rows, without titles and totals."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

from lotsizing.errors import InputError, shown
from lotsizing.reading.grid import Cell, Grid, column_letters
from lotsizing.reading.numbers import NumberColumn, NumberStyle, as_text, figure_in, is_blank, is_number
from lotsizing.reading.options import Options
from lotsizing.reading.periods import is_period
from lotsizing.reading.vocabulary import PERIOD_ROLES, UNITS, plain, ranked_role, role, split_unit

_TOP = 60
"""The header is among this many rows."""
_UNIT_WORDS = UNITS | {
    "-",
    "%",
    "units",
    "unit",
    "unidades",
    "€",
    "$",
    "£",
    "kilos",
    "litres",
    "liters",
    "s",
    "m",
}


@dataclass
class Table:
    """Columns by number. `rows` are numbers of rows of the grid."""

    grid: Grid
    options: Options
    header_row: int | None
    header: list[Cell]
    units: list[str]
    rows: list[int]
    across: list[int]
    """The columns whose headers are periods."""

    @classmethod
    def of(cls, grid: Grid, options: Options, *, across: bool = True) -> "Table":
        """With `across`, the header may be a row of periods."""
        if not grid.rows:
            raise InputError(f"{grid.name}: there is nothing to read")
        at = _header_row(grid.rows[:_TOP], across)
        if at is not None and not _names_a_bare_column(grid, at):
            first = at + (grid.numbers[at + 1] > grid.numbers[at] + 1)
            options.note(f"{grid.name}: the table begins at row {grid.numbers[first]}, without a header")
            grid, at = replace(grid, rows=grid.rows[first:], numbers=grid.numbers[first:]), None
        header: list[Cell] = [""] * len(grid.rows[0]) if at is None else grid.rows[at]
        units = [split_unit(cell)[1] if isinstance(cell, str) else "" for cell in header]
        rows = list(range(0 if at is None else at + 1, len(grid.rows)))
        if at is not None and len(rows) > 1 and _is_units(grid.rows[rows[0]]):
            below = [as_text(cell).strip("()[]").strip("-") for cell in grid.rows[rows.pop(0)]]
            units = [unit or other for unit, other in zip(units, below, strict=True)]
        rows = [row for row in rows if grid.rows[row] != header]
        if at:
            options.note(f"{grid.name}: the table begins at row {grid.numbers[at]}; what is above it is skipped")
        columns = _periods_across(header, grid.rows[rows[0]]) if across and rows else []
        table = cls(grid, options, at, header, units, rows, columns)
        table._check_width()
        return table

    def column(self, column: int) -> list[Cell]:
        rows = self.grid.rows
        return [rows[row][column] for row in self.rows]

    def title(self, column: int) -> str:
        return as_text(self.header[column]) or f"column {column_letters(column)}"

    def place(self, at: int, column: int) -> str:
        """Where the cell of the table's row `at` is."""
        return self.grid.place(self.rows[at], column, as_text(self.header[column])[:40])

    def with_role(self, *roles: str) -> list[int]:
        """The columns of these roles: the best word for the first role first."""
        found = [(c, *ranked_role(cell)) for c, cell in enumerate(self.header) if role(cell) in roles]  # type: ignore[arg-type]
        return [c for c, _, _ in sorted(found, key=lambda entry: (roles.index(str(entry[1])), entry[2]))]

    def is_numeric(self, column: int) -> bool:
        """Whether at least half of what a column holds are numbers."""
        sample = [cell for row in self.rows[:2000] if not is_blank(cell := self.grid.rows[row][column])]
        sample = sample or [cell for cell in self.column(column) if not is_blank(cell)]
        return bool(sample) and 2 * sum(map(is_number, sample)) >= len(sample)

    def is_empty(self, column: int) -> bool:
        return all(self.grid.rows[row][column] == "" for row in self.rows)

    def numbers(self, cells: Sequence[Cell], unit: str = "") -> NumberColumn:
        return NumberColumn(cells, self._style, percent="%" in unit)

    def drop(self, positions: set[int], why: str) -> None:
        """Leave out some rows, and say so."""
        if positions:
            numbers = [str(self.grid.numbers[self.rows[at]]) for at in sorted(positions)]
            which = ", ".join(numbers[:5]) + (f" and {len(numbers) - 5:,} more" if len(numbers) > 5 else "")
            self.options.note(f"{self.grid.name}: skipped row{'s' * (len(numbers) > 1)} {which} ({why})")
            self.rows = [row for at, row in enumerate(self.rows) if at not in positions]

    def drop_totals(self, columns: Sequence[int], item: int | None = None) -> None:
        """Leave out the rows that say "total" in one of these columns, of which `item` holds names."""
        totals = set()
        for column in columns:
            cells = self.column(column)
            distinct = set(cells)
            words = {cell for cell in distinct if _says_total(cell, distinct if column == item else None)}
            totals |= {at for at, cell in enumerate(cells) if cell in words} if words else set()
        self.drop(totals, "totals")

    def fill_down(self, column: int, beside: int) -> None:
        """Repeat a label that is written once for each group of rows, as in a pivot table."""
        cells = self.column(column)
        written = [cell for cell in cells if cell != ""]
        if cells[0] != "" and len(set(written)) == len(written) < len(cells) - 1 and "" not in self.column(beside):
            self.options.note(
                f"{self.grid.name}: an empty cell under {shown(self.title(column))} repeats the one above"
            )
            for above, row in pairwise(self.grid.rows[at] for at in self.rows):
                row[column] = above[column] if row[column] == "" else row[column]

    @cached_property
    def _style(self) -> NumberStyle:
        labels = set(self.with_role(*PERIOD_ROLES, "item", "notes", "index", "arrival", "expiry", "ordered"))
        columns = [column for column in range(len(self.header)) if column not in labels]
        cells = dict.fromkeys(self.grid.rows[row][column] for row in self.rows for column in columns)
        return NumberStyle(cells, self.grid.separator, self.grid.name, self.options)

    def _check_width(self) -> None:
        """In a text file, digits beyond the header mean that a number was split at its comma."""
        last = max((column for column, cell in enumerate(self.header) if cell != ""), default=None)
        if self.grid.separator == "," and last is not None:
            for column in range(last + 1, len(self.header)):
                for at, cell in enumerate(self.column(column)):
                    if is_number(cell) and not self._counts_rows(column):
                        raise InputError(
                            f"{self.place(at, column)}: {shown(cell)} stands beyond the header. "
                            "Put a number with a comma in quotation marks, or give the column a name"
                        )

    def _counts_rows(self, column: int) -> bool:
        return len(self.rows) > 2 and counts_up(self.column(column))


def counts_up(cells: Sequence[Cell]) -> bool:
    """Whether cells hold 0, 1, 2… or 1, 2, 3…, as an index column does."""
    first = _whole(cells[0]) if cells else None
    return first in (0, 1) and len(cells) > 1 and all(_whole(cell) == k for k, cell in enumerate(cells, first))


def _whole(cell: Cell) -> int | None:
    value = cell if isinstance(cell, float) else None
    if isinstance(cell, str) and (figure := figure_in(cell)) and not figure.unit:
        value = figure.point if figure.point is not None else figure.comma
    return int(value) if value is not None and value % 1 == 0 else None


def _says_total(cell: Cell, names: set[Cell] | None) -> bool:
    """Total, Week 1 total, or Total roses. Among `names`, the last needs roses too: Total Cola may be an item."""
    if not isinstance(cell, str) or not (words := cell.split()):
        return False
    begins = role(words[0]) == "total" and (names is None or cell.endswith(":") or " ".join(words[1:]) in names)
    return begins or "total" in (role(cell), role(words[-1]))


def _names_a_bare_column(grid: Grid, at: int) -> bool:
    """False for what only seems the header of a single column: a title above an empty row, or a bad first cell."""
    filled = {column for row in grid.rows[at : at + _TOP] for column, cell in enumerate(row) if cell != ""}
    if len(filled) > 1 or at + 1 == len(grid.rows) or role(text := as_text(grid.rows[at][min(filled)])):
        return True
    is_bad_cell = is_blank(text) or text.startswith("#") or plain(text) in ("nan", "inf", "n/a", "na", "null")
    return not is_bad_cell and grid.numbers[at + 1] == grid.numbers[at] + 1


def _is_units(row: list[Cell]) -> bool:
    filled = [cell for cell in row if cell != ""]
    return row != ["-"] and all(
        isinstance(cell, str) and (plain(cell) in _UNIT_WORDS or re.fullmatch(r"[(\[].*[)\]]|\D{1,4}/\D{1,12}", cell))
        for cell in filled
    )


def _periods_across(row: list[Cell], below: list[Cell]) -> list[int]:
    """The columns of a header that are periods, if it is a row of them."""
    filled = [column for column, cell in enumerate(row) if cell != ""]
    columns = [column for column in filled if is_period(row[column])]
    others = [column for column in filled if column not in columns]
    if len(columns) >= 2 and not any(is_number(row[column]) for column in others):
        beside_dates = any(role(row[column]) in PERIOD_ROLES and is_period(below[column]) for column in others)
        return [] if beside_dates else columns
    columns = [column for column in filled if _whole(row[column]) is not None]
    numbers = [_whole(row[column]) or 0 for column in columns]
    steps = {later - earlier for earlier, later in pairwise(numbers)}
    serial = (
        bool(numbers) and 20_000 <= min(numbers) <= max(numbers) <= 80_000 and all(abs(step) <= 31 for step in steps)
    )
    labels = [column for column in range(len(row)) if column not in columns]
    named_rows = any(below[c] != "" and not is_number(below[c]) and not is_period(below[c]) for c in labels)
    even = steps in ({1}, {-1}, {1, -51}, {1, -52}, {1, -11}) or serial
    return columns if len(columns) >= 2 and even and named_rows and not any(is_period(row[c]) for c in labels) else []


def _header_row(rows: list[list[Cell]], across: bool) -> int | None:
    """The row above the data that looks most like names of columns."""
    filled = [sum(cell != "" for cell in row) for row in rows]
    numeric = [any(map(is_number, row)) for row in rows]
    widths = Counter(count for count, has_number in zip(filled, numeric, strict=True) if has_number)
    usual = max(widths, key=lambda count: (widths[count], count), default=max(filled))
    best, best_score = None, (0.0, 0)
    for at, row in enumerate(rows):
        below = rows[min(at + 1, len(rows) - 1)]
        periods = across and at + 1 < len(rows) and best_score[0] < 2 and _periods_across(row, below)
        known = len({found for cell in row if (found := role(cell))} - {"total"})
        coded = numeric[at] and role(row[0]) in PERIOD_ROLES and is_period(below[0])  # Items named by numbers.
        is_data = (numeric[at] or any(map(is_period, row[:1]))) and not periods and not coded
        if (
            is_data
            and filled[at] >= 0.6 * usual
            and not str(row[0]).endswith(":")
            and (best_score[0] >= 1 or not _has_header(rows[at + 1 : at + 8]))
        ):
            break
        if not is_data and not (best is not None and _is_units(row)) and (filled[at] >= min(usual, 2) or periods):
            score = (known + 2.0 * bool(periods) - 2 * str(row[0]).endswith(":"), filled[at])
            if best is None or score >= best_score:
                best, best_score = at, score
    return best


def _has_header(rows: list[list[Cell]]) -> bool:
    """Whether a row of known column names is still to come, so that the numbers above it are no data."""
    return any(
        sum(role(cell) not in (None, "total") for cell in row) >= 2 or sum(map(is_period, row)) >= 3 for row in rows
    )
