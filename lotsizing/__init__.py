"""Plan when to make or buy perishable goods, and how much.

Every name in `__all__` keeps working in all later releases. Everything else is internal.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from lotsizing.errors import AuditError, InputError, LotsizingError, PluginError
from lotsizing.formulas import eoq, epq
from lotsizing.model.audit import Audit, audit
from lotsizing.model.instance import Instance
from lotsizing.model.keys import RULES
from lotsizing.model.solution import Solution
from lotsizing.plugin.hooks import hookimpl
from lotsizing.plugin.protocols import Constructor, Family, Move, Oracle, Search
from lotsizing.program.model import Model
from lotsizing.program.program import Answer, Program, Request
from lotsizing.search.change import Change
from lotsizing.search.descent import descend
from lotsizing.search.plan import Plan
from lotsizing.solving.budget import off_the_clock
from lotsizing.solving.context import Context, Progress
from lotsizing.solving.generate import generate
from lotsizing.solving.given_lots import audit_orders
from lotsizing.solving.result import Result
from lotsizing.solving.solve import solve

if TYPE_CHECKING:
    from lotsizing.plugin.checker import check_move
    from lotsizing.reading.plans import load
    from lotsizing.reading.read import read
    from lotsizing.writing.charts import charts
    from lotsizing.writing.save import save

_LAZY = {
    "charts": "writing.charts",
    "check_move": "plugin.checker",
    "load": "reading.plans",
    "read": "reading.read",
    "save": "writing.save",
}


def __getattr__(name: str) -> Any:
    """Files and tests are imported on first use, so that solving alone starts quickly."""
    if name not in _LAZY:
        raise AttributeError(f"module 'lotsizing' has no attribute {name!r}")
    return getattr(import_module(f"lotsizing.{_LAZY[name]}"), name)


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
