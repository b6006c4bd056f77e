"""The inner loop of annealing a site with recipes or leftovers.

A trial changes the decisions of one item, or of several that belong together. Those items are netted again, and so is
each item whose use or leftovers change as a result, level by level. What breaks a store, a line or a supplier's minimum
pays a penalty. A trial that raises the cost by its allowance or more is undone.
"""

from math import inf
from typing import NamedTuple

from lotsizing_builtin.kernels import netting
from lotsizing_builtin.kernels.netting import COST, DISCARDED, EXTRA, MOST, OPEN, SHORT, SIZE, STOCK, Items, Work, net
from lotsizing_builtin.kernels.tiers import by_element, inner, kernel
from lotsizing_builtin.terms import Floats, Ints

ALLOCATES = False  # So numba counts no references.

INGREDIENTS, PARENTS, INTO, LIMITS, SUPPLIER, MEMBERS, RELATIONS = range(7)
"""What an item is tied to. `MEMBERS` goes by supplier instead, and lists its items."""
CAPACITY, LOAD, WEIGHT = range(3)
FEE, MINIMUM, FREE_FROM, VALUE, LOTS, VALUE_WEIGHT = range(6)
KIND, ITEM, PERIOD, OTHER, COMPANY, AMOUNT, ALLOWANCE = range(7)
"""A trial's fields. `OTHER` is the period that a lot moves to, and `AMOUNT` a random share."""
SWITCH, MOVE, BUILD_AHEAD, BUILD_LESS, CUT, RESET = range(6)
"""The kinds of trial."""
WITH_INGREDIENTS, WITH_PARENTS, WITH_SUPPLIER = 1, 2, 4
"""The flags of `COMPANY`."""


class Ties(NamedTuple):
    starts: Ints
    """By relation and item, and one more: where its entries begin in `others` and `amounts`."""
    others: Ints
    amounts: Floats
    """By entry: the amount of a recipe or a yield. For a limit: by unit of stock, by unit of a lot, and by lot."""
    order_periods: Ints
    leftover_lots: Ints
    """By item and period."""
    limits: Floats
    """By store or line, and period."""
    suppliers: Floats


class State(NamedTuple):
    outcomes: Floats
    totals: Floats
    """By item: `COST` and `SHORT`."""
    before: Floats
    """Like `outcomes` and `totals`, for undoing a trial."""
    totals_before: Floats
    pending: Ints
    """The items of a trial in rising order, and in `is_pending` whether each is among them."""
    is_pending: Ints
    changed: Floats
    """The trial's item, period and earlier decisions."""
    counts: Ints
    """How many are pending and changed, and how many items have been netted in all."""


@kernel
def run(items: Items, ties: Ties, work: Work, state: State, trials: Floats, steps: int) -> int:
    """Go through the trials until so many items have been netted in all. Without any, net each item once."""
    items, ties, work, state = by_element(items), by_element(ties), by_element(work), by_element(state)
    trials = by_element(trials)
    if not trials.shape[0]:
        for item in range(len(state.is_pending)):
            _mark(state, item)
        _settle(items, ties, work, state)
        _clear(state)
    for at in range(trials.shape[0]):
        if state.counts[2] >= steps:
            return at
        state.counts[2] += 1
        _propose(items, ties, work, state, trials, at)
        if _settle(items, ties, work, state) >= trials[at, ALLOWANCE]:
            _undo(items, ties, work, state)
        _clear(state)
    return trials.shape[0]


@inner
def _propose(items: Items, ties: Ties, work: Work, state: State, trials: Floats, at: int) -> None:
    kind, item, t = int(trials[at, KIND]), int(trials[at, ITEM]), int(trials[at, PERIOD])
    size, extra, share = state.outcomes[item, t, SIZE], work.decisions[item, t, EXTRA], trials[at, AMOUNT]
    if kind == SWITCH:
        _reschedule(ties, work, state, item, t if size else -1, -1 if size else t, int(trials[at, COMPANY]))
    elif kind == MOVE and size:
        _reschedule(ties, work, state, item, t, int(trials[at, OTHER]), int(trials[at, COMPANY]))
    elif kind == BUILD_AHEAD and size:
        amount = _to_relieve(ties, item, t, size, share)
        earlier = t - 1
        while earlier > 0 and not state.outcomes[item, earlier, SIZE]:
            earlier -= 1
        earlier = t if earlier < 0 or trials[at, COMPANY] == WITH_SUPPLIER else earlier
        amount += work.decisions[item, earlier, EXTRA]
        _decide(work, state, item, earlier, 1.0, amount, work.decisions[item, earlier, MOST])
    elif kind == BUILD_LESS and extra:
        _decide(work, state, item, t, 1.0, max(extra - _to_relieve(ties, item, t, extra, share), 0.0), inf)
    elif kind == CUT and items.series[item, t, netting.DEMAND] and size:
        most, pack = size - _to_relieve(ties, item, t, size, share), items.numbers[item, netting.PACK]
        _decide(work, state, item, t, 1.0, 0.0, max(pack * int(most / pack) if pack else most, 0.0))
    elif kind == RESET and (extra or work.decisions[item, t, MOST] < inf):
        _decide(work, state, item, t, 1.0 if size else 0.0, 0.0, inf)


