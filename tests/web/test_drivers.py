"""Promotions, selling prices and other drivers: in the calendar, in the till's exports, and in the reasons."""

import os
import re
from datetime import timedelta

import numpy as np
import pytest
from django.db import connection
from django.db.migrations.executor import MigrationExecutor

from lotsizing.web.data.shops import shop_to_order
from lotsizing.web.data.watching import look_at_files
from lotsizing.web.models import Event
from web_support import TODAY, Browser, days_before, exported, faults_of, figures, open_app, pk_of, shop_in, words_of

DAYS = days_before(TODAY, 70)
HEADER = "Date,Item,Qty,Promotion,Price,Fair\n"
FILES = {
    "items.csv": "item,unit_cost,lost_sale_cost,shelf_life,lead_time\nBerries,1,3,2,1\nFlour,1,9,20,1\n",
    "recipes.csv": "dish,item,quantity\nPie,Flour,0.25\n",
    "lotsizing.toml": 'sales = "till"\nitems = "items.csv"\nrecipes = "recipes.csv"\n',
}


def sales(lines=1):
    """Berries sell 20, and 60 in a promotion. Pies sell 10, and 20 at a fair. With more lines a day, it is a log."""
    rows = []
    for k, day in enumerate(DAYS):
        promoted, fair = int(k % 12 in (3, 4, 5)), int(k % 9 == 0)
        rows += [f"{day},Berries,{(20 + 40 * promoted) // lines},{promoted},{3 - promoted},{fair}\n"] * lines
        rows += [f"{day},Pie,{(10 + 10 * fair) // lines},0,4.5,{fair}\n"] * lines
    return HEADER + "".join(rows)


@pytest.fixture
def grocer(folder, command):
    def start(till, settings="", **files):
        for name, text in (FILES | {"till/a.csv": till} | {f"{key}.csv": own for key, own in files.items()}).items():
            command.write(name, text + settings * name.endswith("toml"))
        return open_app(folder)

    return start


def add(browser, kind, **values):
    form = next(f for f in browser.open("/calendar").forms.values() if "kind" in f.fields and f["kind"].value == kind)
    for name, value in values.items():
        form[name] = str(value)
    return browser.send(form)


def why(browser, name):
    return browser.read(f"/why/{pk_of(name)}")


def test_a_promotion_in_the_calendar_raises_the_order_and_is_given_as_a_reason(grocer, folder):
    app = grocer(sales())
    usual = figures(shop_to_order())["Berries"]["quantity"]
    page = add(app, "promotion", date="2027-03-11", until="2027-03-13", product=pk_of("Berries"), price=2)
    assert "Berries: promotion, a price of 2.00" in words_of(page)
    assert "Berries: promotion, a price of 2.00" in app.read("/history")
    assert (stored := figures(shop_to_order()))["Berries"]["quantity"] > usual + 30
    assert stored == figures(exported(folder))
    assert re.search(r"Promotion, a price of 2.00 from Thu,? 11 Mar: about (2\.[789]|3\S*) times", why(app, "Berries"))
    assert "veces lo habitual" in why(Browser(language="es"), "Berries")


def test_a_price_needs_one_product_and_has_no_effect_until_one_is_learnt(grocer):
    app = grocer(sales(), 'ignore = ["Price", "Promotion"]')
    assert [*faults_of(add(app, "promotion", date=TODAY, product="all", price=2))] == ["promotion-price"]
    assert [*faults_of(add(app, "price", date=TODAY, product=pk_of("Pie")))] == ["price-price"]
    assert not Event.objects.exists()
    add(app, "price", date=TODAY, until="2027-03-12", product=pk_of("Pie"), price="4.4")
    assert re.search(r"A price of 4.40 \(Pie\) until [^:]*: no effect is known yet", why(app, "Flour"))
    assert "Everything: promotion" in words_of(add(app, "promotion", date="2027-03-20", product="all"))


@pytest.mark.parametrize("lines", [1, 2])
def test_a_folder_its_database_and_its_export_have_the_same_drivers(grocer, folder, lines):
    """A table has a promotion in its future rows. A log has mean prices, which are not known ahead."""
    future = f"{TODAY},Berries,,0,3,0\n2027-03-11,Berries,,1,2,0\n2027-03-12,Berries,,1,2,0\n" * (lines == 1)
    calendar = "date,item,promotion,price,fair\n2027-03-11,Pie,,,1\n2027-03-12,Berries,yes,1.5,\n"
    grocer(sales(lines) + future, 'calendar = "calendar.csv"\ncolumn = ["driver=Fair"]', calendar=calendar)
    shops = shop_in(folder), shop_to_order(), exported(folder)
    expected, stored, copied = map(figures, shops)
    assert stored == expected == copied
    assert expected["Flour"]["effects"][0]["factor"] > 1.5
    assert ["price" in shop.observed_drivers.get("Berries", {}) for shop in shops] == [lines == 2] * 3


def test_an_upload_keeps_the_columns_that_are_chosen_and_names_what_it_does_not_keep(grocer):
    app = grocer(f"Date,Item,Qty\n{DAYS[0] - timedelta(1)},Berries,20\n{DAYS[0] - timedelta(1)},Pie,10\n")
    preview = app.upload("sales", sales().replace("Promotion", "Flyer") + "2027-03-11,Berries,,1,,\n")
    answers = ["column promotion=Flyer", "column driver=Fair"]
    assert {*answers, "column price=Price"} <= {each["value"] for each in preview.html.select("option")}
    preview = app.get(preview.request.path, [("answered", ""), *(("answer", each) for each in answers)])
    assert "does not keep promotion for the days after the sales" in words_of(preview)
    app.send(app.form(preview, "key"))
    drivers = shop_to_order().drivers["Berries"]
    np.testing.assert_equal(drivers["promotion"][:6], [np.nan, 0, 0, 0, 1, 1])
    np.testing.assert_equal(drivers["price"][:6], [np.nan, 3, 3, 3, 2, 2])
    np.testing.assert_equal(drivers["fair"][:3], [np.nan, 1, 0])


def test_an_export_that_appears_keeps_its_drivers(grocer, command, folder, clock):
    app = grocer(sales())
    clock(2027, 3, 11, 7)
    command.write("till/b.csv", f"{HEADER}{TODAY},Berries,60,1,2,0\n{TODAY},Pie,9,0,4,0\n2027-03-12,Berries,,1,,\n")
    os.utime(folder / "till/b.csv", (0, 0))
    look_at_files()
    assert shop_to_order().drivers["Berries"]["price"][len(DAYS)] == 2
    assert "does not keep promotion" in app.read("/")


def test_a_database_from_before_the_drivers_opens(cafe, folder):
    expected = figures(shop_to_order())
    MigrationExecutor(connection).migrate([("web", "0001_initial")])
    assert "drivers" not in str(connection.introspection.get_table_description(connection.cursor(), "web_event"))
    assert "A promotion" in open_app(folder).read("/calendar")
    assert figures(shop_to_order()) == expected
    assert len([*folder.glob("backups/before-upgrade-*.db")]) == 1
