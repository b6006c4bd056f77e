"""The real command in real Chromium. A phone comes under another host name, so its browser has no secure context."""

import socket
from datetime import date
from urllib.parse import unquote, urlsplit

import openpyxl
import pytest
from playwright.sync_api import expect, sync_playwright

from support import program_or_skip
from web_support import copy_cafe, days_before

HOST = socket.gethostname().lower().replace("localhost", "localhost.local")
SIZES = {"phone": {"width": 360, "height": 740}, "desktop": {"width": 1280, "height": 800}}
UNLABELLED = """() => [...document.querySelectorAll("input:not([type=hidden]), select")]
    .filter((each) => !each.labels.length && !each.ariaLabel).map((each) => each.name)"""
SMALL = """() => [...document.querySelectorAll("main :is(button, .button, select, .number):not(.unseen)")]
    .filter((each) => each.checkVisibility() && each.offsetHeight < 44).map((each) => each.outerHTML)"""

expect.set_options(timeout=90_000)


@pytest.fixture
def new_page():
    """Each page is on a device of its own. None may have an error in its console, or be wider than its screen."""
    path, problems = program_or_skip("chromium", "chromium-browser", "google-chrome"), []
    flags = [
        "--disable-background-networking",
        f"--host-resolver-rules=MAP {HOST} 127.0.0.1, MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
    ]
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=path, args=flags)

        def make(size, locale="en-GB"):
            page = browser.new_context(viewport=SIZES[size], locale=locale, has_touch=size == "phone").new_page()
            page.on("console", lambda message: message.type == "error" and problems.append(message.text))
            page.on("pageerror", lambda error: problems.append(str(error)))
            return page

        make.problems = problems
        yield make
        browser.close()
    assert problems == []


def check(page):
    assert page.evaluate("document.documentElement.scrollWidth") <= page.viewport_size["width"], page.url
    assert page.evaluate(UNLABELLED) == page.evaluate(SMALL) == [], page.url


def tap(page, name, at=0):
    check(page)
    main = page.locator("main")
    main.get_by_role("button", name=name, exact=True).or_(main.get_by_role("link", name=name, exact=True)).nth(
        at
    ).click()
    page.wait_for_load_state()


def see(page, text):
    expect(page.locator("main")).to_contain_text(text)


def fill(page, values):
    for label, value in values.items():
        page.get_by_label(label, exact=True).first.fill(value)


def paired_phone(new_page, server):
    office, phone = new_page("desktop"), new_page("phone")
    office.goto(f"{server.address}/phones")
    tap(office, "Pair a phone")
    expect(office.get_by_role("img").or_(office.locator("svg.segno"))).to_be_visible()
    phone.goto(f"http://{HOST}:{server.port}{urlsplit(office.locator('code').first.inner_text()).path}")
    fill(phone, {"A name for it": "Walk-in"})
    tap(phone, "Pair")
    assert not phone.evaluate("isSecureContext")
    return phone


@pytest.mark.parametrize("size", SIZES)
def test_the_set_up_leads_from_an_export_to_a_sent_order(new_page, serve, command, size):
    """The export has two columns that may be the quantity, so the reader asks."""
    rows = [
        f"{day:%d.%m.%Y};{name};{sold};{sold + 1}"
        for day in days_before(date.today(), 28)
        for name, sold in (("Latte", 30), ("Muffin", 20))
    ]
    export = command.write("mine/export.csv", "\n".join(["Day;Product;Foo;Bar", *rows]))
    page = new_page(size)
    page.goto(serve().address)
    tap(page, "Add an export of the till")
    page.get_by_label("A CSV, Excel or ODS file").set_input_files(export)
    tap(page, "Read the file")
    page.get_by_label("Quantity sold: the column “Foo”").check()
    tap(page, "Read it again")
    expect(page.get_by_role("row", name="Latte 840")).to_be_visible()
    tap(page, "Yes, save it")
    see(page, "cover 0% of your sales")

    tap(page, "Made")
    fill(page, {"Ingredient": "Milk", "Amount": "200"})
    page.get_by_label("Unit").first.select_option("ml")
    tap(page, "Save")
    milk = {"Size of a pack": "six", "Name of the pack": "crate", "Price of a pack": "7,20", "Days that it keeps": "6"}
    fill(page, milk | {"Supplier": "Dairy"})
    tap(page, "Save")
    see(page, "Write a number alone")
    expect(page.get_by_label("Size of a pack")).to_be_focused()
    fill(page, {"Size of a pack": "6"})
    tap(page, "Save")
    see(page, "cover 60% of your sales")

    tap(page, "Go to today")
    see(page, "Count one item")
    tap(page, "Count")
    fill(page, {"Milk, l": "2"})
    tap(page, "Save the count")
    see(page, "The count is saved.")
    expect(page.locator("[data-wait]")).to_have_count(0)
    tap(page, "Look over")
    with page.expect_download() as download:
        tap(page, "File")
    *_, (name, _, packs, pack, litres, _) = openpyxl.load_workbook(download.value.path().open("rb")).active.values
    assert (name, pack, litres) == ("Milk", "crate of 6 l", 6 * packs) and packs >= 1
    tap(page, "Done")
    see(page, "Sent to Dairy")


