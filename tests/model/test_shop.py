"""A shop is checked once, cannot be changed, and gives each item the demand of its dishes."""

import pickle
from datetime import date

import numpy as np
import pytest

from lotsizing import InputError, Shop
from lotsizing.model.shop import recorded_periods, today_of
from lotsizing.model.shop_items import demands_of, instances_of
from lotsizing.model.values import Receipt

MONDAY = date(2027, 3, 1)


def shop(**changes):
    keys = {
        "start": MONDAY,
        "sales": {"Pizza": [10, 20, 0, 5, 5, 5, 5], "Bread": [1, 1, 1, 1, 1, 1, None], "Cheese": [1, 0, 0, 0, 0, 0, 0]},
        "recipes": {"Pizza": {"Dough": 0.25, "Cheese": 0.1}, "Bread": {"Dough": 0.5}, "Dough": {"Flour": 0.6}},
        "items": [{"name": "Flour", "unit_cost": 1}, {"name": "Cheese", "unit_cost": 8, "code": "C-7"}],
    }
    return Shop(**keys | changes)


def items_of(shop, today):
    return instances_of(shop, today, demands_of(shop), [*shop.stock, *shop.orders])


def test_an_item_is_needed_for_its_own_sales_and_for_each_dish_that_it_goes_into():
    """A pizza takes 0.25 × 0.6 = 0.15 of flour and a bread 0.3. Cheese is also sold as itself."""
    flour, cheese = items_of(shop(sold_out={"Bread": [0, 1, 0, 0, 0, 0, 0]}), today=7)
    assert flour.demand.tolist() == [1.8, 3.3, 0.3, 1.05, 1.05, 1.05, 0.75]
    assert cheese.demand.tolist() == [2, 2, 0, 0.5, 0.5, 0.5, 0.5]
    assert (flour.sold_out.nonzero()[0].tolist(), cheese.sold_out.any()) == ([1], False)


def test_today_follows_the_last_sales_unless_it_is_given():
    unfinished = shop(sales={"Pizza": [3, 4, None, None], "Bread": [1, 1, 1, None]})
    assert (recorded_periods(unfinished), today_of(unfinished)) == (3, 3)
    assert [today_of(unfinished.replace(today=day)) for day in ("2027-03-02", date(2027, 3, 10), 2)] == [1, 9, 2]


def test_stock_and_orders_count_from_today():
    """Today is 8 March. The batch of the 5th is 3 days old, and lasts for today and 2 more days."""
    stocked = shop(
        stock=[{"item": "Cheese", "quantity": 2, "arrival": "2027-03-05", "expiry": date(2027, 3, 10)}],
        orders=[{"item": "Cheese", "quantity": 6, "arrival": "2027-03-09"}],
    )
    assert items_of(stocked, today=7)[1].receipts == (Receipt(2, 0, 3, 2), Receipt(6, 1, 0, None))


def test_a_supplier_gives_its_days_to_the_items_that_have_none():
    """Nothing is ordered on Sunday, so Monday's delivery is ordered on Saturday."""
    items = [{"name": "Flour", "unit_cost": 1}, {"name": "Cheese", "unit_cost": 8, "lead_time": 3}]
    mill = {"name": "Mill", "items": ["Flour", "Cheese"], "lead_time": 1, "no_delivery": "Sat-Sun", "no_order": ["Sun"]}
    flour, cheese = items_of(shop(items=items, suppliers=[mill]), today=7)
    assert (np.arange(7) - flour.order_periods).tolist() == [2, 1, 1, 1, 1, 1, 1]
    assert (np.arange(7) - cheese.order_periods).tolist() == [3, 3, 4, 3, 3, 3, 3]
    assert (flour.production_capacity == 0).tolist() == [False] * 5 + [True] * 2


def test_a_long_history_is_within_the_limits_if_the_items_expire():
    n = 5000
    items = [{"name": "Cheese", "unit_cost": 1, "shelf_life": 3}]
    long = Shop(periods=range(n), sales={"Cheese": [1] * n}, sold_out={"Cheese": [False] * n}, items=items)
    assert items_of(long, n)[0].demand.sum() == n


def test_a_shop_cannot_be_changed_but_can_be_copied():
    sales = np.ones(7)
    own = shop(
        sales={"Pizza": sales},
        sold_out={"Pizza": [True] + [False] * 6},
        stores=[{"name": "Fridge", "capacity": 9, "volume": {"Cheese": 1}}],
        stock=[{"item": "Cheese", "quantity": 2}],
        calendar=[{"date": "2027-03-09", "closed": True}],
    )
    sales[0] = 99
    for change in (
        lambda: setattr(own, "name", "other"),
        lambda: own.sales["Pizza"].fill(0),
        lambda: own.recipes["Pizza"].clear(),
        lambda: own.stores[0]["volume"].clear(),
    ):
        with pytest.raises((AttributeError, ValueError)):
            change()
    for copy in (pickle.loads(pickle.dumps(own)), own.replace()):
        assert items_of(copy, 7) == items_of(own, 7)
        assert (copy.sales["Pizza"][0], copy.stores, copy.calendar) == (1, own.stores, own.calendar)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"items": []}, "needs at least one"),
        ({"items": [{"unit_cost": 1}]}, r"items\[0\]: expected an object with a name"),
        ({"items": [{"name": "Flour", "unit_cost": -1}]}, 'item "Flour": unit_cost: -1 is negative'),
        ({"items": [{"name": "Flour", "demand": [1] * 7}]}, "takes this from the shop's sales"),
        ({"sales": {"Piza": [1]}}, "Did you mean Pizza"),
        ({"sales": {"Pizza": [1, 2], "Bread": [1]}}, 'sales of "Bread": expected a list of 2 numbers'),
        ({"sales": {"Pizza": [1, -2]}}, "period 1: -2.0 is negative"),
        ({"sales": {"Pizza": [1, "many"]}}, "expected a list of numbers"),
        ({"recipes": {"Pizza": {"Ham": 1}}}, 'recipe of "Pizza": unknown item or dish "Ham"'),
        ({"recipes": {"Pizza": {"Bread": 1}, "Bread": {"Pizza": 1}}}, "make a circle"),
        ({"recipes": ["Pizza"]}, "recipes: expected an object"),
        ({"stock": [{"item": "Pizza", "quantity": 1}]}, r'stock\[0\]: unknown item "Pizza"'),
        ({"stock": [{"item": "Flour", "qty": 1}]}, 'unknown key "qty"'),
        ({"stock": [{"item": "Flour", "quantity": 1, "expiry": "soon"}]}, '"soon" is not a date'),
        ({"calendar": [{"date": "2027-03-09"}]}, "closed or a factor"),
        ({"calendar": [{"date": "2027-03-09", "until": "2027-03-08", "factor": 2}]}, "until: this must lie"),
        ({"suppliers": [{"name": "Mill", "items": ["Flower"]}]}, 'unknown item "Flower"'),
        ({"today": "2037-01-01"}, "today: it is far from the sales"),
        ({"periods": list("abcdefg")}, "Give one of them"),
        ({"step": "year"}, 'unknown step "year"'),
    ],
)
def test_a_mistake_is_named_with_its_place(changes, message):
    with pytest.raises(InputError, match=message):
        shop(**changes)
