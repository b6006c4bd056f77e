"""The sentences about a plan."""

from collections.abc import Iterator
from math import inf
from statistics import fmean

from lotsizing.model.generic import AnySolution
from lotsizing.model.in_order import relies_on_another_order
from lotsizing.model.instance import tables_of
from lotsizing.model.shared import Supplier
from lotsizing.model.site_result import AnyResult
from lotsizing.model.site_solution import SiteSolution
from lotsizing.model.solution import Solution
from lotsizing.planning.engine.compare import BY_LEVEL, Alone
from lotsizing.reports.formats import money, percent
from lotsizing.reports.period_names import PeriodNames
from lotsizing.reports.plans.planned import cost_parts, waste_share
from lotsizing.reports.structure import Text
from lotsizing.tolerances import DUST
from lotsizing.wording import counted, figure

SEPARATE_STORAGE_NOTE = "Each item has its own storage: the limits are not shared."
ORDER_OF_USE_WARNING = (
    "This plan runs short or overflows if the oldest goods are simply taken first. "
    "To plan for that, add --set order_of_use=fefo."
)

Fact = tuple[str, str]


def verdict(result: AnyResult, *, with_cost: bool = True) -> Iterator[Text]:
    """The user's notes, and then the cost and how good it is known to be, or why there is no plan."""
    if result.instance.notes:
        yield Text(result.instance.notes, "note")
    if result.solution is None:
        yield Text(f"No plan ({result.status}). {result.reason}", "error")
    elif with_cost:
        yield Text(f"Cost {money(result.solution.cost, result.instance.currency)}, {_certainty(result)}", "good")


def _certainty(result: AnyResult) -> str:
    if result.status == "optimal":
        return "proven optimal"
    if result.gap is None or result.bound is None:
        return "feasible, with no bound on the optimum"
    if result.bound_is_optimum:
        return f"{percent(result.gap)} above the optimum of {money(result.bound)}"
    return f"within {percent(result.gap)} of the optimum, which is at least {money(result.bound)}"


def failure(result: AnyResult) -> Text:
    return Text(f"{result.instance.name}: no plan ({result.status}). {result.reason}", "error")


def order_of_use_warning(plan: Solution) -> list[Text]:
    return [Text(ORDER_OF_USE_WARNING, "warning")] if relies_on_another_order(plan) else []


def item_facts(plan: Solution, names: PeriodNames, most_receipts: int | None = None) -> Iterator[Fact]:
    instance, peak = plan.instance, int(plan.stock.argmax())
    limit = f" of {figure(instance.storage_capacity[peak])}" if instance.storage_capacity[peak] < inf else ""
    made, fullest = figure(plan.production.sum()), figure(plan.stock[peak])
    yield _costs(plan)
    yield "Lots", f"{plan.lots:,}, with {made} in all; peak stock {fullest}{limit}"
    yield "Waste", f"{figure(plan.waste)} ({percent(waste_share(plan))} of what arrives)" if plan.waste else "none"
    if plan.lost.any():
        yield "Lost", f"{figure(plan.lost.sum())} of a demand of {figure(instance.demand.sum())}"
    if late := [quantity for lot, period, quantity in plan.deliveries if tables_of(instance).arrival[lot] > period]:
        yield "Late", f"{figure(sum(late))} wait for a later lot"
    received = [at for at, receipt in enumerate(instance.receipts) if receipt.quantity > DUST * instance.scale]
    receipts = [_receipt(plan, names, at) for at in received[:most_receipts]]
    if left_out := len(received) - len(receipts):
        receipts[-1] += f" (and {left_out} more)"
    yield from (("" if at else "Stock", text) for at, text in enumerate(receipts))


def _receipt(plan: Solution, names: PeriodNames, at: int) -> str:
    receipt, lot = plan.instance.receipts[at], plan.instance.n + at
    text = f"{figure(receipt.quantity)} {f'arriving {names.short(receipt.period)}' if receipt.period else 'on hand'}"
    if (last := plan.instance.last_period(lot)) is not None:
        text += ", expired" if last < receipt.period else f", use by {names.short(last)}"
    thrown = sum(quantity for source, _, quantity in plan.discards if source == lot)
    return f"{text}; {figure(thrown)} are thrown away" if thrown else text


def site_facts(plan: SiteSolution) -> Iterator[Fact]:
    def worst(shares: list[tuple[float, str]]) -> str:
        return ", ".join(f"{name} {percent(share)}" for share, name in sorted(shares, reverse=True)[:3] if share)

    yield _costs(plan)
    most = worst([(waste_share(item), item.instance.name) for item in plan.items])
    mean = fmean(map(waste_share, plan.items))
    yield "Waste", f"{percent(mean)} for the average item; most: {most}" if most else "none"
    if short := [item for item in plan.items if item.lost.any()]:
        most = worst([(item.lost.sum() / item.instance.demand.sum(), item.instance.name) for item in short])
        yield "Lost", f"sales of {counted(len(short), 'item')}; most: {most}"


def _costs(plan: AnySolution) -> Fact:
    return "Costs", ", ".join(f"{name} {money(cost)}" for name, cost in cost_parts(plan)) or "none"


def method_facts(result: AnyResult) -> Iterator[Fact]:
    took = f"{result.seconds * 1e3:,.0f} ms" if result.seconds < 1 else f"{result.seconds:,.1f} s"
    yield "Method", f"{result.method}, {took}{', interrupted' * result.interrupted}"
    if result.start_cost is None or result.cost is None or not result.moves:
        return
    if "+" in result.method:  # A pipeline, whose moves account for all of the gain.
        each = ", ".join(f"{move.name} {money(move.gain)}" for move in result.moves)
        yield "Gains", f"{each}, from a start of {money(result.start_cost)}"
    elif result.start_cost - result.cost > 5e-5 * result.cost:
        each = ", ".join(f"{move.name} {money(move.gain)}" for move in result.moves if move.gain >= 0.005)
        yield "Gains", f"{money(result.start_cost - result.cost)} on its first plan{each and f'; moves: {each}'}"


def terms_of(supplier: Supplier | None) -> str:
    """As in: minimum 60.00, fee 12.00, free from 150.00."""
    if supplier is None:
        return ""
    terms = supplier.min_order_value, supplier.delivery_cost, supplier.free_delivery_from
    return ", ".join(
        f"{name} {money(values[0]) if (values == values[0]).all() else 'varies'}"
        for name, values in zip(("minimum", "fee", "free from"), terms, strict=True)
        if ((values > 0) & (values < inf)).any()
    )


def against_each_alone(cost: float | None, alone: Alone) -> str:
    if alone.cost is None or cost is None:
        return f"Some {'level' if alone.method == BY_LEVEL else 'item'} finds no plan when it is planned alone."
    more = alone.cost - cost
    change = f"{percent(abs(more) / cost)} {'more' if more > 0 else 'less'}" if more and cost else "the same"
    how = "level by level" if alone.method == BY_LEVEL else "each item alone"
    return f"Planning {how} would cost {money(alone.cost)}, which is {change}{faults_of(alone)}."


def faults_of(alone: Alone) -> str:
    faults = [f"{counted(alone.short, 'order')} below a minimum"] * bool(alone.short)
    faults += [f"a store or a line overfull {counted(alone.overfull, 'time')}"] * bool(alone.overfull)
    return f", with {' and '.join(faults)}" * bool(faults)
