"""Who gets in, on every route, and that users' text stays text."""

import csv
import io
import re
import zipfile
from pathlib import Path
from urllib.parse import parse_qs, urlsplit

import openpyxl
import pytest

from lotsizing.web.models import Device, Entry, Product, Purchase, Settings, Supplier
from lotsizing.web.urls import urlpatterns
from web_support import TODAY, Browser, days_before, export_of, open_app, pk_of, words_of

VALUES = {"int": "1", "day": "2027-03-12", "slug": "sales", "str": "code"}
ROUTES = ["/" + re.sub(r"<(\w+):\w+>", lambda found: VALUES[found[1]], str(each.pattern)) for each in urlpatterns]
LAN = {"host": "192.0.2.10:8765", "address": "192.0.2.77"}


def new_code(office):
    return urlsplit(office.send(office.open("/phones").forms[1]).html.code.string).path


def paired(office):
    phone = Browser(**LAN)
    assert "Corner Café" in phone.send(phone.form(new_code(office), "name", name="Walk-in")).text
    return phone


def state():
    return [[*table.objects.values()] for table in (Entry, Settings, Device, Product)]


def assert_gets_nothing(browser, status, **headers):
    """Its posts carry a token that fits their cookie, so only the check under test can refuse them."""
    before, token = state(), "t" * 32
    for route in ROUTES:
        cookies = "; ".join(f"{k}={v}" for k, v in {**browser.cookies, "lotsizing_csrf": token}.items())
        own = {"headers": {"Cookie": cookies, **headers}, "status": status}
        for page in (browser.get(route, **own), browser.post(route, {"csrfmiddlewaretoken": token, "undo": ""}, **own)):
            assert not re.search("Corner|Dairy|Milk|fresh", page.text), route
    assert state() == before


def test_a_device_that_is_not_paired_gets_nothing(cafe):
    assert_gets_nothing(Browser(**LAN), 403)


@pytest.mark.parametrize("way", [LAN | {"host": "127.0.0.1"}, LAN | {"address": "127.0.0.1"}])
def test_only_this_computer_under_its_own_name_is_the_office(cafe, way):
    assert_gets_nothing(Browser(**way), 403, **{"X-Forwarded-For": "127.0.0.1", "X-Forwarded-Host": "localhost"})


def test_a_paired_phone_gets_in_until_it_is_revoked_and_cannot_pair_others(cafe):
    phone = paired(cafe)
    phone.count(Butter=3)
    assert Entry.objects.last().device == "Walk-in"
    phone.get("/phones", status=403)
    cafe.send(cafe.form("/phones", "revoke"), revoke=Device.objects.get().pk)
    assert_gets_nothing(phone, 403)


def test_a_code_works_once_for_five_minutes_and_is_no_cookie(cafe, clock):
    first, second = Browser(**LAN), Browser(**LAN)
    forms = [each.form(path, "name") for path in [new_code(cafe)] for each in (first, second)]
    first.send(forms[0])
    forms[1].submit(status=403)
    late = second.form(path := new_code(cafe), "name")
    second.set_cookie("lotsizing_device", path.removeprefix("/pair/"))
    second.get("/orders", headers={"Cookie": f"lotsizing_device={path.removeprefix('/pair/')}"}, status=403)
    clock(2027, 3, 10, 7, 4, 59)
    second.get(path, status=200)
    clock(2027, 3, 10, 7, 5, 1)
    second.get(path, status=403)
    late.submit(status=403)
    assert_gets_nothing(second, 403)
    assert Device.objects.filter(is_paired=True).count() == 1


@pytest.mark.parametrize("host", ["rebound.example", "127.0.0.1.rebound.example:8765", ""])
def test_a_foreign_host_name_gets_nothing(cafe, host):
    assert_gets_nothing(browser := Browser(host=host), 400)
    browser.get("/static/app.css", status=400)


def test_without_lan_the_computers_other_names_are_foreign(folder):
    open_app(folder)
    assert_gets_nothing(Browser(**LAN), 400)


