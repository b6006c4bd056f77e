"""`order()`, `stock()` and `backtest()`: each reads what it is given as shops, and calls the ordering service."""

from collections.abc import Mapping
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any, overload

import numpy as np

from lotsizing.errors import InputError
from lotsizing.model.generic import Problem
from lotsizing.model.instance import Instance
from lotsizing.model.shop import Shop, recorded_periods, replay_start, today_of
from lotsizing.model.site import Site
from lotsizing.model.validation import whole
from lotsizing.ordering import service
from lotsizing.ordering.backtest_results import Backtest, SiteBacktest
from lotsizing.ordering.order_results import Failure, Order, SiteOrder, history_of
from lotsizing.ordering.stock_results import Stock, stock_of
from lotsizing.ordering.strategy import Strategy
from lotsizing.reading.options import options_of
from lotsizing.reading.read import as_shop, read_shop, read_shops

File = str | PathLike[str]
Files = File | list[File]


@overload
def order(sales: Instance, **arguments: Any) -> Order: ...
@overload
def order(sales: Shop | Site, **arguments: Any) -> SiteOrder: ...
@overload
def order(sales: Files, **arguments: Any) -> list[Any]: ...
def order(
    sales: Shop | Instance | Site | Files,
    *,
    today: object = None,
    ahead: int | None = None,
    most_counts: int | None = None,
    policy: str | type = "auto",
    forecaster: str | type = "auto",
    options: Mapping[str, object] | None = None,
    country: str | None = None,
    calendar: File | None = None,
    seed: int = 0,
    **reading: Any,
) -> Any:
    """What to order today. The arguments are the flags of `lotsizing order`.

    A `Shop` or a `Site` gives a `SiteOrder`, and an `Instance` an `Order`. The demand of those two is their past
    sales, and their receipts count from today. Given a file and the arguments of `read`, there is an `Order` for each
    item, or a `SiteOrder` for each site. A list of files is a series of exports.
    """
    strategy = Strategy(policy=policy, forecaster=forecaster, options=options or {}, country=country, seed=seed)
    if isinstance(sales, Shop):
        shops = [_as_one_site(sales, reading | {"calendar": calendar}, today=sales.today if today is None else today)]
    else:
        shops = _read(sales, reading, command="order", today=None if today is None else str(today), calendar=calendar)
    results: list[Any] = service.order(shops, strategy, ahead, most_counts=most_counts)
    found = [each if history_of(each).is_site else replace(each.items[0], notices=each.notices) for each in results]
    return found if _is_files(sales) else found[0]


@overload
def backtest(sales: Instance, **arguments: Any) -> Backtest: ...
@overload
def backtest(sales: Shop | Site, **arguments: Any) -> SiteBacktest: ...
@overload
def backtest(sales: Files, **arguments: Any) -> list[Any]: ...
def backtest(
    sales: Shop | Instance | Site | Files,
    *,
    test: int | None = None,
    policy: str | type = "auto",
    forecaster: str | type = "auto",
    options: Mapping[str, object] | None = None,
    country: str | None = None,
    calendar: File | None = None,
    seed: int = 0,
    **reading: Any,
) -> Any:
    """What one policy would have ordered over the last `test` periods, and what that would have cost.

    The arguments are the flags of `lotsizing backtest`, and `sales` is as for `order`. A `Shop` is replayed up to its
    `today`, and from an empty store, since its stock and records are today's.
    """
    strategy = Strategy(policy=policy, forecaster=forecaster, options=options or {}, country=country, seed=seed)
    test = None if test is None else whole(test, "test", 1)
    if isinstance(sales, Shop):
        end = min(recorded_periods(sales), today_of(sales))
        past = {name: np.where(np.arange(len(each)) < end, each, np.nan) for name, each in sales.sales.items()}
        start = replay_start(end, test, str(sales.step))
        shops = [
            _as_one_site(
                sales, reading | {"calendar": calendar}, today=start, sales=past, stock=(), counts=(), waste=()
            )
        ]
    else:
        shops = _read(sales, reading, command="backtest", test=test, calendar=calendar)
    results = [comparison.outcomes[0] for comparison in service.backtest(shops, [strategy])]
    found = [each if history_of(each).is_site else each.items[0] for each in results if not isinstance(each, Failure)]
    return found if _is_files(sales) else found[0]


def stock(sales: Shop | Files, *, today: object = None, **reading: Any) -> Stock:
    """The books this morning, and real use beside the recipes'. It takes a `Shop`, or the arguments of `read_shop`."""
    if isinstance(sales, Shop):
        return stock_of(_as_one_site(sales, reading, today=sales.today if today is None else today))
    return stock_of(read_shop(*(sales if isinstance(sales, list) else [sales]), today=today, **reading))


def _as_one_site(shop: Shop, reading: dict[str, Any], **changes: Any) -> Shop:
    """With a table of suppliers, even an empty one, all items of a shop are in one result."""
    if given := [name for name, value in reading.items() if value is not None]:
        raise InputError(f"{min(given)}: this argument is for reading a file, and a Shop is given")
    return shop.replace(suppliers=shop.suppliers or (), **changes)


def _is_files(sales: object) -> bool:
    paths = sales if isinstance(sales, list) else [sales]
    return bool(paths) and all(isinstance(path, str | PathLike) for path in paths)


def _read(sales: Any, reading: dict[str, Any], **when: Any) -> list[Shop]:
    options = options_of(**when, **reading)
    if _is_files(sales):
        return read_shops([Path(path) for path in (sales if isinstance(sales, list) else [sales])], options)
    if not isinstance(sales, Problem):
        raise InputError(f"expected a Shop, an Instance, a Site or a file's path, not {type(sales).__name__}")
    if reading:
        raise InputError(f"{min(reading)}: this argument is for reading a file, and an Instance is given")
    return [as_shop(sales, options)]
