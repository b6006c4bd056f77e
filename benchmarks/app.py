"""How fast the app's pages are, and how soon the orders are fresh after a count.

    python benchmarks/app.py [FOLDER]

It serves the café, and then a made-up shop of 300 items from 8 suppliers, with three years of sales and 100,000
records. That one is written to FOLDER if one is given. Pages are timed while the orders are being worked out.
"""

import re
import shutil
import subprocess
import sys
import tempfile
from contextlib import contextmanager
from datetime import date, timedelta
from pathlib import Path
from statistics import median, quantiles
from time import perf_counter, sleep
from urllib.parse import urlencode
from urllib.request import Request, urlopen

from books import DAYS, ITEMS, write_shop

PAGES = "/ /count /count?all /orders /why/1 /receive /waste /calendar /items /items/1"
PAGES += " /dishes /suppliers /reports /history /setup"
SUPPLIERS, COUNTS, TOKEN = 8, 5, "t" * 32


def write_large_shop(folder):
    write_shop(folder)
    header, *rows = Path(folder, "items.csv").read_text().splitlines()
    rows = [f"{row},supplier {k % SUPPLIERS},6,shelf {k % 12}" for k, row in enumerate(rows)]
    Path(folder, "items.csv").write_text("\n".join([f"{header},supplier,lot_multiple,place", *rows]))
    terms = (f"supplier {k},15,150" for k in range(SUPPLIERS))
    Path(folder, "suppliers.csv").write_text("\n".join(["supplier,delivery_cost,min_order_value", *terms]))
    tables = ("sales", "items", "suppliers", "counts", "deliveries", "waste")
    Path(folder, "lotsizing.toml").write_text("".join(f'{name} = "{name}.csv"\n' for name in tables))


@contextmanager
def served(folder):
    command = [sys.executable, "-m", "lotsizing", "serve", folder, "--no-browser", "--port", "0"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True) as server:
        try:
            yield server.stdout.readline().split()[-1].rstrip("/")
        finally:
            server.terminate()


def get(address, fields=None):
    body = fields and urlencode({**fields, "csrfmiddlewaretoken": TOKEN}).encode()
    with urlopen(Request(address, body, {"Cookie": f"lotsizing_csrf={TOKEN}"})) as answer:
        return answer.read().decode()


def is_fresh(address):
    return '"fresh": true' in get(f"{address}/status")


def count(address, today, k):
    fields = {"key": perf_counter(), "date": today, "when": "morning", "loose-1-0": 20 + k}
    if doubts := re.findall(r'name="(sure-\d+)" value="(.*?)"', get(f"{address}/count", fields)):
        get(f"{address}/count", fields | dict(doubts))


def measure(name, folder, today):
    with served(folder) as address:
        while not is_fresh(address):
            sleep(0.2)
        waits, times = [], {page: [] for page in PAGES.split()}
        for k in range(COUNTS):
            began = perf_counter()
            count(address, today, k)
            assert not is_fresh(address)
            while not is_fresh(address):
                sleep(0.05)
            waits.append(perf_counter() - began)
        for k in range(40):
            count(address, today, k)
            for page, own in times.items():
                began = perf_counter()
                get(address + page)
                own.append(1000 * (perf_counter() - began))
    slow = {page: quantiles(own, n=20)[-1] for page, own in times.items()}
    print(
        f"{name}: fresh after {median(waits):.2f} s, at worst {max(waits):.2f} s. Pages at the 95th percentile, in ms:"
    )
    print("  " + ", ".join(f"{page} {slow[page]:.0f}" for page in sorted(slow, key=slow.get, reverse=True)))


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        cafe = shutil.copytree(Path(__file__).parents[1] / "examples/cafe", Path(scratch, "cafe"))
        measure("The café", cafe, date(2027, 3, 10))
        write_large_shop(large := (sys.argv[1:] or [scratch])[0])
        measure(f"{ITEMS} items", large, date(2030, 1, 1) + timedelta(DAYS))
