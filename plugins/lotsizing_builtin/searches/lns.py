"""Large neighbourhood search (Shaw 1998) in its fix-and-optimise form (Helber and Sahling 2010)."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice
from time import perf_counter
from typing import Any

import numpy as np

from lotsizing import AuditError, Model, Move, Site
from lotsizing_builtin.searches.descent import descended
from lotsizing_builtin.terms import EVERY_RULE, ITEMS_AND_SITES, LEVEL_RULES, AnyContext, AnySolution, Flags, Floats

_SMALL_SITE = 1000
"""Items × periods up to which all items' quantities are open in every window."""


@dataclass
class Lns:
    """Free a window of periods, solve it again with an oracle, and move on to the next.

    An iteration is one window. Windows overlap by half, and are skipped where nothing has changed since they
    were last solved. Once none gains, they grow. In a site with many items, each window takes a few of them at random.
    """

    window: int = 10
    """Periods whose setups, packs and discounts are open at first."""
    widest: int = 0
    """Stop once no window this wide gains. 0 goes on to the whole horizon."""
    patience: int = 0
    """Stop after so many windows without a gain, if the user sets no rule. 0 takes two sweeps."""
    most: int = 0
    """Stop after so many windows in all. 0 sets no such limit."""
    nodes: int = 200
    """The oracle's effort on one window."""
    items: int = 8
    """In a site: the items whose decisions are open in a window."""

    rules = EVERY_RULE | LEVEL_RULES
    plans = ITEMS_AND_SITES

    def __post_init__(self) -> None:
        if self.window < 2 or min(self.nodes, self.items) < 1 or min(self.widest, self.patience, self.most) < 0:
            raise ValueError("window must be at least 2, nodes and items at least 1, and the others not negative")

    def search(self, start: AnySolution, moves: Sequence[Move], context: AnyContext) -> AnySolution:
        best = descended(start, moves, context)
        n = start.instance.n
        model = Model(best)
        changed = np.zeros(n, dtype=np.int64)
        turns = -(-(int(model.item.max()) + 1) // self.items)  # It takes so many windows to open every item once.
        windows = islice(self._windows(changed, turns), self.most or None)
        patience = self.patience or max(30, 4 * turns * n // self.window)
        for _, window in zip(context.iterations(patience), windows, strict=False):
            if (values := model.values(best)) is None:
                model = Model(best)
                values = model.values(best)
            if values is None:
                continue
            free = self._free(model, values, window, context.rng)
            if better := solved_again(model, values, free, best, context, "windows", self.nodes):
                better = descended(better, moves, context)
                changed += ~np.isclose(better.production, best.production, atol=0).reshape(-1, n).all(axis=0)
                best = better
        return best

    def _windows(self, changed: np.ndarray, turns: int) -> Iterator[range]:
        """The windows to solve in turn. `changed` counts each period's changes, and grows while this runs."""
        n, size = len(changed), self.window
        while True:
            solved: dict[int, int] = {}
            starts = [*range(0, n - size, size // 2), max(n - size, 0)]
            while stale := [at for at in starts if solved.get(at) != changed[at : at + size].sum()]:
                for at in stale * turns:
                    yield range(at, min(at + size, n))
                    solved[at] = changed[at : at + size].sum()
            if size >= min(self.widest or n, n):
                return
            size = min(size * 3 // 2, self.widest or n)

    def _free(self, model: Model[Any, Any], values: Floats, window: range, rng: np.random.Generator) -> Flags:
        """Whole-number decisions are free inside the window, and quantities for some way around it."""
        problem = model.instance
        is_site = isinstance(model.instance, Site)
        margin = len(window) if is_site else min(problem.lots.width, len(window))
        inside = (model.period >= window.start) & (model.period < window.stop)
        near = (model.period >= window.start - margin) & (model.period < window.stop + margin)
        if is_site and len(problem.items) > self.items:
            chosen = np.append(_some_items(problem, self.items, rng), True)[model.item]
            inside &= chosen
            near &= chosen | (len(problem.items) * problem.n <= _SMALL_SITE)
        possible = (model.gate < 0) | inside[model.gate] | (values[model.gate] > 0)
        return np.where(model.program.integer, inside, near & possible)


def solved_again(
    model: Model[Any, Any], values: Floats, free: Flags, best: AnySolution, context: AnyContext, name: str, nodes: int
) -> AnySolution:
    """A better plan in which only the `free` columns differ from `values`, or `None`. It is counted under `name`."""
    began = perf_counter()
    stats = context.stats(name)
    part = model.program.restricted(free, values)
    answer = context.ask(part, start=values[free] if part.integer.any() else None, node_limit=nodes)
    better = None
    if answer.values is not None and part.objective(answer.values) < part.objective(values[free]) * (1 - 1e-8):
        values = values.copy()
        values[free] = answer.values
        with suppress(AuditError):  # An oracle's rounding may be beyond the audit's tolerance.
            better = model.solution(values)
    stats.proposed += 1
    stats.seconds += perf_counter() - began
    if better is None or better.cost >= best.cost:
        return None
    stats.applied += 1
    stats.gain += best.cost - better.cost
    return better


def _some_items(site: Site, count: int, rng: np.random.Generator) -> Flags:
    """Half of the time, one supplier's items come first: only together can they give up a day."""
    keys = rng.random(len(site.items))
    if site.suppliers and rng.random() < 0.5:
        keys[site.suppliers[rng.integers(len(site.suppliers))].rows] -= 1
    return keys <= np.sort(keys)[count - 1]
