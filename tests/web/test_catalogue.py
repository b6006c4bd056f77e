"""The set-up, the items, recipes and suppliers, uploads, and the files of the folder."""

import os
import re
from datetime import timedelta

import pytest
from babel.messages.extract import DEFAULT_KEYWORDS, extract_from_dir
from babel.messages.pofile import read_po
from django.conf import settings

from lotsizing.web.data.products import recipes
from lotsizing.web.data.sales import joined
from lotsizing.web.data.watching import look_at_files
from lotsizing.web.models import Entry, Product, Supplier
from support import ROOT
from web_support import TODAY, Browser, days_before, export_of, faults_of, pk_of, plan_of, words_of

DAYS = days_before(TODAY, 21)
PLACEHOLDER = re.compile(r"%(?:\(\w+\))?[sd]")


def sold(name):
    return joined(None, TODAY + timedelta(9)).sold[pk_of(name)].tolist()


def test_every_screen_of_an_empty_shop_says_what_to_do(empty):
    assert "Add an export of the till" in empty.read("/")
    for path in ("count", "orders", "waste"):
        assert empty.open(f"/{path}").html.select_one(".empty a")["href"] == "/setup"
    for path in ("receive", "calendar", "items", "dishes", "suppliers", "reports", "history"):
        assert any(word in empty.read(f"/{path}") for word in ("Nothing", "No "))


def test_the_example_is_loaded_once_and_removed_without_a_trace(empty):
    form = empty.form("/", "/setup/example")
    assert "Hill Dairy" in [words_of(empty.send(form)) for _ in range(2)][1] and Supplier.objects.count() == 2
    empty.send(empty.card("Hill Dairy"), send="phone")
    remove = empty.form("/", "/setup/own")
    assert "Show the example café" in words_of(empty.send(remove))
    assert not Entry.objects.exists() and not Product.objects.exists()
    empty.save("sales", export_of(*DAYS))
    empty.send(remove)
    assert Product.objects.exists()


def test_the_set_up_orders_for_what_is_ready_and_shows_its_share(empty):
    page = empty.save("sales", export_of(*DAYS, sales={"Cola": 10, "Pie": 30, "Water": 60}))
    assert [each.string for each in page.html.select("li strong")] == ["Water", "Pie", "Cola"]
    empty.send(empty.form(page, f"/products/{pk_of('Water')}/"))
    assert "cover 25%" in words_of(empty.send(empty.form(f"/items/{pk_of('Cola')}?setup", "price", price="1")))
    page = empty.send(empty.form(f"/dishes/{pk_of('Pie')}?setup", "more", part__0="Flour", size__0="200", unit__0="g"))
    assert "cover 25%" in empty.read("/setup")
    assert "cover 100%" in words_of(empty.send(empty.form(page, "price", price="25", lot_multiple="25")))
    assert (plan_of("Flour").mean[0], plan_of("Flour").books.unit) == (pytest.approx(6, abs=0.1), "kg")
    assert [*plan_of("Cola").lots] == [TODAY + timedelta(1)] and "Pie 0.20" in empty.read("/dishes")


def test_old_sales_make_the_day_after_them_today_until_recent_ones_come(empty):
    empty.save("sales", export_of(*days_before(TODAY - timedelta(90), 21)))
    assert "Thursday, 10 December 2026" in empty.read("/orders")
    empty.save("sales", export_of(*DAYS[:-3]))
    assert "Wednesday, 10 March 2027" in empty.read("/orders")
    assert "which is in the future" in words_of(empty.upload("sales", export_of(*DAYS, TODAY + timedelta(1))))


def test_an_answer_to_the_reader_is_kept_for_the_next_export(empty):
    page = empty.upload("sales", "Date,Item,Qty\n01/02/2027,Pie,4\n")
    assert "--" not in words_of(page) and "The day comes first" in words_of(page)
    form = empty.form(page, "answer-1", answer__1="dates dmy")
    empty.send(empty.form(form.submit(), "key"))
    empty.save("sales", "Date,Item,Qty\n02/02/2027,Pie,5\n")
    assert sold("Pie") == [4, 5]


