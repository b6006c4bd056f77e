"""The settings under which SCIP solves our programs."""

import ctypes
from contextlib import suppress
from pathlib import Path

import ortools

from lotsizing import Answer, Program, Request
from lotsizing_builtin.oracles import mathopt

_OFF = 3
"""SCIP's setting for a whole group of its plugins."""

# OR-Tools 9.15 makes SCIP print two harmless errors whenever it may be interrupted. Real ones still raise.
for _library in (Path(ortools.__file__).parent / ".libs").glob("*scip*"):
    with suppress(OSError, AttributeError):
        ctypes.CDLL(str(_library)).SCIPmessageSetErrorPrinting(None, None)


def solve(program: Program, request: Request, on_bound: object) -> Answer:
    told = mathopt.parameters(request)
    told.threads = 1
    told.gscip.bool_params["misc/catchctrlc"] = False
    told.gscip.real_params["numerics/feastol"] = 1e-7
    if request.node_limit is not None:
        told.node_limit = request.node_limit
    if request.start is not None:  # From a good start, its own search for plans is time lost.
        told.gscip.heuristics = _OFF
        told.gscip.int_params["presolving/maxrestarts"] = 0
    return mathopt.solve("GSCIP", program, request, told)
