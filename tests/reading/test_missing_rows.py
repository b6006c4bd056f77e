"""No row and no day of sales goes missing in silence."""

from datetime import date, timedelta

import pytest

from lotsizing import InputError, order
from table_support import MON, TUE

LOG = "date,item,qty"


def day(k):
    return str(date(2027, 2, 1) + timedelta(k))


def log(days, **sold):
    """Rows with the same sales on each of these days, which count from Monday 1 February."""
    return " / ".join(f"{day(k)},{name},{quantity}" for k in days for name, quantity in sold.items())


@pytest.mark.parametrize("name", ["Dim sum", "Fage Total", "Total", "Total 0%", "Pie total"])
def test_a_name_like_a_total_is_an_item_unless_it_adds_up(reader, name):
    sales = f"{LOG} / {MON},Pie,5 / {MON},{name},5 / {TUE},{name},4 / {TUE},Pie,7"
    assert reader.demand(sales) == {"Pie": [5, 7], name: [5, 4]}


def test_dim_sum_stays_in_every_table(reader):
    shop = reader.shop(
        f"Item,{MON},{TUE} / Tea,5,2 / Dim sum,5,2 / Total,10,4",
        items="item,unit_cost / Tea,1 / Dim sum,1",
        stock="item,quantity / Tea,3 / Dim sum,3",
    )
    assert [batch.item for batch in shop.stock] == [*shop.sales] == ["Tea", "Dim sum"]
    recipes = "dish,item,quantity / Dim sum,Pork,2 / Dim sum,Flour,1"
    assert reader.demand(f"{LOG} / {MON},Dim sum,5", recipes=recipes) == {"Pork": [10], "Flour": [5]}


@pytest.mark.parametrize("label", ["Total", "Daily total", "Day sum"])
@pytest.mark.parametrize(
    "rows",
    [
        "{M},a,1 / {M},b,2 / {M},{0},3 / {T},a,4 / {T},b,1 / {T},{0},5",
        "{M},{0},3 / {M},a,1 / {M},b,2 / {T},{0},5 / {T},a,4 / {T},b,1",
    ],
)
def test_totals_that_add_up_are_left_out_above_or_below_their_rows(reader, label, rows):
    assert reader.demand(f"{LOG} / {rows.format(label, M=MON, T=TUE)}") == {"a": [1, 4], "b": [2, 1]}


@pytest.mark.parametrize("late", [3, 6, 19])
def test_one_late_row_is_added_and_wipes_nothing(reader, late):
    exports = f"{LOG} / {log(range(20), a=15, b=10)}", f"{LOG} / {day(late)},b,1 / {log([20], a=15, b=10)}"
    sales = reader.sales(*exports)
    assert sales == {"a": [15] * 21, "b": [10 + (k == late) for k in range(21)]}


def test_two_registers_are_asked_about_and_then_add_up(reader):
    exports = f"{LOG} / {log(range(5), a=20)}", f"{LOG} / {log(range(5), a=10)}"
    with pytest.raises(InputError, match=r"sales.csv and sales2.csv differ on 5 days.*--overlap add.*--overlap latest"):
        reader.shop(*exports)
    assert reader.sales(*exports, overlap="latest") == {"a": [10] * 5}
    assert reader.sales(*exports, overlap="add") == {"a": [30] * 5}
    assert reader.sales(*exports, exports[0], overlap="add") == {"a": [30] * 5}, "A copy does not count again."


def test_daily_files_of_two_registers_are_asked_about(reader):
    exports = [f"{LOG} / {log([k], a=sold)}" for k in range(3) for sold in (20, 10)]
    with pytest.raises(InputError, match="--overlap add"):
        reader.shop(*exports)
    assert reader.sales(*exports, overlap="add") == {"a": [30] * 3}


def test_exports_that_each_complete_the_last_day_of_the_one_before_are_one_till(reader):
    exports = [f"{LOG} / {log([k], a=20)} / {log([k + 1], a=8)}" for k in range(5)]
    assert reader.sales(*exports) == {"a": [20] * 5 + [8]}


def test_two_tills_with_other_dishes_order_an_ingredient_once(reader):
    exports = f"{LOG} / {log(range(3), Pancakes=20)}", f"{LOG} / {log(range(3), Scones=10)}"
    shop = reader.shop(*exports, recipes="dish,item,quantity / Pancakes,Milk,0.5 / Scones,Milk,0.25")
    (milk,) = order(shop).items
    assert milk.instance.demand.tolist() == [12.5] * 3


