"""Writes results in the format that a file's ending names."""

from collections.abc import Callable, Iterable
from os import PathLike
from pathlib import Path
from typing import Any

from lotsizing.errors import InputError, located
from lotsizing.files import file_stems, write_file
from lotsizing.model.site_result import AnyResult
from lotsizing.ordering.backtest_results import Backtest, Comparison, SiteBacktest, as_site_backtest
from lotsizing.ordering.order_results import Order, SiteOrder, history_of
from lotsizing.ordering.purchases import as_site_order
from lotsizing.ordering.stock_results import Stock
from lotsizing.planning.engine.job import outcome_of
from lotsizing.reports.backtests.report import BacktestReport
from lotsizing.reports.orders.report import OrderReport
from lotsizing.reports.plans.report import PlanReport
from lotsizing.reports.renderers.pages import html_page
from lotsizing.reports.renderers.sheets import csv_file, workbook
from lotsizing.reports.stock.report import StockReport
from lotsizing.reports.structure import Report
from lotsizing.wording import listing

Savable = AnyResult | Order | SiteOrder | Backtest | SiteBacktest | Stock

_WRITERS: dict[str, Callable[[Report], str | bytes]] = {
    ".json": lambda report: report.json(),
    ".csv": lambda report: csv_file(report.csv()),
    ".xlsx": lambda report: workbook(report.sheets()),
    ".html": lambda report: html_page(report.page()),
}


def save(results: Iterable[Savable] | Savable, path: str | PathLike[str]) -> None:
    """Write plans, orders or backtests as `--out` does: to a .json, .csv, .xlsx or .html file, whole or not at all.

    Backtests of the same sales and periods are compared with each other. For orders, `{supplier}` in the path makes a
    file for each supplier, with only what it needs.
    """
    is_page = ending_of(Path(path)) == ".html"
    listed: list[Any] = list(results) if isinstance(results, Iterable) and not isinstance(results, str) else [results]
    if not listed:
        raise InputError("there are no results to save")
    report: Report
    if all(isinstance(each, AnyResult) for each in listed):
        report = PlanReport([outcome_of(each, {} if is_page else None) for each in listed])
    elif all(isinstance(each, Order | SiteOrder) for each in listed):
        orders = _as_sites(listed, as_site_order)
        report = OrderReport(orders, by_supplier=any(history_of(each).is_site for each in orders))
    elif all(isinstance(each, Backtest | SiteBacktest) for each in listed):
        report = BacktestReport(_comparisons(_as_sites(listed, as_site_backtest)))
    elif all(isinstance(each, Stock) for each in listed):
        report = StockReport(listed)
    else:
        given = listing(sorted({type(each).__name__ for each in listed}))
        raise InputError(f"save() takes the results of one of solve(), order(), stock() and backtest(), not {given}")
    for own, target in by_file(report, Path(path)):
        write_report(own, target)


def by_file(report: Report, path: Path) -> list[tuple[Report, Path]]:
    """The report and its path; or with `{supplier}` in the path, each supplier's order and its own."""
    if "{supplier}" not in str(path) or not isinstance(report, OrderReport):
        return [(report, path)]
    orders = report.to_send()
    stems = file_stems(name or "No supplier" for name in orders)
    return [
        (own, Path(str(path).replace("{supplier}", stem))) for own, stem in zip(orders.values(), stems, strict=True)
    ]


def _as_sites(results: list[Any], as_site: Callable[[Any], Any]) -> list[Any]:
    return [as_site(each) if isinstance(each, Order | Backtest) else each for each in results]


def _comparisons(backtests: list[SiteBacktest]) -> list[Comparison]:
    found: dict[object, Comparison] = {}
    for each in backtests:
        found.setdefault((each.instance, each.periods), Comparison(history_of(each), [])).outcomes.append(each)
    return list(found.values())


def ending_of(path: Path) -> str:
    """Refuses an ending that names no format."""
    if (ending := path.suffix.lower()) not in _WRITERS:
        raise InputError(f"{path}: the name must end in {listing(_WRITERS, 'or')}")
    return ending


def write_report(report: Report, path: Path) -> None:
    writer = _WRITERS[ending_of(path)]
    with located(str(path)):
        content = writer(report)
    write_file(path, content)
