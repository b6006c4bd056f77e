"""Tests for the authors of policies and forecasters."""

from collections.abc import Iterable, Mapping
from datetime import date
from functools import partial

import numpy as np

from lotsizing.api import backtest
from lotsizing.errors import PluginError
from lotsizing.model.arrays import Floats, frozen
from lotsizing.model.generic import Problem
from lotsizing.ordering.backtest_results import Backtest, SiteBacktest
from lotsizing.ordering.forecasting import checked_scenarios
from lotsizing.ordering.state import Sales
from lotsizing.registry.installed import registry
from lotsizing.testing.trial_data import random_histories, random_sites
from lotsizing.testing.trials import about

_REPLAYED = 5


def check_policy(
    policy: str | type,
    instances: Iterable[Problem] | None = None,
    *,
    options: Mapping[str, object] | None = None,
    seed: int = 0,
) -> list[Backtest | SiteBacktest]:
    """Replay a policy twice over the last periods of each instance, and return the replays.

    The default instances are short random histories with idle spells, closed days and the rules that it declares.
    Raises `PluginError` if it raises, orders what a rule forbids, does not repeat, or never orders.
    """
    plugin, rng = registry().get("policy", policy), np.random.default_rng(seed)
    if instances is None:
        instances = [
            *(random_histories(plugin.rules, rng) if "item" in plugin.problem_kinds else ()),
            *(random_sites(plugin.rules, rng, 4, periods=14) if "site" in plugin.problem_kinds else ()),
        ]
    replays, has_ordered = [], False
    for problem in instances:
        with about(problem):
            test = min(_REPLAYED, problem.n - 1)
            first, again = (backtest(problem, test=test, policy=policy, options=options, seed=seed) for _ in range(2))
            if first.interrupted or again.interrupted:
                raise KeyboardInterrupt
            if not np.array_equal(_orders(first), _orders(again)):
                raise PluginError(f"policy {plugin.name} gave two replays for one seed. Draw only from state.rng")
        replays.append(first)
        has_ordered |= bool(_orders(first).any())
    if not has_ordered:
        raise PluginError(f"policy {plugin.name} never ordered anything")
    return replays


def _orders(replay: Backtest | SiteBacktest) -> Floats:
    return np.array(
        [item.production for item in replay.items] if isinstance(replay, SiteBacktest) else replay.production
    )


def check_forecaster(forecaster: str | type, *, options: Mapping[str, object] | None = None, seed: int = 0) -> None:
    """Ask a forecaster twice about histories that are short, idle, unknown, sold out or plain.

    Raises `PluginError` if it raises, returns the wrong shape or a negative quantity, or does not repeat.
    """
    plugin = registry().get("forecaster", forecaster)
    plain = np.random.default_rng(seed).poisson(10, 60).astype(np.float64)
    histories = {
        "plain sales": plain,
        "a single period": plain[:1],
        "no sales at all": 0 * plain,
        "only closed or unknown periods": np.full(9, np.nan),
        "a closed day each week": np.where(np.arange(60) % 7 == 3, np.nan, plain),
        "rare sales": plain * (plain > 14),
    }
    for what, past in histories.items():
        for step, first, periods, count in (("day", date(2025, 1, 6), 10, 7), ("period", None, 1, 1)):
            days = np.arange(len(past) + periods)
            drivers = {"promotion": 1.0 * (days % 20 > 15), "price": np.where(days < 2, np.nan, 3.0 - (days % 9 == 0))}
            other = Sales(frozen(plain[: len(past)]), frozen(past < 0), step, first, {}, "b")
            sales = Sales(frozen(past), frozen(past > 12), step, first, {}, "a", drivers, partial(list, [other]))
            try:
                rows = [
                    checked_scenarios(plugin, plugin.create(options or {}), {"a": sales}, periods, count, seed)["a"]
                    for _ in range(2)
                ]
            except PluginError as error:
                raise PluginError(f"{error}\nThe history has {what}.") from error
            if not np.array_equal(rows[0], rows[1]):
                raise PluginError(f"forecaster {plugin.name} gave two forecasts for one seed. Draw only from rng")