def test_a_later_export_replaces_the_days_that_it_shares_and_two_tills_are_asked_about(empty):
    empty.save("sales", export_of(*DAYS[:4], sales={"Pie": 4}))
    empty.save("sales", export_of(*DAYS[3:5], sales={"Pie": 6}))
    assert sold("Pie") == [4, 4, 4, 6, 6]
    page = empty.upload("sales", export_of(*DAYS[:5], sales={"Pie": 5}))
    assert [each["value"] for each in page.html.select("[type=radio]")] == ["overlap add", "overlap latest"]
    assert sold("Pie") == [4, 4, 4, 6, 6]


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("", "the file is empty"),
        ("month,Pie\n2027-01,4\n2027-02,5\n", "the sales of each day"),
        ("Date,Item,Qty\n2027-03-01,Pie,4\n2027-03-02,Pie,4\n2027-03-03,Pie,x4\n", "row 4"),
    ],
)
def test_a_wrong_upload_gets_its_cause_and_saves_nothing(empty, text, said):
    page = words_of(empty.upload("sales", text))
    assert said in page and "upload.csv" in page and ".uploads" not in page and not Product.objects.exists()


def test_an_upload_past_the_limit_is_refused(empty, monkeypatch):
    monkeypatch.setattr("lotsizing.web.views.uploads.LARGEST_UPLOAD", 2**20)
    assert "This is over 1 MB." in words_of(empty.upload("sales", "x" * (2**20 + 1)))


def test_a_sheet_of_items_is_previewed_and_changes_only_its_cells(cafe):
    before = Product.objects.get(name="Milk").keys
    page = cafe.upload("items", "item,unit_cost,supplier\nmilk,7.20 per crate,\nButter,8.9,\nOil,4,Mill\n")
    assert "Milk Price of a unit: €1.15 → €1.20 · Price of a pack: €6.90 → €7.20" in words_of(page)
    assert Product.objects.get(name="Milk").keys == before
    cafe.send(cafe.form(page, "key"))
    milk, oil = (Product.objects.get(name=name) for name in ("Milk", "Oil"))
    assert (milk.keys, milk.supplier.name, oil.supplier.name) == (before | {"unit_cost": 1.2}, "Hill Dairy", "Mill")
    assert "is in kg here, but in l" in words_of(cafe.upload("items", "item,unit,unit_cost\nMilk,kg,2\n"))


@pytest.mark.parametrize(("answer", "price", "is_odd"), [("pack", 1.5, False), ("unit", 9, True)])
def test_a_price_list_with_foreign_columns_is_pointed_at_and_asked_about(cafe, answer, price, is_odd):
    address = cafe.upload("items", "Foo;Bar\nMilk;9,00\nButter;9,50\n").request.path
    pointed = {"answered": "", "answer": ["column item=Foo", "column unit_cost=Bar"]}
    page = cafe.form(cafe.get(address, pointed), "answer-1", answer__1=f"prices {answer}").submit()
    assert ("Check this price" in words_of(page)) == is_odd
    cafe.send(cafe.form(page, "key"))
    assert [Product.objects.get(name=name).price for name in ("Milk", "Butter")] == [price, 9.5]


def test_what_is_assumed_of_a_new_item_follows_its_price_until_it_is_changed(cafe):
    def after(pk, **values):
        cafe.send(cafe.form(f"/items/{pk}", "price", **values))
        return [Product.objects.get(name="Ham").keys[key] for key in ("lost_sale_cost", "lot_multiple", "lead_time")]

    assert after(0, name="Ham", unit="kg", price="€ 10") == [40, 0.1, 1]
    assert after(pk_of("Ham"), price="50") == [200, 0.1, 1]
    assert after(pk_of("Ham"), lost_sale_cost="90") == after(pk_of("Ham"), price="20") == [90, 0.1, 1]


