"""The settings under which CP-SAT solves a program in whole numbers. It can overrun its limit by minutes."""

from math import inf

from lotsizing import Answer, Program, Request
from lotsizing_builtin.oracles import mathopt


def solve(program: Program, request: Request, on_bound: object, *, effort: float) -> Answer:
    told = mathopt.parameters(request)
    told.threads = 1
    told.cp_sat.catch_sigint_signal = False
    told.cp_sat.linearization_level = 2
    told.cp_sat.cp_model_presolve = False
    told.cp_sat.mip_max_bound = 1e15
    told.cp_sat.mip_automatically_scale_variables = False
    if request.time_limit == inf:
        told.cp_sat.max_deterministic_time = effort
    if request.node_limit is not None:
        told.cp_sat.max_number_of_conflicts = request.node_limit
    return mathopt.solve("CP_SAT", program, request, told)
