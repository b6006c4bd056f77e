"""A dual simplex for a window of a plan, built to try hundreds of sets of setups a few pivots apart.

The program is `A x - s = 0` with finite bounds on every `x` and `s`. Any basis is then dual feasible once each
other column sits at the bound that its reduced cost favours. So opening or closing a lot only moves bounds, the
objective rises with each pivot, and a trial ends as soon as it passes the cost to beat. The inverse is dense,
since a window has about a hundred rows. Nothing here is trusted: the core checks each change that results.
"""

from typing import NamedTuple

import numpy as np

from lotsizing_builtin.kernels.tiers import inner, kernel
from lotsizing_builtin.terms import Flags, Floats, Ints

_FEASIBLE = 1e-10
_PIVOT = 1e-9

COST, LOWER, UPPER, LIMIT, VALUE, REDUCED = range(6)
"""The rows of `Window.columns`. `LIMIT` is a column's upper bound while its lot is open."""


class Matrix(NamedTuple):
    """Sparse columns: those of column `j` are at `start[j]:start[j + 1]`."""

    start: Ints
    row: Ints
    value: Floats


class Window(NamedTuple):
    """Its columns are the setups of its periods, then the other free columns, then one slack for each row."""

    matrix: Matrix
    gated: Ints
    """Setup `k` gates the columns `gated[k]:gated[k + 1]`."""
    columns: Floats
    basis: Ints
    inverse: Floats
    """The inverse of the basis, and in one more row the prices of the rows."""
    saved_columns: Floats
    saved_basis: Ints
    saved_inverse: Floats


@kernel
def by_column(row: Ints, column: Ints, value: Floats, count: int) -> Matrix:
    """Sort a matrix's entries by column."""
    start = np.zeros(count + 2, np.int64)
    for j in column:
        start[j + 2] += 1
    for j in range(count):
        start[j + 2] += start[j + 1]
    rows, values = np.empty(len(row), np.int64), np.empty(len(row))
    for entry in range(len(row)):
        at = start[column[entry] + 1]
        rows[at], values[at] = row[entry], value[entry]
        start[column[entry] + 1] += 1
    return Matrix(start[: count + 1], rows, values)


