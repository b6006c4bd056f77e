"""Reads plans from files, to audit them: stored results, lists of lot sizes, and order sheets edited by hand."""

from collections.abc import Sequence
from os import PathLike
from pathlib import Path
from typing import Any

from lotsizing.errors import AuditError, InputError, located, shown, unknown
from lotsizing.model.instance import Instance
from lotsizing.model.names import name_key
from lotsizing.model.result import FORMAT, Result
from lotsizing.model.shop_rows import ShopItem
from lotsizing.model.site import Site
from lotsizing.model.site_result import AnyResult, SiteResult
from lotsizing.model.timeline import Timeline
from lotsizing.model.validation import check_format
from lotsizing.reading.columns.table import Table
from lotsizing.reading.formats.documents import PLANS_FORMAT, is_site, parse_documents, stored_items
from lotsizing.reading.options import Options
from lotsizing.reading.tables.files import load_file, table_among
from lotsizing.reading.tables.order_sheet import OrderSheet

Plan = dict[str, Any]
"""The keys `production`, `deliveries` and `discards` of a result. Only one of the first two is needed."""


def load(path: str | PathLike[str]) -> list[Any]:
    """The results that `--out x.json` or `save()` stored, each with its instance and audited again.

    That of a site is a `SiteResult`, and any other a `Result`.
    """
    text = load_file(Path(path), Options())
    with located(str(path)):
        items = stored_items(parse_documents(text)[0]) if isinstance(text, str) else None
        if items is None:
            raise InputError(f'expected a document with the format "{PLANS_FORMAT}"')
        try:
            return [_stored_result(item["instance"], item["result"]) for item in items]
        except AuditError as error:
            raise InputError(str(error)) from None


def _stored_result(instance: dict[str, Any], result: dict[str, Any]) -> AnyResult:
    if is_site(instance):
        return SiteResult.from_dict(Site.from_dict(instance), result)
    return Result.from_dict(Instance.from_dict(instance), result)


def open_plans(path: Path, options: Options) -> str | Table:
    """The text of a JSON file, or an order sheet. The reading flags hold for a sheet too, so it is opened first."""
    content = load_file(path, options)
    return content if isinstance(content, str) else table_among(content, options, "orders")


def read_plans(path: Path, content: str | Table, instances: Sequence[Instance]) -> list[Plan]:
    """A plan for each instance, matched by name, from what `open_plans` returned."""
    if not isinstance(content, str):
        return _order_sheet(content, instances)
    with located(str(path)):
        plans = [plan for document in parse_documents(content) for plan in _plans_in(document)]
        if len(plans) == len(instances) == 1:
            return [_checked(plans[0], instances[0])]
        by_name: dict[str, list[Plan]] = {}
        for plan in plans:
            by_name.setdefault(name_key(str(plan.get("name"))), []).append(plan)
        for instance in instances:
            if not by_name.get(name_key(instance.name)):
                raise InputError(f"there is no plan for {shown(instance.name)}. Choose items with --item")
        queues = [by_name[name_key(instance.name)] for instance in instances]
        picked = [queue.pop(0) if len(queue) > 1 else queue[0] for queue in queues]  # Equal names pair in order.
        return [_checked(plan, instance) for plan, instance in zip(picked, instances, strict=True)]


def _plans_in(document: Any) -> list[Plan]:
    if (items := stored_items(document)) is not None:
        return [plan for item in items for plan in _plans_in(item["result"])]
    if isinstance(document, dict) and isinstance(document.get("items"), list):  # A site's.
        return [plan for item in document["items"] for plan in _plans_in(item if isinstance(item, dict) else None)]
    if isinstance(document, list):
        return document if document and all(isinstance(plan, dict) for plan in document) else [{"production": document}]
    if not isinstance(document, dict):
        raise InputError(f"expected a plan or a list of lot sizes, not {shown(document)}")
    return [document]


def _checked(plan: Plan, instance: Instance) -> Plan:
    check_format(plan.get("format"), FORMAT)
    if plan.get("production") is None and plan.get("deliveries") is None:
        if unknown_keys := [key for key in plan if "format" not in plan and key not in ("name", "discards")]:
            raise unknown("key", unknown_keys[0], ("production", "deliveries", "discards"))
        raise InputError(f"it holds no plan for {shown(instance.name)}: give production, or deliveries")
    return plan


def _order_sheet(table: Table, instances: Sequence[Instance]) -> list[Plan]:
    filled = table.filled_columns()
    if len(filled) == 1 and len(instances) == 1 and len(table) == instances[0].n:
        sizes = table.read_numbers(table.column(filled[0]), lambda at: table.place(at, filled[0]))
        return [{"production": sizes.tolist()}]
    orders = OrderSheet(table)
    if orders.roles.of("arrival") is None and orders.roles.of("ordered") is None:
        raise table.error(
            f"expected the columns item, arrival and quantity, or one column of {instances[0].n:,} lot sizes"
        )
    names = {instance.name: () for instance in instances}
    if (strangers := orders.unknown_rows(names)) and not table.options.only:
        raise orders.refuse(strangers[0], names)
    return [{"production": _lot_sizes(orders, instance)} for instance in instances]


def _lot_sizes(orders: OrderSheet, instance: Instance) -> list[float]:
    """An item's ordered quantities by period of arrival. A row without an arrival goes by its order date."""
    timeline = Timeline.of_labels(instance.periods)
    sizes = [0.0] * instance.n
    due = instance.order_periods.tolist()
    for at in orders.rows_of(instance.name):
        period, placed = orders.period(at, "arrival", timeline), orders.period(at, "ordered", timeline)
        place = orders.place(at, "ordered" if orders.roles.of("arrival") is None else "arrival")
        if period is None and placed is not None and placed >= min(due):
            period = next((t for t, latest in enumerate(due) if latest >= placed), None)
        if period is None or not 0 <= period < instance.n:
            raise InputError(f"{place}: an order must arrive between {timeline.labels[0]} and {timeline.labels[-1]}")
        if placed is not None and placed != due[period] and orders.cell(at, "arrival") != "":
            orders.table.options.note(f"{place}: the order date does not match the lead time; the arrival counts")
        sizes[period] += orders.quantity(at, ShopItem(instance))
    return sizes
