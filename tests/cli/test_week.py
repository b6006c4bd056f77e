"""The café's week of records, from the command line."""

import csv
import os
import shutil

import openpyxl
import pytest

from report_support import ParsedPage
from support import ROOT


@pytest.fixture
def cafe(command):
    shutil.copytree(ROOT / "examples/cafe", command.folder, dirs_exist_ok=True)
    return command


def items_of(result):
    return {item["name"]: item for item in result["items"]}


def test_the_first_screen_and_the_books_agree(cafe):
    """Milk: 48.5 l counted on Monday, less 23.5 l that the recipes took since and a tenth more, and 12 l due."""
    first = cafe("order")
    assert first.stdout.startswith("Count today\nFridge: ") and "4 crates × 6" in first.stdout
    milk, books = (items_of(cafe.results(name)[0])["Milk"] for name in ("order", "stock"))
    assert (milk["counted"], milk["due_today"]) == ("2027-03-08", 12)
    assert milk["on_hand"] == books["on_hand"] == pytest.approx(48.5 - 23.5 * 1.1 + 12, abs=0.3)
    assert all(title in cafe("stock", "--out", "s.xlsx", "--out", "s.html").stdout for title in ("Use first", "+10%"))


def test_how_the_files_were_read_is_shown_when_it_is_new_or_asked_for(cafe):
    assert "left out: Tap water" in cafe("order").stderr
    shutil.copytree(cafe.folder / "tomorrow", cafe.folder, dirs_exist_ok=True)
    again = cafe("order").stderr
    assert "read as last time" in again and "On its way" in again and "Tap water" not in again
    assert "Tap water" in cafe("order", "--full").stderr
    with (cafe.folder / "till/2027-03-10.csv").open("a") as file:
        file.write("2027-03-10,Drinks,Squash,1,2.00\n")
    assert "Tap water, Squash" in cafe("order").stderr


@pytest.mark.parametrize("ending", ["html", "xlsx", "csv"])
def test_a_suppliers_file_has_the_buyer_and_the_number_and_nothing_else(cafe, ending):
    cafe("order", "--out", f"send/{{supplier}}.{ending}")
    path = cafe.folder / f"send/Hill_Dairy.{ending}"
    text = str([*openpyxl.load_workbook(path).active.values]) if ending == "xlsx" else path.read_text("utf-8")
    text = ParsedPage(path).text if ending == "html" else text
    assert all(word in text for word in ("Corner Café", "20270310-1", "C-2207", "crate", "Milk"))
    assert not any(word in text.lower() for word in ("green market", "oranges", "stock", "risk", "sells out"))
    shutil.copytree(cafe.folder / "tomorrow", cafe.folder, dirs_exist_ok=True)
    if ending != "html":
        assert items_of(cafe.results("order", "--orders", "send")[0])["Milk"]["on_order"] == 24


def test_a_supplier_who_now_gets_no_order_keeps_no_old_file(cafe):
    cafe("order")
    cafe("order", "--item", "Milk")
    assert [path.name for path in cafe.folder.glob("orders/*Green*")] == []
    assert len([*cafe.folder.glob("orders/replaced/*Green*")]) == 1


def test_a_count_sheet_is_read_back_and_not_replaced_once_it_is_filled_in(cafe):
    flag = "--count-sheet", "counts/{today}.csv"
    asked = [name for name, item in items_of(cafe.results("order", *flag)[0]).items() if item["count_today"]]
    path = cafe.folder / "counts/2027-03-10.csv"
    rows = list(csv.DictReader(path.read_text("utf-8-sig").splitlines()))
    assert [row["place"] for row in rows] == sorted(row["place"] for row in rows)
    assert [row["item"] for row in rows if row["count today"]] == asked
    assert items_of(cafe.results("order", *flag)[0])["Eggs"]["counted"] == "2027-03-03"
    with path.open("w", newline="") as file:
        writer = csv.DictWriter(file, rows[0])
        writer.writeheader()
        writer.writerows(row | {"quantity": "2 trays + 5" * (row["item"] == "Eggs")} for row in rows)
    for _ in range(2):
        eggs = items_of(cafe.results("order", *flag)[0])["Eggs"]
        assert (eggs["counted"], eggs["on_hand"], eggs["count_today"]) == ("2027-03-10", 65, False)


def test_what_is_marked_as_sent_is_not_ordered_again_and_a_further_order_adds_to_it(cafe):
    (first,) = cafe.results("order")
    workbook = openpyxl.load_workbook(path := cafe.folder / "orders/2027-03-10.xlsx")
    for sheet in workbook.worksheets[:2]:
        for row in range(2, sheet.max_row):
            sheet.cell(row, sheet.max_column, "x")
    workbook.save(path)
    marked = path.read_bytes()
    assert cafe.results("order", "--replace")[0]["orders"] == []
    cafe.write("calendar.csv", "date,item,extra\n2027-03-12,Milk,90\n")
    (second,) = cafe.results("order", "--replace")
    assert (second["orders"][0]["number"], path.read_bytes()) == ("20270310-1-2", marked)
    shutil.copytree(cafe.folder / "tomorrow", cafe.folder, dirs_exist_ok=True)
    both = sum(items_of(each)["Milk"]["quantity"] for each in (first, second))
    assert items_of(cafe.results("order")[0])["Milk"]["on_order"] == both


def test_a_table_of_stock_that_is_older_than_the_counts_is_warned_of(cafe):
    os.utime(cafe.write("old.csv", "item,quantity\nMilk,3\n"), (1, 1))
    assert "old.csv is older than the dated counts" in cafe("order", "--stock", "old.csv").stdout
