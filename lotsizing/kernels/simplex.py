"""A dual simplex for a window of a plan, built to try hundreds of sets of setups a few pivots apart.

All bounds are finite. So any basis is dual feasible once each
other column sits at the bound that its reduced cost favours. So opening or closing a lot only moves bounds, the
objective rises with each pivot, and a trial ends as soon as it passes the cost to beat. The inverse is dense,
since a window has about a hundred rows. Nothing here is trusted: the core checks each change that results.
"""

from typing import NamedTuple

import numpy as np

from lotsizing.kernels.tiers import inner, kernel
from lotsizing.kernels.window import COST, LIMIT, LOWER, REDUCED, UPPER, VALUE, Matrix, Window
from lotsizing.model.arrays import Flags, Floats, Ints

_FEASIBLE = 1e-10
_SURELY_OUT = 1e-7
_PIVOT = 1e-9
_SOLVED, _TOO_DEAR, _STUCK = range(3)


class _Work(NamedTuple):
    """Scratch space."""

    place: Ints
    """By column: its row in the basis, or -1."""
    movable: Ints
    alpha: Floats
    """By movable column: its entry in the pivot row."""
    able: Ints
    ratios: Floats
    scratch: Floats
    norms: Floats
    """By row of the inverse: its squared length, or 0 where that is not known."""
    touched: Flags


@inner
def _new_work(count: int, m: int) -> _Work:
    movable, able, touched = np.empty(count, np.int64), np.empty(count, np.int64), np.zeros(m + 1, np.bool_)
    return _Work(
        np.full(count, -1), movable, np.empty(count), able, np.empty(count), np.zeros(m), np.zeros(m + 1), touched
    )


@kernel
def settle(window: Window, keep: bool) -> None:
    """Keep the trial that was last found, or go back to where it began."""
    now, saved = (window.columns, window.inverse), (window.saved_columns, window.saved_inverse)
    for part in range(2):
        source, target = (now[part], saved[part]) if keep else (saved[part], now[part])
        for i in range(source.shape[0]):
            for k in range(source.shape[1]):
                target[i, k] = source[i, k]
    for i in range(len(window.basis)):
        window.basis[i] = window.saved_basis[i] = window.basis[i] if keep else window.saved_basis[i]


@kernel
def first_below(window: Window, flips: Ints, bounds: Floats, first: int, cutoff: float) -> int:
    """Try the rows of `flips` from `first` on: each lists setups to open or close, padded with -1.

    Returns the first whose best quantities cost less than `cutoff`, and leaves the window there until it is
    settled; or -1. A trial whose lower bound is not below the cutoff is skipped.
    """
    columns, basis, inverse = window.columns, window.basis, window.inverse
    count, m = columns.shape[1], len(basis)
    base, work = 0.0, _new_work(count, m)
    place, scratch, touched = work.place, work.scratch, work.touched
    for j in range(count):
        base += columns[COST, j] * columns[VALUE, j]
    for trial in range(first, len(flips)):
        if bounds[trial] >= cutoff:
            continue
        for j in range(count):
            place[j] = -1
        for i in range(m):
            place[basis[i]], scratch[i] = i, 0.0
        cost = base
        for setup in flips[trial]:
            if setup >= 0:
                cost += _flip(window, setup, place, scratch)
        if cost < cutoff:
            _follow(window, scratch)
            if _optimise(window, cost, cutoff, work) == _SOLVED:
                return trial
        for field in (LOWER, UPPER, VALUE, REDUCED):
            for j in range(count):
                columns[field, j] = window.saved_columns[field, j]
        for i in range(m + 1):
            if touched[i]:
                touched[i] = False
                for k in range(m):
                    inverse[i, k] = window.saved_inverse[i, k]
        for i in range(m):
            basis[i] = window.saved_basis[i]
    return -1


