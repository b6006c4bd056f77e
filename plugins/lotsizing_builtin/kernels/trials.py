"""Tries changes to a site's plan: other delivery days for a supplier's items, or a new plan for one item.

Each item is planned again by the beam, between two periods in which its store is empty, with tolls for all that
is shared. A trial that costs its allowance or more is taken back.
"""

from typing import NamedTuple

from lotsizing_builtin.kernels.labels import LEFT, OWED, SIZE, Items
from lotsizing_builtin.kernels.size_beam import Beam, replan
from lotsizing_builtin.kernels.tiers import by_element, inner, kernel
from lotsizing_builtin.kernels.tolls import ABLE, LOTS, SHORT_FINE, Sharing, book, missing
from lotsizing_builtin.terms import Floats, Ints

ALLOCATES = False

KIND, BEGIN, END, LEADER, FIRST, LAST, SLIDE, FLIP, TAKEN = range(9)
"""A trial plans the items `range(BEGIN, END)` again around the periods `FIRST` to `LAST`, from the `LEADER`th on.

The deliveries of those periods move by `SLIDE` days, and then day `FLIP` opens or closes, unless it is -1.
"""
OPEN_DAYS, ANY_DAY, UNTOLLED, NEW_DAYS = range(4)
"""The kinds: on the supplier's present days, on any, on any and without its tolls, or on changed days."""


class Draft(NamedTuple):
    """A site's plan that may still break what is shared. A supplier's items are neighbours."""

    plans: Floats
    """By item and period: `SIZE` to `PAID`."""
    before: Floats
    """The same, as it was before the trial."""
    spans: Ints
    """By item: the first period of the trial, and the one after its last."""


@kernel
def run(items: Items, sharing: Sharing, beam: Beam, draft: Draft, trials: Ints, allowances: Floats, work: int) -> int:
    """Go through the trials until the beam has done so many steps in all. Returns how many were tried."""
    items, sharing, beam, draft = by_element(items), by_element(sharing), by_element(beam), by_element(draft)
    trials, allowances = by_element(trials), by_element(allowances)
    for at in range(len(allowances)):
        if beam.steps[0] >= work:
            return at
        if _choose_days(sharing, beam, trials, at):
            trials[at, TAKEN] = int(_try(items, sharing, beam, draft, trials, at, allowances[at]))
    return len(allowances)


@inner
def _choose_days(sharing: Sharing, beam: Beam, trials: Ints, at: int) -> bool:
    """Set the days on which the trial's items may come. Says whether there is anything to try."""
    orders, allowed, n = sharing.orders, beam.allowed, len(beam.allowed)
    supplier, kind, slide = sharing.supplier[trials[at, BEGIN]], trials[at, KIND], trials[at, SLIDE]
    for t in range(n):
        allowed[t] = int(supplier < 0 or kind in (ANY_DAY, UNTOLLED) or orders[supplier, t, LOTS] > 0)
    first, last, flip = trials[at, FIRST], trials[at, LAST], trials[at, FLIP]
    for k in range(last - first + 1 if slide else 0):
        t = last - k if slide > 0 else first + k
        to = t + slide
        while 0 <= to < n and not orders[supplier, to, ABLE]:
            to += slide
        if allowed[t] and 0 <= to < n:
            allowed[t], allowed[to] = 0, 1
    if flip >= 0:
        allowed[flip] = 1 - allowed[flip]
    if kind != NEW_DAYS:
        return True
    first, last = n, -1
    for t in range(n):
        if orders[supplier, t, ABLE] and allowed[t] != int(orders[supplier, t, LOTS] > 0):
            first, last = min(first, t), t
    trials[at, FIRST], trials[at, LAST] = first, last
    return last >= 0


@inner
def _try(items: Items, sharing: Sharing, beam: Beam, draft: Draft, trials: Ints, at: int, allowance: float) -> bool:
    """On new days, the items first come as suits each. Only then do they see what each order is short of."""
    begin, count, kind = trials[at, BEGIN], trials[at, END] - trials[at, BEGIN], trials[at, KIND]
    supplier, price, tried, found = sharing.supplier[begin], 0.0, 0, True
    earliest, latest = len(beam.allowed), 0
    for turn in range(2 * count if kind == NEW_DAYS else count):
        item = begin + (turn + trials[at, LEADER]) % count
        if turn < count:
            _remember(draft, item, trials[at, FIRST], trials[at, LAST])
            earliest, latest = min(earliest, draft.spans[item, 0]), max(latest, draft.spans[item, 1])
            tried += 1
        else:
            fines = _fines(sharing, supplier, earliest, latest)
            if fines <= 1e-9 * abs(price) or price - fines >= allowance:
                break
        first, stop = draft.spans[item, 0], draft.spans[item, 1]
        tolled = turn >= count or kind in (OPEN_DAYS, ANY_DAY)
        price += book(items, sharing, draft.plans, item, first, stop, -1.0)
        found = replan(items, sharing, beam, draft.plans, item, first, stop, supplier if tolled else -1)
        price += book(items, sharing, draft.plans, item, first, stop, 1.0)
        if not found:
            break
    if found and price < allowance:
        return True
    for turn in range(tried):
        item = begin + (turn + trials[at, LEADER]) % count
        first, stop = draft.spans[item, 0], draft.spans[item, 1]
        book(items, sharing, draft.plans, item, first, stop, -1.0)
        _copy(draft.before, draft.plans, item, first, stop)
        book(items, sharing, draft.plans, item, first, stop, 1.0)
    return False


@inner
def _remember(draft: Draft, item: int, first: int, last: int) -> None:
    """Widen the periods to the nearest lots that arrive at an empty store, and keep the plan between them."""
    first, stop = max(first - 1, 0), last + 1
    while first > 0 and not _starts_afresh(draft.plans, item, first):
        first -= 1
    while stop < draft.plans.shape[1] and not _starts_afresh(draft.plans, item, stop):
        stop += 1
    draft.spans[item, 0], draft.spans[item, 1] = first, stop
    _copy(draft.plans, draft.before, item, first, stop)


@inner
def _starts_afresh(plans: Floats, item: int, t: int) -> bool:
    return plans[item, t, SIZE] > 0 and plans[item, t - 1, LEFT] + plans[item, t - 1, OWED] == 0


@inner
def _copy(plans: Floats, to: Floats, item: int, first: int, stop: int) -> None:
    for t in range(first, stop):
        for field in range(plans.shape[2]):
            to[item, t, field] = plans[item, t, field]


@inner
def _fines(sharing: Sharing, supplier: int, first: int, stop: int) -> float:
    total = 0.0
    for t in range(first, stop):
        if sharing.orders[supplier, t, LOTS] > 0:
            total += sharing.orders[supplier, t, SHORT_FINE] * missing(sharing, supplier, t, 0.0)
    return total
