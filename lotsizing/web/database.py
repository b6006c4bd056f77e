"""The file shop.db: opening it, migrating it, its backups, and the way back to one."""

import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from datetime import date, datetime
from pathlib import Path

from django.db import Error, connection
from django.db.migrations.executor import MigrationExecutor

from lotsizing.errors import InputError
from lotsizing.web.configuration import configure

FILE, BACKUPS = "shop.db", "backups"
_DAYS_KEPT, _MONTHS_KEPT = 14, 12


def use(path: Path) -> None:
    """Make this the database of the process."""
    configure()
    connection.close()
    connection.settings_dict["NAME"] = str(path.absolute())


def open_database(path: Path) -> None:
    """Use it, and bring it up to this release. A backup comes first."""
    use(path)
    with _named(path):
        executor = MigrationExecutor(connection)
        applied = executor.loader.applied_migrations
        if applied.keys() - executor.loader.graph.nodes.keys():
            raise InputError(f"{path} is of a later release of lotsizing, or of another program")
        if not applied and {*connection.introspection.table_names()} - {"django_migrations"}:
            raise InputError(f"{path} is no database of lotsizing")
        if executor.migration_plan(latest := executor.loader.graph.leaf_nodes()):
            if applied:
                copy_database(path, path.parent / BACKUPS / f"before-upgrade-{_stamp()}.db")
            executor.migrate(latest)


def copy_database(source: Path, target: Path) -> None:
    """A whole and consistent copy, also while others write. It has the target's name only once it is complete."""
    draft = target.with_suffix(".part")
    with _named(source):
        if not source.is_file():
            raise InputError(f"{source}: there is no such file")
        target.parent.mkdir(parents=True, exist_ok=True)
        draft.unlink(missing_ok=True)
        try:
            with closing(sqlite3.connect(source, timeout=10)) as old, closing(sqlite3.connect(draft)) as new:
                old.backup(new)
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)


def back_up_daily(path: Path, day: date) -> None:
    """Keeps the last 14 copies, and the first of each of the last 12 months."""
    if not (todays := path.parent / BACKUPS / f"shop-{day}.db").exists():
        copy_database(path, todays)
        copies = sorted(todays.parent.glob("shop-????-??-??.db"))
        monthly = sorted({copy.name[:12]: copy for copy in reversed(copies)}.values())
        for copy in {*copies[:-_DAYS_KEPT]} - {*monthly[-_MONTHS_KEPT:]}:
            copy.unlink()


def restore(backup: Path, path: Path) -> Path | None:
    """Put a backup in the database's place. Gives where the database went, even if it is damaged."""
    copy_database(backup, checked := path.parent / BACKUPS / "restoring.db")
    try:
        with _named(backup), closing(sqlite3.connect(checked)) as copy:
            copy.execute("SELECT 1 FROM web_entry")
            if copy.execute("PRAGMA quick_check").fetchone() != ("ok",):
                raise InputError(f"{backup} is damaged. Take an earlier backup")
        aside = checked.with_name(f"before-restore-{_stamp()}.db") if path.exists() else None
        for ending in ("-journal", "") if aside else ():  # A journal that stayed would be applied to the backup.
            if (file := Path(f"{path}{ending}")).exists():
                file.replace(f"{aside}{ending}")
        checked.replace(path)
    finally:
        checked.unlink(missing_ok=True)
    return aside


def _stamp() -> str:
    return f"{datetime.now():%Y-%m-%d-%H%M%S}"


@contextmanager
def _named(path: Path) -> Iterator[None]:
    try:
        yield
    except (Error, sqlite3.Error, OSError) as error:
        advice = f". To go back to a copy in {BACKUPS}/, run lotsizing serve --restore with it"
        is_damaged = "malformed" in str(error) or "not a database" in str(error)
        raise InputError(f"{path}: {error}{advice * is_damaged}") from None