@pytest.mark.parametrize(
    ("last", "flags", "today", "warning"),
    [
        (1, {}, 28, f"taken as today, without those sales. If it is over, give --today {day(29)}"),
        (1, {"today": day(28)}, 28, "taken as today"),
        (1, {"only": "b"}, 28, "taken as today"),
        (100, {}, 29, f"That counts as a whole day. If the day was not over, export it again, or give --to {day(27)}"),
        (100, {"today": day(28)}, 28, "That counts as what you expect today"),
        (100, {"end": day(27)}, 28, None),
        (1, {"today": day(29)}, 29, None),
        (170, {}, 29, None),
    ],
)
def test_a_last_day_that_is_not_over(reader, last, flags, today, warning):
    """Each earlier day sold 200 in all."""
    found = order(reader.shop(f"{LOG} / {log(range(28), a=100, b=100)} / {day(28)},a,{last}", **flags))
    assert found.today == day(today)
    assert [warning in each.text for each in found.notices if each.kind == "unfinished-day"] == [True] * bool(warning)
    assert found.items[0].mean[0] > 50


def test_a_weekday_that_is_always_slow_is_a_whole_day(reader):
    sales = " / ".join(f"{day(k)},a,{12 if k % 7 == 6 else 200}" for k in range(28))
    assert reader.shop(f"{LOG} / {sales}").notices == ()


RECIPES = "dish,item,quantity / Latte,Milk,0.2 / Tea,Milk,0.05"
MILK = {"items": "item,unit_cost / Milk,1", "set": {}}


def test_a_renamed_dish_is_warned_of_until_a_recipe_says_what_it_is(reader):
    sales = f"{LOG} / {log(range(60), Tea=20, Water=50)} / {log(range(20), Latte=40)} / {log(range(20, 60), Caffe=40)}"
    (notice,) = reader.shop(sales, recipes=RECIPES, **MILK).notices
    assert notice.kind == "new-dish" and "the dish Caffe, the item Latte and the quantity 1" in notice.text
    shop = reader.shop(sales, recipes=f"{RECIPES} / Caffe,Latte,1", **MILK)
    assert (shop.notices, order(shop).items[0].instance.demand.tolist()) == ((), [9] * 60)


@pytest.mark.parametrize(("first", "sold", "count"), [(55, 20, 1), (55, 1, 0), (20, 20, 0)])
def test_a_name_without_a_recipe_is_warned_of_while_it_is_new_and_sells_well(reader, first, sold, count):
    sales = f"{LOG} / {log(range(60), Tea=20, Latte=40)} / {log(range(first, 60), Chai=sold)}"
    assert len(reader.shop(sales, recipes=RECIPES, **MILK).notices) == count


def test_an_item_that_is_left_out_trips_no_limit(reader):
    """Without a shelf life, an item may have 3,162 periods."""
    sales = f"{LOG} / {log([0, 1, 3300], Latte=5, Water=1)}"
    assert [*reader.demand(sales, recipes=RECIPES, items="item,unit_cost,shelf_life / Milk,1,5", set={})] == ["Milk"]


@pytest.mark.parametrize(
    "dates", [("13/03/2027", "02/04/2027"), ("31/03/2027", "01/04/2027"), ("01/04/2027", "02/04/2027", "03/04/2027")]
)
def test_the_other_exports_tell_whether_a_date_is_day_first(reader, dates):
    shop = reader.shop(*(f"{LOG} / {each},a,1" for each in dates))
    assert shop.periods[-1] == f"2027-04-{dates[-1][:2]}"


@pytest.mark.parametrize(("today", "is_old"), [(28, False), (29, False), (30, True)])
def test_days_without_sales_before_today_are_the_first_warning(reader, today, is_old):
    """The shop is closed at weekends, and its sales end on Friday, day 25. Day 28 is a Monday."""
    sales = f"{LOG} / {log([k for k in range(26) if k % 7 < 5], a=20)}"
    found = order(reader.shop(sales, today=day(today), stock="item,quantity / a,-1"))
    assert found.warnings[0].startswith(f"The sales end on {day(25)}") == is_old


def test_one_row_long_after_the_others_does_not_move_today(reader):
    with pytest.raises(InputError, match=f"The other sales end on {day(27)}. If that row is a slip, give --to"):
        reader.shop(f"{LOG} / {log(range(28), a=100)} / {day(47)},a,2")