def test_a_country_by_its_name_brings_its_holidays(cafe, clock):
    clock(2027, 3, 15, 7)
    assert [*faults_of(cafe.send(cafe.form("/settings", "country", country="Atlantis")))] == ["country"]
    cafe.send(cafe.form("/settings", "country", country="germany"))
    assert "(Fri 26 Mar)" in cafe.read("/calendar")


def test_sheets_of_recipes_and_suppliers_are_taken(cafe):
    cafe.save("recipes", "dish,item,quantity,serves\nScones,Flour,1 kg,20\nScones,Milk,500 ml,\n")
    assert recipes()[pk_of("Scones")] == {pk_of("Flour"): 0.05, pk_of("Milk"): 0.025}
    cafe.save("suppliers", "supplier,delivery_days,order_by\nHill Dairy,Mon Sat,11:00\n")
    assert "Arrives" not in cafe.open("/orders").html.find(string="Hill Dairy").parent.parent.get_text()
    assert Supplier.objects.get(name="Hill Dairy").keys["min_order_value"] == 60


def test_saving_a_form_unchanged_changes_no_key(cafe):
    before = [[*table.objects.values("name", "keys")] for table in (Product, Supplier)], recipes()
    for path in (
        f"/items/{pk_of('Strawberries')}",
        f"/dishes/{pk_of('Pancakes')}",
        f"/dishes/{pk_of('Batter')}",
        "/suppliers/1",
    ):
        assert "is saved." in words_of(cafe.send(cafe.form(path, "name")))
    assert ([[*table.objects.values("name", "keys")] for table in (Product, Supplier)], recipes()) == before


def test_a_changed_recipe_changes_the_forecast_and_no_past_variance(cafe):
    variances, oranges = settings.PLANNER.plan.variances, plan_of("Avocados").mean[0]
    cafe.send(cafe.form(f"/dishes/{pk_of('Avocado toast')}", "more", size__0="2"))
    assert plan_of("Avocados").mean[0] == pytest.approx(2 * oranges, rel=0.05)
    assert settings.PLANNER.plan.variances == variances


@pytest.mark.parametrize(
    ("values", "field"),
    [
        ({"part__2": "Milk", "size__2": "1", "unit__2": "kg"}, "unit-2"),
        ({"part__2": "Milk", "size__2": "1"}, "unit-2"),
        ({"part__2": "Milk"}, "size-2"),
        ({"name": "milk"}, "name"),
        ({"part__2": "Flat white", "size__2": "1"}, None),
    ],
)
def test_a_wrong_recipe_is_refused_as_a_whole(cafe, values, field):
    before = recipes()
    page = cafe.send(cafe.form(f"/dishes/{pk_of('Espresso')}", "more", part__1="Sugar", size__1="5", **values))
    assert [*faults_of(page)] == [field] if field else "make a circle" in words_of(page)
    assert recipes() == before and not Product.objects.filter(name="Sugar")


def test_a_renamed_item_keeps_its_sales_and_its_unit_is_fixed_by_its_records(cafe):
    path = f"/items/{pk_of('Yoghurt')}"
    assert [*faults_of(cafe.send(cafe.form(path, "price", unit="kg")))] == ["unit"]
    cafe.send(cafe.form(path, "price", name="Skyr"))
    cafe.save("sales", export_of(TODAY))
    assert sold("Skyr")[-1] == 5 and not Product.objects.filter(name="Yoghurt")


def test_what_is_retired_is_ordered_no_more_until_it_is_brought_back(cafe):
    before = plan_of("Oranges").mean.tolist()
    for path in (f"/dishes/{pk_of('Orange juice')}", f"/items/{pk_of('Oranges')}"):
        cafe.send(cafe.form(path, "/retire"))
        assert "Oranges" not in [each["aria-label"] for each in cafe.open("/orders").html.select(".stepper input")]
        cafe.send(cafe.form(path, "/retire"), back="")
        assert plan_of("Oranges").mean.tolist() == before
    assert "It still brings Milk." in words_of(cafe.send(cafe.form("/suppliers/1", "retire"), retire=""))


