"""What the core offers a constructor or a search while it runs."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass
from itertools import count
from math import inf

import numpy as np
from numpy.typing import ArrayLike

from lotsizing import tolerances
from lotsizing.errors import PluginError
from lotsizing.model.arrays import Floats, totals
from lotsizing.model.flows import lot_sizes
from lotsizing.model.instance import Instance
from lotsizing.model.solution import Solution
from lotsizing.plugin.description import Kind, Plugin, Refusal
from lotsizing.plugin.protocols import Move
from lotsizing.plugin.registry import registry
from lotsizing.program.model import TooLarge
from lotsizing.program.program import Answer, Program, Request
from lotsizing.solving.asking import Asker
from lotsizing.solving.bounds import quick_bound
from lotsizing.solving.budget import Budget
from lotsizing.solving.given_lots import best_use
from lotsizing.solving.method import Method
from lotsizing.solving.proof import find_plan, prove
from lotsizing.solving.result import MoveStats, meets
from lotsizing.solving.watched_move import WatchedMove

_QUIET_SECONDS = 0.1


@dataclass(frozen=True)
class Progress:
    """What a progress callback is told: at each better plan or bound, and ten times a second in a search."""

    seconds: float
    iteration: int
    cost: float | None
    bound: float | None


class Context:
    """One run on one instance: its randomness, its stopping rules, its best plan, and the other plugins."""

    instance: Instance
    rng: np.random.Generator
    """The only source of randomness that keeps a run repeatable."""

    def __init__(
        self,
        instance: Instance,
        method: Method,
        progress: Callable[[Progress], object] | None,
        budget: Budget | None = None,
    ) -> None:
        self.instance, self.rng = instance, np.random.default_rng(method.seed)
        self._method, self._progress = method, progress
        self._budget = budget or Budget(method.time_limit)
        self._asker = Asker(self._budget, method.oracle_plugin, method.options, method.seed)
        self._best: Solution | None = None
        self._start_cost: float | None = None
        self._bound, self._relaxed, self._attained = -inf, False, False
        self._stats: dict[str, MoveStats] = {}
        self._iteration, self._reported = 0, 0.0
        self._used = {method.oracle_plugin.name}

    @property
    def best(self) -> Solution | None:
        """The cheapest plan so far. It is what the user gets, whenever the run ends."""
        return self._best

    @property
    def stopped(self) -> bool:
        """Whether time is up, Ctrl-C was pressed, or the best plan is proven optimal."""
        return self._budget.spent or (self._best is not None and meets(self._best.cost, self._bound))

    @property
    def time_limit(self) -> float | None:
        """The user's limit in seconds, if there is one."""
        return self._method.time_limit

    @property
    def wants_bound(self) -> bool:
        """Whether the search should spend time on a bound: the user wants one, and has named no oracle for it."""
        return self._method.bound and not (self._method.exact or self._method.oracle)

    def offer(self, solution: Solution) -> bool:
        """Hand in a plan. Says whether it is the best so far."""
        if not isinstance(solution, Solution) or solution.instance != self.instance:
            raise TypeError(f"expected a Solution of this instance, not {solution!r:.60}")
        if _skimps(solution):
            return False
        if self._best and solution.cost >= self._best.cost * (1 - tolerances.TIE):
            return False
        self._best = solution
        if self._start_cost is None:
            self._start_cost = solution.cost
        self._report()
        return True

    def iterations(self, patience: int | None) -> Iterator[int]:
        """Count a search's iterations until a stopping rule ends it.

        `patience` is how many may pass without a better plan, where the user has set no rule at all.
        """
        method = self._method
        if (method.time_limit, method.iterations, method.patience) != (None, None, None):
            patience = method.patience
        best, improved = self._best, 0
        for iteration in count() if method.iterations is None else range(method.iterations):
            if self._best is not best:
                best, improved = self._best, iteration
            if self.stopped or iteration - improved >= (patience or inf):
                return
            self._iteration += 1
            if self._progress and self._budget.elapsed > self._reported + _QUIET_SECONDS:
                self._report()
            yield iteration

    def limited(self, seconds: float) -> AbstractContextManager[None]:
        """Within this `with` block, time is up after `seconds` at the latest."""
        return self._budget.limited(seconds)

    def stats(self, name: str) -> MoveStats:
        """The statistics shown under a name, for a step of a search that is no move."""
        return self._stats.setdefault(name, MoveStats(name))

    def honours(self, kind: Kind, name: str) -> bool:
        """Whether a plugin honours every rule of this instance."""
        return self.instance.rules <= registry().get(kind, name).rules

    def construct(self, constructor: str | type) -> Solution | None:
        """Run a constructor, and offer its plan."""
        plugin = self._plugin("constructor", constructor)
        with plugin.blamed():
            return self._returned(plugin, plugin.create(self._method.options).construct(self.instance, self))

    def move(self, move: str | type) -> Move:
        """A move, with the user's options, counted in the statistics."""
        plugin = self._plugin("move", move)
        return WatchedMove(plugin, plugin.create(self._method.options), self.stats(plugin.name), self._budget)

    def search(self, search: str | type, start: Solution | None, moves: Sequence[Move] = ()) -> Solution | None:
        """Run another search, and offer its plan."""
        plugin = self._plugin("search", search)
        with plugin.blamed():
            return self._returned(plugin, plugin.create(self._method.options).search(start, moves, self))

    def ask(
        self,
        program: Program,
        *,
        start: Floats | None = None,
        node_limit: int | None = None,
        gap: float = Request.gap,
    ) -> Answer:
        """Put a program to the run's oracle, in the time that is left."""
        return self._asker.solve(program, start, node_limit, gap)

    def best_use(self, production: ArrayLike, reach: int | None = None) -> Solution | None:
        """The cheapest plan with these lot sizes, and with no delivery over more than `reach` periods."""
        try:
            return best_use(self.instance, lot_sizes(self.instance, production), self._asker, reach)
        except TooLarge:
            return None

    def any_plan(self) -> Solution | None:
        """Have the oracle find a plan, whatever it costs, and offer it. `None` if it has none."""
        proof = find_plan(self.instance, self._asker)
        self._raise_bound(proof.bound)
        if proof.solution:
            self.offer(proof.solution)
        return proof.solution

    def prove(self, node_limit: int) -> None:
        """Let the oracle try to prove the best plan optimal, or offer a better one, within so many nodes."""
        if self._best and not self.stopped:
            proof = prove(self.instance, self._asker, "strong", self._best, node_limit)
            if proof.solution:
                self.offer(proof.solution)
            if self._method.bound:
                self._raise_bound(proof.bound)
                self._relaxed = proof.bound > -inf

    def bound(self) -> float | None:
        """The quick lower bound, unless the user wants none. Ask before a long search, which may then end early."""
        if self._method.bound and self._best and not self._relaxed and not self._budget.interrupted:
            self._relaxed = True
            if not meets(self._best.cost, self._bound):
                self._raise_bound(quick_bound(self._best, self._asker))
        return self._bound if self._bound > -inf else None

    def _plugin(self, kind: Kind, wanted: str | type) -> Plugin:
        plugin = registry().get(kind, wanted)
        registry().require_rules(plugin, self.instance.rules)
        self._used.add(plugin.name)
        return plugin

    def _returned(self, plugin: Plugin, solution: object) -> Solution | None:
        if solution is None:
            return None
        if not isinstance(solution, Solution):
            raise PluginError(f"{plugin.kind} {plugin.name} returned {solution!r:.60}, which is not a Solution")
        self.offer(solution)
        return None if _skimps(solution) else solution

    def _raise_bound(self, bound: float) -> None:
        if bound > self._bound:
            self._bound = bound
            self._report()

    def _report(self) -> None:
        if self._progress:
            self._reported = self._budget.elapsed
            cost = self._best.cost if self._best else None
            bound = self._bound if 0 <= self._bound < inf else None
            try:
                self._progress(Progress(self._reported, self._iteration, cost, bound))
            except Exception as error:  # No fault of the plugin that is running.
                raise Refusal(f"the progress callback raised {type(error).__name__}: {error}") from error


def _skimps(solution: Solution) -> bool:
    """Whether a plan leaves out a demand that is so small beside the largest that the audit forgives it.

    That could save a whole setup, and so undercut a bound that holds for the real problem.
    """
    instance, (_, period, quantity) = solution.instance, solution._audit._deliveries
    return bool((totals(period, quantity, instance.n) + solution.lost < 0.999 * instance.demand).any())
