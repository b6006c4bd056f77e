"""A model as files for other solvers: MPS, LP and MathProg. No user's text enters them but a tamed name."""

import re
from collections.abc import Iterable, Iterator
from importlib.resources import files

import numpy as np

from lotsizing.model.instance import Instance
from lotsizing.program.assembly import ItemAssembly
from lotsizing.program.program import Program
from lotsizing.program.scope import Scope

FORMATS = ("mathprog", "mps", "lp")

_SIGNS = {"E": "=", "L": "<=", "G": ">="}


def solver_files(instance: Instance, kind: str, formulation: str | None) -> tuple[dict[str, str], bool]:
    """The files by their endings, and whether their optimum is sure to be the instance's.

    Columns are in the instance's own units, and the objective in its money.
    """
    formulation = formulation or ("thesis" if kind == "mathprog" else "strong")
    model = ItemAssembly(Scope(instance), formulation)
    program, names = model.unscaled(), model.item.labels()
    title = f"{re.sub(r'[^A-Za-z0-9_-]', '_', instance.name)[:60]}, {formulation} formulation"
    if kind == "mathprog" and formulation == "thesis" and not instance.rules:
        made = {".mod": _template("thesis.mod"), ".data": _thesis_data(instance, program, title)}
    elif kind == "mathprog":
        made = {".mod": _template("matrix.mod"), ".data": _matrix_data(program, names, title)}
    else:
        made = {f".{kind}": "\n".join((_mps if kind == "mps" else _lp)(program, names, title)) + "\n"}
    return made, model.bounds_hold


def _template(name: str) -> str:
    return files(__package__).joinpath(name).read_text(encoding="utf-8")


def _sides(program: Program) -> list[tuple[str, float]]:
    """Each row's sense and right-hand side. The core writes no row with two different finite sides."""
    sides = zip(program.row_lower.tolist(), program.row_upper.tolist(), strict=True)
    return [("E", low) if low == high else ("L", high) if low == -np.inf else ("G", low) for low, high in sides]


def _grouped(keys: np.ndarray, others: np.ndarray, values: np.ndarray, count: int) -> list[list[tuple[int, float]]]:
    groups: list[list[tuple[int, float]]] = [[] for _ in range(count)]
    for key, other, value in zip(keys.tolist(), others.tolist(), values.tolist(), strict=True):
        groups[key].append((other, value))
    return groups


def _mps(program: Program, names: list[str], title: str) -> Iterator[str]:
    """Fixed columns with short names and numbers, which readers of both the fixed and the free form take."""

    def line(code: str, first: str, second: str, value: float) -> str:
        text = next(text for digits in range(12, 0, -1) if len(text := f"{value:.{digits}g}") <= 12)
        return f" {code:2} {first:8}  {second:8}  {text:>12}"

    yield from (
        f"* {title}",
        *(f"* C{j} is {name}" for j, name in enumerate(names)),
        "NAME          LOTSIZE",
        "ROWS",
        " N  COST",
    )
    sides = _sides(program)
    yield from (f" {sense}  R{i}" for i, (sense, _) in enumerate(sides))
    yield "COLUMNS"
    for j, entries in enumerate(_grouped(program.entry_column, program.entry_row, program.entry_value, len(names))):
        marker = "    MARKER    'MARKER'                 '{}'"
        yield from [marker.format("INTORG")] * bool(program.integer[j])
        yield line("", f"C{j}", "COST", program.cost[j])
        yield from (line("", f"C{j}", f"R{i}", value) for i, value in entries)
        yield from [marker.format("INTEND")] * bool(program.integer[j])
    yield from ("RHS", *(line("", "RHS", f"R{i}", side) for i, (_, side) in enumerate(sides) if side))
    yield from (
        "BOUNDS",
        *(line("UP" if most else "FX", "BOUND", f"C{j}", most) for j, most in enumerate(program.upper)),
        "ENDATA",
    )


def _lp(program: Program, names: list[str], title: str) -> Iterator[str]:
    def terms(entries: Iterable[tuple[int, float]]) -> str:
        return (
            "\n   ".join(f"{'-' if value < 0 else '+'} {abs(value)!r} {names[j]}" for j, value in entries)
            or f"0 {names[0]}"
        )

    yield from (f"\\ {title}", "Minimize", f" cost: {terms(enumerate(program.cost.tolist()))}", "Subject To")
    sides = _sides(program) or [("G", 0.0)]
    rows = _grouped(program.entry_row, program.entry_column, program.entry_value, len(sides))
    for i, (entries, (sense, side)) in enumerate(zip(rows, sides, strict=True)):
        yield f" r{i}: {terms(entries)} {_SIGNS[sense]} {side!r}"
    yield from (
        "Bounds",
        *(f" 0 <= {name} <= {most!r}" for name, most in zip(names, program.upper.tolist(), strict=True)),
    )
    yield from ("General", *(f" {names[j]}" for j in np.flatnonzero(program.integer)), "End")


def _data(title: str, blocks: Iterable[tuple[str, Iterable[Iterable[object]]]]) -> str:
    lines = [f"# {title}", "data;"]
    for head, rows in blocks:
        lines += [f"{head} :=", *("  " + " ".join(map(str, row)) for row in rows), ";"]
    return "\n".join([*lines, "end;", ""])


def _thesis_data(instance: Instance, program: Program, title: str) -> str:
    lots, n = instance.lots, instance.n
    largest = program.upper[n : 2 * n]
    series = (instance.demand, instance.setup_cost, instance.unit_cost, largest)
    cells = [(i, age) for i in range(n) for age in range(lots.life[i])]
    return _data(
        title,
        [
            ("param n", [[n]]),
            ("param life", [[instance.shelf_life or n + 1]]),
            ("param : d f c M", zip(range(1, n + 1), *(values.tolist() for values in series), strict=True)),
            (
                "param u",
                [(t, most) for t, most in enumerate(instance.storage_capacity.tolist(), 1) if most < np.inf],
            ),
            (
                "param : h alpha",
                [(i + 1, i + age + 1, lots.holding_cost.item(i, age), lots.decay.item(i, age)) for i, age in cells],
            ),
        ],
    )


def _matrix_data(program: Program, names: list[str], title: str) -> str:
    columns = zip(
        names,
        program.cost.tolist(),
        program.upper.tolist(),
        program.integer.astype(int).tolist(),
        strict=True,
    )
    entries = zip(
        program.entry_row.tolist(),
        (names[j] for j in program.entry_column),
        program.entry_value.tolist(),
        strict=True,
    )
    rows = [(i, *side) for i, side in enumerate(_sides(program))]
    return _data(
        title,
        [
            ("param : COLUMNS : cost most whole", columns),
            ("param : ROWS : sense side", rows),
            ("param : ENTRIES : a", entries),
        ],
    )
