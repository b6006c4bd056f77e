"""The tables of a real morning. The sales run from Monday to Thursday, so today is Friday, period 4."""

import pytest

from lotsizing import InputError, order, stock
from table_support import FRI, MON, SAT, SUN, THU, TUE, WED, days, rows

SALES = days(5, 5, 5, 5)
ITEMS = "item,unit,lot_multiple,pack_name / a,kg,25,bag"


@pytest.fixture
def shop(reader, file):
    def read(*sales, **flags):
        tables = {
            k: file(flags[k], f"{k}.csv").name for k in flags.keys() & {"counts", "deliveries", "waste", "orders"}
        }
        return reader.shop(*(sales or [SALES]), **flags | tables)

    return read


@pytest.mark.parametrize(
    ("cell", "quantity"), [("3 bags", 75), ("2 x 25 kg", 50), ("1 bag + 4 kg", 29), ("1 Bag+500 g", 25.5), ("1e+1", 10)]
)
def test_a_record_may_be_in_packs(shop, cell, quantity):
    assert shop(counts=f"date,item,quantity / {FRI},a,{cell}", items=ITEMS).counts[0].quantity == quantity


@pytest.mark.parametrize(
    ("table", "expected"),
    [
        (f"Count date,Product,On hand,Counted,Location / {WED},a,40,12,Bar", (2, 12, None, "Bar", -1)),
        (f"date,item,Cases,Loose,Best before / {WED},a,2,3,{SUN}", (2, 53, 6, "", -1)),
        (f"date,item,quantity,when / {WED},a,4,Close", (2, 4, None, "", 10_000)),
        (f"date,item,quantity,Time / {WED},a,4,2:30 pm", (2, 4, None, "", 870)),
        (f"date,item,quantity / {WED} 14:30,a,4", (2, 4, None, "", 870)),
    ],
)
def test_the_columns_of_a_count(shop, table, expected):
    assert shop(counts=table, items=ITEMS).counts[0][1:6] == expected


def test_the_columns_of_a_delivery_and_of_waste(shop):
    deliveries = f"Delivery date,Item,Ordered qty,Received qty,Unit price,Order date / {WED},a,50,25,20/bag,{MON}"
    found = shop(deliveries=deliveries, waste=f"date,item,amount,reason / {THU},a,500 g,mould", items=ITEMS)
    (came,), (thrown,) = found.deliveries, found.waste
    assert (came.date, came.quantity, came.price, came.ordered) == (2, 25, 0.8, 0)
    assert (thrown.quantity, thrown.reason) == (0.5, "mould")


@pytest.mark.parametrize(
    ("kind", "row", "message"),
    [
        ("counts", f"{WED},b,1", "unknown item"),
        ("counts", f"{WED},a,-1", "is negative"),
        ("counts", "2037-03-03,a,1", "is in the future"),
        ("counts", ",a,1", "the date is missing"),
        ("waste", f"{SAT},a,1", "is in the future"),
        ("deliveries", f"{WED},a,2 l", "is in l"),
    ],
)
def test_a_record_that_cannot_be_right_is_refused_with_its_row(shop, kind, row, message):
    with pytest.raises(InputError, match=f"{kind}.csv, row 3.*{message}"):
        shop(**{kind: f"date,item,quantity / {MON},a,1 / {row}"}, items=ITEMS)


def test_records_may_be_sheets_or_the_files_of_a_folder(reader, book, file, tmp_path):
    count, waste = f"date,item,quantity / {TUE},a,30", f"date,item,quantity / {WED},a,2"
    assert stock(reader.shop(book(Sales=rows(SALES), Counts=rows(count), Waste=rows(waste)))).items[0].on_hand == 13
    (tmp_path / "counts").mkdir()
    assert reader.shop(SALES, counts="counts").counts == ()
    file(count, "counts/1.csv")
    file(count, "counts/1 copy.csv")
    assert [each.kind for each in reader.shop(SALES, counts="counts").notices] == ["copied-record"]


def test_the_sales_may_stand_on_a_sheet_called_deliveries(reader, book):
    path = book(Deliveries=rows(f"date,item,quantity / {MON},a,3 / {TUE},a,4"), Items=rows("item,unit_cost / a,1"))
    assert reader.sales(path) == {"a": [3, 4]}


def test_a_listed_item_that_is_never_sold_is_ordered_once_it_is_counted(shop):
    items = "item,shelf_life / a,9 / Oil,9 / Salt,9"
    assert [*shop(items=items, counts=f"date,item,quantity / {MON},Oil,3").sales] == ["a", "Oil"]


def test_the_latest_count_of_any_item_sets_today(shop):
    found = shop(f"date,a,b / {MON},1,1", counts=f"date,item,quantity / {WED},b,3", only="a")
    assert order(found).today == WED


def test_past_lines_reach_the_books_and_a_mark_sends_todays(shop):
    lines = f"item,order date,arrival,quantity,sent / a,{MON},{WED},12, / a,{FRI},{SAT},7,x / a,{FRI},{SUN},9,"
    found = stock(shop(counts=f"date,item,quantity / {TUE},a,30", orders=lines)).items[0]
    assert (found.on_hand, found.on_order) == (27, 7)


