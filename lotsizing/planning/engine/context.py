"""`Context`: the interface through which a constructor or a search uses the running solve."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager
from functools import cached_property
from math import inf
from typing import Any, Generic, overload

import numpy as np
from numpy.typing import ArrayLike

from lotsizing.budget import Budget
from lotsizing.errors import PluginError
from lotsizing.model.arrays import Floats
from lotsizing.model.generic import ProblemT, SolutionT, kind_of
from lotsizing.model.instance import Instance
from lotsizing.model.result import MoveStats
from lotsizing.model.site_solution import SiteSolution
from lotsizing.model.solution import Solution
from lotsizing.planning.editing.move import Move
from lotsizing.planning.editing.plan import Plan
from lotsizing.planning.editing.site_plan import SitePlan
from lotsizing.planning.engine.method import Method
from lotsizing.planning.engine.run import Progress, Run, omits_demand
from lotsizing.planning.engine.watched_move import WatchedMove
from lotsizing.planning.lp.item_block import TooLarge
from lotsizing.planning.lp.program import Answer, Program, Request
from lotsizing.registry.description import Kind, Plugin
from lotsizing.registry.installed import registry

_QUICK_BEAM = {
    "size-beam.width": 4,
    "size-beam.polish": False,
}  # A site's moves plan items often, so speed beats quality.


class Context(Generic[ProblemT, SolutionT]):
    """One run on an item or a site: its randomness, its stopping rules, its best plan, and the other plugins."""

    instance: ProblemT
    rng: np.random.Generator
    """The only source of randomness that keeps a run repeatable."""

    def __init__(
        self,
        instance: ProblemT,
        method: Method,
        progress: Callable[[Progress], object] | None,
        budget: Budget | None = None,
    ) -> None:
        self.instance = instance
        self.rng = np.random.default_rng(method.seed)
        self._run = Run(instance, method, progress, budget or Budget(method.time_limit))

    @property
    def best(self) -> SolutionT | None:
        """The cheapest plan so far. It is what the user gets, whenever the run ends."""
        return self._run.best

    @property
    def stopped(self) -> bool:
        """Whether time is up, Ctrl-C was pressed, or the best plan is proven optimal."""
        return self._run.stopped

    @property
    def time_limit(self) -> float | None:
        """The user's limit in seconds, if there is one."""
        return self._run.method.time_limit

    @property
    def seconds_left(self) -> float:
        """Until time is up. Infinite without a limit."""
        return self._run.budget.remaining

    @property
    def wants_bound(self) -> bool:
        """Whether the search should spend time on a bound: the user wants one, and has named no oracle for it."""
        method = self._run.method
        return method.bound and not (method.exact or method.oracle)

    def offer(self, solution: SolutionT) -> bool:
        """Hand in a plan. Says whether it is the best so far."""
        if not isinstance(solution, self._run.kind.solution_type) or solution.instance != self.instance:
            raise TypeError(f"expected a Solution of this instance, not {solution!r:.60}")
        return self._run.offer(solution)

    @overload
    def plan(self, solution: Solution) -> Plan: ...
    @overload
    def plan(self, solution: SiteSolution) -> SitePlan: ...
    def plan(self, solution: Solution | SiteSolution) -> Plan | SitePlan:
        """A working copy for moves to change, of an item's plan or of a site's."""
        return SitePlan(solution, self._plan_item) if isinstance(solution, SiteSolution) else Plan(solution)

    def iterations(self, patience: int | None) -> Iterator[int]:
        """Count a search's iterations until a stopping rule ends it.

        `patience` is how many may pass without a better plan, where the user has set no rule at all.
        """
        return self._run.iterations(patience)

    def limited(self, seconds: float) -> AbstractContextManager[None]:
        """Within this `with` block, time is up after `seconds` at the latest."""
        return self._run.budget.limited(seconds)

    def stats(self, name: str) -> MoveStats:
        """The statistics shown under a name, for a step of a search that is no move."""
        return self._run.recorder.stats_for(name)

    def honours(self, kind: Kind, name: str) -> bool:
        """Whether a plugin can plan this instance, under all its rules."""
        return registry().get(kind, name).honours(self.instance.rules, kind_of(self.instance))

    def construct(self, constructor: str | type) -> SolutionT | None:
        """Run a constructor, and offer its plan."""
        plugin = self._run.plugin("constructor", constructor)
        with plugin.reporting_errors():
            return self._returned(plugin, plugin.create(self._run.method.options).construct(self.instance, self))

    def move(self, move: str | type) -> Move:
        """A move, with the user's options, counted in the statistics."""
        plugin = self._run.plugin("move", move)
        return WatchedMove(plugin, plugin.create(self._run.method.options), self._run.recorder, self._run.budget)

    def search(self, search: str | type, start: SolutionT | None, moves: Sequence[Move] = ()) -> SolutionT | None:
        """Run another search, and offer its plan."""
        plugin = self._run.plugin("search", search)
        with plugin.reporting_errors():
            return self._returned(plugin, plugin.create(self._run.method.options).search(start, moves, self))

    def ask(
        self, program: Program, *, start: Floats | None = None, node_limit: int | None = None, gap: float = Request.gap
    ) -> Answer:
        """Put a program to the run's oracle, in the time that is left."""
        return self._run.client.solve(program, start, node_limit, gap)

    def best_use(self, production: ArrayLike, reach: int | None = None) -> SolutionT | None:
        """The cheapest plan with these lot sizes, by item in a site, and no delivery over more than `reach` periods."""
        try:
            return self._run.kind.best_use(self.instance, production, self._run.client, reach)
        except TooLarge:
            return None

    def any_plan(self) -> SolutionT | None:
        """Have the oracle find a plan, whatever it costs, and offer it. `None` if it has none."""
        return self._run.any_plan()

    def prove(self, node_limit: int) -> None:
        """Let the oracle try to prove the best plan optimal, or offer a better one, within so many nodes."""
        self._run.prove(node_limit)

    def bound(self) -> float | None:
        """The quick lower bound, unless the user wants none. Ask before a long search, which may then end early."""
        self._run.relax()
        return self._run.bound if self._run.bound > -inf else None

    @cached_property
    def _inner_method(self) -> Method:
        installed = {key: value for key, value in self._run.method.options.items() if _is_installed(key)}
        return Method(options=_QUICK_BEAM | installed, bound=False)

    def _plan_item(self, item: Instance, constructor: str | type | None) -> Solution | None:
        """Plan one item for `SitePlan.replan`, with the user's options for that constructor."""
        inner = Context(item, self._inner_method, None, self._run.budget)
        plan = inner.construct(constructor or "size-beam")
        self._run.used |= run_of(inner).used
        return plan

    def _returned(self, plugin: Plugin, solution: Any) -> SolutionT | None:
        if solution is None:
            return None
        kind = self._run.kind.solution_type
        if not isinstance(solution, kind):
            raise PluginError(f"{plugin.kind} {plugin.name} returned {solution!r:.60}, which is not a {kind.__name__}")
        self.offer(solution)
        return None if omits_demand(solution) else solution


def _is_installed(option: str) -> bool:
    return any(plugin.name == option.partition(".")[0] for plugin in registry().all("constructor"))


def run_of(context: Context[Any, Any]) -> Run:
    """The state behind a context, which plugins do not see."""
    return context._run  # noqa: SLF001
