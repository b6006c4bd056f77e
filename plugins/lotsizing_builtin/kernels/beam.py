"""A beam search over setups, forward in time.

A label is a partial plan that has served every demand so far. Its lot sizes are still open: serving period
`t` from lot `i` takes room in `i..t-1` after the fact. So a label needs only, for each of the last few periods
by age, the room left there, how much more that period's lot can make (0 if not set up), and the cost before it.

A demand goes to the cheapest lots with room. Where that falls short, a small LP serves the last few periods
anew: a setup is often saved only by slivers from older lots that happen to keep better.
"""

import numpy as np

from lotsizing_builtin.kernels.tiers import inner, kernel
from lotsizing_builtin.terms import Floats, Ints

DEMAND, STORAGE, SETUP, LARGEST, TIGHT = range(5)
"""The rows of `series`. `TIGHT` is 1 where the store is so small that the LP is worth its time."""
SURVIVAL, UNIT_COST = range(2)
"""The layers of `bands`, by lot and age."""

_ROOM, _LEFT, _BEFORE = range(3)
_NOISE = 1e-10
_REPLANNED = 16
"""The most periods that the LP serves anew."""


@kernel
def search(series: Floats, bands: Floats, width: int) -> tuple[bool, Floats]:
    """Whether a plan was found, and what it delivers by period and age."""
    n, reach = bands.shape[1:]
    most = 8 * width + reach
    states, children = np.zeros((most, 3, reach)), np.zeros((2 * most, 3, reach))
    costs, child_costs = np.zeros(most), np.zeros(2 * most)
    origins, chosen, history = np.zeros(2 * most, np.int64), np.zeros(most, np.int64), np.zeros((n, most), np.int32)
    order, taken = np.zeros(reach, np.int64), np.zeros((n, reach))
    tableau = np.zeros((2 * _REPLANNED + 1, _REPLANNED**2))
    labels = 1
    for t in range(n):
        _rank(t, bands[UNIT_COST], order)
        count = 0
        for label in range(labels):
            for setup in range(2 if series[LARGEST, t] > 0 else 1):
                cost = _step(
                    series, bands, t, setup, states[label], costs[label], children[count], order, taken, tableau
                )
                if cost < np.inf:
                    child_costs[count], origins[count] = cost, 2 * label + setup
                    count += 1
        if count == 0:
            return False, taken
        dearest_setup = 0.0
        for k in range(max(t - reach, 0), min(t + 3, n)):
            dearest_setup = max(dearest_setup, series[SETUP, k])
        labels = _select(children, child_costs, count, t, bands[SURVIVAL], width, 1.5 * dearest_setup, chosen)
        for label in range(labels):
            _age(children[chosen[label]], states[label], 0)
            costs[label], history[t, label] = child_costs[chosen[label]], origins[chosen[label]]

    label, setups = 0, np.zeros(n, np.int64)  # Labels are in order of cost.
    for t in range(n - 1, -1, -1):
        label, setups[t] = history[t, label] >> 1, history[t, label] & 1
    state, cost = np.zeros((3, reach)), 0.0
    for t in range(n):
        _rank(t, bands[UNIT_COST], order)
        cost = _step(series, bands, t, setups[t], state, cost, state, order, taken, tableau)
    return True, taken


@inner
def _rank(t: int, unit_cost: Floats, order: Ints) -> None:
    """The ages that can serve period `t`, cheapest first, and then -1."""
    count = 0
    for age in range(len(order)):
        order[age] = -1
        if age <= t and unit_cost[t - age, age] < np.inf:
            at = count
            while at and unit_cost[t - order[at - 1], order[at - 1]] > unit_cost[t - age, age] * (1 + _NOISE):
                order[at] = order[at - 1]
                at -= 1
            order[at], count = age, count + 1


@inner
def _age(state: Floats, older: Floats, periods: int) -> None:
    for field in range(3):
        for age in range(state.shape[1] - 1, periods - 1, -1):
            older[field, age] = state[field, age - periods]


