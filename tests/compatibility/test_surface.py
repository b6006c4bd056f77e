"""A program or a plugin that was written against a release keeps working."""

import pytest

import lotsizing
import surface
from support import ROOT

RELEASES = sorted((ROOT / "tests/stored").glob("surface-*.txt"))


def missing(release):
    """A command may come to need fewer flags."""
    facts = set(surface.facts())
    needs = {name: set(words.split()) for name, _, words in (fact.partition(" needs ") for fact in facts) if words}

    def needs_less(fact):
        name, _, words = fact.partition(" needs ")
        return name.startswith("lotsizing") and name in needs and needs[name] <= {*words.split(), "nothing"}

    return sorted(fact for fact in set(release.read_text("utf-8").splitlines()) - facts if not needs_less(fact))


@pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.stem)
def test_nothing_that_a_release_offered_has_gone(release):
    assert missing(release) == []


def test_a_lost_attribute_or_argument_would_be_noticed(monkeypatch):
    monkeypatch.delattr(lotsizing.Plan, "room")
    monkeypatch.setattr(lotsizing, "eoq", lambda demand_rate, fixed_cost, holding_cost: 0)
    assert {"attribute Plan.room", "eoq() takes setup_cost="} <= set(missing(RELEASES[0]))


def test_every_released_hook_still_registers(command):
    kinds = {
        "constructors": "construct",
        "moves": "propose",
        "searches": "search",
        "oracles": "solve",
        "families": "generate",
    }
    hook = "@hookimpl\ndef lotsizing_{}(): return [type('Mine', (), {{'{}': print, '__init__': lambda self: None}})]\n"
    command.install("mine", "from lotsizing import hookimpl\n" + "".join(hook.format(*kind) for kind in kinds.items()))
    assert command("plugins", "--json").stdout.count('"name": "mine"') == len(kinds)
