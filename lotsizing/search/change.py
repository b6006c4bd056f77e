"""What a move proposes."""

from collections.abc import Iterable
from math import isfinite
from operator import index
from typing import Self

from lotsizing.solving.result import MoveStats

DELIVER, DISCARD, KEEP = range(3)
"""What becomes of a unit: it serves a demand, is thrown away early, or is left to expire or outlast the plan."""

Step = tuple[int, int, int, float]
"""`(lot, fate, period, amount)`: more or less of one lot's goods meet one fate. KEEP has period 0."""


class Change:
    """An opaque change to a `Plan`, made by one of the class methods.

    A lot grows, shrinks, opens and closes as needed. A receipt keeps its size: what it does not deliver
    stays in stock.
    """

    __slots__ = ("_stats", "_steps")

    def __init__(self, *, _steps: tuple[Step, ...]) -> None:
        self._steps = _steps
        self._stats: MoveStats | None = None

    @classmethod
    def reassign(cls, period: int, quantity: float, source: int | None, target: int | None) -> Self:
        """Serve `quantity` of a period's demand from lot `target` instead of `source`. `None` is a lost sale."""
        period, quantity = index(period), _finite(quantity)
        if quantity < 0:
            raise ValueError(f"cannot reassign a negative quantity, {quantity}")
        sides = ((source, -quantity), (target, quantity))
        return cls(_steps=tuple((index(lot), DELIVER, period, amount) for lot, amount in sides if lot is not None))

    @classmethod
    def resize(cls, lot: int, quantity: float) -> Self:
        """Make `quantity` more in a lot than it uses, or less if negative: for a pack or a safety stock."""
        return cls(_steps=((index(lot), KEEP, 0, _finite(quantity)),))

    @classmethod
    def discard(cls, lot: int, period: int, quantity: float) -> Self:
        """Throw `quantity` more of a lot away in a period, or less if negative. It needs `early_discard`."""
        return cls(_steps=((index(lot), DISCARD, index(period), _finite(quantity)),))

    @classmethod
    def combine(cls, changes: Iterable["Change"]) -> Self:
        """Several changes as one: only the plan after all of them has to obey the rules."""
        return cls(_steps=tuple(step for change in changes for step in change._steps))

    def __repr__(self) -> str:
        fates = ("for period {}", "discarded in period {}", "unused")
        steps = (f"lot {lot} {amount:+g} {fates[fate].format(t)}" for lot, fate, t, amount in self._steps[:6])
        return f"<Change: {', '.join(steps)}{', …' * (len(self._steps) > 6)}>"


def _finite(quantity: float) -> float:
    if not isfinite(quantity):
        raise ValueError(f"a quantity must be finite, not {quantity}")
    return float(quantity)
