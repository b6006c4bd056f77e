"""The report for the owner: one page with the orders, the cost, the waste and the savings, then each item."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from lotsizing.engine.compare import Comparison
from lotsizing.engine.job import Outcome
from lotsizing.model.in_order import relies_on_another_order
from lotsizing.model.instance import tables_of
from lotsizing.model.solution import Solution
from lotsizing.wording import counted, figure
from lotsizing.writing import charts, drawing, summary
from lotsizing.writing.calendar import Calendar
from lotsizing.writing.html import Markup, document, table, tag
from lotsizing.writing.orders import Order, orders_of
from lotsizing.writing.summary import money, percent

_FIRST_ORDERS = 25
_FEW_ITEMS = 10
_CLOSE_UP = 56

_SCRIPT = """
const reveal = () => document.getElementById(location.hash.slice(1))?.setAttribute("open", "");
addEventListener("hashchange", reveal);
reveal();
document.querySelector("input")?.addEventListener("input", (event) => {
  const wanted = event.target.value.toLowerCase();
  for (const link of document.querySelectorAll("#items a")) {
    const other = !link.textContent.toLowerCase().includes(wanted);
    link.closest("tr").hidden = document.querySelector(link.hash).hidden = other;
  }
});
"""


class _Item(NamedTuple):
    anchor: str
    outcome: Outcome
    calendar: Calendar
    orders: list[Order]

    @property
    def name(self) -> str:
        return self.outcome.result.instance.name


def page(outcomes: Sequence[Outcome]) -> str:
    """The whole report."""
    items = [
        _Item(
            f"item-{k}",
            o,
            Calendar(o.result.instance),
            orders_of(o.result.solution) if o.result.solution else [],
        )
        for k, o in enumerate(outcomes, 1)
    ]
    first, n = items[0], outcomes[0].result.instance.n
    about = [first.name if len(items) == 1 else counted(len(items), "item")]
    if all(outcome.result.instance.periods == outcomes[0].result.instance.periods for outcome in outcomes):
        ends = (first.calendar.short(t, year=True) for t in (0, n - 1))
        about.append(f"{counted(n, first.calendar.step)}, {' to '.join(ends)}")
    failures = [
        tag("p", tag("b", f"{item.name} has no plan. "), item.outcome.result.reason, class_="bad")
        for item in items
        if item.outcome.result.solution is None
    ]
    body = [
        tag("h1", "Order plan"),
        tag("p", " · ".join(about), class_="soft"),
        *failures[:_FEW_ITEMS],
        tag("dl", *_cards(outcomes), class_="cards"),
        tag("h2", "Orders"),
        *_next_orders(items),
        *(_overview(items) if len(items) > 1 else [tag("h2", "In detail")]),
        *(_section(item, is_open=len(items) <= _FEW_ITEMS) for item in items),
        tag(
            "footer",
            "Planned with lotsizing. Demand is taken as known. ",
            summary.OWN_STORAGE * (len(items) > 1),
        ),
    ]
    return document(f"Order plan: {about[0]}", body, _SCRIPT)


def _card(title: str, value: str, detail: str) -> Markup:
    return tag("div", tag("dt", title), tag("dd", tag("b", value), tag("small", detail)))


def _cards(outcomes: Sequence[Outcome]) -> Iterator[Markup]:
    planned = [(outcome, outcome.result.solution) for outcome in outcomes if outcome.result.solution]
    currencies, units = ({getattr(plan.instance, key) for _, plan in planned} for key in ("currency", "unit"))
    if len(currencies) != 1:
        return  # Amounts in different currencies do not add up. The table of items has them.
    currency, cost = currencies.pop(), sum(plan.cost for _, plan in planned)
    missing = f", {len(outcomes) - len(planned):,} of {len(outcomes):,} items unplanned" * (
        len(planned) < len(outcomes)
    )
    yield _card("Cost", money(cost, currency), counted(sum(plan.lots for _, plan in planned), "order") + missing)

    if len(units) == 1:
        waste = sum(plan.waste for _, plan in planned)
        supply = sum(plan.production.sum() + tables_of(plan.instance).received.sum() for _, plan in planned)
        yield _card(
            "Waste",
            f"{figure(round(waste, 2))} {units.pop()}",
            f"{percent(waste / (supply or 1))} of what arrives",
        )
    else:
        shares = [summary.waste_share(plan) for _, plan in planned]
        yield _card("Waste", percent(sum(shares) / len(shares)), "of what arrives, for the average item")

    bound = sum(outcome.result.bound or 0.0 for outcome, _ in planned)
    if all(outcome.result.status == "optimal" for outcome, _ in planned):
        yield _card("Gap", "Optimal", "no plan can cost less")
    elif bound:
        yield _card(
            "Gap",
            f"≤ {percent((cost - bound) / bound)}".replace("≤ <", "< "),
            f"no plan costs less than {money(bound)}",
        )
    else:
        yield _card("Gap", "Unknown", "no bound was computed")

    for title, pick in (
        ("Saving on lot-for-lot", _lot_for_lot),
        ("Saving on the best rule", summary.best_rule),
    ):
        rules = [
            (outcome, rule) for outcome, _ in planned if (rule := pick(outcome.comparison)) and rule.cost is not None
        ]
        if not rules:
            yield _card(title, "–", "it finds no feasible plan" if planned[0][0].comparison else "not compared")
            continue
        saved, base = (
            sum(summary.saving(o.result, rule) or 0.0 for o, rule in rules),
            sum(rule.cost or 0.0 for _, rule in rules),
        )
        names = {rule.method for _, rule in rules} - {"lot-for-lot"}
        detail = percent(saved / (base or 1)) + (f" against {names.pop()}" if len(planned) == 1 and names else "")
        detail += f", on the {counted(len(rules), 'item')} that it can plan" * (len(rules) < len(planned))
        yield _card(title, money(saved, currency), detail)


def _lot_for_lot(comparison: list[Comparison]) -> Comparison | None:
    return next((rule for rule in comparison if rule.method == "lot-for-lot"), None)


def _order_table(entries: Sequence[tuple[_Item, Order]], *, named: bool) -> Markup:
    delayed = any(order.placed != order.arrives for _, order in entries)
    year = any(abs(order.arrives - entries[0][1].arrives) > 300 for _, order in entries)
    rows = (
        [
            item.calendar.short(order.placed, year=year),
            tag("a", item.name, href=f"#{item.anchor}") if named else "",
            f"{figure(order.quantity)} {item.outcome.result.instance.unit}",
            item.calendar.short(order.arrives) if delayed else "",
            item.calendar.span(order.covers),
            item.calendar.short(order.last_period),
            money(order.cost),
        ]
        for item, order in entries
    )
    columns = [
        ("Order on", "l"),
        ("Item", "name"),
        ("Quantity", ""),
        ("Arrives", "l"),
        ("Covers", "l extra"),
        ("Use by", "l extra"),
    ]
    return table([*columns, ("Cost", "extra" * (delayed and named))], rows)


def _next_orders(items: Sequence[_Item]) -> Iterator[Markup]:
    entries = [(item, order) for item in items for order in item.orders]
    dated = all(item.calendar.timeline.first for item in items)
    entries.sort(key=lambda entry: str(entry[0].calendar.cell(entry[1].placed)) if dated else entry[1].placed)
    if not entries:
        yield tag("p", "Nothing needs to be ordered.")
        return
    if len(entries) > _FIRST_ORDERS:
        yield tag(
            "p",
            f"The first {_FIRST_ORDERS} of {len(entries):,}. Each item lists all of its own below.",
            class_="soft",
        )
    yield _order_table(entries[:_FIRST_ORDERS], named=len(items) > 1)


def _overview(items: Sequence[_Item]) -> Iterator[Markup]:
    rows = []
    for item in items:
        result, comparison, plan = item.outcome.result, item.outcome.comparison, item.outcome.result.solution
        savings = (summary.saving(result, pick(comparison)) for pick in (_lot_for_lot, summary.best_rule))
        figures = (
            [plan.lots, money(plan.cost, plan.instance.currency), percent(summary.waste_share(plan))]
            if plan
            else [""] * 3
        )
        link = tag("a", item.name, href=f"#{item.anchor}")
        rows.append(
            [
                link,
                *figures,
                summary.short_certainty(result),
                *("–" if saved is None else money(saved) for saved in savings),
            ]
        )
    columns = [("Item", "name"), ("Orders", "extra"), ("Cost", ""), ("Waste", ""), ("Gap", "")]
    yield tag("h2", "Items")
    if len(items) > _FEW_ITEMS:
        yield tag("input", type="search", placeholder="Find an item", aria_label="Find an item")
    yield tag(
        "div",
        table([*columns, ("Saving on lot-for-lot", "extra"), ("Saving on the best rule", "extra")], rows),
        id="items",
    )
    yield tag("h2", "Item by item")


def _section(item: _Item, *, is_open: bool) -> Markup:
    result, instance = item.outcome.result, item.outcome.result.instance
    if (plan := result.solution) is None:
        heading, content = "no plan", [tag("p", result.reason, class_="bad")]
    else:
        heading = money(plan.cost, instance.currency)
        lost = f" Lost sales: {figure(plan.lost.sum())}." * bool(plan.lost.any())
        facts = (
            f"{summary.certainty(result).capitalize()}. Waste: {figure(round(plan.waste, 2))} {instance.unit}".rstrip()
            + f".{lost}"
        )
        orders = _order_table([(item, order) for order in item.orders], named=False)
        listed = tag(
            "details", tag("summary", f"All {counted(plan.lots, 'order')}"), orders, open=plan.lots <= _FIRST_ORDERS
        )
        content = [
            tag("p", facts, " ", instance.notes, class_="soft"),
            tag("p", summary.ANOTHER_ORDER, class_="bad") if relies_on_another_order(plan) else Markup(),
            tag("div", *_figures(item, plan), class_="figures"),
            *_receipts(item, plan),
            listed if plan.lots else Markup(),
        ]
    return tag(
        "details",
        tag("summary", item.name, " ", tag("small", heading)),
        *content,
        id=item.anchor,
        class_="item",
        open=is_open,
    )


def _figures(item: _Item, plan: Solution) -> Iterator[Markup]:
    def captioned(title: str, detail: str, content: str) -> Markup:
        return tag("figure", tag("figcaption", title, " ", tag("small", detail)), Markup(content))

    whole, step = range(plan.instance.n), item.calendar.step
    views = [(whole, plan.instance.unit, plan.instance.unit)]
    if (size := drawing.group_size(whole, step)) > 1:
        group = counted(size // 7, "week").removeprefix("1 ") if step == "day" else counted(size, step)
        first = f"first {counted(_CLOSE_UP, step)}"
        views = [
            (whole[:_CLOSE_UP], first, first),
            (whole, f"sums for each {group}", f"fullest {step} of each {group}"),
        ]
    for periods, of_lots, of_stock in views:
        yield captioned("Demand and lots", of_lots, charts.lots_chart(plan, periods))
        yield captioned("Stock by age", of_stock, charts.stock_chart(plan, periods))
    yield captioned("Cost in parts", plan.instance.currency, charts.costs_chart(plan))
    if item.outcome.comparison:
        rules = sorted(item.outcome.comparison, key=lambda rule: (rule.cost is None, rule.cost))
        rows = [["this plan", money(plan.cost), figure(round(plan.waste, 2))]] + [
            [rule.method, "no feasible plan", ""]
            if rule.cost is None
            else [rule.method, money(rule.cost), figure(round(rule.waste or 0, 2))]
            for rule in rules
            if rule in rules[:2] or rule.method in ("lot-for-lot", "par-level")
        ]
        yield captioned("Against classic rules", "", table([("Method", "l"), ("Cost", ""), ("Waste", "")], rows))


def _receipts(item: _Item, plan: Solution) -> Iterator[Markup]:
    if lines := summary.receipt_lines(plan.instance, plan):
        rows = (
            [
                item.calendar.short(period) if period else "on hand",
                figure(quantity),
                item.calendar.short(last),
                figure(thrown) if thrown else "",
            ]
            for period, quantity, last, thrown in lines
        )
        yield tag("h3", "On hand and on order")
        yield table([("Arrives", "l"), ("Quantity", ""), ("Use by", ""), ("Thrown away", "")], rows)
