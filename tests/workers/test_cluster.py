"""A real Dask scheduler and its workers, on this machine's loopback address."""

import json
import shutil
import signal
import subprocess
import sys
import time
from contextlib import ExitStack

import pytest

from lotsizing import generate
from support import MARKER, ROOT
from sweep_support import HSU, INSTANCES, costs, rows, wait_for_rows

pytest.importorskip("distributed")
pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="it sends POSIX signals")

ENDLESS = ("--search", "ils", "--moves", "mark,sat", "--time-limit", 1000)


class Cluster:
    def __init__(self, command, stack):
        self._command, self._stack, self.home = command, stack, command.folder / "elsewhere"
        self.home.mkdir()
        scheduler, contact = (
            self._start("scheduler", "--port", "0", "--scheduler-file", "contact"),
            self.home / "contact",
        )
        while not (contact.exists() and contact.read_text().endswith("}")):
            assert scheduler.poll() is None
            time.sleep(0.1)
        self.flags = ("--scheduler", json.loads(contact.read_text())["address"])

    def add_worker(self, site="site"):
        """`site` is the folder from which it imports first."""
        return self._start("worker", self.flags[1], "--nthreads", "1", "--no-nanny", site=site)

    def _start(self, *arguments, site="site"):
        local = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")
        env = self._command.env | {"PYTHONPATH": str(self._command.folder / site)}
        line = [sys.executable, "-m", "dask", *arguments, *local]
        process = self._stack.enter_context(subprocess.Popen(line, cwd=self.home, env=env, stderr=subprocess.DEVNULL))
        self._stack.callback(process.kill)
        return process


@pytest.fixture
def cluster(command):
    command.install("marker", MARKER)
    command.write("a.json", [generate("crec", 30, index=k).to_dict() for k in range(3)])
    command.write("c.toml", INSTANCES.format(1) + HSU)
    with ExitStack() as stack:
        yield Cluster(command, stack)


def test_a_sweep_survives_the_loss_of_a_worker_and_of_its_client(command, unbroken, cluster):
    workers = [cluster.add_worker() for _ in range(2)]
    process = command.start("sweep", "long.toml", "--out", "out", *cluster.flags)
    wait_for_rows(command, process, 15)
    workers[0].kill()
    wait_for_rows(command, process, 45)
    process.kill()
    process.communicate()
    command("sweep", "long.toml", "--out", "out", *cluster.flags)
    assert costs(command) == unbroken
    here, there = ([r["cost"] for r in command.results("run", "a.json", *flags)] for flags in ([], cluster.flags))
    assert here == there
    here, there = (command.results("backtest", "--test", "5", *flags) for flags in ([], cluster.flags))
    assert [line["cost"] for line in here] == [line["cost"] for line in there]


@pytest.mark.parametrize("ending", [signal.SIGINT, signal.SIGTERM])
def test_a_command_that_ends_frees_the_workers_and_ctrl_c_brings_the_plan_back(command, cluster, ending):
    cluster.add_worker()
    process = command.start("run", "a.json", *ENDLESS, *cluster.flags, "--json")
    while not list(cluster.home.glob("crec-*")):
        assert process.poll() is None, process.communicate()
        time.sleep(0.05)
    process.send_signal(ending)
    out, err = process.communicate(timeout=60)
    if ending == signal.SIGINT:
        assert process.returncode == 130, err
        assert sorted(json.loads(line)["status"] for line in out.splitlines()) == ["feasible", "unknown", "unknown"]
    assert len(command.results("run", "a.json", *cluster.flags)) == 3  # The only worker is free.


def test_a_scheduler_without_workers_says_so_and_goes_on_once_one_comes(command, cluster):
    process = command.start("run", "a.json", *cluster.flags, "--json")
    assert "has no workers" in process.stderr.readline()
    cluster.add_worker()
    out, err = process.communicate(timeout=120)
    assert (process.returncode, out.count("\n"), err) == (0, 3, "")


@pytest.mark.parametrize(
    ("file", "edit", "message"),
    [
        ("lotsizing/tolerances.py", "OPTIMAL = 0.5", "has lotsizing"),
        ("lotsizing/workers/machine.py", "raise ImportError('an older layout')", "another version"),
        ("marker-1.dist-info/METADATA", None, "has marker 2, but here it is 1"),
    ],
)
def test_a_worker_with_other_code_is_refused_and_no_run_is_stored(command, cluster, file, edit, message):
    shutil.copytree(command.folder / "site", other := command.folder / "other")
    shutil.copytree(ROOT / "lotsizing", other / "lotsizing")
    text = (other / file).read_text("utf-8")
    (other / file).write_text(f"{text}\n{edit}\n" if edit else text.replace("\nVersion: 1", "\nVersion: 2"), "utf-8")
    cluster.add_worker("other")
    assert message in command("sweep", "c.toml", "--out", "out", *cluster.flags, status=2).stderr
    assert rows(command) == []


def test_a_sweep_records_the_machines_of_the_workers(command, cluster):
    command.write("big/sitecustomize.py", "import os; os.cpu_count = lambda: 777")
    cluster.add_worker("big")
    command("sweep", "c.toml", "--out", "out", *cluster.flags)
    (start,) = json.loads((command.folder / "out/sweep.json").read_text())["starts"]
    assert [worker["machine"]["cores"] for worker in start["workers"]] == [777] != [start["machine"]["cores"]]
    command("report", "out")
    page = (command.folder / "out/report.html").read_text("utf-8")
    assert (page.count("with 777 cores"), page.count(" cores;")) == (1, 1)
