"""Starts the app in a folder: takes its lock, opens or makes its database, and serves until Ctrl-C."""

import errno
import os
import secrets
import socket
import sys
import threading
import webbrowser
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from ipaddress import ip_address
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import ifaddr
import waitress
from django.conf import settings
from django.core.handlers.wsgi import WSGIHandler
from django.db import OperationalError, connection
from filelock import FileLock, Timeout

from lotsizing.errors import InputError
from lotsizing.files import cause
from lotsizing.web import database
from lotsizing.web.configuration import LARGEST_UPLOAD
from lotsizing.web.folders import SETTINGS_FILE, ReadFolder
from lotsizing.web.worker import Planner
from lotsizing.wording import printable

_PORT = 8765


def run(
    folder: Path,
    read_folder: ReadFolder,
    *,
    port: int | None,
    is_on_lan: bool,
    opens_browser: bool,
    backup: Path | None,
) -> None:
    if port is not None and not 0 <= port < 2**16:
        raise InputError(f"--port {port}: a port lies between 0 and 65535")
    backup = backup and backup.absolute()
    with _inside(folder), TemporaryDirectory(ignore_cleanup_errors=True) as uploads:
        path = Path(database.FILE).absolute()
        if backup and (aside := database.restore(backup, path)):
            _say(f"{backup.name} is restored. What was there is kept as {aside}")
        open_shop(path, read_folder, Path(uploads), _lan_addresses() if is_on_lan else None)
        server = _listening("0.0.0.0" if is_on_lan else "127.0.0.1", port)
        settings.PLANNER = Planner(path)
        print(f"lotsizing is at {(address := f'http://127.0.0.1:{server.effective_port}/')}", flush=True)
        _say("To pair a phone, open Phones there. " * is_on_lan + "Leave this window open. Ctrl-C stops the app.")
        if opens_browser:
            threading.Thread(target=webbrowser.open, args=(address,), daemon=True).start()
        with suppress(KeyboardInterrupt):
            server.run()


def open_shop(path: Path, read_folder: ReadFolder, uploads: Path, addresses: list[str] | None) -> None:
    """All that the views need but a planner. `addresses` are this computer's on the network, if it is served there."""
    database.open_database(path)
    from lotsizing.web.access import OWN_HOSTS
    from lotsizing.web.data.importing import import_folder
    from lotsizing.web.models import Settings

    try:
        if not Settings.objects.exists() and Path(SETTINGS_FILE).is_file():
            _say(f"Reading {SETTINGS_FILE} into {path.name}. From now on the app keeps the shop there.")
            folder = read_folder(Path())
            import_folder(folder._replace(options=replace(folder.options, note=len)))
        if not (shop := Settings.load()).secret:
            shop.secret = secrets.token_urlsafe(50)
            shop.save()
    except OperationalError as error:
        raise InputError(f"{path}: {error}") from None
    connection.close()
    name = socket.gethostname().lower()
    settings.ALLOWED_HOSTS = [*OWN_HOSTS, *([] if addresses is None else [*addresses, name, f"{name}.local"])]
    settings.SECRET_KEY, settings.READ_FOLDER, settings.UPLOADS = shop.secret, read_folder, uploads
    settings.LAN_ADDRESSES = addresses if addresses is None else addresses or [name]


@contextmanager
def _inside(folder: Path) -> Iterator[None]:
    """The system releases the lock when the process ends, however it does."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        os.chdir(folder)
        lock = FileLock(".shop.lock")
        lock.acquire(timeout=0)
    except Timeout:
        raise InputError(f"{Path.cwd()} is served already. Use that window's address, or stop it with Ctrl-C") from None
    except OSError as error:
        raise InputError(f"{folder}: the app needs a folder that it can write to: {cause(error)}") from None
    try:
        yield
    finally:
        lock.release()


def _listening(host: str, port: int | None) -> Any:
    options = {"threads": 6, "ident": "lotsizing", "max_request_body_size": 2 * LARGEST_UPLOAD}
    try:
        return waitress.create_server(WSGIHandler(), host=host, port=_PORT if port is None else port, **options)
    except OSError as error:
        if port is None and error.errno == errno.EADDRINUSE:
            return _listening(host, 0)
        raise InputError(f"--port {port}: {cause(error)}. Choose another") from None


def _lan_addresses() -> list[str]:
    """Those of a home or a shop's router come first."""
    found = [each.ip for adapter in ifaddr.get_adapters() for each in adapter.ips if isinstance(each.ip, str)]
    usable = [each for each in found if not (ip_address(each).is_loopback or ip_address(each).is_link_local)]
    return sorted(usable, key=lambda each: (not each.startswith("192.168."), not each.startswith("10.")))


def _say(text: str) -> None:
    print(printable(text), file=sys.stderr)
