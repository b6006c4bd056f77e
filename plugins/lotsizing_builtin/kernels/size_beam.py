"""A beam search over lot sizes, forward in time, under every rule.

A label is a store at the start of a period: its cost so far, the demand that waits, and the lots on hand in
order of expiry. Each tries the few lot sizes that can make sense. Labels whose stock lasts about equally long
compete, so the search is a dynamic programme over a coarse stock level that keeps exact quantities.
"""

from typing import NamedTuple

import numpy as np

from lotsizing_builtin.kernels.tiers import by_element, inner, kernel
from lotsizing_builtin.terms import Floats, Ints

DEMAND, STORAGE, SETUP, PRICE, SMALLEST, LARGEST, FLOOR, SHORTFALL, WASTE, LOST, BACKLOG = range(11)
"""The rows of `Problem.series`."""
ARRIVAL, LAST, RATES = range(3)
"""The rows of `Problem.lots`. A lot's rates by age begin at `RATES` in `Problem.decay` and `holding`."""

_COST, _WAITING, _COUNT, _OLDEST, _UNMET, _STOCK, _FIRST = range(7)
"""A label's fields. From `_FIRST` on it holds pairs of a lot and its quantity."""
_OLDEST_FIRST, _NEWEST_FIRST, _NO_WAITING, _FORECAST = range(4)
_NEAR = 4
"""Stock that lasts fewer periods than this is told apart finely, and only such a store orders."""
_FEW_PACKS = 24


class Problem(NamedTuple):
    series: Floats
    lots: Ints
    decay: Floats
    holding: Floats
    received: Floats
    receipts: Ints
    """In order of arrival: those of period `t` are `receipts[arriving[t]:arriving[t + 1]]`."""
    arriving: Ints
    tiers: Floats
    """Rows of start, slope and base: a lot of `q` in a tier pays for `base + slope * q` units."""
    pack: float
    early_discard: bool
    noise: float


@kernel
def search(problem: Problem, slots: int, longest: int, width: int) -> tuple[Floats, int]:
    """The lot sizes of the best plan found, and the oldest age that it delivers; -1 if there is none."""
    problem = by_element(problem)
    series, n = problem.series, problem.series.shape[1]
    fields, buckets = _FIRST + 2 * slots, 2 * (3 * (_NEAR + 2) * width + 2 * longest + 1)
    labels, children, scores = np.zeros((buckets, fields)), np.zeros((buckets, fields)), by_element(np.zeros(buckets))
    parents, sizes, origin = (
        np.zeros((n, buckets), np.int32),
        np.zeros((n, buckets)),
        np.zeros(buckets, np.int32),
    )
    child, due = by_element(np.zeros(fields)), by_element(np.zeros(n + 1))
    options = by_element(np.zeros(3 * longest + 2 * problem.tiers.shape[1] + _FEW_PACKS + 8))
    for t in range(n):
        due[t + 1] = due[t] + series[DEMAND, t]
    count = 1
    for t in range(n):
        for bucket in range(buckets):
            scores[bucket] = np.inf
        for at in range(count):
            label = by_element(labels[at])
            for option in range(_options(problem, label, t, longest, child, options)):
                size, policy = options[option], _OLDEST_FIRST
                while policy >= 0:
                    retry = _step(problem, label, child, t, size, policy)
                    policy = retry if policy == _OLDEST_FIRST else -1
                    if child[_COST] == np.inf:
                        continue
                    bucket, useful = _bucket(problem, child, t + 1, due, longest, width)
                    price = series[PRICE, min(t + 1, n - 1)]
                    for side in range(2):  # Each bucket keeps a thrifty label and a well-stocked one.
                        worth = 2 * price + series[SETUP, t] * n / max(due[n], problem.noise) if side else 0.8 * price
                        if child[_COST] - worth * useful < scores[bucket + side]:
                            scores[bucket + side] = child[_COST] - worth * useful
                            parents[t, bucket + side], sizes[t, bucket + side] = origin[at], size
                            _copy(child, by_element(children[bucket + side]))
        count = 0
        for bucket in range(buckets):
            twin = bucket & 1 and scores[bucket - 1] < np.inf and children[bucket, _COST] == children[bucket - 1, _COST]
            if scores[bucket] < np.inf and not twin:
                _copy(children[bucket], labels[count])
                origin[count] = bucket
                count += 1
    best, plan = -1, np.zeros(n)
    for at in range(count):
        if labels[at, _WAITING] == 0 and (best < 0 or labels[at, _COST] < labels[best, _COST]):
            best = at
    if best < 0:
        return plan, -1
    bucket = origin[best]
    for t in range(n - 1, -1, -1):
        plan[t], bucket = sizes[t, bucket], parents[t, bucket]
    return plan, int(labels[best, _OLDEST])


