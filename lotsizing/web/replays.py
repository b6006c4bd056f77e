"""The backtest of the reports: the last weeks under the shop's policy, and under a par sheet."""

from collections.abc import Callable, Sequence
from statistics import fmean
from typing import Any, NamedTuple

from lotsizing.errors import describe
from lotsizing.model.shop import recorded_periods
from lotsizing.ordering import service
from lotsizing.ordering.jobs import OrderingJob
from lotsizing.web.data.shops import shop_to_replay
from lotsizing.web.models import Settings
from lotsizing.web.plans import strategy_of

_MOST_DAYS = 56


class Score(NamedTuple):
    cost: float
    served: float
    wasted: float


class Replay(NamedTuple):
    share: float = 0.0
    """How much of it is done."""
    days: int = 0
    scores: Sequence[Score] = ()
    """Of the shop's policy, and of the par sheet."""
    error: str = ""

    @property
    def is_done(self) -> bool:
        return bool(self.scores or self.error)


def replayed(report: Callable[[Replay], None]) -> Replay:
    def run(jobs: Sequence[OrderingJob]) -> list[Any]:
        return [
            job.result(lambda share, at=at: report(Replay((at + share) / len(jobs))))  # type: ignore[misc]
            for at, job in enumerate(jobs)
        ]

    try:
        settings, shop = Settings.load(), shop_to_replay(None)
        shop = shop.replace(today=max(shop.today, recorded_periods(shop) - _MOST_DAYS))
        strategies = [strategy_of(settings), strategy_of(settings, policy="par-sheet", options={})]
        comparisons = service.backtest([shop], strategies, run=run)
    except Exception as error:
        return Replay(error=describe(error))
    scores = [
        Score(sum(each.cost for each in own), fmean(each.served for each in own), fmean(each.wasted for each in own))
        for own in zip(*(each.backtests for each in comparisons), strict=True)
    ]
    return Replay(1.0, recorded_periods(shop) - shop.today, scores)
