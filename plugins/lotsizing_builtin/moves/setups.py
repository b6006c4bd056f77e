"""What the moves that open and close lots have in common."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from lotsizing import Change, InputError, Plan
from lotsizing_builtin.moves.pricing import Pricer
from lotsizing_builtin.terms import SETUP_RULES

Trials = list[tuple[int, ...]]
"""Each trial lists the periods to open or close."""

_pricers: WeakKeyDictionary[Plan, Pricer] = WeakKeyDictionary()


class Setups(NamedTuple):
    """The open lots in a window of periods."""

    periods: range
    """Where to propose changes."""
    reach: range
    """Those periods with a margin, into which the changes may reach."""
    lots: list[int]

    def with_neighbours(self) -> list[tuple[int, int, int]]:
        """Each lot of `periods` between the lots before and after it, or else the window's edges."""
        fenced = [self.reach.start - 1, *self.lots, self.reach.stop]
        return [trio for trio in zip(fenced, fenced[1:], fenced[2:], strict=False) if trio[1] in self.periods]

    def closed(self, start: int, stop: int, most: int | None = None) -> list[int]:
        """The closed periods in `range(start, stop)`; with `most`, only so many from the middle."""
        closed = [
            t for t in range(max(start, self.reach.start), min(stop, self.reach.stop)) if t not in self.lots
        ]
        skip = max(len(closed) - most, 0) // 2 if most else 0
        return closed[skip : skip + most] if most else closed


class SetupMove(ABC):
    """A move only names the setups to flip. An LP that all such moves share finds the quantities."""

    rules = SETUP_RULES

    @abstractmethod
    def trials(self, setups: Setups) -> Trials:
        """The changes to try in a window."""

    def propose(self, plan: Plan, rng: np.random.Generator) -> Iterator[Change]:
        with suppress(InputError):  # The model would be too large, so the move has nothing to offer.
            if plan not in _pricers:
                _pricers[plan] = Pricer(plan)
            yield from _pricers[plan].propose(plan, type(self), lambda *window: self.trials(Setups(*window)))
