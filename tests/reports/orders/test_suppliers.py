"""The report of a site's orders. Today is Monday 2 March 2026, and the forecast is 10 a day."""

from dataclasses import replace

import numpy as np
import pytest

from lotsizing import Shop, order
from lotsizing.ordering.order_results import Failure
from report_orders import TenADay, by_supplier, item, site_ordered, with_figures
from report_parts import held, on_page, on_screen

HINT = "For {}the reasons, add --full, or open the .html or .xlsx of --out."


@pytest.fixture(scope="module")
def shop():
    """The dairy brings milk worth 24 and cream worth 15 tomorrow, for a fee of 4. The farm brings eggs worth 60 a day
    later, free of charge. Bread worth 7 has no supplier, and comes today.
    """
    items = [
        item(lot_multiple=6),
        item("Cream", unit_cost=6),
        item("Eggs", unit="", lead_time=2),
        item("Bread", unit="kg", unit_cost=1, lead_time=0),
    ]
    suppliers = [
        {"name": "Dairy", "items": ["Milk", "Cream"], "delivery_cost": 4, "min_order_value": 30},
        {"name": "Farm", "items": ["Eggs"], "delivery_cost": 9, "free_delivery_from": 50},
    ]
    sizes = {"Milk": 12, "Cream": 2.5, "Eggs": 30, "Bread": 7}
    return site_ordered([each.replace(currency="EUR") for each in items], sizes, suppliers=suppliers)


def test_each_purchase_stands_against_its_terms(shop):
    expected = {
        "Supplier": ["Dairy", "Farm", "No supplier", "Total"],
        "Arrives": ["Tue 3 Mar", "Wed 4 Mar", "Mon 2 Mar", ""],
        "Items": ["2", "1", "1", "4"],
        "Value": ["39.00", "60.00", "7.00", "106.00"],
        "Minimum": ["30.00", "", "", ""],
        "Fee": ["4.00", "free", "", "4.00"],
    }
    assert on_screen(by_supplier(shop)).tables[0] == on_page(by_supplier(shop)).tables[0] == expected


def test_one_purchase_needs_no_total_and_a_site_without_suppliers_names_none():
    report = by_supplier(site_ordered([item()], {"Milk": 12}))
    assert on_screen(report).tables[0] == {
        "Supplier": ["Order"],
        "Arrives": ["Tue 3 Mar"],
        "Items": ["1"],
        "Value": ["24.00"],
    }
    assert list(report.sheets()) == ["No supplier", "Why", "Outlook"]


@pytest.mark.parametrize(("week", "fee"), [([0, 4, 0, 0, 0, 0, 0], ["free"]), ([4, 0, 4, 4, 4, 4, 4], None)])
def test_a_delivery_is_called_free_only_if_its_day_has_a_fee(week, fee):
    dairy = {"name": "Dairy", "items": ["Milk"], "delivery_cost": week * 2, "free_delivery_from": 20}
    assert on_screen(by_supplier(site_ordered([item()], {"Milk": 12}, suppliers=[dairy]))).tables[0].get("Fee") == fee


def test_the_day_of_a_fee_counts_from_today_if_the_sales_end_earlier():
    dairy = {"name": "Dairy", "items": ["Milk"], "delivery_cost": [0, 0, 0, 4, 0, 0, 0] * 2, "free_delivery_from": 20}
    made = site_ordered([item()], {"Milk": 12}, today="2026-03-04", suppliers=[dairy])
    assert on_screen(by_supplier(made)).tables[0]["Fee"] == ["free"]


def test_the_screen_has_each_order_under_its_supplier_and_day(shop):
    shown = on_screen(by_supplier(shop))
    assert shown.tables[1:] == [
        {
            "Dairy, Tue 3 Mar": ["Milk", "Cream"],
            "Packs": ["2 × 6", ""],
            "Quantity": ["12 l", "2.5 l"],
            "Value": ["24.00", "15.00"],
        },
        {"Farm, Wed 4 Mar": ["Eggs"], "Quantity": ["30"], "Value": ["60.00"]},
        {"No supplier, Mon 2 Mar": ["Bread"], "Quantity": ["7 kg"], "Value": ["7.00"]},
    ]
    assert (shown.headings, shown.texts) == ([("Orders for Mon 2 Mar 2026", "")], [HINT.format("")])


def test_the_full_screen_adds_the_reasons_of_each_item(shop):
    shown = on_screen(by_supplier(shop), full=True)
    assert shown.table_with("Sells out")["Order"] == ["12 l", "2.5 l", "30", "7 kg"]
    assert HINT.format("") not in shown.texts


def test_the_page_prints_each_order_on_a_sheet_of_its_own(shop):
    page = on_page(by_supplier(shop))
    assert [(each.title, each.layout) for each in page.sections[1:6]] == [
        ("Order to Dairy", "own-sheet"),
        ("Order to Farm", "own-sheet"),
        ("No supplier", "own-sheet"),
        ("Why", "unprinted"),
        ("Milk", "closed"),
    ]
    assert page.texts[:2] == ["At list prices, plus 4.00 for the delivery.", "At list prices."]
    assert (page.tables[1]["Item"], page.tables[1]["Value"]) == (
        ["Milk", "Cream", "Total"],
        ["24.00", "15.00", "39.00 EUR"],
    )


