"""Plan when to make or buy perishable goods, and how much.

Every name in `__all__` keeps working in all later releases. Everything else is internal.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from lotsizing.errors import AuditError, InputError, LotsizingError, PluginError
    from lotsizing.formulas import eoq, epq
    from lotsizing.model.audit import Audit, audit
    from lotsizing.model.instance import Instance
    from lotsizing.model.keys import RULES
    from lotsizing.model.solution import Solution
    from lotsizing.plugin.checker import check_move
    from lotsizing.plugin.hooks import hookimpl
    from lotsizing.plugin.protocols import Constructor, Family, Move, Oracle, Search
    from lotsizing.program.model import Model
    from lotsizing.program.program import Answer, Program, Request
    from lotsizing.reading.plans import load
    from lotsizing.reading.read import read
    from lotsizing.search.change import Change
    from lotsizing.search.descent import descend
    from lotsizing.search.plan import Plan
    from lotsizing.solving.budget import off_the_clock
    from lotsizing.solving.context import Context, Progress
    from lotsizing.solving.generate import generate
    from lotsizing.solving.given_lots import audit_orders
    from lotsizing.solving.result import Result
    from lotsizing.solving.solve import solve
    from lotsizing.writing.charts import charts
    from lotsizing.writing.save import save

__all__ = [
    "RULES",
    "Answer",
    "Audit",
    "AuditError",
    "Change",
    "Constructor",
    "Context",
    "Family",
    "InputError",
    "Instance",
    "LotsizingError",
    "Model",
    "Move",
    "Oracle",
    "Plan",
    "PluginError",
    "Program",
    "Progress",
    "Request",
    "Result",
    "Search",
    "Solution",
    "audit",
    "audit_orders",
    "charts",
    "check_move",
    "descend",
    "eoq",
    "epq",
    "generate",
    "hookimpl",
    "load",
    "off_the_clock",
    "read",
    "save",
    "solve",
]

_HOMES = {
    "errors": "AuditError InputError LotsizingError PluginError",
    "formulas": "eoq epq",
    "model.audit": "Audit audit",
    "model.instance": "Instance",
    "model.keys": "RULES",
    "model.solution": "Solution",
    "plugin.checker": "check_move",
    "plugin.hooks": "hookimpl",
    "plugin.protocols": "Constructor Family Move Oracle Search",
    "program.model": "Model",
    "program.program": "Answer Program Request",
    "reading.plans": "load",
    "reading.read": "read",
    "search.change": "Change",
    "search.descent": "descend",
    "search.plan": "Plan",
    "solving.budget": "off_the_clock",
    "solving.context": "Context Progress",
    "solving.generate": "generate",
    "solving.given_lots": "audit_orders",
    "solving.result": "Result",
    "solving.solve": "solve",
    "writing.charts": "charts",
    "writing.save": "save",
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        """Each name is imported on first use, so that the command starts quickly."""
        for module, names in _HOMES.items():
            if name in names.split():
                return globals().setdefault(name, getattr(import_module(f"lotsizing.{module}"), name))
        raise AttributeError(f"module 'lotsizing' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return __all__
