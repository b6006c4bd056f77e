"""A kitchen's morning: the café's folder, its settings, and the orders that are on their way."""

import csv
import shutil

import openpyxl
import pytest

from lotsizing.cli import with_values_attached
from support import ROOT


@pytest.fixture
def cafe(command):
    """The café as it would be with a full count every morning, and no other records."""
    shutil.copytree(ROOT / "examples/cafe", command.folder, dirs_exist_ok=True)
    shutil.rmtree(command.folder / "orders")
    shutil.copy(ROOT / "tests/reference/cafe/count.csv", command.folder)
    shutil.copy(ROOT / "tests/reference/cafe/next-count.csv", command.folder / "tomorrow/count.csv")
    tables = "".join(f'{name} = "{name}.csv"\n' for name in ("recipes", "items", "suppliers", "stores"))
    out = 'out = ["orders/{today}.xlsx", "orders/{today}.html"]'
    command.write("lotsizing.toml", f'sales = "till/*.csv"\n{tables}stock = "count.csv"\norders = "orders"\n{out}\n')
    return command


def next_morning(cafe):
    shutil.copytree(cafe.folder / "tomorrow", cafe.folder, dirs_exist_ok=True)


def lines_of(order):
    return {line["item"]: line["quantity"] for purchase in order["orders"] for line in purchase["lines"]}


def test_two_mornings_and_each_twice(cafe):
    (first,), (again,) = cafe.results("order"), cafe.results("order")
    assert first == again and first["today"] == "2027-03-10"
    assert [each["supplier"] for each in first["orders"]] == ["Hill Dairy", "Green Market"]
    assert all(each["value"] >= each["minimum"] for each in first["orders"])
    assert first["orders"][0]["lines"][0]["code"] == "D-101"
    assert "Order to Hill Dairy" in (cafe.folder / "orders/2027-03-10.html").read_text("utf-8")

    next_morning(cafe)
    shown = cafe("order", "--full")
    assert "On order" in shown.stdout and "with the earlier exports, " in shown.stderr
    assert "Using lotsizing.toml" in shown.stderr and "left out: Tap water" in shown.stderr
    assert "On its way for 2027-03-12, from orders/2027-03-10.xlsx: Milk" in shown.stderr
    (second,) = cafe.results("order")
    coming = {item["name"]: item["on_order"] for item in second["items"]}
    assert coming["Milk"] == lines_of(first)["Milk"]
    shutil.rmtree(cafe.folder / "orders")
    assert lines_of(cafe.results("order")[0])["Milk"] > lines_of(second).get("Milk", 0)


def test_an_order_counts_once_whatever_files_hold_it(cafe):
    (first,) = cafe.results("order", "--out", "orders/{today}.csv", "--out", "orders/{today}.xlsx")
    with (cafe.folder / "orders/2027-03-10.csv").open(encoding="utf-8-sig") as file:
        assert {row["item"]: float(row["quantity"]) for row in csv.DictReader(file)} == lines_of(first)
    next_morning(cafe)
    cafe.write("count.csv", "item,quantity,arrival\nMilk,20,\nEggs,60,2027-03-12\n")
    coming = {item["name"]: item["on_order"] for item in cafe.results("order")[0]["items"]}
    assert (coming["Milk"], coming["Eggs"]) == (lines_of(first)["Milk"], 60)


def test_a_second_run_replaces_its_own_sheets_and_keeps_a_copy(cafe):
    out = ("--out", "orders/{today}.csv", "--out", "orders/{today}.xlsx")
    cafe("order", *out)
    assert "Warning" not in cafe("order", *out).stderr
    before = (cafe.folder / "orders/2027-03-10.csv").read_bytes()
    assert cafe("order", *out, "--set", "lot_multiple=7").stderr.count("held other orders") == 2
    assert (cafe.folder / "orders/replaced/2027-03-10-1.csv").read_bytes() == before


def test_an_edited_workbook_is_replaced_only_when_asked_and_its_packs_count(cafe):
    cafe("order")
    workbook = openpyxl.load_workbook(path := cafe.folder / "orders/2027-03-10.xlsx")
    assert [cell.value for cell in workbook["Hill Dairy"][2][:2]] == ["Milk", "D-101"]
    workbook["Hill Dairy"]["C2"] = 20
    workbook.save(path)
    edited = path.read_bytes()
    assert (
        "To replace it, add --replace"
        in cafe("order", "--out", "orders/{today}.xlsx", "--out", "orders/{today}.csv").stderr
    )
    assert (path.read_bytes(), path.with_suffix(".csv").exists()) == (edited, False)

    (tomorrow,) = cafe.results("order", "till/2027-02.csv", "till/2027-03-09.csv", "--today", "2027-03-11")
    assert tomorrow["items"][0]["on_order"] == 20 * 6
    cafe("order", "--replace")
    assert (cafe.folder / "orders/replaced/2027-03-10-1.xlsx").read_bytes() == edited != path.read_bytes()


