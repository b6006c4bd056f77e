"""The lines of orders that were sent: which of several copies counts, and which cell of a line was edited."""

from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from lotsizing.model.instance import Instance


class SentLine(NamedTuple):
    """A row of an order sheet. `item` is its item's position, and its dates are periods."""

    item: int
    placed: int | None
    arrival: int
    written: float
    """Its quantity without a unit, to compare it with a copy's."""
    path: Path
    row: tuple[Any, int]
    """Its sheet, and its place there."""
    sent: bool = False
    number: str = ""

    def is_open(self, today: int) -> bool:
        """Whether it was placed before today or is marked as sent, and arrives today or later."""
        return self.arrival >= today and (self.placed is None or self.placed < today + self.sent)

    def is_copy_of(self, old: "SentLine") -> bool:
        """For two lines of one order date. One with another arrival is a second order, unless more is alike."""
        is_named_alike = old.path.stem in self.path.stem or self.path.stem in old.path.stem
        is_postponed = self.placed is not None and (is_named_alike or self.written == old.written)
        is_another = self.number and old.number and self.number != old.number
        return self.item == old.item and not is_another and (self.arrival == old.arrival or is_postponed)


def without_copies(files: Iterable[Sequence[SentLine]]) -> tuple[list[SentLine], list[tuple[SentLine, SentLine]]]:
    """The lines that count, and each line that was changed with its new form. The file that comes last counts."""
    by_date: dict[int | None, list[SentLine]] = {}
    changed = []
    for lines in files:
        for placed in dict.fromkeys(line.placed for line in lines):
            own, kept = _without_copied_sheets([line for line in lines if line.placed == placed]), []
            for old in by_date.get(placed, ()):
                copies = [new for new in own if new.is_copy_of(old)]
                is_taken_out = placed is not None and old.path.stem == own[0].path.stem
                if not (copies or is_taken_out):
                    kept.append(old)
                elif copies and all((new.arrival, new.written) != (old.arrival, old.written) for new in copies):
                    changed.append((old, copies[0]))
                own = [new._replace(sent=True) if old.sent and new in copies else new for new in own]
            by_date[placed] = kept + own
    return [line for lines in by_date.values() for line in lines], changed


def _without_copied_sheets(lines: Sequence[SentLine]) -> list[SentLine]:
    """A line that stands alike on two sheets of one workbook counts once."""
    sheets: dict[object, object] = {}
    return [line for line in lines if sheets.setdefault(line[:4], line.row[0]) is line.row[0]]


def is_as_suggested(quantity: float, value: float, item: Instance) -> bool:
    """Whether a line's quantity is still the one that was written: whole packs, which its value or cost still fits."""
    if not quantity and np.isnan(value):  # A line with only its packs.
        return True
    prices = np.outer(np.unique(item.unit_cost), [quantity, float(item.billed(quantity))])
    values = prices.reshape(-1, 1) + np.unique([0, *item.setup_cost])
    packs = quantity / (item.lot_multiple or 1)
    return bool(prices.all() and np.isclose(packs, round(packs)) and (np.abs(values - value) < 0.011).any())
