"""Lets a command take a group of flags as one argument, so that each group is declared once."""

import inspect
from collections.abc import Callable
from dataclasses import fields, is_dataclass
from functools import wraps
from typing import Any

import typer

from lotsizing.cli.settings import with_settings


def with_groups(command: Callable[..., None], *, has_settings: bool = False) -> Callable[..., None]:
    """The command as typer must see it: each argument whose type is a dataclass is spread into that one's fields.

    With `has_settings`, a `lotsizing.toml` gives the flags that the command line leaves out.
    """
    declared = inspect.signature(command).parameters.values()
    groups: dict[str, Any] = {each.name: each.annotation for each in declared if is_dataclass(each.annotation)}

    @wraps(command)
    def call(context: typer.Context, **given: Any) -> None:
        if has_settings:
            given = with_settings(given, context)
        for name, group in groups.items():
            given[name] = group(**{field.name: given.pop(field.name) for field in fields(group)})
        command(**given)

    spread = [
        part.replace(kind=part.KEYWORD_ONLY)
        for each in declared
        for part in (inspect.signature(each.annotation).parameters.values() if each.name in groups else [each])
    ]
    spread.append(inspect.Parameter("context", inspect.Parameter.KEYWORD_ONLY, annotation=typer.Context))
    call.__signature__ = inspect.Signature(spread)  # type: ignore[attr-defined]
    call.__annotations__ = {each.name: each.annotation for each in spread}
    return call
