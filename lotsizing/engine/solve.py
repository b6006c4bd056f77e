"""The one entry point, and the checks on its arguments."""

from collections.abc import Callable, Mapping, Sequence

from lotsizing.engine.context import Context
from lotsizing.engine.method import Method
from lotsizing.engine.pipeline import Pipeline
from lotsizing.engine.run import Progress
from lotsizing.errors import AuditError, InputError
from lotsizing.model.instance import Instance
from lotsizing.model.result import Result
from lotsizing.model.solution import Solution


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
        construct=construct,
        moves=moves,
        search=search,
        oracle=oracle,
        exact=exact,
        formulation=formulation,
        options=options or {},
        bound=bound,
        time_limit=time_limit,
        iterations=iterations,
        patience=patience,
        seed=seed,
    )
    return solve_with(instance, method, start, progress)


def solve_with(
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
    return Pipeline(Context(instance, method, progress), start).result()
