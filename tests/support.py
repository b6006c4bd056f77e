"""What many tests need: the command, outside data, and random instances."""

import json
import os
import shutil
import subprocess
import sys
import textwrap
from pathlib import Path

import pytest
from hypothesis import strategies as st

from lotsizing import RULES, Instance, Site

ROOT = Path(__file__).parents[1]
REFERENCE_FOLDERS = (ROOT.parent / "shared", ROOT / "tests/reference")
THESIS_MOVES = ["prod", "partial", "sat"]


def reference_file(name):
    """A file of the full reference data beside the checkout, or else of our small set. Real demand is not in that."""
    found = (folder / name for folder in REFERENCE_FOLDERS if (folder / name).exists())
    return next(found, None) or pytest.skip("this file holds real demand, and is not in the repository")


def known_cases(name):
    lines = map(json.loads, reference_file(f"cases/{name}.jsonl").read_text().splitlines())
    return [((Site if "items" in line["instance"] else Instance).from_dict(line["instance"]), line) for line in lines]


def program_or_skip(*names):
    return next(filter(None, map(shutil.which, names)), None) or pytest.skip(f"{names[0]} is not installed")


class Command:
    def __init__(self, folder):
        self.folder = folder
        path = os.pathsep.join(filter(None, [str(folder / "site"), os.environ.get("PYTHONPATH")]))
        self.env = {**os.environ, "COLUMNS": "80", "NO_COLOR": "1", "PYTHONPATH": path}

    def start(self, *arguments, **options):
        line = [sys.executable, "-m", "lotsizing", *map(str, arguments)]
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "encoding": "utf-8"}
        return subprocess.Popen(line, cwd=self.folder, env=self.env, **pipes, **options)

    def __call__(self, *arguments, status=0, **options):
        process = self.start(*arguments, **options)
        out, err = process.communicate(timeout=240)
        assert process.returncode == status, out + err
        assert "Traceback" not in err
        return subprocess.CompletedProcess(process.args, status, out, err)

    def results(self, *arguments, status=0):
        return [json.loads(line) for line in self(*arguments, "--json", status=status).stdout.splitlines()]

    def write(self, name, content):
        (path := self.folder / name).parent.mkdir(parents=True, exist_ok=True)
        path.write_text(content if isinstance(content, str) else json.dumps(content), encoding="utf-8")
        return path

    def install(self, module, source):
        """Make a plugin known as pip would, through an entry point."""
        self.write(f"site/{module}.py", textwrap.dedent(source))
        self.write(f"site/{module}-1.dist-info/METADATA", f"Metadata-Version: 2.1\nName: {module}\nVersion: 1\n")
        self.write(f"site/{module}-1.dist-info/entry_points.txt", f"[lotsizing]\n{module} = {module}\n")


