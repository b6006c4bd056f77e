"""What the beam works on: its data, its scratch space and its labels.

A label is a partial plan that has served every demand so far. Its lot sizes are still open: serving period
`t` from lot `i` takes room in `i..t-1` after the fact. So a label needs only, for each of the last few periods
by age, the room left there, how much more that period's lot can make (0 if not set up), and the cost before it.
"""

from typing import NamedTuple

from lotsizing_builtin.kernels.tiers import inner
from lotsizing_builtin.terms import Floats, Ints

ALLOCATES = False

DEMAND, STORAGE, SETUP, LARGEST, TIGHT = range(5)
"""The rows of `series`. `TIGHT` is 1 where the store is so small that the LP is worth its time."""
SURVIVAL, UNIT_COST = range(2)
"""The layers of `bands`, by lot and age."""

ROOM, LEFT, BEFORE = range(3)
NOISE = 1e-10
REPLANNED = 16
"""The most periods that the LP serves anew."""


class Work(NamedTuple):
    """Scratch space, which the caller makes so that the compiled code counts no references."""

    states: Floats
    """The labels that are kept, and after them their children."""
    costs: Floats
    origins: Ints
    chosen: Ints
    history: Ints
    """By period and label: twice its parent, plus its setup. The last column holds the setups that won."""
    order: Ints
    tableau: Floats
    routes: Ints
    """By column of the tableau: its lot and period. Then the columns that are in the basis, and those that are not."""
    by_cost: Ints
    patterns: Ints
    """By age of the newest lot: the recent setups of each label that is kept, and last their number."""
    records: Floats
    """By that age: the most that a kept label's lot can grow, and the least cost."""


@inner
def grow_older(state: Floats, older: Floats, periods: int) -> None:
    for field in range(3):
        for age in range(state.shape[1] - 1, periods - 1, -1):
            older[field, age] = state[field, age - periods]


@inner
def newest_age(state: Floats) -> int:
    age = 0
    while age < state.shape[1] and state[LEFT, age] <= 0:
        age += 1
    return age


@inner
def spare_units(state: Floats, age: int, survival: Floats) -> float:
    """How many more units the lot of this age could bring, and keep until now."""
    units = state[LEFT, age]
    for since in range(age):
        if state[ROOM, age - since] < units * survival[since]:
            units = state[ROOM, age - since] / survival[since]
    return units


@inner
def claim(state: Floats, age: int, units: float, survival: Floats, periods: int) -> None:
    state[LEFT, age] -= units
    for since in range(periods):
        state[ROOM, age - since] -= units * survival[since]
