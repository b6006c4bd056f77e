"""Finds the installed plugins, and looks them up by kind and name."""

import logging
from collections.abc import Iterable
from difflib import get_close_matches
from functools import cache
from importlib.metadata import entry_points

import pluggy

from lotsizing.errors import BadRequest, PluginError, unknown
from lotsizing.registry import hooks
from lotsizing.registry.description import METHODS, Kind, Plugin
from lotsizing.wording import listing

_log = logging.getLogger("lotsizing")

_HOOKS: dict[Kind, str] = {
    "constructor": "lotsizing_constructors",
    "move": "lotsizing_moves",
    "search": "lotsizing_searches",
    "oracle": "lotsizing_oracles",
    "family": "lotsizing_families",
    "policy": "lotsizing_policies",
    "forecaster": "lotsizing_forecasters",
}


class Registry:
    """The plugins that can be asked for by name."""

    def __init__(self) -> None:
        self._plugins: dict[tuple[Kind, str], Plugin] = {}

    def load_installed(self) -> None:
        """Load every entry point, the built-in one first and the rest by name. A broken one only gives a warning."""
        found = [(point.dist.name if point.dist else "", point) for point in entry_points(group=hooks.PROJECT)]
        found.sort(key=lambda entry: (entry[0] != hooks.PROJECT, entry[0], entry[1].name))
        for distribution, point in found:
            try:
                self.register(point.load(), distribution)
            except (Exception, SystemExit) as error:
                cause = error if isinstance(error, PluginError) else f"{type(error).__name__}: {error}"
                _log.warning("plugin %s of %s was not loaded: %s", point.name, distribution, cause)

    def register(self, module: object, distribution: str) -> None:
        """Add all that a module's hooks return, or nothing if any of it is faulty."""
        manager = pluggy.PluginManager(hooks.PROJECT)
        manager.add_hookspecs(hooks)
        manager.register(module)
        manager.check_pending()
        plugins = []
        for kind, hook in _HOOKS.items():
            answers = getattr(manager.hook, hook)()
            if hasattr(module, hook) and not (answers and all(isinstance(answer, Iterable) for answer in answers)):
                raise PluginError(f"{hook} must be marked with @lotsizing.hookimpl, and return a list of classes")
            plugins += [Plugin.describe(kind, factory, distribution) for answer in answers for factory in answer]
        if not plugins:
            raise PluginError("it registers nothing: mark its hooks with @lotsizing.hookimpl")
        self._add(plugins)

    def _add(self, plugins: Iterable[Plugin]) -> None:
        known = dict(self._plugins)
        for plugin in plugins:
            if (rival := known.setdefault((plugin.kind, plugin.name), plugin)) is not plugin:
                raise PluginError(f"{rival.distribution} already has a {plugin.kind} called {plugin.name}")
        self._plugins = known

    def all(self, kind: Kind | None = None) -> list[Plugin]:
        """The plugins of one kind or of all, by kind and name."""
        chosen = [plugin for plugin in self._plugins.values() if kind in (None, plugin.kind)]
        return sorted(chosen, key=lambda plugin: (list(METHODS).index(plugin.kind), plugin.listed_kind, plugin.name))

    def get(self, kind: Kind, wanted: object) -> Plugin:
        """The plugin with this name. A class may be given in place of a name, and need not be installed."""
        if isinstance(wanted, type):
            return Plugin.describe(kind, wanted, "")
        if not isinstance(wanted, str):
            raise BadRequest(f"expected the name or the class of a {kind}, not {wanted!r}")
        if (kind, wanted) not in self._plugins:
            raise self._unknown(kind, wanted)
        return self._plugins[kind, wanted]

    def _unknown(self, kind: Kind, wanted: str) -> BadRequest:
        """The error for an unknown name. Plugins for sites alone are listed apart, unless one is the nearest."""
        known = [plugin.name for plugin in self.all(kind) if "item" in plugin.problem_kinds]
        for_sites = [plugin.name for plugin in self.all(kind) if "item" not in plugin.problem_kinds]
        advice = "".join(f" {wanted} is a {other}." for other, name in self._plugins if name == wanted)
        if {*get_close_matches(wanted[:100].lower(), known + for_sites, n=1)} & {*for_sites}:
            known += for_sites
        elif for_sites:
            advice += f" For sites: {', '.join(for_sites)}."
        return BadRequest(f"{unknown(kind, wanted, known)}{advice}")

    def require(self, plugin: Plugin, rules: frozenset[str], planned: str, *, is_default: bool = False) -> None:
        """Raise unless a plugin supports these rules and this kind of problem (`item` or `site`)."""
        if plugin.honours(rules, planned):
            return
        able = [other.name for other in self.all(plugin.kind) if other.honours(rules, planned) and other.name != "auto"]
        others = f", as do these: {', '.join(able)}" if able else ""
        if planned in plugin.problem_kinds:
            fault = f"does not honour {listing(sorted(plugin.unknown_rules(rules, planned)), 'or')}"
        else:
            fault = "is for one item, and does not plan a site" if planned == "site" else "does not plan an item alone"
        advice = ""
        if is_default:
            advice = f". {plugin.name} starts a search unless --construct names another"
        elif plugin.kind == "policy" and planned == "site" and planned not in plugin.problem_kinds:
            advice = ". To order each item alone, leave out the tables of stores, suppliers and lines"
        raise BadRequest(f"{plugin.kind} {plugin.name} {fault}. The default method, auto, does{others}{advice}")


@cache
def registry() -> Registry:
    """The installed plugins, loaded on first use."""
    installed = Registry()
    installed.load_installed()
    return installed
