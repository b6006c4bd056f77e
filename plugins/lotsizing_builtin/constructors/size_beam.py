"""A constructor for every planners' rule."""

from dataclasses import dataclass

import numpy as np

from lotsizing import RULES, Context, Instance, Solution
from lotsizing_builtin.constructors.eoq import economic_quantity
from lotsizing_builtin.kernels import size_beam
from lotsizing_builtin.terms import DUST, SETUP_RULES, Floats, Ints

_LOTS_ON_HAND = 8
_LONGEST_COVER = 200


@dataclass
class SizeBeam:
    """Search forward in time over lot sizes, under any rules, keeping the best plan for each stock level."""

    width: int = 0
    """Stock levels told apart within one period's demand. 0 takes up to 32, by the rules and the horizon."""

    rules = RULES

    def __post_init__(self) -> None:
        if not 0 <= self.width <= 200:
            raise ValueError("width must be from 0 to 200")

    def construct(self, instance: Instance, context: Context) -> Solution | None:
        receipts = instance.receipt_lots
        usable = np.flatnonzero(receipts.life)
        by_arrival = usable[np.argsort(receipts.arrival[usable], kind="stable")]
        problem = size_beam.Problem(
            _series(instance),
            *_lots(instance),
            np.array([receipt.quantity for receipt in instance.receipts], dtype=np.float64),
            by_arrival,
            np.searchsorted(receipts.arrival[by_arrival], np.arange(instance.n + 1)),
            np.array(instance.discounts.tiers() if instance.discounts else [[0.0], [1.0], [0.0]]),
            float(instance.lot_multiple or 0),
            instance.early_discard,
            DUST * instance.scale,
        )
        slots = _LOTS_ON_HAND + min(len(usable), 64)
        width = self.width or _sensible_width(instance, context.time_limit)
        sizes, oldest = size_beam.search(problem, slots, _longest_cover(instance), width)
        if oldest < 0:
            return None
        longest_gap = int(np.diff([0, *np.flatnonzero(sizes), instance.n]).max())
        return context.best_use(sizes, reach=max(oldest + 4, 2 * longest_gap))


def _sensible_width(instance: Instance, time_limit: float | None) -> int:
    """The setup moves mend a coarse plan, unless there are packs or discounts. A long horizon gets less."""
    finest = 8 if instance.rules <= SETUP_RULES else 32
    return max(min(finest, int(3200 * min(time_limit or 10, 10) / instance.n)), 2)


def _series(instance: Instance) -> Floats:
    return np.array(
        [
            *(instance.demand, instance.storage_capacity, instance.setup_cost, instance.unit_cost),
            *(instance.smallest_lot, instance.largest_lot, instance.least_stock, instance.shortfall_cost),
            *(instance.waste_cost, instance.lost_sale_cost, instance.backlog_cost),
        ]
    )


def _lots(instance: Instance) -> tuple[Ints, Floats, Floats]:
    """Production and receipts together: each lot's periods, and all their rates in two flat arrays."""
    made, received = instance.lots, instance.receipt_lots
    periods = [
        [lots.arrival, lots.arrival + lots.stocked, before + lots.width * np.arange(len(lots.arrival))]
        for lots, before in ((made, 0), (received, made.decay.size))
    ]
    return (
        np.hstack(periods),
        np.append(made.decay, received.decay),
        np.append(made.holding_cost, received.holding_cost),
    )


def _longest_cover(instance: Instance) -> int:
    """A generous guess at the most periods that one lot should serve."""
    breaks = instance.discounts.breaks[-1][0] if instance.discounts else 0.0
    lot = max(2 * economic_quantity(instance), instance.smallest_lot.max(), breaks)
    closed = np.diff([0, *np.flatnonzero(instance.largest_lot), instance.n]).max()
    periods = lot / max(instance.demand.mean(), DUST * instance.scale) + closed + 6
    return int(min(periods, instance.lots.width, _LONGEST_COVER))
