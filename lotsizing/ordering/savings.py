"""Compares backtests: whether one meets its service level, and what it saves on another."""

from typing import NamedTuple

import numpy as np

from lotsizing.ordering.backtest_results import SiteBacktest, aiming_to_serve
from lotsizing.ordering.backtesting import HINDSIGHT

BASELINE = "par-sheet"

_MOST_BATCHES = 13
"""More batches give a steadier standard error, but shorter ones are less independent. None is under 7 periods."""
_NEARLY = 0.005
"""A service level counts as met to within this share of demand."""


class Saving(NamedTuple):
    """In money."""

    amount: float
    error: float | None
    """The standard error. `None` for hindsight, and for a replay of under three weeks."""


def meets_level(backtest: SiteBacktest, level: float | None) -> bool:
    """Whether the items that have a service level meet it on average, from when a first order can arrive."""
    if level is None:
        return True
    shares = [
        item.lost[item.instance.lead_time :].sum() / (item.demand[item.instance.lead_time :].sum() or 1)
        for item in aiming_to_serve(backtest)
        if "lost_sale_cost" not in item.instance.rules
    ]
    return not shares or bool(np.mean(shares) <= 1 - level + _NEARLY)


def saving(backtest: SiteBacktest, baseline: SiteBacktest, level: float | None) -> Saving | None:
    """Lost sales are free under a service `level`, so there is a saving only if both backtests meet it.

    Neighbouring periods share their stock, so the error comes from the method of batch means (Schmeiser 1982).
    """
    if len(backtest.spent) != len(baseline.spent) or not all(meets_level(each, level) for each in (backtest, baseline)):
        return None
    gains = baseline.spent - backtest.spent
    count = min(_MOST_BATCHES, len(gains) // 7)
    if count < 3 or backtest.policy == HINDSIGHT:
        return Saving(float(gains.sum()), None)
    # Goods that one batch buys for the next would look like noise in both, so changes in stock are taken out.
    pairs = zip(backtest.items, baseline.items, strict=True)
    carried = sum(np.diff(other.stock - own.stock, prepend=0.0) * own.instance.unit_cost.mean() for own, other in pairs)
    batches = [batch.sum() for batch in np.array_split(gains - carried, count)]
    return Saving(float(gains.sum()), float(np.std(batches, ddof=1) * np.sqrt(count)))
