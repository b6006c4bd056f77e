"""The app as it is shipped: in a wheel, with a database of an earlier release, and with a large shop."""

import shutil
import zipfile
from urllib.request import Request, urlopen

from django.db import connection
from django.test.utils import CaptureQueriesContext
from hatchling.builders.wheel import WheelBuilder

from lotsizing.web.models import Entry, Product
from support import ROOT
from web_support import TODAY, days_before, export_of, open_app, plan_of

PAGES = "/ /count?all /orders /why/3 /receive /waste /calendar /items /items/3"
PAGES += " /dishes /suppliers /reports /history /setup"


def test_the_wheel_serves_with_its_templates_styles_translations_and_example(command, serve, tmp_path):
    (wheel,) = WheelBuilder(str(ROOT)).build(directory=str(tmp_path / "dist"), versions=["standard"])
    with zipfile.ZipFile(wheel) as archive:
        archive.extractall(tmp_path / "site")
    (tmp_path / "site/lotsizing/web/static/mark.txt").write_text("from the wheel")
    address = serve("shop").address
    headers = {"Accept-Language": "es", "Cookie": f"lotsizing_csrf={'t' * 32}"}
    assert urlopen(f"{address}/static/mark.txt").read() == b"from the wheel"
    assert urlopen(f"{address}/static/app.js").headers.get_content_type() == "text/javascript"
    page = (
        urlopen(Request(f"{address}/setup/example", f"csrfmiddlewaretoken={'t' * 32}".encode(), headers))
        .read()
        .decode()
    )
    assert "Corner Café" in page and "Pedidos" in page
    assert {path.name for path in (tmp_path / "site/lotsizing_cafe/orders").iterdir()} == {"last-week.csv"}


def test_the_first_form_of_the_database_opens_whole(folder):
    """Butter was counted twice, half of the milk came, the dairy got its order, and a new price was undone."""
    shutil.copy(ROOT / "tests/stored/shop-1.db", folder / "shop.db")
    app, milk = open_app(folder), plan_of("Milk").books
    assert (plan_of("Butter").morning_stock, milk.due_today, milk.on_order) == (4, 6, 6 + 18)
    assert (Product.objects.get(name="Eggs").price, Entry.objects.exclude(undone=None).count()) == (0.28, 1)
    assert "Price of a pack: €8.40 → €9.00" in app.read("/history") and "Pancakes: 40 on top" in app.read("/calendar")


def test_no_page_makes_more_queries_for_more_items(empty):
    def queries(names):
        """Each item has its own dish, supplier, count and order."""
        empty.save("sales", export_of(*days_before(TODAY, 14), sales={f"dish {name}": 5 for name in names}))
        empty.save(
            "items", "item,unit_cost,shelf_life,supplier\n" + "".join(f"{name},1,3,from {name}\n" for name in names)
        )
        empty.save("recipes", "dish,item,quantity\n" + "".join(f"dish {name},{name},1\n" for name in names))
        empty.count(**dict.fromkeys(names, 1))
        for name in names[::2]:
            empty.send(empty.card(f"from {name}"), send="phone")
        found = {}
        for page in PAGES.split():
            empty.get(page)
            with CaptureQueriesContext(connection) as made:
                empty.get(page, status=200)
            found[page] = len(made)
        return found

    few = queries(["a", "b"])
    assert queries([f"item {k}" for k in range(10)]) == few and 0 < min(few.values()) < max(few.values()) < 30
