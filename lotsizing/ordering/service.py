"""Turns shops into today's orders, or into backtests. The command and the Python functions both call it.

It checks the input, makes a job for each site and for each item that is in none, and has a runner do the jobs.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from lotsizing.errors import located
from lotsizing.model.shop import Shop, is_site
from lotsizing.model.site import has_levels
from lotsizing.model.validation import whole
from lotsizing.ordering.backtest_results import Comparison
from lotsizing.ordering.counting import with_counts_to_make
from lotsizing.ordering.daily_order import check_ahead
from lotsizing.ordering.history import SiteHistory
from lotsizing.ordering.jobs import OrderingJob
from lotsizing.ordering.order_results import Failure, SiteOrder
from lotsizing.ordering.public_holidays import about_regions
from lotsizing.ordering.shop_history import histories_of
from lotsizing.ordering.strategy import Strategy

Runner = Callable[[Sequence[OrderingJob]], list[Any]]
"""Gives the outcome of each job, in their order."""

_MOST_CURVES = 12
"""More items get no curves of waste against service, each of which takes four more replays."""


def run_in_turn(jobs: Sequence[OrderingJob]) -> list[Any]:
    """The runner of this process, which lets exceptions through. After Ctrl-C, the remaining jobs are skipped."""
    outcomes: list[Any] = []
    for job in jobs:
        is_stopped = outcomes and not job.is_order and outcomes[-1].interrupted
        outcomes.append(job.skipped() if is_stopped else job.result())
    return outcomes


def order(
    shops: Sequence[Shop],
    strategy: Strategy,
    ahead: int | None = None,
    run: Runner = run_in_turn,
    most_counts: int | None = None,
) -> list[SiteOrder | Failure]:
    """What to order on each shop's `today`, with an outlook of `ahead` periods, and what to count first."""
    check_ahead(ahead)
    most_counts = None if most_counts is None else whole(most_counts, "--most-counts")
    histories = checked_histories(shops, [strategy], is_replay=False)
    outcomes = run([OrderingJob(history, strategy, is_order=True, ahead=ahead) for history in histories])
    return with_counts_to_make(outcomes, most_counts)


def backtest(
    shops: Sequence[Shop], strategies: Sequence[Strategy | None], *, curves: bool = False, run: Runner = run_in_turn
) -> list[Comparison]:
    """Replay each shop's sales from its `today` on, under each strategy. `None` stands for hindsight.

    With `curves`, each item that is on its own is also replayed with more and less weight on service.
    """
    histories = checked_histories(shops, [each for each in strategies if each], is_replay=True)
    has_curves = curves and len(histories) <= _MOST_CURVES
    aims = [_other_aims(history) if has_curves and not history.is_site else [] for history in histories]
    jobs = [OrderingJob(history, strategy) for history in histories for strategy in strategies]
    outcomes = run([*jobs, *(OrderingJob(aim, strategies[0]) for own in aims for aim in own)])
    main, extra, comparisons = iter(outcomes), iter(outcomes[len(jobs) :]), []
    for history, own in zip(histories, aims, strict=True):
        curve = [point for point in [next(extra) for _ in own] if not isinstance(point, Failure)]
        comparisons.append(Comparison(history, [next(main) for _ in strategies], curve))
    return comparisons


def as_ordered(shops: Sequence[Shop], strategies: Sequence[Strategy | None]) -> list[Shop]:
    """For a forecaster that takes the whole shop, each shop of several items is a site."""
    is_whole = any(strategy and strategy.is_whole_shop for strategy in strategies)
    return [
        shop.replace(stores=()) if is_whole and len(shop.items) > 1 and not is_site(shop) else shop for shop in shops
    ]


def checked_histories(shops: Sequence[Shop], strategies: Sequence[Strategy], *, is_replay: bool) -> list[SiteHistory]:
    """Refuses what a strategy cannot order for, before any work is done."""
    on_regions = [notice for strategy in strategies[:1] for notice in about_regions(strategy.country)]
    every_dish = any(strategy.is_whole_shop for strategy in strategies)
    histories = [
        each
        for shop in as_ordered(shops, strategies)
        for each in histories_of(shop, is_replay=is_replay, others=on_regions, every_dish=every_dish)
    ]
    for history in histories:
        site = history.instance
        for strategy in strategies:
            # A policy for one item can order for a site whose items share nothing.
            is_by_item = "item" in strategy.plugins()[0].problem_kinds and not (
                site.limits or site.suppliers or has_levels(site)
            )
            for problem in site.items if is_by_item or not history.is_site else [site]:
                with located(problem.name):
                    strategy.check(problem)
    return histories


def _other_aims(history: SiteHistory) -> list[SiteHistory]:
    """An item's history with other service levels, or with other multiples of its margin as the cost of a lost sale."""
    (item,) = history.items
    instance = item.instance
    changes: list[dict[str, Any]]
    if item.service_level:
        changes = [{"service_level": level} for level in (0.8, 0.9, 0.97, 0.99)]
    else:
        margin = np.maximum(instance.lost_sale_cost - instance.unit_cost, 0.1 * instance.lost_sale_cost)
        changes = [{"lost_sale_cost": instance.unit_cost + times * margin} for times in (0.25, 0.5, 2.5, 8)]
    items = (replace(item, instance=instance.replace(**change)) for change in changes)
    return [SiteHistory.of_item(each, best_sellers=history.best_sellers) for each in items]
