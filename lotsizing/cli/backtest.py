"""`lotsizing backtest`."""

from typing import Annotated

from lotsizing.cli.flags import ReadingFlags, option
from lotsizing.cli.replaying import HOW, OUT, ReplayFlags, Sales

_BASELINE, _FOR_ITEMS = "par-sheet", "replan"


def backtest(
    *,
    files: Sales = None,
    test: Annotated[int | None, option("--test", "N", "Replay the last N periods (half, up to a year).", HOW)] = None,
    policy: Annotated[str, option("--policy", "A,B", "The policies to replay. Default: auto.", HOW)] = "auto",
    compare: Annotated[bool, option("--compare", None, "Add the par sheet, replanning and hindsight.", OUT)] = False,
    replay: ReplayFlags,
    reading: ReadingFlags,
) -> None:
    """Replay past sales: what each policy would have ordered, day by day, and what that would have cost."""
    from lotsizing.model.shop import is_site
    from lotsizing.ordering import service
    from lotsizing.reports.backtests.report import BacktestReport

    names = [name.strip() for name in policy.split(",") if name.strip()] or ["auto"]
    strategies = [replay.strategy(name) for name in dict.fromkeys([*names, *[_BASELINE] * compare])]
    replay.check_endings()
    shops = service.as_ordered(replay.read(files, reading, command="backtest", test=test), strategies)
    if compare and _FOR_ITEMS not in names and not any(map(is_site, shops)):
        strategies.append(replay.strategy(_FOR_ITEMS))
    has_page = any(path.suffix.lower() == ".html" for path in replay.out or ())
    comparisons = service.backtest(shops, [*strategies, *[None] * compare], curves=has_page, run=replay.runner())
    outcomes = [outcome for each in comparisons for outcome in each.outcomes]
    replay.finish(outcomes, BacktestReport(comparisons), replay.out or [])
