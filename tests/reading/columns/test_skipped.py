"""The columns of the small tables that must not be skipped, or lose to another."""

import re
import shlex

import pytest

from lotsizing import InputError
from table_support import FRI, MON, NEXT_MON, SAT, THU, TUE, days

SALES = days(1, 1, 1, 1)
PACKED = "item,unit,lot_multiple / a,pieces,12"


def stock(reader, table, **flags):
    return [batch[1:4] for batch in reader.shop(SALES, stock=table, **flags).stock]


@pytest.mark.parametrize("header", ["Serves", "Portions", "Raciones"])
def test_portions_divide_a_recipe(reader, header):
    recipes = f"Recipe,{header},Ingredient,Quantity / Soup,10,Leeks,2"
    assert reader.demand(days(30, item="Soup"), recipes=recipes) == {"Leeks": [6]}


@pytest.mark.parametrize(
    ("header", "key"),
    [
        *(
            (each, "delivery_cost")
            for each in ("Shipping cost", "Delivery charge (€)", "Freight fees", "Versandkosten")
        ),
        *((each, "free_delivery_from") for each in ("Free shipping threshold", "Carriage paid", "Free over")),
        *((each, "min_order_value") for each in ("Min. order amount", "Minimum spend", "Order minimum")),
    ],
)
def test_a_suppliers_terms_under_plain_headers(reader, header, key):
    suppliers = f"Supplier,{header}" + (",fee / x,7,1" if key == "free_delivery_from" else " / x,7")
    assert reader.site(SALES, items="item,supplier / a,x", suppliers=suppliers).to_dict()["suppliers"][0][key] == 7


@pytest.mark.parametrize("header", ["Lead time", "Delivery lead time", "Delivery time (days)", "Lead days"])
def test_a_suppliers_lead_time(reader, header):
    site = reader.site(SALES, items="item,supplier / a,x", suppliers=f"Supplier,{header} / x,2")
    assert site.items[0].order_periods[3] == 1


def test_a_minimum_of_cases_is_no_sum_of_money(reader):
    shop = reader.shop(SALES, items="item,supplier / a,x", suppliers="Supplier,fee,Min order qty / x,2,5")
    assert "min_order_value" not in shop.suppliers[0]
    assert '"Min order qty"' in shop.notices[0].text


@pytest.mark.parametrize(
    ("table", "quantity"),
    [
        ("Product,On Hand Quantity,Counted Quantity,Difference / a,40,12,-28", 12),
        ("Item,System qty,Count / a,40,12", 12),
        ("Item,Stock,Physical count,Count difference / a,40,12,-28", 12),
        ("Item,Quantity,Counted / a,40, / a,5,2", 42),
        ("Item,On Hand Quantity,Counted Quantity / a,40,0", 40),
        ("Item,Cases,Loose qty / a,2,5", 29),
        ("Item,Cases,Loose / a,2, / a,,3", 27),
        ("Item,Case size,Cases,Each / a,6,2,5", 17),
        ("Item,Cases / a,2", 24),
        ("Item,Quantity / a,2 cases / a,3 pcs", 27),
    ],
)
def test_a_count_beats_the_books_and_cases_add_to_what_is_loose(reader, table, quantity):
    assert sum(each for each, *_ in stock(reader, table, items=PACKED)) == quantity


def test_cases_need_a_size(reader):
    with pytest.raises(InputError, match=r'column B \(Cases\): this is in cases, but "a" is in kg'):
        stock(reader, "Item,Cases,Loose qty / a,2,5", items="item,unit / a,kg")


def test_negative_stock_is_none_and_named(reader):
    sales = f"date,a,b / {MON},1,1"
    shop = reader.shop(sales, stock="item,quantity / a,-4 / b,12")
    assert [batch[:2] for batch in shop.stock] == [("a", 0), ("b", 12)]
    assert [(each.kind, each.item) for each in shop.notices] == [("negative-stock", "a")]
    items = reader.items(sales, items="item,In stock,shelf_life / a,-4,3 / b,12,3")
    assert [len(item.receipts) for item in items] == [0, 1]
    assert reader.noted("row 2, column B (In stock): a stock of -4 counts as none")


def test_a_due_date_is_an_expiry_or_an_arrival_only_where_that_shows(reader):
    assert stock(reader, f"Product,Quantity,Next due date / a,5,{NEXT_MON}") == [(5, None, 7)]
    assert stock(reader, f"Product,Quantity,Due date,Expiry / a,5,{SAT},{NEXT_MON}") == [(5, 5, 7)]
    assert stock(reader, f"Product,Demand,Scheduled Date / a,5,{SAT}") == [(5, 5, None)]
    for header in ("Quantity,Due date", "On Hand Quantity,Scheduled Date"):
        with pytest.raises(InputError, match="may be a date of arrival or expiry"):
            stock(reader, f"Product,{header} / a,5,{SAT}")


