"""Items that are made ahead: the day's batches, their books, and their forms."""

import shutil

import pytest
from django.conf import settings

import lotsizing as ls
from lotsizing.web.data.shops import shop_to_order
from lotsizing.web.models import Entry, Product
from support import ROOT
from web_support import exported, faults_of, figures, open_app, pk_of, plan_of, shop_in, words_of

COUNTS = {"Flour": 150, "Butter": 16, "Salt": 7, "Dough": 20, "Loaf": 80, "Croissant": 70, "Jam": 12, "Day-old loaf": 6}
PAGES = ("/", "/make", "/orders", "/count", "/waste", "/receive", "/items", "/dishes", "/setup", "/reports", "/history")


@pytest.fixture
def bakery(folder):
    """The example with its shop at the market alone, where it also bakes."""
    example, tables = ROOT / "examples/bakery", ("items", "recipes", "suppliers", "lines")
    for name in tables:
        shutil.copy(example / f"{name}.csv", folder)
    rows = [row.replace("Market,", "") for row in (example / "till.csv").read_text().splitlines() if "Market" in row]
    (folder / "sales.csv").write_text("\n".join(["date,item,sold", *rows]))
    (folder / "counts.csv").write_text(
        "date,item,quantity\n" + "".join(f"2027-03-10,{name},{size}\n" for name, size in COUNTS.items())
    )
    (folder / "lotsizing.toml").write_text("".join(f'{key} = "{key}.csv"\n' for key in (*tables, "sales", "counts")))
    return open_app(folder)


def to_make(browser):
    fields = browser.open("/make").html.select(".batch [name=quantity]")
    return [(each["aria-label"].removeprefix("Quantity: "), float(each["value"])) for each in fields]


def batch(browser, name, **values):
    forms = browser.open("/make").forms.values()
    form = next(each for each in forms if "item" in each.fields and each["item"].value == str(pk_of(name)))
    for key, value in values.items():
        form[key] = value
    return form


def edit(browser, name, /, **values):
    return browser.send(browser.form(f"/items/{pk_of(name)}", "price", **values))


def recipe(browser, name, **values):
    return browser.send(browser.form(f"/dishes/{pk_of(name)}", "made", **values))


def assert_all_is_well(browser, folder):
    """Each page opens, and the export gives the app's orders and batches."""
    assert not settings.PLANNER.plan.error
    for path in PAGES:
        browser.open(path)
    shutil.rmtree(folder / "export", ignore_errors=True)
    assert figures(exported(folder)) == figures(shop_to_order())


def test_the_page_has_the_batches_of_the_folder_in_working_order(bakery, folder):
    wanted = [(each.item, each.quantity) for each in ls.order(shop_in(folder)).batches]
    assert to_make(bakery) == wanted and [name for name, _ in wanted] == ["Dough", "Loaf", "Croissant"]
    assert f"Flour 12.4 kg {0.62 * wanted[0][1]:g} kg" in bakery.read("/make")
    assert "Make today Dough, Loaf, Croissant" in bakery.read("/") and "Dough" not in bakery.read("/orders")
    assert_all_is_well(bakery, folder)


def test_ticking_off_all_leaves_nothing_to_make_also_in_the_export(bakery, folder, monkeypatch):
    for name, quantity in to_make(bakery):
        assert to_make(bakery)[0] == (name, quantity)
        bakery.send(batch(bakery, name))
    assert to_make(bakery) == [] and "Nothing is left to make today" in bakery.read("/")
    assert_all_is_well(bakery, folder)
    before = figures(shop_to_order())
    monkeypatch.chdir(folder / "export")
    again = open_app(folder / "export")
    assert figures(shop_to_order()) == before and "pieces For Thu 11 Mar Undo" in again.read("/make")


