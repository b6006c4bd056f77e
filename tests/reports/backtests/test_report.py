"""The tables, sentences and charts of backtests whose results are set by hand. The replay begins on 2 March 2026."""

from dataclasses import replace
from datetime import date
from functools import cache
from xml.etree import ElementTree

import numpy as np
import pytest

from lotsizing import RULES, Instance, Site, backtest
from lotsizing.model.audit import Costs
from lotsizing.model.site_solution import Delivery
from lotsizing.ordering.accuracy import Accuracy
from lotsizing.ordering.backtest_results import Comparison, as_site_backtest
from lotsizing.ordering.order_results import Failure, history_of
from lotsizing.reports.backtests.report import BacktestReport
from report_parts import held, on_page, on_screen
from report_plans import days

_ = None


class Ten:
    rules = RULES

    def order(self, state):
        return 10


class TenOfEach:
    rules = RULES
    plans = "site"

    def order(self, state):
        return dict.fromkeys(state.due, 10)


def item(name, test, **keys):
    return Instance(name=name, periods=days(7 + test, date(2026, 2, 23)), demand=[10] * (7 + test), **keys)


@cache
def replayed(name="Milk", test=3, **keys):
    """10 arrive and 10 are sold each day."""
    return replace(backtest(item(name, test, unit_cost=1, **keys), test=test, policy=Ten), accuracy=())


def costing(made, policy, cost, **series):
    """The cost is spread evenly over the days."""
    series = {key: np.resize(values, len(made.demand)).astype(float) for key, values in series.items()}
    spent = np.full(len(made.demand), cost / len(made.demand))
    return replace(made, policy=policy, spent=spent, costs=Costs(0, cost, 0, 0, 0, 0, 0), accuracy=(), **series)


def compared(*outcomes, curve=()):
    sites = [each if isinstance(each, Failure) else as_site_backtest(each) for each in outcomes]
    history = next(history_of(each) for each in sites if not isinstance(each, Failure))
    return Comparison(history, sites, [as_site_backtest(each) for each in curve])


def report(*comparisons):
    return BacktestReport(comparisons)


PRICED = {"lost_sale_cost": 5}
SERIES = {"demand": [9, 12, 19], "production": [20, 0, 30], "stock": [8, 1, 6], "lost": [0, 4, 0], "waste": [3, 0, 7]}
FAILED = Failure("Eggs", "ours", "It broke.")


def milk():
    """Ours loses 4 of 40, wastes 10 of 50, and saves 30 of 120."""
    return compared(costing(replayed(**PRICED), "ours", 90, **SERIES), costing(replayed(**PRICED), "par-sheet", 120))


def eggs():
    """Ours costs 10 more than 80."""
    made = replayed("Eggs", **PRICED)
    return compared(costing(made, "ours", 90), costing(made, "par-sheet", 80), costing(made, "hindsight", 60))


@cache
def shop():
    """Each of two items costs 30, and each of three deliveries 2. The par sheet has one, for 9."""
    dairy = {"name": "Dairy", "items": ["A", "B"], "delivery_cost": 2}
    site = Site(name="Shop", items=[item(name, 3, unit_cost=1, **PRICED) for name in "AB"], suppliers=[dairy])
    made = backtest(site, test=3, policy=TenOfEach)
    ours, theirs = (
        tuple(replace(each, policy=name, accuracy=()) for each in made.items) for name in ("ours", "par-sheet")
    )
    outcomes = [replace(made, items=ours), replace(made, items=theirs, orders=(Delivery("Dairy", 0, 60, 9),))]
    return Comparison(history_of(made), outcomes)


def test_each_policy_has_its_cost_its_shares_and_its_saving():
    expected = {
        "Policy": ["ours", "par-sheet"],
        "Cost": ["90.00", "120.00"],
        "Served": ["90.0%", "100.0%"],
        "Wasted": ["20.0%", "0.0%"],
        "Saves on par sheet": ["30.00 (25.0%)", ""],
    }
    screen, page = on_screen(report(milk())), on_page(report(milk()))
    assert screen.tables == page.tables == [expected]
    assert screen.headings == [("Milk", "3 days, 2 Mar 2026 to 4 Mar 2026")]
    assert page.headings[0] == ("Replay of past sales: Milk", "3 days, 2 Mar 2026 to 4 Mar 2026")


