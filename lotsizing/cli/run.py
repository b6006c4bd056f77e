"""`lotsizing run`."""

from pathlib import Path
from typing import Annotated

import typer

from lotsizing.cli import flags
from lotsizing.cli.flags import option
from lotsizing.errors import located

_HOW, _STOP, _OUT = "Method", "Stopping", "Output"
_EXAMPLE = Path(__file__).parents[1] / "example.json"


def run(
    files: Annotated[
        list[Path] | None, typer.Argument(help="Spreadsheets or instance files.", show_default=False)
    ] = None,
    out: Annotated[
        list[Path] | None, option("--out", "PATH", "Write .xlsx, .html, .csv or .json. Repeats.", _OUT)
    ] = None,
    as_json: Annotated[bool, option("--json", None, "Print one JSON object for each item.", _OUT)] = False,
    full: Annotated[bool, option("--full", None, "Print every period of every item.", _OUT)] = False,
    compare: Annotated[bool, option("--compare", None, "Also show the classic lot-sizing rules.", _OUT)] = False,
    settings: flags.Set = None,
    items: flags.Items = None,
    stock: flags.Stock = None,
    item: flags.Item = None,
    start: flags.From = None,
    end: flags.To = None,
    sheet: flags.Sheet = None,
    decimal: flags.Decimal = None,
    dates: flags.Dates = None,
    encoding: flags.Encoding = None,
    construct: Annotated[str | None, option("--construct", "NAME", "The first plan (hsu).", _HOW)] = None,
    moves: Annotated[str | None, option("--moves", "A,B,C", "The moves that improve it (none).", _HOW)] = None,
    search: Annotated[
        str | None,
        option("--search", "NAME", "What drives them (descent). With none of these three: auto.", _HOW),
    ] = None,
    exact: Annotated[bool, option("--exact", None, "Take the plan from the oracle, with its proof.", _HOW)] = False,
    oracle: Annotated[str | None, option("--oracle", "NAME", "Take the bound from this oracle (highs).", _HOW)] = None,
    formulation: Annotated[
        str, option("--formulation", "NAME", "The oracle's model: strong, textbook or thesis.", _HOW)
    ] = "strong",
    options: Annotated[
        list[str] | None, option("--option", "PLUGIN.KEY=VALUE", "A plugin's own parameter. Repeats.", _HOW)
    ] = None,
    no_bound: Annotated[bool, option("--no-bound", None, "Skip the lower bound.", _HOW)] = False,
    seed: Annotated[int, option("--seed", "N", "The seed of random searches (0).", _HOW)] = 0,
    time_limit: Annotated[float | None, option("--time-limit", "SECONDS", "For each item.", _STOP)] = None,
    iterations: Annotated[int | None, option("--iterations", "N", "Of the search.", _STOP)] = None,
    patience: Annotated[int | None, option("--patience", "N", "Iterations without a better plan.", _STOP)] = None,
    jobs: Annotated[
        int | None, option("--jobs", "N", "Items planned at once (all cores, for long work).", "Workers")
    ] = None,
    scheduler: flags.Scheduler = None,
) -> None:
    """Plan each item. Without a file, plan a small example."""
    from rich.console import Console

    from lotsizing.cli.planning import plan_all
    from lotsizing.reading.read import read_files
    from lotsizing.solving.job import Job
    from lotsizing.solving.method import Method
    from lotsizing.writing.documents import as_line, result_document
    from lotsizing.writing.terminal import show_outcomes

    files, out = files or [_EXAMPLE], out or []
    if moves is not None:
        search = search or "descent"
    method = Method(
        construct,
        moves or (),
        search,
        oracle,
        exact,
        formulation,
        flags.plugin_options(options),
        not no_bound,
        time_limit,
        iterations,
        patience,
        seed,
    )
    compared = compare
    for path in out:
        from lotsizing.writing.atomic import check_target
        from lotsizing.writing.save import shows_savings, write_outcomes

        compared |= shows_savings(path)
        check_target(path, filter(None, [*files, items, stock]))
    instances = read_files(
        files,
        flags.reading_options(settings, items, stock, item, start, end, sheet, decimal, dates, encoding),
    )
    for instance in instances:
        with located(instance.name):
            method.check(instance)

    outcomes = plan_all([Job(instance, method, compared) for instance in instances], jobs, scheduler)
    try:
        if as_json:
            print(*(as_line(result_document(outcome)) for outcome in outcomes), sep="\n", flush=True)
        else:
            show_outcomes(Console(), outcomes, full=full, compare=compare)
    finally:  # Also when a pipe has closed.
        for path in out:
            write_outcomes(outcomes, path)
            flags.note(f"Wrote {path}")
    results = [outcome.result for outcome in outcomes]
    for result in results:
        if result.status == "error" or (as_json and result.solution is None):
            flags.note(f"{result.instance.name}: no plan ({result.status}). {result.reason}")
    if any(result.interrupted for result in results):
        flags.note("Interrupted: these are the best plans so far.")
        raise typer.Exit(130)
    raise typer.Exit(0 if all(result.solution for result in results) else 1)
