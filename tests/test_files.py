"""Writing files: a failure is one message, and leaves nothing behind."""

import os
from pathlib import Path

import pytest

from lotsizing import InputError
from lotsizing.files import is_unedited, mark_as_unedited, write_file


def test_the_temporary_file_of_a_killed_run_is_removed_by_the_next(tmp_path):
    old, busy, foreign = (tmp_path / name for name in (f".{'a' * 32}.part", f".{'b' * 32}.part", ".film.part"))
    for path in (old, busy, foreign):
        path.touch()
    os.utime(old, (1, 1))
    os.utime(foreign, (1, 1))
    write_file(tmp_path / "a.csv", "1")
    assert {*tmp_path.iterdir()} == {busy, foreign, tmp_path / "a.csv"}


@pytest.mark.parametrize(
    ("error", "message"),
    [(PermissionError(13, "Access is denied"), "If it is open in Excel"), (OSError(28, "No space left"), "No space")],
)
def test_a_failed_write_leaves_the_old_file_and_no_other(tmp_path, monkeypatch, error, message):
    def fail(*_):
        raise error

    write_file(path := tmp_path / "a.xlsx", "old")
    monkeypatch.setattr(Path, "replace", fail)
    with pytest.raises(InputError, match=message):
        write_file(path, "new")
    assert [each.read_text() for each in tmp_path.iterdir()] == ["old"]


def test_a_change_shows_even_if_the_time_of_the_file_is_put_back(tmp_path):
    write_file(path := tmp_path / "a.csv", "1")
    mark_as_unedited(path)
    assert is_unedited(path)
    moment = path.stat().st_mtime_ns
    path.write_text("2")
    os.utime(path, ns=(moment, moment))
    assert not is_unedited(path)


def test_a_full_disk_is_one_message(command):
    resource = pytest.importorskip("resource")
    command("order")  # Whatever is compiled gets cached.
    done = command(
        "order", "--out", "o.xlsx", status=2, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (999, 999))
    )
    assert "Error: o.xlsx: the file cannot be written" in done.stderr
    assert not [*command.folder.glob(".*"), *command.folder.glob("o.*")]