@inner
def _newest(state: Floats) -> int:
    age = 0
    while age < state.shape[1] and state[_LEFT, age] <= 0:
        age += 1
    return age


@inner
def _spare(state: Floats, age: int, survival: Floats) -> float:
    """How many more units the lot of this age could bring, and keep until now."""
    units = state[_LEFT, age]
    for since in range(age):
        if state[_ROOM, age - since] < units * survival[since]:
            units = state[_ROOM, age - since] / survival[since]
    return units


@inner
def _claim(state: Floats, age: int, units: float, survival: Floats, periods: int) -> None:
    state[_LEFT, age] -= units
    for since in range(periods):
        state[_ROOM, age - since] -= units * survival[since]


@inner
def _step(
    series: Floats,
    bands: Floats,
    t: int,
    setup: int,
    label: Floats,
    cost: float,
    state: Floats,
    order: Ints,
    taken: Floats,
    tableau: Floats,
) -> float:
    """Take a label through period `t`, into `state`. Returns its new cost: infinite if the demand does not fit."""
    _age(label, state, 1)
    state[_ROOM, 0], state[_LEFT, 0], state[_BEFORE, 0] = series[STORAGE, t], series[LARGEST, t] if setup else 0.0, cost
    cost, wanted, noise = cost + setup * series[SETUP, t], series[DEMAND, t], _NOISE * series[DEMAND, t]
    for age in range(len(order)):
        taken[t, age] = 0.0
    for age in order:
        if age < 0 or wanted <= noise:
            break
        if state[_LEFT, age] > 0:
            survival = bands[SURVIVAL, t - age]
            quantity = min(wanted, _spare(state, age, survival) * survival[age])
            if quantity > noise:
                _claim(state, age, quantity / survival[age], survival, age)
                taken[t, age] = quantity
                cost, wanted = cost + quantity * bands[UNIT_COST, t - age, age], wanted - quantity
    if wanted <= noise:
        return cost
    return _replan(series, bands, t, state, taken, tableau) if _might_fit(series, bands, t, state) else np.inf


@inner
def _might_fit(series: Floats, bands: Floats, t: int, state: Floats) -> bool:
    """Whether each period since the newest lot has room for the demand after it, from the lots that keep best."""
    newest, reach = _newest(state), min(state.shape[1], _REPLANNED)
    if newest >= reach or not series[TIGHT, t - newest]:
        return False
    for k in range(t - newest, t):
        needed = 0.0
        for due in range(k + 1, t + 1):
            least = np.inf
            for lot in range(t - reach + 1, t - newest + 1):
                if state[_LEFT, t - lot] > 0 and bands[UNIT_COST, lot, due - lot] < np.inf:
                    least = min(least, bands[SURVIVAL, lot, k - lot] / bands[SURVIVAL, lot, due - lot])
            needed += least * series[DEMAND, due] if series[DEMAND, due] else 0.0
        if needed > series[STORAGE, k]:
            return False
    return True


