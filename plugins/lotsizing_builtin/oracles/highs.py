"""HiGHS, through OR-Tools."""

from lotsizing import Answer, Program, Request, off_the_clock


class Highs:
    """The HiGHS solver: the default, and the fastest here."""

    def solve(self, program: Program, request: Request) -> Answer:
        with off_the_clock():
            from lotsizing_builtin.oracles import highs_api, worker
        if program.integer.any():  # OR-Tools can neither interrupt its search nor keep it off standard output.
            return worker.solve_apart(highs_api.__name__, program, request)
        return highs_api.solve(program, request)
