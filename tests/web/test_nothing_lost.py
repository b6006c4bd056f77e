"""Nothing is lost or doubled, whatever happens to the browser, the process or the disk."""

import os
import re
import signal
import sqlite3
import subprocess
import sys
import threading
import time
from contextlib import closing, suppress
from datetime import date, timedelta
from http.client import HTTPConnection, HTTPException
from urllib.parse import urlencode

import pytest
from django.conf import settings
from django.db import connection

from lotsizing import InputError
from lotsizing.web import database
from lotsizing.web.models import Entry, Event, Product, Purchase, Record
from web_support import TODAY, Browser, copy_cafe, export_of, faults_of, pk_of, plan_of, words_of


def stock():
    return {pk: each.books for pk, each in settings.PLANNER.plan.items.items()}


ACTIONS = {
    "count": lambda b: (b.count_form(Butter=3), {}),
    "order": lambda b: (b.card("Hill Dairy"), {"send": "phone"}),
    "delivery": lambda b: (b.form("/receive", "all"), {"none": ""}),
    "purchase": lambda b: (b.form("/receive", "paid", item=str(pk_of("Milk")), quantity="4"), {}),
    "waste": lambda b: (b.form("/waste", "reason", quantity="2"), {"product": pk_of("Milk"), "reason": "spoiled"}),
    "calendar": lambda b: (b.form("/calendar", "until", date="2027-03-11"), {}),
    "sales": lambda b: (b.form(b.upload("sales", export_of(TODAY - timedelta(1))), "key"), {}),
    "price": lambda b: (b.form(f"/items/{pk_of('Milk')}", "price", price="60", shelf_life="2"), {}),
    "recipe": lambda b: (b.form(f"/dishes/{pk_of('Espresso')}", "more", size__0="30"), {}),
    "sheet": lambda b: (b.form(b.upload("suppliers", "supplier,lead_time\nHill Dairy,4\n"), "key"), {}),
    "item": lambda b: (b.form("/items/0", "price", name="Oil", price="3"), {}),
}


@pytest.mark.parametrize("action", ACTIONS)
def test_a_double_tap_saves_once(cafe, action):
    form, button = ACTIONS[action](cafe)
    entries = Entry.objects.count()
    cafe.send(form, **button)
    rows = [table.objects.count() for table in (Entry, Record, Event, Product, Purchase)]
    again = cafe.send(form, **button)
    assert rows[0] == entries + 1
    assert [table.objects.count() for table in (Entry, Record, Event, Product, Purchase)] == rows
    assert not again.html.select(".notice.error, .fault") and "meanwhile" not in words_of(again)


def test_a_form_that_is_sent_again_with_other_numbers_is_saved_again(cafe):
    form, button = ACTIONS["waste"](cafe)
    cafe.send(form, **button)
    form["quantity"] = "3"
    cafe.send(form, **button)
    assert [each.quantity for each in Record.objects.filter(kind="waste", date=TODAY)] == [2, 3]


@pytest.mark.parametrize("action", ACTIONS)
def test_undo_gives_back_the_earlier_stock_and_orders_exactly(cafe, action):
    def state():
        return stock(), [each.outlook.tolist() for each in settings.PLANNER.plan.items.values()]

    before = state()
    form, button = ACTIONS[action](cafe)
    undo = cafe.form(cafe.send(form, **button), "undo")
    assert (after := state()) != before
    cafe.send(undo, undo="")
    cafe.send(undo, undo="")
    assert state() == before
    cafe.send(cafe.form("/history", "redo"), redo="")
    assert state() == after


def test_an_edit_is_not_undone_over_a_later_one(cafe):
    first = cafe.form(cafe.send(ACTIONS["price"](cafe)[0]), "undo")
    cafe.send(cafe.form(f"/items/{pk_of('Milk')}", "price", place="Cellar"))
    assert "Undo those first." in words_of(cafe.send(first, undo=""))
    assert "Price of a pack: €6.90 → €60.00" in cafe.read("/history") and Product.objects.get(name="Milk").price == 10


def test_a_recount_replaces_the_count_until_it_is_undone(cafe):
    undos = [cafe.form(cafe.count(Butter=kilos), "undo") for kilos in (3, 4, 5)]
    seen = [plan_of("Butter").morning_stock]
    for undo in (undos[1], undos[2]):
        cafe.send(undo, undo="")
        seen.append(plan_of("Butter").morning_stock)
    assert seen == [5, 5, 3]


def test_the_counts_of_two_phones_merge(cafe):
    other = Browser()
    first, second = cafe.count_form(Butter=3), other.count_form(Tomatoes=5)
    cafe.send(first)
    other.send(second)
    assert (plan_of("Butter").morning_stock, plan_of("Tomatoes").morning_stock) == (3, 5)


