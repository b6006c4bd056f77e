"""What release 0.2.0 wrote about sites and mornings opens whole, and means what it meant."""

import json
import shutil

import pytest

from lotsizing import load, read_site
from support import ROOT

FILES = ROOT / "tests/stored/files-0.2.0"
(STORED,) = json.loads((FILES / "plans.json").read_text())["items"]


@pytest.mark.parametrize("name", ["site.json", "site.xlsx"])
def test_a_site_is_the_site_that_it_was(name):
    assert read_site(FILES / name).to_dict() == STORED["instance"]


def test_a_plan_comes_back_with_every_key():
    (result,) = load(FILES / "plans.json")
    assert_holds(result.to_dict(), STORED["result"])


def assert_holds(now, stored):
    """Later releases may add keys."""
    if isinstance(stored, dict):
        for key, value in stored.items():
            assert_holds(now[key], value)
    elif isinstance(stored, list):
        for pair in zip(now, stored, strict=True):
            assert_holds(*pair)
    else:
        assert now == pytest.approx(stored)


@pytest.mark.parametrize("name", ["orders.csv", "orders.xlsx", "plans.json", "results.jsonl"])
def test_every_kind_of_plan_passes_the_check(command, name):
    (checked,) = command.results("check", FILES / "site.xlsx", FILES / name)
    assert checked["cost"] == pytest.approx(STORED["result"]["cost"], rel=1e-3)


def test_a_sweep_of_sites_has_nothing_to_run_again_and_keeps_its_traces(command):
    shutil.copytree(FILES, command.folder, dirs_exist_ok=True)
    assert "4 stored, 0 to do" in command("sweep", "sweep/config.toml", "--out", "sweep").stderr
    command("report", "sweep")
    assert list(command.folder.glob("sweep/figures/convergence*"))


def test_the_next_morning_reads_the_settings_and_the_orders_that_were_sent(command):
    shutil.copytree(FILES / "cafe", command.folder, dirs_exist_ok=True)
    shutil.copytree(FILES / "cafe/tomorrow", command.folder, dirs_exist_ok=True)
    (morning,) = command.results("order")
    on_order = {item["name"]: item["on_order"] for item in morning["items"] if item["on_order"]}
    assert on_order == {"Milk": 66, "Eggs": 330, "Butter": 1, "Mozzarella": 5, "Yoghurt": 36}
