"""A choice of how to order: the flags that `order` and `backtest` share."""

from collections.abc import Mapping
from contextlib import nullcontext
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from lotsizing.errors import InputError, located
from lotsizing.model.generic import Problem, items_of, kind_of
from lotsizing.model.instance import Instance
from lotsizing.model.timeline import Timeline
from lotsizing.model.validation import whole
from lotsizing.ordering.public_holidays import public_holidays
from lotsizing.planning.engine.method import check_options
from lotsizing.registry.description import Plugin
from lotsizing.registry.installed import registry

_LONGEST_LEAD = 180


def takes_whole_shop(forecaster: Plugin) -> bool:
    return getattr(forecaster.factory, "whole_shop", False) is True


@dataclass(frozen=True, kw_only=True)
class Strategy:
    """A policy and a forecaster, with their options. It is checked when made, before any work is done."""

    policy: str | type = "auto"
    forecaster: str | type = "auto"
    options: Mapping[str, object] = field(default_factory=dict)
    country: str | None = None
    seed: int = 0

    def __post_init__(self) -> None:
        object.__setattr__(self, "seed", whole(self.seed, "seed"))
        check_options(self.options, ("policy", "forecaster"), self.plugins())
        for plugin in self.plugins():
            plugin.create(self.options)
        if self.country is not None:
            public_holidays(str(self.country))

    def plugins(self) -> list[Plugin]:
        """The policy and the forecaster."""
        return [registry().get("policy", self.policy), registry().get("forecaster", self.forecaster)]

    @property
    def name(self) -> str:
        return self.plugins()[0].name

    @cached_property
    def is_whole_shop(self) -> bool:
        """Whether the forecaster takes all that a shop sells at once."""
        return takes_whole_shop(self.plugins()[1])

    def describe(self) -> str:
        policy, forecaster = self.plugins()
        return policy.name + f" on {forecaster.name}" * (forecaster.name != "auto")

    def check(self, problem: Problem) -> None:
        """Refuse the keys that do not fit a replay, or this policy."""
        for item in items_of(problem):
            with nullcontext() if item is problem else located(f"item {item.name}"):
                self._check_keys(item)
        registry().require(self.plugins()[0], problem.rules - {"early_discard"}, kind_of(problem))

    def _check_keys(self, instance: Instance) -> None:
        if "backlog_cost" in instance.rules:
            raise InputError("backlog_cost: demand that finds no stock is lost here, and cannot wait. Take the key out")
        if "lost_sale_cost" in instance.rules and np.isinf(instance.lost_sale_cost).any():
            label = instance.label(int(np.isinf(instance.lost_sale_cost).argmax()))
            raise InputError(f"lost_sale_cost: {label} has none, but any period may sell out. Give one for each")
        if (lead := int((np.arange(instance.n) - instance.order_periods).max())) > _LONGEST_LEAD:
            raise InputError(f"lead_time: {lead:,} periods are past the limit of {_LONGEST_LEAD} for a replay")
        if self.country and Timeline.of_labels(instance.periods).first is None:
            raise InputError("--country needs periods with dates")
