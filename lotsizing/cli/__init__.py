"""The command line. Nothing else imports from here."""

import atexit
import io
import os
import sys
from contextlib import suppress
from typing import NoReturn

from lotsizing.errors import LotsizingError
from lotsizing.startup import tune_process
from lotsizing.wording import printable

_TAKE_PATTERNS = ("--orders", "--counts", "--deliveries", "--waste")


def main() -> NoReturn:
    """Run a command. Bad input ends in one message and exit status 2."""
    tune_process()
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")
    status: object = 0
    try:
        from lotsizing.cli.app import app

        if os.name == "nt":
            sys.argv[1:] = with_values_attached(sys.argv[1:])
        app(prog_name="lotsizing")
    except SystemExit as stop:
        status = stop.code
    except KeyboardInterrupt:
        status = 130
    except (LotsizingError, MemoryError) as error:
        print(f"Error: {printable(str(error) or 'there is not enough memory')}", file=sys.stderr)
        status = 2
    except OSError as error:  # Such as a full disk, under standard output or a temporary file.
        with suppress(OSError):
            print(f"Error: {printable(str(error))}", file=sys.stderr)
        status = 2
    if not isinstance(status, int | None):
        sys.exit(str(status))
    _leave(status or 0)


def with_values_attached(arguments: list[str]) -> list[str]:
    """`--orders *.xlsx` as `--orders=*.xlsx`. On Windows, Typer would expand it, and give the flag one file."""
    joined: list[str] = []
    for argument in arguments:
        if joined[-1:] and joined[-1] in _TAKE_PATTERNS:
            joined[-1] += f"={argument}"
        else:
            joined.append(argument)
    return joined


def _leave(status: int) -> NoReturn:
    """Skip the interpreter's teardown. It takes longer than a plan, and crashes if a solver is still at work."""
    atexit._run_exitfuncs()  # noqa: SLF001
    for stream in (sys.stdout, sys.stderr):
        with suppress(OSError, ValueError):
            stream.flush()
    os._exit(status)
