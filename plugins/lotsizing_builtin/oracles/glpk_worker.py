"""The script that solves programs with GLPK, one after another, until its input closes.

It sends each better bound as a number, and then the answer as a dict.
"""

import os
import pickle
import re
import sys
from math import inf
from time import monotonic
from typing import Any

import numpy as np
import swiglpk as glpk

_PROGRESS = re.compile(r">=\s+([-+.\de]+)\s.*\((\d+); (\d+)\)")
_LONGEST_MS = 2**31 - 1

_replies = os.fdopen(os.dup(1), "wb")
os.dup2(os.open(os.devnull, os.O_WRONLY), 1)  # Whatever GLPK prints by itself must not garble them.


def _send(message: object) -> None:
    try:
        pickle.dump(message, _replies)
        _replies.flush()
    except OSError:
        os._exit(1)  # Nobody waits for the answer any more.


def _kind(lower: float, upper: float) -> int:
    if lower == -inf:
        return glpk.GLP_FR if upper == inf else glpk.GLP_UP
    return glpk.GLP_LO if upper == inf else glpk.GLP_FX if lower >= upper else glpk.GLP_DB


def _problem(program: dict[str, Any]) -> Any:
    problem = glpk.glp_create_prob()
    glpk.glp_set_obj_coef(problem, 0, program["offset"])
    glpk.glp_add_cols(problem, len(program["cost"]))
    columns = zip(*(program[field].tolist() for field in ("cost", "lower", "upper", "integer")), strict=True)
    for j, (cost, lower, upper, integer) in enumerate(columns, 1):
        glpk.glp_set_obj_coef(problem, j, cost)
        glpk.glp_set_col_bnds(problem, j, _kind(lower, upper), lower, upper)
        glpk.glp_set_col_kind(problem, j, glpk.GLP_IV if integer else glpk.GLP_CV)
    glpk.glp_add_rows(problem, len(program["row_lower"]) + 1)  # GLPK needs at least one.
    for i, (lower, upper) in enumerate(
        zip(program["row_lower"].tolist(), program["row_upper"].tolist(), strict=True), 1
    ):
        glpk.glp_set_row_bnds(problem, i, _kind(lower, upper), lower, upper)
    count = len(program["entry_value"])
    rows, columns, values = glpk.intArray(count + 1), glpk.intArray(count + 1), glpk.doubleArray(count + 1)
    entries = zip(*(program[f"entry_{field}"].tolist() for field in ("row", "column", "value")), strict=True)
    for at, (row, column, value) in enumerate(entries, 1):
        rows[at], columns[at], values[at] = row + 1, column + 1, value
    glpk.glp_load_matrix(problem, count, rows, columns, values)
    return problem


def _solve(problem: Any, gap: float, seconds: float, node_limit: int | None) -> dict[str, Any]:
    began, bound = monotonic(), -inf
    relaxation, search = glpk.glp_smcp(), glpk.glp_iocp()
    glpk.glp_init_smcp(relaxation)
    glpk.glp_init_iocp(search)

    def on_log(line: str) -> None:
        """The log is the only place where GLPK tells its bound. It has ten digits there."""
        nonlocal bound
        if found := _PROGRESS.search(line):
            bound = max(bound, float(found[1]) - 1e-9 * abs(float(found[1])))
            if node_limit is not None and int(found[2]) + int(found[3]) > node_limit:
                search.tm_lim = 1
        _send(bound)

    glpk.glp_term_hook(on_log)
    relaxation.tm_lim, relaxation.meth, relaxation.out_frq = (
        int(min(1000 * seconds, _LONGEST_MS)),
        glpk.GLP_DUALP,
        500,
    )
    failed = glpk.glp_simplex(problem, relaxation)
    if not failed and glpk.glp_get_status(problem) == glpk.GLP_NOFEAS:
        return {"status": "infeasible"}
    if failed or glpk.glp_get_status(problem) != glpk.GLP_OPT:
        return {"status": "stopped"}
    bound = glpk.glp_get_obj_val(problem)
    search.tm_lim = int(min(max(1000 * (seconds - monotonic() + began), 1), _LONGEST_MS))
    search.mip_gap, search.tol_int, search.tol_obj, search.out_frq = gap, 1e-8, 1e-8, 250
    outcome, status = glpk.glp_intopt(problem, search), glpk.glp_mip_status(problem)
    if status == glpk.GLP_NOFEAS:
        return {"status": "infeasible"}
    if status not in (glpk.GLP_OPT, glpk.GLP_FEAS):
        return {"status": "stopped", "bound": bound}
    values = np.array([glpk.glp_mip_col_val(problem, j + 1) for j in range(glpk.glp_get_num_cols(problem))])
    if outcome not in (0, glpk.GLP_EMIPGAP):
        return {"status": "stopped", "values": values, "bound": bound}
    cost = glpk.glp_mip_obj_val(problem)
    return {"status": "optimal", "values": values, "bound": cost - (gap if outcome else 1e-8) * abs(cost)}


def main() -> None:
    _send(None)
    while sys.stdin.buffer.peek(1):  # type: ignore[attr-defined]
        program, *limits = pickle.load(sys.stdin.buffer)
        problem = _problem(program)
        _send(_solve(problem, *limits))
        glpk.glp_delete_prob(problem)


if __name__ == "__main__":
    main()
