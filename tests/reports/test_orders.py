"""The figures of an order's report. The policy always orders 36, which is 3 packs of 12."""

import json
from dataclasses import replace
from datetime import date, datetime, timedelta

import openpyxl
import pytest

from lotsizing import Instance, Site, order, save
from lotsizing.ordering.order_results import Failure
from lotsizing.ordering.purchases import as_site_order
from lotsizing.reading.options import Options
from lotsizing.reading.sent_orders import order_tables
from lotsizing.reading.tables.order_sheet import OrderSheet
from lotsizing.reports.orders.report import OrderReport
from lotsizing.reports.renderers.terminal import show
from lotsizing.reports.save import write_report
from report_support import ParsedPage, csv_rows, sheet_rows


class ThreePacks:
    def order(self, state):
        return 36


class ThreePacksOfEach:
    plans = "site"

    def order(self, state):
        return dict.fromkeys(state.due, 36)


def milk(days_apart=1, **keys):
    """Today is Monday 2 March 2026. A lot arrives a period later, and keeps for three."""
    periods = [str(date(2026, 3, 2) + timedelta(k * days_apart)) for k in range(-14, 0)]
    given = {"name": "Milk", "unit": "l", "unit_cost": 2, "setup_cost": 5, "lot_multiple": 12, "shelf_life": 3}
    return Instance(periods=periods, demand=[9, 11] * 7, lead_time=1, **given | keys)


def site_order(*suppliers):
    """Each supplier brings one item, for a fee of 4."""
    items = [milk(name=f"Milk {k}") for k in range(len(suppliers))]
    terms = [{"name": name, "items": [f"Milk {k}"], "delivery_cost": 4} for k, name in enumerate(suppliers)]
    return order(Site(items=items, suppliers=terms), policy=ThreePacksOfEach)


def saved(result, folder):
    for ending in ("csv", "xlsx", "html", "json"):
        save(result, folder / f"order.{ending}")
    return csv_rows(folder / "order.csv"), folder / "order.xlsx", ParsedPage(folder / "order.html")


def printed(capsys, report):
    show(report.screen(full=True))
    return " ".join(capsys.readouterr().out.split())


def test_an_items_packs_are_counted_in_every_medium(tmp_path, capsys):
    (row,), book, page = saved(result := order(milk(), policy=ThreePacks), tmp_path)
    assert (row["quantity"], row["packs"], row["cost"]) == ("36", "3", "77.0")
    assert sheet_rows(book, "Orders")[0]["packs"] == 3
    assert json.loads((tmp_path / "order.json").read_text())[0]["packs"] == 3
    assert page.column("Packs") == ["3 × 12"]
    assert "Milk 36 l 3 × 12 Tue 3 Mar" in printed(capsys, OrderReport([as_site_order(result)], by_supplier=False))


def test_a_suppliers_packs_are_counted_in_every_medium(tmp_path, capsys):
    (row,), book, page = saved(result := site_order("Dairy"), tmp_path)
    assert list(row.values())[:9] == ["Dairy", "Milk 0", "", "3", "36", "l", "72.0", "2026-03-02", "2026-03-03"]
    line, total = sheet_rows(book, "Dairy")
    assert (line["packs"], total["item"], total["value"]) == (3, "Total", 72)
    assert json.loads((tmp_path / "order.json").read_text())[0]["orders"][0]["lines"][0]["packs"] == 3
    assert page.column("Packs") == ["3 × 12", "", "3 × 12"]  # The supplier's line, its total, and the item's reasons.
    assert "Milk 0 3 × 12 36 l 72.00" in printed(capsys, OrderReport([result], by_supplier=True))


@pytest.mark.parametrize(
    ("days_apart", "dates"),
    [(1, ["2026-03-02", "2026-03-03", "2026-03-05"]), (7, ["2026-03-02", "2026-03-09", "2026-03-23"])],
    ids=["by day", "by week"],
)
def test_an_order_is_to_be_used_by_its_third_period(tmp_path, days_apart, dates):
    (row,), book, _ = saved(order(milk(days_apart), policy=ThreePacks), tmp_path)
    headers = ("order date", "arrival", "use by")
    assert [row[header] for header in headers] == dates
    assert [sheet_rows(book, "Orders")[0][header] for header in headers] == list(map(datetime.fromisoformat, dates))


def test_the_reasons_and_the_outlook_stand_under_their_own_headers(tmp_path):
    made = order(milk(receipts=[{"period": 0, "quantity": 7}, {"period": 2, "quantity": 24}]), policy=ThreePacks)
    result = replace(made, expiring=1, covers=2, demand=(20, 15, 25), risk=0.4, waste=6, warnings=("Look.",))
    _, book, page = saved(result, tmp_path)
    *figures, note = sheet_rows(book, "Why")[0].values()
    assert (figures[:10], note) == (["Milk", 7, 24, 1, 2, 20, 15, 25, 0.4, 6], "Look.")
    assert list(page.rows[0].values())[4:] == ["7 + 24", "20 (15–25)", "40%", "6"]
    assert "The 2 days to Tue 3 Mar should sell 20 (from 15 to 25)." in page.text
    assert "Milk: Look." in page.text
    assert page.column("On order")[:4] == ["", "", "24", ""]
    tomorrow = list(sheet_rows(book, "Outlook")[1].values())
    assert tomorrow == pytest.approx(["Milk", "2026-03-03", made.mean[1], made.low[1], made.high[1], 36])


def test_the_purchases_are_added_up(capsys):
    screen = printed(capsys, OrderReport([site_order("Dairy", "Farm")], by_supplier=True))
    assert "Farm Tue 3 Mar 1 72.00 4.00 Total 2 144.00 8.00" in screen


def test_every_supplier_gets_a_sheet_that_is_read_back_whatever_its_name(tmp_path):
    _, book, page = saved(site_order("Production", "why", "<u>a/b", "<u>a:b"), tmp_path)
    assert openpyxl.load_workbook(book).sheetnames == ["Production", "why 2", "<u>a b", "<u>a b 2", "Why", "Outlook"]
    sheets = map(OrderSheet, order_tables(book, Options()))
    assert [(sheet.index.labels[0], sheet.written(0)) for sheet in sheets] == [(f"Milk {k}", 36) for k in range(4)]
    assert "Order to <u>a/b" in page.text
    assert "u" not in page.tags


@pytest.mark.parametrize("by_supplier", [False, True])
def test_a_failure_is_named_even_if_nothing_is_ordered(tmp_path, capsys, by_supplier):
    report = OrderReport([Failure("Milk", "auto", "No forecast.")], by_supplier=by_supplier)
    for ending in ("csv", "xlsx", "html", "json"):
        write_report(report, tmp_path / f"order.{ending}")
    assert (printed(capsys, report), csv_rows(tmp_path / "order.csv")) == ("", [])
    assert sheet_rows(tmp_path / "order.xlsx", "Why")[0]["note"] == "No forecast."
    assert "Milk: no order. No forecast." in ParsedPage(tmp_path / "order.html").text
