"""Writes results in the format that a file's ending names."""

from collections.abc import Callable, Iterable, Sequence
from os import PathLike
from pathlib import Path

from lotsizing.engine.compare import compare
from lotsizing.engine.job import Outcome
from lotsizing.errors import InputError, located
from lotsizing.model.result import Result
from lotsizing.wording import listing
from lotsizing.writing.atomic import write_file
from lotsizing.writing.documents import plans_document
from lotsizing.writing.page import page
from lotsizing.writing.sheets import order_sheet, workbook

Writer = Callable[[Sequence[Outcome]], str | bytes]

_WRITERS: dict[str, Writer] = {".json": plans_document, ".csv": order_sheet, ".xlsx": workbook, ".html": page}


def save(results: Iterable[Result], path: str | PathLike[str]) -> None:
    """Write results as `--out` does: to a .json, .csv, .xlsx or .html file, whole or not at all."""
    compared = shows_savings(Path(path))
    outcomes = [Outcome(result, compare(result.instance) if compared and result.solution else []) for result in results]
    if not outcomes:
        raise InputError("there are no results to save")
    write_outcomes(outcomes, Path(path))


def shows_savings(path: Path) -> bool:
    """Whether a file of this kind needs the classic rules' costs. Refuses a kind that is unknown."""
    if path.suffix.lower() not in _WRITERS:
        raise InputError(f"{path}: the name must end in {listing(_WRITERS, 'or')}")
    return _WRITERS[path.suffix.lower()] is page


def write_outcomes(outcomes: Sequence[Outcome], path: Path) -> None:
    with located(str(path)):
        content = _WRITERS[path.suffix.lower()](outcomes)
    write_file(path, content)
