"""The ratios that a sweep cannot measure: start-up, memory, many items and workers.

Run `python benchmarks/growth.py` on an idle Linux or macOS machine, or name some of its parts. It takes about
eight minutes. It prints a Markdown table, in which each row sets two measurements side by side.
"""

import json
import os
import subprocess
import sys
import tempfile
import tracemalloc
from collections.abc import Callable, Sequence
from datetime import date, datetime, timedelta
from pathlib import Path
from statistics import fmean
from time import perf_counter

import numpy as np

from lotsizing import Instance, Site, generate, load, read, save, solve
from lotsizing.startup import tune_process

LOTSIZING = [sys.executable, "-m", "lotsizing"]
# A child starts with its parent's peak memory, so a small process of its own takes the measurements.
STOPWATCH = """
import resource, subprocess, sys, time
began = time.perf_counter()
subprocess.run(sys.argv[1:], stdout=subprocess.DEVNULL, check=True)
print(time.perf_counter() - began, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)
"""
FAMILIES = ("hsu", "div", "falto", "halto", "crec", "swing")
COSTS = {"setup_cost": 60, "unit_cost": 4, "holding_cost": 0.1, "decay": 0.02, "shelf_life": 5, "storage_capacity": 80}


def show(what: str, cases: tuple[str, str], first: float, second: float, unit: str) -> None:
    cells = (f"{case}: {float(f'{value:.3g}'):,g} {unit}" for case, value in zip(cases, (first, second), strict=True))
    print(f"| {what} |", *(f"{cell} |" for cell in cells), f"{second / first:.2f}× |", flush=True)


def show_both(what: str, cases: tuple[str, str], first: Sequence[float], second: Sequence[float]) -> None:
    """Seconds and megabytes."""
    show(what, cases, first[0], second[0], "s")
    show("… its memory", cases, first[1], second[1], "MB")


def process(*command: object) -> tuple[float, float]:
    """A command's seconds, and the peak MB of the largest of its processes."""
    done = subprocess.run([sys.executable, "-c", STOPWATCH, *map(str, command)], capture_output=True, check=True)
    elapsed, memory = map(float, done.stdout.split())
    return elapsed, memory / (2**20 if sys.platform == "darwin" else 2**10)


def seconds(instances: list[Instance], moves: str = "") -> float:
    """The instances' mean. Each is the best of three, on fresh tables. Only the default method has a bound."""
    return fmean(
        min(solve(each.replace(), moves=moves, bound=not moves).seconds for _ in range(3)) for each in instances
    )


def megabytes(instance: Instance, moves: str) -> float:
    fresh = instance.replace()
    tracemalloc.start()
    solve(fresh, moves=moves, bound=not moves)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 2**20


def start_up(folder: Path) -> None:
    imports = [sys.executable, "-c", "import numpy, typer, rich.table"]
    thesis = [*LOTSIZING, "run", "--construct", "hsu", "--moves", "prod,partial,sat"]
    times = np.median([[process(*command)[0] for command in (imports, thesis)] for _ in range(11)], axis=0)
    show("Start-up", ("importing numpy, typer and rich", "the thesis's whole command"), *times, "s")


def first_run(folder: Path) -> None:
    process(*LOTSIZING, "template", kitchen := folder / "kitchen.xlsx")
    report = ("run", kitchen, "--out", folder / "plan.html", "--out", folder / "plan.xlsx")
    process("env", "LOTSIZING_COMPILE=1", *LOTSIZING, *report)
    for name, arguments in (
        ("The example of `run`", ("run",)),
        ("The example of `order`", ("order",)),
        ("The template's report", report),
    ):
        caches = (LOTSIZING, ["env", f"NUMBA_CACHE_DIR={folder / 'empty'}", *LOTSIZING])
        times = np.median([[process(*command, *arguments)[0] for command in caches] for _ in range(7)], axis=0)
        show(name, ("compiled", "on an empty cache"), *times, "s")