@inner
def _to_relieve(ties: Ties, item: int, t: int, quantity: float, share: float) -> float:
    """Mostly what would just end the overload of a line. Otherwise a share of the quantity, often a small one."""
    for entry in range(ties.starts[LIMITS, item], ties.starts[LIMITS, item + 1]):
        over = ties.limits[ties.others[entry], t, LOAD] - ties.limits[ties.others[entry], t, CAPACITY]
        if over > 0 and ties.amounts[entry, 1] and share < 0.7:
            return min(1.05 * over / ties.amounts[entry, 1], quantity)
    return quantity * min(1.3 * share * share, 1.0)


@inner
def _reschedule(ties: Ties, work: Work, state: State, item: int, off: int, on: int, company: int) -> None:
    """Take a setup off one period, or put one on another, or both; -1 is neither. Its company does likewise."""
    if company & WITH_SUPPLIER and ties.starts[SUPPLIER, item] < ties.starts[SUPPLIER, item + 1]:
        supplier = ties.others[ties.starts[SUPPLIER, item]]
        for entry in range(ties.starts[MEMBERS, supplier], ties.starts[MEMBERS, supplier + 1]):
            _shift(work, state, ties.others[entry], off, on)
        return
    _shift(work, state, item, off, on)
    if company & WITH_PARENTS:
        _spread(ties, work, state, PARENTS, off, on, state.counts[1])
    if company & WITH_INGREDIENTS:
        _spread(ties, work, state, INGREDIENTS, off, on, 1 + (off >= 0 and on >= 0))


@inner
def _spread(ties: Ties, work: Work, state: State, relation: int, off: int, on: int, rows: int) -> None:
    """The parents, or the made ingredients, of the first changed `rows` follow them, and so on level by level."""
    row, since, n = 0, state.counts[1], work.used.shape[1]
    step = on - off if off >= 0 and on >= 0 else 0
    while row < state.counts[1]:
        item, t = int(state.changed[row, 0]), int(state.changed[row, 1])
        for entry in range(ties.starts[relation, item], ties.starts[relation, item + 1]):
            other = ties.others[entry]
            there = ties.order_periods[item, t] if relation == INGREDIENTS else 2 * t - ties.order_periods[other, t]
            is_made = ties.starts[INGREDIENTS, other] < ties.starts[INGREDIENTS, other + 1]
            if is_made and not state.is_pending[other] and there + step >= 0 and max(there, there + step) < n:
                _shift(work, state, other, there if off >= 0 else -1, there + step if on >= 0 else -1)
        row += 2 if step else 1
        row = since if row == rows else row


@inner
def _shift(work: Work, state: State, item: int, off: int, on: int) -> None:
    is_idle = off >= 0 and not (state.outcomes[item, off, SIZE] or work.decisions[item, off, OPEN])
    if is_idle or state.counts[1] + 2 > state.changed.shape[0]:
        return
    if off >= 0:  # A lot that was set up only because it was needed would come back, unless the period is closed.
        _decide(work, state, item, off, 0.0, 0.0, inf if work.decisions[item, off, OPEN] else 0.0)
    if on >= 0:
        _decide(work, state, item, on, 1.0, work.decisions[item, on, EXTRA], inf)


@inner
def _decide(work: Work, state: State, item: int, t: int, is_open: float, extra: float, most: float) -> None:
    row = state.counts[1]
    state.counts[1] += 1
    state.changed[row, 0], state.changed[row, 1] = item, t
    for field in range(3):
        state.changed[row, 2 + field] = work.decisions[item, t, field]
    work.decisions[item, t, OPEN], work.decisions[item, t, EXTRA], work.decisions[item, t, MOST] = is_open, extra, most
    _mark(state, item)


@inner
def _mark(state: State, item: int) -> None:
    if not state.is_pending[item]:
        at = state.counts[0]
        while at and state.pending[at - 1] > item:
            state.pending[at] = state.pending[at - 1]
            at -= 1
        state.pending[at], state.is_pending[item] = item, 1
        state.counts[0] += 1


