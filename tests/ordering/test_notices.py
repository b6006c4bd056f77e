"""Each warning is given where it has a cause, and only there."""

from datetime import date, timedelta

import pytest

import lotsizing as ls
from lotsizing.ordering import service
from lotsizing.ordering.strategy import Strategy
from ordering_support import always, item, scripted, shop, steady


def texts(kind, sales, *sizes, forecast=10, **arguments):
    order = ls.order(sales, policy=scripted(*sizes), forecaster=steady(forecast), **arguments)
    return [notice.text for notice in order.notices if notice.kind == kind]


@pytest.mark.parametrize(("capacity", "warned"), [(39, True), (64, False)])
def test_a_store_that_will_overflow_gets_a_warning(capacity, warned):
    """18 l come and 10 sell each day, and a litre takes 2 of the room: 16, 32, 48 and 64 are left."""
    fridge = {"name": "Fridge", "capacity": capacity, "volume": {"Milk": 2}}
    order = ls.order(shop(dairy={"shelf_life": 9}, stores=[fridge]), policy=always(Milk=18), forecaster=steady(10))
    text = "Fridge has room for 39, but about 48 is left on 2027-03-31. Make room, or order less."
    assert order.warnings == (text,) * warned
    assert [notice for notice in order.notices if notice.kind == "full-store"] == [("full-store", text, None)] * warned


@pytest.mark.parametrize(
    ("changes", "size", "forecast", "kinds"),
    [
        ({}, 12, 10, []),
        ({"sales": [0] * 28}, 0, 0, ["no-sales"]),
        ({"sales": [0] * 15 + [10] * 13}, 12, 10, ["few-sales"]),
        ({"sales": [10] * 25 + [0] * 3}, 12, 10, ["not-selling"]),
        ({"sales": [10] * 25 + [0] * 3, "calendar": [{"date": 26, "until": 27, "closed": True}]}, 12, 10, []),
        ({"stock": [{"item": "Milk", "quantity": 30}]}, 0, 10, ["waste"]),
        ({}, 24, 10, ["large-order"]),
        ({}, 12, 21, ["unusual-forecast"]),
        ({}, 12, 4, ["unusual-forecast"]),
        ({"today": "2027-04-02"}, 12, 10, ["old-sales"]),
        ({"dairy": {"service_level": 0.9}}, 12, 10, ["keys"]),
    ],
)
def test_each_warning_has_its_cause(changes, size, forecast, kinds):
    order = ls.order(shop(**{"today": 28} | changes), policy=always(Milk=size), forecaster=steady(forecast))
    assert [notice.kind for notice in order.notices] == kinds
    assert all(notice.item == "Milk" for notice in order.notices if notice.kind != "old-sales")


@pytest.mark.parametrize(
    ("keys", "said"),
    [
        ({"lost_sale_cost": None}, "the aim is to serve 95%"),
        ({"lost_sale_cost": None, "service_level": 0.9}, None),
        ({"lost_sale_cost": 2}, "nothing is worth ordering"),
        ({"lost_sale_cost": [2] * 27 + [3]}, None),
        ({"lost_sale_cost": 2, "discounts": {"kind": "all_units", "breaks": [[5, 0.5]]}}, None),
        ({"safety_stock": 2}, "cannot be promised"),
        ({"safety_stock": 2, "shortfall_cost": 1}, None),
        ({"early_discard": True}, "changes nothing"),
        ({"holding_cost": 0}, "as if money cost 0.3% of their price a day"),
        ({"holding_cost": 0, "shelf_life": 21}, None),
    ],
)
def test_a_key_that_is_taken_otherwise_is_named(keys, said):
    assert [said in text for text in texts("keys", item(**{"holding_cost": 0.1} | keys))] == [True] * bool(said)


