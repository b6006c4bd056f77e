"""The one form to which every shape of demand table is reduced: cells by item and period."""

from collections.abc import Callable
from dataclasses import dataclass, field

from lotsizing.model.arrays import Ints
from lotsizing.reading.cells.timeline import Timeline
from lotsizing.reading.columns.statuses import Statuses
from lotsizing.reading.grid import Column


@dataclass
class Cells:
    """Cells of one key that are written in the same way, such as a column."""

    key: str
    cells: Column
    items: Ints | None
    """Each cell's item, by its position. `None` if they hold for all items."""
    periods: Ints
    place: Callable[[int], str]
    unit: str = ""
    zero_is_unset: bool = False


@dataclass
class Log:
    """What only a log of sales has. Its rows are the cells of the demand."""

    statuses: Statuses
    refunds: Cells | None = None
    """A column of quantities to take off."""
    is_ledger: bool = False
    """Goods that go out are negative."""
    has_deliveries: bool = True
    """A ledger's positive rows are no demand. Once the user has chosen the movements, they are returns."""


@dataclass
class Records:
    timeline: Timeline
    names: list[str]
    """A name is empty if the table gives none."""
    parts: list[Cells]
    shape: str
    codes: dict[str, list[str]] = field(default_factory=dict)
    log: Log | None = None
