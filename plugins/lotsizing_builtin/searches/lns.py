"""Large neighbourhood search."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from time import perf_counter

import numpy as np

from lotsizing import AuditError, Context, Model, Move, Plan, Solution, descend
from lotsizing_builtin.terms import EVERY_RULE


@dataclass
class Lns:
    """Free a window of periods, solve it again with an oracle, and move on to the next.

    An iteration is one window. Windows overlap by half, and are skipped where nothing has changed since they
    were last solved. Once none gains, they grow.
    """

    window: int = 10
    """Periods whose setups, packs and discounts are open at first."""
    widest: int = 0
    """Stop once no window this wide gains. 0 goes on to the whole horizon."""
    patience: int = 0
    """Stop after so many windows without a gain, if the user sets no rule. 0 takes two sweeps."""
    nodes: int = 200
    """The oracle's effort on one window."""

    rules = EVERY_RULE

    def __post_init__(self) -> None:
        if self.window < 2 or self.nodes < 1 or min(self.widest, self.patience) < 0:
            raise ValueError("window must be at least 2, nodes at least 1, and the others not negative")

    def search(self, start: Solution, moves: Sequence[Move], context: Context) -> Solution | None:
        best, n = _descended(start, moves, context), start.instance.n
        model, changed = Model(best), np.zeros(n, dtype=np.int64)
        windows = self._windows(changed)
        for _, window in zip(
            context.iterations(patience=self.patience or max(30, 4 * n // self.window)), windows, strict=False
        ):
            if (values := model.values(best)) is None:
                model = Model(best)
                values = model.values(best)
            if values is not None and (better := self._solve(model, values, best, window, context)):
                better = _descended(better, moves, context)
                changed[~np.isclose(better.production, best.production, atol=0)] += 1
                best = better
        return best

    def _windows(self, changed: np.ndarray) -> Iterator[range]:
        n, size = len(changed), self.window
        while True:
            solved: dict[int, int] = {}
            starts = [*range(0, n - size, size // 2), max(n - size, 0)]
            while stale := [at for at in starts if solved.get(at) != changed[at : at + size].sum()]:
                for at in stale:
                    yield range(at, min(at + size, n))
                    solved[at] = changed[at : at + size].sum()
            if size >= min(self.widest or n, n):
                return
            size = min(size * 3 // 2, self.widest or n)

    def _solve(
        self, model: Model, values: np.ndarray, best: Solution, window: range, context: Context
    ) -> Solution | None:
        """Whole-number decisions are free inside the window, and quantities for some way around it."""
        began, stats, program = perf_counter(), context.stats("windows"), model.program
        margin = min(best.instance.lots.width, len(window))
        inside = (model.period >= window.start) & (model.period < window.stop)
        near = (model.period >= window.start - margin) & (model.period < window.stop + margin)
        possible = (model.gate < 0) | inside[model.gate] | (values[model.gate] > 0)
        free = np.where(program.integer, inside, near & possible)
        part = program.restricted(free, values)
        answer = context.ask(part, start=values[free], node_limit=self.nodes)
        better = None
        if answer.values is not None and part.objective(answer.values) < part.objective(values[free]) * (1 - 1e-8):
            values[free] = answer.values
            with suppress(AuditError):  # An oracle's rounding may be past what the audit forgives.
                better = model.solution(values)
        stats.proposed += 1
        stats.seconds += perf_counter() - began
        if better is None or better.cost >= best.cost:
            return None
        stats.applied += 1
        stats.gain += best.cost - better.cost
        return better


def _descended(solution: Solution, moves: Sequence[Move], context: Context) -> Solution:
    if moves:
        descend(plan := Plan(solution), moves, context.rng)
        solution = plan.solution()
    context.offer(solution)
    return solution
