"""The report of orders by item. Today is Monday 2 March 2026, and the forecast is 10 a day."""

from dataclasses import replace
from datetime import date

import numpy as np
import pytest

from lotsizing.ordering.order_results import Failure
from lotsizing.reports.orders.tables import LEGEND
from report_orders import by_item, item, ordered
from report_parts import held, on_page, on_screen
from report_plans import days

_ = None
REASONS = {"on_hand": 7, "on_order": 24, "expiring": 3, "covers": 2, "demand": (20.4, 15, 26), "risk": 0.4, "waste": 6}
OUTLOOK = {"mean": np.array([10, 12.4, 0]), "low": np.array([8, 0, 0]), "high": np.array([13, 16, 0])}


@pytest.fixture(scope="module")
def milk():
    """12 l arrive tomorrow."""
    return ordered(item(lot_multiple=6), ahead=3, **REASONS, **OUTLOOK)


def test_an_order_stands_beside_its_reasons(milk):
    expected = {
        "Item": ["Milk"],
        "Order": ["12 l"],
        "Packs": ["2 × 6"],
        "Arrives": ["Tue 3 Mar"],
        "Stock": ["7 + 24"],
        "Demand": ["20 (15–26)"],
        "Sells out": ["40%"],
        "Waste": ["6"],
    }
    for shown in on_screen(by_item(milk)), on_page(by_item(milk)):
        assert (shown.headings[0][0], shown.tables[0]) == ("Orders for Mon 2 Mar 2026", expected)


def test_of_several_lots_the_first_has_the_reasons(milk):
    """As before a weekend, when three days are ordered at once."""
    report = by_item(replace(milk, orders=((0, 0.0), (1, 12.0), (2, 18.0))))
    table = on_screen(report).tables[0]
    assert (table["Order"], table["Packs"]) == (["12 l", "18 l"], ["2 × 6", "3 × 6"])
    assert (table["Arrives"], table["Stock"]) == (["Tue 3 Mar", "Wed 4 Mar"], ["7 + 24", ""])
    assert ("Milk", "12 l, 18 l") in on_page(report).headings
    assert on_page(report).headings[0][1] == "1 of 1 item to order"
    assert held(report.csv()) == {
        "item": ["Milk", "Milk"],
        "order date": ["2026-03-02", "2026-03-02"],
        "arrival": ["2026-03-03", "2026-03-04"],
        "quantity": [12, 18],
        "cost": [5 + 24, 5 + 36],
        "use by": ["2026-03-05", "2026-03-06"],
        "packs": [2, 3],
        "unit": ["l", "l"],
    }


def test_an_item_without_an_order_is_shown_but_is_not_on_the_order_sheet(milk):
    nothing = replace(milk, orders=((1, 0.0),), quantity=0.0, on_order=0, waste=0)
    assert on_screen(by_item(nothing)).tables[0] == {
        "Item": ["Milk"],
        "Order": ["none"],
        "Stock": ["7"],
        "Demand": ["20 (15–26)"],
        "Sells out": ["40%"],
    }
    report = by_item(nothing, milk, Failure("Eggs", "auto", "No forecast."))
    assert held(report.sheets()["Orders"])["quantity"] == [12]
    assert on_page(report).headings[0] == ("Orders for Mon 2 Mar 2026", "1 of 3 items to order")


@pytest.mark.parametrize(("waste", "shown"), [(0.05, None), (0.07, ["0.07"])])
def test_waste_is_shown_from_half_a_percent_of_the_order(milk, waste, shown):
    assert on_screen(by_item(replace(milk, waste=waste))).tables[0].get("Waste") == shown


@pytest.mark.parametrize(("pack", "packs"), [(None, None), (1, None), (0.5, ["24 × 0.5"]), (12, ["1 × 12"])])
def test_packs_of_one_are_not_mentioned(pack, packs):
    assert on_screen(by_item(ordered(item(lot_multiple=pack), ahead=2))).tables[0].get("Packs") == packs


def test_an_order_costs_the_prices_of_its_arrival_less_its_discount():
    """Tuesdays have a setup of 20 and a price of 2.001. A quarter is off: 20 + 12 × 1.50075."""
    prices = {"setup_cost": [10, 20, 30, 40, 50, 60, 70] * 2, "unit_cost": [1, 2.001, 3, 4, 5, 6, 7] * 2}
    milk = ordered(item(**prices, discounts={"kind": "all_units", "breaks": [[10, 0.25]]}))
    assert held(by_item(milk).csv())["cost"] == [38.01]


