"""The commands' way to the app and to a shop's database. Nothing of the app is loaded until one of them is needed."""

from collections.abc import Sequence
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import TYPE_CHECKING

from lotsizing.errors import InputError

if TYPE_CHECKING:
    from lotsizing.web.copies import ShopCopy

_LIBRARIES = ("django", "waitress", "whitenoise", "segno", "babel", "ifaddr")


def require_app() -> None:
    if not all(map(find_spec, _LIBRARIES)):
        raise InputError('this needs the extra "app". In the folder of lotsizing, run: pip install ".[app]"')


def database_among(files: Sequence[Path] | None) -> Path | None:
    """The file, if it is a shop's database."""
    found = [path for path in files or () if path.suffix.lower() == ".db"]
    if found and len(files or ()) > 1:
        raise InputError(f"{found[0]} holds a whole shop. Give it without other files")
    return found[0] if found else None


@cache
def copy_of(database: Path) -> "ShopCopy":
    require_app()
    from lotsizing.web.copies import ShopCopy

    return ShopCopy(database)