@pytest.mark.parametrize(
    ("header", "row", "quantity"),
    [
        ("Order Date,Receiving Date,Quantity", f"{THU},{SAT},13", 13),
        ("Order Date,Delivery Date,Ordered Qty,Received Qty", f"{THU},{SAT},13,4", 9),
        ("Order Date,Delivery Date,Quantity,Received", f"{THU},{SAT},13,13", 0),
        ("Order Date,Delivery Date,Quantity,Received Qty,Open Qty", f"{THU},{SAT},13,4,9", 9),
        ("Date,Scheduled Date,Demand", f"{TUE},{SAT},13", 13),
        ("Order Date,Delivery Date,Quantity,Status", f"{THU},{SAT},13,Cancelled", 0),
        ("Order Date,Delivery Date,Cases", f"{THU},{SAT},2", 24),
    ],
)
def test_what_a_list_of_orders_still_brings(reader, file, header, row, quantity):
    shop = reader.shop(SALES, items=PACKED, orders=file(f"Product,{header} / a,{row}", "o.csv"))
    assert [batch[1:3] for batch in shop.orders] == [(quantity, 5)] * bool(quantity)


@pytest.mark.parametrize(
    ("kind", "table"),
    [
        ("items", "item,supplier,unit_cost,Xyz abc / a,x,1,7"),
        ("suppliers", "supplier,delivery_cost,Xyz abc / x,1,7"),
        ("recipes", "dish,item,quantity,Xyz abc / Pie,a,1,7"),
        ("stock", "item,quantity,Xyz abc / a,1,7"),
        ("orders", f"item,order date,arrival,quantity,Xyz abc / a,{THU},{FRI},1,{MON}"),
    ],
)
def test_a_skipped_column_is_a_warning_with_the_flag_that_silences_it(reader, file, kind, table):
    tables = {"items": "item,supplier,unit_cost / a,x,1", kind: file(table, "o.csv") if kind == "orders" else table}
    (notice,) = reader.shop(SALES, **tables).notices
    assert notice.kind == "skipped-column" and "--column 'ROLE=Xyz abc'" in notice.text
    header = shlex.split(re.search("--ignore (.*)", notice.text)[1])
    assert reader.shop(SALES, **tables, ignore=header).notices == ()


def test_text_and_unset_columns_get_no_warning(reader):
    assert reader.shop(SALES, items="item,unit_cost,Colour,Xyz / a,1,red,0").notices == ()


@pytest.mark.parametrize("first", ["Sales Category", "Menu"])
def test_a_summary_by_item_has_no_periods(reader, first):
    with pytest.raises(InputError, match="no column holds dates or periods"):
        reader.shop(f"{first},Item Name,Quantity / Food,Tart,61 / Food,Trout,38 / Coffee,Espresso,95")


@pytest.mark.parametrize(
    "header",
    [
        "Shop[Date],Shop[Name],Shop[Quantity]",
        "store.date,store.name,store.quantity",
        "shop_date,shop_name,shop_quantity",
        "Calendar[Date],Product[Name],Sales[Quantity]",
    ],
)
def test_the_name_of_a_table_before_its_headers_says_nothing(reader, header):
    sales = f"{header} / {MON},a,1 / {MON},b,2 / {TUE},a,3"
    assert reader.demand(sales) == {"a": [1, 3], "b": [2, 0]}
    assert reader.demand(sales, column=f"demand={header.split(',')[2]}") == {"a": [1, 3], "b": [2, 0]}


@pytest.mark.parametrize(
    "recipes",
    [
        "Item name,Duck (g),Egg,Price / Noodles,150,1/2,9 / Rice,100,,8",
        "Ingredient,Unit,Noodles,Rice / Duck,g,150,100 / Egg,,0.5,0",
        "Dish,Serves,Duck,Egg / Noodles,2,300 g,1 / Rice,1,0.1,",
    ],
)
def test_a_matrix_of_dishes_by_ingredients(reader, recipes):
    found = reader.demand(f"date,Noodles,Rice / {MON},20,10", recipes=recipes, items="item,unit / Duck,kg / Egg,pcs")
    assert found == {"Duck": [4], "Egg": [10]}


def test_a_modifier_takes_an_ingredient_out_but_never_below_none(reader):
    recipes = "dish,item,quantity / Latte,Milk,0.2 / Oat swap,Milk,-0.2 / Oat swap,Oat milk,0.2"
    found = reader.demand(f"date,Latte,Oat swap / {MON},10,3 / {TUE},0,1", recipes=recipes)
    assert found == {"Milk": [1.4, 0], "Oat milk": [0.6, 0.2]}


@pytest.mark.parametrize(
    ("columns", "key", "value"),
    [
        ("Pack size,Pack unit / a,kg,500,g", "lot_multiple", 0.5),
        ("Shelf life,Shelf life unit / a,kg,2,weeks", "shelf_life", 14),
        ("Cost / a,kg,0.50/100 g", "unit_cost", 5),
    ],
)
def test_a_unit_may_stand_in_a_column_of_its_own_or_after_a_cost(reader, columns, key, value):
    assert reader.item(SALES, items=f"item,unit,{columns}", set={"setup_cost": 1}).to_dict()[key] == value


@pytest.mark.parametrize(("header", "price"), [("Pack cost", 4), ("Cost per lb", 24 / 0.45359237)])
def test_a_header_may_say_what_a_price_is_for(reader, header, price):
    item = reader.item(SALES, items=f"item,unit,pack,{header} / a,kg,6,24", column=f"unit_cost={header}", set={})
    assert item.unit_cost[0] == pytest.approx(price)


def test_a_capital_t_in_a_recipe_is_no_tonne(reader):
    with pytest.raises(InputError, match="Write tbsp, tsp or tonne"):
        reader.shop(days(1, item="Toast"), recipes="dish,item,quantity / Toast,Butter,1 T")
