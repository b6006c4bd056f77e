"""HiGHS, through OR-Tools."""

from lotsizing import Answer, Program, Request, off_the_clock

_SMALL = 12
"""A program with no more integers than this is solved in a moment."""


class Highs:
    """The HiGHS solver: the default, and the fastest here."""

    def solve(self, program: Program, request: Request) -> Answer:
        with off_the_clock():
            from lotsizing_builtin.oracles import highs_api, worker
        if request.node_limit is None and (program.integer & (program.lower < program.upper)).sum() > _SMALL:
            return worker.solve_apart(highs_api.__name__, program, request)  # OR-Tools cannot interrupt HiGHS.
        return highs_api.solve(program, request)