def test_a_stale_edit_of_an_item_is_shown_and_can_then_be_saved(cafe):
    other, path = Browser(), f"/items/{pk_of('Milk')}"
    late = other.form(path, "price", shelf_life="9")
    cafe.send(cafe.form(path, "price", price="7.5"))
    page = other.send(late)
    assert faults_of(page) == {"price": "It is now: 7.5", "shelf_life": "It is now: 7"}
    assert (Product.objects.get(name="Milk").price, page.forms[1]["shelf_life"].value) == (1.25, "9")
    other.send(other.form(page, "price", price="7.5"))
    assert Product.objects.get(name="Milk").keys["shelf_life"] == 9


@pytest.mark.parametrize("button", [{}, {"send": "phone"}])
def test_a_stale_edit_of_an_order_is_shown(cafe, button):
    other = Browser()
    late = other.card("Hill Dairy", Eggs=1)
    cafe.send(cafe.card("Hill Dairy", Milk=9))
    assert "It is now: 9" in faults_of(other.send(late, **button)).values()
    assert cafe.card("Hill Dairy")[f"line-{pk_of('Milk')}"].value == "9"
    assert not Purchase.objects.filter(ordered=TODAY)


def test_two_phones_cannot_both_send_an_order_or_tick_off_a_delivery(cafe):
    other = Browser()
    orders = [(each, each.card("Hill Dairy", Milk=packs)) for each, packs in ((cafe, 1), (other, 2))]
    deliveries = [(each, each.form("/receive", "all")) for each in (cafe, other)]
    assert "Yours was not sent." in [words_of(each.send(form, send="phone")) for each, form in orders][1]
    assert "ticked off already" in [words_of(each.send(form, all="")) for each, form in deliveries][1]
    assert (plan_of("Milk").books.on_order, plan_of("Milk").books.due_today) == (6, 12)


def test_a_full_disk_saves_nothing_and_keeps_what_was_typed(cafe, monkeypatch):
    """SQLite's limit on pages gives the error of a full disk."""
    before, form = stock(), cafe.form("/calendar", "until", date="2027-03-11")
    with monkeypatch.context() as patch:
        patch.setitem(connection.settings_dict["OPTIONS"], "init_command", "PRAGMA max_page_count=1")
        patch.setattr(settings.PLANNER, "is_paused", True)
        connection.close()
        for sent in range(1000):
            form["key"] = str(sent)
            if "Nothing was saved." in words_of(page := cafe.send(form)):
                break
        assert "disk is full" in words_of(page)
        assert Event.objects.filter(date="2027-03-11").count() == Entry.objects.exclude(key=None).count() == sent
        assert "Hill Dairy" in cafe.read("/orders")
    connection.close()
    assert "It is in the calendar." in words_of(cafe.send(cafe.form(page, "until")))
    assert stock() == before


def rows(folder, query):
    with closing(sqlite3.connect(folder / "shop.db", timeout=10)) as file:
        return file.execute(query).fetchall()


def test_after_kill_9_in_mid_write_each_count_is_whole_or_absent(serve, command):
    """Two phones post counts of ten items. The server is killed while a journal shows that it is writing."""
    copy_cafe(command.folder)
    server, answered = serve(), []

    def post(phone):
        """It says yes to any question on a count."""
        fields = {"csrfmiddlewaretoken": "t" * 32, "date": TODAY, "when": "morning"}
        with suppress(OSError, HTTPException):
            for k in range(10**6):
                fields |= {"key": f"{phone}-{k}", **{f"loose-{pk}-0": 3 + k % 2 for pk in range(1, 11)}}
                link = HTTPConnection("127.0.0.1", server.port)
                headers = {"Cookie": f"lotsizing_csrf={'t' * 32}", "Content-Type": "application/x-www-form-urlencoded"}
                link.request("POST", "/count", urlencode(fields), headers)
                answer = link.getresponse()
                answered.extend([k] * (answer.status == 302))
                fields |= dict(re.findall(r'name="(sure-\d+)" value="(.*?)"', answer.read().decode()))

    phones = [threading.Thread(target=post, args=(name,)) for name in "ab"]
    for phone in phones:
        phone.start()
    journal = command.folder / "shop.db-journal"
    while True:
        if len(answered) > 5 and journal.exists():
            server.process.send_signal(signal.SIGSTOP)
            time.sleep(0.05)
            if journal.exists():
                break
            server.process.send_signal(signal.SIGCONT)
        time.sleep(0.0002)
    server.stop()  # It returns only once the worker has ended too, since that holds the same pipes.
    for phone in phones:
        phone.join()
    serve().wait_for_orders()
    sizes = rows(
        command.folder,
        "SELECT (SELECT count(*) FROM web_record WHERE entry_id = e.id) FROM web_entry e WHERE key NOT NULL",
    )
    assert {*sizes} == {(10,)} and len(answered) <= len(sizes) <= len(answered) + 2
    assert rows(command.folder, "PRAGMA integrity_check") == [("ok",)]
    assert rows(
        command.folder, "SELECT count(*) FROM web_record WHERE is_current AND kind = 'count' AND date = '2027-03-10'"
    ) == [(10,)]


