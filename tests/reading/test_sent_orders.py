"""Earlier order sheets as orders on their way. The sales run from Monday to Thursday, so today is Friday, period 4."""

import os

import openpyxl
import pytest

from lotsizing import InputError
from table_support import FRI, MON, NEXT_MON, SAT, SUN, THU, TUE, WED, days, rows

SALES = f"date,a (kg),b / {MON},1,1 / {TUE},1,1 / {WED},1,1 / {THU},1,1"
HEADER = "item,order date,arrival,quantity"


@pytest.fixture
def on_the_way(reader, file):
    def read(*sheets, sales=SALES, **flags):
        """A sheet is a path, or a name with its rows. They were saved in the order given."""
        paths = [file(f"{HEADER} / {each[1]}", each[0]) if isinstance(each, tuple) else each for each in sheets]
        for at, path in enumerate(paths, 1):
            os.utime(path, (at, at))
        shop = reader.shop(sales, orders=[path.name for path in reversed(paths)], **flags)
        return sorted(batch[:3] for batch in shop.orders)

    return read


@pytest.mark.parametrize(
    ("lines", "expected"),
    [
        (f"a,{THU},{FRI},5", [("a", 5, 4)]),
        (f"b,{WED},{NEXT_MON},5", [("b", 5, 7)]),
        (f"a,{WED},{THU},5", []),
        (f"a,{FRI},{SAT},5", []),
        (f"a,,{SAT},5", [("a", 5, 5)]),
        (f"a,{THU},{SAT},0", []),
        (f"a,{THU},{SAT},5 / A,{THU},{SAT},2 / Total,,,7", [("a", 2, 5), ("a", 5, 5)]),
        (f"a,{THU},{SAT},5 / a,{WED},{SAT},2", [("a", 2, 5), ("a", 5, 5)]),
    ],
)
def test_an_order_counts_if_placed_before_today_and_due_today_or_later(on_the_way, lines, expected):
    assert on_the_way(("o.csv", lines)) == expected


def test_the_orders_are_listed_by_day(reader, on_the_way):
    on_the_way(("o.csv", f"a,{THU},{SUN},5 / b,{THU},{SUN},6 / b,{THU},{FRI},7"))
    assert reader.noted("its way") == [
        f"On its way for {FRI}, from o.csv: b 7",
        f"On its way for {SUN}, from o.csv: a 5 kg, b 6",
    ]


def test_an_order_in_two_files_counts_as_the_one_saved_last_has_it(reader, on_the_way):
    first, last = ("z.csv", f"a,{THU},{SAT},5 / b,{THU},{SAT},6"), ("m.csv", f"a,{THU},{SAT},5 / b,{THU},{SAT},9")
    assert on_the_way(first, last) == [("a", 5, 5), ("b", 9, 5)]
    assert reader.noted("Warning") == [
        "Warning: z.csv and m.csv differ on b. The second was saved later, so it counts."
    ]


@pytest.mark.parametrize(
    ("name", "placed", "items"), [("o.txt", THU, ["a"]), ("other.csv", THU, ["a", "b"]), ("o.txt", WED, ["a", "b"])]
)
def test_a_line_is_gone_only_if_a_later_copy_of_the_same_order_lacks_it(on_the_way, name, placed, items):
    found = on_the_way(("o.csv", f"a,{THU},{SAT},5 / b,{placed},{SAT},6"), (name, f"a,{THU},{SAT},5"))
    assert [item for item, *_ in found] == items


def test_a_later_copy_that_changes_a_quantity_is_warned_of(reader, on_the_way):
    assert on_the_way(("o.csv", f"a,{THU},{SAT},5"), ("o.txt", f"a,{THU},{SAT},6")) == [("a", 6, 5)]
    assert reader.noted("differ on a")


def test_an_order_that_the_stock_lists_with_the_same_arrival_counts_there(reader, on_the_way):
    sheet = "o.csv", f"a,{THU},{SAT},5 / a,{THU},{SUN},6 / b,{THU},{SAT},7 / b,{THU},{FRI},8"
    found = on_the_way(sheet, stock=f"item,quantity,arrival / a,4,{SAT} / b,3,")
    assert found == [("a", 6, 6), ("b", 7, 5), ("b", 8, 4)]
    assert reader.noted("a 5 kg (as the stock table has it instead), b 7")


