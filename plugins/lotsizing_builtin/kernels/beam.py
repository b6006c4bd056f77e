"""A beam search over setups, forward in time.

A label is a partial plan that has served every demand so far. Its lot sizes are still open: serving period
`t` from lot `i` takes room in `i..t-1` after the fact. So a label needs only its cost and, for each of the
last few periods by age, the room left there and how much more that period's lot can make (0 if not set up).
"""

import numpy as np

from lotsizing_builtin.kernels.compiling import inner, kernel
from lotsizing_builtin.terms import Floats, Ints

_MEMORY = 5
"""Labels with the same newest lot compete if they also agree on this many setups before it."""
_SOURCES = 8
_NOISE = 1e-10
_ROOM, _LEFT = 0, 1


@kernel
def search(
    demand: Floats,
    storage: Floats,
    setup_cost: Floats,
    largest: Floats,
    survival: Floats,
    unit_cost: Floats,
    width: int,
) -> tuple[bool, Floats]:
    """Whether a plan was found, and its deliveries as rows of `(lot, period, quantity)`."""
    n, reach = survival.shape
    most = 14 * width + reach
    states, children = np.zeros((most, 2, reach)), np.zeros((4 * most, 2, reach))
    costs, child_costs = np.zeros(most), np.zeros(4 * most)
    origins, chosen = np.zeros(4 * most, np.int64), np.zeros(most, np.int64)
    history = np.zeros((n, most), np.int32)
    orders, taken = np.zeros((reach + 1, reach + 1), np.int64), np.zeros((2, reach))
    labels, spare = 1, np.zeros((2, reach))
    for t in range(n):
        orders[:, reach] = 0
        count = 0
        for label in range(labels):
            for setup in range(2 if largest[t] > 0 else 1):
                for by_room in range(2):
                    child, before = children[count], costs[label] + setup * setup_cost[t]
                    _advance(states[label], child, storage[t], largest[t] if setup else 0.0)
                    cost = before + _serve(child, t, demand[t], by_room, survival, unit_cost, orders, taken, spare)
                    if cost == np.inf:
                        break
                    if not by_room or cost > child_costs[count - 1] * (1 + _NOISE):
                        child_costs[count], origins[count] = cost, 4 * label + 2 * setup + by_room
                        count += 1
        if count == 0:
            return False, np.zeros((0, 3))
        dearest_setup = 0.0
        for k in range(max(t - reach, 0), min(t + 3, n)):
            dearest_setup = max(dearest_setup, setup_cost[k])
        labels = _select(children, child_costs, count, t, survival, width, 2 * dearest_setup, chosen)
        for label in range(labels):
            _copy(children[chosen[label]], states[label])
            costs[label], history[t, label] = child_costs[chosen[label]], origins[chosen[label]]

    label, branches = 0, np.zeros(n, np.int64)  # Labels are in order of cost.
    for t in range(n - 1, -1, -1):
        label, branches[t] = history[t, label] >> 2, history[t, label] & 3
    deliveries, count, state = np.zeros((n * min(reach, 2 * _SOURCES), 3)), 0, np.zeros((2, reach))
    for t in range(n):
        orders[:, reach] = 0
        _advance(state, state, storage[t], largest[t] if branches[t] >= 2 else 0.0)
        _serve(state, t, demand[t], branches[t] & 1, survival, unit_cost, orders, taken, spare)
        for age in range(reach):
            quantity = taken[0, age] + taken[1, age]
            if quantity > 0:
                deliveries[count, 0], deliveries[count, 1], deliveries[count, 2] = t - age, t, quantity
                count += 1
    return True, deliveries[:count]


@inner
def _newest(state: Floats) -> int:
    age = 0
    while age < state.shape[1] and state[_LEFT, age] <= 0:
        age += 1
    return age


@inner
def _order(state: Floats, t: int, by_room: int, survival: Floats, unit_cost: Floats, orders: Ints) -> Ints:
    """The ages in which to serve period `t`: the cheapest first, or the one that takes least room first.

    Room is scarcest in the newest lot's own period, so that is where it is measured. Each row of `orders` is
    worked out once a period, and ends with a mark that says so.
    """
    reach = survival.shape[1]
    newest = min(_newest(state), reach - 1) if by_room else 0
    order = orders[newest if by_room else reach]
    if order[reach] == 0:
        keys = np.empty(reach)
        order[reach] = -1
        for at in range(reach):
            age, key = at, np.inf
            if newest <= age <= t and unit_cost[t - age, age] < np.inf:
                key = unit_cost[t - age, age]
                if by_room:
                    key = survival[t - age, age - newest] / survival[t - age, age]
            while at and keys[at - 1] > key * (1 + _NOISE):
                keys[at], order[at] = keys[at - 1], order[at - 1]
                at -= 1
            keys[at], order[at] = key, age if key < np.inf else -1
    return order


