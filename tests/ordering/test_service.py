"""Files, a shop in memory and the command lead to the same orders, and one item's failure stops no other."""

import csv
import shutil

import numpy as np
import pytest

import lotsizing as ls
from support import ROOT

CAFE = ROOT / "examples/cafe"
TABLES = {name: CAFE / f"{name}.csv" for name in ("recipes", "items", "suppliers", "stores")}
WEEK = [9, 11, 10, 14, 21, 25, 12]

FUSSY = """
import numpy as np
import lotsizing as ls

class Fussy:
    name = "fussy"

    def forecast(self, sales, periods, count, rng):
        if sales.past[0] == 13:
            raise ZeroDivisionError("unlucky")
        return np.full((count, periods), 10.0)

@ls.hookimpl
def lotsizing_forecasters():
    return [Fussy]
"""


def quantities(order):
    return {line.item: line.quantity for purchase in order.orders for line in purchase.lines}


def test_the_cafes_files_give_a_shop_that_knows_its_dishes(command):
    records = {kind: CAFE / f"{kind}.csv" for kind in ("deliveries", "waste", "calendar")}
    records |= {kind: CAFE / kind for kind in ("counts", "orders")}
    shop = ls.read_shop(*sorted(CAFE.glob("till/*.csv")), **records, **TABLES)
    with TABLES["recipes"].open(encoding="utf-8") as file:
        dishes = {row["dish"] for row in csv.DictReader(file)} - {""}
    assert shop.recipes.keys() == dishes
    assert dishes & shop.sales.keys()

    shutil.copytree(CAFE, command.folder, dirs_exist_ok=True)
    (printed,) = command.results("order")
    assert [purchase.to_dict() for purchase in ls.order(shop).orders] == printed["orders"]


def test_a_shop_in_memory_orders_as_its_files_do(command):
    days = np.arange("2027-03-01", "2027-03-29", dtype="datetime64[D]")
    rows = "".join(f"{day},{sold},3\n" for day, sold in zip(days, WEEK * 4, strict=True))
    files = {
        "items": "item,unit,unit_cost,lost_sale_cost,shelf_life,supplier\nMilk,l,1,4,5,Dairy\nEggs,,0.3,1,9,Dairy\n",
        "recipes": "dish,item,quantity,makes\nFlan,Milk,1 l,4\nFlan,Eggs,8,4\n",
        "suppliers": "supplier,delivery_cost,lead_time,no_delivery\nDairy,9,1,Sun\n",
        "stock": "item,quantity,expiry\nMilk,4,2027-03-30\n",
        "orders": "item,order date,arrival,quantity\nEggs,2027-03-28,2027-03-29,30\n",
        "calendar": "date,item,factor\n2027-03-31,,2\n2027-03-30,Eggs,1.5\n",
    }
    tables = {name: command.write(f"{name}.csv", text) for name, text in files.items()}
    (from_files,) = ls.order(command.write("sales.csv", f"date,Flan,Milk\n{rows}"), **tables)
    shop = ls.Shop(
        start="2027-03-01",
        sales={"Flan": WEEK * 4, "Milk": [3] * 28},
        recipes={"Flan": {"Milk": 0.25, "Eggs": 2}},
        items=[
            {"name": "Milk", "unit": "l", "unit_cost": 1, "lost_sale_cost": 4, "shelf_life": 5},
            {"name": "Eggs", "unit_cost": 0.3, "lost_sale_cost": 1, "shelf_life": 9},
        ],
        suppliers=[
            {"name": "Dairy", "items": ["Milk", "Eggs"], "delivery_cost": 9, "lead_time": 1, "no_delivery": "Sun"}
        ],
        stock=[{"item": "Milk", "quantity": 4, "expiry": "2027-03-30"}],
        orders=[{"item": "Eggs", "quantity": 30, "arrival": "2027-03-29"}],
        calendar=[{"date": "2027-03-31", "factor": 2}, {"date": "2027-03-30", "item": "Eggs", "factor": 1.5}],
    )
    order = ls.order(shop)
    assert order.to_dict() | {"name": ""} == from_files.to_dict() | {"name": ""}
    milk, eggs = order.items
    assert milk.mean[:3] == pytest.approx([9 / 4 + 3, 11 / 4 + 3, 2 * (10 / 4 + 3)], rel=0.1)
    assert eggs.mean[:3] == pytest.approx([18, 1.5 * 22, 2 * 20], rel=0.1)
    assert (milk.on_hand, eggs.on_hand, len(quantities(order))) == (4, 30, 2)


def bakery(rolls, **changes):
    keys = {"unit_cost": 1, "lost_sale_cost": 3, "shelf_life": 1}
    items = [{"name": name, **keys} for name in ("Buns", "Rolls")]
    return ls.Shop(start="2027-03-01", sales={"Buns": [10] * len(rolls), "Rolls": rolls}, items=items, **changes)


def test_numbers_from_today_on_are_expectations_and_are_not_replayed():
    shop = bakery([10] * 14 + [40, None], today=14, stock=[{"item": "Rolls", "quantity": 500, "expiry": 99}])
    assert ls.order(shop).items[1].mean[:2] == pytest.approx([40, 10], rel=0.05)
    replay = ls.backtest(shop, test=3)
    assert replay.periods == ("2027-03-12", "2027-03-13", "2027-03-14")
    assert replay.items[1].production.min() >= 9  # Today's stock was not there then.


def test_a_shop_takes_no_arguments_for_files():
    with pytest.raises(ls.InputError, match="calendar: this argument is for reading a file"):
        ls.order(bakery([10] * 14), calendar="calendar.csv")


def test_an_item_whose_forecast_fails_is_left_out_of_its_site():
    scope = {}
    exec(FUSSY, scope)
    oven = [{"name": "Oven", "capacity": 50, "unit_time": {"Buns": 1, "Rolls": 1}}]
    order = ls.order(bakery([13] * 14, lines=oven), forecaster=scope["Fussy"])
    assert quantities(order) == {"Buns": 10}
    assert [(each.name, "unlucky" in each.reason) for each in order.failures] == [("Rolls", True)]
    assert [notice.item for notice in order.notices if notice.kind == "failed"] == ["Rolls"]
    with pytest.raises(ls.PluginError, match="unlucky"):
        ls.order(ls.Instance(demand=[13] * 14, unit_cost=1), forecaster=scope["Fussy"])


def test_the_command_orders_the_rest_and_names_the_failure(command):
    command.install("fussy", FUSSY)
    command.write("sales.csv", "day,Buns,Rolls\n" + "".join(f"{day},10,13\n" for day in range(1, 15)))
    command.write("items.csv", "item,unit_cost,lost_sale_cost,shelf_life,supplier\nBuns,1,3,1,A\nRolls,1,3,1,A\n")
    command.write("suppliers.csv", "supplier,delivery_cost\nA,1\n")
    flags = ["sales.csv", "--items", "items.csv", "--suppliers", "suppliers.csv", "--forecaster", "fussy"]
    (site,) = command.results("order", *flags, status=1)
    assert {item["name"]: item["quantity"] for item in site["items"]} == {"Buns": 10, "Rolls": None}
    done = command("order", *flags, "--out", "orders.html", "--out", "orders.xlsx", status=1)
    assert "Rolls is not ordered" in done.stdout
    assert "Rolls: forecaster fussy" in done.stderr
    assert "Rolls is not ordered" in (command.folder / "orders.html").read_text("utf-8")
