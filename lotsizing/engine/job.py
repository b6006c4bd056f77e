"""One item's work, in the form in which it is sent to a worker."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace

from lotsizing.engine.compare import Comparison, classic_options, compare
from lotsizing.engine.method import Method
from lotsizing.engine.run import Progress
from lotsizing.engine.solve import solve_with
from lotsizing.errors import describe
from lotsizing.model.instance import Instance
from lotsizing.model.result import Result


@dataclass(frozen=True)
class Outcome:
    """An item's result, and what the classic rules make of it if that was asked."""

    result: Result
    comparison: list[Comparison] = field(default_factory=list)


@dataclass(frozen=True)
class Job:
    instance: Instance
    method: Method
    compare: bool = False

    def __call__(self, progress: Callable[[Progress], object] | None = None) -> Outcome:
        """A failure becomes a result with the status `error`, so that it costs no other item."""
        method = self.method
        if self.compare:  # Options of the rules that are only compared are none of the method's business.
            others = classic_options(method.options).keys()
            kept = {k: v for k, v in method.options.items() if k not in others or k.startswith(f"{method.construct}.")}
            method = replace(method, options=kept)
        try:
            result = solve_with(self.instance, method, progress=progress)
            wanted = self.compare and result.solution and not result.interrupted
            try:
                return Outcome(result, compare(self.instance, self.method.options) if wanted else [])
            except KeyboardInterrupt:
                return Outcome(replace(result, interrupted=True))
        except Exception as error:
            return self.failed(describe(error))

    def failed(self, reason: str) -> Outcome:
        return Outcome(Result(self.instance, self.method.describe(), "error", reason=reason))

    def skipped(self) -> Outcome:
        reason = "Interrupted before this item's turn."
        return Outcome(Result(self.instance, self.method.describe(), "unknown", reason=reason, interrupted=True))
