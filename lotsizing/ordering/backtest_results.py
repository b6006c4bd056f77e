"""What `backtest` returns."""

from dataclasses import asdict, dataclass, field
from math import fsum
from statistics import fmean
from typing import Any

import numpy as np

from lotsizing.model.arrays import Floats
from lotsizing.model.audit import Costs
from lotsizing.model.instance import Instance, tables_of
from lotsizing.model.site import Site
from lotsizing.model.site_solution import Delivery, SiteCosts
from lotsizing.ordering.accuracy import Accuracy, mean_accuracies
from lotsizing.ordering.history import ItemHistory, SiteHistory
from lotsizing.ordering.order_results import Failure, history_of

BACKTEST_FORMAT = "lotsizing-backtest/1"


@dataclass(frozen=True, eq=False, kw_only=True)
class Backtest:
    """What a policy would have done. The arrays run over the replayed periods."""

    instance: Instance
    policy: str
    periods: tuple[str, ...]
    demand: Floats
    production: Floats
    """By arrival."""
    stock: Floats
    lost: Floats
    waste: Floats
    spent: Floats
    """The cost of each period. Hindsight has only its total, spread evenly."""
    costs: Costs
    seconds: float
    interrupted: bool = False
    used: Floats | None = None
    """What the batches of made items use of it."""
    leftovers: float = 0.0
    """All that it gets of other items' leftovers."""
    accuracy: tuple[Accuracy, ...] = ()
    """That of its forecaster, and then that of `average`. Hindsight has none."""
    _history: ItemHistory | None = field(default=None, repr=False)

    @property
    def cost(self) -> float:
        return self.costs.total

    @property
    def served(self) -> float:
        """As a share of the demand."""
        return 1 - float(self.lost.sum() / self.demand.sum()) if self.demand.any() else 1.0

    @property
    def wasted(self) -> float:
        """As a share of all that arrives."""
        supply = self.production.sum() + tables_of(self.instance).received.sum() + self.leftovers
        return float(self.waste.sum() / supply) if supply else 0.0

    def to_dict(self) -> dict[str, Any]:
        """The line that `lotsizing backtest --json` prints."""
        return {
            "format": BACKTEST_FORMAT,
            "name": self.instance.name,
            **{name: getattr(self, name) for name in ("policy", "cost", "served", "wasted", "seconds", "interrupted")},
            "costs": asdict(self.costs),
            "periods": list(self.periods),
            **{name: getattr(self, name).tolist() for name in ("demand", "production", "stock", "lost", "waste")},
            "used": [0.0] * len(self.periods) if self.used is None else self.used.tolist(),
            "accuracy": [each._asdict() for each in self.accuracy],
        }


@dataclass(frozen=True, eq=False)
class SiteBacktest:
    """What a policy would have done with a site. An item's cost leaves out the fees."""

    instance: Site
    items: tuple[Backtest, ...]
    orders: tuple[Delivery, ...]
    """Their periods count from the first that is replayed."""
    _history: SiteHistory | None = field(default=None, repr=False)

    @property
    def policy(self) -> str:
        return self.items[0].policy

    @property
    def periods(self) -> tuple[str, ...]:
        return self.items[0].periods

    @property
    def seconds(self) -> float:
        return self.items[0].seconds

    @property
    def interrupted(self) -> bool:
        return self.items[0].interrupted

    @property
    def costs(self) -> SiteCosts:
        parts = {name: fsum(getattr(item.costs, name) for item in self.items) for name in Costs.__annotations__}
        return SiteCosts(**parts, delivery=fsum(order.fee for order in self.orders))

    @property
    def cost(self) -> float:
        return self.costs.total

    @property
    def served(self) -> float:
        """The mean share of the items that are `aiming_to_serve`. `wasted` is that of all."""
        return fmean(item.served for item in aiming_to_serve(self) or self.items)

    @property
    def wasted(self) -> float:
        return fmean(item.wasted for item in self.items)

    @property
    def accuracy(self) -> tuple[Accuracy, ...]:
        """The means of its items."""
        return mean_accuracies(each for item in self.items for each in item.accuracy)

    @property
    def spent(self) -> Floats:
        """The cost of each period."""
        spent = np.sum([item.spent for item in self.items], axis=0)
        np.add.at(spent, [order.period for order in self.orders], [order.fee for order in self.orders])
        return spent

    def to_dict(self) -> dict[str, Any]:
        """The line that `lotsizing backtest --json` prints."""
        return {
            "format": "lotsizing-site-backtest/1",
            "name": self.instance.name,
            **{name: getattr(self, name) for name in ("policy", "cost", "served", "wasted", "seconds", "interrupted")},
            "costs": asdict(self.costs),
            "periods": list(self.periods),
            "orders": [order._asdict() for order in self.orders],
            "accuracy": [each._asdict() for each in self.accuracy],
            "items": [item.to_dict() for item in self.items],
        }


def aiming_to_serve(backtest: SiteBacktest) -> list[Backtest]:
    """Its items, but for ingredients that are not sold, and shelves that only leftovers fill."""
    is_shelf = [bool(item.leftovers) and not item.production.any() for item in backtest.items]
    return [
        item
        for item, shelf in zip(backtest.items, is_shelf, strict=True)
        if not shelf and (item.demand.any() or not np.any(item.used))
    ]


def as_site_backtest(backtest: Backtest) -> SiteBacktest:
    """An item's backtest as that of a site of one."""
    history = SiteHistory.of_item(history_of(backtest))
    return SiteBacktest(history.instance, (backtest,), (), history)


@dataclass(frozen=True, eq=False)
class Comparison:
    """The backtests of one site under several policies."""

    history: SiteHistory
    outcomes: list[SiteBacktest | Failure]
    """One for each policy."""
    curve: list[SiteBacktest] = field(default_factory=list)
    """The first policy with more and less weight on service, if that was asked for."""

    @property
    def backtests(self) -> list[SiteBacktest]:
        """The outcomes that replayed at least one period."""
        return [outcome for outcome in self.outcomes if not isinstance(outcome, Failure) and outcome.periods]

    @property
    def items(self) -> list["Comparison"]:
        """The same for each item of a site, without the fees. An item that was replayed on its own gives itself."""
        if not (self.history.is_site and self.backtests):
            return [self]
        return [
            Comparison(SiteHistory.of_item(item), [as_site_backtest(each.items[at]) for each in self.backtests])
            for at, item in enumerate(self.history.items)
        ]