@kernel
def move_to(
    start: Ints,
    row: Ints,
    value: Floats,
    gated: Ints,
    columns: Floats,
    basis: Ints,
    inverse: Floats,
    setups: Floats,
    cutoff: float,
) -> float:
    """Take a window to these setups, of 0 and 1, and return its least cost. It takes the fields one by one, for speed.

    That is infinite if there is none below `cutoff`, and NaN if rounding has spoilt the basis. Nothing is taken
    back, since wherever a dual simplex stops, it can go on from there.
    """
    window = Window(Matrix(start, row, value), gated, columns, basis, inverse, columns, basis, inverse)
    count, m, cost = columns.shape[1], len(basis), 0.0
    work = _new_work(count, m)
    place, scratch = work.place, work.scratch
    for i in range(m):
        place[basis[i]] = i
    for k in range(len(setups)):
        if setups[k] > columns[LIMIT, k]:
            return np.inf
    for k in range(len(setups)):
        if columns[UPPER, k] != setups[k]:
            _flip(window, k, place, scratch)
    _follow(window, scratch)
    for j in range(count):
        cost += columns[COST, j] * columns[VALUE, j]
    ending = _optimise(window, cost, cutoff, work)
    cost, scratch = 0.0, np.zeros(m)
    for j in range(count):
        if columns[VALUE, j] != 0:
            cost += columns[COST, j] * columns[VALUE, j]
            for entry in range(start[j], start[j + 1]):
                scratch[row[entry]] += value[entry] * columns[VALUE, j]
    for i in range(m):
        if ending == _STUCK or not abs(scratch[i]) < 10 * _FEASIBLE:
            return np.nan
    return cost if ending == _SOLVED and cost < cutoff else np.inf


@inner
def _flip(window: Window, setup: int, place: Ints, shift: Floats) -> float:
    """Open or close a lot. Returns the objective's change, and adds the rows' change to `shift`."""
    columns, (start, row, value) = window.columns, window.matrix
    prices, opened = window.inverse[len(window.basis)], 1.0 - columns[UPPER, setup]
    change = 0.0
    for at in range(window.gated[setup] - 1, window.gated[setup + 1]):
        j = at if at >= window.gated[setup] else setup
        columns[UPPER, j] = opened * columns[LIMIT, j]
        if j == setup:
            columns[LOWER, j] = columns[UPPER, j] = opened
        if place[j] >= 0:
            continue
        reduced = columns[COST, j]
        for entry in range(start[j], start[j + 1]):
            reduced -= prices[row[entry]] * value[entry]
        columns[REDUCED, j] = reduced
        change += reduced * _move(columns, start, row, value, j, columns[UPPER if reduced < 0 else LOWER, j], shift)
    return change


@inner
def _move(columns: Floats, start: Ints, row: Ints, value: Floats, j: int, to: float, shift: Floats) -> float:
    step = to - columns[VALUE, j]
    if step != 0:
        columns[VALUE, j] = to
        for entry in range(start[j], start[j + 1]):
            shift[row[entry]] += step * value[entry]
    return step


@inner
def _follow(window: Window, shift: Floats) -> None:
    """Let the basic columns make up for a shift in the rows."""
    columns, basis, inverse = window.columns, window.basis, window.inverse
    for k in range(len(basis)):
        if shift[k] != 0:
            for i in range(len(basis)):
                columns[VALUE, basis[i]] -= inverse[i, k] * shift[k]


