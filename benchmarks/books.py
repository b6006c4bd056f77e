"""What the books add to the time of `order`, for 300 items with three years of sales and 100,000 records.

    python benchmarks/books.py [FOLDER]

It runs the whole command in turn with a plain table of stock and with the records, nine times each, and prints the
medians. The shop is made up, and is written to FOLDER if one is given.
"""

import subprocess
import sys
import tempfile
from datetime import date, timedelta
from pathlib import Path
from statistics import median
from time import perf_counter

import numpy as np

ITEMS, DAYS = 300, 1095


def write_shop(folder):
    """Each item gets a delivery every 6 days, a count every 10, and waste every 25. It uses up to 20% too much."""
    rng, days = np.random.default_rng(0), [str(date(2030, 1, 1) + timedelta(k)) for k in range(DAYS + 1)]
    names, sales = [f"item {k}" for k in range(ITEMS)], rng.poisson(rng.uniform(3, 40, ITEMS), (DAYS, ITEMS))
    tables = {name: ["date,item,quantity"] for name in ("counts", "deliveries", "waste")}
    tables["stock"] = ["item,quantity"]
    tables["sales"] = [
        ",".join(["date", *names]),
        *(",".join([days[t], *map(str, row)]) for t, row in enumerate(sales)),
    ]
    tables["items"] = ["item,unit_cost,lost_sale_cost,holding_cost,shelf_life,lead_time"]
    for k, name in enumerate(names):
        use = sales[:, k] * (1 + 0.2 * rng.random())
        tables["items"].append(f"{name},1,4,0.02,{rng.choice([10, 14, 30])},1")
        stock = 8 * use.mean()
        for t in range(DAYS):
            if (t + k) % 10 == 0:
                tables["counts"].append(f"{days[t]},{name},{stock:.1f}")
            if (t + k) % 6 == 0:
                stock += (came := max(round(9 * use.mean() - stock), 1))
                tables["deliveries"].append(f"{days[t]},{name},{came}")
            if (t + k) % 25 == 0:
                stock -= 1
                tables["waste"].append(f"{days[t]},{name},1")
            stock = max(stock - use[t], 0)
        tables["stock"].append(f"{name},{stock:.1f}")
    for name, rows in tables.items():
        Path(folder, f"{name}.csv").write_text("\n".join(rows))
    return sum(len(tables[name]) - 1 for name in ("counts", "deliveries", "waste"))


def seconds(folder, *tables):
    flags = [part for name in ("items", *tables) for part in (f"--{name}", f"{name}.csv")]
    began = perf_counter()
    command = [sys.executable, "-m", "lotsizing", "order", "sales.csv", *flags]
    subprocess.run(command, cwd=folder, capture_output=True, check=True)
    return perf_counter() - began


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        records = write_shop(home := (sys.argv[1:] or [scratch])[0])
        runs = [(seconds(home, "stock"), seconds(home, "counts", "deliveries", "waste")) for _ in range(9)]
    plain, books = (median(each) for each in zip(*runs, strict=True))
    print(f"With --stock {plain:.2f} s, with {records:,} records {books:.2f} s: {books / plain - 1:+.0%}")