@kernel
def extract(
    whole: Matrix, free: Ints, gated: Ints, table: Floats, slack: Floats, numbering: Ints, most_rows: int
) -> Window:
    """The window over the `free` columns. It has no rows if it would have more than `most_rows`.

    `table` holds their cost, upper bound and value; `slack` how far each row of the whole can fall and rise.
    `numbering` is scratch space, all -1 before and after.
    """
    entries = 0
    for j in free:
        entries += whole.start[j + 1] - whole.start[j]
    origin, m, count = np.empty(entries, np.int64), 0, len(free)
    for j in free:
        for entry in range(whole.start[j], whole.start[j + 1]):
            if numbering[whole.row[entry]] < 0:
                numbering[whole.row[entry]], origin[m] = m, whole.row[entry]
                m += 1
    start, row, value = (
        np.zeros(count + m + 1, np.int64),
        np.empty(entries + m, np.int64),
        np.empty(entries + m),
    )
    columns, at = np.zeros((6, count + m)), 0
    for j in range(count):
        columns[COST, j], columns[LIMIT, j] = table[0, j], max(table[1, j], table[2, j])
        columns[UPPER, j] = columns[LIMIT, j]
        for entry in range(whole.start[free[j]], whole.start[free[j] + 1]):
            row[at], value[at] = numbering[whole.row[entry]], whole.value[entry]
            columns[VALUE, count + row[at]] += value[at] * table[2, j]
            columns[UPPER if value[at] > 0 else LOWER, count + row[at]] += value[at] * columns[LIMIT, j]
            at += 1
        start[j + 1] = at
    for i in range(m):
        j, now = count + i, columns[VALUE, count + i]
        columns[LOWER, j] = max(columns[LOWER, j] - 1, now - slack[0, origin[i]])
        columns[UPPER, j] = min(columns[UPPER, j] + 1, now + slack[1, origin[i]])
        columns[VALUE, j] = 0.0
        row[at + i], value[at + i], start[j + 1] = i, -1.0, at + i + 1
        numbering[origin[i]] = -1
    m = m if m <= most_rows else 0
    basis, inverse = np.empty(m, np.int64), np.zeros((m + 1, m))
    for i in range(m):
        basis[i], inverse[i, i] = count + i, -1.0
    for k in range(len(gated) - 1):  # All lots begin closed. Opening the right ones is the first trial.
        columns[UPPER, k] = 0.0
        for j in range(gated[k], gated[k + 1]):
            columns[UPPER, j] = 0.0
    for j in range(count):
        columns[REDUCED, j] = columns[COST, j]
    matrix = Matrix(start, row, value)
    return Window(matrix, gated, columns, basis, inverse, columns.copy(), basis.copy(), inverse.copy())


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
    base, movable, alpha = 0.0, np.empty(count, np.int64), np.empty(count)
    place, scratch, touched = np.empty(count, np.int64), np.empty(m), np.zeros(m + 1, np.bool_)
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
            if _optimise(window, cost, cutoff, place, movable, alpha, scratch, touched):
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
def _optimise(
    window: Window,
    cost: float,
    cutoff: float,
    place: Ints,
    movable: Ints,
    alpha: Floats,
    scratch: Floats,
    touched: Flags,
) -> bool:
    """Pivot until the window is feasible (true), or proven infeasible or no cheaper than `cutoff` (false)."""
    columns, basis, inverse, (start, row, value) = window.columns, window.basis, window.inverse, window.matrix
    lower, upper, x, reduced = columns[LOWER], columns[UPPER], columns[VALUE], columns[REDUCED]
    m, count = len(basis), 0
    for j in range(len(x)):
        if place[j] < 0 and lower[j] < upper[j]:
            movable[count] = j
            count += 1
    for _ in range(100 + 20 * m):
        r, excess = -1, _FEASIBLE
        for i in range(m):
            j = basis[i]
            if max(lower[j] - x[j], x[j] - upper[j]) > excess:
                r, excess = i, max(lower[j] - x[j], x[j] - upper[j])
        if r < 0:
            return True
        leaving, pivot_row = basis[r], inverse[r]
        sign = 1.0 if x[leaving] > upper[leaving] else -1.0

        # The entering column is the first whose reduced cost would change sign; of equals, the steadiest.
        best, ratio, size = -1, np.inf, 0.0
        for at in range(count):
            j, entry_sum = movable[at], 0.0
            for entry in range(start[j], start[j + 1]):
                entry_sum += pivot_row[row[entry]] * value[entry]
            alpha[at] = entry_sum
            helps = sign * entry_sum * (1.0 if x[j] <= lower[j] else -1.0)
            if helps > _PIVOT:
                candidate = abs(reduced[j]) / helps
                if candidate < ratio * (1 - 1e-9) or (candidate <= ratio * (1 + 1e-9) and helps > size):
                    best, ratio, size = at, candidate, helps
        cost += ratio * excess
        if best < 0 or cost >= cutoff:
            return False

        entering, dual_step = movable[best], sign * ratio
        for at in range(count):
            reduced[movable[at]] -= dual_step * alpha[at]
        reduced[entering], reduced[leaving] = 0.0, -dual_step
        for i in range(m):
            scratch[i] = 0.0
        for entry in range(start[entering], start[entering + 1]):
            for i in range(m):
                scratch[i] += inverse[i, row[entry]] * value[entry]
        step = sign * excess / scratch[r]
        for i in range(m):
            x[basis[i]] -= step * scratch[i]
        x[entering] += step
        x[leaving] = upper[leaving] if sign > 0 else lower[leaving]
        _update(inverse, r, scratch, dual_step, touched)
        basis[r], movable[best] = entering, leaving
        if lower[leaving] >= upper[leaving]:
            count -= 1
            movable[best] = movable[count]
    return False


@inner
def _update(inverse: Floats, r: int, entering: Floats, dual_step: float, touched: Flags) -> None:
    m, pivot_row = len(entering), inverse[r]
    for i in range(m + 1):
        factor = dual_step if i == m else -entering[i] / entering[r]
        if i != r and abs(factor) > 1e-14:
            touched[i], target = True, inverse[i]
            for k in range(m):
                target[k] += factor * pivot_row[k]
    touched[r] = True
    for k in range(m):
        pivot_row[k] /= entering[r]
