from datetime import datetime

import pytest
from django.db import connection

from lotsizing.web.configuration import configure
from web_support import Server, copy_cafe, open_app

configure()


@pytest.fixture
def clock(monkeypatch):
    """Sets the computer's time. At first it is 7:00 on the café's day."""

    def set_to(*moment):
        monkeypatch.setattr("lotsizing.web.data.days.now", lambda: datetime(*moment))

    set_to(2027, 3, 10, 7)
    return set_to


@pytest.fixture
def folder(tmp_path, monkeypatch, clock):
    monkeypatch.chdir(tmp_path)
    yield tmp_path
    connection.close()


@pytest.fixture
def empty(folder):
    return open_app(folder)


@pytest.fixture
def cafe(folder):
    """It is served on the network too, as 192.0.2.10."""
    copy_cafe(folder)
    return open_app(folder, ["192.0.2.10"])


@pytest.fixture
def serve(command):
    servers = []

    def start(*flags, **options):
        servers.append(Server(command, *flags, **options))
        return servers[-1]

    yield start
    for server in servers:
        assert server.process.returncode is not None or "Traceback" not in server.stop()
