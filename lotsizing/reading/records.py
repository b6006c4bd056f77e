"""The one form to which every shape of demand table is reduced: cells by item and period."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

from lotsizing.errors import InputError, shown
from lotsizing.reading.grid import Cell
from lotsizing.reading.numbers import as_text, is_number
from lotsizing.reading.table import Table, counts_up
from lotsizing.reading.timeline import Timeline
from lotsizing.reading.vocabulary import role, same_name


@dataclass
class Cells:
    """The cells of one key, for one item or for all."""

    cells: Sequence[Cell]
    periods: Sequence[int]
    place: Callable[[int], str]
    pool: Sequence[Cell]
    """The cells that are written in the same way, such as their whole column."""
    unit: str = ""


@dataclass
class Records:
    """`items` maps each item's name to its cells by key. The name is empty if the table gives none."""

    timeline: Timeline
    items: dict[str, dict[str, Cells]]
    shape: str
    skipped: list[str] = field(default_factory=list)


def is_index(table: Table, column: int) -> bool:
    """Whether a column only numbers the rows."""
    header = table.header[column]
    if role(header) == "index":
        return True
    return header == "" and counts_up([cell for cell in table.column(column) if is_number(cell)])


def item_names(table: Table, column: int) -> list[str]:
    """Each row's item, in the spelling in which it first appears."""
    cells, spelt = table.column(column), dict[str, str]()
    if "" in cells:
        raise InputError(f"{table.place(cells.index(''), column)}: the item is missing")
    names = {cell: spelt.setdefault(same_name(as_text(cell)), as_text(cell)) for cell in dict.fromkeys(cells)}
    if variant := next((as_text(cell) for cell, name in names.items() if as_text(cell) != name), None):
        table.options.note(f"{table.grid.name}: {shown(variant)} is taken as {shown(spelt[same_name(variant)])}")
    return [names[cell] for cell in cells]
