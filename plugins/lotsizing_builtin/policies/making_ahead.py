"""Makes goods ahead of a period in which a line will be short, by moving some of their demand to an earlier period."""

from dataclasses import replace
from functools import cache, partial
from typing import Any

import numpy as np

from lotsizing import SiteState
from lotsizing_builtin.policies.parameters import AHEAD, SITE
from lotsizing_builtin.policies.site_model import ItemModel, SiteModel
from lotsizing_builtin.terms import DUST, Floats


def make_ahead(model: SiteModel, state: SiteState) -> None:
    """Give the items scenarios in which no period asks for more than its lines can make, as far as they keep."""
    items = [model.items[name] for name in dict.fromkeys(name for line in model.lines for name in line.items)]
    if not any(item.life > 1 and item.is_due for item in items):
        return
    periods = 1 + int(min(max(item.life for item in items), AHEAD.periods))
    for item, shift in zip(items, _shifts(items, model.lines, state, periods), strict=True):
        if shift.any():
            shifted = partial(_shifted, item.state.scenarios, np.append(np.zeros(state.arrives), shift))
            item.state = replace(item.state, scenarios=cache(shifted))


def _shifted(scenarios: Any, shift: Floats, periods: int, count: int) -> Floats:
    return np.maximum(scenarios(periods, count) + np.pad(shift, (0, max(periods - len(shift), 0)))[:periods], 0.0)


def _shifts(items: list[ItemModel], lines: list[Any], state: SiteState, periods: int) -> Floats:
    """By item, and period from the arrival on: what is added to its demand.

    An overload goes to the latest earlier period that has time for it, with the items that are cheapest to keep.
    """
    first = items[0].now + state.arrives
    needs, surplus = map(np.array, zip(*(_needs(item, state.arrives, periods) for item in items), strict=True))
    is_open = np.array([item.terms.largest_lot[first : first + periods] > 0 for item in items])
    per_unit, per_lot = (
        np.array([[getattr(line, key).get(item.name, 0.0) for item in items] for line in lines])
        for key in ("unit_time", "setup_time")
    )
    lots, lives = _lots(needs, is_open), np.array([item.life for item in items])
    setups = (lots > 0) / np.maximum([[item.cycle] for item in items], 1.0)
    spare = np.array([line.capacity[first : first + periods] for line in lines]) - per_unit @ lots - per_lot @ setups
    spare[:, 0] += per_unit @ surplus
    shifts, carrying = np.zeros(needs.shape), np.array([item.carrying_cost() + DUST * item.price for item in items])
    for t, line in zip(*np.nonzero(spare.T < 0), strict=True):
        by_cost = sorted(np.flatnonzero(per_unit[line]).tolist(), key=lambda row: carrying[row] / per_unit[line, row])
        for earlier, row in ((earlier, row) for earlier in range(t - 1, -1, -1) for row in by_cost):
            if spare[line, t] < 0 and is_open[row, earlier] and is_open[row, t] and t - earlier < lives[row]:
                uses = per_unit[:, row] > 0
                room = (spare[uses, earlier] / per_unit[uses, row]).min()
                moved = max(
                    min(-spare[line, t] / per_unit[line, row], needs[row, t] + min(shifts[row, t], 0), room), 0.0
                )
                shifts[row, [earlier, t]] += moved, -moved
                spare[:, [earlier, t]] += np.outer(per_unit[:, row], [-moved, moved])
    return shifts


def _needs(item: ItemModel, arrives: int, periods: int) -> tuple[Floats, float]:
    """What to allow for in each period from the arrival on, and how much stock will be left on arrival."""
    demand = item.state.scenarios(arrives + SITE.mean_over, SITE.mean_scenarios)[:, : arrives + periods]
    lasting = sum(lot.quantity for lot in item.state.stock if lot.last_period is None or lot.last_period >= arrives)
    mean = demand.mean(axis=0)
    return (mean + AHEAD.margin * demand.std(axis=0))[arrives:], max(lasting - mean[:arrives].sum(), 0.0)


def _lots(needs: Floats, is_open: Any) -> Floats:
    """Lot for lot. The need of a closed period is made in the last open one before it."""
    lots = needs.copy()
    for t in range(needs.shape[1] - 1, 0, -1):
        lots[:, t - 1] += lots[:, t] * ~is_open[:, t]
    return lots * is_open
