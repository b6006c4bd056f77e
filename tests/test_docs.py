"""The examples in the docs run as they are written. A block marked `console` is only shown."""

import re
import shlex
import shutil
import subprocess
import sys

import pytest

import lotsizing
from lotsizing.model.keys import KEYS
from lotsizing.registry.installed import registry
from support import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r'^```(\w+)(?: title="(.+?)")?\n(.*?)^```', re.MULTILINE | re.DOTALL)


def blocks(page):
    return BLOCK.findall(page.read_text("utf-8"))


@pytest.mark.parametrize(
    "page", [p for p in PAGES if {"sh", "python"} & {b[0] for b in blocks(p)}], ids=lambda p: p.name
)
def test_the_examples_run(page, command):
    script = ""
    for language, title, text in blocks(page):
        if title:
            command.write(title, text)
        script += text * (language == "python")
        for line in text.splitlines() if language == "sh" else ():
            program, *arguments = shlex.split(line)
            assert program == "lotsizing"
            command(*arguments)
    done = subprocess.run(
        [sys.executable, "-c", script], cwd=command.folder, capture_output=True, text=True, check=False
    )
    assert done.returncode == 0, done.stderr


def test_the_readme_shows_the_real_output(command):
    shown = (text for language, _, text in blocks(ROOT / "README.md") if language == "text")
    for name, text, is_cafe in zip(("order", "run", "order"), shown, (False, False, True), strict=True):
        if is_cafe:
            shutil.copytree(ROOT / "examples/cafe", command.folder, dirs_exist_ok=True)
        assert text in "\n".join(map(str.rstrip, command(name).stdout.splitlines()))


def test_the_bakerys_page_shows_the_real_output(command):
    (shown,) = (text for language, _, text in blocks(ROOT / "docs/levels.md") if language == "text")
    shutil.copytree(ROOT / "examples/bakery", command.folder, dirs_exist_ok=True)
    assert shown in "\n".join(map(str.rstrip, command("order").stdout.splitlines()))


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        target = page.parent / path if path else page
        assert target.exists()
        headings = re.findall(r"(?m)^#+ (.*)", target.read_text("utf-8")) if anchor else []
        assert not anchor or anchor in [
            re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings
        ]


def test_every_key_and_built_in_method_is_documented():
    model, methods = ((ROOT / "docs" / name).read_text("utf-8") for name in ("model.md", "methods.md"))
    methods += "".join((ROOT / "docs" / name).read_text("utf-8") for name in ("ordering.md", "policies.md"))
    assert [key for key in KEYS if f"`{key}`" not in model] == []
    assert [p.name for p in registry().all() if p.distribution == "lotsizing" and f"`{p.name}`" not in methods] == []


def test_the_built_in_methods_use_only_the_public_api():
    for file in (ROOT / "plugins").rglob("*.py"):
        source = file.read_text("utf-8")
        assert not re.search(r"(from|import) lotsizing\.", source), file
        assert not re.search(r"\b(plan|instance|context|model|program|solution)\._", source), file
        for names in re.findall(r"from lotsizing import (.*)", source):
            assert set(names.split(", ")) <= set(lotsizing.__all__), file
