"""Counting, ordering, receiving, waste and the calendar, each against the stock or the orders that must follow."""

from datetime import date

import pytest
from django.conf import settings

from lotsizing.web.models import Entry, Product, Purchase, Record
from web_support import TODAY, Browser, faults_of, pk_of, plan_of, words_of


def tasks(browser):
    return [(each.strong.get_text(), "done" in each["class"]) for each in browser.open("/").html.select(".task")]


def test_today_lists_what_is_left_in_order_and_ticks_it_off(cafe):
    assert tasks(cafe) == [
        ("The sales are in", True),
        ("Count 2 items", False),
        ("A delivery from Hill Dairy", False),
        ("Order from Hill Dairy by 14:00", False),
        ("Order from Green Market by 18:00", False),
    ]
    cafe.count(Eggs=170, Tomatoes=4)
    cafe.send(cafe.form("/receive", "all"), all="")
    cafe.send(cafe.card("Hill Dairy"), send="phone")
    assert tasks(cafe)[1:3] == [("2 items are counted", True), ("Sent to Hill Dairy", True)]


def test_today_is_the_computers_date_and_says_when_sales_are_missing(cafe, clock):
    clock(2027, 3, 12, 7)
    assert "Friday, 12 March 2027" in cafe.read("/") and tasks(cafe)[0] == ("Some sales are missing", False)
    cafe.send(cafe.form("/settings", "day_ends", day_ends="03:00"))
    clock(2027, 3, 12, 2)
    assert "Thursday, 11 March 2027" in cafe.read("/")


def test_after_its_deadline_an_order_arrives_later(cafe, clock):
    assert "Arrives Fri 12 Mar. Send it by 14:00." in cafe.read("/orders")
    clock(2027, 3, 10, 14, 1)
    assert "Arrives Sat 13 Mar. It is past 14:00" in cafe.read("/orders")


def test_pages_answer_with_the_last_plan_while_a_new_one_is_made(cafe):
    assert cafe.get("/status").json["fresh"]
    settings.PLANNER.is_paused = True
    assert "Working out the orders" in words_of(cafe.count(Butter=3))
    assert "Hill Dairy" in cafe.read("/orders") and not cafe.get("/status").json["fresh"]


def test_a_count_adds_packs_and_loose_units_and_a_blank_is_not_zero(cafe):
    butter, form = plan_of("Butter").books, cafe.count_form(Eggs=12, Strawberries=0)
    form[f"packs-{pk_of('Eggs')}-0"] = "5"
    cafe.send(form)
    assert (plan_of("Eggs").morning_stock, plan_of("Strawberries").books.counted) == (162, "2027-03-10")
    assert plan_of("Butter").books == butter


@pytest.mark.parametrize(
    ("language", "text", "read"),
    [
        ("en-GB", "3,5", 3.5),
        ("de", "3.5", 3.5),
        ("es", "3,500", 3.5),
        ("en", "7/2", 3.5),
        ("en", "3,500", None),
        ("de", "3.500", None),
        ("en", "-1", None),
        ("en", "3 kg", None),
        ("en", "1e9", None),
    ],
)
def test_a_number_is_read_in_the_users_format_or_refused_beside_its_field(cafe, language, text, read):
    browser = Browser(language=language)
    page = browser.send(browser.count_form(Butter=text, Tomatoes=4))
    if read is None:
        assert [*faults_of(page)] == [f"loose-{pk_of('Butter')}-0"]
        assert browser.form(page, "when")[f"loose-{pk_of('Tomatoes')}-0"].value == "4"
    assert [each.quantity for each in Record.objects.filter(kind="count", date=TODAY)] == ([read, 4] if read else [])


def test_a_count_far_from_the_books_is_saved_only_once_that_number_is_confirmed(cafe):
    page = cafe.send(cafe.count_form(Butter=35))
    box = page.html.select_one("[name^=sure-]")
    assert "You counted 35 kg, but about 3.5 kg were expected." in words_of(page)
    other = cafe.form(page, "when", **{f"loose-{pk_of('Butter')}-0": "350"})
    assert "You counted 350 kg" in words_of(cafe.send(other, **{box["name"]: box["value"]}))
    assert plan_of("Butter").books.counted != "2027-03-10"


def test_a_count_asks_about_a_place_that_is_left_blank(cafe):
    cafe.send(cafe.form(f"/items/{pk_of('Butter')}", "price", place="Fridge; Cellar"))
    form = cafe.count_form(Butter=3)
    assert "Nothing is entered for Cellar." in words_of(cafe.send(form))
    form[f"loose-{pk_of('Butter')}-1"] = "1"
    cafe.send(form)
    assert plan_of("Butter").morning_stock == 4


def test_a_count_during_the_day_carries_its_time(cafe, clock):
    """At 14:00, half of the day's use has gone, and the 12 l that were due are on the shelf."""
    clock(2027, 3, 10, 14)
    cafe.count(Milk=30)
    assert Record.objects.last().when == 14 * 60
    assert plan_of("Milk").books.on_hand == pytest.approx(30 + plan_of("Milk").mean[0] / 2, abs=1)


