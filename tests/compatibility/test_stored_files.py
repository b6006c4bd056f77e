"""What a release wrote opens whole, and means what it meant."""

import json
import shutil

import pytest

from lotsizing import Result, generate, load, read
from support import ROOT

FILES = ROOT / "tests/stored/files-0.1.0"
STORED = json.loads((FILES / "plans.json").read_text())["items"]


def test_a_generated_instance_opens_and_is_drawn_again():
    assert read(FILES / "crec-6-0.json") == [generate("crec", 6, seed=2)]


def test_the_template_gives_the_instances_that_it_gave():
    assert [item.to_dict() for item in read(FILES / "template.xlsx")] == [item["instance"] for item in STORED]


def test_plans_and_result_lines_come_back_with_every_key():
    loaded = load(FILES / "plans.json")
    lines = map(json.loads, (FILES / "results.jsonl").read_text().splitlines())
    for result, line, stored in zip(loaded, lines, STORED, strict=True):
        assert Result.from_dict(result.instance, line) == result
        now = result.to_dict()
        for key, value in stored["result"].items():
            assert now[key] == (pytest.approx(value) if key in ("cost", "costs", "stock", "spoiled") else value), key


@pytest.mark.parametrize("name", ["orders.csv", "orders.xlsx", "plans.json", "results.jsonl"])
def test_every_kind_of_plan_passes_the_check(command, name):
    checked = command.results("check", FILES / "template.xlsx", FILES / name)
    assert [item["cost"] for item in checked] == pytest.approx([item["result"]["cost"] for item in STORED], rel=1e-3)


def test_a_sweep_with_every_config_key_has_nothing_to_run_again(command):
    shutil.copytree(FILES, command.folder, dirs_exist_ok=True)
    assert "15 stored, 0 to do" in command("sweep", "sweep/config.toml", "--out", "sweep").stderr
    assert (command.folder / "sweep/runs.jsonl").read_bytes() == (FILES / "sweep/runs.jsonl").read_bytes()
    assert "windows [lns.window=4]" in command("report", "sweep").stdout
