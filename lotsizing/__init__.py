"""Plan when to make or buy perishable goods, and how much.

Every name in `__all__` keeps working in all later releases. Everything else is internal.
"""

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
    "descend",
    "eoq",
    "epq",
    "generate",
    "hookimpl",
    "off_the_clock",
    "solve",
]
