"""`lotsizing check`."""

from dataclasses import asdict
from pathlib import Path
from typing import Annotated, Any

import typer

from lotsizing.cli import flags
from lotsizing.errors import located
from lotsizing.model.audit import Audit, audit
from lotsizing.model.instance import Instance
from lotsizing.proving.given_lots import audit_orders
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
    from lotsizing.reading.read import read_files
    from lotsizing.writing.documents import as_line

    options = reading.options()
    content = open_plans(plan, replace(options, sheet=None))
    instances = read_files([file], options, beside=[] if isinstance(content, str) else [content])
    plans = read_plans(plan, content, instances)
    with located(str(plan)):
        audits = [_audit(instance, given) for instance, given in zip(instances, plans, strict=True)]
    for instance, report in zip(instances, audits, strict=True):
        if as_json:
            print(as_line(_document(instance, report)))
        else:
            _show(instance, report)
    raise typer.Exit(int(any(report.violations for report in audits)))


def _audit(instance: Instance, plan: dict[str, Any]) -> Audit:
    with located(instance.name):
        if plan.get("deliveries") is None:
            return audit_orders(instance, plan["production"])
        return audit(instance, plan["deliveries"], plan.get("production"), plan.get("discards") or ())


def _document(instance: Instance, report: Audit) -> dict[str, object]:
    return {
        "format": "lotsizing-check/1",
        "name": instance.name,
        "feasible": not report.violations,
        "cost": report.costs.total,
        "costs": asdict(report.costs),
        "violations": [asdict(violation) for violation in report.violations],
        **{name: getattr(report, name).tolist() for name in ("production", "stock", "spoiled", "discarded", "lost")},
    }


def _show(instance: Instance, report: Audit) -> None:
    from rich.console import Console

    from lotsizing.writing.summary import money
    from lotsizing.writing.terminal import say

    console, broken = Console(), report.violations
    verdict = f"breaks the rules in {counted(len(broken), 'place')}" if broken else "obeys every rule"
    cost = money(report.costs.total, instance.currency)
    say(console, f"{instance.name}: the plan {verdict}, and costs {cost}", "red" if broken else "green")
    parts = [f"{name.replace('_', ' ')} {money(part)}" for name, part in asdict(report.costs).items() if part]
    say(
        console,
        f"  {', '.join(parts) or 'no cost'}; {figure(report.spoiled.sum() + report.discarded.sum())} wasted",
    )
    for rule in dict.fromkeys(violation.rule for violation in broken):
        messages = [violation.message for violation in broken if violation.rule == rule]
        for message in messages[:_LISTED]:
            say(console, f"  {rule}, {message}")
        if len(messages) > _LISTED:
            say(console, f"  {rule}: {len(messages) - _LISTED:,} more; --json lists them all")
