"""Serves a label's last few periods anew by a small LP.

A setup is often saved only by slivers from older lots that happen to keep better.
"""

import numpy as np

from lotsizing_builtin.kernels.beam_state import (
    BEFORE,
    DEMAND,
    LEFT,
    NOISE,
    REPLANNED,
    ROOM,
    SETUP,
    STORAGE,
    SURVIVAL,
    TIGHT,
    UNIT_COST,
    Work,
    claim,
    newest_age,
)
from lotsizing_builtin.kernels.tiers import inner
from lotsizing_builtin.terms import Floats, Ints

ALLOCATES = False


@inner
def might_fit(series: Floats, bands: Floats, t: int, state: Floats) -> bool:
    """Whether each period since the newest lot has room for the demand after it, from the lots that keep best."""
    newest, reach = newest_age(state), min(state.shape[1], REPLANNED)
    if newest >= reach or not series[TIGHT, t - newest]:
        return False
    for k in range(t - newest, t):
        needed = 0.0
        for due in range(k + 1, t + 1):
            least = np.inf
            for lot in range(t - reach + 1, t - newest + 1):
                if state[LEFT, t - lot] > 0 and bands[UNIT_COST, lot, due - lot] < np.inf:
                    least = min(least, bands[SURVIVAL, lot, k - lot] / bands[SURVIVAL, lot, due - lot])
            needed += least * series[DEMAND, due] if series[DEMAND, due] else 0.0
        if needed > series[STORAGE, k]:
            return False
    return True


@inner
def replan(series: Floats, bands: Floats, t: int, state: Floats, taken: Floats, work: Work) -> float:
    """Serve all periods since the oldest recent lot anew, at least cost. Only lots without a limit take part."""
    span = min(state.shape[1], REPLANNED)
    while span and state[LEFT, span - 1] < np.inf:
        span -= 1
    first, cost, count = t - span + 1, state[BEFORE, max(span - 1, 0)], 0
    tableau, routes, goal = work.tableau, work.routes, 2 * span
    for k in range(first, t + 1):  # Column 0 holds the rows' values: demands as shares, and room as a share of it.
        tableau[k - first, 0], tableau[span + k - first, 0] = -1.0 * (series[DEMAND, k] > 0), 1.0
        for due in range(k, t + 1 if state[LEFT, t - k] == np.inf else k):
            demand, survival = series[DEMAND, due], bands[SURVIVAL, k]
            if demand and bands[UNIT_COST, k, due - k] < np.inf:
                count += 1
                routes[0, count], routes[1, count] = k, due
                for row in range(goal):
                    tableau[row, count] = 0.0
                tableau[due - first, count], tableau[goal, count] = -1.0, demand * bands[UNIT_COST, k, due - k]
                for held in range(k, due):
                    room = max(series[STORAGE, held], NOISE * demand)
                    tableau[span + held - first, count] = demand * survival[held - k] / survival[due - k] / room
    basic = routes[2]
    if span == 0 or not _dual_simplex(tableau, goal, count, basic, routes[3]):
        return np.inf
    for age in range(span):
        state[ROOM, age], state[BEFORE, age] = series[STORAGE, t - age], 0.0
        for older in range(state.shape[1]):
            taken[t - age, older] = 0.0
    for row in range(goal):
        if basic[row] and tableau[row, 0] > NOISE:
            lot, due = routes[0, basic[row]], routes[1, basic[row]]
            taken[due, due - lot] = tableau[row, 0] * series[DEMAND, due]
            claim(
                state, t - lot, taken[due, due - lot] / bands[SURVIVAL, lot, due - lot], bands[SURVIVAL, lot], due - lot
            )
            state[BEFORE, t - due] += taken[due, due - lot] * bands[UNIT_COST, lot, due - lot]
    for age in range(span - 1, -1, -1):
        state[BEFORE, age], cost = cost, cost + state[BEFORE, age] + series[SETUP, t - age] * (state[LEFT, age] > 0)
    return cost


@inner
def _dual_simplex(tableau: Floats, rows: int, columns: int, basic: Ints, names: Ints) -> bool:
    """Minimise the last row over `A x <= column 0` and `x >= 0`. `basic` gets the column of each row's value."""
    basic[:rows] = 0
    for j in range(columns + 1):
        names[j] = j
    for _ in range(4 * rows):
        r, entering, ratio = 0, 0, np.inf
        for row in range(rows):
            r = row if tableau[row, 0] < tableau[r, 0] else r
        if tableau[r, 0] > -NOISE:
            return True
        for j in range(1, columns + 1):
            if tableau[r, j] < -1e-9 and tableau[rows, j] / -tableau[r, j] < ratio * (1 - NOISE):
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
