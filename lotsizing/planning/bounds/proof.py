"""Solves the whole model with an oracle, and turns its answer into an audited plan and a bound that holds."""

from dataclasses import dataclass, replace
from math import inf
from typing import Any

import numpy as np

from lotsizing import tolerances
from lotsizing.errors import AuditError
from lotsizing.model.arrays import Floats, totals
from lotsizing.model.generic import AnySolution, Problem
from lotsizing.planning.bounds.bounds import proving_scope
from lotsizing.planning.bounds.oracle_client import OracleClient
from lotsizing.planning.lp.item_block import TooLarge
from lotsizing.planning.lp.program import Answer, Program, dual_bound
from lotsizing.planning.lp.scope import NEAR
from lotsizing.planning.lp.site_assembly import AnyAssembly, AnyScope, assemble, scope_of
from lotsizing.tolerances import meets

_GRID_ERROR = 1e-3
"""A gap this small after a finished search is a grid's rounding, which a second try would not close."""
_COARSE = 100
"""A solver's tolerances are absolute, so they can hide a gap on a plan this much cheaper than the model's scale."""
_WIDEST_BIG_M = 2e3
"""As a multiple of the smallest demand."""
_NEAR_FIRST_ABOVE = 300_000  # Matrix entries. For a larger program, a try with recent lots only tends to save time.


@dataclass(frozen=True)
class Proof:
    """An oracle's plan, if it has one, and what it proved. A bound of infinity: no plan exists."""

    solution: Any = None
    """A `Solution` or a `SiteSolution`."""
    bound: float = -inf


def prove(
    instance: Problem,
    client: OracleClient,
    formulation: str,
    start: AnySolution | None = None,
    nodes: int | None = None,
) -> Proof:
    """Find the optimum, or as much of it as the budget allows. Only `strong` can use a start."""
    scope = proving_scope(start) if start else scope_of(instance)
    proof = _solve(scope, client, formulation, nodes)
    while nodes is None and not client.budget.spent and (best := proof.solution or start):
        if meets(best.cost, proof.bound):
            break
        if formulation != "strong":
            # The solver has finished, so the numbers were beyond this formulation. The strong one copes.
            if meets(best.cost * (1 - _GRID_ERROR), proof.bound):
                break
            scope = proving_scope(best)
            formulation = "strong"
        elif scope.aggregates and not scope.is_whole and scope.reach:
            scope = replace(scope, around=best, ceiling=best.cost, reach=4 * scope.reach)
        elif best.cost < scope.ceiling / _COARSE and not meets(best.cost * (1 - _GRID_ERROR), proof.bound):
            scope = proving_scope(best)
        else:
            break
        again = _solve(scope, client, formulation)
        proof = Proof(min(best, again.solution or best, key=lambda plan: plan.cost), max(proof.bound, again.bound))
    return proof


def find_plan(instance: Problem, client: OracleClient) -> Proof:
    """Any plan at all, or the proof that there is none."""
    model, answer = _ask_for_any(instance, client)
    if model and answer.values is not None:
        return Proof(_audited_plan(model, answer.values, client))
    return Proof(bound=inf if model and answer.status == "infeasible" and model.finds_any_plan else -inf)


def has_plan(instance: Problem, client: OracleClient) -> bool | None:
    """Whether the oracle finds that a plan exists. `None` if it runs out of time or memory."""
    _, answer = _ask_for_any(instance, client)
    return True if answer.values is not None else False if answer.status == "infeasible" else None


def _ask_for_any(instance: Problem, client: OracleClient) -> tuple[AnyAssembly | None, Answer]:
    """Ask for any feasible plan. Without costs, that is much quicker than optimising."""

    def ask(scope: AnyScope) -> tuple[AnyAssembly, Answer]:
        model = assemble(scope, "textbook")
        program = replace(model.program, cost=np.zeros(len(model.period)))
        if scope.setups_only_help:
            program = replace(program, lower=program.upper * (np.arange(len(program.cost)) < instance.n))
        return model, client.solve(program)

    whole = scope_of(instance)
    try:
        if whole.entries() > _NEAR_FIRST_ABOVE:  # Recent lots may be enough, or even a relaxation may have no plan.
            if (found := ask(near := replace(whole, reach=NEAR)))[1].status != "infeasible":
                return found
            if near.allows_aggregates and (found := ask(replace(near, aggregates=True)))[1].status == "infeasible":
                return found
        return ask(whole)
    except TooLarge:
        return None, Answer(status="stopped")