def test_an_unknown_item_is_warned_of_only_while_it_is_on_its_way(reader, on_the_way):
    sheet = "o.csv", f"c,{MON},{TUE},5 / d,{THU},{FRI},6 / a,{THU},{FRI},7"
    assert on_the_way(sheet) == [("a", 7, 4)]
    assert [note.split(": ")[-1] for note in reader.noted("Warning")] == ["d is on its way, but is no item here"]
    on_the_way(sheet, only=["a"])
    assert not reader.noted("Warning")


def test_a_sheet_without_items_is_for_the_only_one(file, on_the_way):
    sheet = file(f"arrival,quantity / {SAT},5", "o.csv")
    assert on_the_way(sheet, sales=days(1, 1, 1, 1)) == [("a", 5, 5)]
    assert on_the_way(sheet) == []


def test_periods_without_dates_go_on_past_the_last(on_the_way):
    assert on_the_way(("o.csv", "a,,Fri,5"), sales="day,a / Mon,1 / Tue,1 / Wed,1") == [("a", 5, 4)]
    assert on_the_way(("o.csv", "a,P3,P5,5"), sales="period,a / P1,1 / P2,1 / P3,1") == [("a", 5, 4)]
    assert on_the_way(("o.csv", "a,3,5,5"), sales="week,a / 1,1 / 2,1 / 3,1") == [("a", 5, 4)]


@pytest.mark.parametrize(
    ("names", "items"),
    [
        (("Dairy", "Mill", "Summary"), ["a", "b"]),
        (("Production", "Mill", "Why"), ["a", "b"]),
        (("Orders", "Old", "Summary"), ["a"]),
        (("Old", "Orders", "Summary"), ["b"]),
        (("Orders", "Why", "Summary"), ["a"]),
    ],
)
def test_a_workbook_has_a_sheet_of_orders_or_one_for_each_supplier(book, on_the_way, names, items):
    sheets = f"{HEADER} / a,{THU},{SAT},5", f"{HEADER} / b,{THU},{SAT},6", f"item,arrival,quantity / a,{SUN},9"
    found = on_the_way(book(**dict(zip(names, map(rows, sheets), strict=True))))
    assert [item for item, *_ in found] == items


def test_a_workbook_without_orders_passes_only_if_it_gives_the_reasons(book, on_the_way):
    assert on_the_way(book(Summary=rows("item,cost / a,1"), Why=rows("item,stock / a,1"))) == []
    with pytest.raises(InputError, match="no sheet has the columns"):
        on_the_way(book(Summary=rows("item,cost / a,1"), Other=rows("item,stock / a,1")))


@pytest.mark.parametrize(
    ("lines", "message"),
    [(f"a,{THU},,5", "row 2.*the date of arrival is missing"), (f"a,{THU},2027-03-09,5", "a arrives further ahead")],
)
def test_an_order_needs_an_arrival_within_reach(on_the_way, lines, message):
    with pytest.raises(InputError, match=message):
        on_the_way(("o.csv", lines))


def test_a_line_without_an_order_date_is_never_taken_for_deleted(on_the_way):
    assert on_the_way(("o.csv", f"b,,{SAT},6"), ("o.txt", f"a,,{SAT},5")) == [("a", 5, 5), ("b", 6, 5)]


def test_an_unknown_item_is_warned_of_in_a_shop_of_one_item(reader, on_the_way):
    assert on_the_way(("o.csv", f"d,{THU},{FRI},6"), sales=days(1, 1, 1, 1)) == []
    assert reader.noted("d is on its way, but is no item here")


def test_an_order_of_a_weekday_was_placed_on_the_last_such_day(on_the_way):
    assert on_the_way(("o.csv", "a,Wed,Fri,5"), sales="day,a / Mon,1 / Tue,1 / Wed,1") == [("a", 5, 4)]