@inner
def _replan(series: Floats, bands: Floats, t: int, state: Floats, taken: Floats, tableau: Floats) -> float:
    """Serve all periods since the oldest recent lot anew, at least cost. Only lots without a limit take part."""
    span = min(state.shape[1], _REPLANNED)
    while span and state[_LEFT, span - 1] < np.inf:
        span -= 1
    first, cost, count = t - span + 1, state[_BEFORE, max(span - 1, 0)], 0
    routes, goal = np.empty((_REPLANNED**2, 2), np.int64), 2 * span
    for k in range(first, t + 1):  # Column 0 holds the rows' values: demands as shares, and room as a share of it.
        tableau[k - first, 0], tableau[span + k - first, 0] = -1.0 * (series[DEMAND, k] > 0), 1.0
        for due in range(k, t + 1 if state[_LEFT, t - k] == np.inf else k):
            demand, survival = series[DEMAND, due], bands[SURVIVAL, k]
            if demand and bands[UNIT_COST, k, due - k] < np.inf:
                count += 1
                routes[count, 0], routes[count, 1] = k, due
                for row in range(goal):
                    tableau[row, count] = 0.0
                tableau[due - first, count], tableau[goal, count] = -1.0, demand * bands[UNIT_COST, k, due - k]
                for held in range(k, due):
                    room = max(series[STORAGE, held], _NOISE * demand)
                    tableau[span + held - first, count] = demand * survival[held - k] / survival[due - k] / room
    basic = np.zeros(goal, np.int64)
    if span == 0 or not _dual_simplex(tableau, goal, count, basic):
        return np.inf
    for age in range(span):
        state[_ROOM, age], state[_BEFORE, age] = series[STORAGE, t - age], 0.0
        for older in range(state.shape[1]):
            taken[t - age, older] = 0.0
    for row in range(goal):
        if basic[row] and tableau[row, 0] > _NOISE:
            lot, due = routes[basic[row], 0], routes[basic[row], 1]
            taken[due, due - lot] = tableau[row, 0] * series[DEMAND, due]
            _claim(
                state, t - lot, taken[due, due - lot] / bands[SURVIVAL, lot, due - lot], bands[SURVIVAL, lot], due - lot
            )
            state[_BEFORE, t - due] += taken[due, due - lot] * bands[UNIT_COST, lot, due - lot]
    for age in range(span - 1, -1, -1):
        state[_BEFORE, age], cost = cost, cost + state[_BEFORE, age] + series[SETUP, t - age] * (state[_LEFT, age] > 0)
    return cost


@inner
def _dual_simplex(tableau: Floats, rows: int, columns: int, basic: Ints) -> bool:
    """Minimise the last row over `A x <= column 0` and `x >= 0`. `basic` gets the column of each row's value."""
    names = np.arange(columns + 1)
    for _ in range(4 * rows):
        r, entering, ratio = 0, 0, np.inf
        for row in range(rows):
            r = row if tableau[row, 0] < tableau[r, 0] else r
        if tableau[r, 0] > -_NOISE:
            return True
        for j in range(1, columns + 1):
            if tableau[r, j] < -1e-9 and tableau[rows, j] / -tableau[r, j] < ratio * (1 - _NOISE):
                entering, ratio = j, max(tableau[rows, j], 0.0) / -tableau[r, j]
        if entering == 0:
            return False
        pivot, line = tableau[r, entering], tableau[r]
        line[entering] = 1.0
        for j in range(columns + 1):
            line[j] /= pivot
        for row in range(rows + 1):
            factor, target = tableau[row, entering], tableau[row]
            if row != r and factor != 0:
                target[entering] = 0.0
                for j in range(columns + 1):
                    target[j] -= factor * line[j]
        basic[r], names[entering] = names[entering], basic[r]
    return False


@inner
def _select(
    states: Floats, costs: Floats, count: int, t: int, survival: Floats, width: int, margin: float, chosen: Ints
) -> int:
    """Choose the labels to keep, in order of cost, and return their number.

    Of those with the same newest lot, the cheapest few with distinct recent setups stay; and so does one whose
    newest lot can still grow by more than any cheaper one's.
    """
    reach, kept = survival.shape[1], 0
    by_cost = np.empty(count, np.int64)
    _sort(costs, by_cost)
    members, patterns = np.zeros(reach + 1, np.int64), np.empty((reach + 1, width + 4), np.int64)
    roomiest, cheapest = np.zeros(reach + 1), np.zeros(reach + 1)
    for label in by_cost:
        state = states[label]
        newest = _newest(state)
        rank = members[newest]
        if rank == 0:
            cheapest[newest] = costs[label]
        elif rank == width + 4 or kept + reach >= len(chosen) + newest or costs[label] > cheapest[newest] + margin:
            continue
        pattern, novel = 0, rank < width
        for age in range(newest, min(newest + _REPLANNED - 3, reach - 1)):
            pattern = 2 * pattern + (state[_LEFT, age] > 0)
        for other in range(rank):
            novel &= patterns[newest, other] != pattern
        spare = _spare(state, newest, survival[t - newest]) if newest < reach else 0.0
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