def test_a_workbook_that_is_open_is_left_alone(cafe):
    cafe("order")
    before = (cafe.folder / "orders/2027-03-10.xlsx").read_bytes()
    cafe.write("orders/~$2027-03-10.xlsx", "lock")
    assert "is open in Excel" in cafe("order", "--set", "lot_multiple=7").stderr
    assert (cafe.folder / "orders/2027-03-10.xlsx").read_bytes() == before


def test_a_look_back_is_not_on_its_way(cafe):
    assert "Wrote orders/look-back/2027-03-09.xlsx" in cafe("order", "--today", "2027-03-09").stderr
    assert "Wrote orders/look-back/2027-03-08.xlsx" in cafe("order", "--to", "2027-03-07").stderr
    assert "On its way" not in cafe("order").stderr


def test_a_new_pack_size_does_not_change_an_order_that_was_not_edited(cafe):
    (first,) = cafe.results("order")
    next_morning(cafe)
    (second,) = cafe.results("order", "--item", "Milk", "--set", "lot_multiple=3")
    assert second["items"][0]["on_order"] == lines_of(first)["Milk"]


def test_warnings_on_the_input_stand_before_the_orders(cafe):
    cafe.write("count.csv", "item,quantity\nMilk,-4\n")
    shown = cafe("order", "--today", "2027-03-15").stdout
    assert shown.index("The sales end on 2027-03-09") < shown.index("a stock of -4") < shown.index("Orders for")
    assert "a stock of -4" in (cafe.folder / "orders/2027-03-15.html").read_text("utf-8")
    why = openpyxl.load_workbook(cafe.folder / "orders/2027-03-15.xlsx")["Why"]
    assert any("a stock of -4" in (row[-1] or "") for row in why.values)


def test_paths_in_the_settings_may_have_backslashes_and_a_tilde(cafe):
    cafe.env |= dict.fromkeys(("HOME", "USERPROFILE"), str(cafe.folder))
    (cafe.folder / "tomorrow/till").rename(cafe.folder / "tomorrow/new")
    paths = r"""sales = ["till\*.csv", ".\tomorrow\new"]""" + "\nstock = 'tomorrow\\count.csv'\n"
    cafe.write("lotsizing.toml", f'{paths}recipes = "~/recipes.csv"\nitems = "~\\\\items.csv"\n')
    assert cafe.results("order")[0]["today"] == "2027-03-11"


def test_a_pattern_of_orders_is_kept_from_typer_on_windows():
    assert with_values_attached(["*.csv", "--orders", "o/*", "--full"]) == ["*.csv", "--orders=o/*", "--full"]


def test_a_flag_beats_the_file_and_run_reads_none(cafe):
    settings = cafe.folder / "lotsizing.toml"
    settings.write_text(f'policy = "par-sheet"\n{settings.read_text("utf-8")}\n[backtest]\ntest = 3\n', "utf-8")
    (order,) = cafe.results("order", "--policy", "auto", "--set", "lot_multiple=7", "--item", "Eggs")
    assert (order["policy"], lines_of(order)["Eggs"] % 7) == ("auto", 0)
    (replay,) = cafe.results("backtest", "--item", "Eggs")
    assert (replay["policy"], len(replay["periods"]), replay["items"][0]["stock"][0]) == ("par-sheet", 3, 0)
    assert "roses" in cafe("run").stdout


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ('recipies = "x"', 'lotsizing.toml: unknown key "recipies". Did you mean recipes?'),
        ('seed = "a"', "seed: expected a whole number"),
        ("[order]\ntest = 3", '[order]: unknown key "test"'),
        ('[order]\nsales = "tills/*.csv"', "no file matches tills/*.csv"),
        ('[order]\norders = "order"', "--orders: no file matches order"),
    ],
)
def test_a_fault_in_the_settings_is_named(cafe, line, message):
    settings = cafe.folder / "lotsizing.toml"
    settings.write_text(f"{settings.read_text('utf-8')}\n{line}\n", "utf-8")
    assert message in cafe("order", status=2).stderr


def test_the_backtest_of_a_site_sets_the_par_sheet_and_hindsight_beside_it(cafe):
    shown = cafe(
        "backtest", "--test", 7, "--item", "Milk", "--item", "Eggs", "--compare", "--out", "r.html", "--out", "r.xlsx"
    )
    assert all(word in shown.stdout for word in ("par-sheet", "hindsight", "Deliveries and their fees"))
    assert "Eggs" in (cafe.folder / "r.html").read_text("utf-8")
