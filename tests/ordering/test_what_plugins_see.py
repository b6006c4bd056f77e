"""What a policy and a forecaster are told: the stock, the terms, the calendar, and the sales up to yesterday."""

from datetime import date

import numpy as np
import pytest

import lotsizing as ls
from lotsizing.model.values import Receipt
from ordering_support import item, scripted, shop, steady


def first_state(sales, **arguments):
    seen = []
    ls.order(sales, policy=scripted(seen=seen), **{"forecaster": steady(10)} | arguments)
    return seen[0]


def without_supplier(**changes):
    return shop(**{"suppliers": None} | changes)


def test_the_stock_gets_older_and_orders_come_nearer():
    """The 25 on hand are 2 days old, and last 5 days. 10 sell each day, and each day 6 are ordered for two days on."""
    seen = []
    milk = item(shelf_life=5, lead_time=2, receipts=[{"quantity": 25, "age": 2}])
    ls.backtest(milk, test=5, policy=scripted(6, 6, 6, seen=seen))
    assert [(state.today, state.arrives) for state in seen[:2]] == [(23, 2), (24, 2)]
    assert seen[0].stock == (Receipt(25, 0, 2, 2),)
    assert seen[1].stock == (Receipt(15, 0, 3, 1), Receipt(6, 1, 0, 5))
    assert seen[3].stock == (Receipt(1, 0, 1, 3), Receipt(6, 0, 0, 4), Receipt(6, 1, 0, 5))


def test_past_the_last_row_a_key_repeats_its_week_or_else_its_last_value():
    prices = list(range(1, 11))
    days = first_state(item([10] * 10, unit_cost=prices)).terms(-2, 9)
    assert days.unit_cost.tolist() == [9, 10, 4, 5, 6, 7, 8, 9, 10, 4, 5]
    assert days.demand.tolist() == [10, 10] + [0] * 9
    periods = first_state(item([10] * 10, unit_cost=prices, periods=None)).terms(-1, 2)
    assert periods.unit_cost.tolist() == [10, 10, 10]


def test_the_outlook_is_an_instance_with_the_mean_forecast_and_the_stock():
    receipts = [{"quantity": 3}, {"quantity": 4, "period": 2}]
    outlook = first_state(item(receipts=receipts), forecaster=steady(4, 8)).outlook(2)
    assert (outlook.demand.tolist(), [each.quantity for each in outlook.receipts]) == ([6, 6], [3])


@pytest.mark.parametrize(
    ("keys", "wanted", "allowed"),
    [
        ({}, 7.5, 7.5),
        ({"lot_multiple": 6}, 0, 0),
        ({"lot_multiple": 6}, 12, 12),
        ({"lot_multiple": 6}, 12.1, 18),
        ({"lot_multiple": 0.1}, 0.3, 0.3),
        ({"min_lot": 10}, 1, 10),
        ({"min_lot": 10, "lot_multiple": 4}, 1, 12),
        ({"production_capacity": 20, "lot_multiple": 6}, 99, 18),
        ({"production_capacity": [20] * 21 + [9] + [20] * 6}, 99, 9),
    ],
)
def test_a_size_is_rounded_up_to_what_is_allowed(keys, wanted, allowed):
    assert first_state(item(**keys)).allowed(wanted) == allowed


def test_the_calendar_is_taken_out_of_the_past_and_applied_to_the_future():
    """A doubled day of 30 teaches 15, and a closed one nothing. The item's own factor multiplies the shop's."""
    calendar = [
        {"date": "2027-03-02", "factor": 2},
        {"date": "2027-03-03", "closed": True},
        {"date": "2027-03-30", "until": "2027-03-31", "factor": 2},
        {"date": "2027-03-31", "factor": 1.5, "item": "Milk"},
        {"date": "2027-04-01", "closed": True},
    ]
    sold_out = {"Milk": [False, True] + [False] * 26}
    state = first_state(without_supplier(sales=[30] * 28, calendar=calendar, sold_out=sold_out))
    np.testing.assert_array_equal(state.sales.past[:4], [30, 15, np.nan, 30])
    assert (state.sales.sold_out.nonzero()[0].tolist(), state.sales.step) == ([1], "day")
    assert state.scenarios(5, 1).tolist() == [[10, 20, 30, 0, 10]]
    assert (state.terms(2, 5).production_capacity == 0).tolist() == [False, True, False]


def test_a_closed_day_has_no_sales_and_no_delivery():
    closed = without_supplier(calendar=[{"date": "2027-03-27", "closed": True}])
    (milk,) = ls.backtest(closed, test=3, policy=scripted(6, 12, 18)).items
    assert (milk.demand.tolist(), milk.production.tolist()) == ([10, 0, 10], [6, 0, 12])


