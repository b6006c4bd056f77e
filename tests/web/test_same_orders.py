"""A folder, its database, the export of that, and the page all give the same orders."""

import shutil
from datetime import timedelta

import pytest

from lotsizing.cli.serve import read_folder
from lotsizing.web.data.shops import shop_to_order
from lotsizing.web.models import Purchase, Settings
from web_support import (
    DISHES,
    TODAY,
    copy_cafe,
    days_before,
    export_of,
    exported,
    figures,
    open_app,
    pk_of,
    plan_of,
    shop_in,
    words_of,
)


def on_the_page(browser):
    """By item, the packs in the fields of the orders."""
    return {each["aria-label"]: float(each["value"]) for each in browser.open("/orders").html.select(".stepper input")}


def test_the_commands_read_the_database_and_leave_it_as_it_is(cafe, command, folder):
    before = (folder / "shop.db").read_bytes()
    (printed,), (stored,) = (
        command.results("order", "--time", "7:00"),
        command.results("order", "shop.db", "--time", "7:00", "--today", TODAY),
    )
    assert (stored["orders"], stored["items"]) == (printed["orders"], printed["items"])
    assert on_the_page(cafe) == {line["item"]: line["packs"] for order in printed["orders"] for line in order["lines"]}
    totals = [each.get_text(" ", strip=True) for each in cafe.open("/orders").html.select(".total")]
    assert totals == [
        f"€{printed['orders'][0]['value']:.2f} with free delivery",
        f"€{printed['orders'][1]['value']:.2f} + €15.00 for the delivery",
    ]
    assert command.results("stock", "shop.db", "--today", TODAY)[0]["items"] == command.results("stock")[0]["items"]
    assert "--set is for files" in command("order", "shop.db", "--set", "decay=0.1", status=2).stderr
    assert (folder / "shop.db").read_bytes() == before


def test_the_command_replays_and_exports_the_database(folder, command, clock):
    """The clock is far from the sales here, so today follows from them, whenever the test runs."""
    copy_cafe(folder)
    clock(2020, 1, 1)
    open_app(folder)
    costs = [command.results("backtest", *files, "--test", 5)[0]["cost"] for files in ([], ["shop.db"])]
    assert costs[0] == costs[1]
    command("export", "shop.db", "--out", "copy")
    assert figures(shop_in(folder / "copy")) == figures(shop_in(folder))
    assert "is not empty" in command("export", "shop.db", "--out", "copy", status=2).stderr


def test_a_week_in_the_app_gives_the_orders_of_the_same_week_in_files(cafe, folder, clock):
    """The files are kept by hand beside the app: what was counted, sent, delivered and thrown away."""
    shutil.copytree(folder, hand := folder.parent / f"{folder.name}-by-hand", ignore=shutil.ignore_patterns("*.db"))

    def add(name, text):
        with (hand / name).open("a", encoding="utf-8") as file:
            file.write(text)

    (hand / "deliveries.csv").write_text((hand / "deliveries.csv").read_text().replace("price", "price,extra"))
    for k, day in enumerate(TODAY + timedelta(k) for k in range(7)):
        clock(day.year, day.month, day.day, 7)
        cafe.count(Tomatoes=5 + k, Butter=4)
        add(f"counts/{day}.csv", f"date,item,quantity\n{day},Tomatoes,{5 + k}\n{day},Butter,4\n")
        if k == 0:
            form = cafe.form(cafe.open("/receive").click("Something differs"), "later")
            form[next(name for name in form.fields if name and name.startswith("came-"))] = "1"
            cafe.send(form)
            add("deliveries.csv", f"{day},Milk,6,,\n")
        if k == 1:
            cafe.send(cafe.form("/receive", "paid", item=str(pk_of("Oranges")), quantity="4", paid="8"))
            cafe.send(cafe.form("/waste", "reason", quantity="2"), product=pk_of("Pancakes"), reason="dropped")
            cafe.send(cafe.form("/calendar", "extra", date="2027-03-18", product=str(pk_of("Pancakes")), extra="30"))
            add("deliveries.csv", f"{day},Oranges,4,2,yes\n")
            add("waste.csv", f"{day},Pancakes,2,dropped\n")
            add("calendar.csv", "2027-03-18,,Pancakes,30,,\n")
        assert figures(shop_to_order()) == figures(shop_in(hand))
        for form in [form for form in cafe.open("/orders").forms.values() if "send" in form.fields]:
            cafe.send(form, send="phone")
        for purchase in Purchase.objects.filter(ordered=day):
            for line in purchase.record_set.all():
                add(
                    "orders/last-week.csv",
                    f"{purchase.supplier.name},{line.product.name},{line.quantity},,{day},{line.date}\n",
                )
        clock(day.year, day.month, day.day, 23)
        sales = export_of(day, sales={name: sold + k for name, sold in DISHES.items()})
        assert "The file is saved." in words_of(cafe.save("sales", sales))
        add(f"till/{day}.csv", sales)
    clock(2027, 3, 17, 7)
    assert Purchase.objects.filter(ordered__gte=TODAY).count() > 5
    assert figures(shop_to_order()) == (expected := figures(shop_in(hand))) == figures(exported(folder))
    assert on_the_page(cafe) == {name: each["packs"] for name, each in expected.items() if each["quantity"]}


