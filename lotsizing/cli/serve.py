"""`lotsizing serve`."""

from dataclasses import fields, replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from lotsizing.cli import backtest, order, stock
from lotsizing.cli.database import require_app
from lotsizing.cli.flags import ReadingFlags, option, plugin_options
from lotsizing.cli.morning import MorningFlags
from lotsizing.cli.replaying import ReplayFlags
from lotsizing.cli.settings import sales_files, settings_in

if TYPE_CHECKING:
    from lotsizing.web.folders import Folder

WITH_SETTINGS = (order.order, stock.stock, backtest.backtest)
"""The commands that read a lotsizing.toml."""
_METHOD = ("policy", "forecaster", "country", "seed", "ahead", "most_counts")


def serve(
    *,
    folder: Annotated[Path, typer.Argument(help="Where shop.db is kept. By default, here.")] = Path(),
    port: Annotated[int | None, option("--port", "N", "By default 8765, or else a free one.")] = None,
    lan: Annotated[bool, option("--lan", None, "Let paired phones on this network in.")] = False,
    no_browser: Annotated[bool, option("--no-browser", None, "Only print the address.")] = False,
    restore: Annotated[Path | None, option("--restore", "BACKUP", "First go back to this backup.")] = None,
) -> None:
    """Open the app: count, order and receive in a browser, or on a phone."""
    require_app()
    from lotsizing.web.server import run

    run(folder, read_folder, port=port, is_on_lan=lan, opens_browser=not no_browser, backup=restore)


def read_folder(folder: Path) -> "Folder":
    """What `lotsizing order` would take from the lotsizing.toml there."""
    from lotsizing.web.folders import Folder

    given = settings_in(folder, order.order, WITH_SETTINGS, {})[0]

    def flags(group: Any) -> Any:
        return group(**{each.name: given[each.name] for each in fields(group) if each.name in given})

    morning, replay = flags(MorningFlags), flags(ReplayFlags)
    replay.strategy(morning.policy)
    options = replace(
        flags(ReadingFlags).options(), calendar=replay.calendar, overlap=replay.overlap, **morning.options(replay)
    )
    method = {key: given[key] for key in _METHOD if key in given}
    method |= {"option": plugin_options(replay.options)} if replay.options else {}
    return Folder(given["files"], sales_files(given["files"]), morning.orders or [], options, method)