def test_a_post_without_its_token_or_from_another_site_changes_nothing(cafe):
    token, before = cafe.form("/waste", "reason")["csrfmiddlewaretoken"].value, state()
    for route in ROUTES:
        cafe.post(route, {"undo": "", "key": "k"}, status=403)
        cafe.post(route, {"csrfmiddlewaretoken": token}, headers={"Origin": "http://other.example"}, status=403)
    assert state() == before


def test_no_page_changes_anything_when_it_is_only_opened_and_none_allows_inline_script(cafe):
    before = state()
    for route in ROUTES:
        page = cafe.get(route, status=[200, 302, 403, 405])
        assert page.headers["Content-Security-Policy"].startswith("default-src 'self';")
        assert page.headers["X-Content-Type-Options"] == "nosniff"
    assert state() == before


def test_undo_leads_to_no_other_site(cafe):
    form = cafe.form("/history", "undo", next="//other.example/")
    assert form.submit().location.endswith("/history")


def test_without_lan_only_this_computer_is_listened_to(serve):
    """The kernel's table of sockets has the address that was bound."""
    if not (table := Path("/proc/net/tcp")).exists():
        pytest.skip("this system has no table of sockets")
    (server := serve()).wait_for_orders()
    assert f"0100007F:{server.port:04X} 00000000:0000 0A" in table.read_text()


NAMES = ["<script>alert(1)</script>", "=1+1", 'a"><img src=x>&bcc=x@y.example']


@pytest.mark.parametrize("name", NAMES)
def test_names_stay_text_in_pages_downloads_and_mail_links(empty, name):
    quoted = '"{}"'.format(name.replace('"', '""'))
    pages = [empty.upload("sales", export_of(*days_before(TODAY, 21), sales={quoted: 9, "Pie": 5}), "<b>.csv")]
    pages += [empty.send(empty.form(pages[0], "key"))]
    texts = dict.fromkeys(("unit", "pack_name", "place", "code", "supplier", "store"), name)
    empty.send(empty.form(f"/items/{pk_of(name)}", "price", price="2", lot_multiple="3", shelf_life="2", **texts))
    empty.send(empty.form(f"/dishes/{pk_of('Pie')}", "more", name=f"{name} pie", part__0=name, size__0="1"))
    empty.send(empty.form("/settings", "currency", name=name, address=name, currency=name))
    supplier = Supplier.objects.get()
    Supplier.objects.update(
        keys=supplier.keys | {"email": f"a@b.example?cc={name}\r\nBcc: c@d.example", "account": name}
    )
    empty.count(**{name: 4})
    empty.send(empty.form("/calendar", "extra", date="2027-03-12", product=str(pk_of(name)), extra="3"))
    empty.send(empty.form("/waste", "reason", quantity="1"), product=pk_of(name), reason="spoiled")
    pages += [empty.open("/orders"), sent := empty.send(empty.card(name), send="mail")]
    pages += [
        page for route in ROUTES if (page := empty.get(route, status="*")).content_type == "text/html" and page.body
    ]
    pages += [empty.open(f"/receive/{Purchase.objects.get().pk}/2027-03-11"), empty.open("/dishes/2")]
    assert sum(name in words_of(page) for page in pages) > 15
    for page in pages:
        assert [each.get("src", "")[:14] for each in page.html.select("script, img")] == ["/static/app.js"]

    mail = urlsplit(sent.html.select_one("[href^=mailto]")["href"])
    assert (
        parse_qs(mail.query).keys() == {"subject", "body"} and f"{name} ({name}): " in parse_qs(mail.query)["body"][0]
    )
    assert not re.search(r"[\s?&]", mail.path)
    cells = [cell for row in openpyxl.load_workbook(io.BytesIO(empty.get("/sent/1/file").body)).active for cell in row]
    assert name in [cell.value for cell in cells] and all(cell.data_type != "f" for cell in cells)
    with zipfile.ZipFile(io.BytesIO(empty.get("/settings/export").body)) as archive:
        tables = [archive.read(each).decode("utf-8-sig") for each in archive.namelist() if each.endswith(".csv")]
    cells = [cell for table in tables for row in csv.reader(io.StringIO(table)) for cell in row]
    assert any(name in cell for cell in cells) and not any(cell.startswith("=") for cell in cells)
