"""`lotsizing check`."""

from dataclasses import asdict
from pathlib import Path
from typing import Annotated, Any

import typer

from lotsizing.cli import flags
from lotsizing.errors import located
from lotsizing.model.audit import Audit, audit
from lotsizing.model.generic import Problem, items_of
from lotsizing.model.instance import Instance
from lotsizing.model.linked_plans import Quantities
from lotsizing.model.site import Site
from lotsizing.model.site_solution import SiteAudit
from lotsizing.planning.bounds.given_lots import audit_orders, audit_plans
from lotsizing.wording import counted, figure

_LISTED = 20


def check(
    *,
    file: Annotated[Path, typer.Argument(help="The spreadsheet or instance file.", show_default=False)],
    plan: Annotated[Path, typer.Argument(help="An order sheet, stored results, or lot sizes.", show_default=False)],
    as_json: Annotated[bool, flags.option("--json", None, "Print one JSON object for each item.")] = False,
    reading: flags.ReadingFlags,
) -> None:
    """Cost a given plan, and name each rule that it breaks."""
    from dataclasses import replace

    from lotsizing.reading.plans import open_plans, read_plans
    from lotsizing.reading.read import read_problems
    from lotsizing.reports.formats import json_line

    options = reading.options()
    content = open_plans(plan, replace(options, sheet=None))
    problems = read_problems([file], options, beside=[] if isinstance(content, str) else [content])
    plans = iter(read_plans(plan, content, [item for problem in problems for item in items_of(problem)]))
    with located(str(plan)):
        checks = [_checked(problem, [next(plans) for _ in items_of(problem)]) for problem in problems]
    for problem, document in zip(problems, checks, strict=True):
        if as_json:
            print(json_line(document))
        else:
            _show(document, problem.currency)
    raise typer.Exit(int(any(document["violations"] for document in checks)))


def _checked(problem: Problem, plans: list[dict[str, Any]]) -> dict[str, Any]:
    """The audit of a plan for each item, as the line that `--json` prints."""
    if not isinstance(problem, Site):
        return _item_document(problem, _audit(problem, plans[0]))
    if all(plan.get("deliveries") is None for plan in plans):
        report = audit_orders(problem, [plan["production"] for plan in plans])
    else:
        report = audit_plans(
            problem,
            [Quantities(plan.get("deliveries"), plan.get("production"), plan.get("discards") or ()) for plan in plans],
        )
    return _document("lotsizing-site-check/1", problem.name, report) | {
        "orders": [order._asdict() for order in report.orders],
        "stores": {name: used.tolist() for name, used in report.stores.items()},
        "lines": {name: used.tolist() for name, used in report.lines.items()},
        "items": [_item_document(item, own) for item, own in zip(problem.items, report.items, strict=True)],
    }


def _audit(instance: Instance, plan: dict[str, Any]) -> Audit:
    with located(instance.name):
        if plan.get("deliveries") is None:
            return audit_orders(instance, plan["production"])
        return audit(instance, plan["deliveries"], plan.get("production"), plan.get("discards") or ())


def _item_document(item: Instance, report: Any) -> dict[str, Any]:
    series = {name: getattr(report, name).tolist() for name in ("production", "stock", "spoiled", "discarded", "lost")}
    return _document("lotsizing-check/1", item.name, report) | series


def _document(file_format: str, name: str, report: Audit | SiteAudit) -> dict[str, Any]:
    return {
        "format": file_format,
        "name": name,
        "feasible": not report.violations,
        "cost": report.costs.total,
        "costs": asdict(report.costs),
        "violations": [asdict(violation) for violation in report.violations],
    }


def _show(document: dict[str, Any], currency: str) -> None:
    from lotsizing.reports.formats import money
    from lotsizing.reports.renderers.terminal import show
    from lotsizing.reports.structure import Text

    broken = document["violations"]
    verdict = f"breaks the rules in {counted(len(broken), 'place')}" if broken else "obeys every rule"
    cost = money(document["cost"], currency)
    lines = [Text(f"{document['name']}: the plan {verdict}, and costs {cost}", "error" if broken else "good")]
    parts = [f"{name.replace('_', ' ')} {money(part)}" for name, part in document["costs"].items() if part]
    wasted = f"; {figure(sum(document['spoiled'] + document['discarded']))} wasted" if "spoiled" in document else ""
    lines.append(Text(f"  {', '.join(parts) or 'no cost'}{wasted}"))
    for rule in dict.fromkeys(violation["rule"] for violation in broken):
        messages = [violation["message"] for violation in broken if violation["rule"] == rule]
        lines += [Text(f"  {rule}, {message}") for message in messages[:_LISTED]]
        if len(messages) > _LISTED:
            lines.append(Text(f"  {rule}: {len(messages) - _LISTED:,} more; --json lists them all"))
    show(lines)