def horizon(folder: Path) -> None:
    year, decade = ([generate(family, n, shelf_life=16) for family in FAMILIES] for n in (365, 3650))
    for name, moves in (("The thesis's pipeline, no bound", "prod,partial,sat"), ("`auto`", "")):
        measured = [(seconds(each, moves), megabytes(each[1], moves)) for each in (year, decade)]
        show_both(name, ("365 periods", "3,650"), *measured)


def no_shelf_life(folder: Path) -> None:
    rng = np.random.default_rng(1)
    items = [Instance(demand=rng.poisson(mean, 765), **COSTS) for mean in (4, 10, 22, 30)]
    short, endless = (seconds([item.replace(shelf_life=life) for item in items]) for life in (5, None))
    show("`auto` on 765 days", ("a shelf life of 5", "none"), short, endless, "s")


def many_items(folder: Path) -> None:
    rng, days = np.random.default_rng(1), [date(2026, 1, 1) + timedelta(k) for k in range(90)]
    flags = [part for key, value in COSTS.items() for part in ("--set", f"{key}={value}")]
    measured = []
    for count in (100, 1000):
        demand = rng.poisson(rng.uniform(3, 40, (count, 1)), (count, 90))
        rows = (
            f"{day},item {k},{quantity}\n" for k in range(count) for day, quantity in zip(days, demand[k], strict=True)
        )
        (table := folder / "sales.csv").write_text("date,item,demand\n" + "".join(rows))
        measured.append(process(*LOTSIZING, "run", table, *flags, "--jobs", 2, "--out", folder / "plan.xlsx"))
    show_both("`run` from CSV to XLSX, 90 days", ("100 items", "1,000"), *measured)
    began, items = perf_counter(), read(table, set=COSTS)
    reading, results = perf_counter() - began, [solve(item, bound=False) for item in items]
    began = perf_counter()
    save(results, folder / "plan.xlsx")
    files = reading + perf_counter() - began
    show("… of 1,000 items", ("the whole command", "reading and writing"), measured[1][0], files, "s")