@inner
def _copy(label: Floats, to: Floats) -> None:
    for field in range(_FIRST + 2 * int(label[_COUNT])):
        to[field] = label[field]


@inner
def _options(problem: Problem, label: Floats, t: int, longest: int, ahead: Floats, options: Floats) -> int:
    """The lot sizes worth trying: 0, and those that last to a period, reach a break or fill the store."""
    series, pack = problem.series, problem.pack
    least, most, count = series[SMALLEST, t], series[LARGEST, t], 1
    options[0] = 0.0
    if most == 0:
        return count
    used, size, fits, survival, chances = label[_WAITING], 0.0, np.inf, 1.0, 0
    _copy(label, ahead)
    for k in range(t, min(t + longest, series.shape[1], problem.lots[LAST, t] + 1)):
        _step(problem, ahead, ahead, k, 0.0, _FORECAST)
        chances += series[LARGEST, k] > 0
        if size == 0 and chances > _NEAR and most == np.inf:
            return 1
        used += ahead[_UNMET] / survival
        count = _add(problem, used, least, most, options, count)
        size = max(size, used)
        if k < problem.lots[LAST, t]:
            size = max(size, used + (series[FLOOR, k] - ahead[_STOCK]) / survival)
            count = _add(problem, size, least, most, options, count)
            fits = min(fits, used + (series[STORAGE, k] - ahead[_STOCK]) / survival)
        survival *= 1 - problem.decay[problem.lots[RATES, t] + k - t]
        if size > min(fits, most) or survival < 1e-12:
            break
    top = max(min(size, fits), least)
    for size in (top, least):
        count = _add(problem, size, least, most, options, count)
    for tier in range(1, problem.tiers.shape[1]):
        count = _add(problem, problem.tiers[0, tier], least, most, options, count)
    if pack and top - least < _FEW_PACKS * pack:
        for packs in range(int((top - least) / pack)):
            count = _add(problem, least + packs * pack, least, most, options, count)
    return count


@inner
def _add(problem: Problem, wanted: float, least: float, most: float, options: Floats, count: int) -> int:
    """Add the allowed sizes next above and below a wanted one."""
    pack, noise = problem.pack, problem.noise
    if wanted <= noise:
        return count
    packs = float(np.ceil(wanted / pack - 1e-9)) if pack else 0.0
    for side in range(2 if pack else 1):
        size = min(max(pack * (packs - side) if pack else wanted, least), most)
        low, high, at = size - noise, size + noise, count - 1
        while at >= 0 and not low <= options[at] <= high:
            at -= 1
        if at < 0 and count < len(options):
            options[count] = size
            count += 1
    return count