def _solve(scope: AnyScope, client: OracleClient, formulation: str, nodes: int | None = None) -> Proof:
    """Ask the oracle once. With a known plan, the relaxation comes first, to prove it or to fix columns."""
    if client.budget.spent:
        return Proof()
    model = assemble(scope, formulation)
    program = model.program
    start = None
    bound = -inf
    free = np.ones(len(program.cost), dtype=bool)
    if scope.around and formulation == "strong" and (start := model.values_of(scope.around)) is not None:
        if (duals := client.solve_relaxation(program).duals) is not None:
            bound, reduced = dual_bound(program, duals)
            if model.bounds_hold and meets(scope.around.cost, bound * model.money):
                return Proof(scope.around, bound * model.money)
            program = _tightened(model, start, reduced, program.objective(start) - bound)
        free = program.lower < program.upper
        answer = client.solve(program.restricted(free, program.lower), start[free], nodes)
    else:
        answer = client.solve(program, None, nodes)

    solution = None
    if answer.values is not None:
        values = program.lower.copy()
        values[free] = answer.values
        solution = _audited_plan(model, values, client)
    return Proof(solution, _trusted(model, answer, bound, solution))


def _trusted(model: AnyAssembly, answer: Answer, relaxed: float, found: AnySolution | None) -> float:
    """The best bound, in money, that does not depend on a solver's numerical errors."""
    scope = model.scope
    if not model.bounds_hold:
        return -inf
    reference = scope.ceiling if scope.ceiling < inf else scope.typical_cost
    cheapest = min((plan.cost for plan in (found, scope.around) if plan), default=inf)
    if model.formulation == "thesis" and _is_ill_conditioned(model, answer, cheapest):
        return -inf
    if answer.status == "infeasible":
        return inf if scope.ceiling == inf else relaxed * model.money
    coarse = cheapest < reference / _COARSE
    contradicted = answer.bound * model.money > cheapest * (1 + tolerances.OPTIMAL)
    return (relaxed if coarse or contradicted else max(relaxed, answer.bound)) * model.money


def _is_ill_conditioned(model: AnyAssembly, answer: Answer, cost: float) -> bool:
    """Whether model P has the kind of numbers on which solvers have been seen to prove what is false."""
    program = model.quantities
    items = [item.instance for item in model.items]
    big_m = (program.upper * model.unit)[model.gate >= 0].max()
    return bool(
        answer.status == "infeasible"
        or big_m > _WIDEST_BIG_M * min(item.demand[item.demand > 0].min(initial=inf) for item in items)
        or (program.cost * program.upper).max() * model.money > 10 * _COARSE * cost
        or any(((item.lots.decay > 0.995) & (item.lots.decay < 1)).any() for item in items)
    )


def _tightened(model: AnyAssembly, start: Floats, reduced: Floats, gap: float) -> Program:
    """Reduced-cost fixing: rule out integer values that alone would lift the relaxation above the start's cost."""
    program = model.program
    with np.errstate(divide="ignore"):
        steps = np.floor(max(gap, 0.0) / np.abs(reduced) * (1 + tolerances.OPTIMAL) + tolerances.OPTIMAL)
    steps = np.where(program.integer & (reduced != 0), steps, inf)
    upper = np.where(reduced > 0, np.minimum(program.upper, program.lower + steps), program.upper)
    lower = np.where(reduced < 0, np.maximum(program.lower, program.upper - steps), program.lower)
    lower, upper = np.minimum(lower, start), np.where(program.integer, np.maximum(upper, start), upper)
    upper[(model.gate >= 0) & (upper[model.gate] == 0)] = 0.0
    return replace(program, lower=lower, upper=upper)


def _audited_plan(model: AnyAssembly, values: Floats, client: OracleClient) -> AnySolution | None:
    """Keep an answer's whole-number decisions and find their best quantities again, by LP.

    That takes a grid's rounding out, and any goods that a setup of 1e-7 let through.
    """
    decisions = np.round(values[model.quantities.integer])
    gated = model.gate >= 0
    leaking = totals(model.gate[gated], values[gated], len(values))[model.quantities.integer] > tolerances.DUST
    if model.formulation == "thesis" or model.scope.aggregates:
        formulation = "strong" if model.scope.aggregates else "textbook"
        model = assemble(replace(model.scope, aggregates=False), formulation)
    solution = best_quantities(model, decisions, client)
    if solution is None and (leaking > decisions).any():
        solution = best_quantities(model, np.maximum(decisions, leaking), client)
    return solution


def best_quantities(model: AnyAssembly, decisions: Floats, client: OracleClient) -> Any:
    """The cheapest plan with the given values of all integer columns, if there is one."""
    program = model.quantities
    values = np.zeros(len(program.cost))
    values[program.integer] = decisions
    free = ~program.integer & ((model.gate < 0) | (values[model.gate] > 0))
    answer = client.solve_relaxation(program.restricted(free, values))
    if answer.status != "optimal" or answer.values is None:
        return None
    values[free] = answer.values
    try:
        return model.plan(values)
    except AuditError:
        return None