@pytest.mark.parametrize(
    ("sales", "kind", "text"),
    [
        ([0] * 14 + [10] * 14, "few-sales", None),
        ([0] * 15 + [10] * 13, "few-sales", "It has only 13 days of sales, so the forecast is rough."),
        ([0] * 28, "no-sales", "It has no sales yet."),
        ([10] * 26 + [0] * 2, "not-selling", None),
        ([10, 0, 0] * 7 + [10] + [0] * 6, "not-selling", None),
        ([10, 0, 0] * 7 + [10] + [0] * 7, "not-selling", "It has not sold for 7 days."),
        ([99] * 9 + [4] * 56, "unusual-forecast", "far from the usual: 10 a day, against 4 lately."),
        ([0] * 9 + [6] * 19, "unusual-forecast", None),
    ],
)
def test_sales_that_are_few_or_have_stopped(sales, kind, text):
    assert [text in each for each in texts(kind, item(sales))] == [True] * bool(text)


def test_periods_that_are_no_days_need_only_six():
    assert texts("few-sales", item([10] * 6, periods=None)) == []
    assert "only 5 periods" in texts("few-sales", item([10] * 5, periods=None))[0]


@pytest.mark.parametrize(("coming", "text"), [(2, None), (3, "About 3 of its stock of 13 will go to waste.")])
def test_waste_is_worth_a_warning_above_a_fifth_of_the_stock(coming, text):
    receipts = [{"quantity": 10}, {"quantity": coming, "period": 1, "last_period": 0}]
    assert texts("waste", item(receipts=receipts), forecast=10) == [text] * bool(text)


def test_a_large_order_is_measured_against_the_best_days_and_the_smallest_lot():
    peaks = item([10, 10, 10, 10, 10, 30, 10] * 4, shelf_life=1)
    assert texts("large-order", peaks, 60) == []
    assert texts("large-order", peaks, 61) == ["The order is far above the usual: 1 day sold at most 30 lately."]
    assert texts("large-order", peaks.replace(min_lot=61), 61) == []


@pytest.mark.parametrize(("minimum", "size", "warned"), [(0, 24, True), (10, 138, False), (10, 144, True)])
def test_an_order_that_reaches_a_minimum_may_be_for_a_week(minimum, size, warned):
    """Milk comes daily and sells 10 a day. Twice a day's sales are 20, and twice a week's 140."""
    dairy = {"name": "Dairy", "items": ["Milk"], "min_order_value": minimum}
    order = ls.order(shop(dairy={"shelf_life": 30}, suppliers=[dairy]), policy=always(Milk=size), forecaster=steady(10))
    assert ("large-order" in [notice.kind for notice in order.notices]) == warned


def test_old_sales_are_measured_against_the_day_that_is_given_or_else_the_real_one():
    assert texts("old-sales", item(), today="2027-03-30") == []
    assert "end on 2027-03-28, long before 2027-03-31" in texts("old-sales", item(), today="2027-03-31")[0]

    def ending(days_ago):
        return item([10] * 3, periods=[str(date.today() - timedelta(days_ago + k)) for k in (2, 1, 0)])

    assert texts("old-sales", ending(1)) == []
    assert f"so this is the order of {date.today() - timedelta(1)}" in texts("old-sales", ending(2))[0]


@pytest.mark.parametrize(("start", "warned"), [(13, True), (14, False)])
def test_a_replay_that_begins_after_few_sales_says_so(start, warned):
    (comparison,) = service.backtest([shop(today=start)], [Strategy(policy=always(Milk=12))])
    assert [notice.kind for notice in comparison.history.notices] == ["few-sales"] * warned


def test_an_order_needs_sales_and_a_whole_week_of_rules():
    with pytest.raises(ls.InputError, match="no sales to learn from"):
        ls.order(shop([None] * 7))
    with pytest.raises(ls.InputError, match="Milk: rules by weekday need a whole week"):
        ls.order(shop([10] * 6, dairy={"no_delivery": "Tue"}))


@pytest.mark.parametrize(("capacity", "warned"), [(20, True), (200, False)])
def test_a_pack_that_does_not_fit_is_not_left_out_in_silence(capacity, warned):
    """Of a pack of 60, 50 are left after the first day."""
    fridge = {"name": "Fridge", "capacity": capacity, "volume": {"Milk": 1}}
    order = ls.order(shop(dairy={"shelf_life": 9, "lot_multiple": 60}, stores=[fridge]), forecaster=steady(10))
    text = "Milk will likely sell out, and is not ordered. Check that Fridge can hold its smallest lot and its"
    assert [each.startswith(text) for each in order.warnings] == [True] * warned
    assert order.items[0].quantity == (0 if warned else 60)
