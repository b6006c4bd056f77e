"""Ordering for items that are made from items: the books, the morning's sheets and the replay."""

import shutil

import numpy as np
import pytest
from hypothesis import Phase, given, settings, strategies as st

import lotsizing as ls
from independent_replay import second_site_replay
from support import ROOT, sites_with_levels

FLOUR = {"name": "Flour", "unit_cost": 1, "holding_cost": 0.01, "lead_time": 1}
LOAF = {"name": "Loaf", "made": True, "unit_cost": 0.3, "lost_sale_cost": 4, "shelf_life": 3, "holding_cost": 0.05}


def bakery(loaf=None, more=(), sales=None, **tables):
    """It sells 10 loaves a day for 35 days, so today is day 35."""
    keys = {"recipes": {"Loaf": {"Flour": 0.5}}, "sales": sales or {"Loaf": [10] * 35}, **tables}
    return ls.Shop(start="2027-02-02", items=[FLOUR, LOAF | (loaf or {}), *more], **keys)


def rows(date, **quantities):
    return [{"item": item, "date": date, "quantity": quantity} for item, quantity in quantities.items()]


def on_hand(shop):
    return {item.name: item.on_hand for item in ls.stock(shop).items}


@given(sites_with_levels(ls.RULES - {"backlog_cost"}, periods=9), st.sampled_from(["auto", "par-sheet"]))
@settings(max_examples=30, phases=[Phase.generate])
def test_a_second_replay_agrees_and_no_batch_lacks_an_ingredient(site, policy):
    site = site.replace(items=[item.replace(lost_sale_cost=12) for item in site.items])
    found = ls.backtest(site, test=5, policy=policy, options={"auto.scenarios": 16})
    production = [item.production.tolist() for item in found.items]
    assert found.cost == pytest.approx(second_site_replay(found.instance.to_dict(), 5, production))


@pytest.mark.parametrize(
    ("records", "flour", "loaves"),
    [
        ({}, 50, 5),
        ({"deliveries": rows(34, Loaf=20)}, 40, 25),
        ({"orders": [{"item": "Loaf", "ordered": 34, "arrival": 34, "quantity": 30}]}, 35, 35),
        (
            {
                "orders": [{"item": "Loaf", "ordered": 34, "arrival": 34, "quantity": 30}],
                "deliveries": rows(34, Loaf=8),
            },
            46,
            13,
        ),
        ({"waste": rows(34, Loaf=2)}, 50, 3),
    ],
)
def test_sales_and_waste_stop_at_a_made_item_and_its_batch_uses_the_ingredients(records, flour, loaves):
    assert on_hand(bakery(counts=rows(33, Flour=50, Loaf=25), **records)) == {"Flour": flour, "Loaf": loaves}


def test_what_expired_last_night_is_on_the_day_old_shelf():
    old = {"name": "Old", "shelf_life": 1, "production_capacity": 0, "lost_sale_cost": 1}
    loaf = {"shelf_life": 1, "leftovers_into": "Old", "leftovers_yield": 0.5}
    shop = bakery(loaf, [old], {"Loaf": [10] * 35, "Old": [1] * 35}, counts=rows(34, Flour=9, Loaf=18, Old=1))
    assert on_hand(shop) == {"Flour": 9, "Loaf": 0, "Old": 4}


def test_this_mornings_ingredients_limit_the_batch():
    plenty, little = (ls.order(bakery(counts=rows(35, Flour=flour, Loaf=0))) for flour in (50, 3))
    assert plenty.batches[0].quantity >= 10
    assert [(batch.quantity, *batch.ingredients[0][:2]) for batch in little.batches] == [(6, "Flour", 3)]
    assert [notice.item for notice in little.notices if notice.kind == "short-ingredient"]
    assert [line.item for purchase in little.orders for line in purchase.lines] == ["Flour"]