def test_changed_lines_stay_while_the_others_follow_a_new_count(cafe):
    page = cafe.send(cafe.card("Hill Dairy", Milk=1))
    assert "€167.30 + €12.00 for the delivery With €12.70 more, the delivery is free." in words_of(page)
    cafe.count(Mozzarella=12)
    card = cafe.card("Hill Dairy")
    assert card[f"line-{pk_of('Milk')}"].value == "1" and f"line-{pk_of('Mozzarella')}" not in card.fields
    card["add"] = str(pk_of("Mozzarella"))
    cafe.send(card)
    assert cafe.card("Hill Dairy")[f"line-{pk_of('Mozzarella')}"].value == "1"
    assert "suggested:" not in words_of(cafe.send(cafe.card("Hill Dairy"), reset=""))


def test_a_card_says_how_far_it_is_below_the_minimum_and_takes_only_whole_packs(cafe):
    page = cafe.send(cafe.card("Hill Dairy", Eggs=0, Butter=0, Mozzarella=0, Yoghurt=0))
    assert "This is €32.40 below the minimum order of €60.00." in words_of(page)
    assert [*faults_of(cafe.send(cafe.card("Hill Dairy", Milk=1.5), send="mail")).values()] == ["Write a whole number."]


def test_what_was_sent_is_what_was_shown_and_never_changes_by_itself(cafe):
    card = cafe.card("Hill Dairy")
    cafe.count(Milk=0)
    assert plan_of("Milk").books.on_order == 0
    cafe.send(card, send="phone")
    cafe.send(cafe.form(f"/items/{pk_of('Milk')}", "price", price="99", lot_multiple="10"))
    assert "Milk D-101 4 × crate of 6 l €27.60" in cafe.read(f"/sent/{Purchase.objects.last().pk}")
    assert plan_of("Milk").books.on_order == 24


def test_a_sent_order_can_be_amended_and_cancelled(cafe):
    page = cafe.send(cafe.card("Hill Dairy"), send="phone")
    stale = cafe.form(page, "cancel")
    page = cafe.send(cafe.form(page, "cancel", **{f"line-{pk_of('Milk')}": "2"}))
    assert ("Changed order 20270310-1" in words_of(page), plan_of("Milk").books.on_order) == (True, 12)
    assert "Someone else has changed" in words_of(cafe.send(stale, cancel=""))
    assert "Cancelled order" in words_of(cafe.send(cafe.form(page, "cancel"), cancel=""))
    assert plan_of("Milk").books.on_order == 0
    assert "Order 20270310-1-2 " in words_of(cafe.send(cafe.card("Hill Dairy"), send="phone"))


def test_a_party_after_the_order_was_sent_makes_it_a_task_again(cafe):
    cafe.send(cafe.card("Green Market"), send="phone")
    assert ("Sent to Green Market", True) in tasks(cafe)
    cafe.send(cafe.form("/calendar", "extra", date="2027-03-11", product=str(pk_of("Orange juice")), extra="60"))
    assert ("The order to Green Market may be too small now", False) in tasks(cafe)
    assert "Oranges will probably run out all the same." in cafe.read("/orders")


SLIPS = {
    "would last for months": lambda b: (b.card("Green Market", Oranges=500), {"send": "phone"}),
    "there was only about": lambda b: (
        b.form("/waste", "reason", quantity="500"),
        {"product": pk_of("Butter"), "reason": "spoiled"},
    ),
    "the price was 6.9": lambda b: (delivery(b, price="69"), {}),
    "far more than was ordered": lambda b: (delivery(b, came="12"), {}),
    "One takes 18 kg of Coffee beans?": lambda b: (b.form(f"/dishes/{pk_of('Espresso')}", "more", unit__0="kg"), {}),
}


@pytest.mark.parametrize("question", SLIPS)
def test_what_looks_like_a_slip_is_saved_only_once_it_is_confirmed(cafe, question):
    form, button = SLIPS[question](cafe)
    entries, page = Entry.objects.count(), cafe.send(form, **button)
    assert question in words_of(page) and Entry.objects.count() == entries
    cafe.send(cafe.form(page, "sure", sure=True), **button)
    assert Entry.objects.count() == entries + 1


def test_a_recount_is_held_against_the_use_and_not_against_the_count_that_it_corrects(cafe):
    cafe.count(Butter=3500)
    assert "would last for months" in words_of(cafe.send(cafe.count_form(Butter=350)))
    assert "The count is saved." in words_of(cafe.send(cafe.count_form(Butter=3.5)))


def delivery(browser, link="Something differs", **values):
    form = browser.form(browser.open("/receive").click(link), "later")
    for name, value in values.items():
        form[next(each for each in form.fields if each and each.startswith(name))] = value
    return form