def test_the_total_adds_up_money_and_takes_the_mean_of_shares():
    """30 - 10 are saved, of 120 + 80. Hindsight has not replayed the milk, and so has no total."""
    expected = {
        "Policy": ["ours", "par-sheet"],
        "Cost": ["180.00", "200.00"],
        "Served": ["95.0%", "100.0%"],
        "Wasted": ["10.0%", "0.0%"],
        "Saves on par sheet": ["20.00 (10.0%)", ""],
    }
    screen, page = on_screen(report(eggs(), milk())), on_page(report(eggs(), milk()))
    assert (screen.headings[-1][0], screen.tables[-1]) == ("All 2 items", expected)
    assert (page.headings[0][0], page.tables[0]) == ("Replay of past sales: 2 items", expected)
    assert page.tables[1]["Saves on par sheet"] == ["-10.00 (-12.5%)", "", "20.00 (25.0%)"]


def test_the_forecast_has_the_mean_accuracy_of_the_items():
    judged = {"Milk": Accuracy("auto", 0.1, -0.03, 0.7), "Eggs": Accuracy("auto", 0.3, 0.01, 0.8)}
    both = report(*(compared(replace(replayed(name), accuracy=(own,))) for name, own in judged.items()))
    expected = {"Forecast": ["auto"], "Error": ["20.0%"], "Bias": ["-1.0%"], "In its 80% band": ["75.0%"]}
    assert on_screen(both).tables[-1] == on_page(both).tables[1] == expected


def test_there_is_no_total_in_two_currencies():
    both = report(milk(), compared(replayed("Eggs", currency="USD")))
    assert [title for title, _ in on_screen(both).headings] == ["Milk", "Eggs"]
    assert len(on_page(both).tables) == 2


def test_a_policy_that_costs_nothing_saves_no_share_of_nothing():
    free = compared(*(costing(replayed(test=21), policy, 0) for policy in ("ours", "par-sheet")))
    table = on_screen(report(free)).tables[0]
    assert (table["Saves on par sheet"], table["± error"]) == (["0.00 (0.0%)", ""], ["0.0%", ""])


def test_the_sheets_have_each_policy_and_each_day():
    sheets = report(milk()).sheets()
    assert held(sheets["Summary"]) == {
        "item": ["Milk", "Milk"],
        "policy": ["ours", "par-sheet"],
        "cost": [90, 120],
        "served": [0.9, 1],
        "wasted": [0.2, 0],
        "saving": [30, _],
        "saving_error": [_, _],
    }
    periods = held(sheets["Periods"])
    assert periods["policy"] == ["ours"] * 3 + ["par-sheet"] * 3
    assert {name: periods[name][:3] for name in ("period", *SERIES)} == {"period": days(3), **SERIES}


def test_json_has_each_saving_and_each_failure():
    ours, baseline, failed, _ = report(milk(), compared(FAILED, replayed("Eggs"))).documents()
    assert (ours["format"], ours["lost"], ours["saving"], ours["saving_error"]) == (
        "lotsizing-backtest/1",
        [0, 4, 0],
        30,
        None,
    )
    assert baseline["saving"] is None
    assert failed == {"format": ours["format"], "name": "Eggs", "policy": "ours", "cost": None, "reason": "It broke."}


def test_an_item_that_no_policy_could_replay_is_named_and_left_out_of_the_total():
    failed = Comparison(eggs().history, [FAILED])
    both = report(failed, milk())
    assert held(both.csv())["cost"] == [_, 90, 120]
    assert on_page(both).texts[0] == "Eggs, ours: It broke."
    assert on_page(both).tables == on_screen(both).tables == on_screen(report(milk())).tables
    assert (on_screen(report(failed)).texts, on_page(report(failed)).tables) == ([], [])


def test_a_site_counts_its_deliveries_and_its_items_leave_out_the_fees():
    said = "Deliveries and their fees: ours 3 for 6.00, par-sheet 1 for 9.00. An item's own cost leaves the fees out."
    assert on_screen(report(shop())).texts[0] == on_page(report(shop())).texts[0] == said
    costs = [["66.00", "69.00"], ["30.00", "30.00"], ["30.00", "30.00"]]
    assert [table["Cost"] for table in on_screen(report(shop())).tables] == costs[:1]
    assert [table["Cost"] for table in on_screen(report(shop()), full=True).tables] == costs
    assert [table["Cost"] for table in on_page(report(shop())).tables] == costs
    sheets = report(shop()).sheets()
    assert held(sheets["Summary"])["item"] == ["Shop", "Shop", "A", "A", "B", "B"]
    assert held(sheets["Periods"])["item"] == ["A"] * 6 + ["B"] * 6
    document = next(report(shop()).documents())
    assert (document["format"], document["cost"], document["saving"]) == ("lotsizing-site-backtest/1", 66, 3)