@inner
def _step(problem: Problem, label: Floats, after: Floats, t: int, size: float, policy: int) -> int:
    """Run one period. The cost is infinite if a rule breaks. Returns another policy worth trying, or -1."""
    series, lots, n = problem.series, problem.lots, problem.series.shape[1]
    _copy(label, after)
    cost, retry, count, waiting = 0.0, -1, int(label[_COUNT]), label[_WAITING]
    for at in range(problem.arriving[t], problem.arriving[t + 1] + (size > 0)):
        lot, quantity = t, size
        if at < problem.arriving[t + 1]:
            lot, quantity = n + problem.receipts[at], problem.received[problem.receipts[at]]
        if _FIRST + 2 * count == len(after):
            after[_COST] = np.inf
            return -1
        late = min(waiting, quantity)
        waiting -= late
        field = _FIRST + 2 * count
        while field > _FIRST and lots[LAST, int(after[field - 2])] > lots[LAST, lot]:
            after[field], after[field + 1] = after[field - 2], after[field - 1]
            field -= 2
        after[field], after[field + 1] = lot, quantity - late
        count += 1
    if size > 0:
        tier = problem.tiers.shape[1] - 1
        while problem.tiers[0, tier] > size + problem.noise:
            tier -= 1
        cost += series[SETUP, t] + series[PRICE, t] * (problem.tiers[2, tier] + problem.tiers[1, tier] * size)

    on_hand, wanted = 0.0, series[DEMAND, t]
    for at in range(count):
        on_hand += after[_FIRST + 2 * at + 1]
    if policy != _FORECAST and series[SHORTFALL, t] == np.inf:
        on_hand = max(on_hand - series[FLOOR, t], 0.0)
    unmet = wanted - on_hand if wanted - on_hand > problem.noise else 0.0
    wanted -= unmet
    stock = 0.0
    for at in range(count):
        field = _FIRST + 2 * (count - 1 - at if policy == _NEWEST_FIRST else at)
        lot, taken = int(after[field]), min(after[field + 1], wanted)
        wanted -= taken
        after[field + 1] -= taken
        if taken > 0 and lot < n:
            after[_OLDEST] = max(after[_OLDEST], t - lot)
        if lots[LAST, lot] <= t:
            cost += series[WASTE, t] * after[field + 1]
            after[field + 1] = 0.0
        stock += after[field + 1]
    after[_UNMET], after[_STOCK] = unmet, stock

    may_wait = series[BACKLOG, t] < np.inf and t < n - 1
    if unmet and may_wait and policy != _NO_WAITING:
        waiting += unmet
        retry = _NO_WAITING if series[LOST, t] < np.inf else -1
    elif unmet:
        cost += series[LOST, t] * unmet
    after[_WAITING] = waiting if waiting > problem.noise and policy != _FORECAST else 0.0
    if after[_WAITING]:
        cost += series[BACKLOG, t] * waiting
    excess = max(stock - series[STORAGE, t], 0.0)
    if excess > problem.noise and not problem.early_discard:
        cost = np.inf
    if series[FLOOR, t] - (stock - excess) > problem.noise:
        cost += series[SHORTFALL, t] * (series[FLOOR, t] - (stock - excess))
    kept = 0
    for at in range(count):
        lot, quantity = int(after[_FIRST + 2 * at]), after[_FIRST + 2 * at + 1]
        thrown = min(quantity, excess)
        excess, quantity = excess - thrown, quantity - thrown
        cost += series[WASTE, t] * thrown
        if quantity > problem.noise:
            rates = lots[RATES, lot] + t - lots[ARRIVAL, lot]
            cost += quantity * (problem.holding[rates] + series[WASTE, t] * problem.decay[rates])
            after[_FIRST + 2 * kept], after[_FIRST + 2 * kept + 1] = (
                lot,
                quantity * (1 - problem.decay[rates]),
            )
            kept += 1
    expiring = kept > 1 and t + 1 < n and lots[LAST, int(after[_FIRST])] == t + 1
    if expiring and retry < 0 and after[_FIRST + 1] > series[DEMAND, t + 1]:
        retry = _NEWEST_FIRST  # The oldest goods will expire anyway: let more of them, and keep less that is fresh.
    after[_COST], after[_COUNT] = after[_COST] + cost, kept
    return retry


@inner
def _bucket(problem: Problem, label: Floats, t: int, due: Floats, longest: int, width: int) -> tuple[int, float]:
    """Where a label competes at the start of `t`, and how much of its stock some demand is left for."""
    n, stock, newest = len(due) - 1, 0.0, 0
    for at in range(int(label[_COUNT])):
        stock += label[_FIRST + 2 * at + 1]
        newest = max(newest, problem.lots[ARRIVAL, int(label[_FIRST + 2 * at])])
    level, usual = stock - label[_WAITING], max(due[n] / n, problem.noise)
    if level < 0:
        periods = 2 * level / (2 * usual - level)  # Any backlog maps into -2..0.
    else:
        k = t
        while k < min(t + longest, n) and due[k + 1] - due[t] <= level + problem.noise:
            k += 1
        rest = max(level - due[k] + due[t], 0.0) / (due[k + 1] - due[k] if k < n and due[k + 1] > due[k] else usual)
        periods = min(k - t + rest, longest + 0.999)
    level = min(level, 1.5 * (due[n] - due[t]) + problem.series[FLOOR, n - 1] * (t < n))
    if periods < _NEAR:
        return 2 * (3 * int((periods + 2) * width) + min(max(t - 1 - newest, 0), 2)), level
    return 2 * (3 * (_NEAR + 2) * width + int(2 * (periods - _NEAR))), level
