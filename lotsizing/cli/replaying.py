"""What `order` and `backtest` share: their flags, their input, and how they end."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, NoReturn

import typer

from lotsizing import examples
from lotsizing.cli.database import copy_of, database_among
from lotsizing.cli.flags import ReadingFlags, Scheduler, note, option, plugin_options

if TYPE_CHECKING:
    from lotsizing.model.shop import Shop
    from lotsizing.ordering.jobs import OrderingJob
    from lotsizing.ordering.service import Runner
    from lotsizing.ordering.strategy import Strategy
    from lotsizing.reports.backtests.report import BacktestReport
    from lotsizing.reports.orders.report import OrderReport
    from lotsizing.reports.stock.report import StockReport

HOW, OUT = "Method", "Output"
Sales = Annotated[list[Path] | None, typer.Argument(help="Tables or instance files of past sales.", show_default=False)]

_LONG_WORK = 400
"""From so many decisions in all, workers repay the second that they take to start. An order counts as 12."""


@dataclass(frozen=True, kw_only=True)
class ReplayFlags:
    """The flags of both commands, with the steps that depend on them."""

    forecaster: Annotated[str, option("--forecaster", "NAME", "What forecasts the demand. Default: auto.", HOW)] = (
        "auto"
    )
    country: Annotated[str | None, option("--country", "CODE[-REGION]", "Learn its public holidays.", HOW)] = None
    calendar: Annotated[Path | None, option("--calendar", "TABLE", "Closed days, and factors for events.", HOW)] = None
    overlap: Annotated[
        str | None,
        option("--overlap", "add|latest", "For exports of the same days: two tills, or corrections.", "Input"),
    ] = None
    options: Annotated[
        list[str] | None, option("--option", "PLUGIN.KEY=VALUE", "A plugin's own parameter. Repeatable.", HOW)
    ] = None
    seed: Annotated[int, option("--seed", "N", "The seed of the scenarios. Default: 0.", HOW)] = 0
    out: Annotated[
        list[Path] | None, option("--out", "PATH", "Write .xlsx, .html, .csv or .json. Repeatable.", OUT)
    ] = None
    as_json: Annotated[bool, option("--json", None, "Print one JSON object for each result.", OUT)] = False
    full: Annotated[bool, option("--full", None, "Print every item in detail.", OUT)] = False
    jobs: Annotated[int | None, option("--jobs", "N", "Items at once (all cores, for long work).", "Workers")] = None
    scheduler: Scheduler = None

    def strategy(self, policy: str) -> "Strategy":
        from lotsizing.ordering.strategy import Strategy

        options = plugin_options(self.options)
        return Strategy(
            policy=policy, forecaster=self.forecaster, options=options, country=self.country, seed=self.seed
        )

    def check_endings(self, others: Sequence[Path] | None = None) -> None:
        from lotsizing.reports.save import ending_of

        for path in [*(self.out or ()), *(others or ())]:
            ending_of(path)

    def read(self, files: list[Path] | None, reading: ReadingFlags, **when: Any) -> list["Shop"]:
        """The shops in the files, or without files the example. `when` has more of the reader's options."""
        from lotsizing.files import check_target
        from lotsizing.model.shop import today_of
        from lotsizing.reading.read import read_shops

        options = replace(reading.options(), calendar=self.calendar, overlap=self.overlap, **when)
        if database := database_among(files):
            for path in self.out or ():
                check_target(path, [database])
            return [copy_of(database).shop(options)]
        is_example = not files
        if not files:
            note("This is an example: a made-up café, with assumed costs. Give a file of your own sales instead.")
            stock = options.stock or (examples.STOCK if options.command == "order" and not options.counts else None)
            files = [examples.SALES]
            options = replace(options, items=options.items or examples.ITEMS, stock=stock, note=lambda _: None)
        for path in self.out or ():
            check_target(path, [*files, *reading.tables, *options.orders, *filter(None, [self.calendar])])
        shops = read_shops(files, options)
        return (
            [shop.replace(today=today_of(shop)) for shop in shops] if is_example else shops
        )  # It is never out of date.

    def runner(self) -> "Runner":
        """What runs the service's jobs: it prints the notices on their input, and uses workers for long work."""
        from lotsizing.cli.working import cores, work_through

        def run(jobs: Sequence["OrderingJob"]) -> list[Any]:
            for text in dict.fromkeys(each.text for job in jobs for each in job.history.notices):
                note(text)
            decisions = sum(
                len(job.history.items) * (12 if job.is_order else job.history.known - job.history.today) for job in jobs
            )
            workers = self.jobs if self.jobs is not None else min(cores(), len(jobs)) if decisions >= _LONG_WORK else 1
            noun = "items" if jobs[0].is_order else "replays"
            return work_through(jobs, noun, workers, self.scheduler, lambda done: getattr(done, "interrupted", False))

        return run

    def finish(
        self,
        outcomes: Sequence[Any],
        report: "OrderReport | BacktestReport | StockReport",
        paths: Sequence[Path],
        **writing: Any,
    ) -> NoReturn:
        """Print, write the files, and name what failed. `writing` is for `publish`."""
        from lotsizing.cli.output import publish
        from lotsizing.ordering.order_results import Failure

        publish(report, lambda: report.screen(full=self.full), paths, as_json=self.as_json, **writing)
        failures = [outcome for outcome in outcomes if isinstance(outcome, Failure) and not outcome.interrupted]
        for failure in failures:
            note(f"{failure.name}: {failure.reason}")
        if any(getattr(outcome, "interrupted", False) for outcome in outcomes):
            note("Interrupted: this is what was done so far.")
            raise typer.Exit(130)
        raise typer.Exit(int(bool(failures)))
