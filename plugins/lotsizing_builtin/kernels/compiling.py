"""Compiles kernels with numba on first use, keeps them on disk where it can, and says when it compiles."""

import logging
from collections.abc import Callable
from functools import wraps
from typing import Any, TypeVar, cast

import numba
from numba.core import event

from lotsizing import off_the_clock

_Function = TypeVar("_Function", bound=Callable[..., Any])


class _Notice(event.Listener):
    given = False
    cached = True

    def on_start(self, event: object) -> None:
        if not _Notice.given:
            _Notice.given = True
            later = (
                "later runs start at once" if _Notice.cached else "set NUMBA_CACHE_DIR to a writable folder to keep it"
            )
            logging.getLogger("lotsizing").warning("Compiling the fast search. It takes 10 to 30 seconds; %s.", later)

    def on_end(self, event: object) -> None:
        pass


def inner(function: _Function) -> _Function:
    """A function that only kernels of the same file call. numba's cache does not notice changes in others."""
    return cast(_Function, numba.njit(function, error_model="numpy", no_cpython_wrapper=True, forceinline=True))


def kernel(function: _Function) -> _Function:
    """A function that Python calls, always with the same types. Its first call compiles it, off the clock."""
    compiled = None

    @wraps(function)
    def call(*arguments: Any) -> Any:
        nonlocal compiled
        if compiled is None:
            with off_the_clock(), event.install_listener("numba:compile", _Notice()):
                compiled = _compile(function, tuple(map(numba.typeof, arguments)))
        return compiled(*arguments)

    return function if numba.config.DISABLE_JIT else cast(_Function, call)  # type: ignore[attr-defined]


def _compile(function: Callable[..., Any], types: tuple[Any, ...]) -> Any:
    try:
        return numba.njit(types, cache=True, error_model="numpy")(function)
    except (RuntimeError, OSError):  # There is no folder for a cache, or no space in it.
        _Notice.cached = False
        return numba.njit(types, error_model="numpy")(function)
