"""`lotsizing export`."""

from pathlib import Path
from typing import Annotated

import typer

from lotsizing.cli import flags
from lotsizing.cli.database import copy_of, database_among
from lotsizing.cli.flags import option
from lotsizing.errors import InputError, located, unknown
from lotsizing.planning.engine.method import FORMULATIONS
from lotsizing.wording import listing


def export(
    *,
    file: Annotated[Path, typer.Argument(help="A spreadsheet, an instance file or a shop.db.", show_default=False)],
    kind: Annotated[str | None, option("--format", "mathprog|mps|lp", "The files to write.")] = None,
    out: Annotated[Path, option("--out", "DIR", "The folder for them.")],
    formulation: Annotated[
        str | None, option("--formulation", "NAME", "strong, textbook or thesis (thesis for mathprog, else strong).")
    ] = None,
    reading: flags.ReadingFlags,
) -> None:
    """Write each item's or site's model for another solver, or a shop.db as an ordinary morning's folder."""
    from lotsizing.files import check_target, file_stems, write_file
    from lotsizing.reading.read import read_problems
    from lotsizing.reports.solver_files import FORMATS, solver_files

    if database_among([file]):
        if kind or formulation or reading != flags.ReadingFlags():
            raise InputError(f"{file} is written as a whole, and takes no flag but --out")
        for path in copy_of(file).write_folder(out):
            flags.note(f"Wrote {path}")
        return
    if kind is None:
        raise InputError(f"--format is missing. Give {listing(FORMATS, 'or')}")
    if kind not in FORMATS:
        raise unknown("format", kind, FORMATS)
    if formulation not in (None, *FORMULATIONS):
        raise unknown("formulation", formulation, FORMULATIONS)
    instances = read_problems([file], reading.options())
    for instance, stem in zip(instances, file_stems(instance.name for instance in instances), strict=True):
        with located(instance.name):
            files, is_whole = solver_files(instance, kind, formulation)
        if not is_whole:
            flags.note(f"{instance.name}: some quantities are capped at a vast size, so the optimum may be lower")
        for ending, text in files.items():
            check_target(path := out / f"{stem}{ending}", [file, *reading.tables])
            write_file(path, text)
            flags.note(f"Wrote {path}")