@inner
def _settle(items: Items, ties: Ties, work: Work, state: State) -> float:
    """Net the pending items, and return the change in cost. An item only ever marks later ones."""
    change, at = 0.0, 0
    while at < state.counts[0]:
        item = state.pending[at]
        net(items, work, item)
        for field in range(2):
            state.totals_before[item, field], state.totals[item, field] = state.totals[item, field], work.totals[field]
        short = state.totals[item, SHORT] - state.totals_before[item, SHORT]
        change += state.totals[item, COST] - state.totals_before[item, COST]
        change += items.numbers[item, netting.SHORT_COST] * short
        for t in range(work.used.shape[1]):
            for field in range(netting.OUTCOMES):
                state.before[item, t, field] = state.outcomes[item, t, field]
            size, stock, discarded = work.outcome[t, SIZE], work.outcome[t, STOCK], work.outcome[t, DISCARDED]
            change += _write(items, ties, work, state, item, t, size, stock, discarded)
        at += 1
    state.counts[2] += at
    return change


@inner
def _undo(items: Items, ties: Ties, work: Work, state: State) -> None:
    for at in range(state.counts[0]):
        item = state.pending[at]
        state.totals[item, COST], state.totals[item, SHORT] = (
            state.totals_before[item, COST],
            state.totals_before[item, SHORT],
        )
        for t in range(work.used.shape[1]):
            size, stock = state.before[item, t, SIZE], state.before[item, t, STOCK]
            _write(items, ties, work, state, item, t, size, stock, state.before[item, t, DISCARDED])
    for row in range(state.counts[1] - 1, -1, -1):
        for field in range(3):
            work.decisions[int(state.changed[row, 0]), int(state.changed[row, 1]), field] = state.changed[
                row, 2 + field
            ]


@inner
def _clear(state: State) -> None:
    for at in range(state.counts[0]):
        state.is_pending[state.pending[at]] = 0
    state.counts[0] = state.counts[1] = 0


@inner
def _write(
    items: Items, ties: Ties, work: Work, state: State, item: int, t: int, size: float, stock: float, discarded: float
) -> float:
    """Give an item these quantities in one period, and pass them on. Returns the change in fees and penalties."""
    more, more_stock = size - state.outcomes[item, t, SIZE], stock - state.outcomes[item, t, STOCK]
    more_discarded = discarded - state.outcomes[item, t, DISCARDED]
    if not (more or more_stock or more_discarded):
        return 0.0
    more_lots, change = (size > 0) - (state.outcomes[item, t, SIZE] > 0), 0.0
    state.outcomes[item, t, SIZE], state.outcomes[item, t, STOCK], state.outcomes[item, t, DISCARDED] = (
        size,
        stock,
        discarded,
    )
    for entry in range(ties.starts[LIMITS, item], ties.starts[LIMITS, item + 1]):
        limit = ties.others[entry]
        over = ties.limits[limit, t, LOAD] - ties.limits[limit, t, CAPACITY]
        added = ties.amounts[entry, 0] * more_stock + ties.amounts[entry, 1] * more + ties.amounts[entry, 2] * more_lots
        ties.limits[limit, t, LOAD] += added
        change += ties.limits[limit, t, WEIGHT] * (max(over + added, 0.0) - max(over, 0.0))
    if more:
        for entry in range(ties.starts[SUPPLIER, item], ties.starts[SUPPLIER, item + 1]):
            supplier = ties.others[entry]
            change -= _charge(ties, supplier, t)
            ties.suppliers[supplier, t, VALUE] += more * items.series[item, t, netting.UNIT_COST]
            ties.suppliers[supplier, t, LOTS] += more_lots
            change += _charge(ties, supplier, t)
        for entry in range(ties.starts[INGREDIENTS, item], ties.starts[INGREDIENTS, item + 1]):
            work.used[ties.others[entry], ties.order_periods[item, t]] += more * ties.amounts[entry, 0]
            _mark(state, ties.others[entry])
    if more_discarded and t + 1 < work.used.shape[1]:
        for entry in range(ties.starts[INTO, item], ties.starts[INTO, item + 1]):
            work.received[ties.leftover_lots[ties.others[entry], t + 1]] += more_discarded * ties.amounts[entry, 0]
            _mark(state, ties.others[entry])
    return change


@inner
def _charge(ties: Ties, supplier: int, t: int) -> float:
    """A delivery's fee, and the penalty for falling short of the minimum."""
    if not ties.suppliers[supplier, t, LOTS]:
        return 0.0
    value = ties.suppliers[supplier, t, VALUE]
    short = max(ties.suppliers[supplier, t, MINIMUM] - value, 0.0)
    fee = ties.suppliers[supplier, t, FEE] if value < ties.suppliers[supplier, t, FREE_FROM] else 0.0
    return fee + ties.suppliers[supplier, t, VALUE_WEIGHT] * short
