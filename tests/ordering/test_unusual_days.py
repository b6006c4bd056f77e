"""Parties, new dishes, suppliers' days and deadlines, and what to count or fetch first. Today is Tuesday, day 35."""

from datetime import date, datetime, timedelta

import pytest

import lotsizing as ls

COSTS = {"unit_cost": 1, "lost_sale_cost": 6, "holding_cost": 0.02, "lead_time": 1, "shelf_life": 8}
RECIPES = {"Pancakes": {"Milk": 0.5}, "Scones": {"Milk": 0.25, "Flour": 1}, "Waffles": {"Flour": 1}}


def shop(**changes):
    given = {
        "start": "2027-02-02",
        "sales": {"Pancakes": [20] * 35, "Scones": [10] * 35},
        "recipes": RECIPES,
        "items": [{"name": name, **COSTS} for name in ("Milk", "Flour")],
        "stock": [{"item": name, "quantity": 14} for name in ("Milk", "Flour")],
    }
    return ls.Shop(**given | changes)


def means(**changes):
    """The forecasts of milk and of flour for four days."""
    return [pytest.approx(order.mean[:4].tolist(), abs=0.15) for order in ls.order(shop(**changes)).items]


def test_a_party_comes_on_top_and_a_past_one_is_not_learnt():
    past = [{"date": t, "item": "Pancakes", "extra": 30} for t in range(0, 35, 7)]
    sales = {"Pancakes": [50, *[20] * 6] * 5, "Scones": [10] * 35}
    calendar = [*past, {"date": 36, "until": 37, "item": "Pancakes", "extra": 40}]
    assert means(sales=sales, calendar=calendar) == [[12.5, 32.5, 32.5, 12.5], [10] * 4]


def test_a_dish_off_the_menu_leaves_the_others_and_the_deliveries():
    calendar = [{"date": 36, "until": 37, "item": "Pancakes", "factor": 0}]
    assert means(calendar=calendar) == [[12.5, 2.5, 2.5, 12.5], [10] * 4]
    assert ls.order(shop(calendar=calendar, stock=[])).items[0].quantity > 0


def test_the_weeks_in_which_a_dish_was_off_do_not_lower_its_forecast():
    sales = {"Pancakes": [20] * 21 + [0] * 14, "Scones": [10] * 35}
    assert means(sales=sales, calendar=[{"date": 21, "until": 34, "item": "Pancakes", "factor": 0}])[0] == [12.5] * 4


@pytest.mark.parametrize(("days", "flour"), [(0, 30), (3, 10 + 5 + 15 * 3 / 7), (25, 15)])
def test_a_new_dish_is_as_expected_until_its_own_sales_say_more(days, flour):
    """It sells 5 a day. After 3 days, the 20 expected weigh 3/6 × 18/21."""
    sales = {"Pancakes": [20] * 35, "Scones": [10] * 35, "Waffles": [0] * (35 - days) + [5] * days}
    found = ls.order(shop(sales=sales, calendar=[{"date": 35 - days, "item": "Waffles", "expect": 20}])).items[1]
    assert found.mean[0] == pytest.approx(flour, rel=0.03)


def test_a_future_row_of_one_dish_changes_that_dish_alone():
    sales = {"Pancakes": [20] * 35 + [None, 30], "Scones": [10] * 35 + [None, None]}
    assert means(sales=sales, today=35) == [[12.5, 17.5, 12.5, 12.5], [10] * 4]


def suppliers(**dairy):
    return [{"name": "Dairy", "items": ["Milk"], **dairy}, {"name": "Mill", "items": ["Flour"]}]


def test_a_suppliers_holiday_is_covered_by_its_own_order_alone():
    calendar = [{"date": 37, "until": 39, "supplier": "Dairy", "closed": True}]
    milk, flour = ls.order(shop(suppliers=suppliers(), calendar=calendar)).items
    assert (milk.outlook[2:5].tolist(), milk.mean[3]) == ([0, 0, 0], pytest.approx(12.5, abs=0.1))
    assert milk.quantity > 4 * 12 > 2 * flour.quantity


def test_only_the_delivery_days_have_deliveries():
    milk = ls.order(shop(suppliers=suppliers(delivery_days="Wed, Sat"))).items[0]
    assert milk.outlook.nonzero()[0].tolist() == [1, 4]


@pytest.mark.parametrize(
    ("time", "rules", "arrives"),
    [
        ("14:00", {}, "2027-03-10"),
        ("14:01", {}, "2027-03-11"),
        ("3 pm", {"no_order": "Wed"}, "2027-03-12"),
        ("15:00", {"no_delivery": "Thu"}, "2027-03-12"),
        (None, {}, "2027-03-10"),
    ],
)
def test_after_the_deadline_the_order_arrives_later(time, rules, arrives):
    found = ls.order(shop(suppliers=suppliers(order_by="14:00", **rules), time=time))
    assert [(each.arrives, each.quantity > 0) for each in found.items] == [(arrives, True), ("2027-03-10", True)]
    assert any("past 14:00, the deadline of Dairy" in text for text in found.warnings) == (arrives > "2027-03-10")


def test_the_clock_counts_if_today_is_the_computers_date(monkeypatch):
    class Evening(datetime):
        @classmethod
        def now(cls, tz=None):
            return datetime.combine(date.today(), datetime.max.time())

    monkeypatch.setattr("lotsizing.ordering.supplier_days.datetime", Evening)
    found = ls.order(shop(start=date.today() - timedelta(35), suppliers=suppliers(order_by="14:00")))
    assert found.items[0].arrives == str(date.today() + timedelta(2))


