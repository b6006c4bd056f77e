"""The one entry point: construct, search, prove or bound, and report."""

import logging
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from math import inf

from lotsizing import tolerances
from lotsizing.errors import AuditError, InputError
from lotsizing.model.instance import Instance
from lotsizing.model.solution import Solution
from lotsizing.program.model import TooLarge
from lotsizing.solving.bounds import storage_free_bound
from lotsizing.solving.context import Context, Progress
from lotsizing.solving.diagnosis import why_infeasible
from lotsizing.solving.method import Method
from lotsizing.solving.proof import prove
from lotsizing.solving.result import Result, Status, meets

_log = logging.getLogger("lotsizing")

_SHORT = 20
"""An oracle settles so few periods sooner than `auto` can load its kernels."""


def solve(
    instance: Instance,
    *,
    construct: str | type | None = None,
    moves: Sequence[str | type] = (),
    search: str | type | None = None,
    oracle: str | type | None = None,
    exact: bool = False,
    formulation: str = "strong",
    options: Mapping[str, object] | None = None,
    bound: bool = True,
    time_limit: float | None = None,
    iterations: int | None = None,
    patience: int | None = None,
    seed: int = 0,
    start: Solution | None = None,
    progress: Callable[[Progress], object] | None = None,
) -> Result:
    """Plan one item. The arguments are the flags of `lotsizing run`; with none, the method is `auto`.

    A plugin is given by its name or its class, and `options` as `{"beam.width": 8}`. `patience` ends a search
    after so many iterations without a better plan. `start` takes the constructor's place. On Ctrl-C the result
    holds the best plan so far, and says `interrupted`.
    """
    method = Method(
        construct,
        moves,
        search,
        oracle,
        exact,
        formulation,
        options or {},
        bound,
        time_limit,
        iterations,
        patience,
        seed,
    )
    return run(instance, method, start, progress)


def run(
    instance: Instance,
    method: Method,
    start: Solution | None = None,
    progress: Callable[[Progress], object] | None = None,
) -> Result:
    """`solve()` with a method that is already checked."""
    if not isinstance(instance, Instance):
        raise InputError(f"expected an Instance, not {type(instance).__name__}")
    if not isinstance(start, Solution | None):
        raise InputError(f"start: expected a Solution, such as result.solution, not a {type(start).__name__}")
    if start is not None and start.instance != instance:
        try:
            start = Solution(instance, start.deliveries, start.production, start.discards)
        except (AuditError, InputError) as error:
            raise InputError(f"start: it is a plan of another instance, and does not fit this one: {error}") from None
    method.check(instance, warm=start is not None)
    context, reason = Context(instance, method, progress), None
    with context._budget.running():
        if method.exact:
            _solve_exactly(context, method, start)
        else:
            _solve_by_search(context, method, start)
        context.bound()
        if context.best is None and context._bound == inf:
            reason = why_infeasible(instance, context._asker)
    for option in method.options:
        if option.partition(".")[0] not in context._used and context.best and not context._budget.spent:
            _log.warning("option %s had no effect on %s: that plugin did not run", option, instance.name)
    return _result(context, method.describe(warm=start is not None), reason)


def _search(context: Context, method: Method, start: Solution | None) -> None:
    if start:
        context.offer(start)
        start = start if context.best else None
    if not start and (constructor := method.constructor_plugin):
        start = context.construct(constructor.factory)
    search = method.search_plugin.factory
    if start or getattr(search, "picks_start", False):
        context.search(search, start, [context.move(move) for move in method.moves])


def _solve_by_search(context: Context, method: Method, start: Solution | None) -> None:
    asks_oracle = method.oracle is not None and method.bound
    with context.limited(context._budget.limit / 2 if asks_oracle else inf):
        _search(context, method, start)
    if context.best is None:
        _settle_feasibility(context, method)
    elif asks_oracle and not context.stopped:
        # The plan stays the pipeline's. The oracle only gets a better start, to prove the optimum sooner.
        helper = Context(context.instance, Method(seed=method.seed, bound=False), None, context._budget)
        helper.offer(context.best)
        if method.formulation == "strong" and not method.is_default and context.instance.n > _SHORT:
            with context.limited(context._budget.remaining / 2):
                helper.search("auto", context.best)
        if found := _prove(context, method, helper.best):
            helper.offer(found)
        context._attained = helper.best is not None and meets(helper.best.cost, context._bound)


def _solve_exactly(context: Context, method: Method, start: Solution | None) -> None:
    """A baseline formulation runs without a start, unless the user named one."""
    if method.formulation == "strong" or start or not method.is_default:
        with context.limited(context._budget.limit / 2):
            _search(context, method, start)
    if context._bound < inf and (found := _prove(context, method, context.best)):
        context.offer(found)
    if context.best is None and context._bound < inf:
        _search(context, method, start)  # The solver had nothing to hand over: a heuristic's plan will do.
        if (
            context.best
            and not context.stopped
            and (found := _prove(context, replace(method, formulation="strong"), context.best))
        ):
            context.offer(found)


def _prove(context: Context, method: Method, start: Solution | None) -> Solution | None:
    try:
        proof = prove(
            context.instance,
            context._asker,
            method.formulation,
            start if method.formulation == "strong" else None,
        )
    except TooLarge as error:
        _log.warning("%s is too large for an oracle: %s", context.instance.name, error)
        return None
    if context.best is None or proof.bound <= context.best.cost * (1 + tolerances.OPTIMAL):
        context._raise_bound(proof.bound)
    # A baseline's bound is reported as it is, and the strong model has solved the relaxation already.
    context._relaxed = context._bound > -inf
    return proof.solution


def _settle_feasibility(context: Context, method: Method) -> None:
    """The pipeline found no plan. Learn whether one exists, without passing another's plan off as its own."""
    if context._bound < inf and not context._budget.spent and method.constructor_plugin:
        context.any_plan()
        context._best = context._start_cost = None


def _result(context: Context, method: str, reason: str | None) -> Result:
    best, budget, bound = context.best, context._budget, context._bound
    status: Status
    if best:
        if context._method.bound and bound == -inf:  # There was no time for a better one.
            bound = storage_free_bound(context.instance)
        bound = min(bound, best.cost)
        status = "optimal" if meets(best.cost, bound) else "feasible"
    elif bound == inf:
        status, reason = "infeasible", reason or "No plan obeys all the rules."
    elif budget.spent:
        status = "unknown"
        reason = "Interrupted before a plan was found." if budget.interrupted else "No plan was found in time."
    else:
        status, reason = "unknown", f"{method} finds no plan that obeys the rules."
        if not context._method.is_default:
            reason += " The default method, auto, looks further."
    return Result(
        context.instance,
        method,
        status,
        best,
        max(bound, 0.0) if abs(bound) < inf else None,
        budget.elapsed,
        reason,
        context._start_cost,
        tuple(context._stats.values()),
        budget.interrupted,
        status == "optimal" or context._attained,
    )
