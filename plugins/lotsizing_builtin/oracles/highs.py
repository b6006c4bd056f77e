"""HiGHS, through OR-Tools."""

from lotsizing import Answer, Program, Request, off_the_clock


class Highs:
    """The HiGHS solver: the default, and the fastest here."""

    def solve(self, program: Program, request: Request) -> Answer:
        if program.integer.any():  # OR-Tools can neither interrupt its search nor keep it off standard output.
            from lotsizing_builtin.oracles.worker import solve_apart

            return solve_apart("lotsizing_builtin.oracles.highs_api", program, request)
        with off_the_clock():
            from lotsizing_builtin.oracles import highs_api
        return highs_api.solve(program, request)