def notes(*comparisons, full=False):
    """Those between the two that every screen has, and the hints after them."""
    texts = on_screen(report(*comparisons), full=full).texts
    return [text for text in texts if not text.startswith(("Recorded sales", "The costs are", "Deliveries"))]


def test_the_service_levels_are_named_where_lost_sales_are_free():
    aims = [replayed(), replayed("Eggs", service_level=0.9), replayed("Ham")]
    said = "Lost sales are free, so a saving counts only if both policies serve 90% or 95% of demand."
    assert notes(milk(), *map(compared, aims)) == [said]
    assert said in on_page(report(*map(compared, aims))).texts


def test_the_hints_name_only_the_flags_that_would_show_more():
    each_item = ["For each item, add --full or --out replay.html."]
    assert notes(compared(replayed(**PRICED))) == ["To see what it saves on a par sheet, add --compare."]
    assert notes(milk(), shop()) == notes(*[milk() for _ in range(11)]) == each_item
    assert notes(shop(), full=True) == notes(*[milk() for _ in range(10)]) == []


@pytest.mark.parametrize(("count", "tables", "layout"), [(10, 11, "open"), (11, 1, "closed")])
def test_up_to_10_items_are_shown_one_by_one(count, tables, layout):
    many = report(*[milk() for _ in range(count)])
    assert (len(on_screen(many).tables), on_page(many).layout("Milk")) == (tables, layout)


def test_the_charts_have_the_days_of_the_first_policy():
    page = on_page(report(milk()))
    sales = page.chart("Sales and orders under ours")
    assert sales.values == {"served": [9, 8, 19], "lost": [_, 12, _], "arrives": [20, _, 30]}
    assert (sales.bases["lost"], sales.dates) == ([_, 8, _], {0: "2 Mar", 1: "3 Mar", 2: "4 Mar"})
    assert page.chart("Stock and waste").values == {"stock": [8, 1, 6], "waste": [3, 0, 7]}
    assert [figure.detail for figure in page.figures] == ["", ""]


def test_a_long_replay_is_drawn_by_week_and_its_end_by_day():
    """115 days are 16 weeks and 3 days. A week's stock is its mean, and all else is added up."""
    made = costing(replayed(test=115), "ours", 1, demand=[2], production=[3], waste=[1], stock=[9, 0, 0, 3, 3, 6, 7])
    page = on_page(report(compared(made)))
    assert [figure.detail for figure in page.figures] == ["by 7 days"] * 2 + ["the last 56"] * 2
    sales = page.chart("Sales and orders under ours").values
    assert (sales["served"], sales["arrives"]) == ([14] * 16 + [6], [21] * 16 + [9])
    assert page.chart("Stock and waste").values == {"mean stock": [4] * 16 + [3], "waste": [7] * 16 + [3]}
    assert page.chart("Stock and waste", 1).values["stock"] == [3, 3, 6, 7, 9, _, _] * 8
    assert len(on_page(report(compared(replayed(test=112)))).figures) == 2


def test_waste_is_drawn_against_service_for_each_policy_but_hindsight():
    """The axes run from 80% to 100% served, and up to 40% wasted on a height of 140, from 170 up to 30."""

    def point(policy, lost, waste):
        return costing(replayed(), policy, 1, lost=[lost], waste=[waste])

    policies = point("ours", 1, 2), point("par-sheet", 1.5, 3), point("hindsight", 0, 0)
    page = on_page(report(compared(*policies, curve=[point("ours", 0, 4), point("ours", 2, 1)])))
    root = ElementTree.fromstring(page.figures[-1].svg)
    assert [text.text for text in root.findall("{*}text")] == ["ours, as chosen", "par-sheet"]
    dots = {dot.get("fill"): (dot.get("cx"), dot.get("cy")) for dot in root.findall(".//{*}circle")}
    assert [dots[key.get("fill")] for key in root.findall("{*}rect")] == [("50.00%", "100.0"), ("25.00%", "65.0")]
    curve = [[line.get(key) for key in ("x1", "y1", "x2", "y2")] for line in root.findall(".//{*}line[@x1]")]
    assert curve == [["0.00%", "135.0", "50.00%", "100.0"], ["50.00%", "100.0", "100.00%", "30.0"]]
    labels = [text.text for text in root.find("{*}svg").findall("{*}text")]
    assert labels == ["share served across, share wasted up", "0%", "20%", "40%", "80%", "90%", "100%"]