def test_a_short_product_goes_where_it_earns_most():
    shops = [
        {"name": f"Loaf@{name}", "made": True, "shelf_life": 1, "lost_sale_cost": price}
        for name, price in (("north", 3), ("south", 9))
    ]
    shop = bakery(
        {"lead_time": 1, "shelf_life": 1},
        shops,
        {each["name"]: [10] * 35 for each in shops},
        recipes={"Loaf": {"Flour": 0.5}} | {each["name"]: {"Loaf": 1} for each in shops},
        counts=rows(35, Flour=50, Loaf=13),
    )
    sent = {batch.item: batch.quantity for batch in ls.order(shop).batches}
    assert (sent["Loaf@north"], sent["Loaf@south"]) == (3, 10)


@pytest.mark.parametrize("recipes", [[], [{"item": "Loaf", "uses": {"Flour": 0.5}}]])
def test_it_makes_ahead_of_a_day_on_which_the_oven_is_short(recipes):
    """Each Saturday sells 50, and the oven bakes 25 a day."""
    days, keys = np.arange(63), {key: value for key, value in LOAF.items() if key != "made"}
    periods = [str(np.datetime64("2027-03-01") + day) for day in days]
    site = ls.Site(
        items=[
            ls.Instance(demand=np.where(days % 7 == 5, 50, 10), periods=periods, **keys),
            ls.Instance(demand=0 * days, periods=periods, lost_sale_cost=1, **FLOUR | {"lead_time": 0}),
        ],
        lines=[{"name": "oven", "capacity": 25, "unit_time": {"Loaf": 1}}],
        recipes=recipes,
    )
    assert ls.backtest(site, test=21).items[0].served > 0.97


def test_a_policy_that_does_not_know_the_rules_is_refused_by_name():
    class Idle:
        plans = "site"

        def order(self, state):
            return {}

    with pytest.raises(ls.LotsizingError, match=r"idle.*recipes"):
        ls.order(bakery(), policy=Idle)


def test_two_mornings_at_the_example_bakery(command):
    shutil.copytree(ROOT / "examples/bakery", command.folder, dirs_exist_ok=True)
    (first,), (again,) = command.results("order"), command.results("order")
    assert first == again
    batches = {batch["item"]: batch["quantity"] for batch in first["batches"]}
    assert next(iter(batches)) == "Dough"
    sent = {line["item"]: line["quantity"] for order in first["orders"] for line in order["lines"]}
    assert sent["Loaf@Market"] + sent["Loaf@Station"] == 120
    page = (command.folder / "orders/2027-03-10.html").read_text("utf-8")
    assert page.index("1. Dough") < page.index("Packing list for Market") < page.index("Order to Mill")

    with (command.folder / "till.csv").open("a", encoding="utf-8") as till:
        till.write("2027-03-10,Market,Loaf,60\n2027-03-10,Station,Loaf,30\n2027-03-10,Market,Croissant,50\n")
    stock = {item["name"]: item for item in command.results("stock")[0]["items"]}
    assert stock["Flour"]["on_hand"] == pytest.approx(150 - 0.62 * batches["Dough"])
    assert stock["Day-old loaf@Market"]["on_hand"] == sent["Loaf@Market"] - 60
    assert (stock["Loaf"]["due_today"], stock["Flour"]["on_order"]) == (batches["Loaf"], sent["Flour"])
    (second,) = command.results("order")
    packed = sum(line["quantity"] for order in second["orders"] for line in order["lines"] if "Loaf@" in line["item"])
    assert 0.9 * batches["Loaf"] <= packed <= batches["Loaf"]


def test_stored_plans_and_order_sheets_pass_check(command):
    shutil.copytree(ROOT / "examples/bakery", command.folder, dirs_exist_ok=True)
    command.write("week.csv", "".join((command.folder / "till.csv").read_text("utf-8").splitlines(True)[:43]))
    tables = [f"--{name}={name}.csv" for name in ("items", "recipes", "locations", "suppliers", "lines")]
    (plan,) = command.results("run", "week.csv", *tables, "--construct=together", "--out=plan.json", "--out=plan.xlsx")
    for name in ("plan.json", "plan.xlsx"):
        assert command.results("check", "week.csv", name, *tables)[0]["cost"] == pytest.approx(plan["cost"], rel=1e-3)
    command.write("recipes.csv", (command.folder / "recipes.csv").read_text("utf-8").replace("850 g", "1200 g"))
    assert "Dough" in command("check", "week.csv", "plan.xlsx", *tables, status=1).stdout
