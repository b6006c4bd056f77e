import csv
import json
import shutil
import subprocess
import sys
import time
from contextlib import ExitStack

import pytest

from lotsizing import InputError, generate
from lotsizing.sweeps.config import read_config
from lotsizing.sweeps.statistics import Statistics
from support import ROOT

posix_only = pytest.mark.skipif(sys.platform == "win32", reason="it needs POSIX signals and limits")

INSTANCES = '[[instances]]\nfamily = "crec"\nperiods = [8, 12]\ncount = {}\n'
HSU = '[[methods]]\nname = "hsu"\nconstruct = "hsu"\nno_bound = true\n'
ANNEAL = """[[methods]]
name = "anneal"
search = "anneal"
moves = ["partial", "sat"]
iterations = 25
repeats = 2
no_bound = true
"""
LONG = INSTANCES.format(25) + HSU + ANNEAL


def rows(command, folder="out"):
    path = command.folder / folder / "runs.jsonl"
    return (
        [json.loads(line) for line in path.read_text().splitlines(keepends=True) if line.endswith("\n")]
        if path.exists()
        else []
    )


def costs(command, folder="out"):
    return sorted((row["instance"], row["method"], row["repeat"], row["cost"]) for row in rows(command, folder))


def wait_for_rows(command, process, count):
    while len(rows(command)) < count:
        assert process.poll() is None, process.communicate()
        time.sleep(0.01)


@pytest.fixture
def unbroken(command):
    command.write("long.toml", LONG)
    command("sweep", "long.toml", "--out", "unbroken")
    return costs(command, "unbroken")


@pytest.mark.parametrize("name", sorted(path.name for path in (ROOT / "configs").glob("*.toml")))
def test_every_config_is_sound(name):
    assert next(read_config(ROOT / "configs" / name, print).runs())()["cost"] > 0


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (INSTANCES.format(1), r"no \[\[methods\]\]"),
        (INSTANCES.format(0) + HSU, "instances 1: count"),
        (INSTANCES.format(1) + HSU + HSU, "two methods are called"),
        (INSTANCES.format(1) * 2 + HSU, "two instances are called"),
        (INSTANCES.format(1) + HSU + "time_limt = 3", 'method "hsu".*Did you mean time_limit'),
        (INSTANCES.format(1) + HSU + 'options = {"beam.width" = [2, -1]}', "width must be"),
        (INSTANCES.format(1) + HSU + "[vary]\nmin_lot = [0, 5]", r"min_lot=5.*does not honour min_lot"),
        (INSTANCES.format(1) + HSU + "[vary]\ndecay = [0.5, 2]", "above 1"),
        ('reference = "best"\n' + INSTANCES.format(1) + HSU, "Known: hsu"),
        ('[[instances]]\nfiles = "*.json"\n' + HSU, "nothing matches"),
        (INSTANCES.format(10**7) + HSU, "the limit is"),
        ("seed = ", "broken TOML"),
    ],
)
def test_the_whole_config_is_checked_before_the_first_run(command, text, message):
    with pytest.raises(InputError, match=f"c.toml.*{message}"):
        read_config(command.write("c.toml", text), print)


def test_lists_are_grids(command):
    text = (
        INSTANCES.format(1)
        + "[vary]\nshelf_life = [2, 3]\n"
        + '[[methods]]\nconstruct = "beam"\nmoves = [[], ["sat"]]\noptions.beam.width = [1, 2]\n'
    )
    runs = list(read_config(command.write("c.toml", text), print).runs())
    assert len({run.key for run in runs}) == 2 * 2 * 2 * 2
    assert (runs[3].entry.name, runs[3].case.instance(runs[3].vary).shelf_life) == (
        "beam + sat [moves=sat, beam.width=2]",
        2,
    )


@posix_only
@pytest.mark.parametrize("jobs", [1, 2])
def test_a_killed_sweep_goes_on_with_only_what_is_missing(command, unbroken, jobs):
    process = command.start("sweep", "long.toml", "--out", "out", "--jobs", jobs)
    wait_for_rows(command, process, 10)
    process.kill()
    process.communicate()
    stored = rows(command)
    with (command.folder / "out/runs.jsonl").open("a") as file:
        file.write('{"key": "torn')
    command("sweep", "long.toml", "--out", "out", "--jobs", jobs)
    assert rows(command)[: len(stored)] == stored
    assert len(stored) < len(unbroken)
    assert costs(command) == unbroken


@posix_only
def test_a_full_disk_loses_nothing(command, unbroken):
    import resource

    def shrink_disk():
        resource.setrlimit(resource.RLIMIT_FSIZE, (9000, 9000))

    assert (
        "the same command goes on"
        in command("sweep", "long.toml", "--out", "out", status=2, preexec_fn=shrink_disk).stderr
    )
    assert rows(command)
    command("sweep", "long.toml", "--out", "out")
    assert costs(command) == unbroken


def test_two_sweeps_cannot_share_a_folder(command):
    command.write("c.toml", INSTANCES.format(5000) + HSU + ANNEAL)
    process = command.start("sweep", "c.toml", "--out", "out")
    try:
        wait_for_rows(command, process, 1)
        assert "another sweep" in command("sweep", "c.toml", "--out", "out", status=2).stderr
    finally:
        process.kill()
        process.communicate()


