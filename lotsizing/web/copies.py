"""A shop's database for the commands. They work on a copy, so the file is never changed, and the app may be running."""

import atexit
import shutil
from dataclasses import fields
from pathlib import Path
from tempfile import mkdtemp
from typing import Any

from lotsizing.errors import InputError, located
from lotsizing.files import write_file
from lotsizing.model.shop import Shop
from lotsizing.model.timeline import as_date
from lotsizing.reading.options import Options
from lotsizing.web.database import copy_database, open_database

_TAKEN = ("command", "today", "time", "test", "note", "notices", "note_warning")
"""The reader's options that have a meaning for a database."""
_FLAGS = {"only": "item", "start": "from", "end": "to", "day_ends": "day-ends"}


class ShopCopy:
    def __init__(self, path: Path) -> None:
        self._path, copy = path, Path(mkdtemp()) / path.name
        atexit.register(shutil.rmtree, copy.parent, ignore_errors=True)
        copy_database(path, copy)
        try:
            open_database(copy)
        except InputError as error:
            raise InputError(str(error).replace(str(copy), str(path))) from None

    def method(self) -> dict[str, Any]:
        from lotsizing.web.models import Settings

        return dict(Settings.load().method)

    def shop(self, options: Options) -> Shop:
        from lotsizing.web.data.shops import shop_to_order, shop_to_replay

        for name in (each.name for each in fields(options) if each.name not in _TAKEN and getattr(options, each.name)):
            raise InputError(f"--{_FLAGS.get(name, name)} is for files. Change that in the app, or export {self._path}")
        with located(str(self._path)):
            if options.command == "backtest":
                return shop_to_replay(options.test)
            shop = shop_to_order(as_date(options.today) if options.today else None, options.time)
        for notice in shop.notices:
            options.warn(*notice)
        return shop

    def write_folder(self, folder: Path) -> list[Path]:
        from lotsizing.web.data.exporting import folder_files

        if folder.exists() and (not folder.is_dir() or any(folder.iterdir())):
            raise InputError(f"{folder} is not empty, and nothing is written over. Name a new folder")
        with located(str(self._path)):
            files = folder_files()
        for name, text in files.items():
            write_file(folder / name, text)
        return [folder / name for name in files]
