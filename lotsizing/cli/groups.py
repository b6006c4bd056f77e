"""Lets a command take a group of flags as one argument, so that each group is declared once."""

import inspect
from collections.abc import Callable
from dataclasses import fields, is_dataclass
from functools import wraps
from typing import Any

Command = Callable[..., None]


def flags_of(command: Command) -> list[inspect.Parameter]:
    """Its arguments, where each whose type is a dataclass is spread into that one's fields."""
    declared: Any = inspect.signature(command).parameters.values()
    return [
        part.replace(kind=part.KEYWORD_ONLY)
        for each in declared
        for part in (
            inspect.signature(each.annotation).parameters.values()
            if hasattr(each.annotation, "__dataclass_fields__")
            else [each]
        )
    ]


def with_groups(command: Command, completed: Callable[[dict[str, Any]], dict[str, Any]] = dict) -> Command:
    """The command as typer must see it. `completed` gets the flags that the user gave, and may add others."""
    declared, flags = inspect.signature(command).parameters.values(), flags_of(command)
    groups: dict[str, Any] = {each.name: each.annotation for each in declared if is_dataclass(each.annotation)}

    @wraps(command)
    def call(**parsed: Any) -> None:
        given = {
            name: value for name, value in parsed.items() if value is not None and value is not False and value != []
        }
        given = {flag.name: flag.default for flag in flags} | completed(given)
        for name, group in groups.items():
            given[name] = group(**{field.name: given.pop(field.name) for field in fields(group)})
        command(**given)

    # Without defaults, a flag that is left out differs from one that is given with its default value.
    shown = [
        flag if flag.default is flag.empty or flag.default is False else flag.replace(default=None) for flag in flags
    ]
    call.__signature__ = inspect.Signature(shown)  # type: ignore[attr-defined]
    call.__annotations__ = {flag.name: flag.annotation for flag in shown}
    return call