def test_only_what_changed_is_run_again(command):
    def to_do(config):
        command.write("c.toml", '[[instances]]\nfiles = "weeks/*.json"\n' + config)
        return int(command("sweep", "c.toml", "--out", "out").stderr.split(" to do")[0].split()[-1])

    for k in range(3):
        command.write(f"weeks/{k}.json", generate("crec", 8, index=k).to_dict())
    assert to_do(HSU) == 3
    assert to_do(HSU + ANNEAL) == 6
    assert to_do(HSU + ANNEAL.replace("25", "5")) == 6
    assert to_do(HSU + ANNEAL) == 0
    command.write("weeks/1.json", generate("crec", 8, index=1).replace(setup_cost=1).to_dict())
    assert to_do(HSU + ANNEAL) == 3
    assert len(rows(command)) == 9


def test_a_run_that_raises_or_kills_its_worker_is_a_row_in_plain_sight(command):
    command.install(
        "wild",
        """
        import os
        from lotsizing import hookimpl
        class Wild:
            def propose(self, plan, rng):
                return {"crec-8-0": lambda: os._exit(9), "crec-8-1": lambda: 1 / 0}.get(plan.instance.name, list)()
        @hookimpl
        def lotsizing_moves(): return [Wild]
        """,
    )
    command.write("c.toml", INSTANCES.format(3) + '[[methods]]\nname = "<b>&_$"\nmoves = ["wild"]\n' + HSU)
    command("sweep", "c.toml", "--out", "out", status=1)
    errors = {row["instance"]: row["message"] for row in rows(command) if row["status"] == "error"}
    assert len(rows(command)) == 12
    assert errors == {
        "crec-8-0": "the worker died (exit status 9)",
        "crec-8-1": "move wild failed: ZeroDivisionError: division by zero (wild.py, line 6)",
    }
    assert "2 runs ended without a plan" in command("report", "out").stdout
    page, latex = ((command.folder / f"out/report.{ending}").read_text("utf-8") for ending in ("html", "tex"))
    assert "the worker died" in page
    assert "<b>&" not in page
    assert r"\textless{}b\textgreater{}\&\_\$" in latex


def test_statistics_on_numbers_to_check_by_hand():
    def row(instance, method, cost, **more):
        return {
            "instance": instance,
            "family": "f",
            "periods": 5,
            "vary": {},
            "method": method,
            "cost": cost,
            "seconds": 1,
            **more,
        }

    runs = [row(name, "best", 100, bound=bound) for name, bound in (("a", 100), ("b", 90))]
    runs += [row("a", "ours", 100, start_cost=125), row("b", "ours", 102), row("b", "ours", 106)]
    statistics = Statistics({"reference": "best"}, runs)
    best, ours = statistics.lines
    assert (ours.gap, ours.gain.mean, ours.optimal) == ((2, 2), pytest.approx(20), 1)
    assert (best.optimal, best.matched, statistics.unproven) == (1, 2, 1)


def test_a_folder_in_the_first_format_reports_and_resumes(command):
    shutil.copytree(ROOT / "tests/stored/sweep-1", command.folder / "out")
    assert "0 to do" in command("sweep", "out/config.toml", "--out", "out").stderr
    command("report", "out")
    lines = list(csv.DictReader((command.folder / "out/report.csv").read_text().splitlines()))
    assert [(line["method"], line["optimal"]) for line in lines[:2]] == [("hsu", "0"), ("optimum", "2")]
    assert {file.stem for file in (command.folder / "out/figures").glob("*.pdf")} == {
        "gaps",
        "times",
        "profile",
        "vary-storage_capacity",
    }


@posix_only
def test_on_a_dask_cluster_that_loses_a_worker_and_its_client(command, unbroken):
    pytest.importorskip("distributed")
    with ExitStack() as stack:

        def dask(*arguments):
            (home := command.folder / "elsewhere").mkdir(exist_ok=True)
            line = [
                sys.executable,
                "-m",
                "dask",
                *arguments,
                "--host",
                "127.0.0.1",
                "--no-dashboard",
                "--dashboard-address",
                "127.0.0.1:0",
            ]
            process = stack.enter_context(subprocess.Popen(line, cwd=home, stderr=subprocess.DEVNULL))
            stack.callback(process.kill)
            return process

        scheduler, contact = (
            dask("scheduler", "--port", "0", "--scheduler-file", "contact"),
            command.folder / "elsewhere/contact",
        )
        while not (contact.exists() and contact.read_text().endswith("}")):
            assert scheduler.poll() is None
            time.sleep(0.1)
        address = json.loads(contact.read_text())["address"]
        workers = [dask("worker", address, "--nthreads", "1", "--no-nanny") for _ in range(2)]

        process = command.start("sweep", "long.toml", "--out", "out", "--scheduler", address)
        wait_for_rows(command, process, 15)
        workers[0].kill()
        wait_for_rows(command, process, 45)
        process.kill()
        process.communicate()
        command("sweep", "long.toml", "--out", "out", "--scheduler", address)
        assert costs(command) == unbroken

        command.write("a.json", [generate("crec", 9, index=k).to_dict() for k in range(3)])
        here, there = (
            [r["cost"] for r in command.results("run", "a.json", *flags)] for flags in ([], ["--scheduler", address])
        )
        assert here == there
