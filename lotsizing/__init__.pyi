# The public API. `__init__.py` reads this list, and imports each name on first use.

from .api import backtest as backtest, order as order, stock as stock
from .budget import off_the_clock as off_the_clock
from .errors import (
    AuditError as AuditError,
    InputError as InputError,
    LotsizingError as LotsizingError,
    PluginError as PluginError,
)
from .model.audit import Audit as Audit, audit as audit
from .model.instance import Instance as Instance
from .model.keys import RULES as RULES
from .model.result import Result as Result
from .model.shop import Shop as Shop
from .model.site import Site as Site
from .model.site_result import SiteResult as SiteResult
from .model.site_solution import SiteSolution as SiteSolution
from .model.solution import Solution as Solution
from .ordering.backtest_results import Backtest as Backtest, SiteBacktest as SiteBacktest
from .ordering.order_results import Order as Order, SiteOrder as SiteOrder
from .ordering.state import (
    Forecaster as Forecaster,
    Policy as Policy,
    Sales as Sales,
    SiteState as SiteState,
    State as State,
)
from .ordering.stock_results import Stock as Stock
from .planning.bounds.given_lots import audit_orders as audit_orders
from .planning.editing.change import Change as Change
from .planning.editing.local_search import descend as descend
from .planning.editing.move import Move as Move
from .planning.editing.plan import Plan as Plan
from .planning.editing.site_plan import SitePlan as SitePlan
from .planning.engine.context import Context as Context
from .planning.engine.generate import generate as generate
from .planning.engine.protocols import Constructor as Constructor, Family as Family, Oracle as Oracle, Search as Search
from .planning.engine.run import Progress as Progress
from .planning.engine.solve import solve as solve
from .planning.formulas import eoq as eoq, epq as epq
from .planning.kernels.tiers import kernel as kernel
from .planning.lp.model import Model as Model
from .planning.lp.program import Answer as Answer, Program as Program, Request as Request
from .planning.pricing.setups import SetupPricer as SetupPricer
from .reading.plans import load as load
from .reading.read import read as read, read_shop as read_shop, read_site as read_site
from .registry.hooks import hookimpl as hookimpl
from .reports.plans.charts import charts as charts
from .reports.save import save as save
from .testing.moves import check_move as check_move
from .testing.ordering import check_forecaster as check_forecaster, check_policy as check_policy
from .testing.planners import (
    check_constructor as check_constructor,
    check_family as check_family,
    check_oracle as check_oracle,
    check_search as check_search,
)
