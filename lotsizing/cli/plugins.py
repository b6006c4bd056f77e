"""`lotsizing plugins`."""

import json
from typing import Annotated

from lotsizing.cli.flags import option
from lotsizing.model.keys import ALL_RULES
from lotsizing.model.levels import LEVEL_RULES
from lotsizing.registry.description import Plugin
from lotsizing.registry.installed import registry


def plugins(as_json: Annotated[bool, option("--json", None, "Print them as a JSON list.")] = False) -> None:
    """List the installed constructors, moves, searches, oracles, families, policies and forecasters."""
    if as_json:
        print(json.dumps([plugin.to_dict() for plugin in registry().all()], indent=1))
        return
    from lotsizing.reports.formats import TEXT
    from lotsizing.reports.renderers.terminal import show
    from lotsizing.reports.structure import Text, tuple_table

    for kind in dict.fromkeys(plugin.listed_kind for plugin in registry().all()):
        rows = [[each.name, _about(each), _rules(each)] for each in registry().all() if each.listed_kind == kind]
        show([tuple_table(rows, {kind.capitalize().replace("-", " "): TEXT, "": TEXT, "Rules": TEXT}), Text("")])


def _about(plugin: Plugin) -> str:
    options = ", ".join(f"{name}={option.default}" for name, option in plugin.options.items())
    source = f" From {plugin.distribution}." if plugin.distribution != "lotsizing" else ""
    both = " Also for sites." * (len(plugin.problem_kinds) > 1 and plugin.kind not in ("oracle", "forecaster"))
    return f"{plugin.summary}{both}{options and f' Options: {options}.'}{source}"


def _rules(plugin: Plugin) -> str:
    if plugin.kind in ("family", "forecaster"):
        return ""
    planned = min(plugin.problem_kinds)  # An item's, if it plans both.
    known = ALL_RULES | LEVEL_RULES if "site" in plugin.problem_kinds else ALL_RULES
    missing = plugin.unknown_rules(known, planned)
    if 2 * len(missing) < len(known):
        return f"all but {', '.join(sorted(missing))}" if missing else "all"
    return ", ".join(sorted(plugin.rules)) or "none"
