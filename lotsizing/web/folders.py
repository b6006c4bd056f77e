"""A morning's folder, as the command describes it to the app."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from lotsizing.reading.options import RECORDS, TABLES, Options

SETTINGS_FILE = "lotsizing.toml"


class Folder(NamedTuple):
    till: Sequence[Path]
    """The patterns of its sales."""
    sales: Sequence[Path]
    orders: Sequence[Path]
    """The patterns of its order sheets."""
    options: Options
    method: dict[str, Any]
    """The keys of lotsizing.toml that say how to order, such as `policy`."""

    def others(self) -> list[Path]:
        """The patterns of all that is read but the sales."""
        tables = (path for name in sorted(TABLES) if (path := getattr(self.options, name)))
        records = (path for kind in RECORDS for path in getattr(self.options, kind))
        return [Path(SETTINGS_FILE), *tables, *records, *self.orders]


ReadFolder = Callable[[Path], Folder]
