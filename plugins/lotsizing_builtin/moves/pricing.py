"""Prices changes to a plan's setups by the best quantities that they allow, one window of periods at a time."""

from collections.abc import Callable, Iterator
from itertools import pairwise
from typing import TYPE_CHECKING

import numpy as np

from lotsizing import Change, Model, Plan, off_the_clock
from lotsizing_builtin.terms import Ints

if TYPE_CHECKING:
    from lotsizing_builtin.kernels.simplex import Window

_MOST_ROWS = 800
_RELOAD_AFTER = 100
"""Changes after which a window is set up afresh, before rounding errors add up."""


Flips = Callable[[range, range, Ints], Ints]
"""Given a window's own periods, its whole reach and its open lots: rows of periods to open or close, or -1."""


class Pricer:
    """Mirrors one plan as the values of its model, and keeps a window's LP alive between trials and moves."""

    def __init__(self, plan: Plan) -> None:
        with off_the_clock():
            from lotsizing_builtin.kernels import screen, simplex
        self._simplex, self._screen = simplex, screen
        self._keep: bool | None = None
        """Whether the trial at which the window stands was applied. None once that is settled."""
        self._build(plan)

    def propose(self, plan: Plan, kind: object, flips: Flips) -> Iterator[Change]:
        index = 0
        self._follow(plan)
        while index < len(self._spans):
            # A descent need not look again where nothing has changed since it last found nothing.
            if plan.allowance >= 0 or kind not in self._exhausted[index]:
                version, descending = plan.version, plan.allowance < 0
                yield from self._scan(plan, flips, index)
                if descending and plan.version == version:
                    self._exhausted[index].add(kind)
            index += 1

    def _scan(self, plan: Plan, flips: Flips, index: int) -> Iterator[Change]:
        simplex, trial, listed = self._simplex, 0, None
        while index < len(self._spans) and (window := self._load(index)):
            if listed != plan.version:
                trials, listed = self._trials(flips, index), plan.version
                bounds = self._screen.lower_bounds(window, trials)
            before = self._values[self._free]
            cutoff = self._cost @ before + plan.allowance / self._model.money
            if (trial := simplex.first_below(window, trials, bounds, trial, cutoff)) < 0:
                return
            self._keep = False
            after = window.columns[simplex.VALUE, : len(before)]
            after = np.where(after < 1e-10, 0.0, np.where(np.abs(after - before) < 1e-13, before, after))
            change = self._model.change(self._free, before, after)
            yield change
            if plan.follows(self._version, change):
                self._accept(plan, index, after)
            self._follow(plan)
            trial += 1

    def _build(self, plan: Plan) -> None:
        self._model = model = Model(plan.solution())
        program, n = model.quantities, plan.instance.n
        entries = (
            np.array(field) for field in (program.entry_row, program.entry_column, program.entry_value)
        )
        self._matrix = self._simplex.by_column(*entries, len(program.cost))
        self._numbering = np.full(len(program.row_lower), -1)
        others = np.flatnonzero(~program.integer)
        self._by_period = others[np.argsort(model.period[others], kind="stable")]
        self._period_start = np.searchsorted(model.period[self._by_period], np.arange(n + 1))
        self._spans = _spans(plan)
        self._version = -1

    def _follow(self, plan: Plan) -> None:
        """Catch up with whatever others have done to the plan."""
        if plan.version == self._version:
            return
        if (values := self._model.values(plan)) is None:
            self._build(plan)
            values = self._model.values(plan)
        if values is None:
            self._spans = []
        else:
            program = self._model.quantities
            activity = program.activity(values)
            self._values, self._slack = (
                values,
                np.array([activity - program.row_lower, program.row_upper - activity]),
            )
        self._version, self._loaded = plan.version, -1
        self._exhausted: list[set[object]] = [set() for _ in self._spans]

    def _load(self, index: int) -> "Window | None":
        if self._loaded != index or self._accepted >= _RELOAD_AFTER:
            self._extract(index)
        if self._window and self._keep is not None:
            self._simplex.settle(self._window, self._keep)
            self._keep = None
        return self._window

    def _extract(self, index: int) -> None:
        model, values, program = self._model, self._values, self._model.quantities
        _, reach = self._spans[index]
        free = self._by_period[self._period_start[reach.start] : self._period_start[reach.stop]]
        gate, lot = model.gate[free], model.lot[free]
        inside = (gate >= reach.start) & (gate < reach.stop)
        near = (lot >= reach.start - len(reach)) | (gate < 0) | (values[free] > 0)
        outside = free[~inside & near & ((gate < 0) | (values[gate] > 0))]
        order = np.argsort(gate[inside], kind="stable")
        setups = np.arange(reach.start, reach.stop)
        gated = len(setups) + np.searchsorted(gate[inside][order], np.arange(reach.start, reach.stop + 1))
        self._free = free = np.concatenate([setups, free[inside][order], outside])
        table = np.array([program.cost[free], program.upper[free], values[free]])
        window = self._simplex.extract(
            self._matrix, free, gated, table, self._slack, self._numbering, _MOST_ROWS
        )
        opened = np.flatnonzero(values[setups])[None]
        solved = len(window.basis) and self._simplex.first_below(window, opened, np.zeros(1), 0, np.inf) == 0
        self._window, self._cost = window if solved else None, table[0]
        self._loaded, self._accepted, self._keep = index, 0, True

    def _trials(self, flips: Flips, index: int) -> Ints:
        periods, reach = self._spans[index]
        trials = flips(periods, reach, np.flatnonzero(self._values[reach.start : reach.stop]) + reach.start)
        possible = (trials < 0) | (self._model.quantities.upper[np.maximum(trials, 0)] > 0)
        return np.maximum(trials[possible.all(axis=1)] - reach.start, -1)

    def _accept(self, plan: Plan, index: int, after: np.ndarray) -> None:
        free, values, (start, row, value) = self._free, self._values, self._matrix
        moved = np.flatnonzero(after != values[free])
        for column, new in zip(free[moved].tolist(), after[moved].tolist(), strict=True):
            self._set(column, new, start, row, value)
        self._version, self._keep, self._accepted = plan.version, True, self._accepted + 1
        for lot in set(self._model.lot[free[moved]].tolist()):
            if 0 <= lot < plan.instance.n and values[lot] != (is_open := plan.size(lot) > 0):
                self._set(lot, float(is_open), start, row, value)  # The LP left a lot empty, or one in use.
                self._loaded = -1
        periods = self._model.period[free[moved]]
        first, last = periods.min(initial=plan.instance.n), periods.max(initial=-1)
        for other in range(max(index - 2, 0), min(index + 3, len(self._spans))):
            if (reach := self._spans[other][1]).start <= last and first < reach.stop:
                self._exhausted[other].clear()

    def _set(self, column: int, new: float, start: Ints, row: Ints, value: np.ndarray) -> None:
        entries = slice(start[column], start[column + 1])
        shift = value[entries] * (new - self._values[column])
        self._slack[0, row[entries]] += shift
        self._slack[1, row[entries]] -= shift
        self._values[column] = new


def _spans(plan: Plan) -> list[tuple[range, range]]:
    """For each window: the periods that it is responsible for, and those that it frees."""
    n = plan.instance.n
    gaps = np.diff([0, *plan.open_lots(), n])
    margin = max(12, int(1.5 * np.sort(gaps)[int(0.9 * (len(gaps) - 1))]))
    count = 1 if n <= 5 * margin else round(n / (2.5 * margin))
    edges = np.linspace(0, n, count + 1).astype(int).tolist()
    return [(range(a, b), range(max(a - margin, 0), min(b + margin, n))) for a, b in pairwise(edges)]
