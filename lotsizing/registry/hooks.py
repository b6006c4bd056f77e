"""The pluggy hooks. They only register classes: none is called while solving."""

from collections.abc import Iterable

import pluggy

PROJECT = "lotsizing"

hookimpl = pluggy.HookimplMarker(PROJECT)
"""Marks a function of a plugin's module as one of the hooks below."""

_hookspec = pluggy.HookspecMarker(PROJECT)


@_hookspec
def lotsizing_constructors() -> Iterable[type]:  # type: ignore[empty-body]
    """Classes that follow `Constructor`."""


@_hookspec
def lotsizing_moves() -> Iterable[type]:  # type: ignore[empty-body]
    """Classes that follow `Move`."""


@_hookspec
def lotsizing_searches() -> Iterable[type]:  # type: ignore[empty-body]
    """Classes that follow `Search`."""


@_hookspec
def lotsizing_oracles() -> Iterable[type]:  # type: ignore[empty-body]
    """Classes that follow `Oracle`."""


@_hookspec
def lotsizing_families() -> Iterable[type]:  # type: ignore[empty-body]
    """Classes that follow `Family`."""


@_hookspec
def lotsizing_policies() -> Iterable[type]:  # type: ignore[empty-body]
    """Classes that follow `Policy`."""


@_hookspec
def lotsizing_forecasters() -> Iterable[type]:  # type: ignore[empty-body]
    """Classes that follow `Forecaster`."""
