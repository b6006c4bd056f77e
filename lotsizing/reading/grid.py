"""A sheet or a text file as rows of cells, before any meaning is given to them."""

from dataclasses import dataclass
from datetime import date

from lotsizing.errors import InputError

Cell = str | float | date
"""Text has no spaces around it, and an empty cell is the empty text."""

MOST_ROWS = 2_000_000
MOST_CELLS = 20_000_000


@dataclass
class Grid:
    """Rows of equal length. Empty rows are left out; `numbers` holds the others' numbers in the file."""

    file: str
    sheet: str | None
    rows: list[list[Cell]]
    numbers: list[int]
    separator: str | None = None

    @property
    def name(self) -> str:
        return self.file if self.sheet is None else f"{self.file}, sheet {self.sheet}"

    def place(self, row: int, column: int, header: object = "") -> str:
        """Where a cell is, as its user would look for it."""
        letters = column_letters(column)
        title = f" ({header})" if header != "" else ""
        cell = f", cell {letters}{self.numbers[row]}" if self.sheet is not None else ""
        return f"{self.name}, row {self.numbers[row]}, column {letters}{title}{cell}"


def column_letters(column: int) -> str:
    """A, B, …, Z, AA, for column 0 and on."""
    return (column_letters(column // 26 - 1) if column >= 26 else "") + chr(ord("A") + column % 26)


def check_extent(rows: int, columns: int) -> None:
    """Refuse a table that is past the limits."""
    if rows > MOST_ROWS or rows * columns > MOST_CELLS:
        raise InputError(
            f"the table has {rows:,} rows and {columns:,} columns; "
            f"the limits are {MOST_ROWS:,} rows and {MOST_CELLS:,} cells"
        )