@pytest.mark.parametrize(("life", "use_by"), [(None, None), (1, "2026-03-03"), (30, "2026-04-01")])
def test_the_day_of_arrival_counts_towards_the_shelf_life(life, use_by):
    assert held(by_item(ordered(item(shelf_life=life))).csv())["use by"] == [use_by]


@pytest.mark.parametrize(
    ("periods", "title", "arrives", "cell"),
    [
        (["2026-02-16", "2026-02-23"], "2 Mar 2026", "9 Mar", date(2026, 3, 9)),
        (["2026-01", "2026-02"], "Mar 2026", "Apr 2026", "2026-04"),
        (["W8", "W9"], "W10", "W11", "W11"),
    ],
)
def test_periods_go_on_past_the_last_sale(periods, title, arrives, cell):
    report = by_item(ordered(item(past=2, periods=periods)))
    shown, sheet = on_screen(report), report.csv()
    assert (shown.headings[0][0], shown.tables[0]["Arrives"]) == (f"Orders for {title}", [arrives])
    assert [column.value(sheet.rows[0]).cell for column in sheet.columns if column.header == "arrival"] == [cell]


SELLS = "The 2 days to Tue 3 Mar should sell 20 (from 15 to 26)."


@pytest.mark.parametrize(
    ("figures", "said"),
    [
        ({}, f"7 on hand and 24 on order, of which about 3 will go to waste. {SELLS}"),
        ({"expiring": 0.7}, f"7 on hand and 24 on order, of which about 0.7 will go to waste. {SELLS}"),
        ({"expiring": 0.6}, f"7 on hand and 24 on order. {SELLS}"),
        ({"on_order": 0, "expiring": 0}, f"7 on hand. {SELLS}"),
        ({"on_hand": 0, "on_order": 0, "expiring": 0}, f"0 on hand. {SELLS}"),
        ({"orders": (), "expiring": 0}, f"7 on hand and 24 on order. {SELLS} Nothing can be ordered today."),
    ],
)
def test_the_reasons_name_waste_above_2_in_100_of_the_stock(milk, figures, said):
    report = by_item(replace(milk, **figures))
    assert (on_screen(report).texts[1], on_page(report).texts[1]) == (f"Milk: {said}", said)


def test_the_reasons_say_when_the_day_of_arrival_is_closed():
    closed = ordered(item(production_capacity=[99, 0, 99, 99, 99, 99, 99] * 2), size=0)
    assert on_screen(by_item(closed)).texts[-1].endswith(" Nothing can arrive on Tue 3 Mar.")
    assert "Nothing" not in on_screen(by_item(replace(closed, orders=((1, 0.0), (2, 0.0))))).texts[-1]


def test_warnings_are_shown_under_their_items_name(milk):
    report = by_item(replace(milk, warnings=("Look.", "Count.")))
    assert on_screen(report).warnings == on_page(report).warnings == ["Milk: Look.", "Milk: Count."]
    assert held(report.sheets()["Why"])["note"] == ["Look. Count."]


def test_the_sheet_of_reasons_ends_with_the_failures(milk):
    assert held(by_item(Failure("Eggs", "auto", "No forecast."), milk).sheets()["Why"]) == {
        "item": ["Milk", "Eggs"],
        "on hand": [7, _],
        "on order": [24, _],
        "expiring": [3, _],
        "periods covered": [2, _],
        "demand": [20.4, _],
        "low": [15, _],
        "high": [26, _],
        "sells out": [0.4, _],
        "waste": [6, _],
        "due today": [0, _],
        "counted": [_, _],
        "count today": ["", _],
        "fetch": [_, _],
        "note": ["", "No forecast."],
    }


def test_the_outlook_has_the_forecast_and_what_arrives():
    """The 7 that come today count as on hand."""
    receipts = [{"quantity": 7}, {"quantity": 20, "period": 2}, {"quantity": 4, "period": 2}]
    report = by_item(ordered(item(receipts=receipts), ahead=3, **OUTLOOK))
    assert on_page(report).table_with("Forecast") == {
        "Day": ["Mon 2 Mar", "Tue 3 Mar", "Wed 4 Mar"],
        "Forecast": ["10", "12", "0"],
        "Range": ["8–13", "0–16", ""],
        "On order": ["", "", "24"],
        "Arrives": ["", "12", "12"],
    }
    assert on_screen(report).tables[1] == {
        "": ["Forecast", "On order", "Arrives"],
        "Mon 2": ["10", "", ""],
        "Tue 3": ["12", "", "12"],
        "Wed 4": ["0", "24", "12"],
    }
    assert held(report.sheets()["Outlook"]) == {
        "item": ["Milk"] * 3,
        "period": days(3),
        "forecast": [10, 12.4, 0],
        "low": [8, 0, 0],
        "high": [13, 16, 0],
        "arrives": [0, 12, 12],
    }