def test_a_second_server_on_the_folder_is_refused_and_ctrl_c_ends_the_first(serve, command):
    server = serve(preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL))
    assert "is served already" in command("serve", "--no-browser", status=2).stderr
    assert "Choose another" in command("serve", "other", "--no-browser", "--port", server.port, status=2).stderr
    server.wait_for_orders()
    server.process.send_signal(signal.SIGINT)
    assert "Traceback" not in server.process.communicate(timeout=30)[1] and server.process.returncode == 0


def test_a_damaged_database_is_restored_from_the_days_backup(serve, command):
    copy_cafe(command.folder)
    server = serve()
    server.wait_for_orders()
    server.stop()
    before = command.results("order", "shop.db", "--time", "7:00")
    (backup,) = (command.folder / "backups").glob("shop-*.db")
    (command.folder / "shop.db").write_bytes(b"damaged" * 1000)
    assert "--restore" in command("serve", "--no-browser", status=2).stderr
    assert "not a database" in command("serve", "--restore", "items.csv", status=2).stderr
    serve("--restore", backup).stop()
    assert command.results("order", "shop.db", "--time", "7:00") == before
    assert next((command.folder / "backups").glob("before-restore-*")).read_bytes().startswith(b"damaged")


def test_old_backups_are_pruned_but_one_of_each_month(cafe, folder):
    for k in range(75):
        database.back_up_daily(folder / "shop.db", date(2027, 1, 1) + timedelta(k))
    kept = sorted(path.name[10:15] for path in (folder / "backups").iterdir())
    assert kept == ["01-01", "02-01", "03-01", *(f"03-{day:02}" for day in range(3, 17))]


def test_a_database_is_copied_before_it_is_migrated_and_one_of_a_later_release_is_refused(cafe, folder, monkeypatch):
    from django.db import migrations
    from django.db.migrations.loader import MigrationLoader

    load = MigrationLoader.load_disk

    def with_a_later_step(loader):
        load(loader)
        step = loader.disk_migrations["web", "9999_later"] = migrations.Migration("9999_later", "web")
        step.dependencies = [max(key for key in loader.disk_migrations if key[1] < "9")]

    with monkeypatch.context() as patch:
        patch.setattr(MigrationLoader, "load_disk", with_a_later_step)
        database.open_database(folder / "shop.db")
    with pytest.raises(InputError, match="is of a later release"):
        database.open_database(folder / "shop.db")
    database.open_database(next((folder / "backups").glob("before-upgrade-*.db")))
    assert Product.objects.filter(name="Milk").exists()


def test_the_migrations_are_those_of_the_models(empty):
    from django.core.management import call_command

    assert call_command("makemigrations", "--check", "--dry-run", verbosity=0) is None


def test_a_first_start_that_fails_keeps_nothing_and_a_good_one_changes_no_file(command, serve):
    copy_cafe(command.folder)
    good = (command.folder / "waste.csv").read_text()
    command.write("waste.csv", f"{good}2027-03-09,Egs,6,\n")
    assert "waste.csv, row 4" in command("serve", "--no-browser", status=2).stderr
    command.write("waste.csv", good)
    files = {path: path.read_bytes() for path in command.folder.rglob("*.*") if path.suffix in (".csv", ".toml")}
    serve().wait_for_orders()
    assert rows(command.folder, "SELECT count(*) FROM web_record WHERE kind = 'waste'") == [(2,)]
    assert {path: path.read_bytes() for path in files} == files


def test_the_library_and_the_other_commands_load_nothing_of_the_app(command):
    script = (
        "import sys, lotsizing; from lotsizing.cli.app import app; app(['order', '--json'], standalone_mode=False); "
    )
    script += (
        "sys.exit(', '.join(m for m in sys.modules if m.startswith(('django', 'lotsizing.web', 'waitress'))) or 0)"
    )
    done = subprocess.run([sys.executable, "-c", script], cwd=command.folder, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr


def test_without_the_extra_serve_says_what_to_install(command):
    command.write("site/sitecustomize.py", "import sys; sys.modules['django'] = None")
    assert 'pip install ".[app]"' in command("serve", status=2).stderr
    assert os.listdir(command.folder) == ["site"]  # noqa: PTH208
