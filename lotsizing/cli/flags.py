"""The flags that several commands share."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from lotsizing.errors import InputError, shown
from lotsizing.wording import printable

if TYPE_CHECKING:
    from lotsizing.reading.options import Options


def option(name: str, metavar: str | None, text: str, panel: str | None = None) -> Any:
    return typer.Option(name, metavar=metavar or " ", help=text, rich_help_panel=panel, show_default=False)


_INPUT, _DOUBT = "Input", "Only where a file is ambiguous"

Set = Annotated[list[str] | None, option("--set", "KEY=VALUE", "Set a key for every item. Repeats.", _INPUT)]
Items = Annotated[Path | None, option("--items", "TABLE", "Costs and rules by item.", _INPUT)]
Stock = Annotated[Path | None, option("--stock", "TABLE", "What is on hand or on order.", _INPUT)]
Item = Annotated[list[str] | None, option("--item", "NAME", "Only this item. Repeats.", _INPUT)]
From = Annotated[str | None, option("--from", "LABEL", "The first period to keep.", _INPUT)]
To = Annotated[str | None, option("--to", "LABEL", "The last period to keep.", _INPUT)]
Sheet = Annotated[str | None, option("--sheet", "NAME", "The sheet with the demand.", _DOUBT)]
Decimal = Annotated[str | None, option("--decimal", "point|comma", "The decimal mark.", _DOUBT)]
Dates = Annotated[str | None, option("--dates", "dmy|mdy", "Day first or month first.", _DOUBT)]
Encoding = Annotated[str | None, option("--encoding", "NAME", "The encoding of text files.", _DOUBT)]
Scheduler = Annotated[str | None, option("--scheduler", "ADDRESS", "Work on this Dask cluster.", "Workers")]


def note(text: str) -> None:
    """A line on standard error."""
    print(printable(text), file=sys.stderr)


def reading_options(
    settings: list[str] | None,
    items: Path | None,
    stock: Path | None,
    only: list[str] | None,
    *rest: str | None,
) -> "Options":
    """The reading flags, in the order in which they stand above."""
    from lotsizing.reading.options import Options
    from lotsizing.reading.spellings import parse_settings

    start, end, sheet, decimal, dates, encoding = rest
    return Options(
        parse_settings(settings or ()),
        items,
        stock,
        only or (),
        start,
        end,
        sheet,
        decimal,
        dates,
        encoding,
        note,
    )


def plugin_options(options: list[str] | None) -> dict[str, object]:
    """The values of `--option`, by `PLUGIN.KEY`."""
    for text in options or ():
        if "=" not in text:
            raise InputError(f"--option {shown(text)}: expected PLUGIN.KEY=VALUE, such as beam.width=8")
    return {key.strip(): value for key, _, value in (text.partition("=") for text in options or ())}