def test_the_screen_has_the_outlook_a_week_at_a_time():
    first, second = on_screen(by_item(ordered(item(), ahead=9))).tables[1:]
    assert list(first) == ["", "Mon 2", "Tue 3", "Wed 4", "Thu 5", "Fri 6", "Sat 7", "Sun 8"]
    assert second == {"": ["Forecast", "Arrives"], "Mon 9": ["10", "12"], "Tue 10": ["10", "12"]}


HINT = "For {}each outlook, add --full, or --out orders.xlsx or --out orders.html."


@pytest.mark.parametrize(
    ("count", "full", "rows", "outlooks", "hints"),
    [
        (5, False, 5, 5, []),
        (6, False, 6, 0, [HINT.format("")]),
        (60, False, 60, 0, [HINT.format("")]),
        (62, False, 60, 0, [HINT.format("the other 2 items and ")]),
        (62, True, 62, 62, []),
    ],
)
def test_the_screen_has_5_outlooks_and_60_orders(milk, count, full, rows, outlooks, hints):
    shown = on_screen(by_item(*[replace(milk, warnings=("Look.",))] * count), full=full)
    assert (len(shown.tables[0]["Item"]), len(shown.warnings), len(shown.tables) - 1) == (rows, rows, outlooks)
    assert [text for text in shown.texts if not text.startswith("Milk")] == [LEGEND, *hints]


def test_the_page_unfolds_up_to_10_items(milk):
    assert [on_page(by_item(*[milk] * count)).layout("Milk") for count in (10, 11)] == ["open", "closed"]


def test_json_has_a_line_for_each_item_in_turn(milk):
    failure = Failure("Eggs", "auto", "No forecast.")
    assert list(by_item(failure, milk).documents()) == [failure.to_dict(), milk.to_dict()]
    assert list(by_item(milk).sheets()) == ["Orders", "Why", "Outlook"]


def chart_of(order):
    return on_page(by_item(order)).chart("Recent sales and the forecast")


def test_the_chart_has_the_sales_and_then_the_forecast_in_its_range():
    chart = chart_of(ordered(item(past=3, demand=[4, 5, 6]), ahead=3, **OUTLOOK))
    assert chart.values == {
        "sales": [4, 5, 6, _, _, _],
        "8 times in 10": [_, _, _, 13, 16, _],
        "forecast": [_, _, _, 10, 12.4, 0],
    }
    assert chart.bases["8 times in 10"] == [_, _, _, 8, 0, _]
    assert (chart.dates[0], chart.dates[2]) == ("27 Feb", "1 Mar")


def test_the_chart_has_at_most_35_days_of_sales_and_77_of_the_forecast():
    chart = chart_of(ordered(item(past=40, demand=list(range(40))), size=0, ahead=80))
    assert chart.values["sales"] == [*range(5, 40)] + [_] * 77
    assert chart.values["forecast"] == [_] * 35 + [10] * 77
    assert chart.dates[0] == "26 Jan"


def test_what_is_expected_from_today_on_is_not_drawn_as_sales():
    chart = chart_of(ordered(item(past=4, demand=[4, 5, 6, 7]), ahead=2, today="2026-02-28"))
    assert chart.values["sales"] == [4, 5, _, _]


def test_dates_and_prices_count_from_today_if_the_sales_end_earlier():
    """The sales end on Sunday, and today is Wednesday. Thursday's price is 4, and nothing arrives on a Friday."""
    milk = item(past=7, unit_cost=[1, 2, 3, 4, 5, 6, 7], production_capacity=[99, 99, 99, 99, 0, 99, 99])
    report = by_item(made := ordered(milk, ahead=2, today="2026-03-04"))
    sheet = held(report.csv())
    assert (sheet["order date"], sheet["arrival"], sheet["cost"]) == (["2026-03-04"], ["2026-03-05"], [5 + 48])
    assert (chart_of(made).values["sales"], chart_of(made).values["forecast"]) == (
        [10] * 7 + [_] * 4,
        [_] * 9 + [10] * 2,
    )
    closed = on_screen(by_item(ordered(milk, size=0, today="2026-03-05")))
    assert closed.texts[-1].endswith(" Nothing can arrive on Fri 6 Mar.")
