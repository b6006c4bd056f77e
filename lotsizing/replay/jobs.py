"""One item's order or replay, in the form in which it is sent to a worker."""

from collections.abc import Callable
from dataclasses import dataclass

from lotsizing.errors import describe
from lotsizing.model.history import History
from lotsizing.replay.backtesting import HINDSIGHT, Backtest, hindsight, replayed
from lotsizing.replay.ordering import Order, order_for
from lotsizing.replay.strategy import Strategy


@dataclass(frozen=True)
class Failure:
    """Stands in for an outcome, so that one item's trouble costs no other."""

    name: str
    policy: str
    reason: str
    interrupted: bool = False


@dataclass(frozen=True)
class ReplayJob:
    """Today's order if `is_order`; or else a backtest, which is hindsight's if there is no strategy."""

    history: History
    strategy: Strategy | None
    is_order: bool = False
    ahead: int | None = None

    def __call__(self, report: Callable[[str], object] | None = None) -> Order | Backtest | Failure:
        def progress(share: float) -> None:
            if report:
                report(f"{self.history.instance.name[:24]}, {self.policy}, {share:.0%}")

        try:
            if self.strategy is None:
                return hindsight(self.history)
            if self.is_order:
                return order_for(self.history, self.strategy, self.ahead)
            return replayed(self.history, self.strategy, progress)
        except Exception as error:
            return self.failed(describe(error))

    @property
    def policy(self) -> str:
        return self.strategy.name if self.strategy else HINDSIGHT

    def failed(self, reason: str) -> Failure:
        return Failure(self.history.instance.name, self.policy, reason)

    def skipped(self) -> Failure:
        return Failure(self.history.instance.name, self.policy, "Interrupted before this item's turn.", True)


@dataclass(frozen=True)
class Trial:
    """One item's backtests."""

    history: History
    outcomes: list[Backtest | Failure]
    """One for each policy."""
    curve: list[Backtest]
    """The first policy under other aims."""

    @property
    def backtests(self) -> list[Backtest]:
        return [outcome for outcome in self.outcomes if isinstance(outcome, Backtest) and len(outcome.demand)]
