"""Small configs, and a look at a sweep's folder while it runs."""

import json
import time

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
