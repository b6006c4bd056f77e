"""Which items make one shop or site, and what the shop gets of its files."""

import json

import pytest

from lotsizing import InputError, Instance, Site
from lotsizing.model.calendar import Event
from lotsizing.reading.options import Options
from lotsizing.reading.read import as_shop
from table_support import MON, NEXT_MON, TUE, WED, days, rows

SITE = {
    "format": "lotsizing-site/1",
    "name": "kitchen",
    "items": [{"name": "a", "demand": [1, 2, 3], "unit_cost": 1}, {"name": "b", "demand": [4, 5, 6]}],
    "stores": [{"name": "fridge", "capacity": [7, 8, 9], "volume": {"a": 1}}],
}
STORES = {"items": "item,store / a,fridge", "stores": "store,capacity / fridge,4"}


@pytest.mark.parametrize(
    ("flags", "events"),
    [
        ({"step": "week"}, {Event(0, 0, 5 / 7), Event(2, 2, 3 / 7)}),
        ({"step": "week", "today": "2027-03-15"}, {Event(0, 0, 5 / 7)}),
        ({"step": "month"}, {Event(0, 0, 15 / 31)}),
        ({}, set()),
    ],
)
def test_a_week_or_month_that_the_sales_cover_in_part_has_that_share_as_its_factor(reader, flags, events):
    """The sales run from Wednesday the 3rd to Wednesday the 17th."""
    assert set(reader.shop(days(*[1] * 17), start=WED, **flags).calendar) == events


def test_a_month_is_as_long_as_the_calendar_has_it(reader):
    shop = reader.shop(f"date,a / 2027-02-22,1 / 2027-02-23,1 / {TUE},1", step="month")
    assert set(shop.calendar) == {Event(0, 0, 7 / 28), Event(1, 1, 2 / 31)}


def test_weekdays_without_dates_add_up_to_weeks_of_seven(reader):
    shop = reader.shop("day,a / Sat,1 / Sun,2 / Mon,4", step="week")
    assert (shop.step, shop.sales["a"].tolist()) == ("week", [3, 4])
    assert set(shop.calendar) == {Event(0, 0, 2 / 7), Event(1, 1, 1 / 7)}


def test_a_shop_has_what_its_items_share(reader):
    shop = reader.shop(days(1, 2), **STORES)
    assert (shop.name, shop.stores[0]["name"], shop.stores[0]["capacity"]) == ("sales", "fridge", 4)
    assert reader.shop(days(1, 2)).stores is None
    shop = reader.shop(json.dumps(SITE), today="3")
    assert (shop.name, shop.today, list(shop.sales), shop.stores[0]["capacity"]) == (
        "kitchen",
        2,
        ["a", "b"],
        (7, 8, 9),
    )


def test_the_items_of_several_files_share_a_store(reader):
    tables = {"items": "item,store / a,fridge / b,fridge", "stores": STORES["stores"]}
    site = reader.site(days(1, 2), days(3, 4, item="b"), **tables)
    assert site.to_dict()["stores"][0]["volume"] == {"a": 1, "b": 1}
    assert reader.sales(days(1, 2), days(3, item="b"), **tables) == {"a": [1, 2], "b": [3, 0]}
    assert reader.noted("Warning: sales2.csv ends on 2027-03-01, before the other till's sales do")


def test_read_says_that_it_leaves_out_what_is_shared(reader, book):
    workbook = book(Demand=rows(days(1)), Items=rows(STORES["items"]), Stores=rows(STORES["stores"]))
    for sales, is_shared in [(workbook, True), (json.dumps(SITE), True), (days(1), False)]:
        reader.items(sales)
        assert bool(reader.noted("read_site() reads it")) == is_shared


def test_items_that_share_nothing_make_a_site_too_but_not_beside_another(reader):
    site = reader.site(f"date,a,b / {MON},1,2")
    assert (site.name, [item.name for item in site.items]) == ("sales", ["a", "b"])
    with pytest.raises(InputError, match="there are 1 site among 2 problems"):
        reader.site(json.dumps(SITE), days(1))
    with pytest.raises(InputError, match="a site file has its own stores"):
        reader.site(json.dumps(SITE), **STORES)


def test_a_site_file_is_cut_with_its_capacities_and_may_have_an_item_without_costs(reader):
    site = reader.site(json.dumps(SITE), start="2", set={})
    assert (site.items[1].demand.tolist(), site.to_dict()["stores"][0]["capacity"]) == ([5, 6], [8, 9])
    assert not reader.noted("--item")


def test_a_name_that_is_set_keeps_each_items_stock(reader):
    items = reader.items(f"date,a,b / {MON},1,2", stock="item,qty / a,5 / b,6", set={"name": "x", "unit_cost": 1})
    assert [(item.name, item.demand[0], item.receipts[0].quantity) for item in items] == [("x", 1, 5), ("x", 2, 6)]


def test_an_instance_or_a_site_becomes_a_shop_with_the_calendar_and_today(file):
    item = Instance(name="a", demand=[1, 2], periods=[MON, TUE], unit_cost=1)
    options = Options(command="order", today=TUE, calendar=file(f"date,factor / {NEXT_MON},2"))
    shop = as_shop(item, options)
    assert (shop.sales["a"].tolist(), shop.today, shop.calendar) == ([1, 2], 1, (Event(7, 7, 2),))
    shop = as_shop(Site.from_dict(SITE), Options(command="order"))
    assert (list(shop.sales), shop.stores[0]["name"]) == (["a", "b"], "fridge")
