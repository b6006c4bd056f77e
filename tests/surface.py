"""Lists what programs and plugins can rely on, one fact a line.

A release stores its list: `python tests/surface.py > tests/stored/surface-VERSION.txt`.
"""

import inspect
import json
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

import typer

import lotsizing as ls
from lotsizing.cli.app import app

SWEEP = """
[[instances]]
family = "crec"
periods = 4
[vary]
shelf_life = [2]
[[methods]]
construct = "hsu"
"""


def facts():
    with tempfile.TemporaryDirectory() as folder:
        return sorted({*_names(), *_flags(), *_documents(Path(folder)), *_shop_documents(Path(folder))})


def _names():
    yield from (f"rule {rule}" for rule in ls.RULES)
    yield f"RULES has {len(ls.RULES)}"
    for name in ls.__all__:
        yield f"name {name}"
        value = getattr(ls, name)
        if inspect.isclass(value):
            yield from _members(name, value)
            yield from (f"{name} is a {base.__name__}" for base in value.__mro__ if issubclass(base, Exception))
        elif inspect.isfunction(value):
            yield from _arguments(name, value)
    for name, value in _objects().items():
        yield from (f"attribute {name}.{attribute}" for attribute in dir(value) if not attribute.startswith("_"))
        yield from _members(name, type(value), constructor=False)


def _objects():
    """What a caller is handed, whether or not its class has a public name."""
    discounts = {"kind": "all_units", "breaks": [[5, 0.1]]}
    instance = ls.Instance(demand=[4, 6], setup_cost=9, unit_cost=1, receipts=[{"quantity": 1}], discounts=discounts)
    seen = {}

    class Peek:
        rules = ls.RULES

        def search(self, start, moves, context):
            seen.update(Context=context, stats=context.stats("step"))

    result = ls.solve(instance, construct="lot-for-lot", search=Peek, progress=lambda told: seen.update(Progress=told))
    solution, report = result.solution, ls.audit(instance, [])
    return seen | {
        "Instance": instance,
        "Instance.lots": instance.lots,
        "Instance.receipts[]": instance.receipts[0],
        "Instance.discounts": instance.discounts,
        "Result": result,
        "Solution": solution,
        "Solution.costs": solution.costs,
        "Audit": report,
        "Audit.violations[]": report.violations[0],
        "Plan": ls.Plan(solution),
        "Model": ls.Model(solution),
        "Program": ls.Model(solution).program,
    }


def _members(name, cls, *, constructor=True):
    if issubclass(cls, Exception):
        return
    if constructor and not getattr(cls, "_is_protocol", False):
        yield from _arguments(name, cls)
    for attribute in {*dir(cls), *getattr(cls, "__dataclass_fields__", ())}:
        if not attribute.startswith("_"):
            yield f"attribute {name}.{attribute}"
            if inspect.isfunction(member := getattr(cls, attribute, None)) or inspect.ismethod(member):
                yield from _arguments(f"{name}.{attribute}", member)


def _arguments(name, function):
    """A new argument needs a default, and an old one keeps its name, its place and its default."""
    needed = []
    for place, parameter in enumerate(inspect.signature(function).parameters.values()):
        if parameter.name.startswith("_"):
            continue
        if parameter.kind in (parameter.VAR_POSITIONAL, parameter.VAR_KEYWORD):
            yield f"{name}() takes any {parameter.kind.description}"
            continue
        if parameter.kind != parameter.KEYWORD_ONLY:
            yield f"{name}() takes {parameter.name} at {place}"
        if parameter.kind != parameter.POSITIONAL_ONLY:
            yield f"{name}() takes {parameter.name}="
        if parameter.default is parameter.empty:
            needed.append(parameter.name)
        elif not callable(parameter.default):
            yield f"{name}() defaults {parameter.name} to {parameter.default!r}"
    yield f"{name}() needs {', '.join(needed) or 'nothing'}"


