"""`lotsizing plugins`."""

import json
from typing import Annotated

from lotsizing.cli.flags import option
from lotsizing.model.keys import ALL_RULES
from lotsizing.registry.description import METHODS, Plugin
from lotsizing.registry.installed import registry


def plugins(as_json: Annotated[bool, option("--json", None, "Print them as a JSON list.")] = False) -> None:
    """List the installed constructors, moves, searches, oracles, families, policies and forecasters."""
    if as_json:
        print(json.dumps([plugin.to_dict() for plugin in registry().all()], indent=1))
        return
    from rich.console import Console

    from lotsizing.writing.terminal import show_table

    console = Console()
    for kind in METHODS:
        rows = [[plugin.name, _about(plugin), _rules(plugin)] for plugin in registry().all(kind)]
        show_table(console, [kind.title(), "", "Rules"], rows, left=(0, 1, 2))
        console.print()


def _about(plugin: Plugin) -> str:
    options = ", ".join(f"{name}={option.default}" for name, option in plugin.options.items())
    source = f" From {plugin.distribution}." if plugin.distribution != "lotsizing" else ""
    return f"{plugin.summary}{options and f' Options: {options}.'}{source}"


def _rules(plugin: Plugin) -> str:
    if plugin.kind in ("family", "forecaster"):
        return ""
    missing = ALL_RULES - plugin.rules
    if len(missing) < len(plugin.rules):
        return f"all but {', '.join(sorted(missing))}" if missing else "all"
    return ", ".join(sorted(plugin.rules)) or "none"