DAYS = days_before(TODAY, 30)
SALES = export_of(*DAYS, sales={"Pie": 9, "=Cola": 20, "Tea": 3})
ITEMS = "item,unit,unit_cost,lost_sale_cost,shelf_life{}\nFlour,kg,1,9,20{}\n=Cola,,0.5,2,30{}\n"
RECIPES = "dish,item,quantity\nPie,Flour,250 g\n"


def with_columns(header, flour, cola=""):
    return {"items.csv": ITEMS.format(f",{header}", f",{flour}", f",{cola}")}


@pytest.mark.parametrize(
    ("files", "settings"),
    [
        ({}, ""),
        (with_columns("lead_time,no_order,no_delivery", '2 working days,"Sat,Sun",Mon', "1"), ""),
        (with_columns("decay_by_age,discounts,min_lot,order_of_use", "1%;5%,all_units: 20=10%,5,lifo"), ""),
        (with_columns("opening_stock", "12", "7"), 'country = "DE-BY"\nseed = 3\nset = { lead_time = 1 }'),
        (
            {"stock.csv": "item,quantity,expiry,arrival\nFlour,4,2027-03-12,\n=Cola,30,,2027-03-12\n"},
            'stock = "stock.csv"',
        ),
        (
            with_columns("supplier,lead_time,line,unit_time", "Mill,3,Van,2", "Mill,,Van,1")
            | {
                "s.csv": "supplier,delivery_cost,lead_time,delivery_days\nMill,5,1,Mon Thu Sat\n",
                "l.csv": "line,capacity\nVan,90\n",
            },
            'suppliers = "s.csv"\nlines = "l.csv"',
        ),
        ({"recipes.csv": "dish,item,quantity,from\nPie,Flour,250 g,\nPie,Flour,400 g,2027-03-05\n"}, ""),
        (
            {
                "c.csv": "date,item,quantity,place,when\n2027-03-05,Flour,9,Top,close\n"
                "2027-03-05,Flour,3,Low,close\n2027-03-08,=Cola,50,,14:30\n"
            },
            'counts = "c.csv"\ntoday = "2027-03-12"',
        ),
        (
            {
                "till/a.csv": export_of(*DAYS[:20], sales={"Pie": 9}),
                "till/b.csv": export_of(*DAYS[22:], sales={"Pie": 7}),
            },
            "",
        ),
    ],
)
def test_each_rule_of_a_folder_is_kept_in_the_database_and_in_its_export(folder, command, clock, files, settings):
    given = {"till/a.csv": SALES, "items.csv": ITEMS.format("", "", ""), "recipes.csv": RECIPES} | files
    for name, text in given.items():
        command.write(name, text)
    command.write("lotsizing.toml", f'sales = "till"\nitems = "items.csv"\nrecipes = "recipes.csv"\n{settings}')
    clock(2020, 1, 1)
    open_app(folder)
    expected, stored, copied = (figures(shop) for shop in (shop_in(folder), shop_to_order(), exported(folder)))
    assert stored == expected == copied
    assert Settings.load().method == read_folder(folder).method == read_folder(folder / "export").method


def test_a_rule_that_the_app_cannot_keep_is_named(folder, command):
    rows = "".join(f"{day},Milk,10,{1 + k / 10}\n" for k, day in enumerate(DAYS))
    command.write("sales.csv", f"date,item,demand,unit_cost\n{rows}")
    command.write("lotsizing.toml", 'sales = "sales.csv"')
    assert "The unit_cost of Milk varies by day. The app keeps the latest, 3.9." in open_app(folder).read("/")


def test_the_risk_on_a_card_is_the_orders_own_and_follows_the_quantity(cafe):
    ((_, lot),) = plan_of("Strawberries").lots.items()
    assert lot.risk(0) > 0.99 > lot.risk(1.5) > lot.risk(lot.suggested) == plan_of("Strawberries").risk
