"""Made items, leftovers and shops, from their tables."""

import pytest

from lotsizing import InputError
from table_support import MON, TUE

SALES = f"date,Roll,Loaf / {MON},2,3 / {TUE},4,5"
RECIPES = "dish,item,quantity,makes / Roll,Dough,100 g, / Loaf,Dough,800 g, / Dough,Flour,6 kg,10 kg"
AT_SHOPS = f"date,shop,item,sold / {MON},North,Loaf,3 / {MON},south,Loaf,4 / {TUE},North,Old,1 / {TUE},,Loaf,9"
SHOPS = {
    "recipes": "dish,item,quantity / Loaf,Flour,0.5",
    "locations": "location,delivery_cost,lead_time / North,7,0 / South,9,1",
    "set": {},
}
HEADER = "item,made,unit_cost,setup_cost,lost_sale_cost,shelf_life,shop_shelf_life,leftovers_into"


def items(life=3, at_shop=""):
    return f"{HEADER} / Flour,,1,,,,, / Loaf,yes,0.3,5,4,{life},{at_shop},Old / Old,,,,2,1,,"


def by_name(site):
    return {item.name: item for item in site.items}


def test_only_what_is_marked_as_made_is_planned(reader):
    table = "item,unit,made,unit_cost / Flour,kg,,1 / Dough,kg,yes,0.1 / Loaf,,Yes,0.3 / Roll,,no,"
    site = reader.site(SALES, recipes=RECIPES, items=table, set={})
    assert site.recipes == {"Loaf": {"Dough": 0.8}, "Dough": {"Flour": 0.6}}
    demand = {item.name: item.demand.tolist() for item in site.items}
    assert demand == {"Loaf": [3, 5], "Dough": [0.2, 0.4], "Flour": [0, 0]}


def test_what_a_shop_sells_is_made_from_the_kitchens_item(reader):
    site = reader.site(AT_SHOPS, items=items(), **SHOPS)
    found = by_name(site)
    assert site.recipes == {"Loaf": {"Flour": 0.5}, "Loaf@North": {"Loaf": 1}, "Loaf@South": {"Loaf": 1}}
    assert [found[name].demand.tolist() for name in ("Loaf", "Loaf@North", "Loaf@South")] == [[0, 9], [3, 0], [4, 0]]
    north = found["Loaf@North"]
    assert (north.unit_cost[0], north.setup_cost[0], north.lost_sale_cost[0]) == (0, 0, 4)
    assert [(van.name, van.items, van.delivery_cost[0]) for van in site.suppliers] == [
        ("North", ("Loaf@North",), 7),
        ("South", ("Loaf@South",), 9),
    ]
    assert site.leftovers["Loaf@North"].into == "Old@North"
    assert not found["Old@North"].production_capacity.any()


@pytest.mark.parametrize(("life", "at_shop", "lives"), [(3, "", (1, 3, 2)), (6, 2, (4, 2, 2)), (3, 2, (1, 2, 2))])
def test_nothing_outlives_its_shelf_life_by_being_moved(reader, life, at_shop, lives):
    """The van to the south takes a day."""
    found = by_name(reader.site(AT_SHOPS, items=items(life, at_shop), **SHOPS))
    assert tuple(found[name].shelf_life for name in ("Loaf", "Loaf@North", "Loaf@South")) == lives


@pytest.mark.parametrize(
    ("sales", "table", "message"),
    [
        (AT_SHOPS, items(3, 3), "cannot still have 3 days at the shop"),
        (AT_SHOPS.replace("south", "Suoth"), items(), r'row 3.*unknown location "Suoth"'),
        (AT_SHOPS, items().replace("yes", "maybe"), r'row 3.*"maybe" is neither yes nor no'),
        (AT_SHOPS, items().replace(",Old /", ",Olde /"), r'row 3.*unknown item "Olde"'),
    ],
)
def test_what_cannot_be_is_refused_at_its_place(reader, sales, table, message):
    with pytest.raises(InputError, match=message):
        reader.site(sales, items=table, **SHOPS)


def test_counts_and_the_calendar_name_their_shop(reader, tmp_path):
    counts = tmp_path / "counts.csv"
    counts.write_text(f"date,shop,item,quantity\n{TUE},North,Loaf,2\n{TUE},kitchen,Loaf,8\n")
    calendar = "date,shop,closed / 2027-03-05,South,yes"
    shop = reader.shop(AT_SHOPS, items=items(), counts=counts, calendar=calendar, **SHOPS)
    assert {(row.item, row.quantity) for row in shop.counts} == {("Loaf@North", 2), ("Loaf", 8)}
    assert [(event.item, event.factor) for event in shop.calendar] == [("Loaf@South", 0)]
