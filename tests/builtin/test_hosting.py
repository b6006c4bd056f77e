"""The solvers share a process with the user's program, and must not harm it."""

import subprocess
import sys

import pytest

from lotsizing_builtin.oracles import mathopt


def python(script):
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, timeout=240)
    assert (done.returncode, done.stderr) == (0, "")
    return done.stdout.split()


def test_an_overdue_cpsat_leaves_nothing_running():
    script = """
import threading, lotsizing as ls
result = ls.solve(ls.generate("crec", 150), exact=True, oracle="cpsat", formulation="textbook", time_limit=2)
for thread in threading.enumerate()[1:]:
    thread.join(0.5)
print(result.status, threading.active_count())
"""
    assert python(script) == ["feasible", "1"]


def test_python_waits_at_exit_for_a_solver_that_was_left_in_its_thread():
    script = """
import time
from lotsizing import Request
from lotsizing_builtin.oracles.mathopt import _in_thread
print(_in_thread(lambda: time.sleep(2) or print("ended"), Request(time_limit=0.01), lambda: None))
"""
    assert python(script) == ["None", "ended"]


def test_every_oracle_works_after_highspy_was_imported():
    script = """
import highspy, lotsizing as ls
instance = ls.Instance(demand=[20, 30], setup_cost=200, holding_cost=4)
for oracle in ("highs", "scip", "cpsat"):
    print(ls.solve(instance, exact=True, oracle=oracle, formulation="textbook").cost)
print(ls.solve(instance).cost)
"""
    assert python(script) == python(script.replace("highspy, ", ""))


@pytest.mark.parametrize(
    ("error", "gave_up"),
    [
        (Exception("HighsStatus: kError [INTERNAL]"), True),
        (RuntimeError("INTERNAL: HighsStatus: kError"), True),
        (RuntimeError("Caught an unknown exception!"), True),
        (AttributeError("'StatusNotOk' object has no attribute 'canonical_code'"), True),
        (Exception("Glop does not support integer variables [INVALID_ARGUMENT]"), False),
        (TypeError("solve(): incompatible function arguments"), False),
    ],
)
def test_a_solver_that_gives_up_is_known_without_its_exception_class(error, gave_up):
    assert mathopt._gave_up(error) == gave_up
