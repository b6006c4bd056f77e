"""Fields of other programs, read as their own documentation defines them."""

import io
import re
import zipfile
from datetime import date, datetime, time

import pytest
import xlwt

from lotsizing import InputError
from table_support import MON, TUE, days


def test_erpnext_drafts_and_cancelled_documents_are_no_sales(reader):
    rows = f"{MON},a,1,0 / {MON},a,2,1 / {MON},a,4,2 / {TUE},a,8,1"
    assert reader.demand(f"posting_date,item_name,qty,docstatus / {rows}") == {"a": [2, 8]}


def test_odoo_names_a_product_by_its_code_and_its_name(reader):
    assert reader.shop(days(1, item="Milk"), stock="Product,Quantity / [P2] Milk,14").stock[0][:2] == ("Milk", 14)
    sales = f"date,product,qty / {MON},[P2] Milk,3 / {MON},[P3] Tea,2 / {MON},[P4] Tea,1"
    shop = reader.shop(sales, stock="item,quantity / Milk,14 / [P3] Tea,5 / [P4] Tea,6")
    assert [batch[:2] for batch in shop.stock] == [("[P2] Milk", 14), ("[P3] Tea", 5), ("[P4] Tea", 6)]


@pytest.mark.parametrize(("issue", "reversal"), [("H", "S"), ("", "X")])
def test_sap_marks_a_reversal(reader, issue, reversal):
    rows = f"{MON},a,9,{issue} / {MON},a,2,{reversal} / {TUE},a,5,{issue}"
    assert reader.demand(f"BUDAT,MAKTX,MENGE,SHKZG / {rows}") == {"a": [7, 5]}


@pytest.mark.parametrize(("unit", "life"), [("", 2), ("D", 2), ("W", 14), ("1", 14)])
def test_sap_gives_the_unit_of_a_shelf_life(reader, unit, life):
    assert reader.item(days(1, 1), items=f"MAKTX,MHDHB,IPRKZ,MHDRZ / a,2,{unit},1").shelf_life == life


def test_a_shelf_life_in_months_is_not_taken_for_days(reader):
    with pytest.raises(InputError, match="shelf_life goes by the month"):
        reader.item(days(1, 1), items="MAKTX,MHDHB,IPRKZ / a,2,M")


@pytest.mark.parametrize("header", ["MHDRZ", "Min. Rem. Shelf Life", "Mindestrestlaufzeit"])
def test_the_least_remaining_life_is_neither_the_shelf_life_nor_the_days_left(reader, header):
    with pytest.raises(InputError, match="looks like a rule"):
        reader.item(days(1, 1), items=f"item,{header} / a,2")
    assert reader.shop(days(1, 1), stock=f"item,quantity,{header} / a,5,2").stock[0].expiry is None


def test_an_uncalculated_formula_is_refused_under_a_namespace_prefix(reader, book, file):
    copy = io.BytesIO()
    with zipfile.ZipFile(book(Sales=[["Week", "Qty"], [1, 4], [2, "=B2"]])) as plain, zipfile.ZipFile(copy, "w") as out:
        for name in plain.namelist():
            part = plain.read(name)
            if "worksheets/" in name:
                part = re.sub(rb"<(/?)(?=\w)", rb"<\1x:", part).replace(b"xmlns=", b"xmlns:x=")
            out.writestr(name, part)
    with pytest.raises(InputError, match=r"cell B3.*never saved"):
        reader.item(file(copy.getvalue(), "prefixed.xlsx"))


def test_excels_escape_for_a_line_break_is_no_part_of_a_name(reader, book):
    assert [*reader.demand(book(Sales=[["Week", "Item", "Qty"], [1, "Milk_x000D_", 4]]))] == ["Milk"]


def old_workbook(rows):
    book, data = xlwt.Workbook(), io.BytesIO()
    sheet = book.add_sheet("Sales")
    for r, row in enumerate(rows):
        for c, cell in enumerate(row):
            style = "hh:mm" if isinstance(cell, time) else "yyyy-mm-dd" if isinstance(cell, date) else "general"
            sheet.write(r, c, cell, xlwt.easyxf(num_format_str=style))
    book.save(data)
    return data.getvalue()


@pytest.mark.parametrize("is_old", [False, True])
@pytest.mark.parametrize("is_apart", [False, True])
def test_the_times_of_a_workbook_make_it_a_log(reader, book, file, is_old, is_apart):
    """Only in a log is each row one sale, and a price no quantity."""
    moments = [datetime(2027, 3, 1, 9, 12), datetime(2027, 3, 1, 14, 5), datetime(2027, 3, 2, 10, 30)]
    rows = [["Date", *["Time"] * is_apart, "Item", "Price"]]
    for moment, name in zip(moments, "aba", strict=True):
        rows.append([*([moment.date(), moment.time()] if is_apart else [moment]), name, 2.5])
    path = file(old_workbook(rows), "sales.xls") if is_old else book(Sales=rows)
    assert reader.demand(path) == {"a": [1, 1], "b": [1, 0]}
