"""Reads plans back: stored results, bare lot sizes, and order sheets that a person may have edited."""

from collections.abc import Sequence
from os import PathLike
from pathlib import Path
from typing import Any

from lotsizing.errors import AuditError, InputError, located, shown, unknown
from lotsizing.model.instance import Instance
from lotsizing.model.result import FORMAT, Result
from lotsizing.model.validation import check_format
from lotsizing.reading.documents import PLANS_FORMAT, parse_documents, stored_items
from lotsizing.reading.files import load_file, load_table
from lotsizing.reading.numbers import is_blank
from lotsizing.reading.options import Options
from lotsizing.reading.stock_table import ItemRows
from lotsizing.reading.table import Table
from lotsizing.reading.timeline import Timeline
from lotsizing.reading.vocabulary import PERIOD_ROLES, same_name

Plan = dict[str, Any]
"""The keys `production`, `deliveries` and `discards` of a result. Only one of the first two is needed."""


def load(path: str | PathLike[str]) -> list[Result]:
    """The results that `--out x.json` or `save()` stored, each with its instance and audited again."""
    text = load_file(Path(path), Options())
    with located(str(path)):
        items = stored_items(parse_documents(text)[0]) if isinstance(text, str) else None
        if items is None:
            raise InputError(f'expected a document with the format "{PLANS_FORMAT}"')
        try:
            return [Result.from_dict(Instance.from_dict(item["instance"]), item["result"]) for item in items]
        except AuditError as error:
            raise InputError(str(error)) from None


def read_plans(path: Path, instances: Sequence[Instance], options: Options) -> list[Plan]:
    """A plan for each instance."""
    content = load_file(path, options)
    if not isinstance(content, str):
        return _order_sheet(load_table(path, options, "orders"), instances)
    with located(str(path)):
        plans = [plan for document in parse_documents(content) for plan in _plans_in(document)]
        if len(plans) == len(instances) == 1:
            return [_usable(plans[0], instances[0])]
        by_name: dict[str, list[Plan]] = {}
        for plan in plans:
            by_name.setdefault(same_name(str(plan.get("name"))), []).append(plan)
        for instance in instances:
            if not by_name.get(same_name(instance.name)):
                raise InputError(f"there is no plan for {shown(instance.name)}. Choose items with --item")
        queues = [by_name[same_name(instance.name)] for instance in instances]
        picked = [queue.pop(0) if len(queue) > 1 else queue[0] for queue in queues]  # Namesakes take turns.
        return [_usable(plan, instance) for plan, instance in zip(picked, instances, strict=True)]


def _plans_in(document: Any) -> list[Plan]:
    if (items := stored_items(document)) is not None:
        return [item["result"] for item in items]
    if isinstance(document, list):
        return document if document and all(isinstance(plan, dict) for plan in document) else [{"production": document}]
    if not isinstance(document, dict):
        raise InputError(f"expected a plan or a list of lot sizes, not {shown(document)}")
    return [document]


def _usable(plan: Plan, instance: Instance) -> Plan:
    check_format(plan.get("format"), FORMAT)
    if plan.get("production") is None and plan.get("deliveries") is None:
        if strange := [key for key in plan if "format" not in plan and key not in ("name", "discards")]:
            raise unknown("key", strange[0], ("production", "deliveries", "discards"))
        raise InputError(f"it holds no plan for {shown(instance.name)}: give production, or deliveries")
    return plan


def _order_sheet(table: Table, instances: Sequence[Instance]) -> list[Plan]:
    filled = [column for column in range(len(table.header)) if not table.is_empty(column)]
    if len(filled) == 1 and len(instances) == 1 and len(table.rows) == instances[0].n:
        numbers = table.numbers(cells := table.column(filled[0]))
        return [
            {
                "production": [
                    0.0 if is_blank(cell) else numbers.read(cell, table.place(at, filled[0]))
                    for at, cell in enumerate(cells)
                ]
            }
        ]
    columns = f"item, arrival and quantity, or one column of {instances[0].n:,} lot sizes"
    orders = ItemRows(table, columns)
    arrival, ordered = orders.column("arrival", *PERIOD_ROLES), orders.column("ordered")
    if arrival is None and ordered is None:
        raise InputError(f"{table.grid.name}: expected the columns {columns}")
    orders.check_items((instance.name for instance in instances), others_allowed=bool(table.options.only))
    plans = []
    for instance in instances:
        timeline, sizes = Timeline.of_labels(instance.periods), [0.0] * instance.n
        for at in orders.rows_of(instance.name):
            arrives, placed = orders.period(at, arrival, timeline), orders.period(at, ordered, timeline)
            period = arrives if arrives is not None or placed is None else placed + instance.lead_time
            place = table.place(at, arrival if arrival is not None else ordered or 0)
            if period is None or not 0 <= period < instance.n:
                raise InputError(
                    f"{place}: an order must arrive between {timeline.labels[0]} and {timeline.labels[-1]}"
                )
            if placed is not None and placed + instance.lead_time != period:
                table.options.note(f"{place}: the order date does not match the lead time; the arrival counts")
            sizes[period] += orders.quantity(at)
        plans.append({"production": sizes})
    return plans