def test_the_csv_file_has_all_lines_and_the_workbook_each_suppliers_own(shop):
    assert held(by_supplier(shop).csv()) == {
        "supplier": ["Dairy", "Dairy", "Farm", ""],
        "item": ["Milk", "Cream", "Eggs", "Bread"],
        "code": [""] * 4,
        "packs": [2, None, None, None],
        "quantity": [12, 2.5, 30, 7],
        "unit": ["l", "l", "", "kg"],
        "value": [24, 15, 60, 7],
        "order date": ["2026-03-02"] * 4,
        "delivery date": ["2026-03-03", "2026-03-03", "2026-03-04", "2026-03-02"],
        "order no": ["20260302-1", "20260302-1", "20260302-2", "20260302-0"],
        "sent": [None] * 4,
    }
    sheets = by_supplier(shop).sheets()
    assert list(sheets) == ["Dairy", "Farm", "No supplier", "Why", "Outlook"]
    dairy = held(sheets["Dairy"])
    assert (dairy["item"], dairy["value"], "supplier" in dairy) == (["Milk", "Cream", "Total"], [24, 15, 39], False)
    assert list(by_supplier(shop).documents()) == [shop.to_dict()]


def test_a_sheets_total_is_the_sum_of_its_values_in_cents():
    made = site_ordered([item(name, unit_cost=1.004) for name in "AB"], {"A": 1, "B": 1})
    assert held(by_supplier(made).sheets()["No supplier"])["value"] == [1, 1, 2]


def test_a_line_has_the_suppliers_code():
    class Twelve:
        plans = "site"

        def order(self, state):
            return {"Milk": 12}

    cafe = Shop(start="2026-02-16", sales={"Milk": [10] * 14}, items=[{"name": "Milk", "code": "M1", "unit_cost": 2}])
    report = by_supplier(order(cafe, policy=Twelve, forecaster=TenADay))
    assert held(report.csv())["code"] == on_screen(report).tables[1]["Code"] == ["M1"]


@pytest.mark.parametrize(
    ("supplier", "sheet"),
    [
        ("A" * 40, "A" * 26),
        ("'Joe's'", "Joe's"),
        ("History", "History 2"),
        ("OUTLOOK", "OUTLOOK 2"),
        ("?", "No supplier"),
    ],
)
def test_a_sheet_has_a_name_that_excel_allows(shop, supplier, sheet):
    renamed = replace(shop, orders=(replace(shop.orders[0], supplier=supplier),))
    assert list(by_supplier(renamed).sheets()) == [sheet, "Why", "Outlook"]


def test_a_supplier_without_an_order_has_the_day_of_its_next_delivery(shop):
    """That is the first day on which the outlook has any of its own items."""
    outlooks = {"Milk": [0, 0, 0, 6], "Cream": [0, 0, 1, 1], "Eggs": [0, 0, 0, 0]}
    idle = with_figures(shop, **{name: {"outlook": np.array(each)} for name, each in outlooks.items()})
    said = ["Nothing from Dairy today. Its next delivery will likely be on Wed 4 Mar.", "Nothing from Farm today."]
    assert on_screen(by_supplier(replace(idle, orders=shop.orders[2:]))).texts[:-1] == said
    assert on_screen(by_supplier(replace(idle, orders=()))).texts[:-1] == said
    assert on_page(by_supplier(replace(shop, orders=shop.orders[::2]))).texts[0] == (
        "Nothing from Farm today. Its next delivery will likely be on Wed 4 Mar."
    )


def test_a_site_without_suppliers_says_if_there_is_nothing_to_order():
    assert on_screen(by_supplier(site_ordered([item()], {"Milk": 0}))).texts[0] == "Nothing to order today."


def test_the_items_that_are_likely_to_sell_out_share_one_warning(shop):
    figures = {"Milk": {"risk": 0.5, "covers": 2}, "Cream": {"risk": 0.49}, "Eggs": {"risk": 0.8, "covers": 4}}
    report = by_supplier(replace(with_figures(shop, **figures, Bread={"warnings": ("Look.",)}), warnings=("Full.",)))
    advice = "If that is too often, raise the lost_sale_cost."
    expected = ["Full.", f"Likely to sell out: Milk, Eggs. {advice}", "Bread: Look."]
    assert on_screen(report).warnings == on_page(report).warnings == expected


@pytest.mark.parametrize(
    ("count", "full", "shown", "more"), [(8, False, 8, []), (11, False, 8, ["… and 3 more"]), (11, True, 11, [])]
)
def test_the_screen_has_8_warnings(shop, count, full, shown, more):
    screen = on_screen(by_supplier(replace(shop, warnings=tuple(map(str, range(count))))), full=full)
    assert screen.warnings == [str(k) for k in range(shown)]
    assert [text for text in screen.texts if text.startswith("…")] == more


@pytest.mark.parametrize(("lines", "full", "is_shown"), [(30, False, True), (31, False, False), (31, True, True)])
def test_the_screen_has_the_orders_if_they_have_up_to_30_lines(shop, lines, full, is_shown):
    dairy, farm, _ = shop.orders
    long = replace(shop, orders=(dairy, replace(farm, lines=farm.lines * (lines - 2))))
    screen = on_screen(by_supplier(long), full=full)
    assert len(screen.tables_with("Quantity")) == 2 * is_shown
    assert (HINT.format("each order and ") in screen.texts) == (not is_shown)


def test_an_item_whose_forecast_failed_is_named_and_counted(shop):
    report = by_supplier(replace(shop, failures=(Failure("Ham", "auto", "No forecast."),)))
    page = on_page(report)
    assert (page.headings[0][1], page.texts[0]) == ("4 of 5 items to order", "Ham: no order. No forecast.")
    assert held(report.sheets()["Why"])["item"] == ["Milk", "Cream", "Eggs", "Bread", "Ham"]