@st.composite
def instances(draw, rules=frozenset(), most_periods=9, least_periods=1):
    """Small instances, full of zero demand, total decay and no room, with some of the given rules."""
    n = draw(st.integers(least_periods, most_periods))

    def one(*choices):
        return st.sampled_from(choices)

    def series(*choices):
        return st.one_of(one(*choices), st.lists(one(*choices), min_size=n, max_size=n))

    def rate(*choices):
        row = st.lists(one(*choices), min_size=1, max_size=4)
        by_lot = st.lists(row, min_size=n, max_size=n)
        return st.one_of(
            series(*choices), st.fixed_dictionaries({"by_age": row}), st.fixed_dictionaries({"by_lot": by_lot})
        )

    receipt = st.fixed_dictionaries(
        {"quantity": one(6, 9, 31)},
        optional={"period": st.integers(0, n - 1), "age": st.integers(0, 3), "last_period": st.integers(0, n + 1)},
    )
    optional = {
        "receipts": st.lists(receipt, min_size=1, max_size=2),
        "lead_time": one(1, 2),
        "production_capacity": series(45, 20, 0, None),
        "min_lot": series(10, 25, None),
        "lot_multiple": one(12, 20, 7.5),
        "safety_stock": series(4, 9, None),
        "shortfall_cost": series(2, 9, None),
        "early_discard": st.just(True),
        "waste_cost": series(2, 0.5, None),
        "lost_sale_cost": series(30, 8, None),
        "backlog_cost": series(1, 3, None),
        "discounts": st.fixed_dictionaries(
            {"kind": one("incremental", "all_units"), "breaks": one([[15, 0.3]], [[10, 0.1], [35, 0.5]])}
        ),
    }
    assert optional.keys() == RULES
    chosen = draw(st.sets(st.sampled_from(sorted(rules)), max_size=7)) if rules else ()
    return Instance(
        demand=draw(st.lists(one(7, 12.5, 30, 0, 0.25, 19), min_size=n, max_size=n)),
        setup_cost=draw(series(40, 150, 0, 410)),
        unit_cost=draw(series(2, 3.1, 0, 9)),
        holding_cost=draw(rate(0.5, 0, 2.2)),
        decay=draw(rate(0.05, 0, 0.11, 0.3, 1)),
        storage_capacity=draw(series(60, 25, None, 10, 0)),
        shelf_life=draw(one(None, 3, 1, 2, 5)),
        **{rule: draw(optional[rule]) for rule in sorted(chosen)},
    )


@st.composite
def sites(draw, rules=RULES, periods=None):
    """Two or three small items with some of the given rules, and some of everything that they can share."""
    n = periods or draw(st.integers(1, 4))

    def one(*choices):
        return draw(st.sampled_from(choices))

    def series(*choices):
        return one(*choices) if draw(st.booleans()) else [one(*choices) for _ in range(n)]

    def rates(*choices):
        return {name: one(*choices) for name in names if one(True, True, False)}

    names = "abc"[: one(2, 2, 3)]
    items = [
        draw(instances(rules, n, n)).replace(
            name=name, order_of_use=one(None, None, "fifo", "lifo"), unit_cost=series(2, 3.1)
        )
        for name in names
    ]
    terms = {"delivery_cost": series(25, 90, None), "min_order_value": series(None, 40, 110)}
    return Site(
        items=items,
        stores=[{"name": "fridge", "capacity": series(35, 70, None, 12), "volume": rates(1, 2.5)}] * one(1, 1, 0),
        suppliers=[{"name": "dairy", "items": list(rates(1)), "free_delivery_from": series(None, 80, 150), **terms}],
        lines=[{"name": "oven", "capacity": series(60, 110), "unit_time": rates(1, 2), "setup_time": rates(0, 15)}]
        * one(0, 1),
    )


@st.composite
def sites_with_levels(draw, rules=RULES, periods=None):
    """As `sites`, where an item may be made from the later ones, and leftovers may go into any other."""
    site = draw(sites(rules, periods or draw(st.integers(2, 4))))
    names = [item.name for item in site.items]
    amounts = st.sampled_from([1, 0.4, 1.5])
    recipes = [
        {"item": name, "uses": uses}
        for at, name in enumerate(names[:-1])
        if (uses := draw(st.dictionaries(st.sampled_from(names[at + 1 :]), amounts, min_size=not at)))
    ]
    leftovers = [
        {"item": name, "into": draw(st.sampled_from(sorted({*names} - {name}))), "yield": draw(amounts) / 1.5}
        for name in names
        if draw(st.booleans())
    ]
    prices = st.sampled_from([30, 30, 8, None])  # Most sites without one have no plan.
    items = [item.replace(lost_sale_cost=draw(prices)) for item in site.items]
    return site.replace(items=items, recipes=recipes, leftovers=leftovers)


MARKER = """
    from pathlib import Path
    from lotsizing import hookimpl
    class Mark:
        def propose(self, plan, rng):
            Path(plan.instance.name).touch()
            return []
    @hookimpl
    def lotsizing_moves(): return [Mark]
    """
"""A move that leaves a file named after the instance, to show that work on it has begun."""
