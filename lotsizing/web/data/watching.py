"""The files of the folder: new exports of the till are read, and a change to any other file is pointed out."""

import time
from collections.abc import Iterator, Sequence
from contextlib import suppress
from hashlib import sha256
from pathlib import Path

from lotsizing.errors import InputError
from lotsizing.files import matches
from lotsizing.reading.options import ENDINGS, options_of
from lotsizing.web.data.entries import change, new_entry
from lotsizing.web.data.sales import add_export, check_exports, read_export, sales_table
from lotsizing.web.models import SeenFile, Settings

_SETTLED_SECONDS = 2
"""A file that changed more recently may still be being written."""


def remember_files(settings: Settings) -> None:
    for path, seen in _changed([*settings.till, *settings.others], 0):
        SeenFile.objects.update_or_create(path=str(path), defaults=seen)


def look_at_files() -> None:
    """An export that cannot be read is tried again only once it has changed, or `retry_exports` was called."""
    settings = Settings.load()
    for path, seen in _changed(settings.till, _SETTLED_SECONDS):
        try:
            options = options_of(command="order", **Settings.load().reading)
            file = read_export(sales_table(path, options))
            with change():
                add_export(new_entry("sales", title=str(path)), file)
                notes = [notice.text for notice in [*options.notices, *check_exports()] if str(path) in notice.text]
                Settings.objects.update(notes=[*Settings.load().notes, *notes])
                SeenFile.objects.update_or_create(path=str(path), defaults=seen | {"problem": ""})
        except InputError as error:
            SeenFile.objects.update_or_create(path=str(path), defaults=seen | {"problem": str(error)})
    for path, seen in _changed(settings.others, _SETTLED_SECONDS):
        SeenFile.objects.update_or_create(path=str(path), defaults=seen | {"has_changed": True})


def retry_exports() -> None:
    SeenFile.objects.exclude(problem="").delete()


def _changed(patterns: Sequence[str], age: float) -> Iterator[tuple[Path, dict[str, str]]]:
    """The files that are new or hold something else, each with its stamp and its digest."""
    known = {each.path: each for each in SeenFile.objects.all()}
    for path in (path for pattern in patterns for path in matches(pattern, ENDINGS)):
        with suppress(OSError):  # It may have gone meanwhile, or be locked by the program that writes it.
            status, old = path.stat(), known.get(str(path))
            stamp = f"{status.st_size} {status.st_mtime_ns}"
            if (not old or old.stamp != stamp) and abs(time.time() - status.st_mtime) >= age:
                digest = sha256(path.read_bytes()).hexdigest()
                if old and old.digest == digest:
                    SeenFile.objects.filter(pk=old.pk).update(stamp=stamp)
                else:
                    yield path, {"stamp": stamp, "digest": digest}
