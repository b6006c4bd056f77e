"""`Records`: the common form to which every shape of demand table is reduced, with cells by item and period."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from lotsizing.errors import InputError
from lotsizing.model.arrays import Floats, Ints
from lotsizing.model.measures import ratio
from lotsizing.model.timeline import Timeline
from lotsizing.reading.cells.numbers import as_text, is_blank
from lotsizing.reading.columns.statuses import Statuses
from lotsizing.reading.columns.table import Table
from lotsizing.reading.grid import Column, group_pairs


@dataclass
class Cells:
    """Unparsed cells of one key, such as a column of demand, with the item and the period of each."""

    table: Table
    key: str
    cells: Column
    items: Ints | None
    """Each cell's item, by its position. `None` if they hold for all items."""
    periods: Ints
    place: Callable[[int], str]
    """Where the cell at a position stands, for messages."""
    unit: str = ""
    zero_is_unset: bool = False
    """0 means "no limit", as it does in the exports of some ERP systems."""
    log: "SalesLog | None" = None
    minutes: Callable[[], Ints] | None = None
    """Gives each sale's time of day."""
    driver: str = ""
    """The name of the driver, where that is its key."""


@dataclass
class SalesLog:
    """The statuses and refunds of a log of sales. Its rows match the cells of the demand."""

    statuses: Statuses
    refunds: Cells | None = None
    """A column of quantities to take off."""
    is_ledger: bool = False
    """Goods that go out are negative."""
    has_deliveries: bool = True
    """True if a ledger's positive rows are deliveries, and so no demand. False if they are returns."""


@dataclass
class Records:
    """A demand table's items, periods and unparsed cells. `shape` names its layout, for messages."""

    table: Table
    timeline: Timeline
    names: list[str]
    """A name is empty if the table gives none."""
    parts: list[Cells]
    """The cells of each key: the demand, and any costs or rules by period."""
    shape: str
    codes: dict[str, list[str]] = field(default_factory=dict)
    export_count: int = 1
    """How many exports were joined into this. `table` is the last of them."""
    gaps: Sequence[int] = ()
    """The periods that none of them covers."""


class SelectedCells(NamedTuple):
    """The cells of the items and periods that are kept."""

    rows: Ints
    cells: Column
    items: Ints
    """By position among the chosen ones, or -1 for all."""
    days: Ints
    """The table's own periods, from the first one kept."""


def unit_factors(parts: Sequence[tuple[Cells, SelectedCells]], keys: list[dict[str, Any]]) -> dict[Table, Floats]:
    """For items sold in several units, such as kg and g: by table, the factor from each row's unit to the item's.

    `parts` are the columns of units, one for each export.
    An item's unit is the first one seen, and is written into its `keys`. The result is empty if nothing is converted.
    """
    units: dict[int, str] = {}
    sizes: dict[Table, Floats] = {}
    for part, kept in parts:
        if part.items is None or part.table.across:
            return {}
        firsts, index = group_pairs(kept.items, kept.cells)
        factors = np.ones(len(firsts))
        for group in np.argsort(firsts).tolist():
            if not is_blank(unit := as_text(kept.cells[at := firsts[group]])):
                factor = ratio(unit, first := units.setdefault(kept.items[at], unit))
                if factor is None and len(parts) > 1:
                    raise InputError(f"{part.place(kept.rows[at])}: the unit is {unit} here and {first} before")
                if factor is None:  # Within one table, the reader of the unit's column names the fault.
                    return {}
                factors[group] = factor
        sizes[part.table] = np.ones(len(part.cells))
        sizes[part.table][kept.rows] = factors[index]
    if all((each == 1).all() for each in sizes.values()):
        return {}
    for item, unit in units.items():
        keys[item]["unit"] = unit
    return sizes
