"""A beam search over setups, forward in time.

A demand goes to the cheapest lots with room. Where that falls short, `beam_lp.py` serves the last few periods anew.
"""

import numpy as np

from lotsizing_builtin.kernels.beam_lp import might_fit, replan
from lotsizing_builtin.kernels.beam_state import (
    BEFORE,
    DEMAND,
    LARGEST,
    LEFT,
    NOISE,
    REPLANNED,
    ROOM,
    SETUP,
    STORAGE,
    SURVIVAL,
    UNIT_COST,
    Work,
    claim,
    grow_older,
    newest_age,
    spare_units,
)
from lotsizing_builtin.kernels.tiers import inner, kernel
from lotsizing_builtin.terms import Floats, Ints

ALLOCATES = False


def search(series: Floats, bands: Floats, width: int) -> Floats | None:
    """What the best plan found delivers, by period and age."""
    n, reach = bands.shape[1:]
    most, taken = 8 * width + reach, np.zeros((n, reach))
    work = Work(
        states=np.zeros((3 * most, 3, reach)),
        costs=np.zeros(3 * most),
        origins=np.zeros(2 * most, np.int64),
        chosen=np.zeros(most, np.int64),
        history=np.zeros((n, most + 1), np.int32),
        order=np.zeros(reach, np.int64),
        tableau=np.zeros((2 * REPLANNED + 1, REPLANNED**2)),
        routes=np.zeros((4, REPLANNED**2), np.int64),
        by_cost=np.zeros(2 * most, np.int64),
        patterns=np.zeros((reach + 1, width + 5), np.int64),
        records=np.zeros((2, reach + 1)),
    )
    return taken if _search(series, bands, width, taken, work) else None


@kernel
def _search(series: Floats, bands: Floats, width: int, taken: Floats, work: Work) -> bool:
    (n, reach), most = taken.shape, len(work.chosen)
    states, children, costs, child_costs = work.states[:most], work.states[most:], work.costs[:most], work.costs[most:]
    origins, chosen, history, order = work.origins, work.chosen, work.history, work.order
    labels = 1
    for t in range(n):
        _rank(t, bands[UNIT_COST], order)
        count = 0
        for label in range(labels):
            for setup in range(2 if series[LARGEST, t] > 0 else 1):
                cost = _step(series, bands, t, setup, states[label], costs[label], children[count], taken, work)
                if cost < np.inf:
                    child_costs[count], origins[count] = cost, 2 * label + setup
                    count += 1
        if count == 0:
            return False
        dearest_setup = 0.0
        for k in range(max(t - reach, 0), min(t + 3, n)):
            dearest_setup = max(dearest_setup, series[SETUP, k])
        labels = _select(children, child_costs, count, t, bands[SURVIVAL], width, 1.5 * dearest_setup, work)
        for label in range(labels):
            grow_older(children[chosen[label]], states[label], 0)
            costs[label], history[t, label] = child_costs[chosen[label]], origins[chosen[label]]

    label, setups = 0, history[:, most]  # Labels are in order of cost.
    for t in range(n - 1, -1, -1):
        label, setups[t] = history[t, label] >> 1, history[t, label] & 1
    state, cost = states[0], 0.0
    state[:] = 0.0
    for t in range(n):
        _rank(t, bands[UNIT_COST], order)
        cost = _step(series, bands, t, setups[t], state, cost, state, taken, work)
    return True


@inner
def _rank(t: int, unit_cost: Floats, order: Ints) -> None:
    """The ages that can serve period `t`, cheapest first, and then -1."""
    count = 0
    for age in range(len(order)):
        order[age] = -1
        if age <= t and unit_cost[t - age, age] < np.inf:
            at = count
            while at and unit_cost[t - order[at - 1], order[at - 1]] > unit_cost[t - age, age] * (1 + NOISE):
                order[at] = order[at - 1]
                at -= 1
            order[at], count = age, count + 1


@inner
def _step(
    series: Floats,
    bands: Floats,
    t: int,
    setup: int,
    label: Floats,
    cost: float,
    state: Floats,
    taken: Floats,
    work: Work,
) -> float:
    """Take a label through period `t`, into `state`. Returns its new cost: infinite if the demand does not fit."""
    grow_older(label, state, 1)
    state[ROOM, 0], state[LEFT, 0], state[BEFORE, 0] = series[STORAGE, t], series[LARGEST, t] if setup else 0.0, cost
    cost, wanted, noise = cost + setup * series[SETUP, t], series[DEMAND, t], NOISE * series[DEMAND, t]
    for age in range(taken.shape[1]):
        taken[t, age] = 0.0
    for age in work.order:
        if age < 0 or wanted <= noise:
            break
        if state[LEFT, age] > 0:
            survival = bands[SURVIVAL, t - age]
            quantity = min(wanted, spare_units(state, age, survival) * survival[age])
            if quantity > noise:
                claim(state, age, quantity / survival[age], survival, age)
                taken[t, age] = quantity
                cost, wanted = cost + quantity * bands[UNIT_COST, t - age, age], wanted - quantity
    if wanted <= noise:
        return cost
    return replan(series, bands, t, state, taken, work) if might_fit(series, bands, t, state) else np.inf


@inner
def _select(
    states: Floats, costs: Floats, count: int, t: int, survival: Floats, width: int, margin: float, work: Work
) -> int:
    """Choose the labels to keep, in order of cost, and return their number.

    Of those with the same newest lot, the cheapest few with distinct recent setups stay; and so does one whose
    newest lot can still grow by more than any cheaper one's.
    """
    reach, kept = survival.shape[1], 0
    by_cost, chosen, patterns = work.by_cost[:count], work.chosen, work.patterns
    _sort(costs, by_cost)
    members, roomiest, cheapest = patterns[:, width + 4], work.records[0], work.records[1]
    members[:], roomiest[:] = 0, 0.0
    for label in by_cost:
        state = states[label]
        newest = newest_age(state)
        rank = members[newest]
        if rank == 0:
            cheapest[newest] = costs[label]
        elif rank == width + 4 or kept + reach >= len(chosen) + newest or costs[label] > cheapest[newest] + margin:
            continue
        pattern, novel = 0, rank < width
        for age in range(newest, min(newest + REPLANNED - 3, reach - 1)):
            pattern = 2 * pattern + (state[LEFT, age] > 0)
        for other in range(rank):
            novel &= patterns[newest, other] != pattern
        spare = spare_units(state, newest, survival[t - newest]) if newest < reach else 0.0
        if (novel or spare > roomiest[newest] * (1 + 1e-3)) and kept < len(chosen):
            patterns[newest, rank], roomiest[newest], members[newest] = pattern, max(roomiest[newest], spare), rank + 1
            chosen[kept] = label
            kept += 1
    return kept


@inner
def _sort(keys: Floats, order: Ints) -> None:
    """Shell's sort of the first `len(order)` keys: quick on a few dozen, and quick to compile."""
    for at in range(len(order)):
        order[at] = at
    for gap in (701, 301, 132, 57, 23, 10, 4, 1):
        for start in range(gap, len(order)):
            item, at = order[start], start
            while at >= gap and keys[order[at - gap]] > keys[item] * (1 + 1e-13):
                order[at] = order[at - gap]
                at -= gap
            order[at] = item
