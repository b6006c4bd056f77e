"""What the books say of one item this morning."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from lotsizing.model.arrays import Floats
from lotsizing.model.shop_rows import Batch


class Stretch(NamedTuple):
    """What happened between two counts."""

    start: int
    end: int
    used: float
    """The first count and the deliveries, less waste, expiry, decay and the second count."""
    expected: float
    """What the sales and the recipes say."""
    wasted: float
    is_estimated: bool
    """Whether some of its sales are missing."""


@dataclass(frozen=True, eq=False)
class ItemBooks:
    batches: Sequence[Batch] = ()
    """On hand, due today, and on order."""
    counted: int | None = None
    """The period of its last count."""
    due_today: float = 0.0
    is_counted_today: bool = False
    is_overdrawn: bool = False
    """Whether more has gone since the last count than the books held."""
    factor: float = 1.0
    """Its real use over that of its recipes."""
    deviation: float = 0.0
    """How far off the stock probably is."""
    stretches: Sequence[Stretch] = ()
    sold_out: Sequence[int] = ()
    """The periods in which it probably ran out, so that it would have sold more."""
    own_demand: Floats | None = None
    """For an item that is never sold: its use by period up to today, and NaN where no two counts tell."""
    doubts: Sequence[tuple[str, int, float]] = ()
    """Its last count, and any waste since, if far above the books: which of the two, the period and the quantity."""
    places: Sequence[str] = ()
    """Those of its last count."""
    started: float = 0.0
    """What the batches that were begun today use of it."""
    is_worth_counting: bool = True
    """False for what is made and lasts only a period, since none is left in the morning."""

    @property
    def needs_a_count(self) -> bool:
        return self.is_worth_counting and (self.counted is None or (self.is_overdrawn and not self.is_counted_today))
