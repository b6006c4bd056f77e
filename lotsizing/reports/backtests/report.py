"""Backtests in each medium."""

import json
from collections.abc import Iterator, Sequence
from typing import Any

from lotsizing.ordering.backtest_results import BACKTEST_FORMAT, Comparison
from lotsizing.ordering.order_results import Failure
from lotsizing.reports.backtests.charts import figures_of
from lotsizing.reports.backtests.tables import (
    accuracy_table,
    periods_table,
    score_of,
    scores_of,
    scores_table,
    total_scores,
)
from lotsizing.reports.formats import money
from lotsizing.reports.period_names import PeriodNames
from lotsizing.reports.structure import Page, Part, Section, Table, Text
from lotsizing.wording import counted

_FEW_ITEMS = 10
"""Up to so many are shown one by one."""
_UNDERSTATED = "Recorded sales understate demand on days that sold out, so the real share served may be lower."
_ASSUMED = (
    "The costs are those that were given. They include the goods themselves, and what is left over is worth nothing."
)


class BacktestReport:
    def __init__(self, comparisons: Sequence[Comparison]) -> None:
        self._all = comparisons
        self._done = [each for each in comparisons if each.backtests]
        self._items = [item for each in self._done for item in each.items]

    def screen(self, *, full: bool) -> Iterator[Part]:
        """Each item's or site's policies, and all of them together."""
        done, hints = self._done, []
        for each in _with_items(done) if full else done if len(done) <= _FEW_ITEMS else ():
            parts: list[Part] = [scores_table(scores_of(each)), *map(Text, _deliveries(each))]
            yield Section(each.history.instance.name, parts, _period(each))
        if len(done) > 1 and (total := self._total()):
            yield Section(f"All {counted(len(done), 'item')}", total)
        yield from self._accuracy()
        if all(len(each.outcomes) == 1 for each in done):
            hints.append("To see what it saves on a par sheet, add --compare.")
        if not full and (len(done) > _FEW_ITEMS or any(each.history.is_site for each in done)):
            hints.append("For each item, add --full or --out replay.html.")
        if done:
            yield Section("", [Text(line, "note") for line in [*self._remarks(), *hints]])

    def page(self) -> Page:
        first, done = self._all[0], self._done
        failures = [outcome for each in self._all for outcome in each.outcomes if isinstance(outcome, Failure)]
        parts: list[Part] = [
            Text(f"{each.name}, {each.policy}: {each.reason}", "error") for each in failures[:_FEW_ITEMS]
        ]
        parts += [*self._total(), *self._accuracy()]
        parts += [
            Text(line, "note") for line in [*(line for each in done for line in _deliveries(each)), *self._remarks()]
        ]
        parts.append(Section("In detail", map(self._item, self._items)))
        about = first.history.instance.name if len(self._all) == 1 else counted(len(self._all), "item")
        return Page([Section(f"Replay of past sales: {about}", parts, _period(first))])

    def csv(self) -> Table[Any]:
        return scores_table([score_of(each, outcome) for each in _with_items(self._all) for outcome in each.outcomes])

    def sheets(self) -> dict[str, Table[Any]]:
        backtests = [each.items[0] for item in self._items for each in item.backtests]
        return {"Summary": self.csv(), "Periods": periods_table(backtests), "Forecast": accuracy_table(self._done)}

    def documents(self) -> Iterator[dict[str, Any]]:
        for each in self._all:
            for outcome in each.outcomes:
                score = score_of(each, outcome)
                if isinstance(outcome, Failure):
                    names = {"format": BACKTEST_FORMAT, "name": outcome.name, "policy": outcome.policy}
                    yield names | {"cost": None, "reason": outcome.reason}
                else:
                    document = (outcome if each.history.is_site else outcome.items[0]).to_dict()
                    yield document | {"saving": score.saving, "saving_error": score.saving_error}

    def json(self) -> str:
        return json.dumps(list(self.documents())) + "\n"

    def _total(self) -> list[Part]:
        """Nothing, where the currencies differ."""
        if len({each.history.instance.currency for each in self._done}) != 1:
            return []
        return [scores_table(scores_of(self._done[0]) if len(self._done) == 1 else list(total_scores(self._done)))]

    def _accuracy(self) -> list[Part]:
        table, about = accuracy_table(self._done), "each period's, on its own morning"
        return [Section("The forecast", [table], about + ", mean of the items" * (len(self._items) > 1))] * bool(
            table.rows
        )

    def _item(self, item: Comparison) -> Section:
        parts: list[Part] = [] if self._done == [item] else [scores_table(scores_of(item))]
        parts.append(Section("", figures_of(item), layout="grid"))
        return Section(item.history.instance.name, parts, layout="open" if len(self._items) <= _FEW_ITEMS else "closed")

    def _remarks(self) -> list[str]:
        levels = sorted({f"{100 * level:g}%" for each in self._done if (level := each.history.service_level)})
        free = f"Lost sales are free, so a saving counts only if both policies serve {' or '.join(levels)} of demand."
        return [_UNDERSTATED, *[free] * bool(levels), _ASSUMED]


def _with_items(comparisons: Sequence[Comparison]) -> list[Comparison]:
    """Each site followed by its items. An item on its own comes once."""
    return list(dict.fromkeys(own for each in comparisons for own in (each, *each.items)))


def _period(comparison: Comparison) -> str:
    history, names = comparison.history, PeriodNames(comparison.history.instance)
    first, last = (names.short(t, year=True, weekday=False) for t in (history.today, history.known - 1))
    return f"{counted(history.known - history.today, names.step)}, {first} to {last}"


def _deliveries(comparison: Comparison) -> Iterator[str]:
    """Where there are suppliers: how often each policy has them come, and the fees."""
    if comparison.history.instance.suppliers:
        found = (
            f"{each.policy} {len(each.orders):,} for {money(each.costs.delivery)}" for each in comparison.backtests
        )
        yield f"Deliveries and their fees: {', '.join(found)}. An item's own cost leaves the fees out."