def test_a_further_order_of_one_day_has_its_own_number():
    sent = {"item": "Milk", "quantity": 1, "ordered": 35, "arrival": 36, "sent": True, "number": "20270309-1"}
    found = ls.order(shop(suppliers=suppliers(), orders=[sent]))
    assert [purchase.number for purchase in found.orders] == ["20270309-1-2", "20270309-2"]


@pytest.mark.parametrize(("stock", "lead_time", "fetch"), [(4, 1, 6), (4, 2, 16), (14, 1, 0), (0, 0, 0)])
def test_what_runs_out_before_an_order_can_arrive_is_to_be_fetched(stock, lead_time, fetch):
    items = [{"name": name, **COSTS, "lead_time": lead_time} for name in ("Milk", "Flour")]
    flour = ls.order(shop(items=items, stock=[{"item": "Flour", "quantity": stock}])).items[1]
    assert flour.fetch == pytest.approx(fetch, abs=1) and bool(flour.fetch) == bool(fetch)


def test_nothing_is_fetched_for_the_days_that_it_would_not_last():
    """No order comes for 5 days, at 10 a day. What is bought today lasts for 2."""
    items = [{"name": name, **COSTS, "lead_time": 5, "shelf_life": 2} for name in ("Milk", "Flour")]
    assert ls.order(shop(items=items, stock=[{"item": "Flour", "quantity": 30}])).items[1].fetch == 0


def test_what_is_fetched_comes_on_top_of_the_days_delivery():
    line, row = {"item": "Flour", "quantity": 24, "arrival": 35}, {"item": "Flour", "date": 35, "quantity": 6}
    due = [ls.stock(shop(orders=[line], deliveries=[row | {"extra": x}])).items[1].due_today for x in (True, False)]
    assert due == [30, 6]


def test_a_missing_export_is_not_learnt_but_a_weekday_without_any_is():
    sales = [*[10, 10, None, 10, 10, 10, 10] * 4, 10, 10, None, 10, 10, None, 10]
    assert means(sales={"Scones": sales})[1] == [10, 10, 0, 10]


@pytest.mark.parametrize(("count", "thrown", "doubts"), [(12_400, 0, ["count"]), (30, 900, ["waste"]), (90, 5, [])])
def test_a_record_far_above_the_books_is_questioned(count, thrown, doubts):
    counts = [{"item": "Flour", "date": 32, "quantity": 40}, {"item": "Flour", "date": 34, "quantity": count}]
    found = ls.stock(shop(stock=[], counts=counts, waste=[{"item": "Flour", "date": 34, "quantity": thrown}]))
    assert [each.text.split()[2] for each in found.notices if each.kind == "far-from-books"] == doubts


def test_an_order_that_is_due_in_a_suppliers_holiday_gets_a_warning():
    away = [{"date": 36, "supplier": suppliers()[0]["name"], "closed": True}]
    for arrival, warned in ((36, True), (37, False)):
        lines = [{"item": suppliers()[0]["items"][0], "quantity": 5, "arrival": arrival}]
        found = ls.order(shop(suppliers=suppliers(), calendar=away, orders=lines))
        assert any(each.kind == "supplier-away" for each in found.notices) == warned


def test_goods_that_keep_are_not_bought_for_months_and_cost_what_was_given():
    flour = {"name": "Flour", "unit_cost": 0.9, "lost_sale_cost": 20, "shelf_life": 180, "lead_time": 1}
    bakery = ls.Shop(
        start="2027-01-01",
        sales={"Flour": [10, 14, 9, 12, 15, 13, 11] * 10},
        items=[flour],
        suppliers=[{"name": "Mill", "items": ["Flour"], "delivery_cost": 15, "free_delivery_from": 900}],
    )
    found = ls.order(bakery)
    assert 7 * 12 < found.items[0].quantity < 35 * 12
    assert any("as if money cost 0.3% of their price a day" in notice.text for notice in found.notices)
    assert ls.backtest(bakery, test=14).costs.holding == 0


def counting(prices, counted, **flags):
    """The items that are asked for. Each sells 10 a day, and has 12 left by the books."""
    names = [f"item {k}" for k in range(len(prices))]
    items = [
        {"name": name, **COSTS, "unit_cost": p, "lost_sale_cost": 6 * p, "shelf_life": 60}
        for name, p in zip(names, prices, strict=True)
    ]
    counts = [
        {"item": name, "date": 35 - ago, "quantity": 10 * ago + 12}
        for name, ago in zip(names, counted, strict=True)
        if ago is not None
    ]
    found = ls.order(
        ls.Shop(start="2027-02-02", sales=dict.fromkeys(names, [10] * 35), items=items, counts=counts), **flags
    )
    return [k for k, order in enumerate(found.items) if order.count_today]


def test_the_dear_and_the_long_uncounted_are_asked_for_up_to_a_fifth():
    assert counting([1, 1, 9, 1, 1, 1, 1, 1, 1, 1], [2, 2, 2, 2, 2, 2, 2, 9, 2, 2]) == [2, 7]
    assert counting([1, 1, 9, 1, 1], [2] * 5, most_counts=0) == []


def test_what_was_counted_today_is_taken_off_and_what_never_was_is_always_asked_for():
    assert counting([1, 1, 9, 1, 1], [0, 2, 2, 2, 2]) == []
    assert counting([1, 1, 9, 1, 1], [None, None, 2, 2, 2]) == [0, 1]
