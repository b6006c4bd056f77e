"""The figures of orders and backtests, under policies so simple that a reader can work them out by hand."""

from dataclasses import replace
from math import sqrt

import numpy as np
import pytest

import lotsizing as ls
from lotsizing.ordering.backtest_results import as_site_backtest
from lotsizing.ordering.savings import meets_level, saving
from ordering_support import always, item, shop, steady


def test_a_purchase_has_its_packs_its_value_and_its_fee():
    """18 l are 3 packs of 6, and cost 36."""
    order = ls.order(shop(dairy={"lead_time": 2}), policy=always(Milk=18), forecaster=steady(10))
    (purchase,) = order.orders
    assert purchase.lines == (("Milk", "M1", 3, 18, "l", 36),)
    assert (order.today, purchase.arrives, purchase.ahead) == ("2027-03-29", "2027-03-31", 2)
    assert (purchase.supplier, purchase.value, purchase.fee, purchase.minimum) == ("Dairy", 36, 7, 10)
    assert order.to_dict()["items"][0]["packs"] == 3


def test_the_reasons_of_an_order():
    """4 on hand and 12 that come today meet 10 or 20. So 6 are left on half of the days, and the rest sell out."""
    stocked = shop(
        stock=[{"item": "Milk", "quantity": 4}], orders=[{"item": "Milk", "quantity": 30, "arrival": "2027-03-31"}]
    )
    (milk,) = ls.order(stocked, policy=always(Milk=12), forecaster=steady(10, 20)).items
    assert (milk.on_hand, milk.on_order, milk.covers, milk.risk) == (4, 30, 1, 0.5)
    assert (milk.demand[0], milk.mean.tolist()) == (15, [15] * 7)
    # An order is used before a receipt of the same age. Of the 30, 0 or 8 are used.
    assert (milk.waste, milk.expiring) == ((2 + 0) / 2, (4 + 0) / 2 + (30 + 22) / 2)


def test_the_shares_and_the_spending_of_a_backtest():
    """12 come each day, and 9, 12 or 18 are wanted: of 36 that come 3 are wasted, and of 39 wanted 6 are lost."""
    replay = ls.backtest(shop([10, 10, 9, 12, 18]), test=3, policy=always(Milk=12))
    assert (replay.wasted, replay.served) == pytest.approx((3 / 36, 33 / 39))
    assert replay.spent.tolist() == [24 + 7, 24 + 7, 24 + 7 + 6 * 5]
    assert (replay.cost, replay.costs.delivery, replay.items[0].cost) == (123, 21, 102)


def test_the_error_of_a_saving_comes_from_the_spread_of_its_weeks():
    """Three weeks save 7, 14 and 21. Their standard deviation is 7, so that of their sum is 7 × √3."""
    ours = ls.backtest(shop([12] * 28), test=21, policy=always(Milk=12))
    (milk,) = ours.items
    theirs = replace(ours, items=(replace(milk, spent=milk.spent + np.repeat([1, 2, 3], 7)),))
    assert saving(ours, theirs, None) == pytest.approx((42, 7 * sqrt(3)))
    assert saving(theirs, ours, None).amount == -42

    # To buy 6 l for 12 a week early, and to keep them, is no noise.
    early = np.repeat([0, 6, 0], [6, 1, 14])
    moved = replace(milk, spent=theirs.items[0].spent + 2 * np.diff(early, prepend=0), stock=early)
    assert saving(ours, replace(ours, items=(moved,)), None) == pytest.approx((42, 7 * sqrt(3)))

    short = ls.backtest(shop([12] * 28), test=20, policy=always(Milk=12))
    assert saving(short, short, None) == (0, None)


def test_only_policies_that_meet_the_service_level_save_anything():
    """Of 20 a day, 18 are 90%. The first day is lost before any order can come, and does not count."""

    def replayed(size):
        class Fixed:
            rules = ls.RULES

            def order(self, state):
                return size

        tea = ls.Instance(demand=[20] * 14, unit_cost=1, shelf_life=1, lead_time=1)
        return as_site_backtest(ls.backtest(tea, test=7, policy=Fixed))

    mean, full = replayed(18), replayed(20)
    assert [meets_level(mean, level) for level in (0.9, 0.904, 0.91, None)] == [True, True, False, True]
    assert saving(mean, full, 0.9).amount == 12
    assert saving(mean, full, 0.95) is saving(full, mean, 0.95) is None


def test_a_site_meets_its_level_on_the_mean_of_the_items_that_have_one():
    """Tea serves 80% and coffee 100%. Milk, whose lost sales have a price, does not count."""
    unpriced = [item(name=name, lost_sale_cost=None, shelf_life=1) for name in ("Tea", "Coffee")]
    replay = ls.backtest(ls.Site(items=[item(), *unpriced]), test=3, policy=always(Milk=0, Tea=8, Coffee=10))
    assert (meets_level(replay, 0.9), meets_level(replay, 0.92)) == (True, False)
