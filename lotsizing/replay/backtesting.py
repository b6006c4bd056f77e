"""Replays past sales under a policy, and sets the outcome beside the par sheet and hindsight."""

from collections.abc import Callable
from dataclasses import asdict, dataclass, replace
from typing import Any

import numpy as np

from lotsizing.budget import Budget
from lotsizing.engine.solve import solve
from lotsizing.errors import InputError
from lotsizing.model.arrays import Floats, frozen
from lotsizing.model.audit import Costs
from lotsizing.model.history import History
from lotsizing.model.instance import Instance, tables_of
from lotsizing.replay.books import Books, Day
from lotsizing.replay.desk import Desk
from lotsizing.replay.strategy import Strategy

FORMAT = "lotsizing-backtest/1"
BASELINE, HINDSIGHT = "par-sheet", "hindsight"

_BLOCKS = 13
"""A saving's error comes from so many stretches, since neighbouring periods share their stock."""
_NEARLY = 0.005
"""A service level counts as met to within this."""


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
        supply = self.production.sum() + tables_of(self.instance).received.sum()
        return float(self.waste.sum() / supply) if supply else 0.0

    def to_dict(self) -> dict[str, Any]:
        """The line that `lotsizing backtest --json` prints."""
        return {
            "format": FORMAT,
            "name": self.instance.name,
            **{name: getattr(self, name) for name in ("policy", "cost", "served", "wasted", "seconds", "interrupted")},
            "costs": asdict(self.costs),
            "periods": list(self.periods),
            **{name: getattr(self, name).tolist() for name in ("demand", "production", "stock", "lost", "waste")},
        }


def replayed(history: History, strategy: Strategy, progress: Callable[[float], object] | None = None) -> Backtest:
    """From the history's `today` to its last sales. After Ctrl-C, it holds the periods that were done."""
    desk, books, days = Desk(history, strategy), Books(history), list[Day]()
    with (budget := Budget()).running():
        while books.today < history.known and not budget.interrupted:
            sales = desk.sales(books.today)
            desk.decide(books, sales, desk.forecast(sales), last=history.known - 1)
            days.append(books.run(desk.demand.item(books.today)))
            if progress:
                progress(len(days) / (history.known - history.today))
    periods = slice(history.today, history.today + len(days))
    series = np.array([day[:4] for day in days], dtype=np.float64).reshape(-1, 4).T
    costs = np.array([day.costs for day in days], dtype=np.float64).reshape(len(days), 7)
    production, stock, lost, waste = (frozen(each.copy()) for each in series)
    return Backtest(
        instance=history.instance,
        policy=strategy.name,
        periods=history.instance.periods[periods],
        demand=frozen(desk.demand[periods]),
        production=production,
        stock=stock,
        lost=lost,
        waste=waste,
        spent=frozen(costs.sum(axis=1)),
        costs=Costs(*costs.sum(axis=0).tolist()),
        seconds=budget.elapsed,
        interrupted=budget.interrupted,
    )


def hindsight(history: History) -> Backtest:
    """The plan of `run` for the same periods. Under a service level it serves all that it can."""
    instance, start, stop = history.instance, history.today, history.known
    demand = instance.demand[start:stop] * (history.factors(start, stop) > 0)
    keys = history.keys(start, stop) | {"demand": demand, "early_discard": True}
    keys["receipts"] = [receipt for receipt in instance.receipts if receipt.period < stop - start]
    soft = np.isfinite(instance.shortfall_cost[start:stop])
    keys["safety_stock"] = instance.safety_stock[start:stop] * soft
    if history.service_level:
        per_unit = instance.setup_cost.max() / demand[demand > 0].min(initial=np.inf) + instance.unit_cost.max()
        keys["lost_sale_cost"] = min(100 * per_unit + 1, 1e12)
    result = solve(Instance(**keys), bound=False)
    if (plan := result.solution) is None:
        if result.interrupted:
            raise KeyboardInterrupt
        raise InputError(f"hindsight finds no plan: {result.reason}")
    costs = replace(plan.costs, lost_sales=0.0) if history.service_level else plan.costs
    return Backtest(
        instance=instance,
        policy=HINDSIGHT,
        periods=instance.periods[start:stop],
        demand=frozen(demand),
        production=plan.production,
        stock=plan.stock,
        lost=plan.lost,
        waste=frozen(plan.spoiled + plan.discarded),
        spent=frozen(np.full(len(demand), costs.total / len(demand))),
        costs=costs,
        seconds=result.seconds,
        interrupted=result.interrupted,
    )


def meets_level(backtest: Backtest, level: float | None) -> bool:
    """What is lost before the first order can arrive is no policy's fault."""
    first = backtest.instance.lead_time
    return level is None or bool(backtest.lost[first:].sum() <= (1 - level + _NEARLY) * backtest.demand[first:].sum())


def saving(backtest: Backtest, baseline: Backtest, level: float | None) -> tuple[float, float | None] | None:
    """In money, with its standard error. Lost sales are free under a service `level`, so both must then meet it."""
    if len(backtest.spent) != len(baseline.spent) or not (
        meets_level(backtest, level) and meets_level(baseline, level)
    ):
        return None
    gains = baseline.spent - backtest.spent
    count = min(_BLOCKS, len(gains) // 7)
    if count < 3 or backtest.policy == HINDSIGHT:
        return float(gains.sum()), None
    # Goods that one stretch buys for the next would look like noise in both.
    carried = np.diff(baseline.stock - backtest.stock, prepend=0.0) * backtest.instance.unit_cost.mean()
    blocks = [block.sum() for block in np.array_split(gains - carried, count)]
    return float(gains.sum()), float(np.std(blocks, ddof=1) * np.sqrt(count))


def other_aims(history: History) -> list[History]:
    """The same history with more and less weight on service, for the curve of waste against service."""
    instance = history.instance
    changes: list[dict[str, Any]]
    if history.service_level:
        changes = [{"service_level": level} for level in (0.8, 0.9, 0.97, 0.99)]
    else:
        margin = np.maximum(instance.lost_sale_cost - instance.unit_cost, 0.1 * instance.lost_sale_cost)
        changes = [{"lost_sale_cost": instance.unit_cost + times * margin} for times in (0.25, 0.5, 2.5, 8)]
    return [replace(history, instance=instance.replace(**change)) for change in changes]
