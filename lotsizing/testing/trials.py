"""Picks the problems on which the `check_*` functions test a plugin, and names the one on which it fails."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager

import numpy as np

from lotsizing.errors import PluginError
from lotsizing.model.generic import Problem
from lotsizing.model.keys import RULES
from lotsizing.registry.description import Plugin
from lotsizing.testing.trial_data import random_instances, random_sites


def problems_for(plugin: Plugin, given: Iterable[Problem] | None, seed: int) -> Iterable[Problem]:
    """The author's own problems, or else random ones of the kinds and with the rules that the plugin declares."""
    if given is not None:
        return given
    rng = np.random.default_rng(seed)
    site_rules = RULES | plugin.rules if plugin.honours(RULES, "site") else plugin.rules
    return [
        *(random_instances(plugin.rules, rng) if "item" in plugin.problem_kinds else ()),
        *(random_sites(site_rules, rng) if "site" in plugin.problem_kinds else ()),
    ]


@contextmanager
def about(problem: Problem) -> Iterator[None]:
    """Add the problem to a plugin's error, so that its author can run it again."""
    try:
        yield
    except PluginError as error:
        raise PluginError(f"{error}\nThe instance: {problem.to_dict()}") from error
