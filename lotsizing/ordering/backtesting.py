"""Replays past sales: under a policy that sees only the past, or with hindsight."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from lotsizing.budget import Budget
from lotsizing.errors import InputError
from lotsizing.model.arrays import Floats, frozen
from lotsizing.model.audit import Costs
from lotsizing.model.instance import Instance
from lotsizing.model.site import links_of, shared_during
from lotsizing.model.site_solution import Delivery
from lotsizing.model.solution import Solution
from lotsizing.ordering.accuracy import accuracy_of
from lotsizing.ordering.backtest_results import Backtest, SiteBacktest
from lotsizing.ordering.decisions import PolicyRunner
from lotsizing.ordering.forecasting import SiteForecaster
from lotsizing.ordering.history import ItemHistory, SiteHistory
from lotsizing.ordering.inventory import PeriodResult
from lotsizing.ordering.site_inventory import SiteInventory
from lotsizing.ordering.strategy import Strategy
from lotsizing.planning.engine.solve import solve

HINDSIGHT = "hindsight"
_BASELINE = "average"
"""The forecaster whose accuracy is shown beside any other's."""
_JUDGED_ON = 80  # Scenarios. More place the band more exactly, and take longer.


def replayed(
    history: SiteHistory, strategy: Strategy, progress: Callable[[float], object] | None = None
) -> SiteBacktest:
    """From the history's `today` to its last sales. After Ctrl-C, the result holds the periods that were done."""
    strategies = {each.plugins()[1].name: each for each in (Strategy(forecaster=_BASELINE), strategy)}
    forecasters = {name: SiteForecaster(history, each) for name, each in reversed(strategies.items())}
    mornings = {name: [list[Floats]() for _ in history.items] for name in forecasters}
    policy, inventory = PolicyRunner(history, strategy), SiteInventory(history)
    days: list[list[PeriodResult]] = []
    deliveries: list[Delivery] = []
    with (budget := Budget()).running():
        while (today := inventory.today) < history.known and not budget.interrupted:
            forecasts = {name: each.forecasts(today) for name, each in forecasters.items()}
            policy.decide(inventory, forecasts[strategy.plugins()[1].name], last=history.known - 1)
            for name, own in forecasts.items():
                for rows, forecast in zip(mornings[name], own, strict=True):
                    rows.append(forecast.scenarios(1, _JUDGED_ON)[:, 0])
            arriving = [delivery._replace(period=len(days)) for delivery in inventory.deliveries(today)]
            days.append(inventory.run([item.sales.item(today) for item in history.items]))
            deliveries += arriving
            if progress:
                progress(len(days) / (history.known - history.today))
    run: dict[str, Any] = {"policy": strategy.name, "seconds": budget.elapsed, "interrupted": budget.interrupted}
    sources = links_of(history.instance).sources
    leftovers = [float(sum(amount * day[row].discarded for row, amount in own for day in days[:-1])) for own in sources]
    items = []
    for row, item in enumerate(history.items):
        accuracy = tuple(filter(None, (accuracy_of(name, item, own[row]) for name, own in mornings.items())))
        items.append(_of_days(item, [day[row] for day in days], leftovers[row], accuracy=accuracy, **run))
    return SiteBacktest(history.instance, tuple(items), tuple(deliveries), history)


def _of_days(history: ItemHistory, days: list[PeriodResult], leftovers: float, **run: Any) -> Backtest:
    periods = slice(history.today, history.today + len(days))
    costs = np.array([day.costs for day in days], dtype=np.float64).reshape(len(days), len(Costs.__annotations__))
    return Backtest(
        instance=history.instance,
        periods=history.instance.periods[periods],
        demand=frozen(history.sales[periods]),
        production=frozen(np.array([day.production for day in days], dtype=np.float64)),
        stock=frozen(np.array([day.stock for day in days], dtype=np.float64)),
        lost=frozen(np.array([day.lost for day in days], dtype=np.float64)),
        waste=frozen(np.array([day.wasted for day in days], dtype=np.float64)),
        spent=frozen(costs.sum(axis=1)),
        used=frozen(np.array([day.used for day in days], dtype=np.float64)),
        leftovers=leftovers,
        costs=Costs(*costs.sum(axis=0).tolist()),
        _history=history,
        **run,
    )


def hindsight(history: SiteHistory) -> SiteBacktest:
    """The plan of `run` for the same periods, with their sales as known demand."""
    site = history.instance
    fee = max((each.delivery_cost.max() + each.min_order_value.max() for each in site.suppliers), default=0.0)
    fee += sum(item.setup_cost.max() for item in site.items) * bool(site.recipes)
    items = [_with_known_demand(item, fee) for item in history.items]
    result = solve(site.replace(items=items, **shared_during(site, range(history.today, history.known))), bound=False)
    if (plan := result.solution) is None:
        if result.interrupted:
            raise KeyboardInterrupt
        raise InputError(f"hindsight finds no plan: {result.reason}")
    run: dict[str, Any] = {"policy": HINDSIGHT, "seconds": result.seconds, "interrupted": result.interrupted}
    backtests = tuple(_of_plan(*each, **run) for each in zip(history.items, plan.items, plan.used, strict=True))
    return SiteBacktest(site, backtests, plan.orders, history)


def _with_known_demand(history: ItemHistory, fee: float) -> Instance:
    """The replayed periods under a replay's rules. `fee` is the most that a delivery can cost besides its goods."""
    instance, start, stop = history.instance, history.today, history.known
    demand = history.sales[start:stop]
    keys = history.keys(start, stop) | {"demand": demand, "early_discard": True}
    keys["receipts"] = [receipt for receipt in instance.receipts if receipt.period < stop - start]
    has_price = np.isfinite(instance.shortfall_cost[start:stop])
    keys["safety_stock"] = instance.safety_stock[start:stop] * has_price
    if (
        "lost_sale_cost" not in instance.rules
    ):  # Serve all that can be served: a lost sale costs far more than any order for it.
        per_unit = (instance.setup_cost.max() + fee) / demand[demand > 0].min(initial=np.inf) + instance.unit_cost.max()
        per_unit += history.ingredient_cost
        keys["lost_sale_cost"] = min(100 * per_unit + 1, 1e12)
    return Instance(**keys)


def _of_plan(history: ItemHistory, plan: Solution, used: Floats, **run: Any) -> Backtest:
    costs = plan.costs if "lost_sale_cost" in history.instance.rules else replace(plan.costs, lost_sales=0.0)
    received = sum(receipt.quantity for receipt in plan.instance.receipts[len(history.instance.receipts) :])
    return Backtest(
        instance=history.instance,
        periods=history.instance.periods[history.today : history.known],
        demand=frozen(history.sales[history.today : history.known]),
        used=used,
        leftovers=received,
        production=plan.production,
        stock=plan.stock,
        lost=plan.lost,
        waste=frozen(plan.spoiled + plan.discarded),
        spent=frozen(np.full(plan.instance.n, costs.total / plan.instance.n)),
        costs=costs,
        _history=history,
        **run,
    )
