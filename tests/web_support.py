"""The app for tests: in this process with a browser that fills in forms, or as the real command."""

import re
import shutil
import time
import urllib.request
from datetime import date, timedelta
from pathlib import Path

import webtest
from django.conf import settings
from django.core.handlers.wsgi import WSGIHandler

import lotsizing as ls
from lotsizing.cli.serve import read_folder
from lotsizing.reading.read import read_shops
from lotsizing.web.server import open_shop
from support import ROOT

TODAY = date(2027, 3, 10)
"""The café's."""
DISHES = {"Espresso": 40, "Flat white": 55, "Pancakes": 12, "Scrambled eggs": 14, "Tomato salad": 6, "Yoghurt": 5}


def copy_cafe(folder):
    made = shutil.ignore_patterns("shop.db", "backups", "2027-03-1?*.xlsx", "*.html", ".*")
    shutil.copytree(ROOT / "examples/cafe", folder, dirs_exist_ok=True, ignore=made)


def export_of(*days, sales=DISHES):
    return "Date,Item,Qty\n" + "".join(f"{day},{name},{sold}\n" for day in days for name, sold in sales.items())


def days_before(end, count):
    return [end - timedelta(count - k) for k in range(count)]


class PlannerInProcess:
    """It plans when a page asks and the last plan is stale, unless it `is_paused`."""

    replay, upkeep_error, is_paused, _plan = None, "", False, None

    def wake(self):
        pass

    @property
    def plan(self):
        from lotsizing.web import models, plans
        from lotsizing.web.data import days

        if not self.is_paused:
            shop = models.Settings.load()
            if self._plan is None or self._plan.basis != plans.basis_of(shop, days.today(shop)):
                self._plan = plans.make_plan()
        return self._plan

    def start_replay(self):
        from lotsizing.web.replays import replayed

        self.replay = replayed(lambda _: None)


class Browser(webtest.TestApp):
    """By default, the one on the computer that runs the app."""

    def __init__(self, host="127.0.0.1", address="127.0.0.1", language="en-GB"):
        super().__init__(
            WSGIHandler(), {"HTTP_HOST": host, "REMOTE_ADDR": address, "HTTP_ACCEPT_LANGUAGE": language}, lint=False
        )

    def open(self, path):
        return self.get(path).maybe_follow()

    def read(self, path):
        return words_of(self.open(path))

    def form(self, path, having, **values):
        """The page's first form that has this field or button, or this text in its action or id."""
        page = self.open(path) if isinstance(path, str) else path
        forms = [*page.forms.values()]
        form = next((f for f in forms if having in f.fields), None) or next(
            f for f in forms if having in f"{f.action} {f.id}"
        )
        for name, value in values.items():
            form[name.replace("__", "-")] = value
        return form

    def send(self, form, **button):
        """With the button of that name and value. It gives the page that follows."""
        fields = [*form.submit_fields(), *button.items()]
        return self.post(form.action or form.response.request.path_qs, fields).maybe_follow()

    def upload(self, kind, text, name="upload.csv"):
        """Gives the preview."""
        form = self.form(
            f"/upload/{kind}",
            "file",
            file=[webtest.Upload(name, text.encode())] if kind == "sales" else webtest.Upload(name, text.encode()),
        )
        return form.submit().maybe_follow()

    def save(self, kind, text, name="upload.csv"):
        return self.send(self.form(self.upload(kind, text, name), "key"))

    def count_form(self, **loose):
        return self.form("/count?all", "when", **{f"loose-{pk_of(name)}-0": str(n) for name, n in loose.items()})

    def count(self, **loose):
        """Any question on a count is answered with yes."""
        page = self.send(self.count_form(**loose))
        if doubts := {box["name"]: box["value"] for box in page.html.select("[name^=sure-]")}:
            page = self.send(self.form(page, "when"), **doubts)
        assert "The count is saved." in words_of(page)
        return page

    def card(self, supplier, **packs):
        from lotsizing.web.models import Supplier

        pk = Supplier.objects.get(name=supplier).pk
        return self.form("/orders", f"/orders/{pk}/", **{f"line-{pk_of(name)}": str(n) for name, n in packs.items()})


def words_of(page):
    return " ".join(page.html.find("main").get_text(" ").split())


def faults_of(page):
    """By field: the message beside it."""
    return {re.sub(r"^id_|_error$", "", each["id"]): each.get_text() for each in page.html.select(".fault[id]")}


def pk_of(name):
    from lotsizing.web.models import Product

    return Product.objects.get(name=name).pk


def plan_of(name):
    plan = settings.PLANNER.plan
    assert not plan.error
    return plan.items[pk_of(name)]


def figures(shop):
    """By item, all that an order says but its warnings, which may name files."""
    items = (item.to_dict() for item in ls.order(shop.replace(time="7:00")).items)
    return {item["name"]: {key: item[key] for key in item if key != "warnings"} for item in items}


def shop_in(folder):
    given = read_folder(Path(folder))
    (shop,) = read_shops(given.sales, given.options)
    return shop


def exported(folder):
    from lotsizing.web.data.exporting import folder_files

    for name, text in folder_files().items():
        (path := folder / "export" / name).parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text, "utf-8")
    return shop_in(folder / "export")


def open_app(folder, addresses=None):
    """The process must be in that folder."""
    (uploads := Path(folder, ".uploads")).mkdir(exist_ok=True)
    open_shop(Path(folder, "shop.db"), read_folder, uploads, addresses)
    settings.PLANNER = PlannerInProcess()
    return Browser()


class Server:
    """`lotsizing serve` in the command's folder, on a free port."""

    def __init__(self, command, *flags, **options):
        self.process = command.start("serve", "--no-browser", "--port", 0, *flags, **options)
        line = self.process.stdout.readline()
        assert "lotsizing is at" in line, self.stop()
        self.address = line.split()[-1].rstrip("/")
        self.port = int(self.address.rpartition(":")[2])

    def wait_for_orders(self):
        while b'"fresh": true' not in urllib.request.urlopen(f"{self.address}/status").read():
            time.sleep(0.1)

    def stop(self):
        """Gives what it wrote to standard error."""
        self.process.kill()
        return self.process.communicate()[1]