def test_one_click_in_an_empty_folder_shows_the_cafes_orders(new_page, serve):
    page = new_page("desktop", "es-UY")
    page.goto(serve().address)
    tap(page, "Ver el café de ejemplo")
    see(page, "188,00")
    assert page.locator("html").get_attribute("lang") == "es"


def test_a_whole_morning_on_a_phone(new_page, serve, command):
    copy_cafe(command.folder)
    phone = paired_phone(new_page, server := serve("--lan"))
    see(phone, "Eggs, Tomatoes")
    tap(phone, "Count")
    fill(phone, {"Eggs, tray of 30\u00a0pieces": "5"})
    phone.keyboard.press("Enter")
    phone.keyboard.type("20")
    fill(phone, {"Tomatoes, kg": "42"})
    tap(phone, "Save the count")
    see(phone, "You counted 42")
    fill(phone, {"Tomatoes, kg": "4.2"})
    tap(phone, "Save the count")
    see(phone, "2 items are counted")

    tap(phone, "Receive")
    tap(phone, "Something differs")
    fill(phone, {"Came": "1"})
    tap(phone, "Save")
    see(phone, "The delivery is saved.")
    expect(phone.locator("[data-wait]")).to_have_count(0)

    tap(phone, "Look over")
    card = phone.locator("form.order").first
    before = card.locator(".total").inner_text()
    fill(phone, {"Milk": "0"})
    phone.keyboard.press("Tab")
    expect(card.locator(".total")).not_to_have_text(before)
    expect(card.locator(".about .risky").first).to_contain_text("risk of running out")
    tap(phone, "Why this much?")
    expect(phone.get_by_role("img", name="Recent use and the forecast")).to_be_visible()
    tap(phone, "Back to the orders")
    fill(phone, {"Milk": "two"})
    phone.keyboard.press("Tab")
    see(phone, "Write a number alone")
    fill(phone, {"Milk": "2"})
    card.get_by_label("More of Milk").click()
    tap(phone, "Phone")  # At once, while the change is still being saved.
    see(phone, "The order is on its way.")
    assert "Milk (D-101): 3 × crate of 6 l" in unquote(phone.get_by_role("link", name="Email").get_attribute("href"))

    phone.get_by_role("navigation").get_by_role("link", name="Waste").click()
    phone.get_by_label("Pancakes").check()
    phone.get_by_label("More of How much?").click()
    tap(phone, "Dropped or burnt")
    see(phone, "The waste is saved.")

    for path in ("calendar", "items", "items/1", "dishes", "dishes/12", "suppliers/1", "settings", "more", "history"):
        phone.goto(f"http://{HOST}:{server.port}/{path}")
        check(phone)
    see(phone, "Walk-in")
    phone.goto(f"http://{HOST}:{server.port}/reports")
    tap(phone, "Replay the sales")
    see(phone, "Par sheet")
    (stock,) = command.results("stock", "shop.db")
    milk, eggs = stock["items"][:2]
    assert (milk["due_today"], milk["on_order"], eggs["counted"]) == (6, 18, "2027-03-10")


def test_a_count_survives_a_reload_and_a_lost_connection_and_goes_in_once(new_page, serve, command):
    """The first try reaches the server, but its answer is lost."""
    copy_cafe(command.folder)
    phone = paired_phone(new_page, server := serve("--lan"))
    server.wait_for_orders()
    phone.goto(f"http://{HOST}:{server.port}/count?all")
    fill(phone, {"Butter, kg": "3.5", "Tomatoes, kg": "4"})
    phone.goto(f"http://{HOST}:{server.port}/count")  # This list lacks the butter.
    expect(phone.get_by_label("Butter, kg")).to_have_value("3.5")
    see(phone, "These entries are not saved yet.")

    phone.context.set_offline(True)
    tap(phone, "Save the count")
    expect(phone.get_by_text("No connection.")).to_be_visible()
    phone.evaluate("""() => {
        const real = fetch;
        window.fetch = (...given) => real(...given).then(() => { window.fetch = real; throw new TypeError("lost"); });
    }""")
    phone.context.set_offline(False)
    see(phone, "2 items are counted")
    phone.goto(f"http://{HOST}:{server.port}/history?kind=count")
    expect(phone.get_by_text("Butter 3.5")).to_have_count(1)
    phone.goto(f"http://{HOST}:{server.port}/count?all")
    expect(phone.get_by_label("Butter, kg")).to_have_value("")
    assert all("ERR_INTERNET_DISCONNECTED" in text for text in new_page.problems)
    new_page.problems.clear()