def test_a_day_that_no_export_covers_is_estimated_in_the_books(shop):
    first = " / ".join(["date,a", *(f"2027-02-{day},5" for day in range(10, 29))])
    found = stock(shop(first, f"date,a / {TUE},5 / {WED},5", counts="date,item,quantity / 2027-02-28,a,50"))
    assert (found.items[0].on_hand, [each.kind for each in found.notices]) == (30, ["missing-sales"])


NIGHTS = [f"Order date,Item,Qty / {a} 20:15,a,20 / {b} 01:30,a,10" for a, b in ((MON, TUE), (TUE, WED))]


def test_logs_that_cover_other_hours_of_a_day_add_up_and_the_night_may_belong_to_the_day_before(reader):
    assert reader.sales(*NIGHTS) == {"a": [20, 30, 10]}
    assert reader.sales(*NIGHTS, day_ends="04:00") == {"a": [30, 30]}
    assert reader.sales(*NIGHTS, NIGHTS[1], day_ends="04:00") == {"a": [30, 30]}
    assert reader.demand(f"Date,Time,Item,Qty / {TUE},01:30,a,1 / {TUE},04:00,a,2", day_ends="4:00") == {"a": [1, 2]}


def test_a_timed_count_takes_off_the_later_sales_of_the_log(shop):
    sales = f"Date,Item,Qty / {MON} 09:00,Latte,9 / {MON} 15:00,Latte,1 / {TUE} 09:00,Latte,2"
    found = shop(sales, recipes="dish,item,quantity / Latte,a,2", counts=f"date,item,quantity,when / {MON},a,50,10:00")
    assert stock(found).items[0].on_hand == 50 - 2 - 4


@pytest.mark.parametrize(
    ("recipes", "amounts"),
    [
        ("Yield / Pie,a,1,80% / Pie,b,1,", {"a": 1.25, "b": 1}),
        ("Yield % / Pie,a,1,80 / Pie,b,1,50", {"a": 1.25, "b": 2}),
        ("Yield / Pie,a,6,12 / Pie,b,3,", {"a": 0.5, "b": 0.25}),
        ("serves,yield / Pie,a,4,4,50% / Pie,b,4,4,", {"a": 2, "b": 1}),
    ],
)
def test_a_yield_is_of_its_row_if_it_is_a_percentage(reader, recipes, amounts):
    assert reader.shop(days(1, item="Pie"), recipes=f"dish,item,quantity,{recipes}").recipes["Pie"] == amounts


def test_a_workbooks_yield_below_one_is_asked_about(reader, book):
    path = book(Recipes=[["dish", "item", "quantity", "Yield"], ["Pie", "a", 1, 0.8], ["Pie", "b", 1]])
    with pytest.raises(InputError, match="--column yield=Yield or --column makes=Yield"):
        reader.shop(days(1, item="Pie"), recipes=path)
    assert reader.shop(days(1, item="Pie"), recipes=path, column="yield=Yield").recipes["Pie"] == {"a": 1.25, "b": 1}


def test_a_row_of_a_recipe_may_hold_from_a_date(reader):
    recipes = f"dish,item,quantity,from / Pie,a,1, / Pie,a,2,{TUE} / Pie,b,3,{WED} / Pie,a,0,{THU}"
    assert reader.demand(days(1, 1, 1, 1, item="Pie"), recipes=recipes) == {"a": [1, 2, 2, 0], "b": [0, 0, 3, 3]}


def test_a_suppliers_days_deadline_and_contact(reader):
    suppliers = "supplier,Delivery days,Order by,E-mail,Phone,Account no / x,Mon and Thu,2 pm,a@b.example,0123,7"
    found = reader.shop(SALES, items="item,supplier / a,x", suppliers=suppliers)
    assert found.contacts["x"] == ("a@b.example", "0123", "7", 14 * 60)
    assert (found.items[0].instance.production_capacity > 0).tolist() == [True, False, False, True]


@pytest.mark.parametrize(
    ("row", "message"),
    [
        (",,,y,yes", "unknown supplier"),
        (",a,about 5,,", "is not a number"),
        (",,5,,", "extra needs an item or a dish"),
        (",,,x,", "a supplier's row needs closed"),
    ],
)
def test_a_row_of_the_calendar_without_meaning_is_refused(reader, row, message):
    tables = {"items": "item,supplier / a,x", "suppliers": "supplier,fee / x,1"}
    with pytest.raises(InputError, match=f"calendar.csv, row 2.*{message}"):
        reader.shop(SALES, **tables, calendar=f"date,item,extra,supplier,closed / {SAT}{row}")


def test_a_limit_in_a_future_row_holds_for_that_day_alone(reader):
    past = " / ".join(f"2027-02-{day},20,{0 if day in (14, 21, 28) else ''}" for day in range(8, 29))
    sales = f"date,a,production_capacity / {past} / {WED},,0"
    (found,) = order(reader.shop(sales, set={"unit_cost": 1, "lost_sale_cost": 5, "shelf_life": 1}), ahead=14).items
    assert (found.outlook == 0).nonzero()[0].tolist() == [2, 6, 13], "That Wednesday, and each Sunday as before."


def test_a_delivery_may_be_marked_as_extra(shop):
    read = shop(deliveries=f"date,item,quantity,extra / {WED},a,1,yes / {THU},a,2,")
    assert [row.extra for row in read.deliveries] == [True, False]
