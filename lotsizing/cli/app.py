"""Registers the commands. Each imports what it needs as it runs, so that `--help` is instant."""

from functools import partial
from importlib.metadata import version
from typing import Annotated

import typer

from lotsizing.cli import backtest, check, export, generate, order, plugins, run, serve, stock, sweep, template
from lotsizing.cli.groups import with_groups
from lotsizing.cli.serve import WITH_SETTINGS
from lotsizing.cli.settings import with_settings

app = typer.Typer(add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False)


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"lotsizing {version('lotsizing')}")
        raise typer.Exit


@app.callback()
def _lotsizing(
    _: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """Plan when to make or buy perishable goods, and how much."""


for command in (
    serve.serve,
    run.run,
    order.order,
    stock.stock,
    backtest.backtest,
    check.check,
    template.template,
    plugins.plugins,
    generate.generate,
    export.export,
    sweep.sweep,
    sweep.report,
):
    app.command()(
        with_groups(command, partial(with_settings, command, WITH_SETTINGS) if command in WITH_SETTINGS else dict)
    )