def test_an_event_of_one_item_leaves_the_others_alone():
    items = [{"name": name, "unit_cost": 1} for name in ("Milk", "Jam")]
    both = without_supplier(items=items, calendar=[{"date": 28, "factor": 3, "item": "Jam"}])
    assert [each.mean[0] for each in ls.order(both, policy=scripted(), forecaster=steady(10)).items] == [10, 30]


def test_an_expectation_replaces_the_mean_and_keeps_the_spread():
    expecting = without_supplier(sales=[10] * 28 + [None, 60, 0], today=28)
    assert first_state(expecting, forecaster=steady(5, 15)).scenarios(4, 2).tolist() == [[5, 30, 0, 5], [15, 90, 0, 15]]
    drawn = first_state(expecting, forecaster=steady(0)).scenarios(2, 4000)[:, 1]
    assert (drawn.mean(), drawn.std()) == pytest.approx((60, np.sqrt(60 + 18**2)), rel=0.05)


def test_the_days_after_the_last_sales_are_unknown():
    state = first_state(item(), today="2027-03-31")
    assert (state.today, np.isnan(state.sales.past).nonzero()[0].tolist()) == (30, [28, 29])


def test_later_days_of_the_outlook_see_later_days_of_the_forecast():
    seen = []
    busy = without_supplier(calendar=[{"date": 30, "factor": 2}])
    ls.order(busy, policy=scripted(seen=seen), forecaster=steady(10))
    assert [state.scenarios(2, 1).tolist() for state in seen[:3]] == [[[10, 10]], [[10, 20]], [[20, 10]]]


def test_public_holidays_are_given_by_period_and_by_region():
    """Good Friday of 2027 is 26 March. Corpus Christi, 27 May, is a holiday in Bavaria and not in Berlin."""
    bavaria, berlin = (first_state(item(), country=code).sales for code in ("DE-BY", "de-be"))
    assert (bavaria.first, bavaria.holidays[25], bavaria.holidays[87]) == (
        date(2027, 3, 1),
        "Good Friday",
        "Corpus Christi",
    )
    assert 87 not in berlin.holidays
    assert not first_state(item()).sales.holidays


def test_a_day_off_in_lieu_is_the_holiday_itself_and_regions_are_pointed_out():
    """Independence Day of 2027 is a Sunday, so Monday 5 July is off."""
    holidays = first_state(item(), country="US").sales.holidays
    assert holidays[125] == holidays[126] == "Independence Day"
    named = [
        [each.text for each in ls.order(item(), country=code).notices if each.kind == "region"]
        for code in ("DE", "DE-BY")
    ]
    assert "BW, BY" in named[0][0] and not named[1]


def test_a_site_is_told_what_earlier_orders_leave_of_a_line():
    """Bread is ordered a day before the buns. Its 10 take 3 + 2 × 10 of the oven's 50."""
    seen = []

    class Baker:
        rules = ls.RULES
        plans = "site"

        def order(self, state):
            seen.append((state.due, state.arrives, state.free["Oven"], state.terms(0, 2).lines[0].capacity.tolist()))
            return {"Bread": 10} if "Bread" in state.due else {}

    oven = {"name": "Oven", "capacity": 50, "unit_time": {"Bread": 2, "Buns": 1}, "setup_time": {"Bread": 3}}
    ls.backtest(ls.Site(items=[item(name="Bread", lead_time=1), item(name="Buns")], lines=[oven]), test=2, policy=Baker)
    assert seen[:3] == [(("Buns",), 0, 50, [50, 50]), (("Bread",), 1, 50, [50, 50]), (("Buns",), 0, 27, [50, 50])]


@pytest.mark.parametrize(("fee", "leads"), [(7, [3, 3]), (0, [1, 3])])
def test_the_items_of_one_delivery_are_ordered_together(fee, leads):
    items = [{"name": name, "unit_cost": 1, "lead_time": lead} for name, lead in (("Milk", 1), ("Jam", 3))]
    suppliers = [{"name": "Dairy", "items": ["Milk", "Jam"], "delivery_cost": fee}]

    class Idle:
        rules = ls.RULES
        plans = "site"

        def order(self, state):
            return {}

    order = ls.order(shop(items=items, suppliers=suppliers), policy=Idle, forecaster=steady(1))
    assert [each.orders[0][0] for each in order.items] == leads
    early = [notice.text for notice in order.notices if notice.kind == "ordered-early"]
    assert early == ["Ordered early, with the rest of what Dairy brings: Milk"] * bool(fee)