@inner
def _advance(state: Floats, older: Floats, storage: float, largest: float) -> None:
    for age in range(state.shape[1] - 1, 0, -1):
        older[_ROOM, age], older[_LEFT, age] = state[_ROOM, age - 1], state[_LEFT, age - 1]
    older[_ROOM, 0], older[_LEFT, 0] = storage, largest


@inner
def _copy(source: Floats, target: Floats) -> None:
    for age in range(source.shape[1]):
        target[_ROOM, age], target[_LEFT, age] = source[_ROOM, age], source[_LEFT, age]


@inner
def _spare(state: Floats, age: int, survival: Floats) -> float:
    """How many more units the lot of this age could bring, and keep until now."""
    units = state[_LEFT, age]
    for since in range(age):
        if state[_ROOM, age - since] < units * survival[since]:
            units = state[_ROOM, age - since] / survival[since]
    return units


@inner
def _serve(
    state: Floats,
    t: int,
    demand: float,
    by_room: int,
    survival: Floats,
    unit_cost: Floats,
    orders: Ints,
    taken: Floats,
    spare: Floats,
) -> float:
    """Serve a demand, and return the cost: infinite if it does not fit.

    If the cheapest lots cannot carry all of it, the least share that makes it fit comes from the roomiest.
    """
    _copy(state, spare)
    for age in range(taken.shape[1]):
        taken[1, age] = 0.0
    order = _order(state, t, by_room, survival, unit_cost, orders)
    cost = _take(state, t, demand, survival, unit_cost, order, taken[0])
    if cost < np.inf or by_room:
        return cost
    roomiest, low, high = _order(state, t, 1, survival, unit_cost, orders), 0.0, 1.0
    for step in range(9):
        share = high if step in (0, 8) else (low + high) / 2
        _copy(spare, state)
        cost = _take(state, t, demand * share, survival, unit_cost, roomiest, taken[1])
        cost += _take(state, t, demand * (1 - share), survival, unit_cost, order, taken[0])
        if cost == np.inf and step == 0:
            break
        low, high = (low, share) if cost < np.inf else (share, high)
    return cost


@inner
def _take(
    state: Floats, t: int, demand: float, survival: Floats, unit_cost: Floats, order: Ints, taken: Floats
) -> float:
    for age in range(len(taken)):
        taken[age] = 0.0
    cost, wanted, sources = 0.0, demand, 0
    for age in order:
        if age < 0 or wanted <= _NOISE * demand or sources == _SOURCES:
            break
        if state[_LEFT, age] <= 0:
            continue
        kept = survival[t - age]
        quantity = min(wanted, _spare(state, age, kept) * kept[age])
        if quantity > _NOISE * demand:
            units = quantity / kept[age]
            state[_LEFT, age] -= units
            for since in range(age):
                state[_ROOM, age - since] -= units * kept[since]
            taken[age] = quantity
            cost += quantity * unit_cost[t - age, age]
            wanted -= quantity
            sources += 1
    return cost if wanted <= _NOISE * demand else np.inf


@inner
def _select(
    states: Floats,
    costs: Floats,
    count: int,
    t: int,
    survival: Floats,
    width: int,
    margin: float,
    chosen: Ints,
) -> int:
    """Choose the labels to keep, in order of cost, and return their number.

    A label stays if it is the cheapest with its recent setups, or if its newest lot or the one before can
    still grow by more than in any cheaper label with the same newest lot.
    """
    reach = survival.shape[1]
    by_cost = np.empty(count, np.int64)
    _sort(costs, by_cost)
    seen, members = np.zeros(reach + 1, np.int64), np.zeros(reach + 1, np.int64)
    roomiest, cheapest = np.zeros((reach + 1, _MEMORY + 2)), np.zeros(reach + 1)
    kept = 0
    for label in by_cost:
        state = states[label]
        newest = _newest(state)
        if members[newest] == 0:
            cheapest[newest] = costs[label]
        if members[newest] >= 3 * width or (members[newest] and kept + reach >= len(chosen) + newest):
            continue
        if costs[label] > cheapest[newest] + margin and members[newest] >= 2:
            continue
        pattern, previous = 0, 0
        for age in range(min(newest + _MEMORY, reach - 1), newest, -1):
            pattern = 2 * pattern + (state[_LEFT, age] > 0)
            previous = age - newest if state[_LEFT, age] > 0 else previous
        wanted = members[newest] < width and not seen[newest] >> pattern & 1
        for gap in (0, previous):
            spare = _spare(state, newest + gap, survival[t - newest - gap]) if newest < reach else 0.0
            if spare > roomiest[newest, gap] * (1 + 1e-3) and (gap == 0 or seen[newest] >> pattern & 1 or wanted):
                roomiest[newest, gap], wanted = spare, True
        if wanted and kept < len(chosen):
            seen[newest] |= 1 << pattern
            members[newest] += 1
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