@pytest.mark.parametrize(
    ("values", "button", "due", "later"),
    [
        ({}, "", 12, 0),
        ({"came": "1"}, "", 6, 0),
        ({}, "none", 0, 0),
        ({"came": "0.5", "later": "2027-03-11"}, "", 3, 9),
        ({"later": "2027-03-12"}, "none", 0, 12),
    ],
)
def test_a_delivery_may_be_short_absent_or_late(cafe, values, button, due, later):
    cafe.send(delivery(cafe, **values), **{button: ""} if button else {})
    assert (plan_of("Milk").books.due_today, plan_of("Milk").books.on_order) == (due, later)
    assert "Nothing is due today" in cafe.read("/receive")


@pytest.mark.parametrize("day", [11, 12])
def test_what_was_promised_is_asked_for_and_comes_once_on_its_day_or_earlier(cafe, clock, day):
    cafe.send(delivery(cafe, came="1", later="2027-03-12"))
    clock(2027, 3, day, 7)
    cafe.send(delivery(cafe, "Early or late" if day == 11 else "Something differs"))
    assert (plan_of("Milk").books.due_today, plan_of("Milk").books.on_order) == (6, 0)
    assert "Hill Dairy" not in cafe.read("/receive")


def test_an_order_that_comes_early_is_not_expected_again(cafe):
    cafe.send(cafe.card("Green Market"), send="phone")
    cafe.send(delivery(cafe, "Early or late"))
    assert (plan_of("Oranges").books.due_today, plan_of("Oranges").books.on_order) == (20, 0)


def test_a_price_and_a_use_by_date_reach_the_books_and_the_reports(cafe):
    cafe.send(delivery(cafe, price="9", expiry="2027-03-11"))
    assert (12, "2027-03-11", True) in plan_of("Milk").books.lots
    assert "Milk Wed 10 Mar €1.15 → €1.50" in cafe.read("/reports")


def test_what_is_fetched_comes_on_top_and_is_asked_for_no_more(cafe):
    cafe.send(cafe.form(cafe.open("/").click("I bought it", index=0), "paid"))
    cafe.send(cafe.form("/receive", "paid", item=str(pk_of("Milk")), quantity="4"))
    assert (plan_of("Avocados").fetch, plan_of("Milk").books.due_today) == (0, 16)


def test_the_reports_add_up_the_week_at_the_prices_of_each_day(cafe):
    """A flat white has 18 g of beans at 17 and 0.16 l of milk at 1.15: 0.49. Six eggs were dropped on Tuesday."""
    beans = plan_of("Coffee beans").morning_stock
    cafe.send(cafe.form("/waste", "reason", quantity="10"), product=pk_of("Flat white"), reason="dropped")
    assert plan_of("Coffee beans").morning_stock == pytest.approx(beans - 0.18)
    cafe.send(cafe.form(f"/items/{pk_of('Coffee beans')}", "price", price="50"))
    cafe.send(delivery(cafe, came="1"))
    assert f"8 Mar €6.90 €{4.9 + 6 * 0.28:.2f}" in cafe.read("/reports")


def test_the_backtest_compares_with_a_par_sheet(cafe):
    rows = cafe.send(cafe.form("/reports", "backtest")).html.select("#backtest tbody tr")
    own, par = (float(row.select("td")[1].string.strip("€").replace(",", "")) for row in rows)
    assert 0.7 * par < own < 1.1 * par


@pytest.mark.parametrize(
    ("kind", "values", "ratio"),
    [
        ("closed", {}, 0),
        ("party", {"product": "Orange juice", "extra": "1000"}, None),
        ("busy", {"percent": "150"}, 1.5),
        ("off", {"product": "Orange juice"}, 0),
    ],
)
def test_the_calendar_changes_the_forecast_of_its_days(cafe, kind, values, ratio):
    before = plan_of("Oranges").mean
    form = next(
        form for form in cafe.open("/calendar").forms.values() if "kind" in form.fields and form["kind"].value == kind
    )
    for name, value in {"date": "2027-03-11", "until": "2027-03-12", **values}.items():
        form[name] = str(pk_of(value)) if name == "product" else value
    cafe.send(form)
    changed = before[1:3] + 600 if ratio is None else before[1:3] * ratio
    assert plan_of("Oranges").mean[:4] == pytest.approx([before[0], *changed, before[3]], abs=0.3)


def test_a_suppliers_holiday_stops_its_deliveries(cafe):
    pk = str(Product.objects.get(name="Oranges").supplier_id)
    page = cafe.send(cafe.form("/calendar", "supplier", date="2027-03-11", until="2027-03-10", supplier=pk))
    assert [*faults_of(page)] == ["away-until"]
    cafe.send(cafe.form(page, "supplier", until=""))
    assert date(2027, 3, 11) not in plan_of("Oranges").lots and "Today is not a day to order there." in cafe.read(
        "/orders"
    )
