"""`order` and `backtest`, as people run them."""

import csv
import signal
import sys
import time
from datetime import date, timedelta

import openpyxl
import pytest

from lotsizing import order
from sweep_support import rows

COSTS = [
    part
    for setting in ("unit_cost=1", "lost_sale_cost=3", "shelf_life=4", "lead_time=1")
    for part in ("--set", setting)
]
KEYS = dict(setting.split("=") for setting in COSTS[1::2])


def sales(command, *more, days=56, header="date,Tea"):
    """Ten a day from Monday 1 February 2027."""
    lines = [f"{date(2027, 2, 1) + timedelta(k)},10" for k in range(days)]
    return command.write("sales.csv", "\n".join([header, *lines, *more]))


def test_stock_counts_from_today_and_later_rows_are_no_sales(command):
    sales(command, "2027-03-29,,", "2027-03-30,,", "2027-03-31,,0", header="date,Tea,production_capacity")
    command.write("stock.csv", "item,quantity,expiry\nTea,25,2027-03-29\n")
    done = command(
        "order", "sales.csv", *COSTS, "--stock", "stock.csv", "--out", "o.csv", "--out", "o.html", "--out", "o.xlsx"
    )
    assert "About 15 of its stock of 25 will go to waste" in done.stdout
    sheet = list(csv.reader((command.folder / "o.csv").read_text("utf-8-sig").splitlines()))
    assert sheet[1][:4] == ["Tea", "2027-03-29", "2027-03-30", "20"]  # Nothing can arrive on the 31st.
    assert openpyxl.load_workbook(command.folder / "o.xlsx").sheetnames == ["Orders", "Why", "Outlook"]


def test_expectations_and_the_calendar_replace_the_forecast(command):
    path = sales(command, "2027-03-29,", "2027-03-30,35")
    calendar = command.write(
        "calendar.csv", "date,until,item,closed,factor\n2027-03-31,,Tea,,2\n1 Apr 2027,2 Apr 2027,,yes,\n"
    )
    (found,) = order(path, set=KEYS, today="2027-03-29", calendar=calendar)
    assert found.mean.tolist() == pytest.approx([10, 35, 20, 0, 0, 10, 10])
    assert not found.outlook[3:5].any()
    assert order(path, set=KEYS)[0].today == "2027-03-31"


def test_a_friday_orders_for_the_weekend(command):
    sales(command, days=53)
    (line,) = command.results("order", "sales.csv", *COSTS, "--set", "no_order=Sat,Sun")
    assert (line["format"], line["today"], line["arrives"]) == ("lotsizing-order/1", "2027-03-26", "2027-03-27")
    assert [each["arrives"] for each in line["orders"]] == ["2027-03-27", "2027-03-28", "2027-03-29"]
    assert {len(series) for series in line["forecast"].values()} == {7}
    (line,) = command.results("order", "sales.csv", *COSTS, "--set", "no_order=Sat,Sun", "--today", "2027-03-27")
    assert (line["quantity"], line["arrives"]) == (0, None)


def test_old_sales_and_a_missing_price_get_a_line(command):
    command.write("sales.csv", "date,Tea\n2020-01-01,4\n2020-01-02,5\n")
    told = command("order", "sales.csv", "--set", "unit_cost=1").stderr
    assert "The sales end on 2020-01-02" in told
    assert "serve 95% of demand" in told
    assert "too few" in command("backtest", "sales.csv", "--set", "unit_cost=1", status=2).stderr
    assert "is an input" in command("order", "sales.csv", "--set", "unit_cost=1", "--out", "sales.csv", status=2).stderr


def test_a_comparison_is_the_same_on_workers(command):
    flags = ["backtest", "--item", "Strawberries", "--test", "28", "--compare", "--option", "replan.construct=hsu"]
    alone, shared = (
        command.results(*flags, "--jobs", "1"),
        command.results(*flags, "--jobs", "2", "--out", "replay.html"),
    )
    costs = {line["policy"]: line["cost"] for line in alone}
    assert costs == {line["policy"]: line["cost"] for line in shared}
    assert list(costs) == ["auto", "par-sheet", "replan", "hindsight"]
    assert costs["hindsight"] == min(costs.values())
    assert alone[0]["saving"] == pytest.approx(costs["par-sheet"] - costs["auto"])
    assert alone[0]["saving_error"] > 0
    page = (command.folder / "replay.html").read_text("utf-8")
    assert page.count("<circle") == 3
    assert "understate demand" in page


def test_an_installed_policy_runs_in_a_sweep_and_one_failure_loses_no_other(command):
    command.install(
        "mine",
        """
        from lotsizing import hookimpl
        class Ten:
            def order(self, state): return 10
        @hookimpl
        def lotsizing_policies(): return [Ten]
        """,
    )
    sales(command)
    config = '[[instances]]\nfiles = "sales.csv"\nset = {unit_cost = 1, lost_sale_cost = 3}\n'
    command.write("sweep.toml", config + '[[methods]]\npolicy = ["ten", "auto"]\ntest = 5\n')
    command("sweep", "sweep.toml", "--out", "out")
    assert [row["cost"] for row in rows(command)] == [50, 50]
    flags = ["backtest", "sales.csv", *COSTS, "--set", "lot_multiple=4", "--policy", "ten,auto"]
    broken, fine = command.results(*flags, status=1)
    assert "policy ten orders 10" in broken["reason"]
    assert fine["cost"] > 0


@pytest.mark.skipif(sys.platform == "win32", reason="it sends a signal")
def test_ctrl_c_gives_the_periods_that_were_done(command):
    command.install(
        "slow",
        """
        import pathlib, time
        from lotsizing import hookimpl
        class Slow:
            def order(self, state):
                if state.today > 71: pathlib.Path("begun").touch()
                time.sleep(0.2)
                return 0
        @hookimpl
        def lotsizing_policies(): return [Slow]
        """,
    )
    process = command.start("backtest", "--policy", "slow", "--jobs", "1", "--json")
    while not (command.folder / "begun").exists():
        assert process.poll() is None
        time.sleep(0.02)
    process.send_signal(signal.SIGINT)
    out, _ = process.communicate()
    assert process.returncode == 130
    assert '"interrupted":true' in out.replace(" ", "").splitlines()[0]
