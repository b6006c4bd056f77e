"""Today's order for a site: forecast each item, ask the policy, and simulate the order to give its reasons."""

from dataclasses import replace
from functools import partial

import numpy as np

from lotsizing.errors import InputError, PluginError
from lotsizing.model.arrays import Floats
from lotsizing.model.shop_rows import Notice
from lotsizing.model.site import links_of
from lotsizing.model.validation import whole
from lotsizing.ordering.decisions import PolicyRunner
from lotsizing.ordering.forecasting import Forecast, SiteForecaster
from lotsizing.ordering.history import SiteHistory
from lotsizing.ordering.notices import about_ingredients, about_room, about_stores
from lotsizing.ordering.order_results import Failure, SiteOrder
from lotsizing.ordering.purchases import batches_of, purchases_of
from lotsizing.ordering.reasons import explained_orders
from lotsizing.ordering.site_inventory import SiteInventory
from lotsizing.ordering.strategy import Strategy

MOST_AHEAD = 400

_SCENARIOS = 400
"""The reasons of an order are estimated from so many. More would steady a risk's last digit, and take longer."""
_DEFAULT_AHEAD = {"week": 4, "month": 3}
_LONGEST_FOLLOWED = 28
"""A lot's waste is followed for at most so many periods after its arrival."""


def check_ahead(ahead: int | None) -> None:
    if ahead is not None and whole(ahead, "--ahead", 1) > MOST_AHEAD:
        raise InputError(f"--ahead: the outlook has at most {MOST_AHEAD} periods")


def order_for(history: SiteHistory, strategy: Strategy, ahead: int | None = None) -> SiteOrder:
    """The outlook has `ahead` periods, and reaches at least to the arrival of today's orders.

    An item whose forecast fails is left out, and the others are ordered without it.
    """
    outlook, span = _horizons(history, ahead)
    forecaster = SiteForecaster(history, strategy)
    scenarios: dict[str, Floats] = {}
    errors: dict[str, str] = {}
    for item, forecast in zip(history.instance.items, forecaster.forecasts(history.today), strict=True):
        try:
            scenarios[item.name] = forecast.scenarios(span, _SCENARIOS)
        except PluginError as error:
            if len(errors) + 1 == len(history.items):
                raise
            errors[item.name] = str(error)
    if errors and history.instance.recipes:  # Without one item, the others' batches would be wrong.
        raise PluginError(next(iter(errors.values())))
    if errors:
        return _with_failures(order_for(history.only(scenarios), strategy, ahead), errors)

    demand = np.array(list(scenarios.values()))
    mean = demand.mean(axis=1)
    sizes = _orders_ahead(history, PolicyRunner(history, strategy), forecaster, mean, outlook)
    used = _used_by_batches(history, sizes, mean, outlook)
    effects = [tuple(forecaster.effects(item, span, _SCENARIOS)) for item in history.items]
    items = explained_orders(history, strategy.name, demand + used[:, None], sizes, outlook, effects)
    on_stores = (
        about_stores(history, sizes, mean + used) + about_room(history, items) + about_ingredients(history, items, used)
    )
    return SiteOrder(
        instance=history.instance,
        policy=strategy.name,
        today=items[0].today,
        orders=purchases_of(history, items),
        items=items,
        batches=batches_of(history, items),
        warnings=tuple(notice.text for notice in (*history.warnings, *on_stores)),
        notices=(
            *dict.fromkeys([*history.warnings, *history.notices]),
            *on_stores,
            *(notice for item in items for notice in item.notices),
        ),
        _history=history,
    )


def _horizons(history: SiteHistory, ahead: int | None) -> tuple[int, int]:
    """How many periods the outlook has, and how many are simulated to see what today's orders waste."""
    today, inventories = history.today, SiteInventory(history).items
    leads = [item.lead_time(today) for item in history.items]
    latest = max(leads + [arrival - today for inventory in inventories for arrival in inventory.due()])
    outlook = max(ahead or max(_DEFAULT_AHEAD.get(history.timeline.step, 7), latest + 3), latest + 1)
    life = max(min(item.shelf_life or 1, _LONGEST_FOLLOWED) for item in history.instance.items)
    return outlook, max(outlook, latest + life)


def _orders_ahead(
    history: SiteHistory, policy: PolicyRunner, forecaster: SiteForecaster, mean: Floats, outlook: int
) -> Floats:
    """By item and arrival: what the policy orders on each day of the outlook, if every day sells its mean forecast.

    The later days use today's forecast, since a forecaster should learn nothing from sales that were made up.
    """
    today, inventory, sizes = history.today, SiteInventory(history), np.zeros(mean.shape)
    todays = forecaster.forecasts(today)

    def later_scenarios(forecast: Forecast, day: int, periods: int, count: int) -> Floats:
        return forecast.scenarios(periods + outlook, count)[:, day : day + periods]

    for day in range(outlook):
        if not day or any(arrival < today + outlook for item in inventory.items for arrival in item.due()):
            forecasts = [
                Forecast(sales, partial(later_scenarios, own, day)) if day else own
                for sales, own in zip(forecaster.sales_before(today + day), todays, strict=True)
            ]
            for row, arrival, size in policy.decide(inventory, forecasts, last=today + mean.shape[1] - 1):
                sizes[row, arrival - today] = size
        inventory.run(mean[:, day])
    return sizes


def _used_by_batches(history: SiteHistory, sizes: Floats, mean: Floats, outlook: int) -> Floats:
    """By item and period: what the lots that are begun within the outlook use, and after it what is sold."""
    links, used = links_of(history.instance), np.zeros(mean.shape)
    for row in links.order:
        for t in range(mean.shape[1]) if links.ingredients[row] else ():
            if (begun := t - history.items[row].lead_time(history.today + t)) >= 0:
                lot = sizes[row, t] if t < outlook or not begun else mean[row, t] + used[row, t]
                for part, amount in links.ingredients[row]:
                    used[part, begun] += amount * lot
    return used


def _with_failures(order: SiteOrder, reasons: dict[str, str]) -> SiteOrder:
    """`reasons` says by item why its forecast failed."""
    notices = [Notice("failed", f"{name} is not ordered, since its forecast failed.", name) for name in reasons]
    return replace(
        order,
        warnings=(*(notice.text for notice in notices), *order.warnings),
        notices=(*notices, *order.notices),
        failures=(*(Failure(name, order.policy, reason) for name, reason in reasons.items()), *order.failures),
    )
