"""Plan when to make or buy perishable goods, and how much.

Every name in `__all__` keeps working in all later releases. Everything else is internal.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from lotsizing.budget import off_the_clock
    from lotsizing.checking.moves import check_move
    from lotsizing.checking.ordering import check_forecaster, check_policy
    from lotsizing.checking.planners import check_constructor, check_family, check_oracle, check_search
    from lotsizing.editing.change import Change
    from lotsizing.editing.descent import Move, descend
    from lotsizing.editing.plan import Plan
    from lotsizing.editing.site_plan import SitePlan
    from lotsizing.engine.context import Context
    from lotsizing.engine.generate import generate
    from lotsizing.engine.protocols import Constructor, Family, Oracle, Search
    from lotsizing.engine.run import Progress
    from lotsizing.engine.solve import solve
    from lotsizing.errors import AuditError, InputError, LotsizingError, PluginError
    from lotsizing.formulas import eoq, epq
    from lotsizing.kernels.tiers import kernel
    from lotsizing.model.audit import Audit, audit
    from lotsizing.model.instance import Instance
    from lotsizing.model.keys import RULES
    from lotsizing.model.result import Result
    from lotsizing.model.site import Site
    from lotsizing.model.site_result import SiteResult
    from lotsizing.model.site_solution import SiteSolution
    from lotsizing.model.solution import Solution
    from lotsizing.pricing.setups import SetupPricer
    from lotsizing.program.model import Model
    from lotsizing.program.program import Answer, Program, Request
    from lotsizing.proving.given_lots import audit_orders
    from lotsizing.reading.plans import load
    from lotsizing.reading.read import read, read_site
    from lotsizing.registry.hooks import hookimpl
    from lotsizing.replay.api import backtest, order
    from lotsizing.replay.results import Backtest, Order
    from lotsizing.replay.site_results import SiteBacktest, SiteOrder
    from lotsizing.replay.state import Forecaster, Policy, Sales, SiteState, State
    from lotsizing.writing.charts import charts
    from lotsizing.writing.save import save

__all__ = [
    "RULES",
    "Answer",
    "Audit",
    "AuditError",
    "Backtest",
    "Change",
    "Constructor",
    "Context",
    "Family",
    "Forecaster",
    "InputError",
    "Instance",
    "LotsizingError",
    "Model",
    "Move",
    "Oracle",
    "Order",
    "Plan",
    "PluginError",
    "Policy",
    "Program",
    "Progress",
    "Request",
    "Result",
    "Sales",
    "Search",
    "SetupPricer",
    "Site",
    "SiteBacktest",
    "SiteOrder",
    "SitePlan",
    "SiteResult",
    "SiteSolution",
    "SiteState",
    "Solution",
    "State",
    "audit",
    "audit_orders",
    "backtest",
    "charts",
    "check_constructor",
    "check_family",
    "check_forecaster",
    "check_move",
    "check_oracle",
    "check_policy",
    "check_search",
    "descend",
    "eoq",
    "epq",
    "generate",
    "hookimpl",
    "kernel",
    "load",
    "off_the_clock",
    "order",
    "read",
    "read_site",
    "save",
    "solve",
]

_HOMES = {
    "budget": "off_the_clock",
    "checking.moves": "check_move",
    "checking.ordering": "check_forecaster check_policy",
    "checking.planners": "check_constructor check_family check_oracle check_search",
    "editing.change": "Change",
    "editing.descent": "Move descend",
    "editing.plan": "Plan",
    "editing.site_plan": "SitePlan",
    "engine.context": "Context",
    "engine.generate": "generate",
    "engine.protocols": "Constructor Family Oracle Search",
    "engine.run": "Progress",
    "engine.solve": "solve",
    "errors": "AuditError InputError LotsizingError PluginError",
    "formulas": "eoq epq",
    "kernels.tiers": "kernel",
    "model.audit": "Audit audit",
    "model.instance": "Instance",
    "model.keys": "RULES",
    "model.result": "Result",
    "model.site": "Site",
    "model.site_result": "SiteResult",
    "model.site_solution": "SiteSolution",
    "model.solution": "Solution",
    "pricing.setups": "SetupPricer",
    "program.model": "Model",
    "program.program": "Answer Program Request",
    "proving.given_lots": "audit_orders",
    "reading.plans": "load",
    "reading.read": "read read_site",
    "registry.hooks": "hookimpl",
    "replay.api": "backtest order",
    "replay.results": "Backtest Order",
    "replay.site_results": "SiteBacktest SiteOrder",
    "replay.state": "Forecaster Policy Sales SiteState State",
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