def settled(command, name, text):
    os.utime(command.write(name, text), (1e9, 1e9))


def test_a_new_export_in_the_folder_is_read_once_it_is_written_and_only_once(cafe, command):
    days = len(sold("Pancakes"))
    command.write("till/new.csv", export_of(TODAY))
    look_at_files()
    assert len(sold("Pancakes")) == days
    for _ in range(2):
        settled(command, "till/new.csv", export_of(TODAY))
        look_at_files()
    assert sold("Pancakes")[days:] == [12] and Entry.objects.filter(title="till/new.csv").count() == 1


def test_today_names_an_export_that_cannot_be_read_and_another_file_that_has_changed(cafe, command, folder):
    settled(command, "items.csv", (folder / "items.csv").read_text())
    look_at_files()
    assert "Needs a look" not in cafe.read("/")
    settled(command, "till/bad.csv", "Date,Item,Qty\n")
    settled(command, "items.csv", "item,unit_cost\nMilk,9\n")
    look_at_files()
    assert "till/bad.csv" in cafe.read("/") and "Enter the changes here items.csv" in cafe.read("/")
    assert Product.objects.get(name="Milk").price == 1.15
    assert "Needs a look" not in words_of(cafe.send(cafe.form("/", "files"), files=""))


@pytest.mark.parametrize(
    ("language", "shown"),
    [
        ("en-US", "Arrives Fri, Mar 12. Send it by 2:00 PM."),
        ("es-ES,en;q=0.5", "188,00 € con envío gratis"),
        ("de", "188,00 € with free delivery"),
        ("xx,*", "€188.00"),
    ],
)
def test_words_and_formats_follow_the_browser(cafe, language, shown):
    assert shown in Browser(language=language).read("/orders")


def test_the_language_can_be_chosen(cafe):
    assert "Pedidos" in words_of(cafe.send(cafe.form("/orders", "language"), language="es"))


def test_every_text_has_its_spanish_with_the_same_placeholders():
    methods = [("**.py", "python"), ("**.html", "jinja2.ext:babel_extract")]
    found = extract_from_dir(ROOT / "lotsizing/web", methods, keywords={**DEFAULT_KEYWORDS, "gettext_lazy": None})
    with (ROOT / "lotsizing/web/locale/es.po").open("rb") as file:
        messages = [message for message in read_po(file) if message.id]
    assert {each[2] for each in found} == {message.id for message in messages if message.string}
    for message in (message for message in messages if not message.pluralizable):
        assert sorted(PLACEHOLDER.findall(message.id)) == sorted(PLACEHOLDER.findall(message.string))


def test_both_menus_mark_where_a_form_or_the_set_up_belongs(cafe):
    def marked(page):
        return [each["href"] for each in page.html.select(".menu [aria-current]")]

    for path in ("/setup", "/items/0", "/dishes/0", "/suppliers/0"):
        assert marked(cafe.open(path)) == ["/more", "/items"], path
    assert marked(cafe.open(f"/history/{Entry.objects.last().pk}")) == ["/more", "/history"]
    assert marked(cafe.upload("sales", export_of(*DAYS))) == ["/more", "/upload/sales"]


def test_the_history_writes_a_suppliers_terms_as_money(cafe):
    path = f"/suppliers/{Supplier.objects.get(name='Hill Dairy').pk}"
    cafe.send(cafe.form(path, "delivery_cost", delivery_cost="9.5", min_order_value="70", free_delivery_from="200"))
    said = cafe.read("/history")
    assert all(each in said for each in ("€12.00 → €9.50", "€60.00 → €70.00", "€180.00 → €200.00")), said