def test_an_order_counts_in_the_items_unit(file, on_the_way):
    assert on_the_way(file(f"{HEADER},unit / a,{THU},{SAT},500,g", "o.csv")) == [("a", 0.5, 5)]


@pytest.mark.parametrize(
    ("name", "line", "expected"),
    [
        ("order (1).csv", f"{SUN},6", [(6, 6)]),
        ("moved.csv", f"{SUN},5", [(5, 6)]),
        ("order (1).csv", f"{THU},5", []),
        ("extra.csv", f"{SUN},6", [(5, 5), (6, 6)]),
    ],
)
def test_a_copy_with_another_delivery_date_counts_once(on_the_way, name, line, expected):
    found = on_the_way(("order.csv", f"a,{THU},{SAT},5"), (name, f"a,{THU},{line}"))
    assert [each[1:] for each in found] == expected


@pytest.mark.parametrize(
    ("packs", "quantity", "value", "counted"),
    [
        (2, 12, 18, 12),
        (5, 12, 18, 30),
        (0, 12, 18, 0),
        (2, 30, 18, 30),
        (2, 13, 18, 13),
        ("", 12, 18, 0),
        ("", 12, "", 12),
        (5, 12, 99, 12),
    ],
)
def test_the_edited_one_of_packs_and_quantity_counts(reader, file, on_the_way, packs, quantity, value, counted):
    """As it was written, the line had 2 packs of 6 at 1.50, which is 18."""
    sheet = file(f"{HEADER},packs,value / a,{THU},{SAT},{quantity},{packs},{value} / b,{MON},{TUE},6,1,9", "o.csv")
    found = on_the_way(sheet, set={"unit_cost": 1.5, "lot_multiple": 6})
    assert sum(quantity for _, quantity, _ in found) == counted
    assert len(reader.noted("the packs and the quantity of a differ")) == (value != "" and packs != quantity / 6)


def test_a_hidden_sheet_counts_and_one_with_a_renamed_date_is_asked_about(book, on_the_way):
    path = book(Dairy=rows(f"{HEADER} / a,{THU},{SAT},5"), Mill=rows(f"{HEADER} / b,{THU},{SAT},6"), Why=[["item"]])
    workbook = openpyxl.load_workbook(path)
    workbook["Mill"].sheet_state = "hidden"
    workbook.save(path)
    assert on_the_way(path) == [("a", 5, 5), ("b", 6, 5)]
    workbook["Dairy"]["C1"] = "Comes"
    workbook.save(path)
    with pytest.raises(InputError, match=r"sheet Dairy.*may be the date of arrival: add --column arrival=Comes"):
        on_the_way(path)
    assert on_the_way(path, column="arrival=Comes") == [("a", 5, 5), ("b", 6, 5)]


def test_a_sheet_that_lost_a_date_column_is_warned_of(reader, book, on_the_way):
    path = book(Dairy=rows(f"{HEADER} / a,{THU},{SAT},5"), Mill=rows(f"item,order date,quantity / b,{THU},6"))
    assert on_the_way(path) == [("a", 5, 5)]
    assert reader.noted("Warning: book.xlsx, sheet Mill lacks a column of dates")


def test_a_choice_of_sales_leaves_the_orders_whole(on_the_way):
    sales = f"date,item,qty / {THU},a,1 / {THU},b,1 / {THU},c,1"
    assert on_the_way(("o.csv", f"b,{THU},{FRI},5"), sales=sales, where=["item=a", "item=b"]) == [("b", 5, 1)]


def test_a_line_may_give_only_its_packs(file, on_the_way):
    costs = {"unit_cost": 1.5, "lot_multiple": 12}
    assert on_the_way(file(f"{HEADER},packs,value / a,{THU},{SAT},,3,", "o.csv"), set=costs) == [("a", 36, 5)]


def test_a_sheet_that_was_duplicated_counts_once(book, on_the_way):
    sheet = rows(f"{HEADER} / a,{THU},{SAT},5")
    assert on_the_way(book(Dairy=sheet, Copy=sheet)) == [("a", 5, 5)]
