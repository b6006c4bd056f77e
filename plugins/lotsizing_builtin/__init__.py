"""The built-in methods. They register, and use the framework, exactly as a third party's would."""

from lotsizing import hookimpl
from lotsizing_builtin.constructors.beam import Beam
from lotsizing_builtin.constructors.growing_rules import Groff, LeastUnitCost, PartPeriod, SilverMeal
from lotsizing_builtin.constructors.hsu import Hsu
from lotsizing_builtin.constructors.level_by_level import LevelByLevel
from lotsizing_builtin.constructors.reorder_rules import Eoq, LotForLot, ParLevel, Periodic
from lotsizing_builtin.constructors.scheduled_rules import Hsu2000, WagnerWhitin
from lotsizing_builtin.constructors.size_beam import SizeBeam
from lotsizing_builtin.constructors.together import Together
from lotsizing_builtin.families.commissary import Commissary
from lotsizing_builtin.families.kitchen import Kitchen
from lotsizing_builtin.families.swing import Swing
from lotsizing_builtin.families.thesis import Crec, Div, Falto, Halto, HsuFamily, Scaling
from lotsizing_builtin.forecasters import auto as auto_forecaster
from lotsizing_builtin.forecasters.average import Average
from lotsizing_builtin.moves.days import AddDay, DropDay, ShiftDay
from lotsizing_builtin.moves.lots import DropLot, ShiftLot
from lotsizing_builtin.moves.partial import Partial
from lotsizing_builtin.moves.prod import Prod
from lotsizing_builtin.moves.replanning import ReplanItem, Trade
from lotsizing_builtin.moves.sat import Sat
from lotsizing_builtin.moves.setups import Add, Drop, Merge, Quantities, Shift, Slide, Split
from lotsizing_builtin.oracles.cpsat import Cpsat
from lotsizing_builtin.oracles.glpk import Glpk
from lotsizing_builtin.oracles.highs import Highs
from lotsizing_builtin.oracles.scip import Scip
from lotsizing_builtin.policies import auto as auto_policy
from lotsizing_builtin.policies.par_sheet import ParSheet
from lotsizing_builtin.policies.replan import Replan
from lotsizing_builtin.searches.anneal import Anneal
from lotsizing_builtin.searches.auto import Auto
from lotsizing_builtin.searches.descent import Descent
from lotsizing_builtin.searches.genetic import Genetic
from lotsizing_builtin.searches.ils import Ils
from lotsizing_builtin.searches.lns import Lns
from lotsizing_builtin.searches.tabu import Tabu


@hookimpl
def lotsizing_constructors() -> list[type]:
    classic = [LotForLot, WagnerWhitin, Hsu2000, SilverMeal, LeastUnitCost, PartPeriod, Groff, Eoq, Periodic, ParLevel]
    return [Hsu, Beam, SizeBeam, Together, LevelByLevel, *classic]


@hookimpl
def lotsizing_moves() -> list[type]:
    of_sites = [AddDay, DropDay, ShiftDay, Trade, ReplanItem, DropLot, ShiftLot]
    return [Prod, Partial, Sat, Quantities, Add, Drop, Shift, Merge, Split, Slide, *of_sites]


@hookimpl
def lotsizing_searches() -> list[type]:
    return [Auto, Descent, Ils, Anneal, Tabu, Genetic, Lns]


@hookimpl
def lotsizing_oracles() -> list[type]:
    return [Highs, Scip, Cpsat, Glpk]


@hookimpl
def lotsizing_families() -> list[type]:
    return [HsuFamily, Div, Falto, Halto, Crec, Scaling, Swing, Kitchen, Commissary]


@hookimpl
def lotsizing_policies() -> list[type]:
    return [auto_policy.Auto, ParSheet, Replan]


@hookimpl
def lotsizing_forecasters() -> list[type]:
    return [auto_forecaster.Auto, Average]
