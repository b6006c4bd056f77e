"""Reads files as instances, as a site, or as shops."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any

from lotsizing.errors import InputError, located
from lotsizing.files import matches
from lotsizing.model.generic import Problem, items_of
from lotsizing.model.instance import Instance
from lotsizing.model.shop import Shop
from lotsizing.model.shop_items import demands_of, instances_of, level_keys
from lotsizing.model.site import Site
from lotsizing.reading.assembly import Entry
from lotsizing.reading.items import ReadItem, completed, read_items
from lotsizing.reading.options import SHEETS, Options, options_of
from lotsizing.reading.sent_orders import order_lines, order_tables
from lotsizing.reading.shops import groups_of, shop_of, site_of
from lotsizing.reading.sources import Source
from lotsizing.reading.tables.calendar_table import CalendarTable
from lotsizing.reading.tables.files import load_table
from lotsizing.wording import counted


def read(
    *paths: str | PathLike[str],
    set: Mapping[str, object] | None = None,
    items: str | PathLike[str] | None = None,
    stock: str | PathLike[str] | None = None,
    recipes: str | PathLike[str] | None = None,
    only: Sequence[str] = (),
    start: str | None = None,
    end: str | None = None,
    sheet: str | None = None,
    decimal: str | None = None,
    dates: str | None = None,
    encoding: str | None = None,
    column: Mapping[str, str | Sequence[str]] | Sequence[str] = (),
    ignore: Sequence[str] = (),
    where: Mapping[str, object] | Sequence[str] = (),
    step: str | None = None,
    day_ends: str | None = None,
    note: Callable[[str], object] = lambda _: None,
) -> list[Instance]:
    """Every item in some instance files or spreadsheets, each on its own. `read_site` also reads what they share.

    The arguments are the flags of `lotsizing run`: `only` is `--item`, `start` is `--from` and `end` is `--to`.
    `column` and `where` take the flags' texts, such as `["Status!=Void"]`, or a mapping: `{"demand": "Qty"}`.
    `note` is called with a line for each decision made in reading; pass `print` to see them.
    """
    flags = {name: value for name, value in locals().items() if name != "paths"}
    options = options_of(**flags)
    found = read_items([Path(path) for path in paths], options)
    if any(item.entry.site or item.source.sharing for item in found):
        options.note("the items share stores, suppliers, lines or recipes. That is left out here: read_site() reads it")
    return [instance for group in groups_of(found, options, in_sites=False) for instance in _instances(group, options)]


def read_site(*paths: str | PathLike[str], **arguments: Any) -> Site:
    """The site in a site file, or in spreadsheets.

    It takes the arguments of `read`, and the tables `stores`, `suppliers`, `lines` and `locations`.
    """
    problems = read_problems([Path(path) for path in paths], options_of(**arguments))
    sites = [problem for problem in problems if isinstance(problem, Site)]
    if sites and len(problems) > 1:
        raise InputError(
            f"expected one site, but there are {counted(len(sites), 'site')} among {len(problems):,} problems"
        )
    return sites[0] if sites else Site(name=Path(paths[0]).stem if paths else None, items=problems)


def read_shop(*paths: str | PathLike[str], today: object = None, **arguments: Any) -> Shop:
    """The shop in a till's exports and the tables that go with them.

    It takes the arguments of `read_site`, and the flags by which `lotsizing order` reads more, such as `counts`.
    """
    options = options_of(command="order", today=None if today is None else str(today), **arguments)
    if len(shops := read_shops([Path(path) for path in paths], options)) != 1:
        raise InputError(f"expected the sales of one shop, but the files hold {len(shops):,} that do not go together")
    return shops[0]


def read_problems(paths: Sequence[Path], options: Options, **how: Any) -> list[Problem]:
    """What `run` plans: the sites, and the items that are in none. `how` is for `read_items`."""
    problems: list[Problem] = []
    for group in groups_of(read_items(paths, options, **how), options):
        instances = _instances(group, options)
        if (site := site_of(group, instances, options)) and group[0].source.levels:
            with located(site.name):
                site = site.replace(**level_keys(shop_of(group, replace(options, note=len)), site.n))
        problems += [site] if site else instances
    return problems


def _instances(group: Sequence[ReadItem], options: Options) -> list[Instance]:
    """The items with their stock, and with the demand of their dishes."""
    if not any(item.source.stock or item.source.menu for item in group):
        return [item.instance for item in group]
    shop = shop_of(group, options)
    with located(shop.name):
        return instances_of(shop, 0, demands_of(shop), shop.stock)


def read_shops(paths: Sequence[Path], options: Options) -> list[Shop]:
    """What `order` and `backtest` take."""
    return [shop for shop, _ in shops_with_items(paths, options)]


def shops_with_items(paths: Sequence[Path], options: Options) -> list[tuple[Shop, list[ReadItem]]]:
    """Each shop, and its items as they were read."""
    sheets = [
        path for pattern in options.orders for path in (matches(pattern, SHEETS) or [pattern] * (not pattern.is_dir()))
    ]
    saved = sorted(sheets, key=lambda path: (path.exists() and path.stat().st_mtime, path))
    files = {path: order_tables(path, options) for path in saved}
    groups = groups_of(read_items(paths, options, beside=[table for own in files.values() for table in own]), options)
    sent, shops = iter(order_lines(files, [item for group in groups for item in group], options)), []
    for group in groups:
        site = site_of(group, [item.instance for item in group], options)
        shops.append(shop_of(group, options, site, [batch for _ in group for batch in next(sent)]))
    shops = [shop.replace(notices=options.notices) for shop in shops] if options.notices else shops
    return list(zip(shops, groups, strict=True))


def as_shop(problem: Problem, options: Options) -> Shop:
    """An instance or a site as a shop whose sales are its demand. It is read as its file would be."""
    site = problem if isinstance(problem, Site) else None
    calendar = CalendarTable(load_table(options.calendar, options, "calendar")) if options.calendar else None
    source = Source(problem.name, [], {}, calendar=calendar)
    instances = [item.replace(periods=site.periods) for item in site.items] if site else items_of(problem)
    return shop_of(
        [completed(Entry(each.name, [each.name], {}, None), each, source, options) for each in instances], options, site
    )
