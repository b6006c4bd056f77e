"""The flags that several commands share."""

import sys
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from lotsizing.errors import InputError, shown
from lotsizing.wording import printable

if TYPE_CHECKING:
    from lotsizing.planning.engine.method import Method
    from lotsizing.reading.options import Options


def option(name: str, metavar: str | None, text: str, panel: str | None = None) -> Any:
    """Declares a flag. A blank `metavar` keeps typer from printing the type's name."""
    return typer.Option(name, metavar=metavar or " ", help=text, rich_help_panel=panel, show_default=False)


def note(text: str) -> None:
    """A line on standard error."""
    print(printable(text), file=sys.stderr)


_INPUT, _UNCLEAR, _METHOD, _STOP = "Input", "Only where a file is ambiguous", "Method", "Stopping"
"""The panels of `--help`."""

Scheduler = Annotated[str | None, option("--scheduler", "ADDRESS", "Work on this Dask cluster.", "Workers")]


@dataclass(frozen=True, kw_only=True)
class ReadingFlags:
    """How to read the input. Each field is named as in `Options`."""

    set: Annotated[list[str] | None, option("--set", "KEY=VALUE", "Set a key for every item. Repeatable.", _INPUT)] = (
        None
    )
    items: Annotated[Path | None, option("--items", "TABLE", "Costs and rules by item.", _INPUT)] = None
    stock: Annotated[Path | None, option("--stock", "TABLE", "What is on hand or on order.", _INPUT)] = None
    stores: Annotated[Path | None, option("--stores", "TABLE", "Room that items share.", _INPUT)] = None
    suppliers: Annotated[Path | None, option("--suppliers", "TABLE", "Fees and minimum orders.", _INPUT)] = None
    lines: Annotated[Path | None, option("--lines", "TABLE", "Ovens, vans or budgets that items share.", _INPUT)] = None
    recipes: Annotated[Path | None, option("--recipes", "TABLE", "What goes into each dish.", _INPUT)] = None
    locations: Annotated[
        Path | None, option("--locations", "TABLE", "The shops that the kitchen supplies.", _INPUT)
    ] = None
    only: Annotated[list[str] | None, option("--item", "NAME", "Only this item. Repeatable.", _INPUT)] = None
    start: Annotated[str | None, option("--from", "LABEL", "The first period to keep.", _INPUT)] = None
    end: Annotated[str | None, option("--to", "LABEL", "The last period to keep.", _INPUT)] = None
    where: Annotated[
        list[str] | None, option("--where", "HEADER=VALUE", "Only these rows; != leaves them out. Repeatable.", _INPUT)
    ] = None
    step: Annotated[str | None, option("--step", "week|month", "Add days up to weeks or months.", _INPUT)] = None
    day_ends: Annotated[str | None, option("--day-ends", "HH:MM", "Earlier sales are of the day before.", _INPUT)] = (
        None
    )
    column: Annotated[
        list[str] | None, option("--column", "ROLE=HEADER", "What a column holds: demand=Qty. Repeatable.", _UNCLEAR)
    ] = None
    ignore: Annotated[list[str] | None, option("--ignore", "HEADER", "Leave a column out. Repeatable.", _UNCLEAR)] = (
        None
    )
    sheet: Annotated[str | None, option("--sheet", "NAME", "The sheet with the demand.", _UNCLEAR)] = None
    decimal: Annotated[str | None, option("--decimal", "point|comma", "The decimal mark.", _UNCLEAR)] = None
    dates: Annotated[str | None, option("--dates", "dmy|mdy", "Day first or month first.", _UNCLEAR)] = None
    encoding: Annotated[str | None, option("--encoding", "NAME", "The encoding of text files.", _UNCLEAR)] = None

    @property
    def tables(self) -> list[Path]:
        """The files that these flags name."""
        return [value for value in vars(self).values() if isinstance(value, Path)]

    def options(self) -> "Options":
        from lotsizing.reading.cells.spellings import parse_settings
        from lotsizing.reading.options import Options

        given = {name: value for name, value in vars(self).items() if value is not None}
        given["set"] = parse_settings(self.set or ())
        return Options(**given, note=note)


@dataclass(frozen=True, kw_only=True)
class MethodFlags:
    """How to solve. Each field but `no_bound` is named as in `Method`."""

    construct: Annotated[
        str | None, option("--construct", "NAME", "What builds the first plan. Default: hsu.", _METHOD)
    ] = None
    moves: Annotated[str | None, option("--moves", "A,B,C", "The moves that improve it. Default: none.", _METHOD)] = (
        None
    )
    search: Annotated[
        str | None,
        option(
            "--search", "NAME", "What applies them. Default: descent, or auto without --construct and --moves.", _METHOD
        ),
    ] = None
    exact: Annotated[bool, option("--exact", None, "Take the plan from the oracle, with its proof.", _METHOD)] = False
    oracle: Annotated[
        str | None, option("--oracle", "NAME", "Take the bound from this MIP solver. Default: highs.", _METHOD)
    ] = None
    formulation: Annotated[
        str, option("--formulation", "NAME", "The oracle's model: strong, textbook or thesis.", _METHOD)
    ] = "strong"
    options: Annotated[
        list[str] | None, option("--option", "PLUGIN.KEY=VALUE", "A plugin's own parameter. Repeatable.", _METHOD)
    ] = None
    no_bound: Annotated[bool, option("--no-bound", None, "Skip the lower bound.", _METHOD)] = False
    seed: Annotated[int, option("--seed", "N", "The seed of random searches. Default: 0.", _METHOD)] = 0
    time_limit: Annotated[float | None, option("--time-limit", "SECONDS", "For each item, or a whole site.", _STOP)] = (
        None
    )
    iterations: Annotated[int | None, option("--iterations", "N", "The most iterations of the search.", _STOP)] = None
    patience: Annotated[int | None, option("--patience", "N", "Stop after so many without a better plan.", _STOP)] = (
        None
    )

    def method(self) -> "Method":
        from lotsizing.planning.engine.method import Method

        given = {name: value for name, value in vars(self).items() if value is not None}
        if self.moves is not None:  # Any `--moves`, even `none`, turns the method `auto` off.
            given["search"] = self.search or "descent"
        given |= {"bound": not given.pop("no_bound"), "options": plugin_options(self.options)}
        return Method(**given)


def plugin_options(options: list[str] | None) -> dict[str, object]:
    """The values of `--option`, by `PLUGIN.KEY`."""
    for text in options or ():
        if "=" not in text:
            raise InputError(f"--option {shown(text)}: expected PLUGIN.KEY=VALUE, such as beam.width=8")
    return {key.strip(): value for key, _, value in (text.partition("=") for text in options or ())}