@inner
def _optimise(window: Window, cost: float, cutoff: float, work: _Work) -> int:
    """Pivot until the window is feasible, or proven infeasible or no cheaper than `cutoff`."""
    columns, basis, inverse, (start, row, value) = window.columns, window.basis, window.inverse, window.matrix
    lower, upper, x, reduced = columns[LOWER], columns[UPPER], columns[VALUE], columns[REDUCED]
    movable, alpha, scratch, m, count = work.movable, work.alpha, work.scratch, len(basis), 0
    for j in range(len(x)):
        if work.place[j] < 0 and lower[j] < upper[j]:
            movable[count] = j
            count += 1
    for i in range(m):
        work.norms[i] = 0.0
    for _ in range(100 + 20 * m):
        r = _leaving(window, work.norms)
        if r < 0:
            return _SOLVED
        leaving, pivot_row, able = basis[r], inverse[r], 0
        sign = 1.0 if x[leaving] > upper[leaving] else -1.0
        target = upper[leaving] if sign > 0 else lower[leaving]
        for at in range(count):
            j, entry_sum = movable[at], 0.0
            for entry in range(start[j], start[j + 1]):
                entry_sum += pivot_row[row[entry]] * value[entry]
            alpha[at] = entry_sum
            if sign * entry_sum * (1.0 if x[j] <= lower[j] else -1.0) > _PIVOT:
                work.able[able], work.ratios[able] = at, abs(reduced[j] / entry_sum)
                able += 1
        passed, rise = _entering(window, work, able, abs(x[leaving] - target), cutoff - cost)
        if rise < 0:
            return _STUCK
        cost += rise
        if cost >= cutoff:
            return _TOO_DEAR

        for i in range(m if passed else 0):
            scratch[i] = 0.0
        for at in range(passed):
            j = movable[work.able[at]]
            _move(columns, start, row, value, j, upper[j] if x[j] <= lower[j] else lower[j], scratch)
        if passed:
            _follow(window, scratch)
        best, dual_step = work.able[passed], sign * work.ratios[passed]
        entering = movable[best]
        for at in range(count):
            reduced[movable[at]] -= dual_step * alpha[at]
        reduced[entering], reduced[leaving] = 0.0, -dual_step
        for i in range(m):
            scratch[i] = 0.0
        for entry in range(start[entering], start[entering + 1]):
            for i in range(m):
                scratch[i] += inverse[i, row[entry]] * value[entry]
        step = (x[leaving] - target) / scratch[r]
        for i in range(m):
            x[basis[i]] -= step * scratch[i]
        x[entering] += step
        x[leaving] = target
        _update(inverse, r, dual_step, work)
        basis[r], movable[best] = entering, leaving
        if lower[leaving] >= upper[leaving]:
            count -= 1
            movable[best] = movable[count]
    return _STUCK


@inner
def _leaving(window: Window, norms: Floats) -> int:
    """The row that is furthest out of its bounds for its length, which is the steepest edge. -1 if none is out."""
    columns, basis, best, steepest = window.columns, window.basis, -1, 0.0
    for i in range(len(basis)):
        j = basis[i]
        excess = max(columns[LOWER, j] - columns[VALUE, j], columns[VALUE, j] - columns[UPPER, j])
        if excess > _FEASIBLE:
            if norms[i] == 0:
                total = 1e-300
                for entry in window.inverse[i]:
                    total += entry * entry
                norms[i] = total
            if excess * excess > steepest * norms[i]:
                best, steepest = i, excess * excess / norms[i]
    return best


@inner
def _entering(window: Window, work: _Work, count: int, excess: float, most: float) -> tuple[int, float]:
    """Sort the able columns by ratio, as far as they can go to their other bound and still leave some excess.

    Returns how many can, so that the next one enters; and the rise in cost, which is infinite if none is left.
    It is -1 if the excess that then remains may be mere rounding.
    """
    able, ratios, alpha, rise, reached = work.able, work.ratios, work.alpha, 0.0, 0.0
    for passed in range(count):
        best = passed
        for at in range(passed + 1, count):  # Of equals, the steadiest.
            if ratios[at] <= ratios[best] * (1 + 1e-9) and (
                ratios[at] < ratios[best] * (1 - 1e-9) or abs(alpha[able[at]]) > abs(alpha[able[best]])
            ):
                best = at
        able[passed], able[best], ratios[passed], ratios[best] = able[best], able[passed], ratios[best], ratios[passed]
        j, rise, reached = work.movable[able[passed]], rise + excess * (ratios[passed] - reached), ratios[passed]
        excess -= abs(alpha[able[passed]]) * (window.columns[UPPER, j] - window.columns[LOWER, j])
        if excess <= _FEASIBLE or rise >= most:
            return passed, rise
    return count, np.inf if excess > _SURELY_OUT else -1.0


@inner
def _update(inverse: Floats, r: int, dual_step: float, work: _Work) -> None:
    entering, pivot_row, m = work.scratch, inverse[r], len(work.scratch)
    for i in range(m + 1):
        factor = dual_step if i == m else -entering[i] / entering[r]
        if i != r and abs(factor) > 1e-14:
            work.touched[i], work.norms[i], target = True, 0.0, inverse[i]
            for k in range(m):
                target[k] += factor * pivot_row[k]
    work.touched[r], work.norms[r] = True, 0.0
    for k in range(m):
        pivot_row[k] /= entering[r]
