"""The tables of a backtest. Each `Column` gives its title for people, its header in sheets, its type and value."""

from collections.abc import Iterator, Sequence
from math import hypot
from statistics import fmean
from typing import Any, NamedTuple

from lotsizing.ordering.accuracy import Accuracy, mean_accuracies
from lotsizing.ordering.backtest_results import Backtest, Comparison, SiteBacktest
from lotsizing.ordering.order_results import Failure
from lotsizing.ordering.savings import BASELINE, meets_level, saving
from lotsizing.reports.formats import MONEY, NAME, QUANTITY, ROUGH_SHARE, TEXT, money
from lotsizing.reports.structure import Column, Table, tuple_table


class Score(NamedTuple):
    """One policy's figures. A policy that failed has none."""

    name: str
    policy: str
    cost: float | None = None
    served: float | None = None
    wasted: float | None = None
    meets_level: bool = True
    saving: float | None = None
    """On the par sheet, if that was replayed and both meet the service level."""
    saving_error: float | None = None
    baseline_cost: float = 0.0

    def saving_text(self) -> str:
        if self.saving is None:
            return "" if self.meets_level else "misses the level"
        return f"{money(self.saving)} ({self.saving / (self.baseline_cost or 1):.1%})"

    def error_text(self) -> str:
        return "" if self.saving_error is None else f"{self.saving_error / (self.baseline_cost or 1):.1%}"


def score_of(comparison: Comparison, outcome: SiteBacktest | Failure) -> Score:
    name, level = comparison.history.instance.name, comparison.history.service_level
    if isinstance(outcome, Failure):
        return Score(name, outcome.policy)
    score = Score(name, outcome.policy, outcome.cost, outcome.served, outcome.wasted, meets_level(outcome, level))
    baseline = next((each for each in comparison.backtests if each.policy == BASELINE and each is not outcome), None)
    if baseline and (saved := saving(outcome, baseline, level)):
        return score._replace(saving=saved.amount, saving_error=saved.error, baseline_cost=baseline.cost)
    return score


def scores_of(comparison: Comparison) -> list[Score]:
    return [score_of(comparison, backtest) for backtest in comparison.backtests]


def total_scores(comparisons: Sequence[Comparison]) -> Iterator[Score]:
    """For each policy that replayed them all. Money is added up, shares are the mean, and errors are independent."""
    by_policy = [{score.policy: score for score in scores_of(each)} for each in comparisons]
    for policy in by_policy[0]:
        if all(policy in each for each in by_policy):
            _, _, costs, served, wasted, met, savings, errors, baselines = zip(
                *(each[policy] for each in by_policy), strict=True
            )
            saved = None if None in savings else sum(savings)
            error = None if None in errors else hypot(*errors)
            yield Score("", policy, sum(costs), fmean(served), fmean(wasted), all(met), saved, error, sum(baselines))


def scores_table(scores: Sequence[Score]) -> Table[Score]:
    columns: list[Column[Score]] = [
        Column(None, "item", NAME, lambda score: score.name),
        Column("Policy", "policy", TEXT, lambda score: score.policy),
        Column("Cost", "cost", MONEY, lambda score: score.cost),
        Column("Served", "served", ROUGH_SHARE, lambda score: score.served),
        Column("Wasted", "wasted", ROUGH_SHARE, lambda score: score.wasted),
        Column("Saves on par sheet", "saving", MONEY, lambda score: score.saving, shown=Score.saving_text),
        Column("± error", "saving_error", MONEY, lambda score: score.saving_error, shown=Score.error_text, minor=True),
    ]
    return Table(scores, columns)


def accuracy_table(comparisons: Sequence[Comparison]) -> Table[Accuracy]:
    """The means over the items."""
    columns: list[Column[Accuracy]] = [
        Column("Forecast", "forecaster", TEXT, lambda each: each.forecaster),
        Column("Error", "error", ROUGH_SHARE, lambda each: each.error),
        Column("Bias", "bias", ROUGH_SHARE, lambda each: each.bias, shown=lambda each: f"{each.bias:+.1%}"),
        Column("In its 80% band", "held", ROUGH_SHARE, lambda each: each.held),
    ]
    judged = (next((own for own in each.backtests if own.accuracy), None) for each in comparisons)
    return Table(
        mean_accuracies(each for own in judged if own for item in own.items for each in item.accuracy), columns
    )


def periods_table(backtests: Sequence[Backtest]) -> Table[Any]:
    rows = [
        (each.instance.name, each.policy, *period)
        for each in backtests
        for period in zip(each.periods, each.demand, each.production, each.stock, each.lost, each.waste, strict=True)
    ]
    series = dict.fromkeys(("demand", "production", "stock", "lost", "waste"), QUANTITY)
    return tuple_table(rows, {"item": NAME, "policy": TEXT, "period": TEXT, **series})
