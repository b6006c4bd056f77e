"""The command line. Nothing else imports from here."""

import io
import os
import sys
import threading
from typing import NoReturn

from lotsizing.errors import LotsizingError
from lotsizing.startup import tune_process
from lotsizing.wording import printable


def main() -> NoReturn:
    """Run a command. Bad input ends in one message and exit status 2."""
    tune_process()
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")
    status: object = 0
    try:
        from lotsizing.cli.app import app

        app(prog_name="lotsizing")
    except SystemExit as stop:
        status = stop.code
    except KeyboardInterrupt:
        status = 130
    except (LotsizingError, MemoryError) as error:
        print(f"Error: {printable(str(error) or 'there is not enough memory')}", file=sys.stderr)
        status = 2
    if any(thread.name == "lotsizing-solver" for thread in threading.enumerate()) and isinstance(status, int):
        # A solver that cannot be interrupted is still at work, and would crash an orderly exit.
        sys.stdout.flush()
        sys.stderr.flush()
        os._exit(status)
    sys.exit(status)  # type: ignore[arg-type]
