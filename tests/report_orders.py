"""Orders under fixed policies and forecasts, for the tests of their reports. Today is Monday 2 March 2026."""

from dataclasses import replace
from datetime import date, timedelta

import numpy as np

from lotsizing import RULES, Instance, Order, Site, order
from lotsizing.model.timeline import Timeline
from lotsizing.ordering.purchases import as_site_order
from lotsizing.reports.orders.report import OrderReport
from report_plans import days


class TenADay:
    def forecast(self, sales, periods, count, rng):
        return np.full((count, periods), 10.0)


def item(name="Milk", past=14, **keys):
    """A lot arrives a day later, and keeps for three."""
    given = {"periods": days(past, date(2026, 3, 2) - timedelta(past)), "demand": [10] * past, "unit": "l"}
    given |= {"unit_cost": 2, "setup_cost": 5, "lead_time": 1, "shelf_life": 3}
    return Instance(name=name, **given | keys)


def ordered(instance, size=12, ahead=None, today=None, **figures):
    """The policy always orders `size`. The `figures` replace those of the order, which has no warnings."""

    class Always:
        rules = RULES

        def order(self, state):
            return size

    made = order(instance, policy=Always, forecaster=TenADay, ahead=ahead, today=today)
    return replace(made, **{"warnings": (), "count_today": False, "fetch": 0.0} | figures)


def site_ordered(items, sizes, today=None, **shared):
    """The policy always orders an item's size. There are no warnings, and nothing is likely to sell out."""

    class Always:
        rules = RULES
        plans = "site"

        def order(self, state):
            return {name: sizes[name] for name in state.due}

    today = today or Timeline.of_labels(items[0].periods).label(items[0].n)  # So no sales are out of date.
    made = order(Site(items=items, **shared), policy=Always, forecaster=TenADay, ahead=3, today=today)
    quiet = (replace(each, warnings=(), risk=0.0, count_today=False, fetch=0.0) for each in made.items)
    return replace(made, warnings=(), items=tuple(quiet))


def with_figures(site_order, **by_item):
    """The same order, in which some items have other figures."""
    items = (replace(each, **by_item.get(each.instance.name, {})) for each in site_order.items)
    return replace(site_order, items=tuple(items))


def by_item(*outcomes):
    sites = [as_site_order(each) if isinstance(each, Order) else each for each in outcomes]
    return OrderReport(sites, by_supplier=False)


def by_supplier(*outcomes):
    return OrderReport(outcomes, by_supplier=True)