def long_log(folder: Path) -> None:
    """A till's log of 20 columns, in which each sale has its own id and time."""
    rng, measured = np.random.default_rng(1), []
    header = (
        "Transaction ID,Line no,Created at,Store,Register,Cashier,Customer ID,Category,Item,SKU,Qty,Unit price,"
        "Discounts,Tax,Net Sales,Payment method,Dining option,Status,Void?,Notes"
    )
    for count in (100_000, 1_000_000):
        with (log := folder / "log.csv").open("w") as file:
            print(header, file=file)
            for k, (item, sold, other) in enumerate(rng.integers((0, 1, 0), (200, 5, 50_000), (count, 3)).tolist()):
                time, price = datetime(2025, 1, 1) + timedelta(seconds=k // 2 * 126 * 1_000_000 // count), 2 + item / 20
                cells = (
                    *(f"TX{k // 2:08}", k + 1, time, f"Shop {other % 3}", other % 4, f"Cashier {other % 12}", other),
                    *(f"Group {item % 9}", f"Item {item}", 41_000 + item, sold, f"{price:.2f}", "0.00"),
                    *(f"{0.07 * price * sold:.2f}", f"{price * sold:.2f}", "Card", "Here", "paid", other % 97 == 0, ""),
                )
                print(*cells, sep=",", file=file)
        plain = f"import csv\nfor row in csv.reader(open({str(log)!r}, newline='')): pass"
        ours = f"import lotsizing\nlotsizing.read({str(log)!r}, set={COSTS})"
        runs = [[process(sys.executable, "-c", code) for code in (plain, ours)] for _ in range(3)]
        measured.append(np.median(runs, axis=0))
    show("A log of 1,000,000 rows and 20 columns", ("`csv.reader`", "`read()`"), *measured[1][:, 0], "s")
    show_both("`read()` of a log", ("100,000 rows", "1,000,000"), measured[0][1], measured[1][1])


def ordering(folder: Path) -> None:
    """Made-up sales with a weekly pattern. The costs are assumed."""
    rng, costs = np.random.default_rng(1), {**COSTS, "setup_cost": 10, "lost_sale_cost": 12, "lead_time": 1}
    flags = [part for key, value in costs.items() for part in ("--set", f"{key}={value}")]

    def sales(items: int, days: int) -> Path:
        sold = rng.poisson(np.resize([0.8, 0.8, 0.9, 1, 1.3, 1.5, 0.7], days)[:, None] * rng.uniform(3, 40, items))
        rows = (f"{date(2015, 1, 5) + timedelta(t)},{','.join(map(str, row))}\n" for t, row in enumerate(sold.tolist()))
        (table := folder / "sales.csv").write_text(
            f"date,{','.join(f'item {k}' for k in range(items))}\n{''.join(rows)}"
        )
        return table

    orders = [process(*LOTSIZING, "order", sales(count, 730), *flags) for count in (100, 1000)]
    show_both("`order` from two years of sales", ("100 items", "1,000"), *orders)
    replays = [process(*LOTSIZING, "backtest", sales(1, 366 + test), "--test", test, *flags) for test in (364, 3640)]
    show_both("`backtest` of one item", ("364 days", "3,640"), *replays)


def large_sites(folder: Path) -> None:
    for days, counts in ((28, (100, 1000)), (365, (10, 100))):
        options = [{"kitchen.items": items, "kitchen.packs": True} for items in counts]
        _plan_both(
            folder, f"a kitchen with packs, {days} days", [generate("kitchen", days, options=o) for o in options]
        )


def levels(folder: Path) -> None:
    sites = [generate("commissary", 21, options={"commissary.products": count}) for count in (18, 194)]
    _plan_both(folder, "three levels, 21 days", sites)


def _plan_both(folder: Path, title: str, sites: Sequence[Site]) -> None:
    measured, names = [], []
    for site in sites:
        (file := folder / "site.json").write_text(json.dumps(site.to_dict()))
        measured.append(process(*LOTSIZING, "run", file, "--out", plan := folder / "plan.json"))
        names.append(f"{len(site.items):,} items (gap {load(plan)[0].gap:.1%})")
    show_both(f"`run` on {title}", (names[0], names[1]), *measured)


def sweeps(folder: Path) -> None:
    def sweep(family: str, periods: int, count: int, method: str, jobs: int) -> tuple[float, float]:
        config = folder / "sweep.toml"
        config.write_text(
            f'[[instances]]\nfamily = "{family}"\nperiods = {periods}\ncount = {count}\n[[methods]]\n{method}'
        )
        return process(*LOTSIZING, "sweep", config, "--out", tempfile.mkdtemp(dir=folder), "--jobs", jobs)

    two, one = (sweep("crec", 20, 700, "exact = true", jobs)[0] for jobs in (2, 1))
    show("A sweep", ("two jobs", "one"), two, one, "s")
    few, many = (sweep("div", 5, count, 'construct = "hsu"\nno_bound = true', 2)[1] for count in (2_000, 20_000))
    show("A sweep's memory", ("2,000 runs", "20,000"), few, many, "MB")


PARTS: list[Callable[[Path], None]] = [
    start_up,
    first_run,
    horizon,
    no_shelf_life,
    many_items,
    long_log,
    ordering,
    large_sites,
    levels,
    sweeps,
]

if __name__ == "__main__":
    tune_process()
    os.environ["LOTSIZING_COMPILE"] = "1"
    solve(generate("swing", 20))  # Compile, if that is still to do.
    del os.environ["LOTSIZING_COMPILE"]
    print("| What | One case | Another | Ratio |\n|---|---|---|--:|")
    for part in PARTS:
        if part.__name__ in sys.argv[1:] or len(sys.argv) == 1:
            with tempfile.TemporaryDirectory() as scratch:
                part(Path(scratch))
