"""Evidence for a column's role from its values: an id counts up, a code repeats, a price is constant by item."""

import re
from collections.abc import Callable
from functools import cached_property

import numpy as np

from lotsizing.errors import shown
from lotsizing.model.arrays import Floats
from lotsizing.reading.cells.dates import is_never, readings
from lotsizing.reading.cells.numbers import as_text, figure_in, is_blank, is_number
from lotsizing.reading.columns.headers import Kind, ends_in_id, suggests_dates
from lotsizing.reading.grid import UNSAVED, Cell, Column

SAMPLE = 3000
"""The evidence is taken from this many rows."""
_TIME = re.compile(r"\d\d?:\d\d(:\d\d([.,]\d+)?)?\s*([ap]\.?m\.?|uhr|h)?", re.IGNORECASE)


def approximate_number(cell: Cell) -> float:
    """A cell's number under whichever decimal mark reads it, or NaN. It is evidence, and never goes into a plan."""
    if isinstance(cell, str) and (figure := figure_in(cell)):
        return figure.point if figure.point is not None else figure.comma or 0.0
    return cell if isinstance(cell, float) else np.nan


class Values:
    """Statistics of the first `SAMPLE` rows of a column."""

    def __init__(self, column: Column, header: str) -> None:
        self.cells = column.take(slice(SAMPLE))
        self._header = header
        filled = self.cells if self.cells.filled.any() else column
        filled = filled.take(filled.filled).take(slice(SAMPLE))
        self._filled = filled.take(~filled.each(is_blank))
        self._has_cells = len(filled) > 0

    def share(self, test: Callable[[Cell], object]) -> float:
        """The share of the first 200 cells that pass a test, not counting blank ones."""
        return float(self._filled.take(slice(200)).each(lambda cell: bool(test(cell))).mean()) if self._filled else 0.0

    @cached_property
    def kind(self) -> Kind:
        if not self._filled:
            return "text" if self._has_cells else "empty"
        if suggests_dates(self._header) and self.share(lambda c: readings(c, numbers=True) or is_never(c)) > 0.5:
            return "dates"
        if self._filled.each(lambda cell: is_number(cell) or _is_error(cell)).mean() >= 0.5:
            return "numbers"
        if not ends_in_id(self._header) and self.share(readings) > 0.5:
            return "dates"
        return "times" if self.share(lambda cell: _TIME.fullmatch(str(cell))) > 0.5 else "text"

    @cached_property
    def numbers(self) -> Floats:
        """Each row's approximate number, and NaN where there is none."""
        return self.cells.each(approximate_number, float)

    @cached_property
    def _present(self) -> Floats:
        numbers = self._filled.each(approximate_number, float)
        return numbers[~np.isnan(numbers)]

    @property
    def count(self) -> int:
        """How many different values there are."""
        return len(self._filled.distinct)

    @property
    def repeats(self) -> bool:
        """Whether it has several values, of which some come again."""
        return 1 < self.count < len(self._filled)

    @property
    def is_whole(self) -> bool:
        return bool(len(self._present)) and not (self._present % 1).any()

    @property
    def has_figures(self) -> bool:
        """Whether most cells begin with a number, as "3-5 days" and "$8/30" do."""
        return self.kind == "numbers" or self.share(lambda cell: re.match(r"[-$€£]?[\d¼-¾⅐-⅞]", str(cell))) > 0.5

    @property
    def has_currency(self) -> bool:
        return self.share(lambda cell: re.search("[$€£¥₹]|EUR|USD|GBP|CHF", str(cell))) > 0

    @property
    def has_times(self) -> bool:
        """Whether it holds several times of day, alone or after dates."""
        found = (re.search(r"\d\d?:\d\d", str(cell)) for cell in self._filled.distinct[:200])
        return self.kind in ("times", "dates") and len({match[0] for match in found if match}) > 1

    def counts_up(self, least: int = 2) -> bool:
        """Whether it holds 1, 2, 3…, at least so many. A long run may begin anywhere."""
        run = self._present
        return len(run) >= least and (run[0] in (0, 1) or len(run) > 4) and bool((np.diff(run) == 1).all())

    @property
    def is_serial(self) -> bool:
        """Whether it only rises or only falls, like the numbers of receipts, which may repeat and skip."""
        run = self._present
        steps = np.diff(run)
        if not self.is_whole or self.count < 3 or not ((steps >= 0).all() or (steps <= 0).all()):
            return False
        return self.count >= 10 or run.min() >= 10 * np.ptp(run) or self.counts_up(5)

    @property
    def looks_coded(self) -> bool:
        """Whether every value is like 40017 or PEC-2, and none like a name or a small count."""
        if self.kind == "numbers":
            return self.is_whole and self._present.min() >= 1000 and len({len(f"{x:.0f}") for x in self._present}) == 1
        return self.share(lambda cell: re.fullmatch(r"[^\sa-z]*\d[^\sa-z]*", as_text(cell))) == 1

    def determines(self, other: "Values") -> bool:
        """Whether rows with the same value here have the same value there."""
        return count_pairs(self.cells, other.cells) == len(self.cells.distinct)

    def examples(self) -> str:
        return ", ".join(shown(as_text(cell), 24)[1:-1] for cell in self._filled.distinct[:3])


def count_pairs(first: Column, second: Column) -> int:
    """How many different pairs of cells two columns hold."""
    return len(np.unique(first.codes.astype(np.int64) * len(second.known) + second.codes))


def _is_error(cell: Cell) -> bool:
    return cell == UNSAVED or (isinstance(cell, str) and bool(re.fullmatch(r"#(N/A|[A-Z/0]+[!?])", cell)))
