import json
import os
import signal
import subprocess
import sys
import time

import openpyxl
import pytest

from lotsizing import generate, read
from support import MARKER, reference_file

CREAM = {"name": "cream", "demand": [12, 0, 30, 18], "setup_cost": 40, "holding_cost": 0.1, "storage_capacity": 35}
CONTRACT = """format name periods method status cost costs bound gap seconds
production stock spoiled lost deliveries discards reason"""


def test_the_thesis_pipeline_shows_its_gains_and_its_distance_from_the_optimum(command):
    out = command("run", "--construct", "hsu", "--moves", "prod,partial,sat", "--oracle", "scip", "--compare").stdout
    for fact in ("0.79% above the optimum of 2,849.86", "partial 148.02", "110/110", "silver-meal"):
        assert fact in out


def test_json_lines_keep_the_input_order_and_one_failure_loses_nothing(command):
    command.write("a.json", [CREAM, {**CREAM, "name": "late", "lead_time": 1}, {**CREAM, "name": "milk"}])
    for jobs in (1, 2):
        results = command.results("run", "a.json", "--jobs", jobs, status=1)
        assert [(result["name"], result["status"]) for result in results] == [
            ("cream", "optimal"),
            ("late", "infeasible"),
            ("milk", "optimal"),
        ]
        assert all(set(CONTRACT.split()) <= result.keys() for result in results)


def test_the_plan_does_not_depend_on_jobs(command):
    command("generate", "crec", "--periods", 15, "--count", 3, "--seed", 4, "--out", "made")
    files = sorted((command.folder / "made").iterdir())
    assert read(files[2]) == [generate("crec", 15, seed=4, index=2)]
    flags = ("--search", "anneal", "--moves", "prod,partial,sat", "--iterations", 20, "--seed", 3)
    one, two = ([r["deliveries"] for r in command.results("run", *files, *flags, "--jobs", jobs)] for jobs in (1, 2))
    assert one == two


def test_two_years_of_real_demand_fit_in_80_columns(command):
    settings = "setup_cost=60 unit_cost=4 holding_cost=0.1 decay_by_age=1%,3%,8%,15% shelf_life=5 storage_capacity=80"
    flags = [part for setting in settings.split() for part in ("--set", setting)]
    out = command("run", reference_file("data/restaurant.csv"), "--moves", "prod,partial,sat", *flags).stdout
    assert max(map(len, out.splitlines())) <= 80
    assert out.count("765 days") == 7
    assert "--full" in out


def test_names_stay_text_in_the_terminal(command):
    command.write("a.json", {**CREAM, "name": "[bold]x[/] :smile: \x1b[2J"})
    out = command("run", "a.json").stdout
    assert "[bold]x[/] :smile:" in out
    assert "\x1b" not in out


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("run missing.json", "missing.json: there is no such file"),
        ("run a.json --set decay=2", "decay: 2 is above 1"),
        ("run a.json --set setup_cost=1,5", "Write decimals with a point"),
        ("run a.json --set setup=1", "Did you mean setup_cost"),
        ("run a.json --set no_delivery=Sun", "periods that are days"),
        ("run a.json --set min_lot=5 --construct hsu", "cream: constructor hsu does not honour min_lot"),
        ("run a.json --item creme", "Did you mean cream"),
        ("run a.json --search swarm", "Known: anneal, auto, descent, genetic, ils, lns, tabu"),
        ("run a.json --time-limit nan", "time limit"),
        ("run a.json --out a.json", "never overwritten"),
        ("run a.json --out plan.pdf", "must end in"),
        ("check a.json a.json", "a.json: format"),
        ("export a.json --format xml --out x", "Known: lp, mathprog, mps"),
        ("generate div --periods 50000 --out x", "shelf life"),
        ("report .", "no sweep.json"),
    ],
)
def test_bad_input_gets_one_message_and_status_2(command, arguments, message):
    original = command.write("a.json", {"format": "lotsizing/1", **CREAM}).read_text()
    done = command(*arguments.split(), status=2)
    assert (done.stdout, done.stderr.count("\n")) == ("", 1)
    assert message in done.stderr
    assert (command.folder / "a.json").read_text() == original


def test_the_template_becomes_a_report_and_an_edited_order_sheet_is_checked(command):
    command("template", "kitchen.xlsx")
    command("template", "kitchen.xlsx", status=2)
    command(
        "run",
        "kitchen.xlsx",
        *(part for ending in ("html", "xlsx", "csv", "json") for part in ("--out", f"plan.{ending}")),
    )
    assert "Saving on the best rule" in (command.folder / "plan.html").read_text("utf-8")
    for ending in ("xlsx", "csv", "json"):
        assert command("check", "kitchen.xlsx", f"plan.{ending}").stdout.count("obeys every rule") == 3
    book = openpyxl.load_workbook(command.folder / "plan.xlsx")
    book["Orders"]["D2"] = 5
    book.save(command.folder / "plan.xlsx")
    checked = command.results("check", "kitchen.xlsx", "plan.xlsx", status=1)
    assert {broken["rule"] for broken in checked[0]["violations"]} == {"min_lot", "demand"}
    assert [item["feasible"] for item in checked] == [False, True, True]


@pytest.mark.parametrize(
    ("name", "plan"),
    [("p.json", [12, 0, 48, 0]), ("p.json", {"production": [12, 0, 48, 0]}), ("p.csv", "12\n0\n48\n0")],
)
def test_check_takes_bare_lot_sizes(command, name, plan):
    command.write("a.json", CREAM)
    command.write(name, plan)
    assert command.results("check", "a.json", name)[0]["cost"] == pytest.approx(81.8)


def test_export_tames_a_name_that_is_a_path(command):
    command.write("a.json", {**CREAM, "name": "../../x"})
    command("export", "a.json", "--format", "mathprog", "--out", "models")
    assert sorted(file.name for file in (command.folder / "models").iterdir()) == ["x.data", "x.mod"]


@pytest.mark.skipif(sys.platform == "win32", reason="it sends a POSIX signal")
@pytest.mark.parametrize(("jobs", "send"), [(1, "kill"), (2, "kill"), (2, "killpg")])
def test_ctrl_c_prints_the_plans_so_far(command, jobs, send):
    """A terminal sends it to the workers as well."""
    command.install("marker", MARKER)
    command.write("a.json", [generate("crec", 30, index=k).to_dict() for k in range(3)])
    flags = ("--search", "ils", "--moves", "mark,sat", "--time-limit", 200, "--jobs", jobs, "--json")
    process = command.start("run", "a.json", *flags, start_new_session=True)
    while process.poll() is None and len(list(command.folder.glob("crec-*"))) < jobs:
        time.sleep(0.05)
    getattr(os, send)(process.pid, signal.SIGINT)
    out, err = process.communicate(timeout=60)
    assert process.returncode == 130
    assert "Traceback" not in err
    assert [json.loads(line)["status"] for line in out.splitlines()] == ["feasible"] * jobs + ["unknown"] * (3 - jobs)


def test_help_and_the_thesis_pipeline_import_nothing_heavy():
    script = (
        "import sys, lotsizing.cli.app, lotsizing as l;"
        "l.solve(l.generate('div', 9), moves=['prod', 'sat'], bound=False);"
        "print(*sorted({'numba', 'ortools', 'matplotlib', 'distributed', 'xlsxwriter'} & sys.modules.keys()))"
    )
    assert subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout == "\n"