def test_what_was_really_made_uses_up_its_ingredients_until_it_is_undone(bakery, clock):
    """100 kg of dough take 62 kg of flour, and 60 loaves take 51 kg of dough. No croissant is ticked off."""
    bakery.send(batch(bakery, "Dough", quantity="100"))
    bakery.send(batch(bakery, "Loaf", quantity="60"))
    loaves = Entry.objects.latest("pk")
    assert "before you made them" in bakery.read("/count")
    clock(2027, 3, 11, 7)
    bakery.save("sales", "date,item,sold\n2027-03-10,Loaf,70\n2027-03-10,Croissant,70\n2027-03-10,Day-old loaf,6\n")

    def stock():
        return [plan_of(name).books.on_hand for name in ("Flour", "Dough", "Loaf", "Butter", "Day-old loaf")]

    assert stock() == pytest.approx([150 - 62, 20 + 100 - 51, 60, 16, 80 - 70])
    bakery.send(bakery.form("/history", f"/history/{loaves.pk}"), undo="")
    assert stock() == pytest.approx([150 - 62, 20 + 100, 0, 16, 80 - 70])


def test_a_batch_that_two_people_tick_off_is_questioned(bakery):
    mine, theirs = batch(bakery, "Dough"), batch(bakery, "Dough")
    bakery.send(theirs)
    bakery.send(theirs)
    page = bakery.send(mine)
    assert "was ticked off meanwhile" in words_of(page) and Entry.objects.filter(kind="batch").count() == 1
    bakery.send(bakery.form(page, "sure", sure=True))
    assert Entry.objects.filter(kind="batch").count() == 2


def test_a_dish_is_made_ahead_and_goes_back_only_without_batches(cafe, folder):
    """The café has thrown away pancakes before, which must not stand in the way."""
    assert "It is undone" in words_of(cafe.send(cafe.form(recipe(cafe, "Pancakes", made=True), "undo"), undo=""))
    assert "Size of a batch" in words_of(recipe(cafe, "Pancakes", made=True))
    edit(cafe, "Pancakes", lot_multiple="5", shelf_life="2")
    assert "Fetch some: Strawberries" in cafe.read("/make") and "Nothing is left" not in cafe.read("/")
    cafe.count(Strawberries=2)
    assert_all_is_well(cafe, folder)
    cafe.send(batch(cafe, "Pancakes"))
    made = Entry.objects.latest("pk")
    assert "stays made ahead" in words_of(recipe(cafe, "Pancakes", made=False))
    cafe.send(cafe.form("/history", f"/history/{made.pk}"), undo="")
    recipe(cafe, "Pancakes", made=False)
    cafe.send(cafe.form("/history", f"/history/{made.pk}"), redo="")
    assert Product.objects.get(name="Pancakes").kind == Product.DISH
    assert_all_is_well(cafe, folder)


def test_leftovers_go_to_an_item_that_is_not_bought_and_follow_its_name(bakery, folder):
    assert "leftovers_into" in faults_of(edit(bakery, "Croissant", leftovers_into="Pudding"))
    bakery.send(bakery.form("/items/0", "price", name="Pudding", price="0", shelf_life="2"))
    edit(bakery, "Croissant", leftovers_into="pudding", leftovers_yield="1/2")
    edit(bakery, "Pudding", name="Bread pudding")
    edit(bakery, "Day-old loaf", place="Shelf")
    assert {each.leftover for each in shop_to_order().items} == {None, ("Day-old loaf", 1), ("Bread pudding", 0.5)}
    assert not plan_of("Bread pudding").lots
    assert_all_is_well(bakery, folder)


@pytest.mark.parametrize("names", [["Day-old loaf"], ["Loaf"], ["Dough"], ["Flour", "Salt"]], ids=str)
def test_any_level_can_be_retired(bakery, folder, names):
    for name in names:
        bakery.send(bakery.form(f"/items/{pk_of(name)}", "/retire"))
    assert_all_is_well(bakery, folder)


def test_a_circle_is_refused_and_a_made_item_may_lack_its_recipe(bakery, folder):
    page = recipe(bakery, "Dough", part__2="Loaf", size__2="1")
    assert page.html.select_one(".notice.error") and "Loaf" in page.html.select_one(".notice.error").get_text()
    bakery.save("items", "item,made,shelf_life\nScone,yes,2\n")
    assert Product.objects.get(name="Scone").is_made
    assert_all_is_well(bakery, folder)