def _flags():
    for name, command in {"": (root := typer.main.get_command(app)), **root.commands}.items():
        words = f"lotsizing {name}".strip()
        yield f"{words} needs {' '.join(p.opts[0] for p in command.params if p.required) or 'nothing'}"
        for parameter in command.params:
            repeats = " (repeats)" * bool(parameter.multiple or parameter.nargs == -1)
            takes = "" if getattr(parameter, "is_flag", False) else " VALUE"
            yield from (f"{words} {flag}{takes}{repeats}" for flag in parameter.opts)


def _output(folder, *arguments):
    line = [sys.executable, "-m", "lotsizing", *arguments]
    return subprocess.run(line, cwd=folder, capture_output=True, encoding="utf-8", check=False).stdout


def _documents(folder):
    command = partial(_output, folder)

    def read(name):
        return (folder / name).read_text("utf-8-sig")

    (folder / "a.json").write_text('{"demand": [4, 6], "setup_cost": 9}')
    (folder / "short.json").write_text("[1, 0]")
    (folder / "c.toml").write_text(SWEEP)
    result = command("run", "a.json", "--moves", "sat", "--compare", "--json", "--out", "p.json", "--out", "p.csv")
    command("sweep", "c.toml", "--out", "out")
    command("report", "out")
    plugins = json.loads(command("plugins", "--json"))
    yield from _keys("run --json", json.loads(result))
    yield from _keys("check --json", json.loads(command("check", "a.json", "short.json", "--json")))
    yield from _keys("--out .json", json.loads(read("p.json")))
    yield from _keys("sweep.json", json.loads(read("out/sweep.json")) | {"config": None})
    yield from _keys("runs.jsonl", json.loads(read("out/runs.jsonl")))
    for name in ("p.csv", "out/report.csv"):
        yield from (f"column {name}: {title}" for title in read(name).splitlines()[0].split(","))
    for plugin in plugins:
        if plugin["distribution"] == "lotsizing":
            name = f"{plugin['kind']} {plugin['name']}"
            yield from (name, *(f"{name} honours {rule}" for rule in plugin["rules"]))
            yield from (f"{name} has the {option['type']} option {key}" for key, option in plugin["options"].items())
            yield from _keys("plugins --json", plugin | {"options": [*plugin["options"].values()]})


def _shop_documents(folder):
    """Those of sites, and of orders from past sales."""
    item = {"name": "a", "demand": [4, 6], "setup_cost": 9}
    supplier = {"name": "s", "items": ["a"], "delivery_cost": 2}
    (folder / "site.json").write_text(json.dumps(ls.Site(items=[item], suppliers=[supplier]).to_dict()))
    (folder / "suppliers.csv").write_text("supplier,delivery_cost\ns,2\n")
    (folder / "items.csv").write_text("item,supplier,unit_cost,lost_sale_cost,shelf_life\na,s,1,5,2\n")
    days = (f"2026-01-{day:02},a,{5 + day % 3}\n" for day in range(1, 32))
    (folder / "sales.csv").write_text("date,item,sold\n" + "".join(days))
    alone, together = ("sales.csv", "--items", "items.csv"), ("--suppliers", "suppliers.csv")
    for name, arguments in {
        "run site": ("run", "site.json", "--out", "site-plan.json"),
        "check site": ("check", "site.json", "site-plan.json"),
        "order": ("order", *alone),
        "order site": ("order", *alone, *together),
        "backtest": ("backtest", *alone, "--test", "3"),
        "backtest site": ("backtest", *alone, *together, "--test", "3"),
    }.items():
        yield from _keys(f"{name} --json", json.loads(_output(folder, *arguments, "--json")))
    yield from _keys("site --out .json", json.loads((folder / "site-plan.json").read_text("utf-8")))


def _keys(path, value):
    if isinstance(value, list):
        for entry in value:
            yield from _keys(f"{path}[]", entry)
    elif isinstance(value, dict) and not path.endswith(".versions"):  # Those depend on what is installed.
        for key, entry in value.items():
            yield f"key {path}.{key}" + f" is {entry}" * (key == "format")
            yield from _keys(f"{path}.{key}", entry)


if __name__ == "__main__":
    print(*facts(), sep="\n")
